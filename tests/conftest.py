from hypothesis import HealthCheck, settings

from relaxed import backend

settings.register_profile(
    "quick",
    derandomize=True,
    # The second run of the suite, without the kernel, shares most of its code with the first.
    max_examples=20 if backend() == "python" else 40,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

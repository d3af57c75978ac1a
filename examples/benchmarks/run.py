"""Print every figure beside its peer and target: `python examples/benchmarks/run.py [topic ...]`."""

import importlib
import sys
from contextlib import nullcontext
from multiprocessing import get_context
from pathlib import Path

from harness import no_recurrences

import relaxed

TOPICS = sorted(path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py"))
WITH_RECURRENCES = {"recurrences", "numerics"}
"""The other topics measure the online product, even where a series has a recurrence."""


def run(topic):
    relaxed.set_threads(1)
    with nullcontext() if topic in WITH_RECURRENCES else no_recurrences():
        importlib.import_module(f"bench_{topic}").main()


if __name__ == "__main__":
    chosen = sys.argv[1:] or TOPICS
    if not set(chosen) <= set(TOPICS):
        sys.exit(f"choose among: {' '.join(TOPICS)}")
    print(f"back end: {relaxed.backend()}")
    for topic in chosen:
        print(f"\n{topic}", flush=True)
        # A new process has no other topic's heap or peak memory, and times its peers afresh.
        process = get_context("spawn").Process(target=run, args=(topic,))
        process.start()
        process.join()
        if process.exitcode:
            sys.exit(f"the topic {topic} failed")

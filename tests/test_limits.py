import pytest

from relaxed import GF, RR, ZZ, DomainError, LimitError, exp, fix, gen, hadamard, set_memory_limit


@pytest.fixture(autouse=True)
def default_again():
    yield
    set_memory_limit(None)


@pytest.mark.parametrize("ring, length", [(ZZ, 4000), (GF(998244353), 20_000)], ids=str)
def test_the_limit_refuses_a_job_and_can_be_raised(ring, length):
    x = gen(ring)
    f = fix(lambda C: 1 + x * C**2)
    set_memory_limit(2**20)
    with pytest.raises(LimitError, match=r"1 MiB.*set_memory_limit"):
        f[:length]
    set_memory_limit(None)
    terms = f[:length]
    assert ring(terms[-1] * length - terms[-2] * (4 * length - 6)) == 0


def test_a_limit_is_a_number_of_bytes():
    with pytest.raises(DomainError, match="16 GiB"):
        set_memory_limit(16)
    with pytest.raises(TypeError, match="bytes"):
        set_memory_limit("16G")


@pytest.mark.parametrize("ring", [GF(998244353), RR()], ids=str)
def test_the_streams_under_a_series_count_too(ring):
    f = x = gen(ring)
    for _ in range(40):
        f = x + x * f * exp(f)
    set_memory_limit(2**20)
    with pytest.raises(LimitError, match="need about"):
        f[:4000]
    assert f[:3] == [0, 1, 1]


def test_a_raised_limit_holds_for_the_streams_under_a_short_read():
    x = gen(ZZ)
    f = hadamard(fix(lambda C: 1 + x * C**2) / x**3000, 1 / (1 - x))
    set_memory_limit(2**20)
    with pytest.raises(LimitError):
        f[0]
    set_memory_limit(None)
    assert f[0] > 0

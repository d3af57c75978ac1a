"""The memory that the direct way needs for a read: every stream under it, with the tables of their products."""

from __future__ import annotations

from relaxed.limits import byte_limit, too_large
from relaxed.streams import sizes
from relaxed.streams.planning.survey import survey_of
from relaxed.streams.planning.ways import Request
from relaxed.streams.steps import Product
from relaxed.streams.stream import Stream

SLACK = 1.5
"""The streams may take this many times the limit. With the answer's own objects, a job then stays near twice."""

SPECTRUM_BYTES = 10
"""For each term of a product in the kernel, and each prime that its transforms take."""

SCRATCH = 6
"""Any other product packs and multiplies copies of its factors, which take this many times its own terms."""


def check_workspace(request: Request) -> None:
    """Refuse a read that would not fit. A stream with too few terms to judge by is taken to grow like the root."""
    survey, root = survey_of(request), request.stream
    growths = {root: sizes.growth(root)} if root.terms else {}
    total = scratch = 0.0
    for stream in survey.computed:
        length = min(survey.lengths[stream], stream.degree + 1)
        if stream.native:
            total += survey.lengths[stream] * _native_bytes(stream)
            continue
        model = stream if len(stream.terms) >= sizes.SAMPLE // 2 else root
        if model.terms:
            stored = (growths.get(model) or growths.setdefault(model, sizes.growth(model))).bytes(length)
            total += stored
            scratch = max(scratch, SCRATCH * stored * isinstance(stream, Product))
    if total + scratch > SLACK * byte_limit():
        raise too_large(
            f"{request.length} terms of this series need about {(total + scratch) / 2**30:.3g} GiB"
        )


def _native_bytes(stream: Stream) -> int:
    modulus = stream.ring.characteristic
    bits = modulus.bit_length()
    primes = 1 if bits <= 30 and modulus % (1 << 20) == 1 else bits // 15 + 1
    return 8 * (bits // 64 + 1) + SPECTRUM_BYTES * primes * isinstance(stream, Product)

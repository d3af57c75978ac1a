"""The planner: every read of a stream's values comes here, and is given to the cheapest way that applies.

The direct way, `Stream.require`, runs the stream's own rule. It always applies, and it raises the errors. The
others are listed in `WAYS`. A step that computes with terms, as opposed to a reader, calls `require` itself.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from itertools import pairwise
from math import inf
from operator import itemgetter
from typing import Any

from relaxed.errors import SeriesError
from relaxed.limits import term_limit
from relaxed.rings import Element
from relaxed.streams import sizes
from relaxed.streams.journal import current_journal
from relaxed.streams.lifting.tuning import TUNING
from relaxed.streams.planning.ways import Request, Way
from relaxed.streams.stream import Stream, check_length
from relaxed.streams.tasks import Task

WAYS = {
    "relaxed.streams.lifting.way.Lanes": 0,
    "relaxed.relations.terms.way.Recurrences": 1 << 9,
    "relaxed.streams.planning.sparse_powers.SparsePowers": 1 << 10,
    "relaxed.expressions.far_terms.FarTerms": 1 << 12,
}
"""Each way's class, with the least length at which it is worth a look. It is imported at the first such read."""

DIRECT_COST = "relaxed.streams.planning.direct.direct_cost"
WORKSPACE = "relaxed.streams.planning.workspace.check_workspace"
"""What the direct way costs in time, and whether it fits in memory."""

SHORTEST = 20
"""Up to this many terms, the direct way is taken with no look at the others."""

FINEST_STRIDE = 16
"""A stream that grows by less than one part in this many goes on directly."""

SCANNED_PART = 8
"""A scan fills a stream of growing terms only to one part in this many of the length that memory allows."""

Offers = list[tuple[float, Way]]


@dataclass
class _Ledger:
    """What the planner remembers of a stream."""

    ways: dict[str, Way] = field(default_factory=dict)
    picked: dict[int, Element] = field(default_factory=dict)
    """Terms past the known ones that were found on their own."""
    spent: float = 0
    """What those have cost."""


@cache
def _load(name: str) -> Any:
    module, _, attribute = name.rpartition(".")
    return getattr(import_module(module), attribute)


def _ledger(stream: Stream) -> _Ledger:
    ledger: _Ledger = stream.ledger or _Ledger()
    stream.ledger = ledger
    return ledger


def fill(stream: Stream, length: int, node: Any = None) -> Task[None]:
    """Get the first `length` terms of a stream. The streams under it need not be filled in on the way.

    Here and below, `node` is the expression that is being read, if it calls no code of a user's.
    """
    if _is_leap(stream, length):
        request = _request(stream, range(known := len(stream.terms), length), False, node)
        if offers := (yield from _offers(request)):
            direct = yield from _load(DIRECT_COST)(request)
            if (terms := (yield from _best(request, offers, direct))) is not None:
                stream.terms.extend(terms[len(stream.terms) - known :])
                current_journal().wants_strides = True
            ledger = _ledger(stream)
            ledger.picked, ledger.spent = {n: c for n, c in ledger.picked.items() if n >= length}, 0
        if length > max(len(stream.terms), sizes.LARGE):
            check_length(length)
            _load(WORKSPACE)(request)
    yield from stream.require(length)


def reach(stream: Stream, length: int, node: Any, end: float = inf) -> Task[None]:
    """Fill a stream for a reader. One that creeps forward gets a stretch more, up to `end`, if no user would notice."""
    if length > len(stream.terms):
        yield from prepare(stream, length, node)
        if node and length < (ahead := int(min(len(stream.terms) + stretch(stream), end))):
            with suppress(Exception):
                yield from fill(stream, ahead, node)
        yield from fill(stream, length, node)


def read(stream: Stream, indices: range, node: Any, end: float = inf) -> Task[list[Element]]:
    """Some terms of a stream. Those in between are skipped if that saves work."""
    length, known = indices[-1] + 1, len(stream.terms)
    if length <= known or (not node and not _is_leap(stream, length)):
        yield from stream.require(length)
        return _known(stream, indices)
    if 2 * len(indices) <= length - known >= stretch(stream) and _is_leap(stream, length):
        yield from _warm_up(stream, length, node)
        near = len(range(indices.start, len(stream.terms), indices.step))
        if (far := (yield from _pick(stream, indices[near:], node))) is not None:
            return _known(stream, indices[:near]) + far
    yield from reach(stream, length, node, end)
    return _known(stream, indices)


def prepare(stream: Stream, length: int, node: Any) -> Task[None]:
    """Before a long request, find the first terms, and refuse it if all would not fit in memory."""
    yield from _warm_up(stream, length, node)
    if length > sizes.LARGE and not stream.native:
        check_length(length)
        yield from fill(stream, sizes.SAMPLE)
        sizes.check_size(length, stream)


def stretch(stream: Stream) -> int:
    """How many terms to read ahead at a time. The other ways start afresh, so they take long strides."""
    known = len(stream.terms)
    if stream.native:
        return known // 4 + 16
    return known // 2 if is_ahead(stream) else known // 8


def is_ahead(stream: Stream) -> bool:
    """Whether a stream has terms that the streams under it have not reached."""
    length = len(stream.terms)
    while delegate := stream.delegate():
        stream, length = delegate[0], length - delegate[1]
        if len(stream.terms) < length:
            return True
    return (
        length > 1
        and bool(stream.edges)
        and any(len(edge.source.terms) < edge.reach(length) - 1 for edge in stream.edges)
    )


def _is_leap(stream: Stream, length: int) -> bool:
    """Whether any way but the direct one is worth a look. It must be quick to say no."""
    known = len(stream.terms)
    return length > max(known, SHORTEST) and (
        length - known >= known // FINEST_STRIDE or (not stream.native and is_ahead(stream))
    )


def _known(stream: Stream, indices: range) -> list[Element]:
    terms: list[Element] = stream.terms[indices.start : indices.stop] if indices else []
    return terms[:: indices.step] if indices.step > 1 else terms


def _warm_up(stream: Stream, length: int, node: Any) -> Task[None]:
    """Find a few terms, so that the unknowns have their rules and the ways something to judge by."""
    if node and not stream.native and length > TUNING.shortest_of(stream.ring) and _is_leap(stream, length):
        with suppress(Exception):
            yield from stream.require(min(TUNING.sample_of(stream.ring), length // 2))


def _request(stream: Stream, indices: range, is_pick: bool, node: Any) -> Request:
    return Request(stream, indices, is_pick, node if node and node.form.stream is stream else None)


def _offers(request: Request) -> Task[Offers]:
    """The ways that apply, from the cheapest."""
    ways, offers = _ledger(request.stream).ways, []
    for name, least in WAYS.items():
        if request.length >= least:
            if name not in ways:
                ways[name] = _load(name)()
            way = ways[name]
            if (request.node or not way.needs_node) and (cost := (yield from way.cost(request))) is not None:
                offers.append((cost, way))
    return sorted(offers, key=itemgetter(0))


def _best(request: Request, offers: Offers, direct: float) -> Task[list[Element] | None]:
    """Try in turn the ways that may beat the direct one. One that gave way in vain is asked again."""
    offers = [offer for offer in offers if offer[0] < direct]
    rivals = [(way, cost) for (_, way), (cost, _) in pairwise(offers)]
    for way, budget in rivals + [(way, direct) for _, way in reversed(offers)]:
        if (terms := (yield from way.run(request, budget))) is not None:
            return terms
    return None


def _pick(stream: Stream, indices: range, node: Any) -> Task[list[Element] | None]:
    """Terms on their own; or None if the stream is better filled, as it is once picks have cost as much."""
    ledger = _ledger(stream)
    if all(n in ledger.picked for n in indices):
        return [ledger.picked[n] for n in indices]
    request = _request(stream, indices, True, node)
    if not (offers := (yield from _offers(request))):
        return None
    room = yield from _room(stream, request.length)
    if indices.start < len(stream.terms):
        return None
    if (
        ledger.spent
        and room >= SCANNED_PART
        and ledger.spent + offers[0][0] >= (yield from _fill_cost(request))
    ):
        return None
    direct = (yield from _load(DIRECT_COST)(request)) if room >= 1 else inf
    if (terms := (yield from _best(request, offers, direct))) is not None:
        ledger.spent += offers[0][0]
        _remember(ledger, indices, terms)
    return terms


def _room(stream: Stream, length: int) -> Task[float]:
    """How many times over so many terms would fit in memory."""
    if length <= sizes.LARGE:
        return inf
    if length <= term_limit():
        with suppress(SeriesError):
            if stream.native:
                return inf
            yield from fill(stream, sizes.SAMPLE)
            return sizes.affordable_length(stream) / length
    return 0


def _fill_cost(pick: Request) -> Task[float]:
    whole = Request(pick.stream, range(len(pick.stream.terms), pick.length), False, pick.node)
    offers = yield from _offers(whole)
    return float(min([(yield from _load(DIRECT_COST)(whole)), *(cost for cost, _ in offers)]))


def _remember(ledger: _Ledger, indices: range, terms: Sequence[Element]) -> None:
    """Only so many are kept, since a scan of far terms must not fill memory."""
    if len(ledger.picked) + len(terms) > sizes.LARGE:
        ledger.picked = {}
    if len(terms) <= sizes.LARGE:
        ledger.picked.update(zip(indices, terms, strict=True))

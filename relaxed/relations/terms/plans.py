"""Getting terms from a proved recurrence, with the values and the errors of the direct way."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil, inf
from typing import Any

from relaxed.errors import SeriesError
from relaxed.expressions import reading
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Node, walk
from relaxed.expressions.termwise import Convert
from relaxed.limits import term_limit
from relaxed.relations import solutions
from relaxed.relations.algebraic import Elimination
from relaxed.relations.closure import Closure
from relaxed.relations.proofs import ALLOWANCE, GIVING_UP, is_eligible
from relaxed.relations.reconstruction import small_fraction
from relaxed.relations.terms import all_terms, constant_terms, exact_terms, giant_steps
from relaxed.relations.terms.exact_terms import ExactTerms
from relaxed.relations.terms.integrality import is_plainly_integral
from relaxed.relations.terms.obstacles import obstacles, owners
from relaxed.relations.terms.stepping import Stepping
from relaxed.relations.values import NoEquationError
from relaxed.rings import QQ, ZZ, Element
from relaxed.rings.linear import univariate
from relaxed.rings.linear.splitting import InexactError
from relaxed.rings.linear.univariate import Meter, TooLargeError
from relaxed.streams.planning import planner
from relaxed.streams.planning.ways import Request
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task

FIRST_TERMS = 32
"""So many are found directly, after which the unknowns have their rules."""

LATEST_START = 1 << 20
"""The most terms that are found in another way, to get past a singular index."""

LONGEST_WALK = 1e12
"""The most nanoseconds that a far term may take term by term."""

ROUNDS = 8
"""How often divisions by zero may come in sight anew."""


def search(node: Node, allowance: float) -> tuple[Plan | None, float]:
    """A plan, if one is found; and the allowance that it has had, which is infinite if more would not help."""
    try:
        if is_eligible(node):
            return Plan(_stepping(node, reading.form_of(node), allowance)), inf
    except TooLargeError:
        return None, allowance if allowance < ALLOWANCE else inf
    except GIVING_UP:
        pass
    return None, inf


def _stepping(node: Node, form: Form, allowance: float = ALLOWANCE) -> Stepping:
    closure = Closure(node.ring.characteristic, Meter(min(allowance, ALLOWANCE)))
    return Stepping.of(closure.operator(node), form)


def _latest(length: int) -> int:
    return min(length // 2, LATEST_START)


class Plan:
    """What is known of one stream's recurrence. It holds neither the stream nor its node."""

    def __init__(self, stepping: Stepping) -> None:
        self.stepping = stepping
        self.exact, self.modular = ExactTerms(stepping), giant_steps.GiantSteps(stepping)
        self.refused = {False: inf, True: inf}
        """The length from which a fill, and a pick, cannot be vouched for."""

    def cost(self, request: Request) -> float | None:
        if request.length >= self.refused[request.is_pick]:
            return None
        return least if (least := min(self._costs(request))) < inf else None

    def _costs(self, request: Request) -> tuple[float, float]:
        """Of going term by term, and of jumping."""
        stream, stepping, indices = request.stream, self.stepping, request.indices
        steps, jump = all_terms.cost(stepping, stream, request.length), None
        if request.is_pick and constant_terms.applies(stepping, stream.ring):
            jump = constant_terms.cost(stepping, indices)
        elif request.is_pick and stepping.p:
            jump = giant_steps.cost(stepping, stream.ring, len(stream.terms), indices)
        elif request.is_pick:
            jump = exact_terms.cost(stepping, len(stream.terms), indices)
        if request.is_pick and (request.length > term_limit() or steps > LONGEST_WALK):
            steps = inf
        return steps, inf if jump is None else jump

    def run(self, request: Request, budget: float) -> Task[Any]:
        if (cost := self.cost(request)) is None or cost > budget:
            return None
        try:
            return (yield from self._terms(request))
        except GIVING_UP as error:
            # Where the other ways can run, they choose which of several failures to report.
            if budget == inf and isinstance(error, SeriesError):
                raise
            self.refused[request.is_pick] = request.length
            return None

    def _terms(self, request: Request) -> Task[Any]:
        """`TooLargeError` if they cannot be vouched for. A `SeriesError` is the direct way's own."""
        stream, stepping, indices, length = request.stream, self.stepping, request.indices, request.length
        inexact = yield from _clear(request.node, stream, length)
        # The proof does not rest on this. But saved terms are taken on trust, and may not be the definition's.
        if not stepping.fits(stream.terms):
            raise NoEquationError
        if stepping.p and request.is_pick and isinstance(request.node, Convert) and [*inexact] == [stream]:
            # Fractions have residues as long as their recurrence divides by units only.
            return (yield from _reduced(request, may_cross=False))
        own = _own(stream, inexact) if stream.ring is ZZ else []
        yield from _certify(request, {s: n for s, n in inexact.items() if s not in own})
        is_checked = bool(own) and request.is_pick and not is_plainly_integral(request.node)
        if (start := stepping.start(len(stream.terms), length, _latest(length))) is None:
            if not (stepping.p and request.is_pick):
                raise TooLargeError
            return (yield from _reduced(request, may_cross=True))
        yield from planner.fill(stream, start)
        near = range(indices.start, min(len(stream.terms), indices.stop), indices.step)
        known, far = [stream.terms[n] for n in near], indices[len(near) :]
        if not far:
            return known
        steps, jump = self._costs(request)
        try:
            if steps <= jump * (exact_terms.CHECKING if is_checked else 1):
                terms = yield from all_terms.terms(stepping, stream, far)
            elif constant_terms.applies(stepping, stream.ring):
                terms = [constant_terms.term(stepping, stream.ring, stream.terms, n) for n in far]
            elif stepping.p:
                terms = [self.modular.term(stream.ring, stream.terms, n) for n in far]
            else:
                terms = [self.exact.term(stream.ring, stream.terms, n, is_checked) for n in far]
                if is_checked:
                    self.exact.check(stream.terms, length)
        except InexactError as error:
            yield from _fail(request, error.index)
        return [*known, *terms] if known or request.is_pick else terms


def _clear(node: Node, stream: Stream, length: int) -> Task[dict[Stream, int]]:
    """Go directly past each place where the direct way would divide by zero. The result is `Obstacles.inexact`."""
    form = reading.form_of(node)
    given = [e for part in walk(node) if part.is_unknown for e, _ in part.data[1]]
    clearance = FIRST_TERMS + max(0, ceil(max(given, default=0) * form.ram) - form.shift)
    for _ in range(ROUNDS):
        if clearance > max(_latest(length), len(stream.terms)):
            break
        yield from stream.require(clearance)
        if not (found := obstacles(stream, length)):
            break
        if not found.clearance:
            return found.inexact
        clearance = max(found.clearance + FIRST_TERMS, len(stream.terms) + 1)
    raise TooLargeError


def _own(stream: Stream, inexact: dict[Stream, int]) -> list[Stream]:
    """Those of some streams that hold the terms of this one."""
    chain = [stream]
    while delegate := chain[-1].delegate():
        chain.append(delegate[0])
    return [link for link in chain if link in inexact]


def _certify(request: Request, inexact: dict[Stream, int]) -> Task[None]:
    """Prove that some streams under the root hold integers, each by the recurrence of its own node."""
    nodes = owners(request.node) if inexact else {}
    for stream, needed in inexact.items():
        if stream.ring is not ZZ or stream not in nodes:
            raise TooLargeError
        node, lead = nodes[stream]
        if is_plainly_integral(node):
            continue
        form, length = reading.form_of(node), needed + lead
        try:
            stepping = _stepping(node, form)
            if (start := stepping.start(len(form.stream.terms), length, _latest(length))) is None:
                raise TooLargeError
            if exact_terms.cost(stepping, 0, range(length - 1, length)) is None:
                raise TooLargeError
            yield from form.stream.require(start)
            ExactTerms(stepping).check(form.stream.terms, length)
        except InexactError as error:
            yield from _fail(request, error.index + max(0, request.length - length))
        except SeriesError:
            raise TooLargeError from None


def _fail(request: Request, index: int) -> Task[None]:
    """Let the direct way raise its error at a term that is no integer, if it can get there."""
    yield from planner.reach(request.stream, min(index + 1, request.length), None)
    raise TooLargeError


def _reduced(request: Request, may_cross: bool) -> Task[list[Element]]:
    """Far terms modulo p, from a series in characteristic 0 that reduces to this one."""
    node, p, length = request.node, request.stream.ring.characteristic, request.length
    form = reading.form_of(node)
    try:
        source = node.args[0] if isinstance(node, Convert) else _lifted(node, form)
        stepping = _stepping(source, form)
        start = stepping.start(FIRST_TERMS, length, min(_latest(length), request.indices.start))
        if (
            start is None
            or form.ram > 1
            or giant_steps.cost(stepping, node.ring, start, request.indices) is None
        ):
            raise TooLargeError
        head = reading.coefficients(source, range(form.shift, form.shift + start))
    except SeriesError:
        raise TooLargeError from None
    yield from request.stream.require(start)
    if not may_cross:
        lead = univariate.polynomial(p, univariate.coefficients(stepping.weights[0]))
        if not lead or any(start + (e - start) % p < length for e in univariate.rational_roots(p, lead)):
            raise TooLargeError
    terms = [giant_steps.reduced_term(stepping, p, head, n) for n in request.indices]
    if None in terms:
        raise TooLargeError
    return terms


def _lifted(node: Node, form: Form) -> Node:
    """For an algebraic series modulo p, the solution over QQ of a lift of its equation.

    Its root is simple modulo p, so by Hensel's lemma no term has p in its denominator, and it reduces to the series.
    """
    ring, p = node.ring, node.ring.characteristic
    if form.ram > 1 or form.shift < 0:
        raise TooLargeError
    equation = Elimination(p, Meter(ALLOWANCE)).minimal(node)
    terms = reading.coefficients(node, range(FIRST_TERMS))
    v, parts = solutions.separated(ring, list(map(univariate.coefficients, equation)), terms)

    def lift(residues: Sequence[Element], divisor: Element) -> list[Element]:
        quotients = [ring.div(c, divisor) for c in residues]
        return [QQ(top) / bottom for top, bottom in (small_fraction(c, p) or (c, 1) for c in quotients)]

    return solutions.solution(QQ, lift(terms[: v + 1], 1), [lift(c, parts[1][0]) for c in parts])._node

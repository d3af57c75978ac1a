"""Equations A = phi(A) in which each term of phi(A) needs only earlier terms of A."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from relaxed.definitions import approximation, enclosures, rounding
from relaxed.definitions.system import Heads, OffGridError, System, Trial
from relaxed.expressions import first_terms, forms
from relaxed.expressions.forms import Exponent, Form
from relaxed.expressions.node import Node, walk
from relaxed.rings import Element
from relaxed.streams.steps import Linear
from relaxed.streams.tasks import Task

EXACT_ROUNDS = 64
ROUNDED_ROUNDS = 1024
"""How long an iteration is followed. With rounding it converges slowly, and it does not have to land at once."""

NEWTON_ROUNDS = 16
"""From here on, over RR and CC, Newton's method is asked where the iteration is going."""

RUNAWAY_BYTES = 1 << 12
"""An iterate this much larger than the first one is taken to diverge."""


def open_trial(system: System, heads: Heads) -> Trial:
    """Bind each unknown to a stream that holds its head, and has no rule yet."""
    return system.trial(heads, lambda u, zeros: Linear(system.ring, heads[u][zeros:]))


def recursive_forms(system: System, heads: Heads) -> Task[list[Form] | None]:
    """The solution that starts with `heads`, or None if they fail the equations.

    It raises `IllFoundedError` if the equations are not recursive from there on, and `TermUnavailableError`
    if the heads are too short to tell, as when a denominator's first term is still to be found.
    """
    ring, grid = system.ring, system.grid
    trial = open_trial(system, heads)
    bodies = yield from trial.bodies()
    for head, body in zip(heads, bodies, strict=True):
        system.check_ramification(body.ram)
        pole, rest = yield from first_terms.split(ring, forms.refine(ring, body, grid.ram), grid.base)
        if pole:
            raise OffGridError(forms.exponent(min(pole), grid.ram))
        image = forms.rebase(ring, rest, grid.base)
        count = len(head) if body.prec is None else min(len(head), image.count(body.prec))
        yield from image.stream.require(count)
        if not all(map(system.agree, image.stream.terms[:count], head)):
            return None
    precisions = [body.prec for body in bodies]
    if system.truncated:
        precisions = yield from _precisions(system, heads, precisions)
    for unknown, body in zip(trial.unknowns, bodies, strict=True):
        forms.define(ring, unknown, body)
    forms.close(*trial.unknowns)
    return [form._replace(prec=prec) for form, prec in zip(trial.unknowns, precisions, strict=True)]


def _precisions(
    system: System, heads: Heads, precisions: list[Exponent | None]
) -> Task[list[Exponent | None]]:
    """Pass the loss of precision from each unknown on to those that read it, which alone are lowered again."""
    unknowns = system.unknowns
    bound = {
        unknown: form._replace(prec=p)
        for unknown, form, p in zip(unknowns, open_trial(system, heads).unknowns, precisions, strict=True)
    }
    readers: dict[Node, list[Node]] = {unknown: [] for unknown in unknowns}
    for node in (*walk(*(unknown.args[0] for unknown in unknowns), definitions=False), *unknowns):
        if not node.is_unknown or node in bound:
            for arg in node.args:
                readers.setdefault(arg, []).append(node)
    stale: Collection[Node] = unknowns
    rounds = 0
    while rounds < len(unknowns):
        trial, lowered = Trial.over(system, bound), {}
        for unknown in stale:
            form, body = bound[unknown], (yield from trial.form(unknown.args[0]))
            if (prec := forms.least(form.prec, body.prec)) != form.prec:
                lowered[unknown] = form._replace(prec=prec)
        if not lowered and stale is unknowns:
            break
        bound |= lowered
        rounds += bool(lowered)
        # The last round is over all, as a user's function may read an unknown that is not among its arguments.
        stale = _unknowns_above(lowered, readers) if lowered else unknowns
    return [form.prec for form in bound.values()]


def _unknowns_above(nodes: Iterable[Node], readers: Mapping[Node, Sequence[Node]]) -> list[Node]:
    """Those whose equations hold one of some nodes."""
    found, work = dict[Node, None](), list(nodes)
    while work:
        for reader in readers.get(work.pop(), ()):
            if reader not in found:
                found[reader] = None
                if not reader.is_unknown:
                    work.append(reader)
    return [node for node in found if node.is_unknown]


def iterate(system: System, heads: Heads, given: Sequence[Element | None]) -> Task[list[Element] | None]:
    """Where the next term of each unknown settles under iteration from 0, if it does. Given ones stay put."""
    ring, exponent = system.ring, system.grid.exponent(len(heads[0]))
    guess = [ring.zero if value is None else value for value in given]
    has_balls = rounding.has_balls(ring)
    if has_balls and any(value is not None for value in given):
        return None  # They are yet to be proved.
    if all(value is not None for value in given):
        return guess

    def phi(point: Sequence[Element]) -> Task[list[Element]]:
        image = []
        for value, body in zip(given, (yield from system.trial_with(heads, point).bodies()), strict=True):
            image.append(
                (yield from first_terms.coefficient(ring, body, exponent)) if value is None else value
            )
        return image

    room = None
    for rounds in range(1, 1 + (EXACT_ROUNDS if ring.is_exact else ROUNDED_ROUNDS)):
        image = yield from phi(guess)
        # A ball that phi takes into itself holds a fixed point.
        if all(rounding.holds(ring, a, b) for a, b in zip(guess, image, strict=True)):
            return guess
        size = max(map(ring.size, image))
        room = room or size + RUNAWAY_BYTES
        if size > room:
            return None
        guess, previous = image, guess
        if rounds >= NEWTON_ROUNDS and rounds.bit_count() == 1 and not ring.is_exact and ring.is_field:
            limit = None
            if has_balls:
                limit = yield from enclosures.Residuals(system, heads, [exponent] * len(heads)).limit(
                    phi, guess
                )
            elif approximation.is_float_field(ring):
                limit = yield from approximation.limit(ring, phi, guess)
            if limit:
                return limit
    return guess if not has_balls and all(map(system.agree, guess, previous)) else None

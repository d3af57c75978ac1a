"""Far terms of a recurrence with constant coefficients, as those of a rational function: O(M(r) log n) each."""

from __future__ import annotations

from collections.abc import Sequence

from relaxed.expressions.far_terms import far_term
from relaxed.relations.terms.stepping import Stepping
from relaxed.rings import Element, Ring


def applies(stepping: Stepping, ring: Ring) -> bool:
    return stepping.degree == 0 and ring.is_unit(ring(int(stepping.weights[0][0])))


def cost(stepping: Stepping, indices: range) -> float:
    length = indices[-1] + 1
    each = 3e4 * length.bit_length() + (0 if stepping.p else min(length, 1 << 30))
    return each * (stepping.order + 1) * len(indices)


def term(stepping: Stepping, ring: Ring, head: Sequence[Element], index: int) -> Element:
    m, residue = divmod(index, stepping.stride)
    first, values = stepping.before(head, residue, len(head))
    lead, *others = (ring(int(w[0])) for w in stepping.weights)
    bottom = [ring.one, *(ring.div(c, lead) for c in others)]
    top = ring.multiply(bottom, list(map(ring, values[::-1])), 0, len(values))
    return far_term(ring, top, bottom, m - first + len(values)) if any(top) else ring.zero

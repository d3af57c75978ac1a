"""The Taylor series of the digamma function, each of whose terms is a new exact constant."""

from __future__ import annotations

from relaxed.errors import DomainError
from relaxed.expressions.forms import Form
from relaxed.expressions.node import Node
from relaxed.rings import Ring
from relaxed.streams.leaves import FromFunction


class ZetaValues(Node):
    """ψ(c + x) - ψ(c): the sum over n >= 1 of -ζ(n + 1, c) (-x)^n, over the exact constants. data: (c,)."""

    def lower(self, ring: Ring) -> Form:
        if (special := getattr(self.ring, "special", None)) is None:
            raise DomainError(f"{self.ring} does not hold the values of the zeta function")
        return Form(FromFunction(ring, lambda n: (-1) ** n * special("zeta", n + 2, self.data[0])), 1)

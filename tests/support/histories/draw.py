"""Drawing an expression. One seed gives the same expression in the library and by hand."""

import random
from dataclasses import dataclass, field, replace

import relaxed
from histories import book, table

MARGIN = 4
"""How many terms a row may lose, as a derivative does."""


@dataclass
class Draw:
    """What a row builds from. It must make the same calls here whether or not it works `by_hand`."""

    ring: relaxed.Ring
    by_hand: bool
    random: random.Random
    prec: int
    """How many terms of the result are needed."""
    depth: int
    is_reckless: bool = False
    """Whether to draw rows whose terms may fail in this ring."""
    unknowns: tuple = ()
    parts: list = field(default_factory=list)
    """(series, prec) for every part so far that holds no unknown."""
    used: set = field(default_factory=set)

    @property
    def lib(self):
        return book if self.by_hand else relaxed

    @property
    def x(self):
        return self.lib.gen(self.ring)

    def integer(self, low=-3, high=3):
        return self.random.randint(low, high)

    def choice(self, *options):
        return self.random.choice(options)

    def scalar(self):
        """A small element of the ring."""
        value = self.ring(self.integer())
        if self.ring.gens and self.integer(0, 1):
            value = self.ring.add(value, self.choice(*self.ring.gens))
        return value

    def scalars(self, count):
        return [self.scalar() for _ in range(count)]

    def polynomial(self):
        return self.lib.series(self.scalars(self.integer(1, 4)), self.ring)

    def series(self):
        """Any power series. Inside an equation, its term n may read term n of the unknowns."""
        if self.unknowns and self.random.random() < (0.3 if self.depth else 0.8):
            return self.choice(*self.unknowns)
        shared = [f for f, prec in self.parts if prec >= self.prec + MARGIN]
        if shared and self.random.random() < 0.2:
            return self.choice(*shared)
        if not self.depth or self.random.random() < 0.15:
            return (
                self.polynomial() / (1 - self.x * self.polynomial())
                if self.integer(0, 1)
                else self.polynomial()
            )
        names = [name for name in table.ROWS if self.allows(name)]
        return self._below(self.random.getrandbits(64)).build(self.choice(*names))

    def small(self):
        """A series with no constant term."""
        return self.x * self.series()

    def unit(self):
        """A series that starts with 1."""
        return 1 + self.small()

    def known(self):
        """A series that holds no unknown, and so may be read at once."""
        return replace(self, unknowns=()).series()

    def function(self):
        """A random function of series, for the side of an equation. Its term n reads theirs up to n."""
        seed, parts = self.random.getrandbits(64), list(self.parts)

        def apply(*unknowns):
            inside = replace(self, random=random.Random(seed), parts=list(parts))
            return replace(inside, unknowns=(*self.unknowns, *unknowns, *unknowns)).series()

        return apply

    def allows(self, name):
        row = table.ROWS[name]
        return row.over(self.ring) and (self.is_reckless or row.needs(self.ring))

    def build(self, name):
        self.used.add(name)
        f = table.ROWS[name].build(self)
        if not self.unknowns:
            self.parts.append((f, self.prec))
        return f

    def _below(self, seed):
        return replace(self, random=random.Random(seed), prec=self.prec + MARGIN, depth=self.depth - 1)

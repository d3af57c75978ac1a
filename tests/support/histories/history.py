"""One history: a random expression, and random events, after each of which the terms must be the schoolbook's."""

import pickle
import random
import sys
from contextlib import ExitStack, suppress
from fractions import Fraction
from itertools import islice
from pathlib import Path

import relaxed
from histories import table
from histories.draw import Draw
from relaxed import SeriesError

PACKAGE = str(Path(relaxed.__file__).parent)
EVENTS = 8
TOLERANCE = 2.0**-80
"""For the rings that round, all of which have far more bits; relative to the largest term so far of any part."""


class History:
    """Term n of the schoolbook's series is that of x^((n + shift) / ramification) in the library's."""

    def __init__(self, name, seed, folder, other_back_end):
        self.name, self.seed, self.folder, self.other_back_end = name, seed, folder, other_back_end
        self.random = rng = random.Random(f"{name} {seed}")
        row, self.is_reckless = table.ROWS[name], rng.random() < 0.15
        setups = [s for s in table.RINGS if row.over(s.ring) and (self.is_reckless or row.needs(s.ring))]
        [(self.ring, longest, _)] = rng.choices(setups, [s.weight for s in setups])
        self.depth = rng.choice([0, 1, 1, 2, 2, 3] if longest > 12 else [0, 1])
        self.length = rng.randint(longest // 4, longest // max(1, self.depth))
        if row.far and longest > 100 and rng.random() < 0.5:
            self.depth, self.length = 0, row.far
        self.shift, self.ramification = rng.choice([(0, 1)] * 5 + [(-2, 1), (3, 1), (-1, 2), (2, 3)])
        self.log = []

    def __str__(self):
        where = f"over {self.ring}, {self.length} terms, at x^((n + {self.shift})/{self.ramification})"
        return "\n  ".join([f"{self.name}, seed {self.seed}, {where}", *self.log])

    def run(self):
        self.books, used = self.draw(by_hand=True)
        self.log.append(f"rows: {', '.join(sorted(used))}")
        self.calls_back = any(table.ROWS[name].calls_back for name in used)
        self.may_fail = not all(table.ROWS[name].needs(self.ring) for name in used)
        try:
            self.parts = self.fresh()
        except SeriesError:
            if self.may_fail:
                return
            raise
        reads = [self.read_term, self.read_term, self.read_slice, self.read_through, self.read_part]
        others = [
            self.interrupt,
            self.interrupt,
            self.save,
            self.pickle,
            self.travel,
            self.compute,
            self.show,
        ]
        for step in range(1, EVENTS + 1):
            # The reach grows, so that most events meet terms that are not known yet.
            self.reach = self.length if self.random.random() < 0.1 else max(1, self.length * step // EVENTS)
            self.happen(self.random.choice(self.random.choice([reads, others])))
        self.happen(self.read_all)

    def draw(self, by_hand):
        draw = Draw(self.ring, by_hand, random.Random(self.seed), self.length, self.depth, self.is_reckless)
        draw.build(self.name)
        return [f for f, _ in draw.parts], draw.used

    def fresh(self):
        *parts, f = self.draw(by_hand=False)[0]
        if (self.shift, self.ramification) != (0, 1):
            root = relaxed.gen(self.ring) ** Fraction(1, self.ramification)
            f = f(root) * root**self.shift
        return [*parts, f]

    def happen(self, event):
        settings = self.random.sample(sorted(table.SETTINGS), self.random.randint(0, 2))
        self.log.append(f"{event.__name__} {' '.join(settings)}")
        with ExitStack() as stack:
            for name in settings:
                stack.enter_context(table.SETTINGS[name]())
            event()

    # Checks

    def exponent(self, n):
        e = Fraction(n + self.shift, self.ramification)
        return int(e) if e.denominator == 1 else e

    def index(self):
        n = self.random.randrange(self.reach // 2 if self.random.random() < 0.7 else 0, self.reach)
        self.log[-1] += f" [{n}]"
        return n

    def check(self, read, indices, part=-1):
        """`read` takes a series to the terms with these indices. An error or a rounding must be a fresh series'."""
        found = self.outcome(read, self.parts[part])
        if isinstance(found, tuple) or not self.ring.is_exact:
            assert repr(found) == repr(afresh := self.outcome(read, self.fresh()[part])), (
                f"{found} != {afresh}"
            )
        if isinstance(found, list):
            for n, value in zip(indices, found, strict=True):
                try:
                    expected = self.books[part][n]
                except (SeriesError, ZeroDivisionError):
                    assert self.may_fail and found == self.outcome(read, self.fresh()[part])
                    return
                assert self.agree(value, expected, n), f"term {n} is {value}, not {expected}"

    def outcome(self, read, f):
        try:
            return list(read(f))
        except SeriesError as error:
            if not self.may_fail:
                raise
            return type(error), error.index

    def agree(self, value, expected, n):
        if self.ring.is_exact:
            return type(value) is type(expected) and value == expected
        scale = max(abs(c) for f in self.books for c in (self.ring.one, *f.known[: n + 1]))
        return abs(self.ring.sub(value, expected)) <= scale * TOLERANCE

    def integer_span(self, start, stop, step=1):
        """The integer exponents of a run of indices, and their indices."""
        first, last = (-(-(n + self.shift) // self.ramification) for n in (start, stop))
        exponents = range(first, last, step)
        return exponents, [e * self.ramification - self.shift for e in exponents]

    # Events

    def read_term(self):
        n = self.index()
        self.check(lambda f: [f[self.exponent(n)]], [n])

    def read_slice(self):
        stop = self.index() + 1
        start = max(0, stop - self.random.choice([2, 5, stop]))
        span, indices = self.integer_span(start, stop, self.random.choice([1, 1, 3]))
        self.check(lambda f: f[span.start : span.stop : span.step], indices)

    def read_through(self):
        span, indices = self.integer_span(-self.shift, self.index() + 1)
        self.check(lambda f: islice(f, len(span)), indices)

    def read_part(self):
        if len(self.parts) > 1:
            part, n = self.random.randrange(len(self.parts) - 1), self.index()
            self.check(lambda f: [f[n]], [n], part)

    def read_all(self):
        def read(f):
            terms = dict(f.terms(self.exponent(self.length)))
            values = [terms.pop(self.exponent(n), self.ring.zero) for n in range(self.length)]
            assert not terms
            return values

        self.check(read, range(self.length))

    def show(self):
        str(self.parts[-1])

    def compute(self):
        span, indices = self.integer_span(-self.shift, self.index() + 1)
        self.check(lambda f: relaxed.compute(f, len(span)), indices)

    def interrupt(self):
        """Ctrl-C, at a random call inside the library."""
        fuse, exponent = int(3000 ** self.random.random()), self.exponent(self.index())
        self.log[-1] += f" at call {fuse}"
        calls = iter(range(fuse, 0, -1))

        def tracer(frame, event, arg):
            code = frame.f_code
            if code.co_filename.startswith(PACKAGE) and code.co_name != "<module>" and next(calls, 0) == 1:
                raise KeyboardInterrupt

        previous = sys.gettrace()
        with suppress(KeyboardInterrupt, SeriesError):
            sys.settrace(tracer)
            try:
                self.parts[-1][exponent]
            finally:
                sys.settrace(previous)

    def save(self):
        path = self.folder / "history.series"
        try:
            relaxed.save(self.parts[-1], path)
        except (SeriesError, TypeError):
            if self.calls_back or self.may_fail:
                return
            raise
        self.parts[-1] = relaxed.load(path)

    def pickled(self):
        try:
            return pickle.dumps(self.parts[-1])
        except (pickle.PicklingError, AttributeError, TypeError):
            if not self.calls_back:
                raise

    def pickle(self):
        if pickled := self.pickled():
            self.parts[-1] = pickle.loads(pickled)

    def travel(self):
        exponent = self.exponent(self.index())
        if pickled := self.pickled():
            answer = self.other_back_end.read(pickled, exponent)
            if isinstance(answer, Exception):
                raise answer
            self.parts[-1] = answer

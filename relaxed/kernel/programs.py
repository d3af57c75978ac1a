"""Vectors of terms, and programs that extend them together without returning to Python."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any, overload

from relaxed.kernel.extension import Vector, Words, available, native

MAX_MODULUS = 1 << 8192
"""For terms and programs. The other functions, and `Terms.words`, need a modulus below 2^63."""

if TYPE_CHECKING:

    class Terms:
        """An append-only vector of residues. A slice has step 1, and is clipped like a list's.

        A buffer of `first` words is not copied until the vector grows, so it must never change.
        """

        def __init__(self, modulus: int, first: Vector = (), /) -> None: ...
        def __len__(self) -> int: ...
        def __iter__(self) -> Iterator[int]: ...
        @overload
        def __getitem__(self, key: int, /) -> int: ...
        @overload
        def __getitem__(self, key: slice, /) -> list[int]: ...
        def __getitem__(self, key: int | slice, /) -> int | list[int]: ...
        def append(self, term: int, /) -> None: ...
        def extend(self, terms: Vector, /) -> None: ...
        def words(self, start: int, stop: int, /) -> Words: ...
        def write(self, buffer: Any, /) -> None:
            """Fill a buffer of words with the first terms."""

    class Program:
        """Steps `(kind, out, lag, *arguments)`, each of which defines out[n] for n >= len(out).

        - "linear", parts, divisor: the sum of P(n) s[n - k] for (s, k, P) in parts, over divisor(n).
          Polynomials are tuples of residues, constant term first, and s is 0 at a negative index.
        - "product", a, b: the sum of a[i] b[n - i].
        - "termwise", a, b, divide: a[n] b[n], or a[n] / b[n].
        - "dilate", s, k: s[n / k] where k divides n, else 0.
        - "divisors", s, w: the sum of w[k] s[d] over k d = n > 0 with k >= 2.
        - "compose", f, g, order, newest: term n of f(g), as in `streams.composition.Composition`.
        - "first order", r, (a, k, (w,)), divisor: r[n] + w (a out)[n - k], over a divisor of degree at most 1.
          It needs a word modulus, takes r and a to vanish past their ends, and finds all terms or none.

        A step finds term n at tick n + lag; within a tick, the steps go in order. Reading a term that does
        not exist by then is an IndexError. `block_sizes` is (smallest, ratio, largest), for the products.
        """

        def __init__(
            self, modulus: int, steps: Sequence[Sequence[Any]], block_sizes: Sequence[int] | None = None, /
        ) -> None: ...

        def run(self, targets: Sequence[int], /) -> int:
            """Extend each step's output to its target, and return -1.

            If a term needs a division by a non-unit, stop there and return the index of its step. So does
            each term of a composition past 2^63. After that, or any exception, the terms found stand and the
            program may be run again.
            """

elif available:
    Terms, Program = native.Terms, native.Program
else:
    # The names exist without the kernel, for annotations and `isinstance`.
    Terms, Program = type("Terms", (), {}), type("Program", (), {})

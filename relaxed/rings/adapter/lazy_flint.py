"""python-flint, imported at its first use: it would take a quarter of the time of `import relaxed`."""

from __future__ import annotations

import importlib
import os
import sys
import threading
from collections.abc import Callable
from itertools import starmap
from typing import Any


class _Library:
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # Tools that inspect every object need not load it.
            raise AttributeError(name)
        value = getattr(importlib.import_module("flint"), name)
        setattr(self, name, value)
        return value


flint: Any = _Library()

_precision_lock = threading.RLock()


def _unlock_in_child() -> None:
    global _precision_lock
    _precision_lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock_in_child)


def at_precision(bits: int, function: Callable[..., Any], *arguments: Any) -> Any:
    """function(*arguments) with FLINT's working precision at `bits`, for a function that runs no Python code.

    `flint.ctx` is one for the whole process. The lock keeps out our other threads. A user's are kept out too:
    the interpreter switches threads only at a call or a jump, and there is none while the precision is ours.
    """
    context, call = flint.ctx, starmap(function, (arguments,))
    with _precision_lock:
        before = context._prec  # Setting `prec` would also work out `dps`, at the cost of a product.
        try:
            context._prec = bits
            (result,) = call
        finally:
            context._prec = before
    return result


def is_ball(value: Any) -> bool:
    """Whether a value is an `arb` or `acb`."""
    return "flint" in sys.modules and isinstance(value, (flint.arb, flint.acb))


def is_flint_number(value: Any) -> bool:
    """Whether a value is an `fmpz` or `fmpq`, which none can be before FLINT is loaded."""
    return "flint" in sys.modules and isinstance(value, flint.fmpz | flint.fmpq)

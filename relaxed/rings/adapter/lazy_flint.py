"""python-flint, imported at its first use: it would take a quarter of the time of `import relaxed`."""

from __future__ import annotations

import importlib
import sys
from typing import Any


class _Library:
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # Tools that inspect every object need not load it.
            raise AttributeError(name)
        value = getattr(importlib.import_module("flint"), name)
        setattr(self, name, value)
        return value


flint: Any = _Library()


def is_flint_number(value: Any) -> bool:
    """Whether a value is an `fmpz` or `fmpq`, which none can be before FLINT is loaded."""
    return "flint" in sys.modules and isinstance(value, flint.fmpz | flint.fmpq)

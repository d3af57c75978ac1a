"""Whether a checkpoint is that of a series, and the series with its terms if it is."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import Any

from relaxed.errors import DomainError, SeriesError
from relaxed.expressions import forms, reading, resuming
from relaxed.power_series.type import Series
from relaxed.storage import container
from relaxed.storage.disk import Path
from relaxed.storage.saving import Contents, contents, definition
from relaxed.streams.leaves import FromFunction
from relaxed.streams.tasks import run
from relaxed.streams.turns import turn

SAMPLE = 8
"""So many terms of a text are found afresh, so that its unknowns have their rules."""

COMPARED_TERMS = 256
"""At least so many terms must agree, for a series that an earlier version built in another way to count as the same."""


class OtherSeriesError(DomainError):
    """A checkpoint belongs to another series."""


def job_definition(f: Series) -> list[Any]:
    try:
        return definition(f, by_text=True)
    except DomainError:
        raise DomainError(
            "a series that calls a function, as an infinite sum or product does, cannot have a checkpoint; "
            "give it as text, to parse or to the command"
        ) from None


def resumed(f: Series, path: Path) -> Series:
    """f with the terms that an earlier run left in the file, if there is one."""
    wanted = job_definition(f)
    if not os.path.exists(path):
        return f
    found = contents(path)
    if found.definition != wanted:
        if not _is_rebuilt(f, found):
            raise OtherSeriesError(f"{os.fspath(path)} holds another series; name another file, or delete it")
    elif not wanted[0].get("text"):
        return Series(found.root, f._name)
    elif (known := found.root.saved) and not (found.is_replayed and found.batch_length > len(known[2])):
        with turn():
            node, form = f._node, reading.form_of(f._node)
            with suppress(SeriesError):
                run(reading.reach(node, form, min(SAMPLE, len(known[2]))))
            # The function behind a recurrence in a text needs to have found its earlier terms.
            node.form = resuming.resumed(form, known, not isinstance(form.stream, FromFunction))
    return f


def _is_rebuilt(f: Series, found: Contents) -> bool:
    """Whether a file of format 1 holds only terms of f, which are then computed again, and goes on as f does."""
    if found.end.format != container.SAVED or found.root.ring != f.ring:
        return False
    shift, ram, terms = found.root.saved or (0, 1, ())
    reached, old = forms.exponent(shift + len(terms), ram), Series(found.root)
    with suppress(SeriesError):
        if f.prec == old.prec and f.agrees(old, forms.least(f.prec, COMPARED_TERMS) or 0):
            return f.terms(forms.least(f.prec, reached) or 0) == old.terms(forms.least(f.prec, reached) or 0)
    return False

"""Giving a form the terms that were found in an earlier life."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from typing import TypeAlias

from relaxed.expressions import forms
from relaxed.expressions.forms import Form
from relaxed.rings import Element
from relaxed.streams.leaves import Continued
from relaxed.streams.stream import check_length

Known: TypeAlias = tuple[int, int, Sequence[Element]]
"""The shift, ramification and first terms of a form."""


def resumed(form: Form, known: Known, is_owner: bool) -> Form:
    """The same series, with the known terms at hand.

    They go into the stream itself only if it can take them, and the node made it. Any other stream starts afresh,
    behind one that holds them.
    """
    stream, terms = form.stream, on_grid(form, known)
    if stream.is_given or len(terms) <= len(stream.terms):
        return form
    if is_owner and stream.is_resumable:
        stream.restore(terms)
        return form
    return form._replace(stream=Continued(stream, terms))


def on_grid(form: Form, known: Known) -> Sequence[Element]:
    """Known terms as the form's stream would hold them. Another version may have chosen another grid."""
    shift, ram, terms = known
    if (shift, ram) == (form.shift, form.ram) or not terms:
        return memoryview(terms) if isinstance(terms, array) else terms  # Its slices are no copies.
    count = form.count(forms.exponent(shift + len(terms), ram))
    check_length(count)
    places = (divmod((form.shift + i) * ram, form.ram) for i in range(count))
    return [
        form.stream.ring.zero if rest or place < shift else terms[place - shift] for place, rest in places
    ]

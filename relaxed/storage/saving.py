"""`save` and `load`: a series as its operations and its known terms. docs/saving.md describes the format."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any

from relaxed.errors import DomainError, IllFoundedError
from relaxed.expressions import forms, reading, sources
from relaxed.expressions.node import Node, walk
from relaxed.expressions.records import Record, flatten, rebuild
from relaxed.expressions.termwise import Convert, Truncate
from relaxed.power_series.type import Series
from relaxed.rings import QQ, Element, Ring
from relaxed.rings.allowance import one_file
from relaxed.rings.encoding import decode_ring, encode_ring
from relaxed.storage import container
from relaxed.storage.disk import Path
from relaxed.storage.fields import EXPONENT, NATURAL, POSITIVE, RUN, expect
from relaxed.storage.marks import own_arguments
from relaxed.storage.operations import NAMES, OPERATIONS

RUN_TERMS = 4096
"""How many terms go on one line, which is all that is held as text at a time."""


def save(f: Series, path: Path) -> None:
    """Write a series, with its definition and its known terms, to a file. It is replaced all at once.

    A series that calls a user's function must be truncated, and is then saved as its terms.
    """
    if not isinstance(f, Series):
        raise TypeError(f"save takes a series and then a path, not a {type(f).__name__}")
    node = f._node
    if any(type(part) not in NAMES for part in walk(node)) and (prec := f.prec) is not None:
        node = Truncate(f.ring, (sources.polynomial(f.ring, dict(reading.terms(node, prec))),), (prec,))
    records, root = flatten(node)
    container.write(path, chain(_definition(records, root, f._name), _known_terms(records)))


def definition(f: Series) -> list[Any]:
    """What `save` writes before the terms. Series with equal definitions are equal."""
    return list(_definition(*flatten(f._node), None))


def _definition(records: Sequence[Record], root: int, name: str | None) -> Iterator[Any]:
    rings = {ring: position for position, ring in enumerate(dict.fromkeys(record.ring for record in records))}
    yield {"variable": name, "rings": list(map(encode_ring, rings)), "nodes": len(records), "root": root}
    for kind, ring, args, data, _ in records:
        if kind not in NAMES:
            raise DomainError(
                "this series depends on a Python function or iterator (as an infinite sum or product does), which "
                "a file cannot hold; save f.truncate(n) to keep its terms below x^n"
            )
        if kind.is_unknown and not args:
            raise IllFoundedError("an unknown is saved before it is defined; call its define() first")
        yield {
            "op": NAMES[kind],
            "ring": rings[ring],
            "args": args,
            **OPERATIONS[NAMES[kind]].write(ring, data),
        }


def _known_terms(records: Sequence[Record]) -> Iterator[Any]:
    for position, record in enumerate(records):
        shift, ram, terms = record.known or (0, 1, ())
        for done in range(0, len(terms), RUN_TERMS):
            yield {
                "node": position,
                "start": EXPONENT.write(QQ, forms.exponent(shift + done, ram)),
                "step": EXPONENT.write(QQ, forms.exponent(1, ram)),
                "terms": RUN.write(record.ring, terms[done : done + RUN_TERMS]),
            }


def load(path: Path) -> Series:
    """The series that `save` wrote, which goes on from its known terms. No code in the file is run.

    A file that is cut, damaged or of another kind raises `DomainError`.
    """
    with container.read(path) as lines, one_file():
        header = next(lines)
        name, rings = header["variable"], list(map(decode_ring, header["rings"]))
        expect(name is None or (isinstance(name, str) and name), "a name for the variable")
        count = NATURAL.read(QQ, header["nodes"])
        records = [_record(next(lines), rings) for _ in range(count)]
        for position in range(count):
            _check_arguments(records, position)
        for line in lines:
            position = NATURAL.read(QQ, line["node"])
            records[position] = records[position]._replace(known=_extended(records[position], line))
        return Series(rebuild(records, NATURAL.read(QQ, header["root"])), name)


def _record(line: Any, rings: Sequence[Ring]) -> Record:
    expect(isinstance(line, dict) and line.get("op") in OPERATIONS, "an operation that this version knows")
    operation, ring = OPERATIONS[line.pop("op")], rings[NATURAL.read(QQ, line.pop("ring"))]
    args = tuple(NATURAL.read(QQ, position) for position in line.pop("args"))
    return Record(operation.kind, ring, args, operation.read(ring, len(args), line), None)


def _check_arguments(records: Sequence[Record], position: int) -> None:
    kind: type[Node] = records[position].kind
    for arg in records[position].args:
        expect(arg < (len(records) if kind.is_unknown else position), "arguments before their use")
    _, ring, args, data, _ = records[position]
    rings = own_arguments(kind, ring, data, [records[arg].ring for arg in args])
    expect(kind is Convert or all(other == ring for other in rings), "arguments over the same ring")


def _extended(record: Record, line: Any) -> tuple[int, int, Sequence[Element]]:
    """The known terms of a record, and then those on a line."""
    start, step = EXPONENT.read(QQ, line["start"]), POSITIVE.read(QQ, line["step"])
    first = start * step.denominator
    expect(step.numerator == first.denominator == 1, "a step 1/r, and a start that is a multiple of it")
    terms: Any
    shift, ram, terms = record.known or (
        int(first),
        step.denominator,
        array("Q") if record.ring.word_modulus else [],
    )
    expect((first, step.denominator) == (shift + len(terms), ram), "consecutive terms")
    terms.extend(RUN.read(record.ring, line["terms"]))
    return shift, ram, terms

"""`save` and `load`: a series as its operations and its known terms. See docs/reference/file-format.md."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

from relaxed.errors import DomainError, IllFoundedError
from relaxed.expressions import forms, reading, sources
from relaxed.expressions.node import Node, walk
from relaxed.expressions.records import Record, flatten, rebuild
from relaxed.expressions.termwise import Convert, Truncate
from relaxed.power_series.type import Series
from relaxed.rings import QQ, Ring
from relaxed.rings.allowance import one_file
from relaxed.rings.encoding import decode_ring, encode_ring
from relaxed.storage import container, runs
from relaxed.storage.disk import Path
from relaxed.storage.fields import NATURAL, expect
from relaxed.storage.marks import own_arguments
from relaxed.storage.operations import NAMES, OPERATIONS


class Contents(NamedTuple):
    definition: list[Any]
    root: Node
    name: str | None
    ends: dict[int, tuple[int, int]]
    """For each node, the position at which its terms end, and their ramification."""
    batch_length: int
    """The longest read that the file has unfinished work for, or 0."""
    is_replayed: bool
    """Whether that work is found again only by a job that starts from the first term."""
    end: container.End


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


def definition(f: Series, by_text: bool = False) -> list[Any]:
    """What `save` writes before the terms. Series with equal definitions are equal.

    With `by_text`, the text of a series stands in for a definition that calls functions.
    """
    if by_text and f._node.text and any(type(part) not in NAMES for part in walk(f._node)):
        header, zero = definition(Series(sources.polynomial(f.ring, {})))
        return [{**header, "text": f._node.text}, zero]
    written: list[Any] = json.loads(json.dumps(list(_definition(*flatten(f._node, with_terms=False), None))))
    return written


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
            "args": list(args),
            **OPERATIONS[NAMES[kind]].write(ring, data),
        }


def _known_terms(records: Sequence[Record]) -> Iterator[Any]:
    for position, record in enumerate(records):
        if record.known:
            yield from (
                {"node": position, **line} for line in runs.lines(record.ring, record.known, is_raw=False)
            )


def load(path: Path) -> Series:
    """The series that `save` wrote, which goes on from its known terms. No code in the file is run.

    A file that is cut, damaged or of another kind raises `DomainError`.
    """
    found = contents(path)
    if not found.definition[0].get("text"):
        return Series(found.root, found.name)
    shift, ram, terms = found.root.saved or (0, 1, ())
    known = sources.polynomial(
        found.root.ring, {forms.exponent(i, ram): c for i, c in enumerate(terms, shift)}
    )
    return Series(known, found.name).truncate(forms.exponent(shift + len(terms), ram))


def contents(path: Path, with_terms: bool = True) -> Contents:
    with container.read(path) as (lines, end), one_file():
        header = next(lines)
        name, rings = header["variable"], list(map(decode_ring, header["rings"]))
        expect(name is None or (isinstance(name, str) and name), "a name for the variable")
        written = [next(lines) for _ in range(NATURAL.read(QQ, header["nodes"]))]
        records = [_record(line, rings) for line in written]
        for position in range(len(records)):
            _check_arguments(records, position)
        ends, batch_length, is_replayed = {}, 0, False
        for line in lines:
            expect(isinstance(line, dict), "a line of terms")
            if "batch" in line:
                batch = NATURAL.read(QQ, line["length"]), "replay" in line
                batch_length, is_replayed = max(batch, (batch_length, is_replayed))
            elif "stream" not in line and "members" not in line:
                record = records[position := NATURAL.read(QQ, line["node"])]
                if with_terms:
                    records[position] = record._replace(known=runs.extended(record.ring, record.known, line))
                elif end.format == container.CHECKPOINT:
                    ends[position] = runs.end(record.ring, line)
        root = rebuild(records, NATURAL.read(QQ, header["root"]))
        return Contents(
            [{**header, "variable": None}, *written], root, name, ends, batch_length, is_replayed, end
        )


def _record(line: Any, rings: Sequence[Ring]) -> Record:
    expect(isinstance(line, dict) and line.get("op") in OPERATIONS, "an operation that this version knows")
    line = dict(line)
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

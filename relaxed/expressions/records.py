"""An expression as a flat list, so that a graph of any depth can be pickled, saved or compared."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from relaxed.expressions.node import Node, walk
from relaxed.expressions.resuming import Known
from relaxed.rings import Ring
from relaxed.streams.leaves import Dense, Sparse
from relaxed.streams.turns import enter, turn


class Record(NamedTuple):
    """A node, with its arguments by position in the list. Only an unknown refers to a later record."""

    kind: type[Node]
    ring: Ring
    args: tuple[int, ...]
    data: tuple[Any, ...]
    known: Known | None


def flatten(root: Node, with_terms: bool = True) -> tuple[list[Record], int]:
    """The records of a graph, and the position of its root.

    Terms are kept for the root, the unknowns and what a user's code gave; the rest follows from those.
    """
    with turn():
        positions = {node: position for position, node in enumerate(walk(root))}
        for node in positions:
            if node.group and (node is root or not node.is_atom):
                enter(node.group.domain)
        records = [
            Record(
                type(node),
                node.ring,
                tuple(positions[arg] for arg in node.args),
                node.data,
                _known(node) if with_terms and _is_kept(node, root) else None,
            )
            for node in positions
        ]
    return records, positions[root]


def _is_kept(node: Node, root: Node) -> bool:
    return node is root or node.is_unknown or not node.is_pure


def kept_nodes(root: Node) -> dict[int, Node]:
    """The nodes whose terms `flatten` keeps, by position."""
    return {position: node for position, node in enumerate(walk(root)) if _is_kept(node, root)}


def _known(node: Node) -> Known | None:
    form = node.form
    if form is None:
        return node.saved
    if isinstance(form.stream, Sparse | Dense):
        return None
    return form.shift, form.ram, form.stream.vector(0, len(form.stream.terms))


def rebuild(records: Sequence[Record], root: int) -> Node:
    nodes = [record.kind(record.ring, (), record.data) for record in records]
    for node, record in zip(nodes, records, strict=True):
        node.args, node.saved = tuple(nodes[position] for position in record.args), record.known
    return nodes[root]


def same_construction(a: Node, b: Node) -> bool:
    """Whether two expressions are built alike from the same sources, which proves them equal."""
    assumed, work = set(), [(a, b)]
    while work:
        a, b = pair = work.pop()
        if a is b or pair in assumed:
            continue
        alike = type(a) is type(b) and a.is_pure and a.ring == b.ring and a.data == b.data
        if not alike or len(a.args) != len(b.args) or (a.is_unknown and not a.args):
            return False
        assumed.add(pair)
        work.extend(zip(a.args, b.args, strict=True))
    return True

"""The node of an expression, and the two passes that come before its first term: analysis and lowering."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar

from relaxed.errors import IllFoundedError
from relaxed.expressions.forms import Form, coarsest
from relaxed.expressions.resuming import Known, resumed
from relaxed.rings import Ring
from relaxed.streams import turns
from relaxed.streams.stream import Stream
from relaxed.streams.tasks import Task


class Node:
    """An operation, its ring, its arguments and its plain `data`: enough to rebuild, compare or save it.

    Building a node reads nothing. It is lowered to a form when it is first read.
    """

    is_unknown: ClassVar[bool] = False
    is_pure: ClassVar[bool] = True
    """False if it calls a user's code, which must not be called ahead of need."""
    truncates: ClassVar[bool] = False
    is_offset: ClassVar[bool] = False

    group: Group | None = None
    form: Form | None = None
    saved: Known | None = None
    """The terms that it had in an earlier life, to adopt on lowering."""
    text: str | None = None
    """A text, with its options, that stands for this series alone. It names a job whose series calls functions."""

    def __init__(self, ring: Ring, args: tuple[Node, ...] = (), data: tuple[Any, ...] = ()) -> None:
        self.ring, self.args, self.data = ring, args, data

    @property
    def is_atom(self) -> bool:
        """Whether each user lowers it anew, so that series which share only their variable are unrelated."""
        return False

    def enter(self) -> None:
        """Wait until no other thread is at work on anything related to this node, which is analysed."""
        assert self.group
        turns.enter(self.group.domain)

    def expand(self, context: Lowering) -> Task[Form]:
        """Lower this node, and whichever arguments that takes."""
        arguments = []
        for arg in self.args:
            arguments.append((yield from context.form(arg)))
        result = self.lower(context.ring(self), *arguments)
        form = result if isinstance(result, Form) else (yield from result)
        return coarsest(context.ring(self), form) if self.group and self.group.has_offset else form

    def lower(self, ring: Ring, *arguments: Any) -> Form | Task[Form]:
        """The form of this node from those of its arguments. `ring` may extend the node's own."""
        raise NotImplementedError


@dataclass(slots=True)
class Group:
    """What is known of a strongly connected set of nodes, with all that they depend on."""

    unknowns: list[Node]
    pure: bool
    truncated: bool
    has_offset: bool
    """Whether forms go back to their coarsest grid. Others keep theirs, on which the command prints them."""
    level: int
    """Groups with unknowns are numbered as they are found; this is the highest number at or under this one."""
    domain: turns.Domain = field(init=False)
    complete: bool = False
    solver: Any = None

    def include(self, pure: bool, truncated: bool, has_offset: bool, level: int) -> None:
        self.pure &= pure
        self.truncated |= truncated
        self.has_offset |= has_offset
        if level > self.level:
            self.level = level


_levels = itertools.count(1)


def analyse(root: Node) -> Task[Group]:
    """The group of a node, by Tarjan's algorithm on the part of the graph that has none yet."""
    numbers: dict[Node, int] = {}
    stack: list[Node] = []

    def visit(node: Node) -> Task[int]:
        if node.is_unknown and not node.args:
            raise IllFoundedError(
                "an unknown is read, compared or printed before it is defined; call its define() first, "
                "and write an equation as left - right, not with =="
            )
        low = numbers[node] = len(numbers)
        depth = len(stack)
        stack.append(node)
        for arg in node.args:
            if not (arg.is_atom or (arg.group and arg.group.complete)):
                low = min(low, numbers[arg] if arg in numbers else (yield visit(arg)))
        if low == numbers[node]:
            _form_group(stack[depth:])
            del stack[depth:]
        return low

    if not (root.group and root.group.complete):
        with turns.table_lock:
            if not (root.group and root.group.complete):
                yield visit(root)
    assert root.group
    return root.group


def _form_group(members: list[Node]) -> None:
    """Atoms add nothing to it, and are analysed only when they are lowered."""
    group, domain = Group([], True, False, False, 0), None
    for node in members:
        if node.is_unknown:
            group.unknowns.append(node)
        group.include(node.is_pure, node.truncates, node.is_offset, 0)
        for arg in node.args:
            if (other := arg.group) and other.complete and not arg.is_atom:
                group.include(other.pure, other.truncated, other.has_offset, other.level)
                domain = domain.join(other.domain) if domain else other.domain
    group.domain = domain or turns.Domain()
    if group.unknowns:
        group.level = next(_levels)
    for node in members:
        node.group = group
    group.complete = True


class Lowering:
    """Translates nodes to forms, once each. A solver has its own, in which its unknowns stand for trial forms."""

    def form(self, node: Node) -> Task[Form]:
        if not (node.group and node.group.complete):
            yield from analyse(node)
        if node.is_atom:
            return (yield from node.expand(self))
        node.enter()
        if node.form is None:
            before = Stream(node.ring) if node.saved else None
            form: Form = yield node.expand(self)
            if before and node.saved:
                older = [before, *(arg.form.stream for arg in node.args if arg.form)]
                form = resumed(form, node.saved, all(s.serial < form.stream.serial for s in older))
            # A user's function may have read this very node meanwhile.
            node.form, node.saved = node.form or form, None
        return node.form

    def ring(self, node: Node) -> Ring:
        return node.ring

    def is_inside(self, node: Node) -> bool:
        """Whether an analysed node depends on an unknown that this lowering stands in for."""
        return False


SHARED = Lowering()


def walk(*roots: Node, definitions: bool = True) -> Iterator[Node]:
    """Every node under the roots, each after its arguments. An unknown comes before its definition."""
    seen: set[Node] = set()
    pending = list(reversed(roots))
    while pending:
        stack = [(pending.pop(), False)]
        while stack:
            node, ready = stack.pop()
            if ready:
                yield node
            elif node not in seen:
                seen.add(node)
                stack.append((node, True))
                if node.is_unknown:
                    pending.extend(node.args if definitions else ())
                else:
                    stack.extend((arg, False) for arg in reversed(node.args))

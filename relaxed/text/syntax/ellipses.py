"""Three dots that are followed by a general term, as sums, products and continued fractions.

The tree "match" finds the index at which the general term equals the last one before the dots.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

from relaxed.text.places import Place
from relaxed.text.syntax.roles import COUNTERS
from relaxed.text.syntax.tokens import no_general_term
from relaxed.text.syntax.tree import Repeat, Tree, number

Item = tuple[str, Tree]
"""A term or a factor, after its sign."""

TAIL = "..."
"""The name of what is left of a continued fraction."""


def folded(items: Sequence[Item]) -> Tree:
    tree = items[0][1]
    for sign, item in items[1:]:
        if sign == "/" and item.operation == "levels":
            item = _fraction(tree, item)
        tree = Tree(sign, [tree, item], tree.place.to(item.place))
    return tree


def _signed(item: Item) -> Tree:
    sign, tree = item
    if sign == "/":
        return Tree("/", [number(1, tree.place), tree], tree.place)
    return Tree("negative", [tree], tree.place) if sign == "-" else tree


def _index(general: Tree, shown: Sequence[Item], dots: Place) -> str:
    letters = general.names & set(COUNTERS).difference(*(tree.names for _, tree in shown))
    if len(letters) != 1:
        raise no_general_term(dots)
    return min(letters)


def _match(index: str, pairs: Sequence[tuple[Tree, Tree]], dots: Place) -> Tree:
    return Tree("match", (), dots, index, [tree for pair in pairs for tree in pair], index)


def continued(kind: str, items: Sequence[Item], bound: Collection[str]) -> Tree:
    """A "sum" or "prod" of items, among which may be dots. Dots that end a sum leave it "open"."""
    marks = [i for i, (_, tree) in enumerate(items) if tree.operation == "dots"]
    if not marks:
        return folded(items)
    shown, dots, rest = items[: marks[0]], items[marks[0]][1].place, items[marks[0] + 1 :]
    place = items[0][1].place.to(items[-1][1].place)
    if shown and not rest and kind == "sum":
        return Tree("open", (), dots, items[-1][0], [folded(shown)])
    if not shown or not rest or len(marks) > 2 or rest[0][1].operation == "dots":
        raise no_general_term(dots)
    general = _signed(rest[0])
    if len(rest) == 1 and rest[0][1].operation == "/" and rest[0][1].operands[1].operation == "open":
        top, bottom = rest[0][1].operands
        return Tree("levels", (), dots, rest[0][0], [folded(shown), top, bottom.inner[0]])
    index = _index(general, shown, dots)
    if len(rest) == 1 and index in bound:
        first = _match(index, [(general, _signed(shown[-1]))], dots)
        start = Tree("-", [first, number(len(shown) - 1, dots)], dots)
        same = Tree("compare", [_match(index, [(general, _signed(shown[0]))], dots), start], dots, ["="])
        bounds = [Tree("require", [same, start], dots), Tree("name", (), dots, index)]
        return Tree("repeated", bounds, place, Repeat(kind, index, "range"), [general], index)
    if marks[1:] != [len(items) - 1] or len(rest) != 2 or index in bound:
        raise no_general_term(dots)
    start = Tree("+", [_match(index, [(general, _signed(shown[-1]))], dots), number(1, dots)], dots)
    others = Tree("repeated", [start], place, Repeat(kind, index, "from"), [general], index)
    return Tree("+" if kind == "sum" else "*", [folded(shown), others], place)


def _fraction(numerator: Tree, levels: Tree) -> Tree:
    """The denominator b - ... - a(k)/(b(k) - ...) under a numerator, as the limit of b(k) - a(k + 1)/tail."""
    (first, top, bottom), dots = levels.inner, levels.place
    index = _index(Tree("items", [top, bottom], dots), [("", numerator), ("", first)], dots)
    following = Tree("+", [Tree("name", (), dots, index), number(1, dots)], dots)
    later = Tree("let", [following], dots, index, [top], index)
    level = Tree(levels.data, [bottom, Tree("/", [later, Tree("name", (), dots, TAIL)], dots)], dots)
    start = _match(index, [(top, numerator), (bottom, first)], dots)
    tree = Tree("fraction", [start], dots, index, [level], index)
    tree.names -= {TAIL}
    return tree

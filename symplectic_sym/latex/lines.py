"""From chains of equal sides to a display in which no line is wider than the page."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import ceil
from typing import NamedTuple

from .boxes import Box, boxes, text, width

_INDENT = 2  # of a continued line, in em
_GAP = 2  # between two equations on one line
_LINE = 6  # the cost of one more line


class Chain(NamedTuple):
    """The first side of an equation, and the rest from its first relation sign on."""

    left: tuple[Box, ...]
    right: tuple[Box, ...]


class Display(NamedTuple):
    """The rows of an alignment, with up to `columns` equations in each."""

    rows: list[str]
    columns: int


def chain(sides: Sequence[str], sign: str = "=") -> Chain:
    right = "".join(f"{sign} {side} " for side in sides[1:])
    return Chain(tuple(boxes(sides[0] + " ")), tuple(boxes(right)))


def arrange(chains: Sequence[Chain], limit: float) -> Display:
    """Short equations side by side, in columns if they are alike; and long ones broken."""
    for most in range(min(len(chains), 6), 1, -1):
        count = ceil(len(chains) / ceil(len(chains) / most))  # the fewest for so many rows
        columns = [chains[k::count] for k in range(count)]
        if sum(_span(each) + _GAP for each in columns) <= limit + _GAP:
            if not all(map(_are_alike, columns)):
                break
            cells = [f"{text(left)}&{text(right)}" for left, right in chains]
            grid = (r"\qquad & ".join(cells[k : k + count]) for k in range(0, len(cells), count))
            return Display([row.strip() for row in grid], count)
    if len(lines := _filled(chains, limit)) <= 0.75 * len(chains):
        chains = lines
    margin = max(width(left) for left, _ in chains)
    is_even = margin - min(width(left) for left, _ in chains) <= limit / 4
    if margin > limit / 4 and not (is_even and _span(chains) <= limit):
        margin, chains = 0, [Chain((), left + right) for left, right in chains]
    return Display([row.strip() for each in chains for row in _aligned(each, limit - margin)], 1)


def _are_alike(chains: Sequence[Chain]) -> bool:
    lefts, rights = ([width(side) for side in sides] for sides in zip(*chains, strict=True))
    return max(lefts) - min(lefts) < 1.8 and max(rights) - min(rights) < 6


def _filled(chains: Sequence[Chain], limit: float) -> list[Chain]:
    """As many equations on each line as it holds."""
    lines: list[tuple[Box, ...]] = []
    for left, right in chains:
        if lines and width(longer := (*lines[-1], *boxes(r"\qquad "), *left, *right)) <= limit:
            lines[-1] = longer
        else:
            lines.append(left + right)
    return [Chain((), each) for each in lines]


def _span(chains: Sequence[Chain]) -> float:
    return max(width(left) for left, _ in chains) + max(width(right) for _, right in chains)


def _aligned(each: Chain, limit: float) -> Iterator[str]:
    first, *others = _break(each.right, limit)
    yield f"{text(each.left)}&{first}"
    relation_indent = "" if each.left else r"\quad "
    for line in others:
        yield "&" + (relation_indent if line.startswith(("=", r"\approx")) else r"\qquad ") + line


def _break(row: Sequence[Box], limit: float) -> list[str]:
    """The cheapest lines: few, of like length, and broken outside brackets before a sign."""
    if width(row) <= limit:
        return [text(row)]
    row = list(_fitting(row, limit - _INDENT - 1.5))
    best: list[tuple[float, list[str]]] = [(0, [])]
    for end in range(1, len(row) + 1):
        options: list[tuple[float, int]] = []
        size = 0.0
        for start in reversed(range(end)):
            size += row[start].width
            room = limit - _INDENT * bool(start)
            if size > room and options:
                break
            cost = best[start][0] + _LINE + row[start].cost * bool(start) + (1 - size / room) ** 2
            options.append((cost, start))
        cost, start = min(options)
        best.append((cost, [*best[start][1], text(row[start:end])]))
    return best[-1][1]


def _fitting(row: Sequence[Box], limit: float) -> Iterator[Box]:
    for box in row:
        if box.width <= limit or not box.opened:
            yield box
        else:
            first, *others = box.opened
            yield from _fitting([replace(first, cost=box.cost), *others], limit)

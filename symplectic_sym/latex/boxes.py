"""LaTeX mathematics as a row of boxes, each with an estimate of its width in em.

The estimates are those of Computer Modern, and err on the wide side.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

_TOKEN = re.compile(r"(\\(?:begin|end)\{\w+\}|\\[A-Za-z]+|\\.|\S)\s*")

# For each sign, its width and the cost of breaking a line before it.
_SIGNS = dict.fromkeys(
    ["=", r"\approx", r"\mapsto", "<", ">", r"\leq", r"\geq", r"\neq"], (1.34, 0)
) | {r"\iff": (2.8, 0)}
_SIGNS |= dict.fromkeys("+-", (1.23, 1)) | {r"\cdot": (0.73, 10), r"\big/": (0.6, 4)}
_SIGNS |= {r"\ ": (0.34, 5)}
_SIGNS |= dict.fromkeys([r"\wedge", r"\vee", r"\otimes", r"\times"], (1.2, 8)) | {r"\,": (0.17, 10)}
_WIDTHS = dict.fromkeys("()[],;/", 0.45) | dict.fromkeys("|.'il", 0.32)
_WIDTHS |= {r"\quad": 1, r"\qquad": 2, "m": 0.88, "w": 0.75, "M": 1.1, "W": 1.1, r"\dots": 1.4}
_FUNCTIONS = re.compile(r"\\((arc)?(sin|cos|tan)h?|exp|log|det)$")
_DECORATIONS = re.compile(
    r"\\(vec|(wide)?(tilde|hat)|bar|overline|text|operatorname|math(rm|bb|bf|cal)|boldsymbol)$"
)
_NESTING = 10  # the cost of a break within one more pair of brackets
_ANYWHERE = 100


@dataclass(frozen=True)
class Box:
    """`opened` says the same in boxes between which a line can break, at the `cost` of each."""

    text: str
    width: float
    cost: float = _ANYWHERE
    opened: tuple[Box, ...] = ()


def boxes(tex: str) -> list[Box]:
    return _Parser(tex).row()


def width(row: Iterable[Box]) -> float:
    return sum(box.width for box in row)


def text(row: Iterable[Box]) -> str:
    return "".join(box.text for box in row)


def _bracketed(row: list[Box], opening: str = "(", closing: str = ")") -> tuple[Box, ...]:
    inner = (replace(box, cost=box.cost + _NESTING) for box in row)
    return Box(rf"\bigl{opening} ", 0.5), *inner, Box(rf"\bigr{closing} ", 0.5, 10 * _ANYWHERE)


class _Parser:
    def __init__(self, tex: str) -> None:
        self.tokens = list(_TOKEN.finditer(tex))[::-1]

    def peek(self) -> str:
        return self.tokens[-1][1] if self.tokens else ""

    def take(self) -> str:
        return self.tokens.pop()[0] if self.tokens else ""

    def row(self, *ends: str) -> list[Box]:
        row: list[Box] = []
        while self.tokens and self.peek() not in ends:
            if self.peek() in "^_":
                row.append(self.scripts(row.pop() if row else Box("", 0)))
                continue
            box = self.box()
            before = row[-1].text.strip() if row else "="
            if before in (",", ";"):
                box = replace(box, cost=2 if before == "," else 0)
            elif before in _SIGNS and box.text.strip() == "-":  # a sign, not a difference
                box = Box(box.text, 0.78)
            row.append(box)
        return row

    def scripts(self, base: Box) -> Box:
        written, widest = "", 0.0
        while self.tokens and self.peek() in "^_":
            written += self.take()
            script = self.box()
            written, widest = written + script.text, max(widest, 0.8 * script.width + 0.05)
        opened = base.opened
        if opened:
            if not opened[-1].text.startswith(r"\bigr") or not base.text.startswith(r"\left"):
                opened = _bracketed(list(opened))
            last = opened[-1]
            opened = *opened[:-1], replace(last, text=last.text + written, width=0.5 + widest)
        return Box(base.text + written, base.width + widest, base.cost, opened)

    def box(self) -> Box:
        token, written = self.peek(), self.take()
        if token == "{":
            inner = self.row("}")
            return Box(written + text(inner) + self.take(), width(inner), opened=tuple(inner))
        if token == r"\left":
            opening, inner = self.take(), self.row(r"\right")
            right, closing = self.take(), self.take()
            is_tall = re.search(r"\\frac|\\begin|\\left|\\sqrt", text(inner))
            whole = written + opening + text(inner) + right + closing
            opened = _bracketed(inner, opening, closing)
            return Box(whole, width(inner) + (1.65 if is_tall else 1.25), opened=opened)
        if token in (r"\frac", r"\tfrac"):
            above, below = self.box(), self.box()
            slash = Box(r"\big/ ", *_SIGNS[r"\big/"])
            opened = *_bracketed([above]), slash, *_bracketed([below])
            size = max(above.width, below.width) + 0.24
            return Box(written + above.text + below.text, size, opened=opened)
        if token == r"\sqrt":
            radicand = self.box()
            opened = *_bracketed([radicand]), Box("^{1/2}", 1.3, 10 * _ANYWHERE)
            return Box(written + radicand.text, radicand.width + 1, opened=opened)
        if _DECORATIONS.match(token):
            argument = self.box()
            is_bold = token in (r"\boldsymbol", r"\mathbf")
            return Box(written + argument.text, argument.width * (1.16 if is_bold else 1))
        if token.startswith(r"\begin"):
            return self.array(token, written)
        if token in _SIGNS:
            return Box(written, *_SIGNS[token])
        return Box(written, _glyph_width(token))

    def array(self, begin: str, written: str) -> Box:
        """A matrix or a choice. Opened, it is a list with semicolons between its rows."""
        end = begin.replace("begin", "end")
        columns: dict[int, float] = {}
        listed: list[Box] = []
        column = 0
        while True:
            cell = self.row("&", r"\\", end)
            columns[column] = max(columns.get(column, 0), width(cell))
            listed += [
                replace(box, cost=box.cost + _NESTING if k else 2 * bool(column))
                for k, box in enumerate(cell)
            ]
            separator = self.peek()
            written += text(cell) + self.take()
            if separator in (end, ""):
                break
            column = column + 1 if separator == "&" else 0
            listed.append(
                Box(r",\ " if column else r";\quad ", 0.8 if column else 1.45, 10 * _ANYWHERE)
            )
        size = sum(columns.values()) + len(columns) + 1
        return Box(written, size, opened=_bracketed(listed, "[", "]"))


def _glyph_width(token: str) -> float:
    if token in _WIDTHS:
        return _WIDTHS[token]
    if _FUNCTIONS.match(token):
        return 0.48 * (len(token) - 1) + 0.3
    if token.isdigit():
        return 0.5
    return 0.83 if token.lstrip("\\")[:1].isupper() else 0.66 if len(token) > 1 else 0.57

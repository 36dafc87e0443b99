"""Sentences about facts and counterexamples: plain text with pieces of mathematics."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import sympy

from ..algebra.notation import Scalar, tex
from ..algebra.quantity import Quantity
from ..algebra.spans import Span
from ..proof.decision import Counterexample
from ..proof.statements import Equation, Fact, Near, Statement
from .boxes import boxes, width
from .forms import is_printable
from .letters import LARGEST

_MOST_ITEMS = 24
_WIDEST = 25  # em of mathematics within a sentence
_RAISED, _LOWERED = str.maketrans("123", "¹²³"), str.maketrans("123", "₁₂₃")


class Math(str):
    """LaTeX mathematics within a sentence. Every other string is plain text."""


Words: TypeAlias = Sequence[str]


def listed(items: Iterable[str]) -> list[str]:
    return [word for item in items for word in (", ", item)][1:]


def enumerated(items: Iterable[str]) -> list[str]:
    """A list in a sentence: a, b and c."""
    words = listed(items)
    return [*words[:-2], " and ", words[-1]] if words[1:] else words


def fact(stated: Fact) -> Words:
    return [_subject(stated), ": ", *_value(stated.expected), "."]


def _subject(stated: Fact) -> str:
    what = re.sub("^[a-z](?=[a-z ])", lambda first: first[0].upper(), stated.what)
    return re.sub(r"\b(beta|gamma|zeta)([123])(?:_([123]))?\b", _unit, what)


def refutation(
    statement: Statement, example: Counterexample, spell: Callable[[Scalar], str]
) -> Words:
    """The counterexample, so that a reader can check it. `spell` typesets an unknown."""
    if isinstance(statement, Fact):
        stated = (
            []
            if isinstance(example.left, bool) or statement.expected == []
            else ["; and not ", *_value(statement.expected)]
        )
        return [_subject(statement), ": ", *_value(example.left), *stated, "."]
    point = [Math(f"{spell(name)} = {_number(v)}") for name, v in example.point.items() if v != 0]
    words = ["At ", *listed(point)] if point else []
    if len(point) < len(example.point):
        words += [" and all else 0" if point else "With all unknowns 0"]
    if not isinstance(statement, (Equation, Near)):
        return [*words, ", this is false." if words else "This is false."]
    words += [", the sides differ" if words else "The sides differ"]
    element = next((side for side in statement.sides if hasattr(side, "algebra")), None)
    if element is not None:
        unit = element.algebra.units[element.labels.index(example.entry)]
        words += [" in the coefficient of ", Math(unit.tex)]
    elif example.entry:
        words += [f" in entry {example.entry}"]
    values = example.left, example.right
    sides = (_rounded(v) if isinstance(statement, Near) else _number(v) for v in values)
    return [*words, ": ", Math(r" \neq ".join(sides)), "."]


def _rounded(value: Scalar) -> str:
    number = sympy.N(value)
    return tex(sympy.Float(f"{number:.6g}") if number.is_Float else number)


def _number(value: Scalar) -> str:
    exact = tex(value)
    return exact if width(boxes(exact)) < _WIDEST else tex(sympy.N(value, 12))


def _value(value: Any) -> list[str]:
    """The result of a computation. Sets are sorted, so that every run prints the same."""
    if isinstance(value, bool):
        return ["yes" if value else "no"]
    if isinstance(value, (Quantity, sympy.Expr, int)) and is_printable(value, LARGEST):
        is_short = width(boxes(tex(value))) < _WIDEST
        return [Math(tex(value)) if is_short else str(value)]
    if isinstance(value, Span):
        return ["the span of ", *_value(list(value))]
    if isinstance(value, Mapping):
        items = [[*_item(key), ": ", *_item(each)] for key, each in value.items()]
    elif isinstance(value, (set, frozenset)):
        items = sorted(map(_item, value))
    elif isinstance(value, (list, tuple)):
        items = list(map(_item, value))
    else:
        return [re.sub(r"\b(beta|gamma|zeta)([123]?)(?:_([123]))?\b", _unit, str(value))]
    words = [word for item in items[:_MOST_ITEMS] for word in (", ", *item)][1:] or ["none"]
    return words + [f", … ({len(items)} in all)"] * (len(items) > _MOST_ITEMS)


def _item(value: Any) -> list[str]:
    is_collection = isinstance(value, (set, frozenset, list, tuple, Mapping))
    return ["(", *_value(value), ")"] if is_collection else _value(value)


def _unit(name: re.Match[str]) -> str:
    """The paper's sign for a unit that a fact calls by its name, such as `beta2_3`."""
    stem, first, second = name.groups("")
    is_upper = second or stem == "gamma"
    indices = first.translate(_RAISED if is_upper else _LOWERED) + second.translate(_LOWERED)
    return {"beta": "β", "gamma": "γ", "zeta": "ζ"}[stem] + indices

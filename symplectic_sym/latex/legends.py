"""The legend of a claim: what its unknowns stand for."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from ..algebra.kinds import Kind
from ..algebra.notation import tex
from ..algebra.scalars import Variable, nodes
from .index import in_order
from .letters import Letter
from .symbols import is_word, word_of
from .words import Math, Words, listed

_NOUN = re.compile(r"\b(matrix|vector|number|angle|parameter|element|combination)\b")


def legend(unknowns: Mapping[str, Words]) -> Words:
    """The symbols with their meanings, those of one meaning together."""
    symbols: dict[tuple[str, ...], list[Math]] = {}
    for symbol, meaning in unknowns.items():
        symbols.setdefault(tuple(meaning), []).append(Math(symbol))
    words: list[str] = []
    for (first, *rest), each in symbols.items():
        noun = _NOUN.sub(r"\1s", first).replace("matrixs", "matrices") if each[1:] else first
        words += ["; " * bool(words), *listed(each), ": ", noun, *rest]
    return [*words, "."] if words else []


def meaning_of(letter: Letter, kind: Kind) -> Words:
    meaning = re.sub(r" \(its .*\)| in radians|^an? ", "", kind.meaning)
    words: Words = [meaning]
    if meaning.startswith("the coefficients of"):
        words = _span(letter.value)
    elif meaning.endswith("matrix") and len(kind.shape) == 2:
        words = [meaning.replace("matrix", "{}×{} matrix".format(*kind.shape))]
    elif meaning.endswith("vector") and len(kind.shape) == 1:
        words = [meaning.replace("vector", f"{kind.shape[0]}-vector")]
    word = word_of(letter.symbol).replace("_", " ")
    return [*words, f" ({word})"] if is_word(letter.symbol) else words


def _span(element: Any) -> Words:
    """The elements that it combines, in the order in which their coefficients are numbered."""
    unknowns = (each for each in nodes(element.entries) if isinstance(each, Variable))
    parts = [
        tex(element.with_entries(entry.diff(unknown) for entry in element.entries)).strip()
        for unknown in sorted(unknowns, key=lambda each: in_order(each.name))
    ]
    if parts == [unit.tex for unit in element.algebra.units]:
        return [f"element of {element.algebra.name}"]
    return ["combination of ", *listed(map(Math, parts)), f" in {element.algebra.name}"]

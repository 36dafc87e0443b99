"""The road from derivations to source files."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache
from typing import Any

from ..proof.claims import Claim, Formula
from ..proof.errors import DerivationError, explain
from ..proof.gaps import gaps
from ..proof.loading import Derivations, Topic
from ..proof.verdicts import Result, verify
from .program import compile_formula
from .rendering import Function, Module, Target, render


def generate(
    derivations: Derivations, target: Target, decide: Callable[[Claim], Result] = verify
) -> dict[str, str]:
    """The text of each generated file, by its path.

    1. `decide`: a claim → its verdict. A formula whose claims are not proved stops here.
    2. `gaps`: verdicts → what the claims leave open of each formula.
    3. `compile_formula`: a formula → a straight-line program.
    4. `render`: programs → listings, each proved equal to its formula → files.
    """
    claims = derivations.claims
    return emit(
        derivations, target, gaps(derivations.formulas, cache(lambda id: decide(claims[id])))
    )


def emit(
    derivations: Derivations, target: Target, gaps: Mapping[Formula[Any, Any], Sequence[str]]
) -> dict[str, str]:
    """The last two steps of `generate`, for a caller that takes the first two."""
    claims = derivations.claims

    def function(formula: Formula[Any, Any]) -> Function:
        proofs = [claims[id] for id in formula.proved_by]
        remarks = list(_remarks(formula, proofs, gaps.get(formula, ())))
        try:
            return Function(compile_formula(formula), proofs, remarks, formula.is_internal)
        except Exception as error:
            raise explain(error, formula.function) from error

    modules: dict[str, Module] = {}
    for topic in derivations.topics:
        for formula in topic.formulas:
            name = _identifier(topic.name)
            module = modules.setdefault(name, Module(name, topic.title, [], _part(topic)))
            module.functions.append(function(formula))
    if not modules:
        raise DerivationError(f"{derivations.name} declares no formula")
    return render(_identifier(derivations.name), list(modules.values()), target)


def _part(topic: Topic) -> str:
    if not topic.parts:
        return ""
    summary = topic.parts[0].introduction.partition("\n\n")[0]
    return f"{topic.parts[0].title}. {summary}".strip()


def _identifier(name: str) -> str:
    return re.sub(r"^(?=\d)|[^A-Za-z0-9_]", "_", name)


def _remarks(formula: Formula[Any, Any], proofs: list[Claim], gaps: Sequence[str]) -> Iterator[str]:
    if gaps:
        yield f"Not established. What is open: {'; '.join(gaps)}."
    if argued := [claim.id for claim in proofs if claim.argument]:
        yield f"Lemmas are proved, and a written argument finishes: {', '.join(argued)}."
    for test in dict.fromkeys(formula.tested.values()):
        names = (f"`{name}`" for name, its in formula.tested.items() if its == test)
        yield f"Tested, not proved: {', '.join(names)}, by {test}."

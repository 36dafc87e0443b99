"""The decision of one statement: a proof, an exact counterexample, or neither."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import combinations, islice, takewhile
from typing import Any, Literal
from weakref import WeakSet

import sympy

from ..algebra.equality import Distinction
from ..algebra.notation import Scalar
from ..algebra.quantity import Quantity
from ..algebra.scalars import Named, Where, nodes
from .errors import DerivationError, Location, UnsupportedError, inexact
from .prover.deduction import are_identities, cannot_hold, follow
from .prover.evaluation import Evaluation, exceeds
from .prover.frames import hold_in_matrices
from .prover.lemmas import with_lemmas
from .prover.rewriting import Reading
from .prover.search import Counterexample as Counterexample
from .prover.search import Search, describe, truth
from .statements import Assertion, Comparison, Equation, Fact, Near, Statement

Status = Literal["proved", "checked", "false", "undefined", "undecided"]

_FOR_CHOICES = 6  # points at which a statement with choices is tried before a proof
_POINTS = 20  # of each sort, at which a counterexample is sought
_CONFIRMED: WeakSet[Distinction] = WeakSet()
_NO_WITNESS = "no values were found that satisfy what is given; name some with witness=[(x, 1)]"


@dataclass(frozen=True)
class Outcome:
    statement: Statement
    status: Status
    counterexample: Counterexample | None = None
    cause: str = ""

    def __str__(self) -> str:
        cause = self.cause or {
            "undefined": "no point was found at which its sides have values",
            "undecided": "neither a proof nor a counterexample was found",
            "false": str(self.counterexample),
        }.get(self.status)
        verdict = f"{self.statement.location}: the statement is {self.status}"
        return f"{verdict}: {cause}" if cause else verdict


def decide(statement: Statement, written: Iterable[object] = ()) -> Outcome:
    """Decide `statement`. `written` lists its intermediates in the order of the derivation."""
    if isinstance(statement, Fact):
        _refuse_mistaken(takewhile(lambda event: event is not statement, written))
        return _decide_fact(statement)
    if isinstance(statement, Near):
        return _check(statement)
    return _decide_assertion(statement, list(written))


def refuse_floats(expressions: Iterable[Scalar]) -> None:
    for node in expressions:
        if node.is_Float:
            raise inexact(node)


def _decide_assertion(statement: Any, written: list[object]) -> Outcome:
    comparisons, given = statement.comparisons, _hypotheses(statement)
    search = Search(comparisons, given, statement.witness)
    refuse_floats(search.nodes)

    # A proof says nothing where a side is undefined or a hypothesis fails, so it needs a point
    # where neither happens. That point also exposes most false statements at once.
    first, guards = _first_point(search, statement.guards)
    if first is None:
        return _without_point(statement, search, given)
    # With choices it takes a few points to meet each side, and a false side can swell in a proof.
    has_choices = any(type(node) is Where for node in search.nodes)
    others = islice(search.evaluations(), 1, _FOR_CHOICES) if has_choices and not given else ()
    if example := search.counterexample([first, *(e for e in others if search.is_general(e))]):
        return Outcome(statement, "false", example)
    if not search.unknowns and all(truth(each, first, hoping=True) for each in comparisons):
        return Outcome(statement, "proved")

    reading = Reading([each for each in written if isinstance(each, Named)], guards=guards)
    reading = with_lemmas(reading, statement.using, search.sides)
    if hold_in_matrices(comparisons, written) or are_identities(comparisons, reading):
        return Outcome(statement, "proved")
    if follow(comparisons, given, reading, getattr(statement, "difference", None)):
        return Outcome(statement, "proved")
    for special in (False, True):
        candidates = islice(search.evaluations(special=special), 3 * _POINTS)
        if example := search.counterexample(candidates):
            return Outcome(statement, "false", example)
    return Outcome(statement, "undecided")


def _hypotheses(statement: Assertion) -> list[Comparison]:
    return [each for hypothesis in statement.given for each in hypothesis.comparisons]


def _first_point(search: Search, guards: bool) -> tuple[Evaluation | None, bool]:
    """A point that the statement is about, and whether its guards have to be covered.

    They have to if one acts at every point that is found: nothing else might be left.
    """
    guarded = None
    for special in (False, True):
        for found in islice(search.evaluations(special=special), _POINTS):
            if guards or search.is_general(found):
                return found, guards
            guarded = guarded or found
    return guarded, True


def _without_point(statement: Any, search: Search, given: list[Comparison]) -> Outcome:
    if given and cannot_hold(given, search.sides):
        raise ValueError("the hypotheses contradict each other, or leave a side undefined")
    if search.has_witness:
        return Outcome(statement, "undefined")
    return Outcome(statement, "undecided", cause=_NO_WITNESS)


def _refuse_mistaken(events: Iterable[object]) -> None:
    """A fact may rest on Python's `==` only if what that told apart really differs."""
    for event in events:
        if isinstance(event, Distinction) and event not in _CONFIRMED:
            for left, right in combinations(event.values, 2):
                if not _differ(left, right):
                    raise DerivationError(
                        "Python compares how two values are written, and these may be equal; "
                        "state an Equation, or let the Fact compare the values themselves",
                        Location(*event.place),
                    )
            _CONFIRMED.add(event)


def _differ(left: Any, right: Any) -> bool:
    search = Search(Equation(left, right).comparisons)
    found = (search.evaluations(special=special) for special in (False, True))
    return any(map(search.mismatch, (e for each in found for e in islice(each, _POINTS))))


def _decide_fact(fact: Fact) -> Outcome:
    """Plain values are compared by Python, and symbolic ones as the sides of an equation."""
    for each in _leaves([fact.computed, fact.expected]):
        entries = getattr(each, "entries", [each]) if _is_symbolic(each) else []
        if isinstance(each, (float, complex, sympy.Float)) or any(
            n.is_Float for n in nodes(entries)
        ):
            raise UnsupportedError("a fact compares exact values, not floats")
    statuses = set(_statuses(fact.computed, fact.expected))
    if "false" in statuses:
        return Outcome(fact, "false", Counterexample({}, "", fact.computed, fact.expected))
    if "undefined" in statuses:
        return Outcome(fact, "undefined")
    return Outcome(fact, "undecided" if "undecided" in statuses else "proved")


def _is_symbolic(value: object) -> bool:
    return isinstance(value, Quantity) or (isinstance(value, sympy.Expr) and not value.is_Rational)


def _leaves(value: object) -> Iterator[Any]:
    if isinstance(value, (list, tuple, set, frozenset, dict, sympy.MatrixBase)):
        for each in value.items() if isinstance(value, dict) else value:
            yield from _leaves(each)
    else:
        yield value


def _statuses(computed: Any, expected: Any) -> Iterator[Status]:
    """The status of each part. Python's `==` can show that symbolic values agree, but no more."""
    if computed == expected:
        return
    both = computed, expected
    if all(isinstance(each, sympy.MatrixBase) for each in both):
        both = computed.tolist(), expected.tolist()
    if all(isinstance(each, dict) for each in both) and computed.keys() == expected.keys():
        both = list(computed.values()), [expected[key] for key in computed]
    if all(isinstance(each, list) for each in both) or all(isinstance(e, tuple) for e in both):
        if len(both[0]) != len(both[1]):
            yield "false"
        for pair in zip(*both, strict=False):
            yield from _statuses(*pair)
    elif any(map(_is_symbolic, both)) and not any(isinstance(e, sympy.MatrixBase) for e in both):
        try:
            equation = Equation(*both)
        except TypeError:
            yield "false"
        else:
            yield decide(equation).status
    else:
        is_open = any(_is_symbolic(e) or getattr(e, "free_symbols", ()) for e in _leaves(both))
        yield "undecided" if is_open else "false"


def _check(near: Near) -> Outcome:
    evaluations = list(islice(Search(near.comparisons).evaluations(), 3))
    for found in evaluations:
        for each in near.comparisons:
            if exceeds(found.difference(each.left, each.right), near.within):
                return Outcome(near, "false", describe(each, found))
    return Outcome(near, "checked" if evaluations else "undefined")

"""From a claim to its verdict."""

from __future__ import annotations

import functools
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar, cast

from .claims import Body, Claim, Formula, Verdict, state, summary
from .decision import Outcome, decide
from .errors import explain

F = TypeVar("F", bound=Callable[..., Any])


class Finding(NamedTuple):
    """An outcome without its expressions, to be sent between processes and kept on disk.

    Beside the statuses of an outcome there is "error", for a claim that could not be stated.
    """

    status: str
    text: str
    counterexample: dict[str, Any] | None = None


class Record(NamedTuple):
    """The finding for each statement of a function, and the formulas that the function called.

    `called` has their signatures, and `proves` the names of those that name the claim.
    """

    findings: list[Finding]
    called: frozenset[str] = frozenset()
    proves: tuple[str, ...] = ()


@dataclass
class Run:
    """What became of the statements of one function."""

    body: Body
    record: Record

    @functools.cached_property
    def outcomes(self) -> list[Outcome]:
        """The function is stated anew if another process decided it, but not proved again."""
        statements, trace = state(self.body)
        return [
            Outcome(statement, "proved") if found.status == "proved" else decide(statement, trace)
            for statement, found in zip(statements, self.record.findings, strict=True)
        ]

    def found(self, *statuses: str) -> Finding | None:
        return next((each for each in self.record.findings if each.status in statuses), None)

    def first(self, *statuses: str) -> Outcome | None:
        return next((each for each in self.outcomes if each.status in statuses), None)

    @property
    def fault(self) -> Finding | None:
        return self.found("false") or self.found("undefined", "undecided", "error")

    @property
    def failure(self) -> Outcome | None:
        return self.first("false") or self.first("undefined", "undecided")

    def calls(self, formula: Formula[Any, Any]) -> bool:
        return formula.signature in self.record.called


@dataclass(frozen=True)
class Result:
    """What became of a claim as printed, of its correction, and of its breakdown."""

    claim: Claim
    printed: Run
    correction: Run | None
    breakdown: Run | None
    memory: dict[Hashable, Any] = field(default_factory=dict, compare=False)  # see `remembered`

    @property
    def holding(self) -> Run:
        """The run of the statements that are meant to be true."""
        return self.correction or self.printed

    @property
    def verdict(self) -> Verdict | None:
        """None if the claim is undecided, or is false and has no correction that holds."""
        if self.printed.fault:
            is_corrected = self.correction and not self.correction.fault
            return "refuted" if self.printed.found("false") and is_corrected else None
        if self.printed.found("checked"):
            return "checked"
        is_needed = self.breakdown and self.breakdown.found("false", "undefined")
        return "conditional" if is_needed else "proved"

    @property
    def problem(self) -> str | None:
        """Why the verdict is not the declared one, with file and line."""
        claim = self.claim
        if self.holding.fault:
            return f"{self.holding.fault.text} (claim {claim.id})"
        if self.correction and self.correction.found("checked") and not claim.numerical:
            return f"{claim.location}: the correction of {claim.id} is only checked, not proved"
        if self.verdict != claim.declared:
            found = self.verdict or "undecided"
            return f"{claim.location}: {claim.id} is declared {claim.declared}, but is {found}"
        if self.breakdown and not self.breakdown.found("false", "undefined"):
            return f"{claim.location}: {claim.id} does not fail without its condition"
        return None

    def as_json(self) -> dict[str, Any]:
        claim, fault = self.claim, self.printed.found("false", "error")
        return {
            "id": claim.id,
            "place": claim.place,
            "title": claim.title,
            "verdict": self.verdict or (fault.status if fault else "undecided"),
            "declared": claim.declared,
            "problem": self.problem,
            "condition": claim.condition or None,
            "correction": claim.correction and summary(claim.correction),
            "counterexample": fault and fault.counterexample,
            "rests_on": claim.rests_on,
            "argument": claim.argument or None,
        }


def remembered(function: F) -> F:
    """Keep the value of `function(result, *arguments)` with the result.

    The value must be fit for pickling: it is cached with the verdict. See `Prover.decide`.
    """

    @functools.wraps(function)
    def recall(result: Result, *arguments: Hashable) -> Any:
        key = function.__module__, function.__qualname__, *arguments
        if key not in result.memory:
            result.memory[key] = function(result, *arguments)
        return result.memory[key]

    return cast(F, recall)


def verify(claim: Claim) -> Result:
    """Decide every statement of `claim`, for the most general values of its parameters."""
    others = (body and run(body, claim.id) for body in (claim.correction, claim.breakdown))
    correction, breakdown = others
    return Result(claim, run(claim.body, claim.id), correction, breakdown)


def run(body: Body, id: str = "") -> Run:
    try:
        statements, trace = state(body)
        outcomes = [decide(statement, trace) for statement in statements]
        findings = [_finding(each) for each in outcomes]
    except Exception as error:
        raise explain(error, body) from error
    formulas = [event for event in trace if isinstance(event, Formula)]
    proves = tuple(each.name for each in formulas if id in each.proved_by)
    done = Run(body, Record(findings, frozenset(each.signature for each in formulas), proves))
    done.outcomes = outcomes
    return done


def _finding(outcome: Outcome) -> Finding:
    example = outcome.counterexample
    if example is None:
        return Finding(outcome.status, str(outcome))
    point = {str(name): str(value) for name, value in example.point.items()}
    sides = {"left": str(example.left), "right": str(example.right)}
    return Finding(outcome.status, str(outcome), {"point": point, "entry": example.entry, **sides})

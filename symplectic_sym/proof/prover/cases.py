"""Proofs that use hypotheses and signs. They split into cases as far as they have to."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from .conditions import ANY, ZERO, Atom, Condition, Signs
from .knowledge import ImpossibleError, Knowledge
from .polynomials import Polynomial, variables
from .rules import Choice, Slot, System
from .samples import Samples
from .signs import Effort, SignSearch

_CASE = 10  # the effort of setting up one
_FOLLOWED = 40  # terms, up to which the consequences of a fact are followed


@dataclass
class Task:
    """To meet a `goal` wherever all that is `given` holds and `defined` has a value.

    `claimed` is what the goal amounts to. The task is given up if a sample contradicts it.
    """

    system: System
    defined: Sequence[Polynomial]
    given: Sequence[Condition]
    goal: Callable[[Case], bool]
    claimed: Sequence[Condition] = ()

    def is_done(self, effort: int) -> bool:
        samples = Samples(self.system)
        live = {x for each in self.defined for x in variables(each)}
        points = samples.where(self.given, live)
        if any(samples.fails(each, points) for each in self.claimed):
            return False
        # Most facts are of no use, and their consequences are costly. So first do without those.
        return self._by_cases(samples, Effort(effort // 10), thorough=False) or self._by_cases(
            samples, Effort(effort), thorough=True
        )

    def _by_cases(self, samples: Samples, effort: Effort, *, thorough: bool) -> bool:
        pending: list[list[Atom]] = [[]]
        while pending and effort.left > 0:
            effort.left -= _CASE
            chosen = pending.pop()
            with suppress(ImpossibleError):
                case = Case(self, chosen, samples, effort, thorough=thorough)
                if not self.goal(case):
                    outcomes = case.split()
                    if outcomes is None:
                        return False
                    pending += [[*chosen, each] for each in outcomes]
        return not pending


class Case:
    """The points of a task at which the `chosen` conditions hold.

    Only the variables that are `live`, on the branches taken, have a value for certain. So only
    their domains are facts: a root in a branch that is not taken says nothing.
    """

    def __init__(
        self, task: Task, chosen: list[Atom], samples: Samples, effort: Effort, *, thorough: bool
    ) -> None:
        self.system = system = task.system
        defined, given = task.defined, [*task.given, *chosen]
        self._longest = _FOLLOWED * thorough
        self.knowledge = known = Knowledge(system)
        self.live: set[int] = set()
        self.equations: list[Polynomial] = []
        self._alternatives: list[Condition] = []
        assumed = [atom for each in given for atom in self._implied(each)]
        self._enliven([*defined, *(atom.polynomial for each in given for atom in each.atoms())])
        known.questions.clear()
        while assumed or self._alternatives:
            for atom in assumed:
                is_followed = thorough or atom not in chosen
                longest = max(_FOLLOWED, 2 * len(atom.polynomial)) if is_followed else 0
                known.learn(atom.polynomial, atom.signs, longest)
                self.equations += [atom.polynomial] * (atom.signs == ZERO)
            open_, self._alternatives = self._alternatives, []
            assumed = [atom for each in open_ for atom in self._implied(each)]
            if not assumed:
                break
        for each in self._alternatives:
            known.ask(each)
        self._enliven([each for x in self.live for each in self._needs(system.slots[x])])
        self._late_questions, known.questions = known.questions, []
        points = samples.where(given, self.live)
        self.seen = partial(samples.signs, points=points)
        self.search = SignSearch(known, effort, self.seen)

    def _implied(self, condition: Condition) -> list[Atom]:
        """Note the atoms that `condition` plainly implies, and put its alternatives aside."""
        if isinstance(condition, Atom):
            self.knowledge.note(condition.polynomial, condition.signs)
            return [condition]
        parts = condition.parts
        if not condition.needs_all:
            parts = tuple(part for part in parts if self.knowledge.truth(part) is not False)
            if not parts:
                raise ImpossibleError
            if len(parts) > 1:
                self._alternatives += [condition] * (not self.knowledge.truth(condition))
                return []
        return [atom for part in parts for atom in self._implied(part)]

    def _needs(self, slot: Slot) -> list[Polynomial]:
        rule = slot.rule
        if isinstance(rule, Choice) and (truth := self.knowledge.truth(rule.condition)) is not None:
            return [*slot.uses, rule.taken(truth).value]
        return slot.uses

    def _enliven(self, polynomials: Iterable[Polynomial]) -> None:
        pending, new = [x for each in polynomials for x in variables(each)], []
        while pending:
            if (x := pending.pop()) not in self.live:
                self.live.add(x)
                new.append(x)
                pending += [y for p in self._needs(self.system.slots[x]) for y in variables(p)]
        for slot in (self.system.slots[x] for x in sorted(new)):
            for atom in (a for each in (*slot.domain, *slot.facts) for a in self._implied(each)):
                self.knowledge.learn(atom.polynomial, atom.signs, self._longest)
        self.knowledge.refresh()

    def has_value(self, polynomial: Polynomial) -> bool:
        """Whether `polynomial` provably has a value in this case. Its variables become live."""
        for x in reversed(variables(polynomial)):
            slot = self.system.slots[x]
            if x in self.live:
                continue
            if not all(map(self.has_value, self._needs(slot))):
                return False
            if isinstance(slot.rule, Choice) and self.knowledge.truth(slot.rule.condition) is None:
                self.knowledge.ask(slot.rule.condition)
                return False
            if not all(map(self.holds, slot.domain)):
                return False
            self._enliven([self.system[x]])
        return True

    def holds(self, condition: Condition) -> bool:
        """Whether `condition`, whose polynomials have a value, is shown to hold."""
        if isinstance(condition, Atom):
            polynomial, wanted = condition.polynomial, condition.signs
            strictly = wanted == ZERO or 0 not in wanted
            return self.search.signs(polynomial, strictly=strictly) <= wanted
        if condition.needs_all:
            return all(map(self.holds, condition.parts))
        if any(map(self.holds, condition.parts)):
            return True
        self.knowledge.ask(condition)
        return False

    def _possible(self, atom: Atom) -> Signs:
        """The signs of the atom's polynomial, as far as a search may rule out one outcome."""
        seen = self.seen(atom.polynomial)
        if not seen and not self._longest:
            return self.knowledge.signs(atom.polynomial)
        likely = atom.signs if seen <= atom.signs else ANY - atom.signs
        return self.search.signs(atom.polynomial, strictly=not seen or 0 not in likely)

    def split(self) -> list[Atom] | None:
        """The possible outcomes of a condition that was in the way; None if none was."""
        for atom in (*self.knowledge.questions, *self._late_questions):
            has_value = self.live.issuperset(variables(atom.polynomial))
            if has_value and self.knowledge.truth(atom) is None:
                possible = self._possible(atom)
                outcomes = (possible & signs for signs in (ANY - atom.signs, atom.signs))
                return [Atom(atom.polynomial, signs) for signs in outcomes if signs]
        return None

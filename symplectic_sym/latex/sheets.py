"""From the statements of a claim to what is printed of them, whatever the width of the page."""

from __future__ import annotations

import inspect
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from sympy.core.relational import Relational

from ..algebra.notation import Binding, Notation, Operand, written
from ..algebra.scalars import Guard, Series, bare, nodes
from ..proof.claims import Body, parameters
from ..proof.decision import Counterexample
from ..proof.errors import definition as location_of
from ..proof.statements import (
    Assertion,
    Equation,
    Fact,
    Inequality,
    Near,
    PositiveDefinite,
    Statement,
)
from .definitions import Needs, depths, looks, named, needs
from .forms import Form, sides_of
from .legends import meaning_of
from .letters import LARGEST, Alphabet, Letter, Mention, Names
from .origins import Origins
from .prose import prose
from .symbols import alphabet_of, is_word, lettered, marked, plain, readable, tidy
from .tautologies import tautology
from .words import Words, fact, refutation

_RELATIONS = {"==": "=", "!=": r"\neq", "<": "<", "<=": r"\leq", ">": ">", ">=": r"\geq"}
_STEPS = 6  # definitions that rest on each other this deeply are an algorithm
WORDS = "is"  # the sign of a definition whose second side is plain text


class Row(NamedTuple):
    """LaTeX `sides` with a `sign` between each two."""

    sides: tuple[str, ...]
    sign: str = "="


class Line(NamedTuple):
    """The `rows` of a statement, which hold if those that are `given` do. A fact has words."""

    words: Words
    rows: tuple[Row, ...] = ()
    given: tuple[Row, ...] = ()
    covers_guards: bool = False


@dataclass
class Group:
    """Lines in which each letter has one meaning, so that one "where" serves them all.

    Each definition has its depth: it needs only those of a smaller one. The `computed` symbols
    have none in print, but the name of the function that returns them, if one does. An `implicit`
    symbol, such as tan 2ψ, completes another definition. `others` are all symbols in print that
    have no definition of their own, such as entries.
    """

    lines: list[Line]
    definitions: dict[Row, int] = field(default_factory=dict)
    guards: list[Row] = field(default_factory=list)
    computed: dict[str, str] = field(default_factory=dict)
    implicit: list[str] = field(default_factory=list)
    others: list[str] = field(default_factory=list)


class Sheet(NamedTuple):
    """A claim in print. `unknowns` gives each one's meaning; `flaws` are what would mislead.

    It `omits_guards` if a statement is not proved where one of them acts.
    """

    groups: list[Group]
    unknowns: dict[str, Words]
    flaws: list[str]
    why: Words = ()
    omits_guards: bool = False


def sheet(
    body: Body, statements: Sequence[Statement], example: Counterexample | None = None
) -> Sheet:
    """The `statements` of `body`. With an `example`, the one statement that it refutes."""
    writer = _Writer(body, statements, are_true=example is None)
    batches = [] if example and isinstance(statements[0], Fact) else writer.batches()
    groups = [writer.group(each.statements, each.needs) for each in batches]
    groups = [each for k, each in enumerate(groups) if each not in groups[:k]]
    why = refutation(statements[0], example, writer.unknown_text) if example else ()
    flaws = list(dict.fromkeys(writer.flaws))
    omits_guards = bool(writer.kinds) and _omits_guards(statements)
    return Sheet(groups, writer.unknowns(), flaws, why, omits_guards)


def _omits_guards(statements: Sequence[Statement]) -> bool:
    partial = [each for each in statements if isinstance(each, Assertion) and not each.guards]
    sides = (side for each in partial for c in each.comparisons for side in (c.left, c.right))
    return any(isinstance(each, Guard) and not isinstance(each, Series) for each in nodes(sides))


def is_algorithm(definitions: Mapping[Row, int]) -> bool:
    return len({depth for row, depth in definitions.items() if row.sign != WORDS}) >= _STEPS


def _relations(statement: Any) -> Iterator[tuple[Sequence[Form], str]]:
    """The sides and the sign of each row of a statement."""
    if isinstance(statement, PositiveDefinite):
        yield [Notation(Operand(written(statement.sides[0])), r"\text{ is positive definite}")], ""
    elif isinstance(statement, Inequality):
        for condition in map(bare, statement.conditions):
            if not isinstance(condition, Relational):
                yield [condition], ""
                continue
            yield condition.args, _RELATIONS[condition.rel_op]
            if statement.difference is not None:
                gap = Operand(condition.gts), " - ", Operand(condition.lts, Binding.DOT)
                if condition.lts != 0 or condition.gts != statement.difference:
                    larger = Notation(*gap) if condition.lts != 0 else condition.gts
                    yield [larger, statement.difference], "="
    elif not isinstance(statement, Fact):
        yield statement.sides, r"\approx" if isinstance(statement, Near) else "="


def _forms(statement: Statement) -> list[Form]:
    parts = statement, *getattr(statement, "given", ())
    return [side for part in parts for sides, _ in _relations(part) for side in sides]


@dataclass(eq=False)
class _Batch:
    statements: list[Statement] = field(default_factory=list)
    needs: Needs = field(default_factory=Needs)


class _Writer:
    def __init__(self, body: Body, statements: Sequence[Statement], *, are_true: bool) -> None:
        self.body, self.kinds = body, parameters(body)
        self.alphabet = Alphabet(kind.general(name) for name, kind in self.kinds.items())
        self.needs = {each: needs(self.alphabet, _forms(each)) for each in statements}
        self.are_true = are_true
        self.flaws: list[str] = []
        self.printed: set[Letter] = set()
        self.repeated: dict[Statement, Letter | None] = {}
        mentions = [mention for each in self.needs.values() for mention in each.mentions]
        symbols = [each.symbol for each in self.alphabet.unknowns]
        texts = [*symbols, *(each.text for each in mentions), *(each.symbol for each in mentions)]
        notes = [inspect.getdoc(body) or "", *(getattr(each, "note", "") for each in statements)]
        texts += re.findall(r"\$(.*?)\$", prose(" ".join(notes)))
        self.taken = alphabet_of(" ".join(texts))
        unknowns = [each.letter for each in mentions if each.letter and each.letter.is_unknown]
        parameters_first = [each for each in self.alphabet.unknowns if each in unknowns] + unknowns
        self.fixed: dict[Letter, str] = {}
        for letter in dict.fromkeys(parameters_first):
            self.fixed[letter] = self._unknown_name(letter, mentions)

    @cached_property
    def origins(self) -> Origins:
        return Origins(self.body)

    def _note(self, source: Statement | Body, flaw: str) -> None:
        where = location_of(source) if callable(source) else source.location
        self.flaws.append(f"{where}: {flaw}")

    def _unknown_name(self, letter: Letter, mentions: list[Mention]) -> str:
        name = lettered(letter.symbol, self.taken) if is_word(letter.symbol) else letter.symbol
        seen = {plain(each.text) for each in mentions if not each.letter}
        seen = seen.union(*(looks(*each, mentions) for each in self.fixed.items()))
        while letter in self.alphabet.unknowns and seen & looks(letter, name, mentions):
            self._note(self.body, f"the letter {readable(letter.symbol)} has two meanings")
            name = marked(name, "{%s'}")
        return name

    def batches(self) -> list[_Batch]:
        """Statements share their definitions until a letter would get a second meaning."""
        found: list[_Batch] = []
        waiting: list[Statement] = []  # those that need nothing go with the next that does
        for statement, needed in self.needs.items():
            if self.are_true and isinstance(statement, Equation):
                if flawed := tautology(statement, self.alphabet, needed, self._named(needed)[0]):
                    self._note(statement, flawed.flaw)
                    self.repeated[statement] = flawed.repeats
                if flawed and flawed.is_empty:
                    continue
            waiting.append(statement)
            if not needed.letters:
                continue
            if found and not self._clash(found[-1].needs, needed):
                batch = found[-1]
            else:  # it may be about an earlier step
                earlier = (b for b in found if {*needed.letters} <= {*b.needs.letters})
                batch = next(earlier, _Batch()) if not getattr(statement, "note", "") else _Batch()
                found += [batch] * (not batch.statements)
            self._add(batch, waiting)
        if waiting:
            found = found or [_Batch()]
            self._add(found[-1], waiting)
        return found

    def _add(self, batch: _Batch, waiting: list[Statement]) -> None:
        while waiting:
            batch.statements.append(statement := waiting.pop(0))
            batch.needs |= self.needs[statement]

    def _named(self, needed: Needs) -> tuple[Names, list[Letter]]:
        return named(self.alphabet, needed, self.fixed, self.taken)

    def _clash(self, first: Needs, second: Needs) -> bool:
        apart = {*self._named(first)[1], *self._named(second)[1]}
        return not apart.issuperset(self._named(first | second)[1])

    def _rows(self, statement: Any, names: Names) -> tuple[Row, ...]:
        return tuple(
            Row(tuple(self.alphabet.tex(side, names) for side in sides), sign)
            for sides, sign in _relations(statement)
        )

    def group(self, statements: list[Statement], needed: Needs) -> Group:
        names, displaced = self._named(needed)
        for statement in statements if displaced else ():
            own = self.needs[statement]
            for letter in self._named(own)[1]:
                twins = (e for e in own.letters if e is not letter and e.symbol == letter.symbol)
                if not any(each.entries == letter.entries for each in twins):
                    self._note(statement, f"the letter {readable(letter.symbol)} has two meanings")
        depth = depths(self.alphabet, needed.defined)
        definitions = {self._definition(each, names): depth[each] for each in needed.defined}
        definitions = {row: k for row, k in definitions.items() if row.sides[1]}
        lines = [self._line(each, names) for each in statements]
        repeats = [e for e in lines if not e.given and any(row in definitions for row in e.rows)]
        if is_algorithm(definitions) and len(repeats) < len(lines):  # later steps need them
            lines = [each for each in lines if each not in repeats]
        else:
            stated = {row for each in repeats for row in each.rows}
            definitions = {row: k for row, k in definitions.items() if row not in stated}
        self.printed |= {each.letter for each in needed.mentions if each.letter}
        computed = {self._symbol(each, names): self.origins.of(each) for each in needed.computed}
        for symbol in (each for each, function in computed.items() if not function):
            self._note(statements[0], f"the definition of {readable(symbol)} is too long to print")
        implicit = [self._symbol(each, names) for each in needed.defined if each.is_implicit]
        texts = {e.under(names[e.letter]) if e.letter else e.text for e in needed.mentions}
        others = sorted({*texts, *computed} - {self._symbol(e, names) for e in needed.defined})
        guards = list(dict.fromkeys(self._guards(statements, needed, names)))
        return Group(lines, definitions, guards, computed, implicit, others)

    def _guards(self, statements: list[Statement], needed: Needs, names: Names) -> Iterator[Row]:
        stated = (form for each in statements for form in _forms(each))
        forms = [(each, "") for each in stated if self.alphabet.size(each, LARGEST) <= LARGEST]
        forms += [(each.form, self._symbol(each, names)) for each in needed.defined]
        for form, symbol in forms:
            for guard in self.alphabet.guards(form):
                usual, use, condition = (self.alphabet.tex(each, names) for each in sides_of(guard))
                usual = symbol if symbol and usual == self.alphabet.tex(form, names) else usual
                yield Row((usual, rf"{use}\ \text{{if}}\ {condition}"), r"\mapsto")

    def _symbol(self, letter: Letter, names: Names) -> str:
        return Mention(letter.symbol, letter, letter.symbol).under(names[letter])

    def _definition(self, letter: Letter, names: Names) -> Row:
        if letter.meaning is not None:
            return Row((self._symbol(letter, names), letter.meaning), WORDS)
        sides = self._symbol(letter, names), self.alphabet.tex(letter.form, names)
        return Row(sides, r"\iff" if letter.is_flag else "=")

    def _line(self, statement: Statement, names: Names) -> Line:
        if isinstance(statement, Fact):
            return Line(fact(statement))
        given = [row for each in getattr(statement, "given", ()) for row in self._rows(each, names)]
        rows, note = self._rows(statement, names), statement.note
        if not self.are_true:
            return Line([f"{note} This does not hold:".strip()], rows, tuple(given))
        if {*rows} <= {*given}:
            self._note(statement, "a statement only repeats its hypothesis")
        if letter := self.repeated.get(statement):
            return Line([note] * bool(note), (self._definition(letter, names),))
        if isinstance(statement, Equation) and len(rows[0].sides) > 2:
            distinct = {side.replace(r"\mathbf{1}", "1"): side for side in rows[0].sides}
            rows = (Row(tuple(distinct.values())),)
        return Line([note] * bool(note), rows, tuple(given), getattr(statement, "guards", False))

    def unknown_text(self, unknown: Form) -> str:
        return self.alphabet.tex(unknown, self.fixed)

    def unknowns(self) -> dict[str, Words]:
        """The meaning of each parameter that is in print."""
        return {
            tidy(self.fixed[letter]): meaning_of(letter, kind)
            for letter, kind in zip(self.alphabet.unknowns, self.kinds.values(), strict=True)
            if letter in self.printed
        }

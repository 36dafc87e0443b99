"""The letters of a claim: what each stands for, and where a written expression mentions it.

A letter that only renames another is that other. A stage with the name of a program's variable is
written out where it is short.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import sympy

from ..algebra.notation import (
    Definition,
    Guarded,
    Notation,
    Operand,
    Scalar,
    atom,
    fingerprint,
    spelled,
    tex,
    written,
)
from ..algebra.scalars import Named, Variable, Where, bare, is_condition, name_scalar
from .forms import Form, chosen, guard_of, is_printable, is_short, parts_of, sides_of
from .symbols import alphabet_of, is_word, marked, plain, tidy, with_stem

LARGEST = 700  # letters and signs in one expression; more would fill half a page
LONG = 170  # the same in a definition of a few lines
_BRIEF = 30  # the same in an expression of half a line
_GUARD = 45  # the same in each part of a guard
_SYMBOL = 6  # the same in one that could serve as a symbol
_CONDITION = 90  # the same in a condition, which reads better than a letter for it


@dataclass(eq=False)
class Letter:
    """A `symbol` for a `value`. An unknown stands for any value of its kind."""

    symbol: str
    value: Any
    meaning: str | None = None  # words in place of a definition
    is_unknown: bool = False
    is_implicit: bool = False  # defined by an equation such as tan 2ψ = …, which is its `symbol`

    @cached_property
    def form(self) -> Form:
        """How its value was written."""
        if self.meaning is not None:
            return Notation(self.symbol)
        return self.value.notation if hasattr(self.value, "entries") else self.value

    @property
    def is_given(self) -> bool:
        """Whether it has no definition in symbols."""
        return self.is_unknown or self.meaning is not None

    @property
    def is_flag(self) -> bool:
        return not hasattr(self.value, "entries") and is_condition(self.value)

    @property
    def entries(self) -> tuple[Scalar, ...]:
        return tuple(getattr(self.value, "entries", [self.value]))


class Mention(NamedTuple):
    """The `text` for a letter or a part of it, where the letter was called `symbol`.

    A constant, such as γ, has no `letter`.
    """

    text: str
    letter: Letter | None = None
    symbol: str = ""

    def under(self, name: str) -> str:
        """The text, if the letter has this `name`. That of an implicit one is a mark."""
        assert self.letter
        if self.letter.is_implicit:
            return marked(self.text, name, alphabet_of(self.symbol))
        if self.text == self.symbol:
            return tidy(name)
        text = self.text.replace(r"_{\mathrm{scalar}}", "_{0}")
        return tidy(text if name == self.symbol else with_stem(text, self.symbol, name))


Names: TypeAlias = Mapping[Letter, str]


class Alphabet:
    """The letters of one claim. `unknowns` are the general values of its parameters."""

    def __init__(self, unknowns: Iterable[Any]) -> None:
        self._letters: dict[Hashable, Letter] = {}
        self._met: dict[int, tuple[Letter, Definition]] = {}
        self._lengths: dict[Letter, int] = {}
        self._alike: dict[tuple[str, str], list[Letter]] = {}
        self._owners: dict[Scalar, Letter] = {}
        self._entries: dict[str, Letter] = {}  # the same by their text
        self._opens: dict[Letter, bool] = {}
        self._mentions: dict[Letter, list[Mention]] = {}
        self._written_out: Collection[Letter] = ()
        self.unknowns = [self._unknown(each) for each in unknowns]

    def _unknown(self, value: Any) -> Letter:
        definition = getattr(written(value), "definition", None)
        letter = Letter(definition.symbol if definition else tex(value), value, is_unknown=True)
        self._letters[_key(definition or Definition(letter.symbol, value))] = letter
        for entry in (each for each in letter.entries if isinstance(each, Variable)):
            self._owners[entry] = letter
            self._entries.setdefault(str(entry.notation), letter)
        return letter

    def _letter(self, definition: Definition, text: str) -> Letter:
        if id(definition) not in self._met:
            key = _key(definition)
            if key not in self._letters:
                letter = Letter(*definition)
                letter.is_implicit = text.startswith(r"\exp") and text != definition.symbol
                self._letters[key] = self._original(letter)
            self._met[id(definition)] = self._letters[key], definition  # which keeps the id taken
        return self._met[id(definition)][0]

    def _original(self, letter: Letter) -> Letter:
        """The letter that this one repeats or renames, if any."""
        if letter.is_implicit or letter.meaning is not None or guard_of(letter.form):
            return letter
        form = written(letter.form)
        while (taken := chosen(form)) is not None:
            form = written(taken)
        inner = getattr(form, "definition", None)
        if isinstance(inner, Definition) and str(form) == inner.symbol:
            known = set(self._letters.values())
            original = self._letter(inner, inner.symbol)
            if not self._is_transparent(original):
                is_free = original not in known or is_word(original.symbol)
                if is_free and not (original.is_given or is_word(letter.symbol)):
                    original.symbol = letter.symbol
                    self._opens.pop(original, None)
                return original
        if not isinstance(form, Notation):
            return letter
        others = self._alike.setdefault((letter.symbol, form.fingerprint), [])
        for other in others:
            if self.size(form, _BRIEF) <= _BRIEF and self.within(other) == self.within(letter):
                return other
        others.append(letter)
        return letter

    def _is_transparent(self, letter: Letter) -> bool:
        """Whether its symbol says the same as its definition, as for a unit, or A⁻¹."""
        if letter.is_given or not is_printable(letter.form, _SYMBOL):
            return False
        bare_symbol, bare_value = (
            re.sub(r"\\boldsymbol|\\mathbf|[()]", "", plain(each))
            for each in (letter.symbol, tex(letter.form))
        )
        return bare_symbol == bare_value

    def _is_opened(self, letter: Letter) -> bool:
        """Whether its definition is printed in its place."""
        if letter not in self._opens:
            is_stage = is_word(letter.symbol) and not letter.is_unknown
            self._opens[letter] = self._is_transparent(letter) or (
                is_stage and is_short(letter.form, _CONDITION if letter.is_flag else _BRIEF)
            )
        return self._opens[letter]

    def _step(self, node: Form) -> Mention | Notation | Scalar:
        """`node` as a mention, or as something made of parts."""
        while True:
            if isinstance(node, Variable):
                if node not in self._owners:
                    self._unknown(node)
                return Mention(str(node.notation), self._owners[node], self._owners[node].symbol)
            if guard := guard_of(node):
                return guard
            form = getattr(node, "notation", node)
            if not isinstance(form, Notation):
                return form
            operands = parts_of(form)
            if form.definition:
                text = str(form)
                letter = self._letter(form.definition, text)
                is_whole = text == form.definition.symbol
                if is_whole and letter in self._written_out:
                    node = letter.form
                elif is_whole and self._is_opened(letter):
                    if not any(each.letter for each in self.within(letter)):
                        return Mention(text) if self._is_transparent(letter) else letter.form
                    node = letter.form
                elif isinstance(node, Named) and not is_whole and _is_entry_opened(letter, node):
                    node = node.definition
                else:
                    return Mention(text, letter, form.definition.symbol)
            elif len(form.parts) == len(operands) == 1:
                node = operands[0]
            elif (taken := chosen(form)) is not None:
                node = taken
            elif operands:
                return form
            else:  # an operation keeps the notation of an unknown, and not the unknown
                owner = self._entries.get(text := str(form))
                return Mention(text, owner, owner.symbol if owner else "")

    def _walk(self, node: Form) -> Iterator[Mention | Notation | Scalar]:
        pending = [node]
        while pending:
            yield (form := self._step(pending.pop()))
            pending += reversed(parts_of(form)) if not isinstance(form, Mention) else ()

    def size(self, node: Form, most: int) -> int:
        """The number of letters and signs in print, counted up to one more than `most`."""
        return sum(1 for _ in zip(range(most + 1), self._walk(node), strict=False))

    def length(self, letter: Letter) -> int:
        """The size of its definition, as far as that could be printed."""
        if letter not in self._lengths:
            self._lengths[letter] = self.size(letter.form, LONG)
        return self._lengths[letter]

    def guards(self, node: Form) -> list[Guarded]:
        """The guards in `node` that are short enough to print."""
        found = (each for each in self._walk(node) if isinstance(each, Guarded))
        return [g for g in found if max(self.size(e, _GUARD) for e in sides_of(g)) <= _GUARD]

    def mentions(self, node: Form) -> list[Mention]:
        forms = node, *(side for guard in self.guards(node) for side in sides_of(guard))
        found = (each for form in forms for each in self._walk(form) if isinstance(each, Mention))
        return list(dict.fromkeys(found))

    def within(self, letter: Letter) -> list[Mention]:
        """The mentions in the definition of `letter`."""
        if letter not in self._mentions:
            self._mentions[letter] = [] if letter.is_given else self.mentions(letter.form)
        return self._mentions[letter]

    @contextmanager
    def writing_out(self, letters: Collection[Letter]) -> Iterator[None]:
        """Meanwhile, the definitions of these `letters` stand in their places."""
        self._written_out = letters
        try:
            yield
        finally:
            self._written_out = ()

    def is_echo(self, letter: Letter) -> bool:
        """Whether its definition only lists the entries of an unknown, as all else cancels."""
        inner = self.within(letter)
        unknown = inner[0].letter if inner else None
        if not (unknown and unknown.is_unknown and len(inner) == len(letter.entries) > 1):
            return False
        is_list = self.size(letter.form, len(inner) + 1) == len(inner) + 1
        return is_list and [each.text for each in inner] == list(map(tex, unknown.entries))

    def respelled(self, node: Form, names: Names) -> Form:
        """A form that prints `node` with these names. Letters without one keep their symbols."""
        if isinstance(node, sympy.Basic):
            return self._rebuilt(node, names)
        return self._renamed(node, names)

    def tex(self, form: Form, names: Names) -> str:
        if self.size(form, LARGEST) > LARGEST:
            return r"\text{(too long to print)}"
        return tex(self.respelled(form, names))

    def _renamed(self, node: Form, names: Names) -> Form:
        form = self._step(node)
        if isinstance(form, Mention):
            if not form.letter:
                return written(node) if tex(node) == form.text else atom(form.text)
            usual = "%s" if form.letter.is_implicit else form.letter.symbol
            text = form.under(names.get(form.letter, usual))
            is_same = isinstance(own := written(node), Notation) and str(own) == text
            return own if is_same else atom(text)
        if isinstance(form, Notation):
            parts = (
                part._replace(value=self.respelled(part.value, names))
                if isinstance(part, Operand)
                else part
                for part in form.parts
            )
            return Notation(*parts, binding=form.binding)
        return self._rebuilt(form, names)

    def _rebuilt(self, expression: Scalar, names: Names) -> Scalar:
        """A SymPy expression, in which stand-ins carry the new notation of its parts."""
        if isinstance(expression, (Named, Variable, Where)):
            new = self._renamed(expression, names)
            notation = new if isinstance(new, Notation) else spelled(new)
            is_same = new is expression.notation
            return expression if is_same else name_scalar("", expression, notation, False)
        parts = [self._rebuilt(each, names) for each in parts_of(expression)]
        return expression if parts == parts_of(expression) else expression.func(*parts)


def _key(definition: Definition) -> Hashable:
    """The value, and how it was written: else a letter could turn up in its own definition."""
    symbol, value, meaning = definition
    if meaning is not None:
        return symbol, meaning
    entries = (bare(each, stages=True) for each in getattr(value, "entries", [value]))
    return symbol, fingerprint(written(value)), *entries


def _is_entry_opened(letter: Letter, entry: Named) -> bool:
    is_stage = is_word(letter.symbol) and not letter.is_unknown
    return is_stage and entry.is_intermediate and is_short(entry.definition, _BRIEF // 3)

"""What a statement needs beside it in print: its letters, with one meaning and one name each."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import chain

from .forms import Form
from .letters import LARGEST, LONG, Alphabet, Letter, Mention, Names
from .symbols import alphabet_of, is_word, lettered, marked, marks, plain

# Definitions in all, and of words. More are a program, which is better read as code.
_MOST, _MOST_WORDS = 32, 12


@dataclass
class Needs:
    """The letters that are `defined` in print, and those that are only said to be `computed`.

    `direct` are the letters of the statements themselves. `mentions` are all that are printed.
    """

    defined: list[Letter] = field(default_factory=list)
    computed: list[Letter] = field(default_factory=list)
    direct: list[Letter] = field(default_factory=list)
    mentions: list[Mention] = field(default_factory=list)

    @property
    def letters(self) -> list[Letter]:
        return self.defined + self.computed

    def __or__(self, other: Needs) -> Needs:
        defined = _unique(self.defined + other.defined)
        computed = [each for each in _unique(self.computed + other.computed) if each not in defined]
        mentions = list(dict.fromkeys(self.mentions + other.mentions))
        return Needs(defined, computed, _unique(self.direct + other.direct), mentions)


def needs(alphabet: Alphabet, forms: Iterable[Form]) -> Needs:
    """The letters behind `forms`. One that rests on too many or too long definitions gets none."""
    printable = (each for each in forms if alphabet.size(each, LARGEST) <= LARGEST)
    mentions = [mention for each in printable for mention in alphabet.mentions(each)]
    found = Needs(direct=_letters(mentions), mentions=mentions)
    for _, letter, _ in found.mentions:  # breadth first, as the list grows
        if not letter or letter.is_unknown or letter in found.letters:
            continue
        if letter not in found.direct or _is_definable(alphabet, letter):
            found.defined.append(letter)
            found.mentions += alphabet.within(letter)
        else:
            found.computed.append(letter)
    return found


def _is_definable(alphabet: Alphabet, letter: Letter) -> bool:
    behind = [letter]
    for each in behind:
        if len(behind) > _MOST or alphabet.length(each) > LONG:
            return False
        behind += [e for e in _letters(alphabet.within(each)) if not (e.is_unknown or e in behind)]
    words = sum(is_word(each.symbol) for each in behind)
    return words <= _MOST_WORDS and not alphabet.is_echo(letter)


def depths(alphabet: Alphabet, defined: Sequence[Letter]) -> dict[Letter, int]:
    """For each letter, the length of the longest chain of these definitions that ends in it."""
    found: dict[Letter, int] = {}

    def depth(letter: Letter) -> int:
        if letter not in found:
            found[letter] = 0
            inner = (each for each in _letters(alphabet.within(letter)) if each in defined)
            found[letter] = 1 + max(map(depth, inner), default=0)
        return found[letter]

    return {each: depth(each) for each in defined}


def looks(letter: Letter, name: str, mentions: Iterable[Mention]) -> set[str]:
    """What a reader sees of `letter` under this `name`."""
    if letter.is_implicit:
        own = (plain(name % each) for each in alphabet_of(letter.symbol))
        return {shape % each for each in own for shape in ["%s", r"\vec%s"]}
    return {plain(name), *(plain(each.under(name)) for each in mentions if each.letter is letter)}


def named(
    alphabet: Alphabet, needed: Needs, fixed: Names, taken: set[str]
) -> tuple[Names, list[Letter]]:
    """A name for each letter, and the letters that had to give way to another meaning.

    The unknowns have their `fixed` names. A word gets a letter that is not `taken`.
    """
    names, displaced, taken = dict(fixed), [], set(taken)
    if not needed.letters:
        return names, []
    seen = {plain(each.text) for each in needed.mentions if not each.letter}
    seen = seen.union(*(looks(each, name, needed.mentions) for each, name in fixed.items()))
    depth = depths(alphabet, needed.defined)
    direct = [each for each in needed.letters if each in needed.direct]
    direct.sort(key=lambda each: depth.get(each, _MOST))
    losers = []
    for letter in _unique(direct + needed.letters):
        name = lettered(letter.symbol, taken) if is_word(letter.symbol) else letter.symbol
        name = "%s" if letter.is_implicit else name
        if seen & (shapes := looks(letter, name, needed.mentions)):
            losers.append((letter, name))
        else:
            names[letter] = name
            seen |= shapes
    for letter, name in losers:
        is_primed = plain(marked(name, "%s'")) in (plain(each.symbol) for each in needed.letters)
        options = chain([r"{\hat{%s}}"] * is_primed, marks())
        renamed = (mark if letter.is_implicit else marked(name, mark) for mark in options)
        names[letter] = next(n for n in renamed if not seen & looks(letter, n, needed.mentions))
        seen |= looks(letter, names[letter], needed.mentions)
        displaced.append(letter)
    return names, displaced


def _letters(mentions: Iterable[Mention]) -> list[Letter]:
    return _unique(each.letter for each in mentions if each.letter)


def _unique(letters: Iterable[Letter]) -> list[Letter]:
    return list(dict.fromkeys(letters))

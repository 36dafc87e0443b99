"""The LaTeX of a single symbol: its stem, its primed forms, and a letter in place of a word."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import count
from string import ascii_lowercase

from sympy.printing.latex import greek_letters_set

_GREEK = "|".join(f"[{name[0]}{name[0].upper()}]{name[1:]}" for name in sorted(greek_letters_set))
_GREEK = rf"\\(?:(?:var)?(?:{_GREEK})|ell)(?![A-Za-z])"
_TOKEN = re.compile(
    rf"\\(?:begin|end|text|operatorname)\{{[^}}]*\}}|(?P<word>\\mathrm\{{[^}}]*\}})"
    rf"|(?P<letter>{_GREEK}|[A-Za-z])|\\[A-Za-z]+"
)
_DECORATED = re.compile(r"(\\boldsymbol|\\vec)\{((?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*)\}")
_MARKED = re.compile(
    rf"(\\boldsymbol|\\vec)?\{{+({_GREEK}|[A-Za-z]|\\tilde\{{\\?\w+\}})('+|[_^](?:\w|\{{[^{{}}]*\}}))\}}+"
    r"((?:[_^]\{[^{}]*\})*)"
)
_WORD = re.compile(r"^\{*\\mathrm\{[^}]{2,}\}|\\mathrm\{[^}]*(?:[a-z]{4}|\\_)")
_SPARE = "stuvwhkmnpqrabcfgxyzd"  # not e, i, j, l and o, which are easily misread


@lru_cache(maxsize=4096)
def plain(tex: str) -> str:
    """What a reader sees of `tex`: two symbols look alike if this is the same."""
    return re.sub(r"\\(left|right|,)|[{} ]", "", tex).replace(r"\varepsilon", r"\epsilon")


def alphabet_of(tex: str) -> set[str]:
    """The Latin and Greek letters in `tex`."""
    return {found["letter"] for found in _TOKEN.finditer(tex) if found["letter"]}


@lru_cache(maxsize=4096)
def stem(symbol: str) -> str:
    """What a symbol shares with its parts: A in bold A, A⃗¹ and A₁₂."""
    found = _DECORATED.fullmatch(symbol)
    return found[2] if found else symbol.removeprefix(r"\vec")


@lru_cache(maxsize=4096)
def is_word(symbol: str) -> bool:
    """Whether it is the name of a variable in a program. A short index, as in β_max, is none."""
    return bool(_WORD.search(stem(symbol)))


def word_of(symbol: str) -> str:
    return re.sub(r"\\mathrm|[\\{}]", "", stem(symbol)).replace(",", "_")


def readable(symbol: str) -> str:
    """The symbol in a message, without its bold type, its arrow or its braces."""
    return plain(stem(symbol))


@lru_cache(maxsize=4096)
def tidy(symbol: str) -> str:
    """The symbol with its prime or index beside the letter: not bold, nor under the arrow."""
    found = _MARKED.fullmatch(symbol)
    if not found or (found[4] and found[3][0] != "'"):
        return symbol
    decoration, letter, mark, scripts = found.groups()
    scripts = re.sub(r"^(_\{.*\})(\^.*)", r"\2\1", scripts)  # a prime is a part of the superscript
    gap = r"\," * (decoration == r"\vec" and mark[0] == "'" and letter.islower())  # for the arrow
    return (f"{decoration}{{{letter}}}" if decoration else letter) + gap + mark + scripts


def with_stem(text: str, old: str, new: str) -> str:
    """`text`, which is a part of the symbol `old`, as that part of the symbol `new`."""
    before, after = stem(old), stem(new)
    if _DECORATED.fullmatch(new) and {*after} & {*"_^"}:
        after = f"{{{after}}}"
    pattern = r"(?<![\\A-Za-z])" * before[0].isalpha() + re.escape(before)
    return re.sub(pattern + "(?![A-Za-z])" * before[-1].isalpha(), lambda _: after, text, count=1)


def marks() -> Iterator[str]:
    """Formats that tell one more meaning of a letter from the others, the plainest first."""
    yield from ("{%s'}", "{%s''}")
    yield from (f"{{%s^{{({k})}}}}" for k in count(3))


def marked(text: str, mark: str, letters: set[str] | None = None) -> str:
    """`text` with the `mark` on its first letter, or on each of the given `letters`."""
    found = [each for each in _TOKEN.finditer(text) if each["letter"] or each["word"]]
    chosen = found[:1] if letters is None else [each for each in found if each[0] in letters]
    for each in reversed(chosen):
        text = text[: each.start()] + mark % each[0] + text[each.end() :]
    return text if chosen or letters is not None else mark % f"{{{text}}}"


def lettered(symbol: str, taken: set[str]) -> str:
    """A letter for a word: its initial if that is free. Matrices get capitals."""
    word = word_of(symbol)
    case = str.upper if symbol.startswith(r"\boldsymbol") else str.lower
    own = [each for each in word.lower() if each in ascii_lowercase and each not in "eijlo"]
    options = [case(each) for each in (*own[:1], *_SPARE)]
    numbered = (f"{options[0]}_{{{k}}}" for k in count(1))
    free = next((each for each in options if each not in taken), None)
    free = free or next(each for each in numbered if each not in taken)
    taken.add(free)
    found = _DECORATED.fullmatch(symbol)
    return f"{found[1]}{{{free}}}" if found else free

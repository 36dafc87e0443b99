"""From sheets to passages: a line of words and a display, for a page of a given width."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from .boxes import text, width
from .lines import Chain, Display, arrange, chain
from .sheets import WORDS, Group, Line, Row, Sheet, is_algorithm
from .symbols import plain, stem
from .words import Math, Words, enumerated, listed

_MOST_ROWS = 26  # a longer display says what it leaves out
_NUMBER = 2.5  # the room for the number of an item, in em


class Passage(NamedTuple):
    """`words` that lead up to a `display`, or to numbered `steps`. Any may be missing."""

    words: Words
    display: Display | None = None
    steps: tuple[Display, ...] = ()


_THEN = Passage(["Then"])


class Layout(NamedTuple):
    """Several `items` are numbered. What comes `after` them is about all."""

    items: list[list[Passage]]
    after: list[Passage]


def layout(sheet: Sheet, limit: float, known: Collection[Row] = ()) -> Layout:
    """The sheet in rows of `limit` em, without the definitions that the reader has `known`."""
    common = [row for row in _repeated([sheet]) if row not in known]
    room = limit - _NUMBER * (len(sheet.groups) > 1)
    items = [_item(group, room, {*known, *common}) for group in sheet.groups]
    after = list(defining("In each of these,", common, limit))
    return Layout(items, after + [Passage(sheet.why)] * bool(sheet.why))


def shared(sheets: Sequence[Sheet]) -> list[Row]:
    """The definitions that several claims have. One that rests on others must be in three."""
    count: Counter[Row] = Counter()
    simple: set[Row] = set()
    for sheet in sheets:
        count.update({row for group in sheet.groups for row in group.definitions})
        whole = (group for group in sheet.groups if not group.computed)
        simple |= {row for group in whole for row, depth in group.definitions.items() if depth == 1}
    return [row for row in _repeated(sheets) if count[row] >= (2 if row in simple else 3)]


def _repeated(sheets: Iterable[Sheet]) -> list[Row]:
    """The definitions that several groups have, of symbols that mean nothing else in any."""
    count: Counter[Row] = Counter()
    meanings: dict[str, set[Row | None]] = {}
    for sheet in sheets:
        others = [*sheet.unknowns, *(each for group in sheet.groups for each in group.others)]
        for symbol in others:
            meanings.setdefault(plain(symbol), set()).add(None)
        for group in sheet.groups:
            if not is_algorithm(group.definitions):
                own = (row for row in group.definitions if row.sides[0] not in group.implicit)
                count.update(row for row in own if row.sign != WORDS)
            defined = {row.sides[0] for row in group.definitions}
            stated = (r for line in group.lines for r in line.rows if r.sides[0] not in defined)
            for row in (*group.definitions, *stated):
                meanings.setdefault(plain(row.sides[0]), set()).add(row)
    rows = (row for row in count if count[row] > 1 and len(meanings[plain(row.sides[0])]) == 1)
    return sorted(rows, key=lambda row: plain(stem(row.sides[0])))


def defining(lead: str, rows: Iterable[Row], limit: float) -> Iterator[Passage]:
    """Definitions in symbols after the `lead`, and then those in words."""
    rows = list(rows)
    chains = [chain(*row) for row in rows if row.sign != WORDS]
    symbols: dict[str, list[Math]] = {}
    for (symbol, meaning), _ in (row for row in rows if row.sign == WORDS):
        symbols.setdefault(meaning, []).append(Math(symbol))
    clauses = [
        [*enumerated(sorted(own, key=plain)), f" {'are' if own[1:] else 'is'} {meaning}"]
        for meaning, own in symbols.items()
    ]
    if inline := _inline(chains, limit):
        clauses.insert(0, list(inline))
    elif chains:
        yield Passage([lead], arrange(chains, limit))
        lead = "and"
    if clauses:
        yield Passage([f"{lead} ", *[word for each in clauses for word in ("; ", *each)][1:], "."])


def _item(group: Group, limit: float, known: Collection[Row]) -> list[Passage]:
    definitions = {row: depth for row, depth in group.definitions.items() if row not in known}
    found = list(_stated(group.lines, limit))
    if is_algorithm(group.definitions):
        symbolic = [row for row in definitions if row.sign != WORDS]
        levels = groupby(sorted(symbolic, key=definitions.__getitem__), definitions.get)
        steps = (arrange([chain(*row) for row in rows], limit - _NUMBER) for _, rows in levels)
        found = [Passage(["Compute, in this order:"], steps=tuple(steps)), _THEN, *found]
        found += defining("Here", (row for row in definitions if row.sign == WORDS), limit)
    else:
        found += defining("where" if found[-1].display else "Here", definitions, limit)
    guards = "guards" if group.guards[1:] else "a guard"
    found += defining(f"The code has {guards}:", group.guards, limit)
    found += [Passage(_computed(group))] * bool(group.computed)
    joined: list[Passage] = []
    for each in found:  # a display needs a line before it
        if joined and not each.words and not (joined[-1].display or joined[-1].steps):
            each = each._replace(words=joined.pop().words)
        elif joined[-1:] == [_THEN]:
            joined.pop()
        joined.append(each)
    return joined


def _computed(group: Group) -> Words:
    """A sentence on the letters that have no definition in print."""
    symbols: dict[str, list[Math]] = {}
    for symbol, function in sorted(group.computed.items(), key=lambda each: not each[1]):
        symbols.setdefault(function, []).append(Math(symbol))
    words: list[str] = []
    for function, own in symbols.items():
        if function:
            words += [f" The function `{function}` gives ", *enumerated(own), "."]
        else:
            words += [" What defines ", *enumerated(own), " is too long to print."]
    return words


def _inline(chains: Iterable[Chain], limit: float) -> Words:
    """The equations within a sentence; nothing if they are too wide or too tall for that."""
    rows = [left + right for left, right in chains]
    is_flat = not any(re.search(r"\\begin|\\frac.*\\(frac|sqrt)", text(row)) for row in rows)
    fits = all(width(row) < limit - 5 for row in rows) and sum(map(width, rows)) < 1.5 * limit
    texts = (r"\displaystyle " * (r"\frac" in text(row)) + text(row).strip() for row in rows)
    return listed(map(Math, texts)) if is_flat and fits else []


def _stated(lines: Sequence[Line], limit: float) -> Iterator[Passage]:
    """Equations that follow each other share a display, until a note or a hypothesis changes."""
    runs: list[Line] = []
    for line in lines:
        last = runs[-1] if runs and runs[-1].rows and line.rows else None
        if last and last[2:] == line[2:] and line.words in ([], last.words):
            runs[-1] = last._replace(rows=last.rows + line.rows)
        else:
            runs.append(line)
    before = Line([])
    while runs:
        run = runs.pop(0)
        has_converse = runs[:1] == [Line([], run.given, run.rows)]
        del runs[: int(has_converse)]
        if run.rows and not run.given:
            if run.covers_guards:
                run = run._replace(words=[" ".join([*run.words, "Also where a guard acts,"])])
            elif not run.words and (before.given or before.covers_guards):
                run = run._replace(words=["In any case," if before.given else "Where none acts,"])
        before = run
        yield from _implication(run, has_converse, limit) if run.rows else [Passage(run.words)]


def _implication(line: Line, has_converse: bool, limit: float) -> Iterator[Passage]:
    opening, closing = ("These are equivalent:", "and") if has_converse else ("If", "then")
    words, lead = line.words, " ".join([*line.words, opening, ""])
    if inline := _inline((chain(*row) for row in line.given), limit):
        words = [lead, *inline, f", {closing}"]
        if short := _inline((chain(*row) for row in dict.fromkeys(line.rows)), limit / 2):
            yield Passage([*words[:-1], f", {closing} ", *short, "."])
            return
    elif line.given:
        yield from _shortened([lead], line.given, limit, "hypotheses")
        words = [closing]
    yield from _shortened(words, line.rows, limit, "equations")


def _shortened(words: Words, rows: Iterable[Row], limit: float, what: str) -> Iterator[Passage]:
    chains = [chain(*row) for row in dict.fromkeys(rows)]
    shown = len(chains)
    while len((display := arrange(chains[:shown], limit)).rows) > _MOST_ROWS and shown > 1:
        shown = min(shown - 1, shown * _MOST_ROWS // len(display.rows) + 1)
    yield Passage(words, display)
    if shown < len(chains):
        yield Passage([f"and so on: there are {len(chains)} {what} in all."])

"""Bmad's beam files in ASCII, with one beam for each bunch: the old form and the new."""

import re
from collections.abc import Iterator
from typing import IO

from ...beam.errors import BeamError
from ..beams import Beams
from ..codes import CODES, Code, rest_energy
from ..particles import Bunches
from ..text.cells import is_filler, is_number, split, to_float
from ..text.decoding import Line, Text
from ..text.header import Header
from ..text.rows import text_table

_MARK = re.compile(r"^\s*(?:BEGIN_BUNCH|#!.*\sx\s.*\bpx\s)", re.MULTILINE | re.IGNORECASE)
_END_OF_BUNCH, _NEXT_HEADER = re.compile("END_BUNCH|end_bunch"), re.compile("#")
_PARAMETER = re.compile(r"\s*#\s*(\w+)\s*=\s*['\"]?([^\s'\"!]+)")


def is_bmad(head: str) -> bool:
    return _MARK.search(head) is not None


def read_bmad(stream: IO[bytes], _: Code | None) -> Beams:
    bunches = Bunches(CODES["bmad"])
    parameters: dict[str, str] = {}
    count, promised = 0, 0
    text = Text(stream)
    for line in text.lines():
        words = split(line.text, None)
        if line.text.lstrip().startswith("#!"):
            count += 1
            _add_table(bunches, f"bunch {count}", line, text, parameters)
            parameters = {}
        elif parameter := _PARAMETER.match(line.text):
            parameters[parameter[1].casefold()] = parameter[2]
        elif [word.upper() for word in words[:1]] == ["BEGIN_BUNCH"]:
            count += 1
            _add_old_bunch(bunches, f"bunch {count}", line, text)
        elif "n_bunch" in line.text and words and words[0].isdecimal():
            promised = int(words[0])
        elif count and len(words) > 1 and not is_filler(line.text):
            raise line.error("the row stands outside a bunch")
    if count < promised:
        raise BeamError(f"the file ends after {count} of its {promised} bunches")
    return bunches.beams()


def _add_table(bunches: Bunches, name: str, line: Line, text: Text, given: dict[str, str]) -> None:
    header = Header(line, None, line.text.lstrip()[2:].split())
    first = text.peek()
    if first is not None and not is_filler(first.text):
        given = given | dict(
            zip(map(str.casefold, header.labels), header.cells(first), strict=True)
        )
    numbers = {key: to_float(value) for key, value in given.items() if is_number(value)}
    mass, p0c = rest_energy(given.get("species", "")), numbers.get("p0c")
    before = bunches.count
    bunches.add(
        text_table(header, text.runs(_NEXT_HEADER)),
        name,
        numbers.get("s_position", numbers.get("s")),
        beta_gamma=p0c / mass if p0c and mass else None,
    )
    if bunches.count - before < numbers.get("n_particle", 0):
        found = f"{bunches.count - before} of the {given['n_particle']} particles in its header"
        bunches.warnings.append(f"{name} has only {found}")


def _add_old_bunch(bunches: Bunches, name: str, begin: Line, text: Text) -> None:
    """The species, the charge and the centre stand above the rows."""
    while (first := text.peek()) is not None and not _END_OF_BUNCH.search(first.text):
        if not is_filler(first.text) and len(split(first.text, None)) > 1:
            break
        next(text.lines())
    width = len(split(first.text, None)) if first else 0
    labels = CODES["bmad"].columns.split()[: max(width, 6)]
    labels += [f"column {k + 1}" for k in range(len(labels), width)]
    bunches.add(text_table(Header(begin, None, labels), _rows(text, begin)), name)


def _rows(text: Text, begin: Line) -> Iterator[Line]:
    yield from text.runs(_END_OF_BUNCH)
    if next(text.lines(), None) is None:
        raise begin.error("the file ends before the END_BUNCH of this bunch")

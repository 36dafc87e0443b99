"""PyORBIT's bunch dumps, whose header gives the reference that takes dE to δ."""

import math
import re
from typing import IO

from ...beam.errors import BeamError
from .. import limits
from ..beams import Beams
from ..codes import CODES, Code
from ..conversions import converted
from ..particles import Bunches
from ..text.cells import is_filler, is_number, to_float
from ..text.decoding import Text
from ..text.header import Header
from ..text.rows import text_table

_MARK = re.compile(r"^\s*%\s*(?:BUNCH_ATTRIBUTE_|SYNC_PART_|x\[m\] px\[rad\] .*dE)", re.MULTILINE)
_ENERGY = 5


def is_pyorbit(head: str) -> bool:
    return _MARK.search(head) is not None


def read_pyorbit(stream: IO[bytes], _: Code | None) -> Beams:
    text = Text(stream)
    words: dict[str, list[str]] = {}
    while (first := text.peek()) is not None and is_filler(first.text):
        limits.check("lines before the first numbers", first.number, limits.PREAMBLE_LINES)
        cells = next(text.lines()).text.lstrip("% \t").split()
        cells = cells[1:] if cells[:1] == ["BUNCH_ATTRIBUTE_DOUBLE"] else cells
        words |= {cells[0]: cells[1:]} if cells else {}
    if first is None:
        raise BeamError("there are no particles")
    bunches = Bunches(CODES["pyorbit"])
    attributes = words.get("PARTICLE_ATTRIBUTES_CONTROLLERS_NAMES", [])
    labels = _labels(len(first.text.split()), attributes, bunches)
    table = text_table(Header(first, None, labels), text.runs())

    mass = _length(words.get("mass", [])[:1])
    momentum = _length(words.get("SYNC_PART_MOMENTUM", [])[:3])
    if mass and momentum:
        beta = momentum / math.hypot(mass, momentum)
        table = converted(
            table, {_ENERGY: "delta"}, [], lambda c: {_ENERGY: c[_ENERGY] / (beta * momentum)}
        )
        bunches.notes.append("PyORBIT's dE is converted to δ = dE/(β₀ p₀c).")
    bunches.add(table, beta_gamma=momentum / mass if mass and momentum else None)
    return bunches.beams()


def _labels(width: int, attributes: list[str], bunches: Bunches) -> list[str]:
    """Attributes follow the coordinates, and may take several columns each."""
    labels = CODES["pyorbit"].columns.split()
    labels += [f"column {k + 1}" for k in range(len(labels), width)]
    if "macrosize" in attributes[:1] + attributes[-1:] and width > 6:
        labels[6 if attributes[0] == "macrosize" else -1] = "macrosize"
    elif "macrosize" in attributes:
        bunches.warnings.append(
            "the column of macrosize is not known, so the particles count equally"
        )
    return labels


def _length(components: list[str]) -> float:
    """The size of a number or a vector of the header; 0 if it is missing."""
    return math.hypot(*map(to_float, components)) if all(map(is_number, components)) else 0.0

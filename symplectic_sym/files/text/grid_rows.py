"""Which lines of a written matrix are rows, and their labels, numbers and notes."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...beam.coordinates.names import meaning_of, quote
from ...beam.engine.arguments import Floats
from ...beam.errors import BeamError
from .. import limits
from .cells import NumberReader, cells_of, is_data, is_filler, is_number
from .decoding import Line
from .remarks import with_exponents

# MATLAB and Octave wrap a matrix that is too wide.
_WRAPPED = re.compile(r"\s*Columns? \d+ (?:through|and) \d+:?\s*")
_PLAIN_ROW = re.compile(r"[-+.0-9eE, \t]+")
# What stands in the triangle that is left out.
_BLANK = re.compile(r"[-*·.…—]*|sym\w*\.?", re.IGNORECASE)


class Row(NamedTuple):
    """`values` are the numbers side by side, which begin in cell `start`, counted from 0."""

    line: Line
    label: str
    values: Floats
    start: int
    after: list[str]
    # The text and the comments between the row above and this one.
    titles: list[Line]

    def flaw(self, cause: str) -> BeamError:
        """Blame the cell that ends the numbers, or precedes them, if there is one."""
        if self.after:
            column = self.start + len(self.values) + 1
            cell = (
                f"{quote(self.after[0])} is not a number" if self.after[0] else "the cell is empty"
            )
            return self.line.error(f"column {column}: {cell}")
        if self.label and (self.start > 1 or not len(self.values)):
            return self.line.error(f"column {self.start}: {quote(self.label)} is not a number")
        return self.line.error(cause)


def numeric_rows(
    lines: Iterable[Line], number: NumberReader, most: int | None, titles: list[Line]
) -> Iterator[Row]:
    """The lines that hold numbers. What follows the last is left in `titles`."""
    has_begun = False
    for line in lines:
        row = _plain_row(line, number) or _row(line, number, has_begun)
        if row is None:
            if _WRAPPED.fullmatch(line.text):
                raise line.error("the printout is wrapped: widen the window, or save the matrix")
            titles += [line] if line.text.strip() else []
            limits.check("lines between two rows", len(titles), limits.PREAMBLE_LINES)
            continue
        has_begun |= len(row.values) > 1
        if most is not None and len(row.values) > most and row.values[0] not in (0, 1):
            row = row._replace(values=row.values[:most], after=["…"])
        yield row._replace(titles=titles.copy())
        titles.clear()


def _plain_row(line: Line, number: NumberReader) -> Row | None:
    """The quick way, for finite numbers with decimal points between spaces or commas."""
    text = line.text
    if number.decimal_mark != "." or not _PLAIN_ROW.fullmatch(text):
        return None
    if "," in text and text.count(".") < 2:
        return None
    cells = [*map(str.strip, text.split(","))] if "," in text else text.split()
    try:
        values = np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        return None
    if len(cells) < 2 or not np.isfinite(values).all():
        return None
    number.saw(cells)
    return Row(line, "", values, 0, [], [])


def _row(line: Line, number: NumberReader, has_begun: bool) -> Row | None:
    if is_filler(line.text):
        return None
    text = with_exponents(line.text)
    cells = cells_of(text)
    lead = list(itertools.takewhile(lambda cell: not is_number(cell), cells))
    run = list(itertools.takewhile(is_number, cells[len(lead) :]))
    after = list(itertools.dropwhile(_BLANK.fullmatch, cells[len(lead) + len(run) :]))
    words = [cell for cell in lead if not _BLANK.fullmatch(cell)]
    if len(words) > 1 and meaning_of(words[0]) and run:
        number(words[1], line, str(lead.index(words[1]) + 1))  # a slip, which this names
    is_labelled = len(words) == 1 and len(words[0]) < 12
    is_corner = (
        len(run) == 1
        and (not words or is_labelled)
        and (not after or meaning_of(after[0]) is not None)
    )
    # After the first row, a line is a title only if it cannot be a damaged row.
    is_damaged = has_begun and bool(cells) and (not lead or cells[0][0] == "#")
    is_damaged |= sum(map(is_number, cells)) > 1 and meaning_of(cells[0]) is not None
    if after[:1] == ["×"] or cells[1:] == ["*"] or cells[:1] in (["×"], ["*"], ["·"]):
        is_corner = is_corner and len(cells) > 2
        is_damaged = is_damaged and len(run) > 1
    is_of_a_triangle = len(run) > 1 and len(words) <= 1 and not after
    if not (is_data(text) or is_of_a_triangle or is_corner or is_damaged):
        return None
    values = [number.or_nan(cell, line, str(k)) for k, cell in enumerate(run, start=len(lead) + 1)]
    after = cells[len(lead) + len(run) :] if after else []
    return Row(line, words[-1] if words else "", np.array(values), len(words), after, [])

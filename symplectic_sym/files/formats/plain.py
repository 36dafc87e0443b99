"""Plain text and CSV: find where the data begin, and what kind of table they are."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from typing import IO

import numpy as np

from ...beam.coordinates.labels import are_labels
from ...beam.coordinates.names import listing
from ...beam.engine.arguments import Floats
from ...beam.errors import BeamError
from .. import limits
from ..beams import Beams
from ..codes import CODES, Code
from ..conversions import looks_like_astra
from ..entries import names_entries
from ..foreign import check_header
from ..matrices import looks_like_a_beam
from ..tables import labels_of_particles, particle_beams
from ..text.cells import (
    cells_of,
    comment_of,
    delimiter_of,
    is_comment,
    is_data,
    is_filler,
    is_number,
    split,
    to_float,
    trimmed,
)
from ..text.decoding import Line, Text
from ..text.grid import read_grid
from ..text.header import Header, is_known, uncommented
from ..text.latex import is_latex, plain_lines
from ..text.pasted import opens_brackets, read_pasted
from ..text.remarks import Remarks, is_unit, remarks_in
from ..text.rows import read_entry_table, text_table

# Enough to tell particles from matrices: more rows than a code has columns, or two 6×6.
_ROWS_TO_JUDGE = 17
_MOST_COMMENTS = 20


def read_plain(stream: IO[bytes], code: Code | None) -> Beams:
    text = Text(stream)
    lines = text.lines()
    preamble, header, first = _start_of_data(lines)
    if is_latex(first.text):
        text.check_whole()
        return read_grid(plain_lines(itertools.chain(preamble, [first], lines)), code)
    if opens_brackets(first.text):
        text.check_whole()
        return read_pasted(preamble, itertools.chain([first], lines), code)

    ahead = [first]
    rows = [first]
    while len(rows) < _ROWS_TO_JUDGE and (line := next(lines, None)) is not None:
        limits.check("lines between two rows", len(ahead), limits.PREAMBLE_LINES)
        ahead += [line] if line.text.strip() else []
        rows += [] if is_filler(line.text) else [line]
    header = header or Header.described_in(preamble, first) or _by_code(rows, code)
    if header is None or (not names_entries(header.labels) and _is_matrix(header, rows, code)):
        text.check_whole()
        most = _width_before_notes(header) if header else None
        return read_grid(itertools.chain(preamble, ahead, lines), code, most)
    return _read_table(header, preamble, itertools.chain(ahead, text.runs()), code)


def _read_table(
    header: Header, preamble: list[Line], runs: Iterator[Line], code: Code | None
) -> Beams:
    # A matrix may have titles under its header. In a table they are damaged rows.
    under = [line for line in preamble if line.number > header.line.number]
    under = [line for line in under if not is_filler(line.text)]
    strays = [line for line in under if not _is_unit_row(line, header)]
    around = [line for line in preamble if line.number != header.line.number and line not in under]
    if not is_filler(header.line.text):
        around.append(Line(header.line.number, comment_of(header.line.text)))
    remarks = Remarks(remarks_in(around), len(header.labels), has_header=True)
    comments: list[Line] = []
    runs = _noting_comments(itertools.chain(strays, runs), comments)
    if names_entries(header.labels):
        beams = remarks.unapplied(read_entry_table(header, runs))
    else:
        beams = remarks.on_particles(_particles(header, remarks, runs, code))
    return Remarks(remarks_in(comments), len(header.labels), has_header=True).unapplied(beams)


def _noting_comments(runs: Iterator[Line], comments: list[Line]) -> Iterator[Line]:
    """The runs, while the first comments among their rows are added to `comments`."""
    for run in runs:
        if len(comments) < _MOST_COMMENTS and any(mark in run.text for mark in "#%!/"):
            lines = (Line(*line) for line in enumerate(run.text.split("\n"), run.number))
            comments += itertools.islice(
                (line for line in lines if is_comment(line.text)), _MOST_COMMENTS
            )
        yield run
    comments[:] = [line for line in comments if not is_data(uncommented(line.text))]


def _particles(header: Header, remarks: Remarks, runs: Iterator[Line], code: Code | None) -> Beams:
    header = replace(header, labels=remarks.with_units(header.labels))
    if header.labels == CODES["astra"].columns.split():
        code = CODES["astra"]
    if code is not CODES["astra"]:
        header.coordinates()  # so that a flaw of the labels is given their line
    return particle_beams(text_table(header, runs), code)


def _start_of_data(lines: Iterator[Line]) -> tuple[list[Line], Header | None, Line]:
    """The titles and comments, the header if there is one, and the first line of data."""
    preamble: list[Line] = []
    header = None
    for line in lines:
        limits.check("lines before the first numbers", len(preamble), limits.PREAMBLE_LINES)
        if is_filler(line.text):
            pass
        elif opens_brackets(line.text) or is_latex(line.text):
            return preamble, None, line
        elif line.text.count("[") > line.text.count("]") and "\\" not in line.text:
            raise line.error("only a name and '=' may stand before a matrix: nothing is evaluated")
        elif header is not None and _is_unit_row(line, header):
            header = header.with_units(split(line.text, header.delimiter))
        elif not is_data(line.text) and (later_header := Header.of(line)):
            header = later_header
        elif header is not None and header.could_head(line):
            return _checked(preamble, header), header, line
        elif is_data(line.text):
            return _checked(preamble, None), None, line
        preamble.append(line)
    raise BeamError("there is no row of numbers")


def _checked(preamble: list[Line], header: Header | None) -> list[Line]:
    """Refuse the tables of other codes that hold no beam."""
    if preamble and not (header and names_entries(header.labels)):
        check_header((header.line if header else preamble[-1]).text)
    return preamble


def _is_unit_row(line: Line, header: Header) -> bool:
    cells = trimmed(split(line.text, header.delimiter))
    units = [cell for cell in cells if is_unit(cell) and not is_number(cell)]
    return 2 * len(units) >= len(cells) and all(
        cell == "1" or not is_number(cell) for cell in cells
    )


def _by_code(rows: list[Line], code: Code | None) -> Header | None:
    """A header for particles that have none, from their code or from the look of ASTRA's."""
    cells = cells_of(rows[0].text)
    if not all(map(is_number, cells)) or len(cells) >= _ROWS_TO_JUDGE:
        return None
    first = _numbers(rows, len(cells))
    if not looks_like_astra(first) and (code is None or len(first) <= len(cells)):
        return None
    if len(first) >= len(cells) and looks_like_a_beam(first[: len(cells)]):
        return None
    try:
        labels, _ = labels_of_particles(first, code)
    except BeamError as error:
        raise rows[0].error(error.cause) from None
    return Header(Line(rows[0].number, "#"), delimiter_of(rows[0].text), labels)


def _numbers(rows: list[Line], width: int, delimiter: str | None = None) -> Floats:
    """The last `width` numbers of the rows that have as many."""
    cells = [split(row.text, delimiter) if delimiter else cells_of(row.text) for row in rows]
    numbers = [[to_float(cell) for cell in row if is_number(cell)][-width:] for row in cells]
    return np.array([row for row in numbers if len(row) == width]).reshape(-1, width)


def _is_matrix(header: Header, rows: list[Line], code: Code | None) -> bool:
    """Coordinates head the columns of matrices as well as of particles."""
    if header.line.number == rows[0].number or code is CODES["astra"]:
        return False
    cells = [split(row.text, header.delimiter) for row in rows]
    if any(are_labels(column) for column in itertools.zip_longest(*cells, fillvalue="")):
        return True
    named = header.coordinates()
    order = len(named.columns)
    if named.weight is not None or named.state is not None:
        return False
    if len(rows) <= order or order >= _ROWS_TO_JUDGE:
        return True
    whole = _numbers(rows, len(trimmed(header.labels)), header.delimiter)
    if len(whole) == whole.shape[1] > order and looks_like_a_beam(whole):
        raise header.line.error(
            f"the labels {listing(header.labels)} do not name all {len(whole)} coordinates of the "
            "matrix: use x, px, y, py, z, delta, or no labels"
        )
    if sum(map(is_known, header.labels)) > order:
        return False
    full = _numbers(rows, order, header.delimiter)
    squares = full[: len(full) // order * order].reshape(-1, order, order)
    return len(squares) > 0 and all(map(looks_like_a_beam, squares))


def _width_before_notes(header: Header) -> int | None:
    """The number of coordinates, if a column of something else follows them."""
    known = sum(map(is_known, header.labels))
    return known if known and header.is_evident and not is_known(header.labels[-1]) else None

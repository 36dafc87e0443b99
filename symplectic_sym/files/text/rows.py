"""The columns of a text table, from runs of lines of which only one is in memory at a time.

pandas or NumPy parses a run of plain rows. Whatever they refuse is read cell by cell, which
takes every form of number, or says where the first flaw is.
"""

import contextlib
import functools
import importlib.util
import io
import math
import re
from collections.abc import Collection, Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...beam.coordinates.labels import FLAGS
from ...beam.coordinates.names import name_and_unit
from ...beam.engine.arguments import Floats
from ...beam.errors import BeamError
from .. import limits
from ..beams import Beams
from ..entries import entry_beams, find_entries, find_extras, names_entries
from ..particles import Block, Table
from .cells import NumberReader, is_filler, split
from .decoding import Line
from .digits import Digits
from .header import Header

Columns = dict[int, NDArray[Any]]

_WORTH_PANDAS = 2**18  # characters; a small file is read before pandas could be imported
_COMMENT_LINE = re.compile(r"^\s*(?:[#%!]|//)", re.MULTILINE)
# Python's truth values, and Bmad's states.
_FLAG_WORDS = re.compile(r"(true|alive)|false|lost\w*|pre_?born|not_?set", re.IGNORECASE)


def text_table(header: Header, runs: Iterable[Line], texts: Collection[int] = ()) -> Table:
    """The table under a header. Its columns are numbers, except the `texts`."""

    def blocks(used: list[int]) -> Iterator[Block]:
        number = NumberReader()
        is_exact = names_entries(header.labels)
        flags = [k for k in used if name_and_unit(header.labels[k])[0] in FLAGS]
        for run in runs:
            if (first := next(_rows_of(run), None)) is None:
                continue
            cells = header.cells(first)
            words = [column for column in flags if _FLAG_WORDS.fullmatch(cells[column])]
            numeric = [column for column in used if column not in texts and column not in words]
            columns = _parsed(
                header, run, numeric, [k for k in used if k not in numeric], number, is_exact
            )
            columns |= {column: _flags(columns[column]) for column in words}
            yield Block(columns, functools.partial(_flaw, header, run, used, words))
        number.finish()

    return Table(header.labels, blocks)


def read_entry_table(header: Header, runs: Iterator[Line]) -> Beams:
    """Read a table with the columns SIG11, SIG12, …, and perhaps NAME and S."""
    entries = list(find_entries(header.labels).values())
    name, position = find_extras(header.labels)
    numeric = entries if position is None else [*entries, position]
    sample: list[str] = []
    texts = [] if name is None else [name]
    table = text_table(header, _sampled(header, runs, entries, sample), texts)
    columns = whole_columns(table, numeric, texts)
    if not columns:
        raise BeamError("the table has no rows")
    return entry_beams(header.labels, columns, Digits.of(sample))


def whole_columns(table: Table, numeric: list[int], texts: list[int]) -> Columns:
    """All rows of some columns; nothing if there are no rows."""
    blocks, count = [], 0
    for block in table.blocks(numeric + texts):
        count += len(block.columns[numeric[0]])
        limits.check("numbers", count * len(numeric), limits.NUMBERS)
        blocks.append(block.columns)
    return {k: np.concatenate([b[k] for b in blocks]) for k in numeric + texts} if blocks else {}


def _sampled(
    header: Header, runs: Iterable[Line], columns: list[int], sample: list[str]
) -> Iterator[Line]:
    """The runs, while cells from their first and last rows are added to `sample`."""
    for run in runs:
        if len(sample) < 2**11:
            lines = run.text.split("\n")
            for row in _rows_of(Line(0, "\n".join(lines[:: len(lines) // 16 + 1]))):
                cells = split(row.text, header.delimiter)
                sample += [cells[column] for column in columns if column < len(cells)]
        yield run


def _rows_of(run: Line) -> Iterator[Line]:
    """The lines of a run that are no comments and not empty."""
    start, number = 0, run.number
    while start < len(run.text):
        end = run.text.find("\n", start) % (len(run.text) + 1)
        if not is_filler(run.text[start:end]):
            yield Line(number, run.text[start:end])
        start, number = end + 1, number + 1


def _parsed(
    header: Header,
    run: Line,
    numeric: list[int],
    texts: list[int],
    number: NumberReader,
    is_exact: bool,
) -> Columns:
    text, mark = run.text, number.decimal_mark
    if any(sign in text for sign in "#%!/") and _COMMENT_LINE.search(text):
        text = "\n".join(row.text for row in _rows_of(run))
    # Single lines are read with care, and show the decimal mark. A backslash may be an escape.
    if mark and "\n" in text and "\\" not in text:
        with contextlib.suppress(ValueError):
            if len(text) >= _WORTH_PANDAS and importlib.util.find_spec("pandas"):
                return _by_pandas(header, text, numeric, texts, mark, is_exact)
            if mark == ".":
                return _by_numpy(header, text, numeric, texts)
    return _by_cells(header, list(_rows_of(run)), numeric, texts, number)


def _by_numpy(header: Header, text: str, numeric: list[int], texts: list[int]) -> Columns:
    kinds = dict.fromkeys(numeric, "f8") | dict.fromkeys(texts, "O")
    # With a field for every column, NumPy checks the length of each row.
    fields = [(str(k), kinds.get(k, "U1")) for k in range(len(header.labels))]
    records = np.loadtxt(text.split("\n"), fields, None, header.delimiter, ndmin=1, quotechar='"')
    return _stripped({column: records[str(column)] for column in kinds}, header, texts)


def _by_pandas(
    header: Header, text: str, numeric: list[int], texts: list[int], mark: str, is_exact: bool
) -> Columns:
    import pandas as pd

    options: dict[str, Any] = {"sep": header.delimiter or r"\s+", "decimal": mark}
    if texts:
        options["dtype"] = dict.fromkeys(texts, object)
    # Before 3.1, pandas is quick only if it may miss last digits, which a matrix can need.
    if is_exact and [*map(int, pd.__version__.split(".")[:2])] < [3, 1]:
        options["float_precision"] = "round_trip"
    # Without `usecols`, pandas refuses a row that is longer than the first.
    frame = pd.read_csv(
        io.BytesIO(text.encode()),
        header=None,
        na_filter=False,
        skipinitialspace=bool(header.delimiter) and " " in text,  # it costs a fifth of the time
        low_memory=False,
        **options,
    )
    width = len(header.labels)
    # Spreadsheets end rows with empty cells.
    if frame.shape[1] < width or any((frame[k] != "").any() for k in range(width, frame.shape[1])):
        raise ValueError("the rows do not fit the header")
    columns = {column: frame[column].to_numpy() for column in {*numeric, *texts, width - 1}}
    # A short row is filled up, and then looks like one whose last cell is empty.
    if columns[width - 1].dtype.kind == "O" and (is_empty := columns[width - 1] == "").any():
        for row, is_doubtful in zip(_rows_of(Line(0, text)), is_empty, strict=True):
            if is_doubtful and len(split(row.text, header.delimiter)) < width:
                raise ValueError("a row is short")
    columns |= {column: _floats(columns[column], mark) for column in numeric}
    return _stripped({column: columns[column] for column in numeric + texts}, header, texts)


def _floats(values: NDArray[Any], mark: str) -> Floats:
    """pandas leaves a column as text if it has an empty cell or NaN."""
    if values.dtype.kind in "iuf":
        return values.astype(np.float64, copy=False)
    joined = "\n".join(map(str, values))
    if mark != "." or "_" in joined or not joined.isascii():
        raise ValueError("Python's float would take more than the careful reader does")
    return np.array([float(cell or "nan") for cell in joined.split("\n")])


def _stripped(columns: Columns, header: Header, texts: list[int]) -> Columns:
    if header.delimiter is not None:
        columns |= {k: np.array([cell.strip() for cell in columns[k]], object) for k in texts}
    return columns


def _by_cells(
    header: Header, rows: list[Line], numeric: list[int], texts: list[int], number: NumberReader
) -> Columns:
    values = np.empty((len(numeric), len(rows)))
    words = np.empty((len(texts), len(rows)), object)
    labels = [" ".join(label.split()) for label in header.labels]
    for index, row in enumerate(rows):
        cells = header.cells(row)
        words[:, index] = [cells[column] for column in texts]
        values[:, index] = [number.or_nan(cells[k], row, labels[k]) for k in numeric]
    return dict(zip(numeric + texts, [*values, *words], strict=True))


def _flags(words: NDArray[Any]) -> Floats:
    matches = {word: _FLAG_WORDS.fullmatch(word) for word in set(words)}
    values = {word: bool(match[1]) if match else math.nan for word, match in matches.items()}
    return np.fromiter(map(values.get, words), np.float64, len(words))


def _flaw(header: Header, run: Line, used: list[int], words: list[int], index: int) -> BeamError:
    row = list(_rows_of(run))[index]
    cells = header.cells(row)
    try:
        for column in used:
            if not (column in words and _FLAG_WORDS.fullmatch(cells[column])):
                NumberReader()(cells[column], row, " ".join(header.labels[column].split()))
    except BeamError as error:
        return error
    return row.error("the weight is negative")

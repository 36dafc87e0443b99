"""Excel's .xlsx, through openpyxl. A sheet is read as the text that saving it as CSV would give."""

import io
import itertools
import re
import tempfile
import warnings
import zipfile
from typing import IO, Any

from ..._extras import require
from ...beam.coordinates.names import listing, quote
from ...beam.errors import BeamError
from .. import limits
from ..beams import Beams
from ..codes import Code
from .plain import read_plain

_ROWS_TO_JUDGE = 1000


def read_excel(stream: IO[bytes], code: Code | None, key: str | None) -> Beams:
    with tempfile.TemporaryFile() as text:
        title = _write_sheet(stream, key, text)
        try:
            return read_plain(text, code)
        except BeamError as error:
            raise BeamError(f"sheet {quote(title)}: {error}") from None


def _write_sheet(stream: IO[bytes], key: str | None, text: IO[bytes]) -> str:
    """Write the values of a sheet as lines with tabs, and return its title."""
    openpyxl = require("openpyxl", "files")
    with zipfile.ZipFile(stream) as archive:
        size = sum(entry.file_size for entry in archive.infolist())
    limits.check("bytes once unpacked", size, limits.SHEET_BYTES)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about styles and extensions
        stream.seek(0)
        book = openpyxl.load_workbook(io.BytesIO(stream.read()), read_only=True, data_only=True)
        sheet = _chosen(book.worksheets, key)
        for row in sheet.iter_rows(values_only=True):
            text.write(("\t".join(map(_cell, row)) + "\n").encode())
            limits.check("bytes in a sheet", text.tell(), limits.SHEET_BYTES)
    text.seek(0)
    return str(sheet.title)


def _chosen(sheets: list[Any], key: str | None) -> Any:
    """The sheet of that name; else the one named …sigma; else the only one with numbers."""
    for sheet in sheets:
        sheet.reset_dimensions()  # some programs state a wrong size
    titles = listing([sheet.title for sheet in sheets])
    if key is not None:
        chosen = [sheet for sheet in sheets if sheet.title.casefold() == key.casefold()]
        if not chosen:
            raise BeamError(f"there is no sheet {quote(key)}, only {titles}")
        return chosen[0]
    chosen = [sheet for sheet in sheets if sheet.title.casefold().endswith("sigma")]
    chosen = chosen or [sheet for sheet in sheets if _has_numbers(sheet)] or sheets[:1]
    if len(chosen) > 1:
        raise BeamError(f"several sheets hold numbers: choose one of {titles} as the key")
    return chosen[0]


def _has_numbers(sheet: Any) -> bool:
    rows = itertools.islice(sheet.iter_rows(values_only=True), _ROWS_TO_JUDGE)
    return any(sum(type(cell) in (int, float) for cell in row) >= 2 for row in rows)


def _cell(value: Any) -> str:
    return "" if value is None else re.sub(r'[\s"]+', " ", str(value))

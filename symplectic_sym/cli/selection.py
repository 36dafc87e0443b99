"""The beams of a file that a command works on, checked, with what is known about each row."""

import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..beam import BeamError, emittances
from ..beam.engine.arguments import TOLERANCE, Floats
from ..files import Beams
from ..files.codes import code_called
from ..files.reader import read_as_written
from .options import Ordering
from .output import Code, as_options, collecting_warnings, needing_extras, say_all, stop

_LONG_READ_BYTES = 2**23
_MOST_ERRORS = 10  # lines; the report marks every bad row
# The two ways in which a warning names a matrix of the stack.
_INDEX = re.compile(r"^matrix at index (\d+): | \(first at index (\d+)\)")


@dataclass(frozen=True, eq=False)
class Selection:
    """Some `rows` of a `file`, counted from 0, and their matrices as the command takes them.

    `flaws` says of each row why it is no beam, or is None.
    """

    file: str
    beams: Beams
    tolerance: float
    rows: NDArray[np.intp]
    sigma: Floats
    flaws: NDArray[np.object_]
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def names(self) -> list[str] | None:
        return [self.beams.names[row] for row in self.rows] if self.beams.names else None

    @property
    def positions(self) -> Floats | None:
        return None if self.beams.positions is None else self.beams.positions[self.rows]

    @property
    def is_bad(self) -> NDArray[np.bool_]:
        return self.flaws.astype(bool)

    def place(self, index: int) -> str:
        """The file, and the row if it has several."""
        if len(self.beams.sigma) == 1:
            return self.file
        row = self.rows[index]
        name = f" ({self.beams.names[row]})" if self.beams.names else ""
        return f"{self.file}: row {row + 1}{name}"

    def only(self, indices: Any) -> "Selection":
        rows, sigma, flaws = self.rows[indices], self.sigma[indices], self.flaws[indices]
        return replace(self, rows=rows, sigma=sigma, flaws=flaws)

    def called(self, row: str) -> list[int]:
        """The indices of the rows of that name, or of the one of that number."""
        names = [name.casefold() for name in self.names or []]
        if row.casefold() in names:
            return [k for k, name in enumerate(names) if name == row.casefold()]
        count = len(self.rows)
        if len(row) < 20 and row.removeprefix("-").isdecimal() and 0 < abs(int(row)) <= count:
            return [int(row) - 1 if int(row) > 0 else count + int(row)]
        raise stop(Code.USAGE, f"{self.file} has no row {row!r} among its {count}")

    def noting(self, *notes: str, warnings: Iterable[str] = ()) -> "Selection":
        return replace(self, notes=(*self.notes, *notes), warnings=(*self.warnings, *warnings))

    def transverse(self, why: str = "Only the transverse 4×4 block is used.") -> "Selection":
        if self.sigma.shape[-1] != 6:
            return self
        return replace(self, sigma=self.sigma[:, :4, :4]).noting(why)

    def described(self, fields: dict[str, Any]) -> list[dict[str, Any]]:
        """One record for each row, from fields that hold one value for each."""
        known = {"row": self.rows + 1, "name": self.names, "position": self.positions, **fields}
        columns = {key: values for key, values in known.items() if values is not None}
        return [{key: values[k] for key, values in columns.items()} for k in range(len(self.rows))]

    @contextmanager
    def blaming_rows(self) -> Iterator[list[str]]:
        """Turn an error about a matrix of `sigma` into one line that names its row.

        On leaving, the list has the warnings, with rows in place of indices too.
        """
        located: list[str] = []
        try:
            with collecting_warnings() as messages:
                yield located
        except BeamError as error:
            is_located = error.index or len(self.rows) == 1
            place = self.place(error.index[0] if error.index else 0) if is_located else self.file
            raise stop(Code.BAD_BEAM, f"{place}: {as_options(error.cause)}") from None
        located += map(self._with_row, map(as_options, messages))

    def stop_if_bad(self) -> None:
        bad = np.flatnonzero(self.is_bad)
        lines = [f"{self.place(index)}: {self.flaws[index]}" for index in bad[:_MOST_ERRORS]]
        if len(bad) > len(lines):
            lines.append(f"{self.file}: {len(bad) - len(lines):,} more rows are no beams")
        if lines:
            say_all("error", lines[:-1])
            raise stop(Code.BAD_BEAM, lines[-1])

    def _with_row(self, warning: str) -> str:
        warning = warning.replace(" more in the stack)", " more rows)")
        if match := _INDEX.search(warning):
            which = ", first in this row" if match[2] and len(self.rows) > 1 else ""
            return f"{self.place(int(match[1] or match[2]))}: {warning.replace(match[0], which)}"
        return f"{self.place(0) if len(self.rows) == 1 else self.file}: {warning}"


def select(
    file: str,
    key: str | None,
    row: str | None,
    ordering: Ordering,
    code: str | None,
    tolerance: float | None,
    keep_bad: bool = False,
) -> Selection:
    """Read and check the rows. With `keep_bad`, only a file without any beam stops the command."""
    beams = load(file, key, ordering, code)
    name, count = "standard input" if file == "-" else file, len(beams.sigma)
    if not np.isfinite(beams.sigma).all(axis=(1, 2)).any():
        entry = tuple((np.argwhere(~np.isfinite(beams.sigma[0]))[0] + 1).tolist())
        raise stop(Code.FILE, f"{name}: entry {entry} is not finite")
    selection = Selection(
        name,
        beams,
        beams.tolerance if tolerance is None else tolerance,
        np.arange(count),
        beams.sigma,
        np.full(count, None),
        beams.notes,
        tuple(f"{name}: {warning}" for warning in beams.warnings),
    )
    if row is not None:
        selection = selection.only(selection.called(row))
    selection = _checked(selection)  # before a part is cut off, since the flaw may lie there
    if not keep_bad or selection.is_bad.all():
        selection.only(np.flatnonzero(selection.is_bad)[:1]).stop_if_bad()
    good = selection.sigma[~selection.is_bad]
    if good.shape[-1] == 6 and not filled_planes(good)[:, 2].any():
        return selection.transverse(
            "The beam is singular as 6×6, since its longitudinal plane is empty: "
            "it is analysed in the transverse planes."
        )
    return selection


def load(file: str, key: str | None, ordering: Ordering, code: str | None) -> Beams:
    try:
        if code is not None:
            code_called(code)
    except BeamError as error:
        raise stop(Code.USAGE, error) from None
    is_xxpp = ordering is Ordering.xxpp
    if code is not None and is_xxpp:
        raise stop(Code.USAGE, "--code gives the order of the coordinates: leave out --ordering")
    try:
        with needing_extras(), _with_progress(file) as source:
            beams = read_as_written(source, key, code, positions_first=is_xxpp)
    except OSError as error:
        raise stop(Code.FILE, f"{file}: {error.strerror or error}") from None
    except BeamError as error:
        raise stop(Code.FILE, as_options(str(error))) from None
    if is_xxpp and beams.labelled:
        raise stop(Code.USAGE, f"{file} names its coordinates: leave out --ordering")
    return replace(beams, warnings=tuple(map(as_options, beams.warnings)))


def filled_planes(sigma: Floats) -> NDArray[np.bool_]:
    """For each matrix and plane, whether both of its coordinates have a spread."""
    spreads = np.diagonal(sigma, axis1=-2, axis2=-1) > 0
    return spreads[:, 0::2] & spreads[:, 1::2]


def _checked(selection: Selection) -> Selection:
    """With the flaw of each row that is no beam, and the others made symmetric."""
    sigma, flaws = selection.sigma, selection.flaws.copy()
    with collecting_warnings():
        found = emittances(sigma, "descending", errors="nan", tolerance=selection.tolerance)
        for index in np.flatnonzero(np.isnan(found).any(axis=1)):
            try:
                emittances(sigma[index], "descending", tolerance=selection.tolerance)
            except BeamError as error:
                flaws[index] = as_options(error.cause)
    with np.errstate(invalid="ignore"):
        mean = np.where(sigma == sigma.mT, sigma, sigma / 2 + sigma.mT / 2)
        rms = np.sqrt(np.abs(np.diagonal(sigma, axis1=1, axis2=2)))
        is_asymmetric = np.abs(sigma - mean) > TOLERANCE * rms[:, :, None] * rms[:, None, :]
    selection = replace(selection, sigma=mean, flaws=flaws)
    if is_asymmetric[~selection.is_bad].any():
        within = f"within the tolerance {selection.tolerance:.1g}"
        return selection.noting(
            f"Entries that differ from their mirror images {within} are averaged."
        )
    return selection


@contextmanager
def _with_progress(file: str) -> Iterator[Any]:
    """The file's name, or for a long read on a terminal the open file under a progress bar."""
    path = Path(file)
    is_watched = sys.stderr is not None and sys.stderr.isatty()
    if not (is_watched and path.is_file() and path.stat().st_size >= _LONG_READ_BYTES):
        yield file
        return
    from rich import console, progress

    terminal = console.Console(stderr=True)
    with progress.open(file, "rb", description="Reading", console=terminal, transient=True) as bar:
        yield bar

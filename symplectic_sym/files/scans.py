"""A scan: for each screen or setting, a map and the sizes that were measured behind it."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import IO, Any, NamedTuple

import numpy as np

from ..beam.careful.scans import scan_arguments
from ..beam.coordinates.names import listing, name_and_unit, quote
from ..beam.coordinates.units import size_of
from ..beam.engine.arguments import Floats, real_array
from ..beam.errors import BeamError
from .streams import check_whole, head_of
from .text.cells import DELIMITERS, NumberReader, is_comment, is_filler, split
from .text.decoding import Line, Text

_KEYS = "maps", "measured", "uncertainty"
_PLANES = {"x": 0, "y": 1, "z": 2, "l": 2, "1": 0, "3": 1, "5": 2}
_MAP = re.compile(r"(?:r|re|m)([1-6])([1-6])")
_SIZE = re.compile(r"(?:sigma|sig|σ|rms)([xyzl])|([xyzl])rms")
_MOMENT = re.compile(r"(?:sigma|sig|σ)?[<⟨]?([xyzl])([xyzl]|\^?2)[>⟩]?|(?:sigma|sig)([135])([135])")
_ERROR = re.compile(r"(.+?)(?:error|err)|(?:error|err|delta|d)(.+)")
_GAPS = "", "-", "nan", "na", "n/a", "#n/a"
# A map's entry has one value in all of these.
_MAP_UNITS = "", "1", "-", "m", "m/rad", "mm/mrad"


@dataclass(frozen=True, eq=False)
class Scan:
    """The arguments of `fit_beam`, and the `settings` that were varied, with their `label`."""

    maps: Floats
    measured: Floats
    uncertainty: Floats | None
    settings: Floats | None = None
    label: str | None = None
    notes: tuple[str, ...] = ()


class _Quantity(NamedTuple):
    """The second moment of two planes' positions, or its root."""

    planes: tuple[int, int]
    is_rms: bool


def read_scan(stream: IO[bytes]) -> Scan:
    """A table, or JSON or .npz with the names of `fit_beam`'s arguments."""
    check_whole(stream)
    if head_of(stream).startswith(b"PK"):
        return _from_arrays(_arrays_of_npz(stream))
    content = Text(stream).whole()
    if content.lstrip().startswith("{"):
        try:
            return _from_arrays(json.loads(content.replace("null", "NaN")))
        except (json.JSONDecodeError, RecursionError) as error:
            raise BeamError(f"this is not JSON: {error}") from None
    return _Table([Line(k, line) for k, line in enumerate(content.splitlines(), 1)]).scan()


def _arrays_of_npz(stream: IO[bytes]) -> dict[str, Any]:
    try:
        with np.load(stream, allow_pickle=False) as arrays:
            return {key: arrays[key] for key in _KEYS if key in arrays}
    except Exception as error:  # whatever a damaged archive makes NumPy and zipfile trip on
        raise BeamError(f"the .npz file is damaged, or holds no numbers: {error}") from None


def _from_arrays(found: Mapping[str, Any]) -> Scan:
    if missing := [key for key in _KEYS[:2] if key not in found]:
        raise BeamError(
            f"there is no array {missing[0]!r}: a scan is text, or has {', '.join(_KEYS)}"
        )
    maps, measured, uncertainty = (real_array(found.get(key, np.nan), key) for key in _KEYS)
    given = None if np.isnan(uncertainty).all() and not uncertainty.ndim else uncertainty
    if any(each.ndim > 3 for each in scan_arguments(maps, measured, given)):
        raise BeamError("the arrays hold several scans: give one")
    given = None if given is None else np.broadcast_to(given, measured.shape).astype(np.float64)
    return Scan(maps.astype(np.float64), measured.astype(np.float64), given)


class _Table:
    """A header that names entries of the map, and a row for each screen or setting."""

    def __init__(self, lines: list[Line]) -> None:
        start, delimiter, self._labels = _header(lines)
        self._header = lines[start]
        self._rows = []
        for line in lines[start + 1 :]:
            if is_filler(line.text):
                continue
            cells = split(line.text, delimiter)
            if len(cells) < len(self._labels) or any(cells[len(self._labels) :]):
                raise line.error(f"{len(cells)} cells, but the header has {len(self._labels)}")
            self._rows.append((line, cells))
        if not self._rows:
            raise self._header.error("no row follows the header")
        self._numbers = NumberReader()
        self._map: dict[tuple[int, int], int] = {}
        self._values: dict[tuple[int, int], int] = {}
        self._errors: dict[tuple[int, int], int] = {}
        self._rms: set[int] = set()
        self._others: list[int] = []
        for column in range(len(self._labels)):
            self._classify(column)

    def scan(self) -> Scan:
        if not self._values:
            raise self._header.error("no column is a measurement, such as sigma_x, xx or xy")
        measured, uncertainty = self._moments()
        seen = np.flatnonzero(~np.isnan(measured).all(axis=(0, 1)))
        maps = self._maps(seen.tolist())
        self._numbers.finish()
        reached = np.flatnonzero(maps[:, 2 * seen].any(axis=(0, 1))) // 2
        n = 1 + max([0, *seen, *reached])
        settings, label = self._settings()
        unused = [self._labels[k] for k in self._others if self._labels[k] not in ("", label)]
        return Scan(
            maps[:, : 2 * n, : 2 * n],
            measured[:, :n, :n],
            uncertainty[:, :n, :n] if self._errors else None,
            settings,
            label,
            (f"Columns that are not used: {listing(unused)}.",) * bool(unused),
        )

    def _classify(self, column: int) -> None:
        name = name_and_unit(self._labels[column])[0]
        error = _ERROR.fullmatch(name)
        if entry := _MAP.fullmatch(name):
            found, key = self._map, (int(entry[1]) - 1, int(entry[2]) - 1)
        elif quantity := _quantity(name) or (error and _quantity(error[1] or error[2])):
            found, key = self._errors if error else self._values, quantity.planes
            self._rms |= {column} if quantity.is_rms else set()
        else:
            self._others.append(column)
            return
        if key in found:
            raise self._header.error(
                f"{self._name(found[key])} and {self._name(column)} say the same"
            )
        found[key] = column

    def _maps(self, seen: list[int]) -> Floats:
        """The rows of the momenta are not needed, and coupling may be left out."""
        for plane in seen:
            for other in range(3):
                entries = [(2 * plane, 2 * other + k) for k in range(2)]
                absent = [entry for entry in entries if entry not in self._map]
                if absent and (other == plane or (len(absent) == 1 and other < 2)):
                    raise self._header.error(
                        f"there is no column R{absent[0][0] + 1}{absent[0][1] + 1}"
                    )
        maps = np.zeros((len(self._rows), 6, 6))
        for (i, j), column in self._map.items():
            if i % 2 == 0 and name_and_unit(self._labels[column])[1] not in _MAP_UNITS:
                raise self._header.error(f"{self._name(column)} must be in m and rad")
            maps[:, i, j] = self._column(column, has_gaps=False)
        return maps

    def _moments(self) -> tuple[Floats, Floats]:
        for planes, column in self._errors.items():
            value = self._values.get(planes)
            if value is None or (value in self._rms) != (column in self._rms):
                raise self._header.error(f"{self._name(column)} is the error of no other column")
        measured, uncertainty = np.full((2, len(self._rows), 3, 3), np.nan)
        for (i, j), column in self._values.items():
            is_rms, scale = column in self._rms, self._scale(column)
            values = self._column(column) * scale
            self._refuse(column, (values < 0) & (i == j), "a size cannot be negative")
            measured[:, i, j] = measured[:, j, i] = values**2 if is_rms else values
            if not self._errors or np.isnan(values).all():
                continue
            if (beside := self._errors.get((i, j))) is None:
                raise self._header.error(f"{self._name(column)} has no error: give all, or none")
            errors = self._column(beside) * self._scale(beside, scale)
            errors *= 2 * values if is_rms else 1
            self._refuse(beside, ~np.isnan(values) & ~(errors > 0), "the error must be positive")
            uncertainty[:, i, j] = uncertainty[:, j, i] = errors
        return measured, uncertainty

    def _settings(self) -> tuple[Floats | None, str | None]:
        """The first of the other columns in which a number varies."""
        for column in self._others:
            read = NumberReader()
            try:
                values = np.array([read(cells[column], line, "") for line, cells in self._rows])
            except BeamError:
                continue
            if np.ptp(values):
                return values, self._labels[column]
        return None, None

    def _column(self, column: int, *, has_gaps: bool = True) -> Floats:
        return np.array(
            [
                np.nan
                if has_gaps and cells[column].casefold() in _GAPS
                else self._numbers(cells[column], line, self._name(column))
                for line, cells in self._rows
            ]
        )

    def _scale(self, column: int, default: float = 1.0) -> float:
        unit = name_and_unit(self._labels[column])[1]
        if not unit:
            return default
        wanted = "a length, such as mm" if column in self._rms else "an area, such as mm^2"
        powers = len(re.findall(r"m(?![a-z])|micron", unit)) * (2 if unit.endswith("2") else 1)
        if (size := size_of(unit)) is None or powers != (1 if column in self._rms else 2):
            raise self._header.error(f"the unit of {self._name(column)} must be {wanted}")
        return size

    def _refuse(self, column: int, wrong: Any, cause: str) -> None:
        if wrong.any():
            raise self._rows[wrong.argmax()][0].error(f"column {self._name(column)}: {cause}")

    def _name(self, column: int) -> str:
        return quote(self._labels[column])


def _header(lines: list[Line]) -> tuple[int, str | None, list[str]]:
    """The last line above the numbers that names entries of a map, its delimiter and its cells."""
    found = None
    for index, line in enumerate(lines):
        text = line.text.lstrip("#%! ") if is_comment(line.text) else line.text
        splits = {delimiter: split(text, delimiter) for delimiter in DELIMITERS}
        counts = {
            delimiter: sum(bool(_MAP.fullmatch(name_and_unit(cell)[0])) for cell in cells)
            for delimiter, cells in splits.items()
        }
        best = max(DELIMITERS, key=counts.__getitem__)
        if counts[best] >= 2:
            found = index, best, splits[best]
        if found and not is_filler(line.text):
            break
    if found is None:
        raise BeamError("no line names the entries of a map: a scan has the columns R11, R12, …")
    return found


def _quantity(name: str) -> _Quantity | None:
    match = _SIZE.fullmatch(name) or _MOMENT.fullmatch(name)
    if match is None:
        return None
    planes = [_PLANES[letter] for letter in match.groups() if letter in _PLANES]
    return _Quantity((min(planes), max(planes)), match.re is _SIZE)

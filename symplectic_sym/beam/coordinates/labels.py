"""From labels to the standard coordinates (x, x′, y, y′, l, δ): their order, units and signs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..engine.arguments import Floats
from ..errors import BeamError, warn
from .names import (
    PLANES,
    SPELLINGS,
    listing,
    name_and_unit,
    names_coordinates,
    quadrature_order,
    quote,
)
from .signs import CODE_OPTION, Signs, orientation, sign_warning
from .units import Unit, unit_of

_WEIGHTS = ("w", "weight", "weights", "weighting")
_LIVE_FLAGS = ("state", "status", "alive")
_LOST_FLAGS = ("lost", "islost")
FLAGS = _LIVE_FLAGS + _LOST_FLAGS
# xtrack stores all three. The first is conjugate to zeta.
_BESIDE_ZETA = ("pzeta", "delta", "ptau")
_ABSOLUTE = ("energy", "mc")


@dataclass(frozen=True, eq=False)
class Coordinates:
    """Where x, x′, y, … stand among some labels, and the factors that take them to m and rad.

    Momenta in eV/c or mc are `absolute`: they are yet to be divided by the mean of the column
    `momentum`, whose unit is `momentum_unit`. `guess` says what was assumed of the longitudinal
    sign.
    """

    columns: list[int]
    scales: Floats
    weight: int | None = None
    state: int | None = None
    marks_lost: bool = False
    absolute: list[int] = field(default_factory=list)
    momentum: int | None = None
    momentum_unit: Unit | None = None
    guess: str | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    is_phase_space: bool = True  # and not the quadratures of quantum optics

    @property
    def summed(self) -> list[int]:
        """The columns whose moments are needed."""
        return self.columns if self.momentum is None else [*self.columns, self.momentum]

    @property
    def used(self) -> list[int]:
        flags = [column for column in (self.weight, self.state) if column is not None]
        return list(dict.fromkeys(self.summed + flags))

    def is_live(self, state: NDArray[Any]) -> NDArray[np.bool_]:
        return np.asarray(state == 0 if self.marks_lost else state > 0)

    def standard(self, sigma: Floats, centroid: Floats) -> Floats:
        """The beam matrix, from the moments of the `summed` columns."""
        scales, order = self.scales.copy(), len(self.columns)
        if self.momentum_unit is not None:
            if not centroid[-1] ** 2 > sigma[-1, -1]:
                raise BeamError(
                    "the mean longitudinal momentum is below its spread, so it is no reference: "
                    f"divide the momenta by the reference momentum, or {CODE_OPTION}"
                )
            scales[self.absolute] /= abs(centroid[-1]) * self.momentum_unit.size
        return sigma[..., :order, :order] * np.outer(scales, scales)


def find_coordinates(labels: Sequence[str], signs: Signs | None = None) -> Coordinates:
    """Pick the coordinates of every whole plane, the weight and the mark of lost particles.

    Without `signs`, the names of the longitudinal pair decide them.
    """
    if order := quadrature_order(labels):
        has_units = any(name_and_unit(label)[1] for label in labels)
        said = ("the units of the quadratures are not converted",) * has_units
        return Coordinates(order, np.ones(len(order)), warnings=said, is_phase_space=False)
    names = [name_and_unit(label)[0] for label in labels]
    found = _found(labels, names)
    columns = _whole_planes(labels, found)
    units = [_unit(labels[column], is_position=k % 2 == 0) for k, column in enumerate(columns)]
    scales = np.array([unit.size for unit in units])
    notes = ["Coordinates are converted to m and rad."] if (scales != 1).any() else []
    doubts, guess = [], None

    pair = [names[column] for column in columns[-2:]]
    if columns[-1] == found["δ"]:
        if signs is None:
            signs, guess = orientation(
                pair[0], pair[1], is_momentum_first=columns[-1] < columns[-2]
            )
        scales[-2:] *= signs
        if signs[0] < 0:
            notes.append(f"{labels[columns[-2]]} grows towards the tail, so l is its negative.")
        if signs[1] < 0:
            notes.append(f"{labels[columns[-1]]} falls with the energy, so δ is its negative.")
    if pair == ["zeta", "ptau"]:
        doubts.append("ptau is taken for pzeta = ptau/β₀, which holds only for fast particles")
    if "momentumx" in names and "momentumt" not in names and units[1].kind == "none":
        doubts.append("momentum_x has no unit, and is taken as relative to the reference momentum")

    absolute = [k for k, unit in enumerate(units) if unit.kind in _ABSOLUTE]
    momentum, momentum_unit = None, None
    if absolute:
        momentum, momentum_unit = _reference(labels, names, columns, units)
        which = "Momenta are" if absolute[0] < len(columns) - 1 else "δ is"
        notes.append(f"{which} relative to the mean momentum.")
    weight = _find(labels, names, "the weight", _WEIGHTS)
    state = next((names.index(name) for name in FLAGS if name in names), None)
    used = {*columns, weight, state, momentum}
    if unused := [label for column, label in enumerate(labels) if label and column not in used]:
        more = f" and {len(unused) - 10} more" if len(unused) > 12 else ""
        notes.append(f"Columns that are not used: {', '.join(unused[: 10 if more else 12])}{more}.")
    marks_lost = state is not None and names[state] in _LOST_FLAGS
    return Coordinates(
        columns,
        scales,
        weight,
        state,
        marks_lost,
        absolute,
        momentum,
        momentum_unit,
        guess,
        tuple(notes),
        tuple(doubts),
    )


def are_labels(labels: Sequence[str]) -> bool:
    """Do the labels say anything about coordinates?"""
    return names_coordinates(labels) or quadrature_order(labels) is not None


def matrix_axes(
    column_labels: Sequence[str], row_labels: Sequence[str], signs: Signs | None = None
) -> tuple[Coordinates, Coordinates, Floats] | None:
    """The rows and columns of a matrix, and the factor of each entry once they are sorted.

    The labels of one side serve both. None if neither names coordinates.
    """
    named = [labels for labels in (row_labels, column_labels) if are_labels(labels)]
    if not named:
        return None
    rows, columns = (find_coordinates(labels, signs) for labels in (named[0], named[-1]))
    if rows.absolute or columns.absolute:
        raise BeamError("a matrix does not give the reference momentum: divide the momenta by it")
    if len(rows.columns) != len(columns.columns):
        raise BeamError("the labels of the rows and of the columns name different coordinates")
    # A unit that only one side gives holds for both.
    down, across = rows.scales, columns.scales
    if (np.abs(down) == 1).all():
        down = across
    elif (np.abs(across) == 1).all():
        across = down
    return rows, columns, np.outer(down, np.copysign(across, down))


def in_standard_order(frame: Any) -> Floats | None:
    """A DataFrame's matrix in the standard coordinates; None if its labels name none."""
    labels, index = list(frame.columns), getattr(frame, "index", ())
    axes = matrix_axes([*map(str, labels)], [*map(str, index)] if len(index) < 2**14 else [])
    if axes is None:
        warn_of_unknown(labels)
        return None
    if len(frame) > len(labels):
        raise BeamError(f"a table of {len(frame)} rows is no matrix: take the moments of particles")
    rows, columns, scales = axes
    try:
        sigma: Floats = np.asarray(frame)[np.ix_(rows.columns, columns.columns)].astype(np.float64)
    except (IndexError, TypeError, ValueError):
        raise BeamError("the table lacks a real number for some pair of its coordinates") from None
    sigma *= scales
    warn(*columns.warnings, *sign_warning(sigma, columns.guess))
    return sigma


def named_columns(table: Any) -> Mapping[str, Any] | None:
    """The columns of a DataFrame, a mapping or an array of records; None for anything else."""
    if isinstance(table, Mapping):
        labels = list(table)
    elif hasattr(table, "columns"):
        labels = list(getattr(table, "column_names", table.columns))
    elif isinstance(table, np.ndarray) and table.dtype.names:
        labels = list(table.dtype.names)
    else:
        return None
    columns = {str(label): table[label] for label in labels}
    if len(columns) < len(labels) and are_labels(texts := [*map(str, labels)]):
        raise BeamError(f"the column {quote(max(texts, key=texts.count))} stands twice")
    return columns


def warn_of_unknown(labels: Sequence[Any]) -> None:
    if labels and all(isinstance(label, str) and not label.isdecimal() for label in labels):
        warn(unknown_labels(labels))


def unknown_labels(labels: Sequence[str]) -> str:
    return (
        f"the labels {listing(labels, 6)} are not understood, so the order x, px, y, py, … and "
        "the units m and rad are assumed: use those names"
    )


def _found(labels: Sequence[str], names: list[str]) -> dict[str, int | None]:
    spellings = dict(SPELLINGS)
    if "zeta" in names and (best := next((n for n in _BESIDE_ZETA if n in names), None)):
        spellings |= {"l": ("zeta",), "δ": (best,)}
    found = {meaning: _find(labels, names, meaning, each) for meaning, each in spellings.items()}
    # s is often the place along the line, and p the whole momentum: both count only for want of
    # another name.
    if found["δ"] is None and "tau" in names:
        found["δ"] = _find(labels, names, "δ", ("p",))
    if found["l"] is None and found["δ"] is not None:
        found["l"] = _find(labels, names, "l", ("s",))
    return found


def _find(
    labels: Sequence[str], names: list[str], meaning: str, spellings: tuple[str, ...]
) -> int | None:
    columns = [column for column, name in enumerate(names) if name in spellings]
    if len(columns) > 1:
        first, second = (quote(labels[column]) for column in columns[:2])
        raise BeamError(f"both {first} and {second} could be {meaning}: rename one of them")
    return columns[0] if columns else None


def _whole_planes(labels: Sequence[str], found: dict[str, int | None]) -> list[int]:
    columns: list[int] = []
    for position, momentum in PLANES:
        pair = [column for name in (position, momentum) if (column := found[name]) is not None]
        if len(pair) == 2:
            columns += pair
        elif pair and position != "l":
            missing = momentum if found[momentum] is None else position
            raise BeamError(
                f"there is a column {quote(labels[pair[0]])} but none for {missing}: "
                f"name it {' or '.join(SPELLINGS[missing][: 3 if '′' in missing else 1])}"
            )
    if not columns:
        raise BeamError("no two columns are a position and its momentum, such as x and px")
    return columns


def _unit(label: str, is_position: bool) -> Unit:
    unit = unit_of(name_and_unit(label)[1])
    kinds = ("none", "length") if is_position else ("none", "ratio", *_ABSOLUTE)
    if unit is not None and unit.kind in kinds:
        return unit
    if unit is not None and unit.kind == "time":
        raise BeamError(f"column {quote(label)} is a time: convert it to the length l = −βc t")
    known = "m, cm, mm, µm or nm" if is_position else "rad, mrad, µrad, %, eV/c or mc"
    raise BeamError(f"the unit of column {quote(label)} is not {known}: convert it")


def _reference(
    labels: Sequence[str], names: list[str], columns: list[int], units: list[Unit]
) -> tuple[int, Unit]:
    """The column whose mean is the reference for momenta in eV/c or mc, and its unit."""
    kinds = {unit.kind for unit in units} & set(_ABSOLUTE)
    for column in (names.index(name) for name in ("p", "pz") if name in names):
        unit = unit_of(name_and_unit(labels[column])[1])
        if unit is not None and {unit.kind} == kinds:
            return column, unit
    label = next(labels[c] for c, unit in zip(columns, units, strict=True) if unit.kind in kinds)
    raise BeamError(
        f"the unit of column {quote(label)} needs the reference momentum: "
        "add a column pz or p in the same unit, or divide by it"
    )

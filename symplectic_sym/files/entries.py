"""Beam matrices from tables that have one column per entry, as in SIG11, SIG12, …"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..beam.coordinates.names import name_and_unit, quote
from ..beam.coordinates.units import size_of
from ..beam.engine.arguments import Floats
from ..beam.errors import BeamError
from .beams import Beams, remarked
from .text.digits import Digits

Entry = tuple[int, int]

_ENTRY = re.compile(r"(?:sigma|sig|σ|s)([1-6]),?([1-6])")


def names_entry(label: str) -> bool:
    return _ENTRY.fullmatch(name_and_unit(label)[0]) is not None


def names_entries(labels: Sequence[str]) -> bool:
    return sum(map(names_entry, labels)) >= 2


def find_entries(labels: Sequence[str]) -> dict[Entry, int]:
    """The column of each entry (row, column), counted from 1, that the labels name."""
    columns: dict[Entry, int] = {}
    for column, label in enumerate(labels):
        if match := _ENTRY.fullmatch(name_and_unit(label)[0]):
            entry = int(match[1]), int(match[2])
            if entry in columns:
                raise BeamError(f"the column {quote(label)} stands twice")
            columns[entry] = column
    return columns


def find_extras(labels: Sequence[str]) -> tuple[int | None, int | None]:
    """The columns of the elements' names and positions, if there are any."""
    column_of = {name_and_unit(label)[0]: column for column, label in enumerate(labels)}
    return column_of.get("name", column_of.get("elementname")), column_of.get("s")


def scale_of(label: str) -> float:
    """The factor that takes a column to m and rad."""
    size = size_of(name_and_unit(label)[1])
    if size is None:
        raise BeamError(f"the unit of column {quote(label)} is not made of lengths and angles")
    return size


def entry_beams(
    labels: Sequence[str], columns: Mapping[int, Any], digits: Digits | None = None
) -> Beams:
    """The beams of a table, of which `columns` holds the entries and the extras."""
    entries = find_entries(labels)
    values = {entry: np.asarray(columns[k], np.float64) for entry, k in entries.items()}
    scales = assemble({entry: [scale_of(labels[k])] for entry, k in entries.items()}, "SIG")
    sigma = assemble(values, "SIG")
    rounding = digits and digits.rounding(sigma)
    name, position = find_extras(labels)
    beams = Beams(
        sigma * scales,
        None if name is None else tuple(map(str, columns[name])),
        None if position is None else np.asarray(columns[position]) * scale_of(labels[position]),
        rounding=None if rounding is None else rounding * scales,
    )
    return remarked(beams, ["Entries are converted to m and rad."] * bool((scales != 1).any()))


def assemble(entries: Mapping[Entry, Any], prefix: str) -> Floats:
    """The stack whose entries are given, in full or as one triangle.

    Both triangles are kept where both are given, so that a later check can see an asymmetry.
    """
    highest = max(max(entry) for entry in entries)
    order = highest + highest % 2
    sigma = np.empty((len(next(iter(entries.values()))), order, order))
    for row, column in np.ndindex(order, order):
        values = entries.get((row + 1, column + 1), entries.get((column + 1, row + 1)))
        if values is None:
            raise BeamError(
                f"{prefix}{row + 1}{column + 1} is missing from the {order}×{order} beam matrix"
            )
        sigma[:, row, column] = values
    return sigma

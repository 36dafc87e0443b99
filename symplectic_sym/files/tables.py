"""What a table with named columns holds: particles, a matrix, or one matrix in each row."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..beam.coordinates.labels import are_labels, find_coordinates
from ..beam.coordinates.names import listing, name_and_unit, quote
from ..beam.coordinates.signs import CODE_OPTION
from ..beam.errors import BeamError
from ..beam.moments import BLOCK
from .beams import Beams, remarked
from .codes import CODES, Code, code_of
from .conversions import from_astra, from_elegant, looks_like_astra
from .entries import entry_beams, find_entries, find_extras, names_entries
from .foreign import check_columns
from .matrices import by_code, by_labels, looks_like_a_beam
from .particles import Block, Bunches, Table

NAME_THE_COLUMNS = (
    "if they are particles, name the columns with their units, as in 'x[mm] px[mrad] …' or "
    f"'x px[mc] … pz[mc]', or {CODE_OPTION}"
)
WIDTHS = (2, 4, 6)  # of particles that need no labels


def particle_beams(
    table: Table, code: Code | None, beta_gamma: float | None = None, turn: str | None = None
) -> Beams:
    """The beam of a table of particles, or those of its turns."""
    check_columns(table.names)
    code = code or code_of(table.labels)
    bunches = Bunches(code)
    if code is CODES["astra"]:
        table = from_astra(table)
        bunches.notes.append("The transverse plane of ASTRA's particles is read.")
    elif code is CODES["elegant"] and {"t", "p"} <= set(table.names):
        table = from_elegant(table, beta_gamma)
    elif code is CODES["madx"] and {"number", "turn"} <= set(table.names):
        turn = "turn"
    bunches.add(table, beta_gamma=beta_gamma, turn=turn)
    return bunches.beams()


def labels_of_particles(first: NDArray[Any], code: Code | None) -> tuple[list[str], Code]:
    """The labels of particles that have none, from their first rows and their code."""
    width = first.shape[1]
    if code is None and looks_like_astra(first):
        code = CODES["astra"]
    if code is None:
        raise BeamError(f"the rows are no matrix; {NAME_THE_COLUMNS}")
    labels = code.columns.split()
    # elegant's files hold t and p = βγ, which is positive, where its maps have s and δ.
    if code is CODES["elegant"] and width >= 6 and (first[:, 5] > 0).all() and len(first) > 6:
        labels[4:] = "t", "p"
    if width not in WIDTHS and width < min(len(labels), 7):
        raise BeamError(f"{width} columns, but {code.title} has {code.columns}")
    return [*labels[:width], *(f"column {k + 1}" for k in range(len(labels), width))], code


def column_beams(
    columns: Mapping[str, Any], code: Code | None, row_labels: Sequence[str] = ()
) -> Beams:
    """The beams of columns in memory. A single number stands for a constant column."""
    labels = list(columns)
    if names_entries(labels):
        numeric = [*find_entries(labels).values(), find_extras(labels)[1]]
        values = _numbers(columns, [column for column in numeric if column is not None])
        name = find_extras(labels)[0]
        names = {} if name is None else {name: columns[labels[name]]}
        beams = entry_beams(labels, values | names)
        return by_code(beams, code) if code else beams
    check_columns([name_and_unit(label)[0] for label in labels])
    if not are_labels(labels) and code is not CODES["astra"]:
        raise BeamError(
            f"there is no matrix, and no particle columns such as x and px: only {listing(labels)}"
        )
    if code is not CODES["astra"] and (matrix := _matrix(columns, code, row_labels)):
        return matrix

    def blocks(used: list[int]) -> Iterator[Block]:
        values = _numbers(columns, used)
        for start in range(0, len(values[used[0]]), BLOCK):
            block = {column: each[start : start + BLOCK] for column, each in values.items()}
            yield counted_block(block, start)

    return particle_beams(Table(labels, blocks), code, turn=_turn_of_monitor(columns))


def is_long(labels: Sequence[str], rows: int) -> bool:
    """Must a table be particles, which can be read in blocks?"""
    return rows > max(len(labels), BLOCK) and not names_entries(labels)


def counted_block(columns: Mapping[int, NDArray[Any]], start: int) -> Block:
    """A block whose flawed particles are named by their number, counted from 0."""
    cause = "has a coordinate or weight that is not finite, or a negative weight"
    return Block(columns, lambda row: BeamError(f"particle {start + row} {cause}"))


def numbers_of(values: Any, label: str) -> NDArray[Any]:
    """A column as an array of real numbers. A missing one is NaN."""
    if isinstance(values, BeamError):
        raise values
    array = np.asarray(values)
    if array.dtype.kind in "biuf":
        return array
    try:
        items = [
            np.nan if str(item) in ("None", "<NA>") else float(item)
            for item in array.ravel().tolist()
        ]
    except (TypeError, ValueError):
        raise BeamError(f"the column {quote(label)} does not hold real numbers") from None
    return np.reshape(items, array.shape)


def _numbers(columns: Mapping[str, Any], used: list[int]) -> dict[int, NDArray[Any]]:
    """The columns as arrays of one length."""
    labels = list(columns)
    arrays = {column: numbers_of(columns[labels[column]], labels[column]) for column in used}
    if len({array.shape for array in arrays.values()} - {()}) > 1:
        raise BeamError(f"the columns {listing([labels[k] for k in used])} differ in length")
    shape = max((array.shape for array in arrays.values()), key=len)
    if len(shape) > 1 and "at_turn" not in columns:
        raise BeamError(f"a column has one number for each row, not the shape {shape}")
    return {column: np.broadcast_to(array, shape).reshape(-1) for column, array in arrays.items()}


def _matrix(columns: Mapping[str, Any], code: Code | None, index: Sequence[str]) -> Beams | None:
    """The matrix that a table holds, if its rows are labelled or as many as its coordinates."""
    labels = list(columns)
    if max(map(np.size, columns.values())) > max(len(labels), 36):
        return None
    texts = [each for each in columns.values() if np.asarray(each).dtype.kind in "OUT"]
    lists = [[str(item) for item in np.ravel(each)] for each in (index, *texts)]
    rows = next((each for each in lists if are_labels(each)), [])
    named = find_coordinates(labels, code.signs if code else None)
    order = len(named.columns)
    if not rows and (named.weight is not None or named.state is not None):
        return None
    picked = sorted(named.columns)
    table = np.stack(list(_numbers(columns, picked).values()), axis=-1).astype(np.float64)
    if rows:
        kept = sorted(find_coordinates(rows).columns)
        table, rows = table[kept], [rows[k] for k in kept]
    elif len(table) == len(labels) > order and _is_square_beam(columns):
        raise BeamError(f"the labels {listing(labels)} do not name all coordinates of the matrix")
    if len(table) != order:
        return None
    beams = by_labels(Beams(table[None]), [labels[k] for k in picked], rows, code)
    return remarked(beams, named.notes)


def _is_square_beam(columns: Mapping[str, Any]) -> bool:
    try:
        return looks_like_a_beam(np.array(list(columns.values()), np.float64))
    except (TypeError, ValueError):
        return False


def _turn_of_monitor(columns: Mapping[str, Any]) -> str | None:
    """xtrack's monitors hold each particle once for each turn."""
    if not {"at_turn", "particle_id", "state"} <= columns.keys():
        return None
    labels = list(columns)
    ids, state = _numbers(columns, [labels.index("particle_id"), labels.index("state")]).values()
    live = ids[state > 0]
    return "atturn" if len(np.unique(live)) < len(live) else None

"""Matrices written out as rows of numbers, one under the other, in full or as one triangle."""

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ...beam.coordinates.labels import are_labels
from ...beam.coordinates.names import meaning_of, quote
from ...beam.engine.arguments import Floats
from ...beam.errors import BeamError
from .. import limits
from ..beams import Beams, concatenated, remarked
from ..codes import Code
from ..matrices import check_order, looks_symmetric
from ..tables import NAME_THE_COLUMNS
from .cells import NumberReader, comment_of, is_filler
from .decoding import Line
from .grid_rows import Row, numeric_rows
from .remarks import Remark, Remarks, remarks_in


class _Group(NamedTuple):
    """Matrices with no text between them."""

    first: Line
    remarks: list[Remark]
    labels: list[str]
    matrices: list[Floats]


def read_grid(lines: Iterable[Line], code: Code | None, most: int | None = None) -> Beams:
    """Read titles, comments and rows. Numbers beyond the `most` of a row are a column of notes."""
    number = NumberReader()
    footer: list[Line] = []
    groups: list[_Group] = []
    notes: set[str] = set()
    doubts: set[str] = set()
    blocks = _blocks(numeric_rows(lines, number, most, footer))
    for count, (rows, is_triangle) in enumerate(blocks, 1):
        matrix, labels = _matrix(rows, is_triangle)
        if groups and len(matrix) != (order := len(groups[0].matrices[0])):
            raise rows[0].flaw(f"a matrix of {len(matrix)} columns follows one of {order}")
        if (mirrored := _from_padded_triangle(matrix)) is not None:
            if not np.isnan(matrix).any():
                doubts.add("one triangle is all 0, and is taken as left out")
            matrix, is_triangle = mirrored, True
        limits.check("numbers", count * matrix.size, limits.NUMBERS)
        if is_triangle:
            notes.add("One triangle is given, and is mirrored.")
        remarks = _remarks_of(rows, labels)
        if remarks or not groups or groups[-1].labels != labels:
            groups.append(_Group(rows[0].line, remarks, labels, []))
        groups[-1].matrices.append(matrix)
    # A number that is not finite spoils its own matrix, and not the rest of a stack.
    number.finish(must_be_finite=count == 1 and not np.isfinite(matrix).all())

    parts, said, digits = [], None, number.digits
    for group in groups:
        sigma = np.array(group.matrices)
        said = Remarks(group.remarks + remarks_in(footer), sigma.shape[-1], said)
        try:
            parts.append(
                said.on_matrices(Beams(sigma, rounding=digits.rounding(sigma)), group.labels, code)
            )
        except BeamError as error:
            raise group.first.error(error.cause) from None
    return remarked(concatenated(parts), notes, doubts)


def _blocks(rows: Iterator[Row]) -> Iterator[tuple[list[Row], bool]]:
    """The rows of each matrix, and whether they are a triangle."""
    ahead = _first_rows(rows)
    counts = [len(row.values) for row in ahead]
    is_triangle = counts[:3] == [1, 2, 3] or (
        counts[0] > 3 and counts == [*range(counts[0], counts[0] - 3, -1)]
    )
    if counts[:3] == [1, 2, 3]:
        for row in rows:
            ahead.append(row)
            if len(row.values) != len(ahead):
                break
        order = max(len(row.values) for row in ahead)
    else:
        is_counted = counts[0] % 2 and not ahead[0].label and ahead[0].values[0] in (0, 1)
        order = counts[0] - bool(is_counted and not is_triangle)
    try:
        check_order(order)
    except BeamError as error:
        raise _odd_flaw(ahead, error.cause) from None

    rows = itertools.chain(ahead, rows)
    first = list(itertools.islice(rows, order))
    yield first, is_triangle
    for index, row in enumerate(rows):
        if index == 0 and not looks_symmetric(_finite_part(_matrix(first, is_triangle)[0])):
            flaw = f"more than {order} rows, and the first {order} are not a symmetric matrix"
            raise row.line.error(f"{flaw}; {NAME_THE_COLUMNS}")
        if len(row.values) < 2 and not is_triangle and not row.after:
            raise row.flaw("a number stands alone after the matrix")
        yield [row, *itertools.islice(rows, order - 1)], is_triangle


def _from_padded_triangle(matrix: Floats) -> Floats | None:
    """The beam of which one triangle is given, and the other filled with NaN or 0."""
    if len(matrix) < 4 or (matrix[0, 1] == matrix[1, 0] != 0):
        return None
    below = np.tri(len(matrix), k=-1, dtype=bool)
    for upper in (matrix, matrix.T):
        mirrored = np.where(below, upper.T, upper)
        if np.isnan(upper[below]).all():
            return mirrored
        # A drift's map is a triangle too, with ones on its diagonal.
        is_padded = (
            not upper[below].any() and upper.T[below].any() and (upper.diagonal() != 1).any()
        )
        if is_padded and np.isfinite(upper).all() and np.linalg.eigvalsh(mirrored)[0] > 0:
            return mirrored
    return None


def _finite_part(matrix: Floats) -> Floats:
    kept = np.isfinite(matrix).all(axis=0) & np.isfinite(matrix).all(axis=1)
    return matrix[np.ix_(kept, kept)]


def _first_rows(rows: Iterator[Row]) -> list[Row]:
    """Three rows or fewer. A lone number or the numbers of the columns above them are a title."""
    ahead = list(itertools.islice(rows, 3))
    while len(ahead) > 1 and _is_title(ahead):
        title, first = ahead[:2]
        kept = [title.line] if len(title.values) == 1 else []
        ahead[:2] = [first._replace(titles=title.titles + kept + first.titles)]
        ahead += itertools.islice(rows, 1)
    if not ahead:
        raise BeamError("there is no row of numbers")
    return ahead


def _is_title(ahead: list[Row]) -> bool:
    first, second = ahead[0].values, ahead[1].values
    if len(first) == 1:
        return [len(row.values) for row in ahead] != [1, 2, 3]
    if any(map(meaning_of, (ahead[0].label, *ahead[0].after))):
        return False
    # A beam cannot begin with 0, 1. It can with 1, 2, 3, but then 2 begins its second row.
    is_beam = first[0] == 1 and len(first) == len(second) and second[0] == 2
    return _counts_up(first) and not is_beam and not re.search(r"\d\.", ahead[0].line.text)


def _counts_up(values: Floats) -> bool:
    return values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _odd_flaw(ahead: list[Row], cause: str) -> BeamError:
    """Why the first row has an odd number of numbers."""
    first, longest = ahead[0], max(ahead, key=lambda row: len(row.values))
    if len(longest.values) > len(first.values):
        cause = (
            f"{len(first.values)} numbers, but line {longest.line.number} has {len(longest.values)}"
        )
        if first.label and not longest.label and not first.after:
            return first.line.error(f"column 1: {quote(first.label)} is not a number")
    return first.flaw(cause)


def _matrix(rows: list[Row], is_triangle: bool) -> tuple[Floats, list[str]]:
    """The numbers and the row labels of one matrix."""
    width = max(len(row.values) for row in (rows if is_triangle else rows[:2]))
    order = width - width % 2
    is_lower = len(rows[0].values) == 1
    for index, row in enumerate(rows):
        if titles := [title for title in row.titles if index and not is_filler(title.text)]:
            raise titles[0].error(f"{quote(titles[0].text.strip())} stands where a row should")
        count = (index + 1 if is_lower else order - index) if is_triangle else width
        if len(row.values) != count:
            raise row.flaw(f"{len(row.values)} cells, where this row of the matrix has {count}")
    if len(rows) < order:
        raise rows[-1].line.error(f"the matrix ends after {len(rows)} of its {order} rows")
    labels = [row.label for row in rows]
    if not are_labels(labels) and are_labels(last := [" ".join(row.after) for row in rows]):
        labels = last
    if is_triangle:
        full = np.zeros((order, order))
        entries = np.tril_indices(order) if is_lower else np.triu_indices(order)
        full[entries] = full.T[entries] = np.concatenate([row.values for row in rows])
        return full, labels
    matrix = np.array([row.values for row in rows])
    if len(rows) > order or (width > order and not _counts_up(matrix[:, 0])):
        raise rows[0].line.error(f"a beam matrix has an even number of columns, not {width}")
    return matrix[:, -order:], labels


def _remarks_of(rows: list[Row], labels: list[str]) -> list[Remark]:
    """The titles, and the comments and notes among the rows."""
    remarks = remarks_in(rows[0].titles)
    for index, row in enumerate(rows):
        place, note = f"line {row.line.number}", " ".join(row.after).strip()
        texts = [comment_of(row.line.text), "" if note == labels[index] else note]
        remarks += remarks_in(row.titles) if index else []
        remarks += [Remark(place, text, is_comment=True) for text in texts if text]
    return remarks

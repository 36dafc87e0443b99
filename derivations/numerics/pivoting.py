"""Determinants and inverses for floating point.

The paper's closed forms add up entries of different units, and cancel. Elimination with the
largest pivot does neither. Here it is written out without a loop or a branch.
"""

from typing import NamedTuple

from sympy import And, Rational

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    called,
    dot,
    guarded,
    let,
    where,
)
from symplectic_sym.algebra.kinds import Matrix2, Matrix4
from symplectic_sym.algebra.precision import ROUNDING
from symplectic_sym.proof import Equation, Statements, claim, formula

from ..notation import described, spelled
from .screening import TESTED, Screened

CANCELLED = 450 * ROUNDING  # of its terms; a smaller difference may be an exact zero
SMALLEST, LARGEST = Rational(1, 10**280), 10**280


class ScreenedDeterminant(NamedTuple):
    determinant: Scalar
    regular: Scalar


class Elimination(NamedTuple):
    """After the `swaps` of row 0 with rows 1, 2, …, the first column is cleared."""

    swaps: list[Scalar]
    pivot: Scalar
    row: Vector
    multipliers: Vector
    rest: Matrix


def exchanged(vectors: list[Vector], k: int, when: Scalar) -> list[Vector]:
    first, other = where(when, vectors[k], vectors[0]), where(when, vectors[0], vectors[k])
    return [let("first", first), *vectors[1:k], let("other", other), *vectors[k + 1 :]]


def eliminate(z: Matrix) -> Elimination:
    rows, swaps = z.rows, []
    for k in range(1, len(rows)):
        swaps.append(let("swap", abs(rows[k][0]) > abs(rows[0][0])))
        rows = exchanged(rows, k, swaps[-1])
    (pivot, *row), lower = rows[0], rows[1:]
    divisor = let("pivot", guarded(pivot, when=abs(pivot) <= 0, use=1))
    multipliers = let("multiplier", Vector(*(each[0] / divisor for each in lower)))
    rest = Matrix.build(len(row), len(row), lambda i, j: lower[i][j + 1] - multipliers[i] * row[j])
    return Elimination(swaps, pivot, Vector(*row), multipliers, let("rest", rest))


def in_range(value: Scalar) -> Scalar:
    return And(let("in_range", abs(value) > SMALLEST), let("in_range", abs(value) < LARGEST))


@formula("pivoted-determinant", tested=TESTED)
def det2(z: Matrix2) -> ScreenedDeterminant:
    """The determinant of a 2×2 matrix, and whether it is clear of 0 and of overflow."""
    diagonal = let("diagonal", z[0, 0] * z[1, 1])
    minor = let("minor", diagonal - z[0, 1] * z[1, 0])
    clear = let("clear", abs(minor) > CANCELLED * abs(diagonal))
    return ScreenedDeterminant(minor, let("regular", And(clear, in_range(minor))))


@formula("pivoted-determinant", tested=TESTED)
def det4(z: Matrix4) -> ScreenedDeterminant:
    """The determinant of a 4×4 matrix, and whether it is clear of 0 and of overflow."""
    first = eliminate(z)
    second = eliminate(first.rest)
    minor, regular = det2(second.rest)
    pivots = let("pivots", first.pivot * second.pivot)
    value = let("value", pivots * minor)
    for swap in reversed(first.swaps + second.swaps):
        value = let("value", where(swap, -value, value))
    clear = let("in_range", abs(pivots) > SMALLEST)
    return ScreenedDeterminant(value, And(regular, clear, let("in_range", abs(value) < LARGEST)))


@claim("pivoted-determinant", "stable form")
def pivoted_determinant(y: Matrix2, z: Matrix4) -> Statements:
    """Elimination gives the determinant, whichever rows it exchanges.

    For a 4×4 matrix:
    1. Exchange the first row with each later one whose first entry is larger in size. The first
       entry is then the pivot p₁.
    2. Clear the first column with multiples of that row, and keep the 3×3 rest.
    3. Do the same to the rest, with the pivot p₂. That leaves a 2×2 matrix with the determinant m.
    4. The sign s is −1 after an odd number of exchanges, and else 1.
    """
    yield Equation(y.det(), det2(y).determinant)
    product = r"s\,p_{1}\,p_{2}\,m"
    yield Equation(z.det(), spelled(product, det4(z).determinant))
    for k in range(2):
        singular = Matrix(0 * column if j == k else column for j, column in enumerate(z.columns)).T
        note = "Let the first or the second column be 0, so that there is no pivot."
        found = spelled(product, Vector(det4(singular).determinant))
        yield Equation(found, 0, guards=True, note=note)


@formula("pivoted-inverse", tested=TESTED)
def inverse2(z: Matrix2) -> Screened:
    """The inverse of a 2×2 matrix, and whether the determinant is clear of 0 and of overflow."""
    minor, regular = det2(z)
    return Screened(let("x", Matrix([[z[1, 1], -z[0, 1]], [-z[1, 0], z[0, 0]]]) / minor), regular)


def solved(steps: list[Elimination], b: Vector) -> Vector:
    """Z⁻¹ b⃗ by substitution. A product with the inverse would lose digits on scaled rows."""
    step, *later = steps
    entries = [Vector(entry) for entry in b]
    for k, swap in enumerate(step.swaps, 1):
        entries = exchanged(entries, k, swap)
    head, *tail = (entry for (entry,) in entries)
    rest = let("b", Vector(*tail) - step.multipliers * head)
    x = solved(later, rest) if later else let("x", rest / step.rest[0, 0])
    return Vector(let("x", (head - dot(step.row, x)) / step.pivot), *x)


def inverted(steps: list[Elimination]) -> Matrix:
    """The inverse of a matrix: a border around that of the rest which its first step leaves."""
    step, *later = steps
    inner = inverted(later) if later else let("last", Matrix([[1 / step.rest[0, 0]]]))
    side = solved(later, -step.multipliers) if later else let("x", -(inner @ step.multipliers))
    row = let("row", -step.row / step.pivot)
    top, corner = let("top", inner.T @ row), let("corner", 1 / step.pivot + dot(row, side))
    columns = [Vector(corner, *side)]
    columns += [Vector(head, *column) for head, column in zip(top, inner.columns, strict=True)]
    for k, swap in reversed(list(enumerate(step.swaps, 1))):
        columns = exchanged(columns, k, swap)
    return Matrix(columns).T


@formula("pivoted-inverse", tested=TESTED)
def inverse4(z: Matrix4) -> Screened:
    """The inverse of a 4×4 matrix, and whether the matrix is clearly regular."""
    first = eliminate(z)
    second = eliminate(first.rest)
    inverse = inverted([first, second, eliminate(second.rest)])
    regular = det2(second.rest).regular
    # The terms of the diagonal of Z Z⁻¹: a condition number that no scaling changes.
    terms = let("term", Matrix.build(4, 4, lambda i, j: z[i, j] * inverse[j, i]))
    clear = let("clear", sum(term**2 for term in terms.entries) < CANCELLED**-2)
    return Screened(inverse, And(regular, clear))


@claim("pivoted-inverse", "stable form")
def pivoted_inverse(y: Matrix2, z: Matrix4) -> Statements:
    """Elimination gives the inverse, whichever rows it exchanges.

    For a 4×4 matrix Z:
    1. Exchange rows as for the determinant. Let the first row then be (p, r⃗), and the first column
       p times (1, m⃗). Clearing that column leaves a 3×3 rest S.
    2. Invert S by the same steps, and solve S y⃗ = −m⃗ by substitution.
    3. Form a border around S⁻¹: the first column is (1 − r⃗·y⃗)/p above y⃗, and the rest of the first
       row is −r⃗ᵀ S⁻¹/p.
    4. Undo the exchanges on the columns, the last one first. The result is X.
    """
    yield Equation(y @ called("W", inverse2(y).matrix), 1)
    yield Equation(z @ described("X", inverse4(z).matrix), 1)

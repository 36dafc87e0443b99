"""The longest axis of a beam.

The recipe for one coordinate needs it. Squaring a matrix again and again leaves only the
eigenvectors of its largest eigenvalue:
1. Start from P = Σ.
2. Replace P by its square over the trace of that, until only rounding changes it; at most 61 times.
3. Take the column of P with the largest diagonal entry, and turn it into the x axis by
   `eigenvector-rotation`.
"""

from typing import NamedTuple

from sympy import Not, Or

from symplectic_sym.algebra import Matrix, Scalar, Vector, axis, let, where
from symplectic_sym.algebra.kinds import Symmetric4
from symplectic_sym.algebra.precision import ROUNDING
from symplectic_sym.proof import Equation, Statements, claim, formula, procedure, repeat

from ..notation import described
from .chaining import rotation_to_x


class Power(NamedTuple):
    power: Matrix
    is_final: Scalar


@formula(
    "squaring",
    tested={"is_final": "tests/beam/test_recipes.py::test_no_corrections"},
    internal=True,
)
def squared4(p: Symmetric4) -> Power:
    """P² over its trace, and whether that is P to rounding."""
    square = let("square", p @ p, shown=True)
    result = let("q", square / let("trace", square.trace(), shown=True), "Q")
    change = sum((result[i, j] - p[i, j]) ** 2 for i in range(4) for j in range(i + 1))
    return Power(result, Not(let("changes", change > 64 * ROUNDING**2)))


@claim("squaring", "5.11, first box")
def squaring(p: Symmetric4) -> Statements:
    """The square of a matrix has its eigenvectors. It is scaled to the trace 1."""
    q = described("Q", squared4(p).power, "the matrix that replaces P")
    yield Equation(q * (p @ p).trace(), p @ p)


@formula("axis-column", internal=True)
def axis_column4(p: Symmetric4, sigma: Symmetric4) -> Vector:
    """The column of P with the largest diagonal entry; the x axis, if Σ has x decoupled."""
    column, size = p.columns[0], p[0, 0]
    for k in range(1, 4):
        is_longer = let("is_longer", p[k, k] > size)
        column = let("v", where(is_longer, p.columns[k], column))
        size = let("size", where(is_longer, p[k, k], size))
    return where(is_coupled(sigma), column, axis(1, 4))


def is_coupled(sigma: Matrix) -> Scalar:
    return let("is_coupled", Or(*(abs(sigma[0, k]) > 0 for k in range(1, 4))))


@claim("axis-column", "5.11, first box")
def axis_column(p: Symmetric4, sigma: Symmetric4) -> Statements:
    """The axis is the column of P with the largest diagonal entry. If Σ P = λ P, it is thus an
    eigenvector of Σ. Where x is decoupled already, it is the x axis.
    """
    v = described("v", axis_column4(p, sigma), "the axis")
    for k, column in enumerate(p.columns):
        is_first = [p[k, k] > p[j, j] if j < k else p[k, k] >= p[j, j] for j in range(4) if j != k]
        yield Equation(v, where(is_coupled(sigma), column, axis(1, 4)), given=is_first)


@procedure(internal=True)
def turn_longest_axis_to_x(sigma: Symmetric4) -> Matrix:
    """The ζ rotation that decouples x, from the eigenvector of the largest eigenvalue."""
    # Eigenvalues that differ by more than rounding are told apart after 56 squarings.
    power, _ = repeat(squared4, squared4(sigma), at_most=60)
    return rotation_to_x(axis_column4(power, sigma))  # type: ignore[return-value]

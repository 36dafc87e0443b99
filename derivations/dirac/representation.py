"""Matrices and their components.

galgebra multiplies the units of Cl(3,1). Their 4×4 matrices are Kronecker products of real Pauli
matrices. The two agree, so whatever is proved in components holds for the matrices.
"""

from itertools import product

from symplectic_sym.algebra import Matrix
from symplectic_sym.algebra.dirac import Dirac, units
from symplectic_sym.algebra.kinds import Beam, General, Matrix4
from symplectic_sym.proof import Equation, Fact, Statements, claim, formula

from ..notation import described
from ..phase_space.forms import matrix_of


@claim("dirac-representation", "5.1, (5.1); B.1")
def matrices_multiply_like_units(y: General, z: General) -> Statements:
    """The matrices of the units multiply and transpose as the units do."""
    pairs = product([(unit, unit.matrix) for unit in units], repeat=2)
    agreeing = sum((a * b).matrix.entries == (m @ n).entries for (a, m), (b, n) in pairs)
    yield Fact("pairs of units whose product in galgebra is that of their matrices", agreeing, 256)
    yield Equation(matrix_of(y * z), matrix_of(y) @ matrix_of(z))
    yield Equation(matrix_of(z.T), matrix_of(z).T)


@formula("components-round-trip")
def components(z: Matrix4) -> Matrix:
    """The component matrix of Z: row = lower index, column = upper index."""
    return Dirac.from_matrix(z).components


@formula("components-round-trip")
def from_components(c: Matrix4) -> Matrix:
    """The matrix whose component matrix is C."""
    return Dirac.from_components(c).matrix


@claim("components-round-trip", "5.1, (5.1)")
def components_round_trip(z: General, m: Matrix4) -> Statements:
    """Projection on the units recovers the components, and every matrix is a sum of units."""
    found = described("C", components(z.matrix), "the table of those coefficients, for M = Z")
    yield Equation(m, from_components(components(m)))
    yield Equation(found, z.components)


@claim("beam-representation", "5.2, (5.8)")
def beam_representation(sigma: Beam) -> Statements:
    """The matrix of a beam, by its ten components."""
    s = sigma.at
    xx, xy, yx, yy = -s(2, 3) + s(3, 2), -s(3, 1) + s(1, 3), s(3, 1) + s(1, 3), s(2, 3) + s(3, 2)
    far, near = -s(1, 2) + s(2, 1), s(1, 2) + s(2, 1)
    printed = Matrix(
        [
            [s(0, 0) + s(1, 1) + s(2, 2) + s(3, 3), xx, xy, far],
            [xx, s(0, 0) + s(1, 1) - s(2, 2) - s(3, 3), near, yx],
            [xy, near, s(0, 0) - s(1, 1) + s(2, 2) - s(3, 3), yy],
            [far, yx, yy, s(0, 0) - s(1, 1) - s(2, 2) + s(3, 3)],
        ]
    )
    return Equation(sigma.matrix, printed)

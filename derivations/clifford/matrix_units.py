"""Units as a basis for matrices.

The general statements of section 3.1 are decided for both bases that the paper goes on to use:
the real Pauli matrices and the real Dirac matrices.
"""

from symplectic_sym.algebra import Matrix, Scalar, Vector, called, clifford, pauli, written_as
from symplectic_sym.algebra.kinds import General, General2, Real
from symplectic_sym.algebra.notation import Notation
from symplectic_sym.algebra.represented import Represented
from symplectic_sym.proof import Equation, Fact, Statements, claim


def real_part(z: Matrix) -> Scalar:
    """Re Z = tr Z / d, equation (3.5)."""
    return z.trace() / z.shape[0]


@claim("unit-symmetry", "3.1, after (3.2)", lemmas=True)
def unit_symmetry(y: General2, z: General) -> Statements:
    """Bireal units are symmetric and traceless, complex units antisymmetric, and all orthogonal.

    Symmetry follows from orthogonality: if U² = ±1, then Uᵀ = U⁻¹ = ±U.
    """
    for name, element, bireal, complex_ in (("Pauli", y, 2, 1), ("Dirac", z, 9, 6)):
        units = [unit.matrix for unit in element.units()[1:]]
        orthogonal = [m for m in units if m.T @ m == 1 and m.trace() == 0]
        symmetric = sum(m @ m == 1 and m == m.T for m in orthogonal)
        skew = sum(m @ m == -1 and m == -m.T for m in orthogonal)
        yield Fact(f"orthogonal, traceless, symmetric bireal {name} units", symmetric, bireal)
        yield Fact(f"orthogonal, traceless, antisymmetric complex {name} units", skew, complex_)


@unit_symmetry.provided("the representation is chosen so that the units are orthogonal matrices")
def sheared_units() -> Statements:
    """Symmetry does not follow from the square of a unit. Sheared Pauli matrices multiply by the
    same table, and are neither symmetric nor orthogonal.
    """
    shear, back = Matrix([[1, 1], [0, 1]]), Matrix([[1, -1], [0, 1]])
    beta = called("B", shear @ pauli.beta1.matrix @ back)
    yield Equation(beta @ beta, 1)
    yield Equation(beta.T, beta)


def complex_part(z: Represented) -> Matrix:
    """The terms of Z whose units square to −1."""
    first, *rest = (unit * c for unit, c in zip(z.units(), z.entries, strict=True) if unit**2 == -1)
    return written_as(rf"{z.notation}_{{\gamma}}", sum(rest, first).matrix)


@claim("transpose-trace", "3.1, (3.3)-(3.5)", lemmas=True)
def transpose_trace(y: General2, z: General) -> Statements:
    """Transposing negates the terms with complex units, and the real part is the trace over the
    order.

    Y is of order 2 and Z of order 4. The index γ marks the terms with complex units.

    For any other order the same follows unit by unit: transposing negates just the complex units,
    and all but 1 are traceless.
    """
    for element in (y, z):
        yield Equation(element.matrix.T, element.matrix - 2 * complex_part(element))
        yield Equation(real_part(element.matrix), element.scalar)


@claim("orthonormal-units", "3.1, (3.6), (3.7)", lemmas=True)
def orthonormal_units(y: General2, z: General) -> Statements:
    """The units are orthonormal under Re(AᵀB), so projection on them gives the components.

    Y is of order 2 and Z of order 4. The index k runs over the units U.

    For any other order, UᵀU = 1, and the product of two different units is a unit other than 1,
    which is traceless.
    """
    for element in (y, z):
        units = [unit.matrix for unit in element.units()]
        projections = Vector(*(real_part(unit.T @ element.matrix) for unit in units))
        projection = rf"\Re(\boldsymbol{{U}}_{{k}}^{{\intercal}}{element.notation})"
        yield Equation(
            written_as(Notation(projection), projections),
            written_as(Notation(f"{element.letter}_{{k}}"), Vector(*element.entries)),
            note="With a unit in place of the general matrix, this says that they are orthonormal.",
        )


def as_matrix(real: Scalar, imaginary: Scalar) -> Matrix:
    """The matrix of a complex number, equation (3.8)."""
    return Matrix([[real, imaginary], [-imaginary, real]])


@claim("complex-numbers", "3.2, (3.8)")
def complex_numbers(a0: Real, a1: Real, b0: Real, b1: Real) -> Statements:
    """Matrices of order 2 multiply like complex numbers."""
    gamma = written_as(Notation(r"\boldsymbol{\gamma}"), *clifford(0, 1))
    real, imaginary = a0 * b0 - a1 * b1, a0 * b1 + a1 * b0
    yield Equation((a0 + gamma * a1) * (b0 + gamma * b1), real + gamma * imaginary)
    yield Equation(as_matrix(a0, a1) @ as_matrix(b0, b1), as_matrix(real, imaginary))

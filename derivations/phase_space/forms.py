"""The constant matrices of section 2, for any number of planes, and what is built from them."""

from collections.abc import Iterator, Sequence
from typing import Annotated, TypeAlias

from sympy import I, sqrt

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    called,
    diagonal,
    identity,
    kron,
    symplectic_form,
    variable,
    written_as,
)
from symplectic_sym.algebra.kinds import matrix, vector
from symplectic_sym.algebra.notation import Binding, Notation, Operand
from symplectic_sym.algebra.represented import Represented
from symplectic_sym.proof import Equation

Column6: TypeAlias = Annotated[Matrix, matrix(6, 1)]
Vector4: TypeAlias = Annotated[Vector, vector(4)]
Vector6: TypeAlias = Annotated[Vector, vector(6)]

MODES = "I", "II", "III"
EMITTANCES = [
    variable(f"epsilon_{m}", rf"{{\epsilon}}_{{\mathrm{{{m}}}}}", "dominant") for m in MODES
]


def blocks(*planes: Matrix) -> Matrix:
    """The matrix with one 2×2 block for each plane."""
    order = 2 * len(planes)
    return Matrix.build(
        order, order, lambda i, j: planes[i // 2][i % 2, j % 2] if i // 2 == j // 2 else 0
    )


def alpha_of(planes: int) -> Matrix:
    return called(r"\alpha", kron(identity(planes), Matrix([[1, 0], [0, -1]])))


def beta_of(planes: int) -> Matrix:
    return called(r"\beta", kron(identity(planes), Matrix([[0, 1], [1, 0]])))


def q_of(planes: int) -> Matrix:
    """Q = (1 + iβ)/√2, equation (2.13)."""
    return called("Q", (1 + I * beta_of(planes)) / sqrt(2))


def normal_form(emittances: Sequence[Scalar]) -> Matrix:
    """Σ̃ of equation (2.9)."""
    return called(r"\tilde{\Sigma}", diagonal(*(e for e in emittances for _ in range(2))))


def eigenvalues(emittances: Sequence[Scalar]) -> Matrix:
    """Λ of equation (2.11)."""
    return called(r"\Lambda", diagonal(*(sign * I * e for e in emittances for sign in (-1, 1))))


def adjoint(m: Matrix) -> Matrix:
    """−γ Mᵀ γ."""
    gamma = symplectic_form(m.shape[0] // 2)
    return -(gamma @ m.T @ gamma)


def inverse(r: Matrix) -> Matrix:
    """The inverse of a symplectic matrix that has a letter, by equation (2.4)."""
    return written_as(Notation(Operand(r.notation), "^{-1}", binding=Binding.POWER), adjoint(r))


def similar(r: Matrix, sigma: Matrix) -> Iterator[Equation]:
    """R Σ Rᵀ γ = R Σγ R⁻¹. The equation holds for −γ Rᵀ γ, which needs a symplectic R to be R⁻¹."""
    gamma = symplectic_form(r.shape[0] // 2)
    given, unit = [Equation(r @ gamma @ r.T, gamma)], [(r, identity(r.shape[0]))]
    yield Equation(r @ adjoint(r), 1, given=given, witness=unit)
    moved = r @ sigma @ r.T @ gamma
    yield Equation(moved, r @ (sigma @ gamma) @ inverse(r), given=given, witness=unit)


def conjugate(m: Matrix) -> Matrix:
    """The complex conjugate. All unknowns are real."""
    notation = Notation(r"\overline{", Operand(m.notation), "}")
    return written_as(notation, m.expand().map(lambda z: z.subs(I, -I)))


def matrix_of(element: Represented) -> Matrix:
    """The representative matrix, typeset apart from its element."""
    notation = Notation(r"\operatorname{mat}\left(", Operand(element.notation), r"\right)")
    return written_as(notation, element.matrix)


def from_columns(*columns: Vector) -> Matrix:
    """The matrix with these columns, typeset as a list of them."""
    parts = [part for column in columns for part in (r",\ ", Operand(column.notation))]
    notation = Notation(r"\left[", *parts[1:], r"\right]")
    return written_as(notation, Matrix(zip(*columns, strict=True)))

"""The axis and the angle of a rotation.

The last step of the second diagonalization reads e⃗ and ψ off the frame T that it turns onto the
axes: exp(ζ⃗·e⃗ ψ) takes column k of T to axis k.
As in the component matrix, the upper index is the column: T³₂ stands in row 2, column 3.
"""

from itertools import product

from sympy import LeviCivita, cos, sin

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    axis,
    diagonal,
    exp,
    identity,
    written_as,
)
from symplectic_sym.algebra.dirac import beta1, zeta
from symplectic_sym.algebra.kinds import Angle, Direction
from symplectic_sym.algebra.notation import Binding, Notation
from symplectic_sym.proof import Equation, Fact, Statements, claim

from ..dirac.abbreviations import transport


def skew_part(t: Matrix, letter: str) -> Vector:
    """(T³₂ − T²₃, T¹₃ − T³₁, T²₁ − T¹₂), the numerators that the paper prints for e⃗."""

    def at(upper: int, lower: int) -> Scalar:
        notation = Notation(f"{letter}^{{{upper}}}_{{{lower}}}", binding=Binding.POWER)
        return written_as(notation, t[lower - 1, upper - 1])

    return Vector(at(3, 2) - at(2, 3), at(1, 3) - at(3, 1), at(2, 1) - at(1, 2))


def frame(e: Vector, psi: Scalar) -> Matrix:
    """T, whose columns the ζ rotation exp(ζ⃗·e⃗ ψ) turns onto the three axes."""
    back = exp(-(zeta @ e * psi))
    columns = Matrix(transport(back, beta1 @ axis(k)).v1 for k in (1, 2, 3))
    return written_as(Notation(r"\boldsymbol{T}"), columns.T)


@claim("diagonalize-2-axis-sign", "5.7, second box, step 4")
def axis_of_frame(e: Direction, psi: Angle) -> Statements:
    """The axis of the ζ rotation that turns the frame T onto the axes."""
    return Equation(e, skew_part(frame(e, psi), "T") / (2 * sin(2 * psi)))


@axis_of_frame.corrected
def axis_of_frame_corrected(e: Direction, psi: Angle) -> Statements:
    """The sign of e⃗ is wrong, so the step turns the beam vectors away from the axes. It should be
    e₁ = (T²₃ − T³₂)/(2 sin 2ψ), and cyclically, as the comment below the box implies. If
    sin 2ψ = 0, the vectors are aligned already and the step is skipped.
    """
    return Equation(e, -skew_part(frame(e, psi), "T") / (2 * sin(2 * psi)))


@claim("euler-comment", "5.7, comment")
def euler_formula(e: Direction, psi: Angle) -> Statements:
    """Euler's formula for the frame T, its trace and its skew part. There are four such frames."""
    t, c, s = frame(e, psi), cos(2 * psi), sin(2 * psi)
    e_epsilon = Matrix.build(3, 3, lambda k, m: sum(e[i] * LeviCivita(i, k, m) for i in range(3)))
    e_e = Matrix.build(3, 3, lambda k, m: e[k] * e[m])
    yield Equation(t, identity(3) * c - e_epsilon * s + e_e * (1 - c))
    yield Equation(t.trace(), 1 + 2 * c)
    yield Equation(t.det(), 1)
    yield Equation(skew_part(t, "T"), -(2 * s * e), note="The skew part εᵢₖₗ Tₖₗ is")
    signs = [each for each in product((1, -1), repeat=3) if diagonal(*each).det() == 1]
    yield Fact("choices of sign for the three columns that keep the determinant", len(signs), 4)

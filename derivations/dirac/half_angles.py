"""Rotations and boosts from the tangent of twice their angle.

The paper fixes each step by tan 2ψ or tanh 2χ. Half-angle formulas give the transformation
from that with two square roots and no trigonometry. The arctangent is the principal one.

For e⃗ tan 2ψ = o⃗/x, take t⃗ = o⃗/(x ± √(x² + |o⃗|²)), with the sign of x. This is e⃗ tan ψ, and the
rotation is
        (1 + ζ⃗·t⃗)/√(1 + |t⃗|²).
For v⃗ = e⃗ tanh 2χ, take s = √(1 − |v⃗|²). The boost is
        (1 + s + β⃗·v⃗)/√(2s(1 + s)).
"""

from typing import TypeVar

from sympy import sqrt

from symplectic_sym.algebra import (
    Multivector,
    Scalar,
    Vector,
    axis,
    called,
    cross,
    dot,
    guarded,
    let,
    where,
    written_as,
)
from symplectic_sym.algebra.dirac import Dirac, beta2, gamma1, zeta
from symplectic_sym.algebra.kinds import Direction, Positive, Real
from symplectic_sym.algebra.multivectors import Units
from symplectic_sym.algebra.notation import Definition, Notation, Operand
from symplectic_sym.proof import Equation, Inequality, Statements, claim

from ..notation import described
from .abbreviations import transport

M = TypeVar("M", bound=Multivector)


def half_tangent(opposite: Vector, adjacent: Scalar) -> Vector:
    """e⃗ tan ψ, from e⃗ tan 2ψ = opposite / adjacent. It is 0 in place of 0/0."""
    opposite, adjacent = let("opposite", opposite), let("adjacent", adjacent)
    length = let("length", sqrt(adjacent**2 + dot(opposite, opposite)))
    divisor = guarded(adjacent + where(adjacent < 0, -length, length), when=length <= 0, use=1)
    return let("tangent", opposite / let("divisor", divisor), "t")


def as_printed(r: M, exponent: str, parameter: str, value: Vector | Scalar) -> M:
    """`r`, typeset as in the paper: R = exp(exponent), where the parameter has this value."""
    notation = Notation(rf"\exp\left({exponent}\right)", definition=Definition(parameter, value))
    return called("R", written_as(notation, r))


def rotation(units: Units[M], opposite: Vector, adjacent: Scalar) -> M:
    """exp(u⃗·e⃗ ψ) with e⃗ tan 2ψ = opposite / adjacent, for units that square to −1."""
    tangent = half_tangent(opposite, adjacent)
    cosine = let("cosine", 1 / sqrt(1 + dot(tangent, tangent)))
    r = let("r", (1 + units @ tangent) * cosine)
    if len(opposite) == 1:
        return as_printed(r, rf"{units.notation}\psi", r"\tan 2\psi", opposite[0] / adjacent)
    exponent = rf"{units.notation}\cdot\vec{{e}}\,\psi"
    return as_printed(r, exponent, r"\vec{e}\,\tan 2\psi", opposite / adjacent)


def aligning(v: Vector, k: int) -> Dirac:
    """The least ζ rotation that turns `v` onto the k-axis, in either direction."""
    return rotation(zeta, cross(axis(k), v), v[k - 1])


def boost(units: Units[M], tanh: Vector) -> M:
    """exp(u⃗·e⃗ χ) with e⃗ tanh 2χ = `tanh`, for units that square to +1."""
    velocity = let("velocity", tanh)
    sech = let("sech", sqrt(1 - dot(velocity, velocity)))
    size = let("size", sqrt(let("square", 2 * sech * (1 + sech))))
    r = let("r", (1 + sech + units @ velocity) / size)
    return as_printed(r, rf"{units.notation}\cdot\vec{{e}}\,\chi", r"\vec{e}\,\tanh 2\chi", tanh)


def doubled(r: M, tangent: M, note: str = "") -> Equation:
    """R has the printed angle: R² is a multiple of 1 + `tangent`, the generator times tan 2ψ."""
    square = r**2
    return Equation(square, (1 + tangent) * square.grade(0), note=note)


def symplectic(r: Dirac) -> Equation:
    return Equation(transport(called("R", r), gamma1), gamma1)


def scalar_part(r: Multivector) -> Scalar:
    notation = Notation(r"\left\langle ", Operand(called("R", r).notation), r"\right\rangle_{0}")
    return written_as(notation, r.scalar)


def principal(r: Multivector) -> Inequality:
    """Of R and −R, which act alike on a beam, this is the one with the smaller angle."""
    return Inequality(scalar_part(r) > 0)


@claim("half-angles", "5.5, (5.13)-(5.16)")
def half_angles(n: Direction, y: Real, x: Real, z: Positive) -> Statements:
    """The half-angle forms are symplectic, and have the given tangent of twice their angle."""
    turn = described("R", rotation(zeta, n * y, x), "the rotation above, for e⃗ tan 2ψ = n⃗ y/x")
    yield symplectic(turn)
    yield doubled(turn, zeta @ n * (y / x))
    push = described("R", boost(beta2, n * (y / z)), "the β² boost above, for v⃗ = n⃗ y/z")
    yield symplectic(push)
    yield doubled(push, beta2 @ n * (y / z))

"""Decoupling one coordinate.

x is decoupled if the 3×3 block of the beam vectors is symmetric. The block's polar decomposition
is O S with S symmetric, and a ζ rotation removes O. By Euler's theorem, O = exp(2ψ K) is the
general rotation, where K takes v⃗ to e⃗∧v⃗. Σ(M) is the beam with the block M.
"""

from collections.abc import Iterator
from typing import Annotated, TypeAlias

from sympy import cos, sin, sqrt

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    called,
    exp,
    identity,
    let,
    written_as,
)
from symplectic_sym.algebra.dirac import Dirac, beam, gamma1, one, zeta
from symplectic_sym.algebra.kinds import Angle, Beam, Direction, Real, matrix
from symplectic_sym.algebra.notation import Notation, Operand
from symplectic_sym.proof import Equation, Statements, claim

from ..dirac.abbreviations import primed, transport
from .euler import skew_part
from .shapes import couplings

Symmetric3: TypeAlias = Annotated[Matrix, matrix(3, symmetric=True)]


def cross_matrix(e: Vector) -> Matrix:
    """K, the matrix that takes v⃗ to e⃗∧v⃗."""
    return called("K", Matrix([[0, -e[2], e[1]], [e[2], 0, -e[0]], [-e[1], e[0], 0]]))


def rotation(e: Vector, psi: Scalar) -> Matrix:
    """O = exp(2ψ K). The series has this sum because the cube of K is −K."""
    k = cross_matrix(e)
    return called("O", identity(3) + k * sin(2 * psi) + k @ k * (1 - cos(2 * psi)))


def with_block(scalar: Scalar, block: Matrix) -> Dirac:
    """The beam whose three vectors are the columns of `block`."""
    parts = r"\boldsymbol{\Sigma}\left(", Operand(block.notation), r"\right)"
    return written_as(Notation(*parts), beam(scalar, *block.columns))


@claim("polar-axis-sign", "5.11, first box")
def polar_axis(e: Direction, psi: Angle) -> Statements:
    """The axis of the rotation O."""
    return Equation(e, skew_part(rotation(e, psi), "O") / (2 * sin(2 * psi)))


@polar_axis.corrected
def polar_axis_corrected(e: Direction, psi: Angle) -> Statements:
    """The sign of e⃗ is wrong, so the ζ rotation doubles O instead of removing it. It should be
    e₁ = (O²₃ − O³₂)/(2 sin 2ψ), and cyclically; the upper index is the column. The formula for
    the angle is right.
    """
    o = rotation(e, psi)
    yield Equation(e, -skew_part(o, "O") / (2 * sin(2 * psi)))
    yield Equation(cos(2 * psi), (o.trace() - 1) / 2)


@claim("polar-exponential", "5.11, first box", lemmas=True)
def polar_exponential(s0: Real, s: Symmetric3, e: Direction, psi: Angle) -> Statements:
    """A ζ rotation removes the factor O = exp(2ψ K).

    The cube of K is −K, so the series for O sums to Rodrigues' formula, which stands for it here.
    """
    k = cross_matrix(e)
    yield Equation(k @ k @ k, -k)
    sigma = with_block(s0, rotation(e, psi) @ s)
    yield Equation(transport(exp(zeta @ e * psi), sigma), with_block(s0, s))


def recipe(o: Matrix) -> Dirac:
    """exp(ζ⃗·e⃗ ψ), with ψ in [0, π/2] and e⃗ read off O as in the box, but with the sign mended."""
    cos_2psi = let("c", (o.trace() - 1) / 2)
    cos_psi, sin_psi = sqrt((1 + cos_2psi) / 2), sqrt((1 - cos_2psi) / 2)
    e = -skew_part(o, "O") / (4 * sin_psi * cos_psi)
    return let("R", one * cos_psi + zeta @ e * sin_psi)


def decouples_x(scalar: Scalar, o: Matrix, s: Matrix) -> Iterator[Equation]:
    r = recipe(o)
    yield Equation(transport(r, gamma1), gamma1)
    yield Equation(couplings(primed(transport(r, with_block(scalar, o @ s))), "x"), 0)


@claim("decouple-x", "5.11, first box", lemmas=True)
def decouple_x(s0: Real, s: Symmetric3, e: Direction, psi: Angle) -> Statements:
    """With the sign of e⃗ mended, the recipe gives a symplectic map that decouples x.

    By the polar decomposition the block of the beam vectors is O S with a symmetric S, and by
    Euler's theorem O turns by some 2ψ about some e⃗. The recipe is proved for all such blocks.
    """
    return decouples_x(s0, rotation(e, psi), s)


@decouple_x.provided("det O = +1, and O is neither the identity nor a half turn")
def decouple_x_breaks_down() -> Statements:
    """If the block has a negative determinant, O is a reflection, e⃗ is no unit vector and the map
    is not symplectic: use −O. If it is singular, choose O with determinant +1. For a half turn
    e⃗ is 0/0 although x may be coupled: take it from O + 1 = 2 e⃗ e⃗ᵀ. If O = 1, skip the step.
    """
    reflection = Matrix([[4, -3, 0], [3, 4, 0], [0, 0, -5]]) / 5
    return decouples_x(20, called("O", reflection), identity(3) * 5)


def hands_on(sigma: Dirac, unit: Dirac, coordinate: str) -> Iterator[Equation]:
    """The `unit` is symplectic, and turns a decoupled x into a decoupled `coordinate`."""
    yield Equation(transport(unit, gamma1), gamma1)
    after = couplings(primed(transport(unit, sigma)), coordinate)
    yield Equation(after, 0, given=[Equation(couplings(sigma, "x"), 0)])


@claim("decouple-xp", "5.11")
def decouple_xp(sigma: Beam) -> Statements:
    """The symplectic ζ₁ turns a decoupled x into a decoupled x′."""
    return hands_on(sigma, zeta[0], "x'")


@claim("decouple-y", "5.11")
def decouple_y(sigma: Beam) -> Statements:
    """The symplectic ζ₂ turns a decoupled x into a decoupled y."""
    return hands_on(sigma, zeta[1], "y")


@claim("decouple-yp", "5.11")
def decouple_yp(sigma: Beam) -> Statements:
    """The symplectic ζ₃ turns a decoupled x into a decoupled y′."""
    return hands_on(sigma, zeta[2], "y'")

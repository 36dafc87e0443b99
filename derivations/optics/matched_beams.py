"""Matched beams, and the dispersion of a map.

A map keeps every beam N Σ̃ Nᵀ whose N holds its modes, whatever the emittances.
"""

from collections.abc import Callable
from typing import Annotated, TypeAlias

from sympy import And, cos, sin

from symplectic_sym.algebra import Matrix, Scalar, Vector, called, diagonal, let
from symplectic_sym.algebra.kinds import (
    Angle,
    Matrix2,
    Matrix4,
    Matrix6,
    Real,
    Vector2,
    Vector3,
    matrix,
    vector,
)
from symplectic_sym.proof import Equation, Statements, claim, formula, procedure

from ..notation import described, spelled, written_like
from ..phase_space.forms import normal_form
from ..tested import FLAGS
from .adjoints import adjoint, block, form_of
from .exponential import LARGEST, Screened
from .one_turn import MapModes, map_modes2, map_modes4
from .three_modes import map_modes6

Vector1: TypeAlias = Annotated[Vector, vector(1)]
Mode: TypeAlias = Annotated[Matrix, matrix(6, 2)]


def beam_of(n: Matrix, emittances: Vector) -> Screened:
    product = let("scaled", n @ normal_form(emittances.entries), shown=True) @ n.T
    sigma = let("sigma", Matrix.build(*n.shape, lambda i, j: product[min(i, j), max(i, j)]))
    tests: list[Scalar] = [let("not_negative", each >= 0) for each in emittances]
    return Screened(sigma, let("regular", And(let("in_range", sigma.trace() < LARGEST), *tests)))


@formula("beam-of-modes", tested={"regular": FLAGS}, internal=True)
def beam_of_modes2(n: Matrix2, emittances: Vector1) -> Screened:
    """N Σ̃ Nᵀ, and whether that is plainly a beam."""
    return beam_of(n, emittances)


@formula("beam-of-modes", tested={"regular": FLAGS}, internal=True)
def beam_of_modes4(n: Matrix4, emittances: Vector2) -> Screened:
    """N Σ̃ Nᵀ, and whether that is plainly a beam."""
    return beam_of(n, emittances)


@formula("beam-of-modes", tested={"regular": FLAGS}, internal=True)
def beam_of_modes6(n: Matrix6, emittances: Vector3) -> Screened:
    """N Σ̃ Nᵀ, and whether that is plainly a beam."""
    return beam_of(n, emittances)


@claim("beam-of-modes", "optics")
def matched(
    a: Matrix2, b: Matrix4, n: Matrix6, e: Vector1, f: Vector2, epsilon: Vector3, phi: Angle
) -> Statements:
    """The beam is N Σ̃ Nᵀ, and a rotation of a mode keeps its part of Σ̃."""
    cases = (beam_of_modes2, a, e), (beam_of_modes4, b, f), (beam_of_modes6, n, epsilon)
    for function, m, emittances in cases:
        sigma = described(r"\Sigma", function(m, emittances).matrix, "the matched beam")
        m = described("N", m, "any matrix of order 2, 4 or 6")
        normal = described(r"\tilde{\Sigma}", normal_form(emittances.entries), "any normal form")
        yield Equation(sigma, m @ normal @ m.T)
    turn, own = (
        called("R", cos(phi) + form_of(a) * sin(phi)),
        diagonal(*[described(r"\epsilon", e[0], "any emittance")] * 2),
    )
    yield Equation(turn @ own @ turn.T, own, note="In one mode,")


@procedure()
def matched_beam2(m: Matrix2, emittances: Vector1, tolerance: Real) -> Screened:
    """The beam with this emittance that a 2×2 map keeps, and whether it can be trusted."""
    return with_emittances(map_modes2(m, tolerance), beam_of_modes2, emittances)


@procedure()
def matched_beam4(m: Matrix4, emittances: Vector2, tolerance: Real) -> Screened:
    """The beam with these emittances that a 4×4 map keeps, and whether it can be trusted."""
    return with_emittances(map_modes4(m, tolerance), beam_of_modes4, emittances)


@procedure()
def matched_beam6(m: Matrix6, emittances: Vector3, tolerance: Real) -> Screened:
    """The beam with these emittances that a 6×6 map keeps, and whether it can be trusted."""
    return with_emittances(map_modes6(m, tolerance), beam_of_modes6, emittances)


def with_emittances(modes: MapModes, beam: Callable[..., Screened], emittances: Vector) -> Screened:
    sigma, is_a_beam = beam(modes.matrix, emittances)
    return Screened(sigma, modes.regular & is_a_beam)


@formula("mode-dispersion", internal=True)
def mode_dispersion(mode: Mode) -> Vector:
    """The transverse coordinates at l = 0 and δ = 1, from the longitudinal columns of N."""
    (u, v), area = mode.columns, let("area", block(mode, 2, 0).det(), shown=True)
    return Vector(*((u[4] * v[k] - v[4] * u[k]) / area for k in range(4)))


@claim("mode-dispersion", "optics")
def dispersion(m: Mode) -> Statements:
    """The dispersion D⃗ is the point of the longitudinal mode M at which l = 0 and δ = 1."""
    own = called("B", block(m, 2, 0))
    weights = called("w", adjoint(own) @ Vector(0, 1) / own.det())
    u, v = (m.take(range(4), [k]) for k in (0, 1))
    found = called("D", written_like((m[4, 0] * v - m[4, 1] * u) / own.det(), mode_dispersion(m)))
    return Equation(m @ weights, spelled(r"\left(#, 0, 1\right)", Vector(*found, 0, 1), found))

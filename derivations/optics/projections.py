"""Single planes, and dispersion.

A screen sees one plane of a beam, whatever couples it to the others. The part of that which
follows the energy is the dispersion, and what remains is the betatron motion.
"""

from typing import NamedTuple

from sympy import And

from symplectic_sym.algebra import Matrix, Scalar, Vector, called, guarded, let
from symplectic_sym.algebra.kinds import (
    Matrix2,
    Matrix4,
    Matrix6,
    Positive,
    Symmetric2,
    Symmetric4,
    Symmetric6,
)
from symplectic_sym.proof import Equation, Inequality, Statements, claim, formula, procedure

from ..notation import applied, described, spelled
from ..numerics.screening import (
    CLEARLY_DEFINITE,
    SMALLEST,
    TESTED,
    definite_beam6,
    is_symmetric,
    symmetric_part,
)
from ..phase_space.forms import Vector4
from .twiss import ellipse, projected_emittance

TRANSVERSE, ENERGY = range(4), 5


class PlaneOptics(NamedTuple):
    emittance: Scalar
    beta: Scalar
    alpha: Scalar
    gamma: Scalar


class Planes(NamedTuple):
    emittances: Vector
    beta: Vector
    alpha: Vector
    gamma: Vector
    regular: Scalar


class Dispersion(NamedTuple):
    dispersion: Vector
    sigma: Matrix


class BeamDispersion(NamedTuple):
    dispersion: Vector
    sigma: Matrix
    regular: Scalar


@formula("plane-optics")
def plane_optics(sigma: Symmetric2) -> PlaneOptics:
    """The projected emittance of one plane's block, and its β, α and γ."""
    epsilon = let("epsilon", projected_emittance(sigma))
    return PlaneOptics(
        epsilon, sigma[0, 0] / epsilon, -sigma[0, 1] / epsilon, sigma[1, 1] / epsilon
    )


def is_ellipse(block: Matrix, emittance: Scalar, *twiss: Scalar) -> Statements:
    beta, alpha, gamma = twiss
    shape = ellipse(beta, alpha, gamma, "the Twiss functions")
    emittance = described(r"\epsilon", emittance, "the projected emittance")
    yield Equation(block, emittance * shape)
    yield Equation(shape[0, 0] * shape[1, 1] - shape[0, 1] ** 2, 1)
    yield Inequality(emittance >= 0)


@claim("plane-optics", "optics")
def plane_is_an_ellipse(sigma: Symmetric2) -> Statements:
    """A plane's block Σ is its emittance times an ellipse of the area π."""
    return is_ellipse(sigma, *plane_optics(sigma))


def own_blocks(sigma: Matrix) -> list[Matrix]:
    return [sigma.take((k, k + 1), (k, k + 1)) for k in range(0, sigma.shape[0], 2)]


def planes_of(z: Matrix, tolerance: Scalar) -> Planes:
    """`regular` asks for a symmetric matrix whose planes are beams. The whole need not be one."""
    blocks, tests = own_blocks(symmetric_part(z)), [is_symmetric(z, tolerance)]
    found = [plane_optics(block) for block in blocks]
    for block, plane in zip(blocks, found, strict=True):
        tests.append(let("definite", block.det() > CLEARLY_DEFINITE * block[0, 0] * block[1, 1]))
        tests.append(let("in_range", plane.emittance > SMALLEST))
    emittances, beta, alpha, gamma = (Vector(*each) for each in zip(*found, strict=True))
    return Planes(emittances, beta, alpha, gamma, And(*tests))


@formula("planes", tested=TESTED, internal=True)
def planes2(z: Matrix2, tolerance: Positive) -> Planes:
    """`plane_optics` of the symmetric part, and whether that result can be trusted."""
    return planes_of(z, tolerance)


@formula("planes", tested=TESTED, internal=True)
def planes4(z: Matrix4, tolerance: Positive) -> Planes:
    """`plane_optics` of each plane of the symmetric part, and whether that can be trusted."""
    return planes_of(z, tolerance)


@formula("planes", tested=TESTED, internal=True)
def planes6(z: Matrix6, tolerance: Positive) -> Planes:
    """`plane_optics` of each plane of the symmetric part, and whether that can be trusted."""
    return planes_of(z, tolerance)


@claim("planes", "optics")
def planes_are_ellipses(x: Matrix2, y: Matrix4, z: Matrix6, tolerance: Positive) -> Statements:
    """Each plane of a larger beam is its own emittance times its own ellipse."""
    for planes, m in ((planes2, x), (planes4, y), (planes6, z)):
        *found, _ = planes(m, tolerance)
        for block, *optics in zip(own_blocks((m + m.T) / 2), *found, strict=True):
            meaning = "a diagonal 2×2 block of the symmetric part of a matrix of order 2, 4 or 6"
            yield from is_ellipse(described("B", block, meaning), *optics)


@formula("dispersion", "dispersion-recovered")
def without_dispersion(sigma: Symmetric6) -> Dispersion:
    """The dispersion ⟨u δ⟩/⟨δ²⟩ of x, x′, y and y′, and the 4×4 beam without it.

    Without an energy spread, the dispersion is given as 0, and the beam is the plain block.
    """
    spread = sigma[ENERGY, ENERGY]
    slopes = Vector(*(sigma[i, ENERGY] for i in TRANSVERSE)) / spread
    d = let("d", guarded(slopes, when=spread <= 0, use=0), "D")

    def betatron(i: int, j: int) -> Scalar:
        return sigma[i, j] - d[i] * sigma[j, ENERGY] if i <= j else betatron(j, i)

    return Dispersion(d, Matrix.build(4, 4, betatron))


def shear(d: Vector) -> Matrix:
    """The map u ↦ u + D δ of the four transverse coordinates."""
    return Matrix.build(6, 6, lambda i, j: d[i] if i in TRANSVERSE and j == ENERGY else int(i == j))


@claim("dispersion", "optics")
def dispersion_is_removed(sigma: Symmetric6) -> Statements:
    """Less the dispersion D⃗ times δ, the transverse coordinates have no correlation with δ. Their
    moments are the betatron beam.
    """
    d, betatron = without_dispersion(sigma)
    back = called("S", shear(-d))
    rest = back @ sigma @ back.T
    yield Equation(rest.take(TRANSVERSE, [ENERGY]), 0)
    own, row = sigma.take(TRANSVERSE, TRANSVERSE), sigma.take([ENERGY], TRANSVERSE)
    yield Equation(rest.take(TRANSVERSE, TRANSVERSE), spelled(r"# - #\,#", betatron, own, d, row))


@claim("dispersion-recovered", "optics")
def dispersion_is_recovered(b: Symmetric4, d: Vector4, s: Positive) -> Statements:
    """A beam B that is given the dispersion d⃗ and an energy spread yields both again.

    D⃗(Σ) and C(Σ) are the dispersion and the betatron beam of Σ, as in `dispersion`.
    """

    def entry(i: int, j: int) -> Scalar:
        return b[i, j] if i in TRANSVERSE and j in TRANSVERSE else s * int(i == j)

    start = applied(r"\operatorname{diag}", Matrix.build(6, 6, entry), b, s, s)
    onward = called("T", shear(d))
    sigma = called(r"\Sigma", onward @ start @ onward.T)
    found = without_dispersion(sigma)
    yield Equation(applied(r"\vec{D}", found.dispersion, sigma), d)
    yield Equation(applied("C", found.sigma, sigma), b)


@procedure(internal=True)
def beam_dispersion6(z: Matrix6, tolerance: Positive) -> BeamDispersion:
    """The dispersion of a 6×6 matrix, and its beam without it."""
    sigma, regular = definite_beam6(z, tolerance)
    return BeamDispersion(*without_dispersion(sigma), regular)

"""Decoupling two pairs of coordinates.

Two boosts make one beam vector perpendicular to the other two, and a rotation turns it onto its
axis. A recipe is proved by its steps: each clears what it should, and keeps what was cleared. P
is the general beam that the two boosts leave.
"""

from collections.abc import Iterator

from symplectic_sym.algebra import Vector, axis, called, cross, dot, norm
from symplectic_sym.algebra.dirac import Dirac, beam, beta1, beta2, beta3, one, zeta
from symplectic_sym.algebra.kinds import Beam
from symplectic_sym.proof import Equation, Statements, claim

from ..dirac.abbreviations import w
from ..dirac.half_angles import aligning, boost, doubled, principal, symplectic
from ..dirac.parameters import has_direction, nulls, product
from ..notation import described, spelled
from .shapes import couplings
from .steps import (
    after,
    align_1,
    align_2,
    align_3,
    direction_of,
    null_21,
    null_23,
    null_31,
    null_32,
)


def across(sigma: Dirac, m: int) -> Dirac:
    """The general beam whose Σ⃗ᵐ is not 0, and is perpendicular to the other two vectors."""
    own = sigma.vector(m)
    vectors = (own if k == m else cross(own, sigma.vector(k)) for k in (1, 2, 3))
    return called("P", beam(sigma.scalar, *vectors))


def aligns(sigma: Dirac, m: int, pattern: str) -> Equation:
    """The rotation that turns Σ⃗ᵐ onto its axis finishes the pattern."""
    ready = across(sigma, m)
    return Equation(couplings(after(aligning(ready.vector(m), m), ready), pattern), 0)


def printed_rotation(v: Vector, m: int, direction: Vector) -> Equation:
    """The step has the printed axis, `direction`/r, and tan 2ψ = −r/vₘ."""
    n = called("n", direction)
    tangent = -(zeta @ (n / norm(n)) * (norm(n) / v[m - 1]))
    return doubled(aligning(v, m), tangent, "That rotation has the printed axis and angle:")


@claim("align-vector", "5.6, step 3")
def align_vector(sigma: Beam) -> Statements:
    """The direction that the generated step aligns is that of Σ⃗ᵐ, whichever way it is found.

    A short Σ⃗ᵐ has lost its direction to rounding, so the step R turns another vector d⃗ onto the
    axis:
    1. Let ℓ⃗ be the longer of the other two beam vectors, and n⃗ their vector product.
    2. Start from d⃗ = Σ⃗ᵐ if |Σ⃗ᵐ||ℓ⃗| ≥ |n⃗|, and else from d⃗ = n⃗.
    3. Unless Σ⃗ᵐ is the longest of the three, take from d⃗ its part along ℓ⃗.
    """
    for m, step in enumerate((align_1, align_2, align_3), 1):
        r, d = described("R", step(sigma)), described("d", direction_of(sigma, m))
        along = spelled(r"\vec{e}_{m}", axis(m))
        yield Equation(cross(along, after(r, beta1 @ d, "D").v1), 0, note="With e⃗ₘ the m-axis,")
        yield from (symplectic(r), principal(r))
    for m in (1, 2, 3):
        ready = across(sigma, m)
        d, own = (
            described("d", direction_of(ready, m)),
            spelled(r"\vec{\Sigma}^{m}", ready.vector(m)),
        )
        note = "For the general beam whose Σ⃗ᵐ is perpendicular to the other two vectors,"
        yield Equation(cross(d, own), 0, note=note)


def first_pair(sigma: Dirac) -> Iterator[Equation]:
    yield from nulls(null_21, sigma, "21")
    yield from nulls(null_31, sigma, "31", "21")
    yield aligns(sigma, 1, "x,x'")


@claim("decouple-xx-yy", "5.6, first box", lemmas=True)
def decouple_xx_yy(sigma: Beam) -> Statements:
    """A β² boost, a β³ boost and a ζ rotation separate (x, x′) from (y, y′).

    Each boost is proved for any beam, and the second keeps what the first clears. They leave Σ⃗¹
    across the other two vectors, and the rotation is proved for the general beam of that form.
    """
    yield from first_pair(sigma)
    yield printed_rotation(sigma.v1, 1, Vector(0, sigma.at(1, 3), -sigma.at(1, 2)))


@decouple_xx_yy.provided("the emittances differ, and the boosts leave Σ⃗¹ off the 1-axis and not 0")
def with_vanishing_vector() -> Statements:
    """The beam 4 + β²₁ + 2β³₂ needs no boost. Step 3 is 0/0, and without it the beam is coupled."""
    return Equation(couplings(called(r"\Sigma", 4 + beta2[0] + 2 * beta3[1]), "x,x'"), 0)


@claim("steps-interchange", "5.6, first box")
def steps_interchange(sigma: Beam) -> Statements:
    """The two boosts may come in either order, as each keeps what the other clears."""
    yield from nulls(null_31, sigma, "31", "21")
    yield from nulls(null_21, sigma, "21", "31")


@steps_interchange.provided("w⃗¹ ≠ 0; for a positive-definite beam, the emittances differ")
def without_either_boost() -> Statements:
    """For the coupled beam 4 + β²₁, neither boost has an axis."""
    return has_direction(w(4 * one + beta2[0], 1))


@claim("decouple-xy", "5.6, second box", lemmas=True)
def decouple_xy(sigma: Beam) -> Statements:
    """A β² boost, a β³ boost and a ζ rotation separate (x, y) from (x′, y′).

    Each boost is proved for any beam, and the second keeps what the first clears. They leave Σ⃗²
    across the other two vectors, and the rotation is proved for the general beam of that form.
    """
    yield from nulls(null_21, sigma, "21")
    yield from nulls(null_32, sigma, "32", "21")
    yield aligns(sigma, 2, "x,y")
    yield printed_rotation(sigma.v2, 2, Vector(-sigma.at(2, 3), 0, sigma.at(2, 1)))


@decouple_xy.provided("w⃗¹ ≠ 0, then w⃗² ≠ 0, and then Σ⃗² is off the 2-axis and not 0")
def xy_without_direction() -> Statements:
    """For the beam 4 + β¹₂, steps 2 and 3 are 0/0, and without them the beam is coupled."""
    return Equation(couplings(called(r"\Sigma", 4 + beta1[1]), "x,y"), 0)


@claim("decouple-xyp-step1", "5.6, third box, step 1")
def decouple_xyp_step1(sigma: Beam) -> Statements:
    """The boost exp(β⃗²·e⃗ χ) along w⃗¹ clears Σ⃗¹·Σ⃗³."""
    along = w(sigma, 1)
    tanh = along * (product(sigma, "13") / dot(along, along))
    return Equation(product(after(boost(beta2, tanh), sigma), "13"), 0)


@decouple_xyp_step1.corrected
def decouple_xyp_step1_corrected(sigma: Beam) -> Statements:
    """A β² boost keeps Σ⃗¹·Σ⃗³. The step is exp(β⃗³·e⃗ χ), with the printed e⃗ and χ."""
    return nulls(null_31, sigma, "13")


@claim("decouple-xyp", "5.6, third box", lemmas=True)
def decouple_xyp(sigma: Beam) -> Statements:
    """A β³ boost, a β² boost and a ζ rotation separate (x, y′) from (x′, y).

    Each boost is proved for any beam, and the second keeps what the first clears. They leave Σ⃗³
    across the other two vectors, and the rotation is proved for the general beam of that form.
    """
    yield from nulls(null_31, sigma, "13")
    yield from nulls(null_23, sigma, "23", "13")
    yield aligns(sigma, 3, "x,y'")
    yield printed_rotation(sigma.v3, 3, Vector(sigma.at(3, 2), -sigma.at(3, 1), 0))


@decouple_xyp.provided("w⃗¹ ≠ 0, then w⃗³ ≠ 0, and then Σ⃗³ is off the 3-axis and not 0")
def xyp_without_direction() -> Statements:
    """For the beam 4 + β¹₃, steps 2 and 3 are 0/0, and without them the beam is coupled."""
    return Equation(couplings(called(r"\Sigma", 4 + beta1[2]), "x,y'"), 0)

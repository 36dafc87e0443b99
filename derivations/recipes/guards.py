"""Where the printed parameters of a step are 0/0.

The other claims about the steps leave out the beams on which a guard acts. These say what the
generated steps do with them.
"""

from symplectic_sym.algebra import Vector, axis, written_as
from symplectic_sym.algebra.dirac import beam, one, zeta
from symplectic_sym.algebra.kinds import Beam, Positive, Real, Vector3
from symplectic_sym.algebra.notation import Notation
from symplectic_sym.proof import Equation, Statements, claim

from ..dirac.abbreviations import w
from ..dirac.half_angles import rotation
from ..notation import described
from .steps import after, align_1, align_2, align_3, main_axes, null_21, null_23, null_31, null_32


@claim("guard-rotation", "5.5, 0/0")
def rotation_without_angle(v: Vector3, x: Real, s0: Real) -> Statements:
    """A rotation whose tangent is 0/0 is left out, as is that to the main axes of a circle."""
    r = described("R", rotation(zeta, v, x), "the generated rotation for e⃗ tan 2ψ = v⃗/x")
    yield Equation(r, 1, given=[Equation(v, 0), Equation(x, 0)])
    circle = beam(s0, v, axis(2) * x, axis(3) * x)
    meaning = "the step of `gamma-main-axes` for a beam with Σ⃗² = (0, x, 0) and Σ⃗³ = (0, 0, x)"
    yield Equation(described("S", main_axes(circle), meaning), 1, guards=True)


@claim("guard-boost", "5.5, 0/0")
def boost_without_axis(sigma: Beam) -> Statements:
    """A boost along w⃗ᵐ is left out if w⃗ᵐ is 0.

    Rⱼₖ is the generated boost that clears p = Σ⃗ʲ·Σ⃗ᵏ. Its guard acts if |w⃗ᵐ|² − p² ≤ 10⁻²⁸ (Σ⁰₀)⁴.
    """
    for step, m in ((null_21, 1), (null_23, 3), (null_31, 1), (null_32, 2)):
        r = described(f"R_{{{step.name[-2:]}}}", step(sigma))
        yield Equation(r, 1, given=[Equation(w(sigma, m), 0)], guards=True)


@claim("guard-alignment", "5.6, step 3, 0/0")
def alignment_without_vector(s0: Positive) -> Statements:
    """With Σ⃗ᵐ = 0, the step is left out for a round beam. In an example whose other two vectors
    lie on the m-axis, it turns them across.

    Rₘ is the step for the round beam Σ = s₀, and Σ′ is what the step leaves of the example.
    """
    for m, step in enumerate((align_1, align_2, align_3), 1):
        r = written_as(Notation(rf"\boldsymbol{{R}}_{{{m}}}"), step(one * s0))
        yield Equation(r, 1, guards=True)
        vectors = {m: Vector(0, 0, 0), m % 3 + 1: axis(m), (m + 1) % 3 + 1: axis(m) * 2}
        sigma = beam(4, vectors[1], vectors[2], vectors[3])
        moved = after(step(sigma), sigma)
        names = ", ".join(rf"{{\Sigma'}}^{{{k}}}_{{{m}}}" for k in (1, 2, 3))
        along = written_as(Notation(f"({names})"), Vector(*(moved.at(k, m) for k in (1, 2, 3))))
        yield Equation(along, 0, guards=True)

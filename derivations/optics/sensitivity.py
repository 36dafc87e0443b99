"""The derivatives of an emittance.

M = N⁻¹ takes Σ + t Δ to Σ̃ + t D with D = M Δ Mᵀ, and keeps the emittances. To first order, each
emittance of that beam moves by half the trace of its own block of D. So ∂εₖ/∂Σᵢⱼ = m⃗ᵢ·m⃗ⱼ/2,
where m⃗ᵢ is the part of column i of M in the two rows of mode k.

The other blocks of D act in second order. Each is the sum of a part that commutes with γ and
mixes two modes, and a part that anticommutes with γ and squeezes them.
"""

from symplectic_sym.algebra import Matrix, Scalar, called, dot, let, symplectic_form, written_as
from symplectic_sym.algebra.calculus import derivative, substituted
from symplectic_sym.algebra.kinds import (
    Matrix6,
    Positive,
    Real,
    Symmetric4,
    Symmetric6,
    Vector2,
    Vector3,
)
from symplectic_sym.algebra.notation import Notation, Operand
from symplectic_sym.proof import Equation, Statements, claim, formula

from ..notation import written_like
from ..phase_space.forms import normal_form


def shift(d: Matrix, k: int) -> Scalar:
    """Half the trace of the block of mode k."""
    return (d[2 * k, 2 * k] + d[2 * k + 1, 2 * k + 1]) / 2


@formula("emittance-gradient")
def emittance_gradient(left: Vector2, right: Vector2) -> Scalar:
    """∂εₖ/∂Σᵢⱼ, from columns i and j of the two rows of N⁻¹ that belong to mode k."""
    return dot(left, right) / 2


@claim("emittance-first-order", "2.3, (2.8)")
def first_order(epsilon: Vector3, c: Symmetric4, d: Symmetric6, lam: Real, t: Real) -> Statements:
    """The characteristic polynomial of (Σ̃ + t D) γ has the shifted emittances, to first order in t.

    For distinct emittances the roots are simple, so these shifts are their derivatives.
    """
    for change in (c, d):
        planes = change.shape[0] // 2
        beam = normal_form(epsilon.entries[:planes]) + t * change
        polynomial = (beam @ symplectic_form(planes) - lam).det()
        shifted = 1
        for k in range(planes):
            shifted *= lam**2 + (epsilon[k] + t * shift(change, k)) ** 2
        yield Equation(slope(polynomial, t), slope(shifted, t))


def slope(value: Scalar, t: Scalar, order: int = 1) -> Scalar:
    """A derivative by t at t = 0."""
    power = f"^{order}" * (order > 1)
    notation = Notation(rf"\partial_t{power}\big|_0\left[", Operand(value), r"\right]")
    for _ in range(order):
        value = derivative(value, t)
    return written_as(notation, substituted(value, {t: 0}))


@claim("emittance-gradient", "2.4, (2.9)")
def gradient(m: Matrix6, delta: Symmetric6) -> Statements:
    """The shift of an emittance is the sum of its derivatives times the entries of the change δ.

    Gₖ is the matrix of the derivatives of εₖ by the entries of Σ.
    """
    for k in range(3):
        own = 2 * k, 2 * k + 1
        rows = m.take(own, range(6))
        g = Matrix([emittance_gradient(u, v) for v in rows.columns] for u in rows.columns)
        g = called(f"G_{{{k + 1}}}", written_like(rows.T @ rows / 2, g))
        yield Equation((m @ delta @ m.T).take(own, own).trace() / 2, (g @ delta).trace())


@formula("emittance-pair", "emittance-second-order", internal=True)
def emittance_repulsion(mixing: Real, own: Positive, other: Positive) -> Scalar:
    """The second-order shift of the emittance `own`, away from an `other` that it is mixed with.

    `mixing` is |a|², where a = (D₁₁ + D₂₂)/2 + i (D₂₁ − D₁₂)/2 in the block between the modes.
    """
    return mixing / (own - other)


@formula("emittance-pair", "emittance-second-order", internal=True)
def emittance_squeeze(squeezing: Real, own: Positive, other: Positive) -> Scalar:
    """The second-order shift of the emittance `own` by a squeeze with an `other`, or with itself.

    `squeezing` is |b|², where b = (D₁₁ − D₂₂)/2 + i (D₂₁ + D₁₂)/2 in the block between the modes.
    """
    return -squeezing / (own + other)


@claim("emittance-pair", "2.3, (2.8)")
def pair(epsilon1: Positive, epsilon2: Positive, q: Real, t: Real) -> Statements:
    """The shifts are those of an eigenvalue that is coupled to one other, to second order in t.

    Mixing couples ε₁ to ε₂, and a squeeze couples it to −ε₂. The square of the coupling is q t².
    """
    for sign, shifted in ((1, emittance_repulsion), (-1, emittance_squeeze)):
        coupled = Matrix([[epsilon1, t * q], [sign * t, sign * epsilon2]])
        lam = epsilon1 + t**2 * shifted(q, epsilon1, epsilon2)
        yield Equation(slope((coupled - lam).det(), t, 2), 0)


def second_shift(d: Matrix, epsilon: list[Scalar], k: int) -> Scalar:
    """The coefficient of t² in emittance k."""
    total = 0
    for m, other in enumerate(epsilon):
        (d11, d12), (d21, d22) = d.take((2 * k, 2 * k + 1), (2 * m, 2 * m + 1)).rows
        squeezing = written_as(f"b_{{{k + 1}{m + 1}}}", ((d11 - d22) ** 2 + (d21 + d12) ** 2) / 4)
        total += emittance_squeeze(squeezing, epsilon[k], other)
        if m != k:
            mixing = written_as(f"a_{{{k + 1}{m + 1}}}", ((d11 + d22) ** 2 + (d21 - d12) ** 2) / 4)
            total += emittance_repulsion(mixing, epsilon[k], other)
    return let(f"second{k + 1}", total, f"s_{{{k + 1}}}")


@claim("emittance-second-order", "2.3, (2.8)")
def second_order(
    epsilon1: Positive, epsilon2: Positive, d: Symmetric4, lam: Real, t: Real
) -> Statements:
    """With the shifts s₁ and s₂, the characteristic polynomial is right to second order in t."""
    epsilon = [epsilon1, epsilon2]
    polynomial = ((normal_form(epsilon) + t * d) @ symplectic_form(2) - lam).det()
    shifted = 1
    for k in range(2):
        shifted *= lam**2 + (epsilon[k] + t * shift(d, k) + t**2 * second_shift(d, epsilon, k)) ** 2
    return Equation(slope(polynomial, t, 2), slope(shifted, t, 2))

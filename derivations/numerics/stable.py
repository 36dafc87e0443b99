"""The stable emittances and normal form.

These claims are about the formulas from which the code is generated. With L = chol(Σ), the skew
matrix K = Lᵀ γ L is (γ⃗·b⃗ − ζ⃗·a⃗)/2, and the emittances are (|b⃗| ± |a⃗|)/2. One ζ rotation and one γ⃗
rotation turn a⃗ and b⃗ onto the 1-axis. Nothing is iterated, and equal emittances are no exception.
"""

from operator import add, sub
from typing import NamedTuple

from sympy import And, Not, sqrt

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    axis,
    called,
    cross,
    dot,
    guarded,
    let,
    symplectic_form,
    where,
    written_as,
)
from symplectic_sym.algebra.dirac import Dirac, gamma, zeta
from symplectic_sym.algebra.kinds import Real, Symmetric2, Symmetric4
from symplectic_sym.algebra.precision import ROUNDING
from symplectic_sym.proof import Equation, Statements, claim, formula

from ..notation import described, written_like
from ..phase_space.forms import normal_form
from .cholesky import areas, cholesky, skew_form
from .ordering import TAU, TIE
from .phases import OTHER_PLANE_FIRST, NormalForm, in_phase, phases

# The square of a few rounding errors. Where a⃗ is that short beside b⃗, it has no direction.
NOISE = 20 * ROUNDING**2


def skew_vectors(k: Matrix) -> tuple[Vector, Vector]:
    """a⃗ and b⃗ in K = (γ⃗·b⃗ − ζ⃗·a⃗)/2."""
    doubled = Dirac.from_matrix(2 * k)
    first, second = (k[0, 1], k[0, 2], k[0, 3]), (k[2, 3], -k[1, 3], k[1, 2])
    a, b = (Vector(*map(combine, first, second)) for combine in (sub, add))
    return let("a", written_like(a, -doubled.v0)), let("b", written_like(b, doubled.gammas))


def turn(p: Vector, q: Vector, scale: Scalar = None) -> Matrix:
    """A multiple of the transpose of a ζ rotation times a γ⃗ rotation, from their tangents."""
    left = let("left", 1 + zeta @ p if scale is None else (1 + zeta @ p) * scale, shown=True)
    return let("o", let("u", (left * (1 + gamma @ q)).T, "U").matrix, "U")


def x_is_larger(sigma: Matrix) -> Scalar:
    """Whether the x plane has the larger projected emittance, or an equal one."""
    x, y = (sigma.take(plane, plane).det() for plane in ((0, 1), (2, 3)))
    return let("x_is_larger", let("det_x", x) >= let("det_y", y))


def plane_determinants(sigma: Matrix) -> tuple[Scalar, Scalar]:
    x, y = (called(rf"\Sigma_{{{n}}}", sigma.take(p, p)) for n, p in (("x", (0, 1)), ("y", (2, 3))))
    return x.det(), y.det()


def lean(low: Matrix, k: Matrix) -> Scalar:
    """det Σₓ − det Σᵧ, written so that nothing cancels for an uncoupled beam.

    Over ε₊² − ε₋² = |a⃗||b⃗|, it is the share of the larger mode in x, less that in y.
    """
    a, b = skew_vectors(k)
    spill = let("spill", low.take((2, 3), (0, 1)).det())
    coupling = sum(k[i, j] ** 2 for i in (0, 1) for j in (2, 3))
    return let("lean", a[0] * b[0] - 2 * spill * k[0, 1] - coupling, r"\Delta")


def large_and_small(low: Matrix, a_length: Scalar, b_length: Scalar) -> Vector:
    """The smaller emittance comes from det L, as the difference of the lengths would cancel."""
    first, second = areas(low)
    large = let("large", (b_length + a_length) / 2, r"\epsilon_{+}")
    return Vector(large, let("small", let("det_l", first * second) / large, r"\epsilon_{-}"))


@formula("stable-emittances", "emittances-positive")
def emittances2(sigma: Symmetric2) -> Vector:
    """The emittance of a positive-definite 2×2 beam."""
    return Vector(*areas(cholesky(sigma)))


@formula("stable-emittances", "emittances-positive", "emittances-order")
def emittances4(sigma: Symmetric4) -> Vector:
    """The emittances of a positive-definite 4×4 beam, in plane order."""
    low = cholesky(sigma)
    a, b = skew_vectors(k := skew_form(low))
    # At a⃗ = 0 the length has no derivative; that of a₁ is the one of the uncoupled planes.
    a_squared = let("a_squared", dot(a, a), shown=True)
    a_length = let("a_length", guarded(sqrt(a_squared), when=a_squared <= 0, use=a[0]), shown=True)
    b_length = let("b_length", sqrt(dot(b, b)), shown=True)
    large, small = large_and_small(low, a_length, b_length)
    printed, leans = (lean(low, k) >= -tie * a_length * b_length for tie in (TAU, TIE))
    large_first = let("large_first", written_like(printed, leans))
    return called(r"\epsilon", where(large_first, Vector(large, small), Vector(small, large)))


@claim("stable-emittances", "stable form")
def stable_emittances(s: Symmetric2, sigma: Symmetric4, lam: Real) -> Statements:
    """The stable emittances ε give the roots ±iε of the characteristic polynomial of Σ γ.

    The emittances alone need no exchange of the planes, and no rotation.
    """
    only, (first, second) = (
        written_as(r"\epsilon", *emittances2(s)),
        let("epsilon", emittances4(sigma)),
    )
    yield Equation((s @ symplectic_form(1) - lam).det(), lam**2 + only**2)
    yield Equation(
        (sigma @ symplectic_form(2) - lam).det(), (lam**2 + first**2) * (lam**2 + second**2)
    )


@claim("plane-lean", "stable form")
def plane_lean(sigma: Symmetric4) -> Statements:
    """The difference of the squared projected emittances, from K."""
    low = cholesky(sigma)
    x, y = plane_determinants(sigma)
    return Equation(lean(low, skew_form(low)), x - y)


@formula("stable-normal-form", "normal-form-phase")
def normal_form2(sigma: Symmetric2) -> NormalForm:
    """The emittance and the Courant–Snyder matrix N of a positive-definite 2×2 beam."""
    (emittance,) = emittances2(sigma)
    return NormalForm(Vector(emittance), cholesky(sigma) / let("root", sqrt(emittance), shown=True))


def larger_plane_first(sigma: Matrix, m: Matrix) -> Matrix:
    """`m`, with the planes exchanged if y is the larger plane of `sigma`. Twice undoes it."""
    return where(x_is_larger(sigma), m, m.take(OTHER_PLANE_FIRST, OTHER_PLANE_FIRST))


def sorted_factor(sigma: Matrix) -> Matrix:
    return cholesky(let("m", larger_plane_first(sigma, sigma), "M"))


class Lengths(NamedTuple):
    """a⃗ and b⃗ with their lengths, and whether the emittances are `equal` within rounding."""

    a: Vector
    b: Vector
    a_length: Scalar
    b_length: Scalar
    equal: Scalar


def lengths(k: Matrix) -> Lengths:
    # With the larger plane first, a₁ ≥ 0 and b₁ > 0, so no sum with a length cancels.
    (a1, a2, a3), b = skew_vectors(k)
    a = let("a", Vector(guarded(a1, when=a1 < 0, use=0), a2, a3))
    a_squared, b_squared = let("a_squared", dot(a, a)), let("b_squared", dot(b, b))
    equal = let("equal", a_squared <= NOISE * b_squared)
    a_length = let("a_length", guarded(sqrt(a_squared), when=equal, use=a1), shown=True)
    return Lengths(a, b, a_length, let("b_length", sqrt(b_squared), shown=True), equal)


def decoupled_factor(sigma: Matrix) -> tuple[Matrix, Scalar, Vector]:
    """F = L U, the number |U|², and the emittances; all with the larger plane first."""
    low = sorted_factor(sigma)
    a, b, a_length, b_length, equal = lengths(k := skew_form(low))
    a_divisor = let("a_divisor", guarded(a[0] + a_length, when=equal, use=b_length), shown=True)
    p = let("p", cross(axis(1), a) / a_divisor)
    q = let("q", cross(axis(1), b) / (b[0] + b_length))
    size = let("size", (1 + dot(p, p)) * (1 + dot(q, q)), "w")
    f = let("f", low @ turn(p, q), "F")
    large, small = large_and_small(low, a_length, b_length)
    # In a tie x gets the larger emittance, even where y is the larger plane by a hair.
    tied = let("tied", abs(lean(low, k)) < TIE * a_length * b_length)
    exchange = let("exchange", And(tied, Not(x_is_larger(sigma))))
    f = let("g", where(exchange, f.take(range(4), OTHER_PLANE_FIRST), f), "F")
    return (
        f,
        size,
        let("e", where(exchange, Vector(small, large), Vector(large, small)), r"\epsilon"),
    )


@formula("stable-normal-form", "normal-form-phase", "normal-form-order")
def normal_form4(sigma: Symmetric4) -> NormalForm:
    """The emittances and the symplectic N of a positive-definite 4×4 beam, in plane order.

    Σ = N diag(ε₁, ε₁, ε₂, ε₂) Nᵀ, in the Courant–Snyder phase.
    """
    f, size, (first, second) = decoupled_factor(sigma)
    n = in_phase(f, phases(f, size * Vector(first, second)))
    emittances = where(x_is_larger(sigma), Vector(first, second), Vector(second, first))
    return NormalForm(emittances, larger_plane_first(sigma, n))


@claim("stable-normal-form", "stable form")
def stable_normal_form(s: Symmetric2, sigma: Symmetric4) -> Statements:
    """N is symplectic, and takes the normal form to the beam."""
    emittances, n = normal_form2(s)
    n = called("N", n)
    yield Equation(written_as(r"\epsilon", *emittances) * n @ n.T, s, note="For one plane,")
    yield Equation(n.det(), 1)

    emittances, n = normal_form4(sigma)
    results = "the results of the steps for two planes"
    n, normal = described("N", n, results), normal_form(emittances.entries)
    yield Equation(n @ described(r"\tilde{\Sigma}", normal, results) @ n.T, sigma, note="For two,")

    f, size, in_order = decoupled_factor(sigma)
    p, form = phases(f, size * in_order), symplectic_form(2)
    before = "as they are before step 9"
    f, size = described("F", f, before), described("w", size, before)
    skew = size * described(r"\tilde{\Sigma}'", normal_form(in_order.entries), before) @ form
    yield Equation(
        described("N'", larger_plane_first(sigma, n), before),
        f @ p,
        note="By the next three N′ is symplectic. So is N, as an exchange of the planes keeps γ.",
    )
    yield Equation(f.T @ form @ f, skew)
    yield Equation(p.T @ skew @ p, form)

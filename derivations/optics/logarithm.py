"""The logarithm of a map.

R = exp G has the even half E = cosh G and the odd half O = sinh G. So G = O f(E), where
        f(c) = (arccos c)/√(1 − c²) for |c| < 1, and f(c) = (arcosh c)/√(c² − 1) for c > 1,
with f(1) = 1. For a 2×2 map, E is a number. As for the exponential, a 4×4 map has two parts:
1. Split E = a + W, with W² = d, as in `even-elements`. Let δ be 1/96 if a < 1, and else (a − 1)²/2.
2. If (a − 1)² + |d| < 1/32, take F = f(E) from eighteen terms of the power series of f at 1, and go
   to step 6.
3. If d > δ, the cosines are far apart, and the parts are the two modes. With r = √d, take
          X₁ = (r + W)/(2r), X₂ = (r − W)/(2r) and cₖ = tr(E Xₖ)/2.
4. Otherwise the parts are two commuting factors cₖ + O Xₖ. With r = √((a − 1)² − d) and
   q = √((a + 1)² − d), take c₁ = (q + r)/2, c₂ = a/c₁,
          X₁ = (c₂(c₁² − 1) − c₁W)/(q r) and X₂ = (c₂W − c₁(c₂² − 1))/(q r).
5. Form F = f(c₁) X₁ + f(c₂) X₂.
6. The logarithm is G = (O F + F O)/2. Near a cosine of −1 the angle is ill determined, so the map
   is flagged unless both cₖ are above −9/10.
"""

from math import factorial, prod
from typing import NamedTuple

from sympy import And, Rational, acos, acosh, cos, cosh, diff, pi, sqrt

from symplectic_sym.algebra import Matrix, Scalar, Vector, called, guarded, let, where, written_as
from symplectic_sym.algebra.kinds import Matrix2, Matrix4, Real
from symplectic_sym.algebra.precision import ROUNDING
from symplectic_sym.algebra.scalars import bare
from symplectic_sym.proof import Equation, Inequality, Statements, claim, formula

from ..notation import applied, described, spelled, written_like
from ..tested import FLAGS
from .adjoints import (
    adjoint,
    even,
    even_half,
    is_symplectic,
    odd_half,
    power_series,
    series_holds,
    without_scalar,
)
from .exponential import ACCURATE, LARGEST, Screened

# f(1 + x) = Σ (−x)ⁿ n!/(2n + 1)!!. Where the series serves, |x| < 1/4 and the next term is 1e-17.
SERIES = [Rational((-1) ** n * factorial(n), prod(range(1, 2 * n + 2, 2))) for n in range(18)]
LEAST_COSINE = Rational(-9, 10)


class Parts(NamedTuple):
    """O = O X₁ + O X₂ if they are `modes`, and else R = (c₁ + O X₁)(c₂ + O X₂)."""

    modes: Scalar
    near_one: Scalar
    factors: list[Matrix]
    cosines: Vector


def sine_of(c: Scalar) -> tuple[Scalar, Scalar, Scalar]:
    """Whether c is too near 1 for its angle to have a derivative; and else c and √|1 − c²|."""
    near_one = let("at_one", (c - 1) ** 2 < ROUNDING)
    safe = let("safe", guarded(c, when=near_one, use=0), shown=True)
    return near_one, safe, let("sine", sqrt(abs(1 - safe) * (1 + safe)), "s")


@formula("angle-over-sine", tested={"at_one": ACCURATE}, internal=True)
def angle_over_sine(c: Real) -> Scalar:
    """θ/sin θ where c = cos θ, and χ/sinh χ where c = cosh χ, for c > −1."""
    near_one, safe, sine = sine_of(c)
    below, above = let("c", where(c < 1, Vector(safe, 2), Vector(0, safe)), shown=True)
    angle = let("angle", where(c < 1, acos(below), acosh(above)), r"\theta")
    return let("f", guarded(angle / sine, when=near_one, use=1 - (c - 1) / 3))


def screened(g: Matrix, r: Matrix, cosines: Vector, tolerance: Scalar) -> Screened:
    tests = [let("clear", c > LEAST_COSINE) for c in cosines]
    in_range = let("in_range", sum(each**2 for each in r.entries) < LARGEST)
    return Screened(g, let("regular", And(is_symplectic(r, tolerance), in_range, *tests)))


@formula("logarithm-2", tested={"regular": FLAGS})
def logarithm2(r: Matrix2, tolerance: Real) -> Screened:
    """The principal logarithm of a symplectic map, and whether that result can be trusted."""
    c = even_half(r)[0, 0]
    return screened(angle_over_sine(c) * odd_half(r), r, Vector(c), tolerance)


def parts_of(e: Matrix) -> Parts:
    a, w, d = without_scalar(e)
    below, above = let("below", (a - 1) ** 2, shown=True), let("above", (a + 1) ** 2, shown=True)
    modes = let("modes", d > where(a < 1, Rational(1, 96), below / 2))
    near_one = let("near_one", below + abs(d) < Rational(1, 32))
    root = let("root", sqrt(guarded(where(modes, d, below - d), when=near_one, use=1)), "r")
    projectors = [even("p", (root + sign * w) / (2 * root), "P") for sign in (1, -1)]
    of_modes = Vector(*((e @ p).trace() / 2 for p in projectors))

    total = let("total", sqrt(where(modes, 1, above - d)), "q")
    c1 = let("larger", (total + root) / 2, "u")
    c2 = let("smaller", a / c1, "v")
    of_factors = [
        (c2 * (c1**2 - 1) - c1 * w) / (total * root),
        (c2 * w - c1 * (c2**2 - 1)) / (total * root),
    ]
    pairs = enumerate(zip(projectors, of_factors, strict=True), 1)
    factors = [even("x", where(modes, p, x), f"X_{k}") for k, (p, x) in pairs]
    return Parts(modes, near_one, factors, let("c", where(modes, of_modes, Vector(c1, c2))))


def taylor_polynomial(e: Matrix) -> Matrix:
    a, w, d = without_scalar(e)
    x, y = power_series(SERIES, let("offset", a - 1, shown=True), d)
    return x + y * w


@formula("logarithm-4", tested={"regular": FLAGS, "near_one": ACCURATE})
def logarithm4(r: Matrix4, tolerance: Real) -> Screened:
    """The principal logarithm of a symplectic map, and whether that result can be trusted."""
    e = even_half(r)
    _, near_one, (x1, x2), cosines = parts_of(e)
    f1, f2 = map(angle_over_sine, cosines)
    f = even("f", guarded(f1 * x1 + f2 * x2, when=near_one, use=taylor_polynomial(e)), "F")
    return screened(odd_half(odd_half(r) @ f, "g", "G"), r, cosines, tolerance)


@claim("angle-over-sine", "the group")
def angle_and_sine(c: Real) -> Statements:
    """f(c) times the sine is the angle with the cosine c, from 0 to π; and so for a rapidity."""
    f, sine = applied("f", angle_over_sine(c), c), written_like(sqrt(abs(1 - c**2)), sine_of(c)[2])
    angle = let("angle", f * sine, r"\theta")
    yield Inequality(angle >= 0)
    yield Equation(cos(angle), c, given=[c < 1])
    yield Inequality(angle <= pi, given=[c < 1])
    yield Equation(cosh(angle), c, given=[c > 1])
    yield Equation(f, 1, given=[Equation(c, 1)])


@claim("logarithm-series", "the group")
def series(x: Real, a: Real, w: Real) -> Statements:
    """The series p of f at c = 1 + x solves (c² − 1) f′ + c f = 1, as far as it goes."""
    f, count = sum(c * x**n for n, c in enumerate(SERIES)), len(SERIES)
    term = r"\frac{(-1)^{n}\,n!}{(2n + 1)!!}"
    slope = spelled("p'(x)", diff(f, x))
    f = written_as("p(x)", spelled(rf"\sum_{{n=0}}^{{{count - 1}}} {term}\,#^{{n}}", f, x))
    left = spelled(
        r"#\,(# + 2)\,# + (1 + #)\,#", x * (x + 2) * slope + (1 + x) * f, x, x, slope, x, f
    )
    yield Equation(left, 1 + count * SERIES[-1] * x**count)
    yield series_holds(SERIES, term, a, w)


@claim("logarithm-2", "the group")
def logarithm_of_one_plane(r: Matrix2, tolerance: Real) -> Statements:
    """A 2×2 map has a number c as its even half. For det R = 1, the odd half squares to c² − 1."""
    cosine = even_half(r)[0, 0]
    c = described("c", cosine)
    yield Equation(c, r.trace() / 2)
    yield Equation((r - c) @ (r - c), c**2 - r.det())
    g = described("G", logarithm2(r, tolerance).matrix, "the result")
    yield Equation(g, applied("f", angle_over_sine(cosine), c) * (r - c))


@claim("logarithm-4", "the group", lemmas=True)
def logarithm_of_two_planes(r: Matrix4, tolerance: Real) -> Statements:
    """A 4×4 map has two parts of the form cₖ + O Xₖ, and the logarithm of each is f(cₖ) O Xₖ.

    For a symplectic map, O commutes with E and O² = E² − 1. As modes, the Xₖ project on the
    eigenspaces of E. Otherwise each O Xₖ squares to cₖ² − 1, and the product of the parts is E + O.
    """
    steps = "as in the steps above"
    e, o = even_half(r), called("O", (r - adjoint(r)) / 2)
    modes, _, factors, cosines = parts_of(e)
    x1, x2 = (described(f"X_{k}", each, steps) for k, each in enumerate(factors, 1))
    c1, c2 = (described(f"c_{{{k}}}", each, steps) for k, each in enumerate(cosines, 1))
    f1, f2 = map(angle_over_sine, cosines)
    f = described("F", f1 * x1 + f2 * x2, steps)
    g = described("G", logarithm4(r, tolerance).matrix, "the result")
    yield Equation(g, (o @ f + f @ o) / 2)

    d, bound = map(described, ("d", r"\delta"), bare(modes, stages=True).args, [steps] * 2)
    square = written_like(e @ e - 1, even("square", e @ e - 1, "Q"))
    for sides in ((e @ x1, c1 * x1), (e @ x2, c2 * x2), (x1 @ x2, 0), (x1 + x2, 1)):
        yield Equation(*sides, given=[d > bound])
    squares = [(square @ x @ x, c**2 - 1) for x, c in ((x1, c1), (x2, c2))]
    for sides in (*squares, (c1 * c2 + square @ x1 @ x2, e), (c2 * x1 + c1 * x2, 1)):
        yield Equation(*sides, given=[d <= bound])

"""The exponential of any generator.

A generator G with G² = z has exp G = C(z) + S(z) G, where C(z) = cosh √z and S(z) = (sinh √z)/√z
are real for either sign of z. Every 2×2 generator is of this kind. A 4×4 one has the eigenvalues
±λ₁ and ±λ₂, and is a sum of two parts that commute, in one of two ways:
1. Split G² = a + W, with W² = d, as in `even-elements`.
2. If a² + |d| < 4, the λ are small, and either way could divide by nearly 0. Sum
   the power series of C and S to twelve terms, and stop with exp G = C(G²) + G S(G²).
3. If d > |a|, the λ² are real and far apart, and the parts are the two modes. With r = ±√d, of the
   sign of a, take
          F₁ = (r + W)/(2r), F₂ = (r − W)/(2r), z₁ = a + r, z₂ = a − r and Uₖ = Fₖ.
   Compute z₂ as half the trace of (G F₂)², since a − r would cancel.
4. Otherwise, complex λ included, the parts have the squares (λ₁ ± λ₂)²/4. With r = ±√(a² − d), of
   the sign of a, take
          F₁ = (r + a − W)/(2r), F₂ = (r − a + W)/(2r), z₁ = (a + r)/2, z₂ = d/(4z₁), Uₖ = 1.
5. The parts are Gₖ = G Fₖ, and their exponentials are Rₖ = C(zₖ) Uₖ + S(zₖ) Gₖ.
6. For modes, exp G = R₁ + R₂. Otherwise, exp G = R₁R₂.
"""

from itertools import combinations, product
from math import factorial
from typing import NamedTuple

from sympy import And, Rational, cos, cosh, sin, sinh, sqrt

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    called,
    dot,
    exp,
    guarded,
    let,
    pauli,
    where,
)
from symplectic_sym.algebra.kinds import Matrix2, Matrix4, Real
from symplectic_sym.algebra.precision import ROUNDING
from symplectic_sym.proof import Equation, Statements, claim, formula

from ..notation import applied, described, spelled, written_like
from .adjoints import (
    adjoint,
    even,
    form_of,
    odd,
    odd_half,
    power_series,
    series_holds,
    without_scalar,
)

# Of C and S. Where they serve, |z| < 3 and the next terms are below 1e-17.
SERIES = [[Rational(1, factorial(2 * n + k)) for n in range(12)] for k in (0, 1)]
FLAGGED = "tests/beam/test_group.py::test_the_fast_pass_takes_only_generators"
ACCURATE = "tests/beam/test_group.py::test_expm_and_logm_of_random_generators"
# The terms of tr G² over its eigenvalues. Beyond this, the error in d outgrows that of squaring.
CANCELLATION = 300
LARGEST = 10**37  # single precision can hold it


class Weights(NamedTuple):
    even: Scalar
    odd: Scalar


class Screened(NamedTuple):
    matrix: Matrix
    regular: Scalar


class Parts(NamedTuple):
    """G = G F₁ + G F₂. If they are `modes`, the Fₖ are their projectors."""

    modes: Scalar
    near_zero: Scalar
    factors: list[Matrix]
    generators: list[Matrix]
    squares: Vector


def root_of(z: Scalar) -> tuple[Scalar, Scalar]:
    """Whether z is too near 0 for its root to have a derivative, and else √|z|."""
    tiny = let("tiny", z**2 < ROUNDING)
    return tiny, let("x", written_like(sqrt(abs(z)), sqrt(guarded(abs(z), when=tiny, use=1))), "x")


@formula("exponential-weights", tested={"tiny": ACCURATE}, internal=True)
def exponential_weights(z: Real) -> Weights:
    """cosh √z and sinh √z / √z, for either sign of z."""
    tiny, x = root_of(z)
    c, s = where(z < 0, Vector(cos(x), sin(x)), Vector(cosh(x), sinh(x)))
    return Weights(
        let("c", guarded(c, when=tiny, use=1 + z / 2), "C"),
        let("s", guarded(s / x, when=tiny, use=1 + z / 6), "S"),
    )


def is_generator(z: Matrix, tolerance: Scalar) -> Scalar:
    """Whether γ Z is symmetric within `tolerance`, beside its size."""
    s, entries = form_of(z) @ z, Vector(*z.entries)
    skew = Vector(*(s[i, j] - s[j, i] for i, j in combinations(range(z.shape[0]), 2)))
    return let("generator", dot(skew, skew) <= tolerance**2 * dot(entries, entries))


def screened(r: Matrix, z: Matrix, tolerance: Scalar, *tests: Scalar) -> Screened:
    size = sum(map(abs, r.entries)) + sum(each**2 for each in z.entries)
    in_range = let("in_range", size < LARGEST)
    return Screened(r, let("regular", And(is_generator(z, tolerance), in_range, *tests)))


@formula("exponential-2", tested={"regular": FLAGGED})
def exponential2(z: Matrix2, tolerance: Real) -> Screened:
    """exp G for the odd half G of Z, and whether Z is plainly a generator."""
    g = odd_half(z, "g", "G")
    c, s = exponential_weights(let("square", -g.det(), "z"))
    return screened(let("r", c + s * g, "R"), z, tolerance)


def square_of(g: Matrix) -> tuple[Scalar, Matrix, Scalar]:
    return without_scalar(even("square", g @ g, "Q"))


def parts_of(g: Matrix) -> Parts:
    a, w, d = square_of(g)
    modes, near_zero = let("modes", d > abs(a)), let("near_zero", a**2 + abs(d) < 4)
    size = let("size", sqrt(guarded(where(modes, d, a**2 - d), when=near_zero, use=1)), shown=True)
    root = let("root", where(a < 0, -size, size), "r")
    mean, slope = let("mix", where(modes, Vector(0, 1), Vector(a, -1)), shown=True)
    difference = even("difference", mean + slope * w, "D")
    f1 = even("first", (root + difference) / (2 * root), "F_1")
    f2 = even("second", (root - difference) / (2 * root), "F_2")
    g1, g2 = odd("large", g @ f1, "G_1"), odd("small", g @ f2, "G_2")
    # The smaller square is not taken from a − r, which would cancel.
    total = let("total", a + root, shown=True)
    squares = where(modes, Vector(total, (g2 @ g2).trace() / 2), Vector(total, d / total) / 2)
    return Parts(modes, near_zero, [f1, f2], [g1, g2], let("z", squares))


def taylor_polynomial(g: Matrix) -> Matrix:
    a, w, d = square_of(g)
    (c0, c1), (s0, s1) = (power_series(coefficients, a, d) for coefficients in SERIES)
    return even("cosh", c0 + c1 * w, "C") + odd("sinh", g @ even("sinhc", s0 + s1 * w, "S"), "O")


@formula("exponential-4", tested={"regular": FLAGGED, "near_zero": ACCURATE})
def exponential4(z: Matrix4, tolerance: Real) -> Screened:
    """exp G for the odd half G of Z, and whether Z is plainly a generator that loses no digits."""
    g = odd_half(z, "g", "G")
    modes, near_zero, (f1, f2), (g1, g2), squares = parts_of(g)
    (c1, s1), (c2, s2) = map(exponential_weights, squares)
    a, w, d = square_of(g)
    cosh_g = even("cosh", where(modes, c1 * f1 + c2 * f2, c1 * c2 + s1 * s2 / 2 * w), "C")
    k1, k2 = let("k", where(modes, Vector(s1, s2), Vector(s1 * c2, s2 * c1)), shown=True)
    closed = cosh_g + odd("sinh", k1 * g1 + k2 * g2, "O")
    r = let("r", guarded(closed, when=near_zero, use=taylor_polynomial(g)), "R")
    terms = let(
        "terms", sum(abs(g[i, j] * g[j, i]) for i, j in product(range(4), repeat=2)), shown=True
    )
    return screened(r, z, tolerance, let("tame", terms**2 < CANCELLATION**2 * (1 + a**2 + abs(d))))


def weights_of(z: Scalar) -> tuple[Scalar, Scalar]:
    c, s = exponential_weights(z)
    return applied("C", c, z), applied("S", s, z)


@claim("exponential-weights", "the group")
def weights(z: Real) -> Statements:
    """exp G = C + S G if G² = z: for a rotation, for a boost, and at z = 0."""
    c, s = exponential_weights(z)
    for letter, unit, case in (("G", pauli.gamma, z < 0), ("H", pauli.beta1, z > 0)):
        g = called(letter, unit * root_of(z)[1])
        yield Equation(g * g, z, given=[case])
        yield Equation(exp(g), c + s * g, given=[case])
    yield Equation(Vector(c, s), Vector(1, 1), given=[Equation(z, 0)])


@claim("exponential-series", "the group")
def series(a: Real, w: Real) -> Statements:
    """Near a nilpotent generator, C and S of G² = a + W are their Taylor polynomials."""
    yield series_holds(SERIES[0], r"\frac{1}{(2n)!}", a, w, "C")
    yield series_holds(SERIES[1], r"\frac{1}{(2n + 1)!}", a, w, "S")


@claim("exponential-2", "the group")
def exponential_of_one_plane(z: Matrix2, tolerance: Real) -> Statements:
    """A 2×2 generator squares to a number, so its exponential has two terms."""
    g = called("G", (z - adjoint(z)) / 2)
    square = let("square", -odd_half(z, "g", "G").det(), "z")
    c, s = weights_of(square)
    yield Equation(g @ g, square)
    yield Equation(described("R", exponential2(z, tolerance).matrix, "the result"), c + s * g)


@claim("exponential-4", "the group", lemmas=True)
def exponential_of_two_planes(z: Matrix4, tolerance: Real) -> Statements:
    """A 4×4 generator has two parts that commute and square to numbers.

    As modes, each lives in the range of its projector Fₖ, and its exponential there is Rₖ.
    Otherwise that is its exponential in the whole space.
    """
    steps = "as in the steps above"
    modes, _, factors, generators, squares = parts_of(odd_half(z, "g", "G"))
    g1, g2 = (described(f"G_{k}", each, steps) for k, each in enumerate(generators, 1))
    yield Equation(g1 + g2, called("G", (z - adjoint(z)) / 2))
    yield Equation(g1 @ g2, g2 @ g1)
    f1, f2 = (described(f"F_{k}", each, steps) for k, each in enumerate(factors, 1))
    yield Equation(f1 + f2, 1)
    halves = []
    for k, (f, part, square) in enumerate(zip(factors, generators, squares, strict=True), 1):
        c, s = exponential_weights(square)
        unit = described("U_k", where(modes, f, f.alike(1)), steps)
        part, square = described("G_k", part, steps), described("z_{k}", square, steps)
        yield Equation(unit @ unit, unit)
        yield Equation(unit @ part, part @ unit, part)
        yield Equation(part @ part, square * unit)
        halves.append(described(f"R_{k}", c * unit + s * part, steps))
    r = described("R", exponential4(z, tolerance).matrix, "the result")
    modes = spelled(r"d > \left|a\right|", modes)
    yield Equation(r, where(modes, halves[0] + halves[1], halves[0] @ halves[1]))

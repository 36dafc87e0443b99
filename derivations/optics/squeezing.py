"""Bloch and Messiah's factors.

A symplectic map is a rotation, a squeeze and a rotation:
        R = L diag(exp s₁, exp(−s₁), exp s₂, exp(−s₂)) Q, with s₁ ≥ s₂ ≥ 0.
The rotations are both orthogonal and symplectic: products of a ζ rotation and a γ rotation. Each
step below is a half angle (c, s) = h(v⃗) (see `half-angle`), which is (1, 0) where v⃗ has no
direction. So equal squeezings are no exception.
1. Form the 4-vectors p⃗ = (R⁰₀, R⃗⁰) and q⃗ = (R¹₀, R⃗¹). Take (c, s) = h(|p⃗|² − |q⃗|², 2p⃗·q⃗), and the
   unit vector n⃗ along c p⃗ + s q⃗. The rotation of the polar decomposition is
          O = (c + γ¹s)(n₁ + ζ₁n₂ + ζ₂n₃ + ζ₃n₄).
2. Σ = R Oᵀ is a beam. Keep its boosts, B = β⃗²·Σ⃗² + β⃗³·Σ⃗³.
3. Set the two vectors at a right angle. Take e⃗ = h(|B⃗²|² − |B⃗³|², 2B⃗²·B⃗³), then (c, s) = h(e⃗) and
   U₀ = c − γ¹s. Replace B by U₀ᵀ B U₀.
4. Turn them onto their axes, by three rotations U₁, U₂ and U₃. For (m, i, j) = (2, 1, 3), (2, 3, 2)
   and (3, 1, 3) in turn, take (c, s) = h(Bᵐⱼ, Bᵐᵢ) and U = c + s ζ⃗·k⃗, where k⃗ is the vector product
   of the axes i and j. Replace B by Uᵀ B U, which clears Bᵐᵢ.
5. Now x = B²₂ and y = B³₃ are all that is left of B. The factors are
          L = U₀U₁U₂U₃, Q = Lᵀ O, sinh s₁ = |x| + |y| and sinh s₂ = ||x| − |y||.
"""

from collections.abc import Iterator
from functools import reduce
from operator import mul
from typing import NamedTuple

from sympy import And, asinh, sinh, sqrt

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    axis,
    called,
    cross,
    diagonal,
    dot,
    guarded,
    let,
    norm,
    pauli,
    where,
)
from symplectic_sym.algebra.dirac import (
    Dirac,
    beam,
    beta1,
    beta2,
    beta3,
    gamma1,
    gamma2,
    gamma3,
    units,
    zeta,
)
from symplectic_sym.algebra.kinds import Beam, Direction2, General, Matrix2, Matrix4, Real, Vector2
from symplectic_sym.algebra.precision import ROUNDING
from symplectic_sym.proof import Equation, Inequality, Statements, claim, formula

from ..notation import applied, described, spelled, written_like
from ..tested import FLAGS
from .adjoints import is_symplectic

LARGEST = 10**18  # of the sum of squares; single precision can hold its square
# Three Euler angles: the upper index of a vector, and the axes from and onto which it is turned.
EULER = (2, 1, 3), (2, 3, 2), (3, 1, 3)
STEPS = "as in the steps above"


class Step(NamedTuple):
    """A rotation U, and the boosts of Uᵀ Σ U."""

    rotation: Dirac
    boosts: Dirac


class Axes(NamedTuple):
    rotation: Dirac
    lengths: Vector


class Factors(NamedTuple):
    left: Matrix
    squeezing: Vector
    right: Matrix
    regular: Scalar


@formula("half-angle", internal=True)
def half_angle(v: Vector2) -> Vector:
    """The cosine and the sine of half the angle of v⃗, which is taken in [−π/2, 3π/2]."""
    x, y = let("v", guarded(v, when=dot(v, v) < ROUNDING**4, use=axis(1, 2)))
    length = let("length", sqrt(x**2 + y**2), "l")
    bisector = let("bisector", where(x < 0, Vector(y, length - x), Vector(length + x, y)), "b")
    return let("half", bisector / let("norm", sqrt(dot(bisector, bisector)), shown=True), "h")


def moments(a: Vector, b: Vector) -> Vector:
    return let("moments", Vector(dot(a, a) - dot(b, b), 2 * dot(a, b)), "m")


def principal_angle(a: Vector, b: Vector) -> Vector:
    """(c, s) for which c a⃗ + s b⃗ is longest. It is then at a right angle to c b⃗ − s a⃗."""
    return half_angle(moments(a, b))


def longest_quaternion(r: Dirac) -> tuple[Dirac, Vector]:
    """The part of R that commutes with γ¹ is p + γ¹ q. This γ rotation makes p longest."""
    p, q = Vector(r.scalar, *r.v0), Vector(r.at(1, 0), *r.v1)
    c, s = principal_angle(p, q)
    return c + gamma1 * s, let("longest", c * p + s * q, "p")


@formula("nearest-rotation", internal=True)
def nearest_rotation(r: General) -> Dirac:
    """The rotation O of the polar decomposition of a symplectic R."""
    phase, p = longest_quaternion(r)
    scalar, *vector = let("unit", p / let("norm", sqrt(dot(p, p)), shown=True), "u")
    return let("o", phase * (scalar + zeta @ Vector(*vector)), "O")


def boosts_of(sigma: Dirac) -> Dirac:
    """The part of a beam that anticommutes with γ¹."""
    return beta2 @ sigma.v2 + beta3 @ sigma.v3


def mixture(sigma: Dirac, direction: Vector) -> Dirac:
    c, s = direction
    return beta2 @ (c * sigma.v2 + s * sigma.v3) + beta3 @ (c * sigma.v3 - s * sigma.v2)


def mixed(sigma: Dirac, direction: Vector) -> Step:
    """The γ rotation that makes c Σ⃗² + s Σ⃗³ the new Σ⃗², for a `direction` (c, s)."""
    c, s = half_angle(direction)
    return Step(called("U", c - gamma1 * s), let("b", mixture(sigma, direction), "B"))


def onto_axis(sigma: Dirac, upper: int, start: int, goal: int) -> Step:
    """The ζ rotation that turns the part of one vector along the axis `start` onto `goal`."""
    c, s = half_angle(Vector(sigma.at(upper, goal), sigma.at(upper, start)))
    rotation = called("U", c + zeta @ cross(axis(start), axis(goal)) * s)
    turned = rotation.T * boosts_of(sigma) * rotation
    return Step(
        rotation, let("b", turned - units[4 * start + upper] * turned.at(upper, start), "B")
    )


def steps_to_axes(sigma: Dirac) -> list[Step]:
    steps = [mixed(sigma, principal_angle(sigma.v2, sigma.v3))]
    for angle in EULER:
        steps.append(onto_axis(steps[-1].boosts, *angle))
    return steps


@formula("boost-axes", internal=True)
def boost_axes(sigma: Beam) -> Axes:
    """The rotation L that leaves Lᵀ Σ L with Σ⃗² along axis 2 and Σ⃗³ along 3, and their lengths."""
    (phase, _), (first, _), (second, _), (third, b) = steps_to_axes(sigma)
    turn = let("turn", let("pair", first * second, shown=True) * third, shown=True)
    return Axes(let("l", phase * turn, "L"), Vector(b.at(2, 2), b.at(3, 3)))


def is_regular(r: Matrix, tolerance: Scalar) -> Scalar:
    in_range = let("in_range", sum(each**2 for each in r.entries) < LARGEST)
    return let("regular", And(is_symplectic(r, tolerance), in_range))


def polar_factors2(r: Matrix) -> tuple[Scalar, Vector, pauli.Pauli]:
    """C, b⃗ and the rotation O in R = (C + β⃗·b⃗) O."""
    z = let("z", pauli.Pauli.from_matrix(r), "R")
    scalar, *_, turn = z.entries
    c = let("cosh", sqrt(scalar**2 + turn**2), "C")
    o = let("o", (scalar + pauli.gamma * turn) / c, "O")
    return c, let("boost", (z * o.T).vector, "b"), o


def towards(boost: Vector) -> pauli.Pauli:
    """The rotation that turns β₁ into the direction of β⃗·b⃗."""
    c, s = half_angle(boost)
    return called("L", c - pauli.gamma * s)


@formula("bloch-messiah-2", tested={"regular": FLAGS})
def bloch_messiah2(r: Matrix2, tolerance: Real) -> Factors:
    """R = left · diag(eˢ, e⁻ˢ) · right for a symplectic R, and whether that can be trusted."""
    _, boost, o = polar_factors2(r)
    left = towards(boost)
    squeezing = Vector(asinh(let("sinh", norm(boost), "S")))
    return Factors(left.matrix, squeezing, (left.T * o).matrix, is_regular(r, tolerance))


def polar_factors4(r: Matrix) -> tuple[Dirac, Dirac]:
    z = let("z", Dirac.from_matrix(r), "R")
    o = nearest_rotation(z)
    p = z * o.T
    return let("p", beam(p.scalar, p.v1, p.v2, p.v3), "P"), o


@formula("bloch-messiah-4", tested={"regular": FLAGS})
def bloch_messiah4(r: Matrix4, tolerance: Real) -> Factors:
    """R = left · diag(e^s₁, e^−s₁, e^s₂, e^−s₂) · right, and whether that can be trusted."""
    p, o = polar_factors4(r)
    left, (x, y) = boost_axes(p)
    sinh_s = let("sinh", Vector(abs(x) + abs(y), abs(abs(x) - abs(y))), "S")
    right = let("right", left.T * o, "Q")
    return Factors(left.matrix, sinh_s.map(asinh), right.matrix, is_regular(r, tolerance))


@claim("half-angle", "the group")
def half_angles(w: Vector2) -> Statements:
    """A half angle, doubled, points along its vector."""
    c, s = half_angle(w)
    yield Equation(c**2 + s**2, 1)
    yield Equation(sqrt(dot(w, w)) * Vector(c**2 - s**2, 2 * c * s), w)
    yield Inequality(s >= 0, given=[w[0] < 0])
    yield Inequality(c >= 0, given=[w[0] >= 0])
    yield Equation(Vector(c, s), axis(1, 2), given=[Equation(w, 0)])


def is_rotation(o: Dirac) -> Iterator[Equation]:
    yield Equation(o * o.T, 1)
    yield Equation(o * gamma1, gamma1 * o)


@claim("nearest-rotation", "the group")
def polar_rotation(r: General) -> Statements:
    """O is a rotation. R Oᵀ holds no generator of a rotation, and its scalar is not negative."""
    o = described("O", nearest_rotation(r), "the rotation of step 1")
    yield from is_rotation(o)
    p = called("P", r * o.T)
    yield Equation(Vector(p.at(1, 0), *p.v0), 0)
    longest = spelled(r"c\,\vec{p} + s\,\vec{q}", longest_quaternion(r)[1])
    yield Inequality(p.scalar >= 0, difference=sqrt(dot(longest, longest)))


@claim("boost-axes", "the group", lemmas=True)
def axes_of_boosts(sigma: Beam, e: Direction2) -> Statements:
    """Four rotations turn Σ⃗² onto axis 2, and Σ⃗³ onto axis 3.

    The γ rotation sets them at a right angle, with Σ⃗² the longer. The ζ rotations keep lengths
    and angles. They put Σ⃗² on axis 2, and Σ⃗³ across axis 1; so it lies on axis 3.
    """
    boosts = called("B", boosts_of(sigma))
    rotation, after = mixed(sigma, e)
    rotation = described("U", rotation, "the rotation of step 3, for any unit vector e⃗")
    yield from is_rotation(rotation)
    yield Equation(rotation.T * boosts * rotation, written_like(mixture(sigma, e), after))
    steps = steps_to_axes(sigma)
    after = described("C", steps[0].boosts, "what step 3 leaves of B")
    a, b = after.v2, after.v3
    length = norm(moments(sigma.v2, sigma.v3))
    yield Equation(Vector(dot(a, a) - dot(b, b), 2 * dot(a, b)), length * axis(1, 2))

    for upper, start, goal in EULER:
        rotation, after = onto_axis(sigma, upper, start, goal)
        rotation = described("U", rotation, "any rotation of step 4")
        after = described("C", after, "what that step keeps of B, with Cᵐᵢ = 0")
        yield from is_rotation(rotation)
        yield Equation(rotation.T * boosts * rotation, after)
        length = norm(Vector(*(sigma.at(upper, k) for k in (goal, start))))
        yield Equation(
            spelled("#^{m}_{j}", after.at(upper, goal), after),
            spelled(r"\left|\left(#^{m}_{j}, #^{m}_{i}\right)\right|", length, boosts, boosts),
        )

    rotation, lengths = boost_axes(sigma)
    x, y = (described(*each, STEPS) for each in zip("xy", lengths, strict=True))
    factors = (described(f"U_{k}", u, STEPS) for k, (u, _) in enumerate(steps))
    last = described("C", steps[-1].boosts, "what step 4 leaves of B")
    yield Equation(last, beta2[1] * x + beta3[1] * last.at(3, 2) + beta3[2] * y)
    yield Equation(described("L", rotation, STEPS), reduce(mul, factors))


@claim("bloch-messiah-2", "the group")
def factors_of_one_plane(r: Matrix2, tolerance: Real, v: Vector2) -> Statements:
    """A 2×2 map is R = L (C + β₁ sinh s) Q with two rotations, where C ≥ 0 is cosh s if det R = 1.

    For a 2-vector v⃗, let T(v⃗) = h₁ − γ h₂, with the half angle h⃗ of v⃗. It turns β₁ towards β⃗·v⃗.
    """
    left, (s,), right, _ = bloch_messiah2(r, tolerance)
    left, s, right = described("L", left), described("s", let("s", s)), described("Q", right)
    c, boost, o = polar_factors2(r)
    turn = applied("T", towards(v), v)
    yield Equation(left @ left.T, right @ right.T, 1)
    yield Equation(left.det(), right.det(), 1)
    yield Equation(turn * (pauli.beta1 * norm(v)) * turn.T, pauli.beta @ v)
    yield Equation(left.T @ applied("T", towards(boost), boost).matrix, 1)
    yield Equation(sinh(s), norm(boost))
    yield Equation(left @ right, o.matrix)
    yield Equation(((c + pauli.beta @ boost) * o).matrix, r)
    yield Equation(c**2 - sinh(s) ** 2, r.det())
    yield Inequality(s >= 0, c >= 0)


@claim("bloch-messiah-4", "the group", lemmas=True)
def factors_of_two_planes(r: Matrix4, tolerance: Real, w: General) -> Statements:
    """Between the two rotations, a symplectic map is diagonal.

    By `nearest-rotation` and `boost-axes`, what stands between L and Q has the shape of Z below,
    with Z⁰₀ > 0. As Z and Zᵀ keep γ¹, it has no γ part, and Z⃗¹ lies along axis 1. So it is
    diagonal, and its part that anticommutes with γ¹ holds the sinh of the squeezings.
    """
    left, squeezing, right, _ = bloch_messiah4(r, tolerance)
    p, o = polar_factors4(r)
    rotation, lengths = boost_axes(p)
    results = "the results"
    left, right = described("L", left, results), described("Q", right, results)
    x, y = (described(*each, STEPS) for each in zip("xy", lengths, strict=True))
    yield Equation(left.T @ described("U", rotation, "the product U₀U₁U₂U₃").matrix, 1)
    yield Equation(right, left.T @ described("O", o, STEPS).matrix)
    sines = described("s", let("s", squeezing), results).map(sinh)
    yield Equation(sines, Vector(abs(x) + abs(y), abs(abs(x) - abs(y))))

    x, y, g2, g3 = w.at(2, 2), w.at(3, 3), w.at(2, 0), w.at(3, 0)
    boosts = beta2[1] * x + beta3[2] * y
    z = called("Z", w.scalar + beta1 @ w.v1 + gamma2 * g2 + gamma3 * g3 + boosts)
    forth, back = called("A", z * gamma1 * z.T), called("B", z.T * gamma1 * z)
    yield Equation((forth - back).gammas, 4 * z.scalar * Vector(0, -g3, g2))
    yield Equation((forth + back).v0, 4 * (x * y * axis(1) - z.scalar * z.v1))
    yield Equation(boosts.matrix, diagonal(x + y, -x - y, x - y, y - x))

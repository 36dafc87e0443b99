"""The normal form of a 6×6 one-turn map.

The even half E is a Hermitian 3×3 matrix of 2×2 blocks: numbers eₖ on its diagonal, and blocks
Bⱼᵢ = B̄ᵢⱼ off it. Like any such matrix it has an adjugate and a cubic determinant. With i and j the
two planes other than k, the diagonal of the adjugate of E − c, and the determinant, are
        mₖ(c) = (eᵢ − c)(eⱼ − c) − det Bᵢⱼ,
        P(c) = (e₁ − c)(e₂ − c)(e₃ − c) + tr(B₁₂B₂₃B₃₁) − ∑ₖ (eₖ − c) det Bᵢⱼ.
The roots of P are the cosines of the modes, and at a root the columns of the adjugate span that
mode.
1. Find the three roots by `three-cosines`.
2. Put them in plane order, by `mode-shares` and `best-order`.
3. Form the frame T. Its block in plane k and mode k is a number gₖ, and that in plane i is gₖYᵢₖ,
   with
          Yᵢₖ = (BᵢⱼBⱼₖ − (eⱼ − cₖ) Bᵢₖ)/mₖ(cₖ) and gₖ = 1/√(1 + det Yᵢₖ + det Yⱼₖ).
4. Where two roots are close, the cubic gives them to fewer digits than E holds. Restore these by
   `rayleigh-cosines`, and form T once more.
5. Go on from the blocks Mₖ of T̄ M T as for a 4×4 map.

Where T is any matrix, T₀ is T with each diagonal block replaced by its first entry, as a number.
"""

from itertools import permutations
from typing import Annotated, TypeAlias

from sympy import And, Rational, acos, cos, pi, sin, sqrt

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    diagonal,
    identity,
    let,
    where,
    written_as,
)
from symplectic_sym.algebra.kinds import Angle, Matrix6, Real, Vector3, matrix
from symplectic_sym.algebra.notation import Notation
from symplectic_sym.algebra.precision import ROUNDING
from symplectic_sym.proof import Equation, Inequality, Statements, claim, formula, procedure

from ..notation import applied, described, entry_of, spelled, written_like
from ..numerics.ordering import TIE
from ..phase_space.forms import normal_form
from .adjoints import adjoint, block, even_half
from .one_turn import TESTED, MapModes, is_normal_form, modes_in, turning

Matrix3: TypeAlias = Annotated[Matrix, matrix(3)]

PLANES = range(3)
OTHERS = (1, 2), (2, 0), (0, 1)
ORDERS = list(permutations(PLANES))
LEAST_SHARE = Rational(1, 1000)  # of a mode in its own plane, from which its columns are taken


def couplings(e: Matrix) -> Vector:
    """For each plane, the determinant of the block between the other two."""
    return let("coupling", Vector(*(block(e, i, j).det() for i, j in OTHERS)), r"\kappa")


def shifted(e: Matrix, c: Scalar) -> Vector:
    return let("shifted", Vector(*(e[2 * k, 2 * k] - c for k in PLANES)), shown=True)


def minor(e: Matrix, c: Scalar, k: int) -> Scalar:
    """The diagonal entry k of the adjugate of E − c."""
    i, j = OTHERS[k]
    return let("minor", shifted(e, c)[i] * shifted(e, c)[j] - couplings(e)[k], shown=True)


def adjugate_trace(e: Matrix, c: Scalar) -> Scalar:
    minors = [minor(e, c, k) for k in PLANES]
    printed = (applied(f"m_{{{k}}}", each, c) for k, each in enumerate(minors, 1))
    return written_like(sum(printed), sum(minors))


def detour(e: Matrix, start: int, end: int) -> Matrix:
    """The product of the two blocks that lead from one plane to another through the third."""
    third = 3 - start - end
    if start > end:
        return adjoint(detour(e, end, start))
    return let("detour", block(e, end, third) @ block(e, third, start), shown=True)


def determinant(e: Matrix, c: Scalar) -> Scalar:
    """det(E − c) of the 3×3 matrix of blocks. Its square is the ordinary determinant."""
    x, y, z = own = shifted(e, c)
    loop = (block(e, 0, 1) @ detour(e, 0, 1)).trace()
    cubic = x * y * z + loop - sum(p * q for p, q in zip(own, couplings(e), strict=True))
    return applied("P", cubic, c)


def viete(e: Matrix) -> tuple[Scalar, Scalar, Scalar]:
    """a, r and φ. The roots of the cubic are a + 2r cos(φ + 2πk/3)."""
    mean = let("mean", e.trace() / 6, "a")
    radius = sqrt(-sum(minor(e, mean, k) for k in PLANES) / 3)
    radius = let("radius", spelled(r"\sqrt{#}", radius, -adjugate_trace(e, mean) / 3), "r")
    x = let("x", let("cubic", determinant(e, mean), shown=True) / (2 * radius**3), shown=True)
    return mean, radius, let("angle", acos(x) / 3, r"\phi")


def roots(mean: Scalar, radius: Scalar, angle: Scalar) -> Vector:
    u, v = let("u", radius * cos(angle)), let("v", sqrt(3) * radius * sin(angle))
    return let("c", Vector(mean + 2 * u, mean - u + v, mean - u - v))


@formula("three-cosines", internal=True)
def three_cosines(m: Matrix6) -> Vector:
    """The cosines of the phase advances of a stable 6×6 map, descending."""
    return roots(*viete(even_half(m)))


@formula("mode-shares", internal=True)
def mode_shares(m: Matrix6, cosines: Vector3) -> Matrix:
    """The share of the mode with each of these cosines (column) in each plane (row)."""
    e, c = even_half(m), cosines
    slopes = [let("slope", (c[k] - c[i]) * (c[k] - c[j])) for k, (i, j) in enumerate(OTHERS)]
    return Matrix.build(3, 3, lambda plane, k: minor(e, c[k], plane) / slopes[k])


def score(shares: Matrix, order: tuple[int, ...]) -> Scalar:
    return let("score", sum(shares[plane, mode] for plane, mode in enumerate(order)), shown=True)


def in_order(cosines: Vector, order: tuple[int, ...]) -> Vector:
    return Vector(*(cosines[k] for k in order))


@formula("best-order", internal=True)
def best_order(shares: Matrix3, cosines: Vector3) -> Vector:
    """The cosines of the modes, in the order that gives the planes the largest sum of shares."""
    chosen = in_order(cosines, ORDERS[-1])
    for number, order in reversed(list(enumerate(ORDERS[:-1]))):
        tests = (score(shares, order) >= score(shares, later) for later in ORDERS[number + 1 :])
        chosen = where(let("wins", And(*tests)), in_order(cosines, order), chosen)
    return chosen


@formula("decoupling-frame-6", internal=True)
def decoupling_frame6(m: Matrix6, cosines: Vector3) -> Matrix:
    """T, whose columns span the modes with these cosines. Its diagonal blocks are numbers."""
    e = even_half(m)
    table: dict[tuple[int, int], Matrix] = {}
    for k, c in enumerate(cosines):
        own = minor(e, c, k)
        slopes = {
            i: let("slope", (detour(e, k, i) - shifted(e, c)[j] * block(e, i, k)) / own, shown=True)
            for i, j in permutations(OTHERS[k])
        }
        g = let("g", 1 / sqrt(1 + sum(each.det() for each in slopes.values())))
        table[k, k] = diagonal(g, g)
        table.update({(i, k): g * each for i, each in slopes.items()})
    return let("t", Matrix.build(6, 6, lambda i, j: table[i // 2, j // 2][i % 2, j % 2]), "T")


def as_frame(t: Matrix) -> Matrix:
    """`t`, with each diagonal block read as a number."""
    own = normal_form([t[2 * k, 2 * k] for k in PLANES])
    frame = Matrix.build(6, 6, lambda i, j: (own if i // 2 == j // 2 else t)[i, j])
    return written_as(Notation(r"\boldsymbol{T}_{0}"), frame)


@formula("rayleigh-cosines", internal=True)
def rayleigh_cosines(m: Matrix6, t: Matrix6) -> Vector:
    """The numbers on the diagonal of T̄ E T. An error in T enters them squared."""
    t = as_frame(t)
    quotients = adjoint(t) @ let("moved", even_half(m) @ t, shown=True)
    return let("c", Vector(*(quotients[2 * k, 2 * k] for k in PLANES)))


@formula("modes-in-frame", tested=TESTED, internal=True)
def modes_in_frame6(m: Matrix6, t: Matrix6, tolerance: Real) -> MapModes:
    """The tunes, the damping and N from the frame T, and whether they can be trusted."""
    t = as_frame(t)
    shares = let("share", Matrix.build(3, 3, lambda i, j: block(t, i, j).det()), shown=True)
    best, *others = (score(shares, order) for order in ORDERS)
    tests = [let("no_tie", best - other > 4 * TIE) for other in others]
    tests += [let("at_home", shares[k, k] > LEAST_SHARE) for k in PLANES]
    tests += [let("complete", (sum(row) - 1) ** 2 < ROUNDING) for row in shares.rows]
    return modes_in(m, t, tolerance, *tests)


@procedure()
def map_modes6(m: Matrix6, tolerance: Real) -> MapModes:
    """The tunes, the damping and N of a 6×6 map in plane order, and whether they can be trusted."""
    cosines = three_cosines(m)
    cosines = best_order(mode_shares(m, cosines), cosines)
    cosines = rayleigh_cosines(m, decoupling_frame6(m, cosines))
    return modes_in_frame6(m, decoupling_frame6(m, cosines), tolerance)


@claim("three-cosines", "optics")
def roots_of_the_cubic(m: Matrix6, lam: Real, b: Real, q: Real, theta: Angle) -> Statements:
    """The three cosines are the eigenvalues of E, each twice. They descend, as 0 ≤ φ ≤ π/3."""

    def cubic(mean: Scalar, radius: Scalar, at_mean: Scalar) -> Scalar:
        return at_mean + 3 * radius**2 * (lam - mean) - (lam - mean) ** 3

    c1, c2, c3 = roots(b, q, theta)
    product, note = (c1 - lam) * (c2 - lam) * (c3 - lam), "Viète's roots of a cubic:"
    yield Equation(product, cubic(b, q, 2 * q**3 * cos(3 * theta)), note=note)

    e = even_half(m)
    mean, radius, angle = viete(e)
    c1, c2, c3 = three_cosines(m)
    gaps = 2 * sqrt(3) * radius * Vector(sin(pi / 3 - angle), sin(angle))
    yield Equation(Vector(c1 - c2, c2 - c3), gaps)
    yield Equation(c1 + c2 + c3, 3 * mean)
    yield Equation(determinant(e, lam) ** 2, (e - lam).det())
    yield Equation(determinant(e, lam), cubic(mean, radius, 2 * radius**3 * cos(3 * angle)))
    yield Inequality(radius >= 0, angle >= 0, angle <= pi / 3)


def spread(z: Matrix, x: Vector) -> tuple[Matrix, Vector]:
    """A map and cosines as general as Z and x⃗, with modes apart at the points that are tried."""
    m = described("M", z + diagonal(50, 50, 0, 0, -50, -50), "any 6×6 matrix")
    return m, described("c", x + Vector(50, 0, -50), "any 3-vector")


@claim("mode-shares", "optics", lemmas=True)
def shares_of_modes(z: Matrix6, x: Vector3) -> Statements:
    """The share of a mode in a plane is that diagonal entry of its projector.

    If the cₖ are the roots of the cubic, the projector on mode k is the product of E − cᵢ and
    E − cⱼ over its value at cₖ. Then p = q = 0, so its diagonal entries are the shares
    Sₗₖ = mₗ(cₖ)/((cₖ − cᵢ)(cₖ − cⱼ)) in the planes l.
    """
    m, c = spread(z, x)
    e, shares = even_half(m), mode_shares(m, c)
    sums = written_as("p", sum(c) - e.trace() / 2)
    pairs = sum(c[i] * c[j] for i, j in OTHERS) - adjugate_trace(e, 0)
    pairs, shares = written_as("q", pairs), described("S", shares)
    for k, (i, j) in enumerate(OTHERS):
        product, slope = (e - c[i]) @ (e - c[j]), (c[k] - c[i]) * (c[k] - c[j])
        for p in PLANES:
            found = entry_of(product, 2 * p, 2 * p) - slope * shares[p, k]
            yield Equation(found, pairs - sums * (e[2 * p, 2 * p] + c[k]))


@claim("best-order", "optics")
def largest_sum_of_shares(s: Matrix3, c: Vector3) -> Statements:
    """An order whose sum of shares is larger than any other is the one that is chosen.

    The order i, j, k has the sum tᵢⱼₖ = S₁ᵢ + S₂ⱼ + S₃ₖ, and c⃗′ holds the cosines in the chosen
    order.
    """
    chosen = described("c'", best_order(s, c))
    sums = {o: spelled("t_{{{}{}{}}}".format(*(k + 1 for k in o)), score(s, o)) for o in ORDERS}
    for order in ORDERS:
        wins = [sums[order] > sums[other] for other in ORDERS if other != order]
        witness = [(s, Matrix(identity(3).rows[k] for k in order))]
        yield Equation(chosen, in_order(c, order), given=wins, witness=witness)


@claim("decoupling-frame-6", "optics", lemmas=True)
def frame_of_three_planes(z: Matrix6, x: Vector3) -> Statements:
    """At a root of the cubic, the columns of T are eigenvectors of E, and span the area 1.

    E is its own adjoint, so those of different roots are symplectic to each other: T is symplectic.
    Below, Tₖ and Iₖ are the two columns of mode k in T and in the unit matrix, and a double index
    marks a diagonal block.
    """
    m, c = spread(z, x)
    e, t = even_half(m), described("T", decoupling_frame6(m, c))
    for k in PLANES:
        columns = range(6), (2 * k, 2 * k + 1)
        root, g = described("c_{k}", c[k]), described("g_{k}", t[2 * k, 2 * k])
        own, unit = described("T_k", t.take(*columns)), described("I_k", identity(6).take(*columns))
        ratio = applied("P", determinant(e, c[k]), root) / applied("m_{k}", minor(e, c[k], k), root)
        yield Equation(e @ own - root * own, g * ratio * unit)
        for whole, value in ((adjoint(t) @ t, 1), (t, g)):
            yield Equation(spelled(r"\left(#\right)_{kk}", block(whole, k, k), whole), value)
        yield Inequality(g > 0)


@claim("rayleigh-cosines", "optics")
def quotients(m: Matrix6, t: Matrix6) -> Statements:
    """Rayleigh's quotients are half the traces of the diagonal blocks of T̄₀ M T₀."""
    decoupled = adjoint(as_frame(t)) @ m @ as_frame(t)
    traces = Vector(*(block(decoupled, k, k).trace() for k in PLANES))
    return Equation(2 * described("c", rayleigh_cosines(m, t), "the list of the quotients"), traces)


@claim("modes-in-frame", "optics", lemmas=True)
def normal_form_of_three_planes(z: Matrix6, t: Matrix6, tolerance: Real) -> Statements:
    """N takes a symplectic 6×6 map to a rotation in each mode, if T is the frame of its modes.

    M commutes with E, which is diagonal in that frame, with three different numbers. So M has only
    its diagonal blocks there, and a lower triangle Aₖ makes each a rotation. The lemmas hold
    for any M and T of order 6, with T₀ in place of T.
    """
    m = turning(z)
    return is_normal_form(modes_in_frame6(m, t, tolerance), m, as_frame(t))

"""Three planes and more: Jacobi sweeps.

The stable step for two planes is applied to each pair of modes of a factor F. It keeps F Fᵀ = Σ,
and clears the pair's coupling in K = Fᵀ γ F. When none is left, F holds the modes. In a sweep,
O₁, O₂ and O₃ are these rotations for the pairs (1, 2), (1, 3) and (2, 3), as 6×6 matrices.
"""

from itertools import combinations
from typing import NamedTuple

from sympy import And, sqrt

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    axis,
    called,
    cross,
    dot,
    identity,
    let,
    symplectic_form,
    written_as,
)
from symplectic_sym.algebra.kinds import Matrix4, Matrix6, Vector3
from symplectic_sym.algebra.notation import Binding, Notation, Operand
from symplectic_sym.proof import Equation, Inequality, Statements, claim, formula, procedure, repeat

from ..dirac.half_angles import half_tangent
from ..notation import applied, described, entry_of, spelled
from ..tested import FLAGS
from .cholesky import skew_form
from .stable import NOISE, skew_vectors, turn

MOST_SWEEPS = 12
PAIRS = list(combinations(range(3), 2))


class Survey(NamedTuple):
    emittances: Vector
    shares: Matrix
    converged: Scalar


class Swept(NamedTuple):
    factor: Matrix
    signed: Vector
    shares: Matrix
    converged: Scalar


def skew(k: Matrix) -> Matrix:
    upper = Matrix.build(4, 4, lambda i, j: k[i, j] if i < j else 0)
    return called("{K'}", upper - upper.T)


@formula("jacobi-step")
def pair_rotation(k: Matrix4) -> Matrix:
    """The least rotation O that makes Oᵀ K O block diagonal. K is skew, and read from above."""
    p, q = (half_tangent(cross(axis(1), v), v[0]) for v in skew_vectors(skew(k)))
    return turn(p, q, let("scale", 1 / sqrt((1 + dot(p, p)) * (1 + dot(q, q))), shown=True))


@claim("jacobi-step", "stable form")
def jacobi_step(k: Matrix4) -> Statements:
    """Two rotations clear the coupling of a skew matrix, whatever the signs of a₁ and b₁."""
    o = described("O", pair_rotation(k), "the matrix U/√w in step 2 for three planes")
    k = described("K", skew(k), "any skew 4×4 matrix")
    yield Equation((o.T @ k @ o).take((0, 1), (2, 3)), 0)
    yield Equation(o.det(), 1)
    yield Inequality(o.trace() > 0)
    yield Equation(o @ o.T, 1, guards=True)
    yield Equation(o, 1, given=[Equation(k, 0)])


def coordinates(*modes: int) -> list[int]:
    return [2 * mode + half for mode in modes for half in (0, 1)]


def rotate_pair(f: Matrix, pair: tuple[int, int]) -> Matrix:
    chosen = f.take(range(6), coordinates(*pair))
    rotated = let("f", chosen @ pair_rotation(skew_form(chosen)), "F")
    columns = dict(enumerate(f.columns)) | dict(
        zip(coordinates(*pair), rotated.columns, strict=True)
    )
    n = PAIRS.index(pair) + 1
    product = Notation(Operand(f.notation), rf"\,\boldsymbol{{O}}_{{{n}}}", binding=Binding.PRODUCT)
    return called(f"F^{{({n})}}", written_as(product, Matrix(columns.values()).T))


@formula("jacobi-sweep", "sweep-lowers-coupling")
def jacobi_sweep6(f: Matrix6) -> Matrix:
    """The factor F of a 6×6 beam, after one rotation of each pair of modes."""
    for pair in PAIRS:
        f = rotate_pair(f, pair)
    return f


@formula("jacobi-sweep", tested={"converged": FLAGS})
def jacobi_survey6(f: Matrix6) -> Survey:
    """The signed emittance of each mode of F, its part in each plane, and whether F is final.

    It is final when each coupling in K is as small as the rounding error of its own terms.
    """
    shares = Matrix.build(3, 3, lambda plane, k: f.take(coordinates(plane), coordinates(k)).det())
    shares = let("share", shares, "S")
    emittances = let("epsilon", Vector(*(sum(column) for column in shares.columns)), r"\kappa")
    rows = Matrix.build(6, 3, lambda i, k: f[i, 2 * k] ** 2 + f[i, 2 * k + 1] ** 2)
    rows, k = let("size", rows), skew_form(f)
    tests = []
    for a, b in PAIRS:
        terms = sum(rows[i, a] * rows[i ^ 1, b] for i in range(6))
        scale = let("scale", terms + abs(emittances[a] * emittances[b]))
        tests.append(let("small", coupling(k, (a, b)) <= NOISE * scale))
    return Survey(emittances, shares, And(*tests))


@claim("jacobi-sweep", "stable form")
def jacobi_sweep(f: Matrix6) -> Statements:
    """Each rotation of a sweep keeps F Fᵀ. The signed emittances κ⃗ are entries of Fᵀ γ F, and each
    plane adds its part to them.
    """
    stages = [f]
    for pair in PAIRS[:-1]:
        stages.append(rotate_pair(stages[-1], pair))
    stages.append(jacobi_sweep6(f))
    yield Equation(*(stage @ stage.T for stage in reversed(stages)))
    k = f.T @ symplectic_form(3) @ f
    emittances, shares, _ = jacobi_survey6(f)
    yield Equation(emittances, Vector(*(entry_of(k, j, j + 1) for j in (0, 2, 4))))
    for plane, row in enumerate(shares.rows):
        own = f.take(coordinates(plane), range(6))
        k = own.T @ symplectic_form(1) @ own
        yield Equation(row - Vector(*(entry_of(k, j, j + 1) for j in (0, 2, 4))), 0)


def coupling(k: Matrix, *pairs: tuple[int, int]) -> Scalar:
    """The sum of the squares of the entries of K between these pairs of modes."""
    return sum(k[i, j] ** 2 for a, b in pairs for i in coordinates(a) for j in coordinates(b))


def embedded(o: Matrix, pair: tuple[int, int]) -> Matrix:
    """The 6×6 rotation that is `o` on a pair of modes, and leaves the third one alone."""
    selection = identity(6).take(coordinates(*pair), range(6))
    return selection.T @ (o - 1) @ selection + 1


@claim("sweep-lowers-coupling", "stable form")
def sweep_lowers_coupling(f: Matrix6) -> Statements:
    """A sweep lowers the coupling C, the sum of the squares of K between different modes.

    Each rotation O takes K = Fᵀ γ F to Oᵀ K O. It clears the coupling cₙ of its own pair, and keeps
    the rest of C. So C falls by c₁ + c₂ + c₃, which is 0 only if there is no coupling.
    """
    stage, k, changes, cleared, steps = f, skew_form(f), [], [], []
    start = applied("C", coupling(k, *PAIRS), f)
    for n, pair in enumerate(PAIRS, 1):
        own = skew_form(stage.take(range(6), coordinates(*pair)))
        o = embedded(pair_rotation(own), pair)
        earlier, stage = stage, rotate_pair(stage, pair)
        before, k = k, skew_form(stage)
        blocks = Equation(own, before.take(coordinates(*pair), coordinates(*pair)))
        cleared.append(spelled(f"c_{{{n}}}", coupling(before, pair)))
        changes.append(let("change", coupling(k, *PAIRS) - coupling(before, *PAIRS)))
        turned = Equation(k, o.T @ before @ o)
        steps.append(Equation(changes[-1], -cleared[-1], using=[blocks, turned]))
    end = let("end", coupling(skew_form(jacobi_sweep6(f)), *PAIRS))
    swept = described("F'", jacobi_sweep6(f), "the factor after a sweep")
    end = applied("C", end, swept)
    steps.append(Equation(end, start + sum(changes)))
    yield Equation(swept @ spelled(r"\boldsymbol{O}_{3}", o).T, earlier)
    yield Inequality(end <= start, difference=sum(cleared), using=steps)


@procedure(internal=True)
def surveyed_sweep6(f: Matrix6) -> Swept:
    """One sweep, and the survey of its result."""
    f = jacobi_sweep6(f)
    return Swept(f, *jacobi_survey6(f))


@procedure(internal=True)
def decoupled_factor6(f: Matrix6) -> Swept:
    """A factor of the same beam whose modes are decoupled, and its survey."""
    return repeat(surveyed_sweep6, (f,), at_most=MOST_SWEEPS, usual=4)


@formula("live-emittances", internal=True)
def live_emittances3(signed: Vector3, live: Vector3) -> Vector:
    """The emittances from the signed ones. `live` is 0 for a cold plane, and 1 for the others."""
    return Vector(*(abs(each) * factor for each, factor in zip(signed, live, strict=True)))


@claim("live-emittances", "stable form")
def live_emittances(kappa: Vector3, p: Vector3) -> Statements:
    """An emittance ε is the size of the signed one κ, times p: 0 for a cold plane, and else 1."""
    for found, signed, factor in zip(live_emittances3(kappa, p), kappa, p, strict=True):
        epsilon, signed, factor = map(
            described, (r"\epsilon", r"\kappa", "p"), (found, signed, factor)
        )
        yield Equation(epsilon**2, factor**2 * signed**2)
        yield Inequality(epsilon * factor >= 0)

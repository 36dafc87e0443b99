"""Tests of a beam.

Each test is one-sided. A matrix that passes is a beam, well within the range of floating point.
One that does not may still be a beam, and needs a closer look. No undefined entry passes.
"""

from collections.abc import Sequence
from itertools import combinations
from math import prod
from typing import NamedTuple

from sympy import And, Or, Rational

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    called,
    diagonal,
    let,
    symplectic_form,
    where,
)
from symplectic_sym.algebra.kinds import Matrix2, Matrix4, Matrix6, Positive, Real, Symmetric6
from symplectic_sym.algebra.precision import ROUNDING
from symplectic_sym.proof import Equation, Statements, claim, formula

from ..notation import described, spelled
from ..tested import FLAGS
from .cholesky import areas, cholesky

ASYMMETRY = Rational(1, 10**6)  # beside √(Σᵢᵢ Σⱼⱼ); files carry 7 digits or more
CLEARLY_DEFINITE = 48 * ROUNDING  # the determinant or an eigenvalue, with the diagonal scaled to 1
SMALLEST, LARGEST = Rational(1, 10**37), 10**30  # single precision can hold both
TESTED = {"regular": FLAGS}


class Screened(NamedTuple):
    matrix: Matrix
    regular: Scalar


class LivePlanes(NamedTuple):
    matrix: Matrix
    live: Vector
    regular: Scalar


def symmetric_part(z: Matrix) -> Matrix:
    return let("mean", (z + z.T) / 2, r"\Sigma")


def variances_of(z: Matrix) -> list[Scalar]:
    return [z[k, k] for k in range(z.shape[0])]


def is_symmetric(z: Matrix, tolerance: Scalar) -> Scalar:
    variances = variances_of(z)
    allowed = [let(f"allowed{k + 1}", tolerance**2 * each) for k, each in enumerate(variances)]
    tests = [
        let("symmetric", (z[i, j] - z[j, i]) ** 2 <= allowed[i] * variances[j])
        for i, j in combinations(range(len(variances)), 2)
    ]
    total = let("total", sum(variances))
    return And(*tests, let("in_range", total < LARGEST), let("in_range", total > SMALLEST))


def pivots(sigma: Matrix, factors: Sequence[Scalar]) -> list[Scalar]:
    """Those of Σ with its diagonal times the `factors`. A beam has no negative one."""
    order = sigma.shape[0]
    rest = {
        (i, j): sigma[i, j] * (factors[i] if i == j else 1)
        for i in range(order)
        for j in range(i + 1)
    }
    found: list[Scalar] = []
    for k in range(order):
        found.append(let(f"pivot{k + 1}", rest[k, k]))
        # Beside a variance of 0, any correlation then makes a later pivot negative.
        inverse = let("inverse", 1 / (found[k] + ROUNDING**5))
        column = {i: let("column", rest[i, k]) for i in range(k + 1, order)}
        for i in column:
            multiplier = let("multiplier", column[i] * inverse)
            rest |= {(i, j): rest[i, j] - multiplier * column[j] for j in range(k + 1, i + 1)}
    return found


def passes(z: Matrix, tolerance: Scalar = ASYMMETRY) -> Scalar:
    """Whether `z` is symmetric within the tolerance, and clearly positive definite."""
    sigma, order = symmetric_part(z), z.shape[0]
    if order <= 4:  # the factor is needed anyway
        sizes = areas(cholesky(sigma))
        det_l = let("det_l", prod(sizes))
        tests = [let("definite", det_l**2 > CLEARLY_DEFINITE * prod(variances_of(z)))]
        tests += [let("in_range", area > SMALLEST) for area in sizes]
    else:  # the determinant of a flat beam would be too small to tell
        found = pivots(sigma, [let("lowered", 1 - CLEARLY_DEFINITE)] * order)
        tests = [let("definite", each > 0) for each in found]
        tests += [has_area(*found[k : k + 2]) for k in range(0, order, 2)]
    return let("regular", And(is_symmetric(z, tolerance), *tests))


def has_area(first: Scalar, second: Scalar) -> Scalar:
    return let("in_range", first * second > SMALLEST**2)


def is_a_beam(z: Matrix, tolerance: Scalar) -> Scalar:
    """Whether `z` is symmetric and positive semi-definite, both within the tolerance."""
    found = pivots(symmetric_part(z), [let("raised", 1 + tolerance)] * z.shape[0])
    tests = (let("not_negative", each >= 0) for each in found)
    return let("regular", And(is_symmetric(z, tolerance), *tests))


@formula("screening", tested=TESTED, internal=True)
def definite_beam2(z: Matrix2, tolerance: Positive) -> Screened:
    """The symmetric part, and whether it is plainly a positive-definite beam."""
    return Screened(symmetric_part(z), passes(z, tolerance))


@formula("screening", tested=TESTED, internal=True)
def definite_beam4(z: Matrix4, tolerance: Positive) -> Screened:
    """The symmetric part, and whether it is plainly a positive-definite beam."""
    return Screened(symmetric_part(z), passes(z, tolerance))


@formula("screening", tested=TESTED, internal=True)
def definite_beam6(z: Matrix6, tolerance: Positive) -> Screened:
    """The symmetric part, and whether it is plainly a positive-definite beam."""
    return Screened(symmetric_part(z), passes(z, tolerance))


@formula("screening", tested=TESTED, internal=True)
def any_beam2(z: Matrix2, tolerance: Positive) -> Screened:
    """The symmetric part, and whether it is plainly a beam, which may be singular."""
    return Screened(symmetric_part(z), is_a_beam(z, tolerance))


@formula("screening", tested=TESTED, internal=True)
def any_beam4(z: Matrix4, tolerance: Positive) -> Screened:
    """The symmetric part, and whether it is plainly a beam, which may be singular."""
    return Screened(symmetric_part(z), is_a_beam(z, tolerance))


@formula("screening", tested=TESTED, internal=True)
def any_beam6(z: Matrix6, tolerance: Positive) -> Screened:
    """The symmetric part, and whether it is plainly a beam, which may be singular."""
    return Screened(symmetric_part(z), is_a_beam(z, tolerance))


@claim("screening", "stable form")
def screening(x: Matrix2, y: Matrix4, z: Matrix6, tolerance: Positive) -> Statements:
    """Of a matrix that is symmetric to rounding, the mean of the two triangles is used.

    With that mean comes a flag that says whether Z is plainly a beam, within a tolerance t:
    1. (Zᵢⱼ − Zⱼᵢ)² ≤ t² ZᵢᵢZⱼⱼ for all i and j, and the trace lies between 10⁻³⁷ and 10³⁰.
    2. To be positive definite, a matrix of order 2 or 4 needs det Σ > 48u ∏ₖ Σₖₖ. One of order 6
       needs positive pivots after its diagonal is multiplied by 1 − 48u. No plane's area may
       underflow.
    3. A beam that may be singular needs no negative pivot after its diagonal is multiplied by 1 +
       t.
    """
    for m, tests in (
        (x, (definite_beam2, any_beam2)),
        (y, (definite_beam4, any_beam4)),
        (z, (definite_beam6, any_beam6)),
    ):
        given = described("Z", m, "any matrix of order 2, 4 or 6")
        for test in tests:
            sigma = described(r"\Sigma", test(m, tolerance).matrix, "the matrix that is passed on")
            yield Equation(sigma, (given + given.T) / 2)


def is_cold(z: Matrix, plane: int) -> Scalar:
    return let(f"cold{plane + 1}", Or(*(z[k, k] <= 0 for k in (2 * plane, 2 * plane + 1))))


@formula("cold-planes", tested=TESTED, internal=True)
def live_planes6(z: Matrix6, tolerance: Positive) -> LivePlanes:
    """The symmetric part, with the unit beam in each cold plane: one with a variance of 0.

    `live` is 0 for these planes, and 1 for the others. `regular` says that the matrix is plainly
    a beam, and that its live planes are positive definite.
    """
    sigma, cold = symmetric_part(z), [is_cold(z, plane) for plane in range(3)]

    def entry(i: int, j: int) -> Scalar:
        return where(Or(cold[i // 2], cold[j // 2]), int(i == j), sigma[i, j])

    factors = [let("factor", where(each, 1 + tolerance, 1 - CLEARLY_DEFINITE)) for each in cold]
    found = pivots(sigma, [factors[k // 2] for k in range(6)])
    tests = [let("not_negative", each >= 0) for each in found]
    tests += [let("solvable", Or(cold[k], has_area(*found[2 * k : 2 * k + 2]))) for k in range(3)]
    live = Vector(*(where(each, 0, 1) for each in cold))
    return LivePlanes(Matrix.build(6, 6, entry), live, And(is_symmetric(z, tolerance), *tests))


@claim("cold-planes", "stable form")
def cold_planes(z: Matrix6, tolerance: Positive, s: Symmetric6, lam: Real) -> Statements:
    """A plane with a variance of 0 has the emittance 0, and leaves the others alone.

    So the unit beam is put in its place, and a flag pₖ = 0 marks it as cold.
    """
    for zero in (4, 5):
        others = diagonal(*(int(k != zero) for k in range(6)))
        cold = called(f"S_{zero + 1}", others @ s @ others)
        rest = s.take(range(4), range(4))
        yield Equation(
            (cold @ symplectic_form(3) - lam).det(),
            lam**2 * (rest @ symplectic_form(2) - lam).det(),
        )
    found, live, _ = live_planes6(z, tolerance)
    live = Vector(*(spelled(f"p_{{{k}}}", e) for k, e in enumerate(live, 1)))
    is_warm = (And(z[k, k] > 0, z[k + 1, k + 1] > 0) for k in (0, 2, 4))
    for flag, condition in zip(live, is_warm, strict=True):
        yield Equation(flag, where(condition, 1, 0), note="For a matrix Z,")
    p = called("P", diagonal(*(live[k // 2] for k in range(6))))
    yield Equation(
        described(r"\Sigma", found, "the matrix that is passed on"), p @ ((z + z.T) / 2) @ p + 1 - p
    )

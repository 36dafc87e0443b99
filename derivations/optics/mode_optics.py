"""The optics of a beam's modes.

Equal emittances leave the modes open: any mixture of the two gives the same beam. The optical
functions then mean nothing, unless each mode keeps to planes of its own.
"""

from itertools import combinations, product
from math import prod
from typing import Annotated, NamedTuple, TypeAlias

from sympy import And, Or, Rational

from symplectic_sym.algebra import Matrix, Scalar, Vector, let, where
from symplectic_sym.algebra.kinds import (
    Matrix2,
    Matrix4,
    Matrix6,
    Positive,
    Real,
    Vector2,
    Vector3,
    vector,
)
from symplectic_sym.algebra.precision import ROUNDING
from symplectic_sym.algebra.scalars import unfold
from symplectic_sym.proof import Equation, Fact, Inequality, Statements, claim, formula, procedure

from ..notation import described, spelled
from ..numerics.modes import beam_normal_form2, beam_normal_form4, beam_normal_form6
from ..numerics.screening import any_beam6, symmetric_part
from ..tested import FLAGS
from .projections import without_dispersion
from .twiss import edwards_teng_of, is_ellipse_of, mais_ripken, projected_emittance

Vector1: TypeAlias = Annotated[Vector, vector(1)]

LEAST_SHARE = Rational(1, 10**9)  # of a mode in its own plane, by which Edwards and Teng divide
COUPLING = r"\max\left(0, \prod_{j}\frac{p_{j}}{\epsilon_{j}} - 1\right)"
OPEN_MODES = "tests/beam/test_twiss.py::test_equal_emittances_leave_the_modes_open"


class Table(NamedTuple):
    beta: Matrix
    alpha: Matrix
    gamma: Matrix
    projected: Vector
    coupling: Scalar
    fixed: Scalar


class BeamTwiss(NamedTuple):
    beta: Matrix
    alpha: Matrix
    gamma: Matrix
    projected: Vector
    emittances: Vector
    coupling: Scalar
    fixed: Scalar
    regular: Scalar


class BeamEdwardsTeng(NamedTuple):
    beta: Vector
    alpha: Vector
    gamma: Vector
    coupling: Matrix
    emittances: Vector
    fixed: Scalar
    regular: Scalar


@formula("mode-tests", tested={"result": OPEN_MODES}, internal=True)
def modes_are_fixed(
    first: Positive, second: Positive, overlap: Real, tolerance: Positive
) -> Scalar:
    """Whether a beam fixes two of its modes, which have these emittances.

    `overlap` is the sum over the planes of one mode's β times the other's γ, and the reverse.
    """
    differ = let("differ", abs(first - second) > 5 * tolerance * (first + second))
    return Or(differ, let("apart", overlap <= (1000 * ROUNDING) ** 2))


@formula(
    "mode-tests",
    tested={"result": "tests/beam/test_twiss.py::test_a_mode_without_a_plane"},
    internal=True,
)
def modes_have_planes4(n: Matrix4) -> Scalar:
    """Whether each mode has a positive share in its own plane."""
    return block(n, 0, 0).det() > LEAST_SHARE


@claim("mode-tests", "optics")
def mode_tests() -> Statements:
    """The tests of the modes fail for mixed equal emittances, and for exchanged planes.

    With a tolerance t, a beam fixes two modes if |ε₁ − ε₂| > 5t (ε₁ + ε₂), or if they share no
    plane. A mode has a plane of its own if its share there is above 10⁻⁹.
    """
    tolerance, cases = Rational(1, 10**6), [(1, 2, 1), (1, 1, 0), (1, 1, 1)]
    found = [bool(unfold(modes_are_fixed(*case, tolerance))) for case in cases]
    yield Fact(
        "whether unequal, unmixed, and mixed equal modes are fixed", found, [True, True, False]
    )
    maps = (Matrix.build(4, 4, lambda i, j, k=k: int(i ^ j == k)) for k in (0, 2))  # type: ignore[misc]
    found = [bool(unfold(modes_have_planes4(each))) for each in maps]
    yield Fact("whether unmoved and exchanged modes have planes", found, [True, False])


def block(m: Matrix, plane: int, mode: int) -> Matrix:
    return m.take((2 * plane, 2 * plane + 1), (2 * mode, 2 * mode + 1))


def table(z: Matrix, emittances: Vector, n: Matrix, tolerance: Scalar) -> Table:
    planes, sigma = range(len(emittances)), symmetric_part(z)
    functions = [[mais_ripken(block(n, plane, mode)) for mode in planes] for plane in planes]
    beta, alpha, gamma = (
        let(name, Matrix([each[k] for each in row] for row in functions), f"\\{name}")
        for k, name in enumerate(("beta", "alpha", "gamma"))
    )
    projected = let("projected", Vector(*(projected_emittance(block(sigma, k, k)) for k in planes)))
    excess = let("excess", prod(projected[k] / emittances[k] for k in planes) - 1)
    # One plane has no pair of modes, and its flag is true for any emittance.
    tests = [emittances[0] >= 0] * (len(planes) == 1)
    for a, b in combinations(planes, 2):
        overlap = sum(beta[p, a] * gamma[p, b] + beta[p, b] * gamma[p, a] for p in planes)
        tests.append(modes_are_fixed(emittances[a], emittances[b], overlap, tolerance))
    coupling = where(excess < 0, 0, excess)  # only rounding makes it negative
    return Table(beta, alpha, gamma, projected, coupling, And(*tests))


@formula("twiss-table", tested={"fixed": FLAGS}, internal=True)
def twiss_table2(z: Matrix2, emittances: Vector1, n: Matrix2, tolerance: Positive) -> Table:
    """Mais and Ripken's functions by plane and mode, from a beam and its normal form."""
    return table(z, emittances, n, tolerance)


@formula("twiss-table", tested={"fixed": OPEN_MODES}, internal=True)
def twiss_table4(z: Matrix4, emittances: Vector2, n: Matrix4, tolerance: Positive) -> Table:
    """Mais and Ripken's functions by plane and mode, from a beam and its normal form."""
    return table(z, emittances, n, tolerance)


@formula("twiss-table", tested={"fixed": OPEN_MODES}, internal=True)
def twiss_table6(z: Matrix6, emittances: Vector3, n: Matrix6, tolerance: Positive) -> Table:
    """Mais and Ripken's functions by plane and mode, from a beam and its normal form."""
    return table(z, emittances, n, tolerance)


@claim("twiss-table", "optics")
def twiss_tables(
    x: Matrix2,
    a: Vector1,
    k: Matrix2,
    y: Matrix4,
    b: Vector2,
    m: Matrix4,
    z: Matrix6,
    c: Vector3,
    n: Matrix6,
    tolerance: Positive,
) -> Statements:
    """Each block of N times its transpose is an ellipse. The coupling compares two volumes.

    The beam has one, two or three planes, the emittances εⱼ and the matrix N.
    """
    for function, beam, emittances, frame in (
        (twiss_table2, x, a, k),
        (twiss_table4, y, b, m),
        (twiss_table6, z, c, n),
    ):
        found, planes = function(beam, emittances, frame, tolerance), range(len(emittances))
        for plane, mode in product(planes, repeat=2):
            functions = (each[plane, mode] for each in (found.beta, found.alpha, found.gamma))
            yield is_ellipse_of(block(frame, plane, mode), *functions)
        for plane, each in enumerate(found.projected):
            own = described(
                "B_j", block((beam + beam.T) / 2, plane, plane), "the beam's block there"
            )
            projected = described("p_{j}", each, "the projected emittance of plane j")
            yield Equation(projected**2, own.det())
            yield Inequality(projected >= 0)
        excess = let("excess", prod(found.projected[k] / emittances[k] for k in planes) - 1)
        clipped = spelled(COUPLING, where(excess < 0, 0, excess))
        yield Equation(described("c", found.coupling, "the coupling"), clipped)


@procedure(internal=True)
def beam_twiss2(z: Matrix2, sign: Real, tolerance: Positive) -> BeamTwiss:
    """The Twiss functions of a 2×2 matrix."""
    emittances, n, regular = beam_normal_form2(z, sign, tolerance)
    beta, alpha, gamma, projected, coupling, fixed = twiss_table2(z, emittances, n, tolerance)
    return BeamTwiss(beta, alpha, gamma, projected, emittances, coupling, fixed, regular)


@procedure(internal=True)
def beam_twiss4(z: Matrix4, sign: Real, tolerance: Positive) -> BeamTwiss:
    """The Twiss functions of a 4×4 matrix."""
    emittances, n, regular = beam_normal_form4(z, sign, tolerance)
    beta, alpha, gamma, projected, coupling, fixed = twiss_table4(z, emittances, n, tolerance)
    return BeamTwiss(beta, alpha, gamma, projected, emittances, coupling, fixed, regular)


@procedure(internal=True)
def beam_twiss6(z: Matrix6, sign: Real, tolerance: Positive) -> BeamTwiss:
    """The Twiss functions of a 6×6 matrix."""
    emittances, n, regular = beam_normal_form6(z, sign, tolerance)
    beta, alpha, gamma, projected, coupling, fixed = twiss_table6(z, emittances, n, tolerance)
    return BeamTwiss(beta, alpha, gamma, projected, emittances, coupling, fixed, regular)


@procedure(internal=True)
def beam_edwards_teng4(z: Matrix4, sign: Real, tolerance: Positive) -> BeamEdwardsTeng:
    """The Edwards–Teng parameters of a 4×4 matrix."""
    emittances, n, regular = beam_normal_form4(z, sign, tolerance)
    fixed = twiss_table4(z, emittances, n, tolerance).fixed
    return BeamEdwardsTeng(*edwards_teng_of(n), emittances, fixed, regular & modes_have_planes4(n))


@procedure(internal=True)
def beam_edwards_teng6(z: Matrix6, sign: Real, tolerance: Positive) -> BeamEdwardsTeng:
    """The Edwards–Teng parameters of a 6×6 matrix, without its dispersion."""
    sigma, is_a_beam = any_beam6(z, tolerance)
    found = beam_edwards_teng4(without_dispersion(sigma).sigma, sign, tolerance)
    return found._replace(regular=found.regular & is_a_beam)

"""Following a recipe.

The transport of a beam, the last step for one coordinate, and the test of the result.
"""

from itertools import combinations
from typing import Annotated, NamedTuple

from sympy import And, Rational

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    axis,
    called,
    diagonal,
    identity,
    let,
    norm,
    symplectic_form,
    where,
    written_as,
)
from symplectic_sym.algebra.dirac import Dirac, one, zeta
from symplectic_sym.algebra.kinds import (
    Matrix2,
    Matrix4,
    Matrix6,
    Positive,
    Symmetric2,
    Symmetric4,
    Symmetric6,
    vector,
)
from symplectic_sym.algebra.scalars import unfold
from symplectic_sym.proof import Equation, Fact, Inequality, Statements, claim, formula, procedure

from ..dirac.half_angles import scalar_part, symplectic
from ..notation import described
from ..tested import FLAGS
from .screening import (
    ASYMMETRY,
    LARGEST,
    Screened,
    any_beam2,
    any_beam4,
    any_beam6,
    definite_beam2,
    definite_beam4,
)

Vector4 = Annotated[Vector, vector(4)]


class Progress(NamedTuple):
    total: Matrix
    sigma: Matrix


def moved(r: Matrix, sigma: Matrix) -> Matrix:
    """R Σ Rᵀ, of which one triangle is computed."""
    full = let("h", r @ sigma, shown=True) @ r.T
    mirrored = Matrix.build(*full.shape, lambda i, j: full[min(i, j), max(i, j)])
    return written_as(full.notation, mirrored)


@formula("transport")
def transport2(r: Matrix2, sigma: Symmetric2) -> Matrix:
    """R Σ Rᵀ."""
    return moved(r, sigma)


@formula("transport")
def transport4(r: Matrix4, sigma: Symmetric4) -> Matrix:
    """R Σ Rᵀ."""
    return moved(r, sigma)


@formula("transport")
def transport6(r: Matrix6, sigma: Symmetric6) -> Matrix:
    """R Σ Rᵀ."""
    return moved(r, sigma)


def advance(step: Matrix, before: Matrix, start: Matrix) -> Progress:
    total = let("total", step @ before, shown=True)
    return Progress(total, moved(called("T", total), start))


@formula("advance")
def advance2(step: Matrix2, before: Matrix2, initial: Symmetric2) -> Progress:
    """The product of the steps, and the beam that it makes of the initial one."""
    return advance(step, before, initial)


@formula("advance")
def advance4(step: Matrix4, before: Matrix4, initial: Symmetric4) -> Progress:
    """The product of the steps, and the beam that it makes of the initial one."""
    return advance(step, before, initial)


@claim("transport", "2.2, (2.3)")
def transports(
    a: Matrix2, x: Symmetric2, b: Matrix4, y: Symmetric4, c: Matrix6, z: Symmetric6
) -> Statements:
    """One triangle of R Σ Rᵀ gives the other."""
    for r, sigma, transport in ((a, x, transport2), (b, y, transport4), (c, z, transport6)):
        found = described(r"\Sigma'", transport(r, sigma), "the upper triangle, mirrored")
        r = described("R", r, "a map and a beam of order 2, 4 or 6")
        sigma = described(r"\Sigma", sigma, "a map and a beam of order 2, 4 or 6")
        yield Equation(found, r @ sigma @ r.T)


@claim("advance", "5.6-5.8, steps")
def advances(
    a: Matrix2, p: Matrix2, x: Symmetric2, b: Matrix4, q: Matrix4, y: Symmetric4
) -> Statements:
    """A further step R multiplies the product T of the earlier ones from the left.

    The new beam Σ′ is computed from the initial one, so that the rounding of a step does not stay.
    The order is 2 or 4.
    """
    for step, before, sigma, onward in ((a, p, x, advance2), (b, q, y, advance4)):
        total, result = map(described, ("T'", r"\Sigma'"), onward(step, before, sigma))
        yield Equation(total, described("R", step) @ described("T", before))
        yield Equation(result, total @ described(r"\Sigma", sigma) @ total.T)


@formula("bounded", tested={"result": FLAGS}, internal=True)
def is_bounded2(sigma: Symmetric2) -> Scalar:
    """Whether a beam is finite, and far from overflow."""
    return sigma.trace() < LARGEST


@formula("bounded", tested={"result": FLAGS}, internal=True)
def is_bounded4(sigma: Symmetric4) -> Scalar:
    """Whether a beam is finite, and far from overflow."""
    return sigma.trace() < LARGEST


@formula("bounded", tested={"result": FLAGS}, internal=True)
def is_bounded6(sigma: Symmetric6) -> Scalar:
    """Whether a beam is finite, and far from overflow."""
    return sigma.trace() < LARGEST


@claim("bounded", "stable form")
def bounded() -> Statements:
    """A beam is far from overflow if its trace is below 10³⁰."""
    for order, test in ((2, is_bounded2), (4, is_bounded4), (6, is_bounded6)):
        found = [bool(unfold(test(identity(order) * size))) for size in (1, LARGEST)]
        yield Fact(
            f"whether the unit beam of order {order} passes, and 10³⁰ times it",
            found,
            [True, False],
        )


@procedure(internal=True)
def beam_transport2(r: Matrix2, z: Matrix2, tolerance: Positive) -> Screened:
    """R Σ Rᵀ, and whether Σ is plainly a beam, which may be singular, and R is finite."""
    sigma, regular = any_beam2(z, tolerance)
    result = transport2(r, sigma)
    return Screened(result, regular & is_bounded2(result))


@procedure(internal=True)
def beam_transport4(r: Matrix4, z: Matrix4, tolerance: Positive) -> Screened:
    """R Σ Rᵀ, and whether Σ is plainly a beam, which may be singular, and R is finite."""
    sigma, regular = any_beam4(z, tolerance)
    result = transport4(r, sigma)
    return Screened(result, regular & is_bounded4(result))


@procedure(internal=True)
def beam_transport6(r: Matrix6, z: Matrix6, tolerance: Positive) -> Screened:
    """R Σ Rᵀ, and whether Σ is plainly a beam, which may be singular, and R is finite."""
    sigma, regular = any_beam6(z, tolerance)
    result = transport6(r, sigma)
    return Screened(result, regular & is_bounded6(result))


@procedure()
def screened_transport2(r: Matrix2, z: Matrix2) -> Screened:
    """R Σ Rᵀ for the symmetric part Σ, and whether Σ is plainly a beam and R is finite."""
    sigma, regular = definite_beam2(z, ASYMMETRY)
    result = transport2(r, sigma)
    return Screened(result, regular & is_bounded2(result))


@procedure()
def screened_transport4(r: Matrix4, z: Matrix4) -> Screened:
    """R Σ Rᵀ for the symmetric part Σ, and whether Σ is plainly a beam and R is finite."""
    sigma, regular = definite_beam4(z, ASYMMETRY)
    result = transport4(r, sigma)
    return Screened(result, regular & is_bounded4(result))


@formula("eigenvector-rotation")
def rotation_to_x(v: Vector4) -> Dirac:
    """The ζ rotation that turns the phase-space direction ±v into the x axis."""
    v = let("u", v / let("length", where(v[0] < 0, -norm(v), norm(v)), "n"))
    return sum((unit * (unit.matrix @ v)[0] for unit in zeta), one * v[0])


@claim("eigenvector-rotation", "5.11, first box", lemmas=True)
def eigenvector_rotation(v: Vector4) -> Statements:
    """A ζ rotation turns any direction into the x axis. For an eigenvector of Σ it decouples x.

    Σ′₁₁ is Σ⁰₀ plus the trace of the turned vector block. So the eigenvector with the largest
    eigenvalue gives the rotation of the polar decomposition, with det O = +1 in every case.
    """
    r = called("R", rotation_to_x(v))
    yield symplectic(r)
    yield Equation(r * r.T, 1)
    yield Inequality(scalar_part(r) >= 0)
    turned = r.matrix @ v
    yield Equation(turned, axis(1, 4) * turned[0])


def reached(sigma: Matrix, r: Matrix, pattern: Matrix, tolerance: Scalar) -> Scalar:
    order, form = sigma.shape[0], symplectic_form(sigma.shape[0] // 2)
    allowed = [let("allowed", tolerance**2 * sigma[k, k]) for k in range(order)]
    defect, pairs = r @ form @ r.T - form, list(combinations(range(order), 2))
    tests = [pattern[i, j] * sigma[i, j] ** 2 <= allowed[i] * sigma[j, j] for i, j in pairs]
    tests += [
        pattern[k, k] * (sigma[k, k] - sigma[k + 1, k + 1]) ** 2 <= allowed[k] * sigma[k, k]
        for k in range(0, order, 2)
    ]
    tests.append(sum(defect[pair] ** 2 for pair in pairs) <= tolerance**2)
    return And(*(let("small", test) for test in tests))


@formula("reached", tested={"result": FLAGS})
def reached2(sigma: Symmetric2, r: Matrix2, pattern: Symmetric2, tolerance: Positive) -> Scalar:
    """Like `reached4`, for one plane."""
    return reached(sigma, r, pattern, tolerance)


@formula("reached", tested={"result": FLAGS})
def reached4(sigma: Symmetric4, r: Matrix4, pattern: Symmetric4, tolerance: Positive) -> Scalar:
    """Whether R is symplectic and Σ has the pattern, to within the tolerance.

    A 1 in the pattern asks for a zero; on the diagonal, for equal entries in that plane.
    """
    return reached(sigma, r, pattern, tolerance)


@claim("reached", "5.6-5.8, patterns")
def reaching() -> Statements:
    """The test of a result fails for a coupling, for unequal entries and for a stretch.

    With a tolerance t, a zero of the pattern needs Σᵢⱼ² ≤ t² ΣᵢᵢΣⱼⱼ, and two equal variances may
    differ by t times the first. The squares of R γ Rᵀ − γ above the diagonal may add up to t². It
    is tried on a normal result, and on three that are off by 2t.
    """
    tolerance = Rational(1, 10**12)
    for order, test in ((2, reached2), (4, reached4)):
        unit, everything = identity(order), Matrix.build(order, order, lambda i, j: 1)
        stretched = diagonal(*[1] * (order - 1), 1 + 2 * tolerance)
        cases = {
            "normal": (unit, unit),
            "coupled": (unit + everything * 2 * tolerance, unit),
            "unequal": (stretched, unit),
            "stretched": (unit, stretched),
        }
        passing = [
            name for name, case in cases.items() if unfold(test(*case, everything, tolerance))
        ]
        yield Fact(f"the results of order {order} that pass", passing, ["normal"])

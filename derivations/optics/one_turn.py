"""The normal form of a one-turn map.

The modes of a symplectic M are the eigenspaces of its even half E, with the cosines of their phase
advances as eigenvalues. For a 4×4 map E = a + W and W² = d, so these are a ± √d.
1. Take Edwards and Teng's T of `decoupling-frame`, which takes the planes to the modes. For a 2×2
   map, T = 1.
2. Let Mₖ be the diagonal 2×2 blocks of T̄ M T.
3. Take cₖ, sₖ and Aₖ from Mₖ by `courant-snyder`. Then N = T diag(A₁, A₂).
4. Take the tune Qₖ and the damping dₖ from cₖ and sₖ by `tune-and-damping`.

None of this needs M to be symplectic: T and N are so for any M, and only the blocks of T̄ M T off
its diagonal remain. They vanish as far as M commutes with its adjoint.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from sympy import And, Rational, atan2, cos, exp, log, pi, sin, sqrt

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    called,
    diagonal,
    identity,
    let,
    where,
)
from symplectic_sym.algebra.kinds import Matrix2, Matrix4, Real
from symplectic_sym.algebra.precision import ROUNDING
from symplectic_sym.proof import Equation, Inequality, Statements, claim, formula

from ..notation import applied, described, entries_of, entry_of, in_blocks, spelled
from ..numerics.ordering import TIE
from ..phase_space.forms import blocks
from .adjoints import adjoint, block, even_half, form_of, is_symplectic, without_scalar
from .exponential import LARGEST

APART = Rational(1, 10**5)  # two cosines, and a sine from 0; what is closer counts as a resonance
# A defect mixes two modes by its size over the gap of their cosines. So it is held to MIXING times
# the square of that gap, and to DEFECT.
MIXING, DEFECT = Rational(1, 1000), Rational(1, 10**6)


class Plane(NamedTuple):
    """A 2×2 map is A (c + s γ) A⁻¹, where A is `matrix`."""

    cosine: Scalar
    sine: Scalar
    matrix: Matrix


class Turn(NamedTuple):
    tune: Scalar
    damping: Scalar


class MapModes(NamedTuple):
    tunes: Vector
    damping: Vector
    matrix: Matrix
    regular: Scalar


@formula("courant-snyder")
def courant_snyder(m: Matrix2) -> Plane:
    """The eigenvalue c + i s of a stable 2×2 map, and A = [[β, 0], [−α, 1]]/√β."""
    c, h = let("c", (m[0, 0] + m[1, 1]) / 2), let("h", (m[0, 0] - m[1, 1]) / 2)
    size = let("size", sqrt(-m[0, 1] * m[1, 0] - h**2), shown=True)
    s = let("s", where(m[0, 1] < 0, -size, size))
    root = let("root", sqrt(m[0, 1] / s), r"\sqrt{\beta}")
    return Plane(c, s, let("a", Matrix([[root, 0], [-h / (s * root), 1 / root]]), "A"))


@formula("tune-and-damping", internal=True)
def tune_and_damping(c: Real, s: Real) -> Turn:
    """Q in [0, 1) and d, with c + i s = exp(2π i Q − d)."""
    turns = let("turns", atan2(s, c) / (2 * pi), shown=True)
    damping = -log(let("area", c**2 + s**2, shown=True)) / 2
    return Turn(let("tune", where(s < 0, turns + 1, turns), "Q"), let("damping", damping, "d"))


def split_cosines(m: Matrix) -> tuple[Scalar, Matrix, Scalar]:
    """a, W and r. The mode that lives most in x has the cosine a + r, and the other a − r."""
    a, w, d = without_scalar(even_half(m))
    root = let("root", sqrt(d), shown=True)
    return a, w, let("shift", where(w[0, 0] < 0, -root, root), "r")


@formula("decoupling-frame", internal=True)
def decoupling_frame4(m: Matrix4) -> Matrix:
    """The symplectic T that takes each plane to the mode that lives most in it."""
    _, w, shift = split_cosines(m)
    total = let("total", w[0, 0] + shift, shown=True)
    g = let("g", spelled(r"\sqrt{#}", sqrt(total / (2 * shift)), total / (2 * shift)))
    lower = let("lower", let("slope", g / total, shown=True) * block(w, 1, 0), "C")
    rows = [[lower.alike(g), -adjoint(lower)], [lower, lower.alike(g)]]
    t = Matrix.build(4, 4, lambda i, j: rows[i // 2][j // 2][i % 2, j % 2])
    return called("T", in_blocks(t, *rows))


def own_blocks(m: Matrix, t: Matrix) -> list[Matrix]:
    """The diagonal blocks of T̄ M T."""
    decoupled = adjoint(t) @ let("moved", m @ t, shown=True)
    return [let("own", block(decoupled, k, k), f"M_{k + 1}") for k in range(m.shape[0] // 2)]


def modes_in(m: Matrix, t: Matrix, tolerance: Scalar, *tests: Scalar) -> MapModes:
    """The results from the frame T. They are regular if the `tests` of that frame hold too."""
    planes = [courant_snyder(each) for each in own_blocks(m, t)]
    tunes, damping = zip(*(tune_and_damping(c, s) for c, s, _ in planes), strict=True)
    n = let("n", t @ blocks(*(plane.matrix for plane in planes)), "N")

    gaps = [let("gap", abs(p.cosine - q.cosine), shown=True) for p, q in combinations(planes, 2)]
    apart = [let("apart", each > APART) for each in (*gaps, *(abs(p.sine) for p in planes))]
    allowed = tolerance
    for limit in (DEFECT, *(MIXING * gap**2 for gap in gaps)):
        allowed = let("allowed", where(limit < allowed, limit, allowed), shown=True)
    in_range = let("in_range", sum(each**2 for each in n.entries) < LARGEST)
    is_exact = is_symplectic(m, allowed + 16 * ROUNDING)
    regular = let("regular", And(is_exact, in_range, *apart, *tests))
    return MapModes(Vector(*tunes), Vector(*damping), n, regular)


TESTED = {"regular": "tests/beam/test_maps.py::test_the_fast_pass_flags_what_it_cannot_do"}


@formula("map-modes", tested=TESTED)
def map_modes2(m: Matrix2, tolerance: Real) -> MapModes:
    """The tune, the damping and N of a 2×2 map, and whether they can be trusted."""
    return modes_in(m, identity(2), tolerance)


@formula("map-modes", tested=TESTED)
def map_modes4(m: Matrix4, tolerance: Real) -> MapModes:
    """The tunes, the damping and N of a 4×4 map in plane order, and whether they can be trusted."""
    t = decoupling_frame4(m)
    return modes_in(m, t, tolerance, let("no_tie", 2 * t[0, 0] ** 2 - 1 > 2 * TIE))


@claim("courant-snyder", "optics")
def one_plane(m: Matrix2) -> Statements:
    """A symplectic lower triangle takes a stable 2×2 map to a multiple of a rotation."""
    c, s, a = courant_snyder(m)
    yield Equation(m @ a, a @ (c + s * form_of(m)))
    yield Equation(a.det(), 1)
    yield Equation(entries_of(a, (0, 1)), 0)
    yield Inequality(entry_of(a, 0, 0) >= 0)


@claim("tune-and-damping", "optics")
def polar_form(c: Real, s: Real) -> Statements:
    """The tune Q and the damping d are the polar form of an eigenvalue c + i s."""
    tune, damping = tune_and_damping(c, s)
    yield Equation(exp(-damping) * Vector(cos(2 * pi * tune), sin(2 * pi * tune)), Vector(c, s))
    yield Inequality(tune >= 0, tune < 1)


@claim("decoupling-frame", "optics")
def frame_of_two_planes(m: Matrix4) -> Statements:
    """T is symplectic. Its columns are eigenvectors of E that live most in their own planes."""
    t, (a, w, shift) = decoupling_frame4(m), split_cosines(m)
    yield Equation(t.T @ form_of(m) @ t, form_of(m))
    yield Equation(even_half(m) @ t, t @ diagonal(*[a + shift] * 2, *[a - shift] * 2))
    yield Equation(block(t, 0, 0), block(t, 1, 1), t[0, 0])
    yield Inequality(t[0, 0] >= 0)
    yield Inequality(2 * t[0, 0] ** 2 >= 1, difference=w[0, 0] / shift)


def turning(z: Matrix) -> Matrix:
    """Z + 5γ is as general as Z. Unlike Z, it is stable at most points that are tried."""
    return z + 5 * form_of(z)


def is_normal_form(found: MapModes, m: Matrix, t: Matrix) -> Iterator[Equation | Inequality]:
    """N is T times the Aₖ of the diagonal blocks Mₖ of T̄ M T, whose eigenvalues give the tunes."""
    steps = "as in the steps above"
    decoupled = adjoint(described("T", t)) @ described("M", m) @ described("T", t)
    for k, own in enumerate(own_blocks(m, t)):
        columns = range(m.shape[0]), (2 * k, 2 * k + 1)
        c, s, a = courant_snyder(own)
        c, s = described("c_{k}", c, steps), described("s_{k}", s, steps)
        a = described("A_k", a, steps)
        own, tune = described("M_k", own, steps), described("Q_{k}", found.tunes[k], steps)
        damping = described("d_{k}", found.damping[k], steps)
        n, own_t = (
            described(letter, each.take(*columns), "the columns of mode k in N and T")
            for letter, each in (("N_k", found.matrix), ("T_k", t))
        )
        yield Equation(own, spelled(r"\left(#\right)_{kk}", block(decoupled, k, k), decoupled))
        yield Equation(tune, applied("Q", tune_and_damping(c, s).tune, c, s))
        yield Inequality(tune < 1)
        yield Equation(s * cos(2 * pi * tune), c * sin(2 * pi * tune))
        yield Equation(exp(-2 * damping), own.det())
        yield Equation(n @ adjoint(a), own_t)


@claim("map-modes", "optics", lemmas=True)
def normal_form_of_a_map(y: Matrix2, z: Matrix4, tolerance: Real) -> Statements:
    """N takes a symplectic map to a rotation in each mode.

    T and each Aₖ are symplectic, so N is. In the frame T, E is diagonal with two different numbers.
    M commutes with E, so it has only its diagonal blocks there, and Aₖ makes each a rotation. The
    lemmas hold for any M of order 2 or 4, and Q(c, s) is the tune of `tune-and-damping`.
    """
    yield from is_normal_form(map_modes2(y, tolerance), y, identity(2))
    m = turning(z)
    yield from is_normal_form(map_modes4(m, tolerance), m, decoupling_frame4(m))

"""The phase and the order of the modes.

A rotation within a mode keeps the normal form. The Courant–Snyder phase is the one that makes
N₁₂ = N₃₄ = 0, and N₁₁ and N₃₃ not negative.
"""

from collections.abc import Callable
from typing import NamedTuple

from sympy import Rational, sqrt

from symplectic_sym.algebra import (
    Matrix,
    Scalar,
    Vector,
    axis,
    called,
    diagonal,
    dot,
    guarded,
    let,
    symplectic_form,
    where,
    written_as,
)
from symplectic_sym.algebra.kinds import Matrix4, Matrix6, Positive, Real, Vector2, Vector3
from symplectic_sym.proof import Equation, Inequality, Statements, claim, formula

from ..notation import described, entries_of, entry_of, written_like
from ..phase_space.forms import blocks, normal_form

OTHER_PLANE_FIRST = 2, 3, 0, 1
UNDERFLOW = Rational(1, 10**290)


class NormalForm(NamedTuple):
    emittances: Vector
    matrix: Matrix


def phase_of(lead: Vector, size: Scalar) -> Vector:
    return let("phase", lead / let("norm", sqrt(dot(lead, lead) * size), shown=True), "c")


@formula("mode-phase")
def mode_phase(lead: Vector2, size: Positive) -> Vector:
    """(cos μ, sin μ)/√size, where μ is the angle of `lead`, or 0 if it has none."""
    return phase_of(
        let("v", guarded(lead, when=dot(lead, lead) <= UNDERFLOW, use=axis(1, 2)), shown=True), size
    )


@claim("mode-phase", "stable form")
def courant_snyder_phase(v: Vector2, w: Positive) -> Statements:
    """A phase rotation of a mode clears the second entry of one of its rows, and divides by √w.

    v⃗ holds the mode's two entries in that row. Its columns are multiplied by [[c₁, −c₂], [c₂, c₁]].
    """
    c, s = phase = mode_phase(v, w)
    yield Equation(w * (c**2 + s**2), 1)
    yield Equation(v[1] * c, v[0] * s)
    yield Inequality(v[0] * c + v[1] * s > 0)
    yield Equation(sqrt(w) * phase, axis(1, 2), given=[dot(v, v) <= UNDERFLOW])


def phases(
    f: Matrix, sizes: Vector, phase: Callable[[Vector, Scalar], Vector] = phase_of
) -> Matrix:
    """For each mode, the rotation over √size that clears the second entry of its own row of F."""
    leads = (Vector(f[k, k], f[k, k + 1]) for k in range(0, f.shape[0], 2))
    turns = (Matrix([[c, -s], [s, c]]) for c, s in map(phase, leads, sizes))
    p = blocks(*turns)
    meaning = "block diagonal, and sets the phase and the size of each mode as in `mode-phase`"
    return written_like(described("P", p, meaning), p)


def in_phase(f: Matrix, p: Matrix) -> Matrix:
    """F P, with exact zeros where P clears an entry."""
    n = f @ p
    cleared = [(k, k + 1) for k in range(0, f.shape[0], 2)]
    exact = Matrix.build(*n.shape, lambda i, j: 0 if (i, j) in cleared else n[i, j])
    return let("n", written_as(n.notation, exact), "N")


def is_in_phase(n: Matrix) -> Statements:
    leads = range(0, n.shape[0], 2)
    n = called("N", n)
    yield Equation(entries_of(n, *((k, k + 1) for k in leads)), 0)
    yield Inequality(*(entry_of(n, k, k) >= 0 for k in leads))


@formula("mode-order")
def sorted_modes4(emittances: Vector2, n: Matrix4, sign: Real) -> NormalForm:
    """The same normal form, ascending for a positive `sign`, and descending for a negative one."""
    first, second = emittances
    exchange = let("exchange", sign * (first - second) > 0)
    f = let("f", where(exchange, n.take(range(4), OTHER_PLANE_FIRST), n), "F")
    return NormalForm(
        where(exchange, Vector(second, first), emittances),
        in_phase(f, phases(f, Vector(1, 1), mode_phase)),
    )


@claim("mode-order", "stable form")
def mode_order(epsilon: Vector2, m: Matrix4, s: Real) -> Statements:
    """Exchanging the modes of M and setting their phases keeps both M Σ̃ Mᵀ and M γ Mᵀ.

    The emittances then ascend for s > 0, and descend for s < 0.
    """
    emittances, n = sorted_modes4(epsilon, m, s)
    n, form = called("N", n), symplectic_form(2)
    emittances = let("ordered", emittances, r"\epsilon'")
    after = called(r"{\tilde{\Sigma}'}", normal_form(emittances.entries))
    yield Equation(n @ after @ n.T, m @ normal_form(epsilon.entries) @ m.T)
    yield Equation(n @ form @ n.T, m @ form @ m.T)
    yield Inequality(s * (emittances[1] - emittances[0]) >= 0)
    yield from is_in_phase(n)


@formula("normalized-factor", internal=True)
def normalized_factor6(f: Matrix6, signed: Vector3) -> NormalForm:
    """The emittances and N, from a factor whose K = Fᵀ γ F has only the entries `signed`.

    A mode that turns the wrong way, with a negative entry, is mirrored.
    """
    signs = let("sign", Vector(*(where(each < 0, -1, 1) for each in signed)), "s")
    emittances = let("epsilon", Vector(*(a * b for a, b in zip(signs, signed, strict=True))))
    g = let("g", f @ diagonal(*(each for sign in signs for each in (1, sign))), "G")
    return NormalForm(emittances, in_phase(g, phases(g, emittances, mode_phase)))


@claim("normalized-factor", "stable form")
def normalized_factor(f: Matrix6, kappa: Vector3) -> Statements:
    """N takes the normal form to the beam F Fᵀ. If κ⃗ holds the signed emittances of F, then each
    mode of N has the area 1.
    """
    emittances, n = normalized_factor6(f, kappa)
    n, form = called("N", n), symplectic_form(3)
    yield Equation(n @ normal_form(emittances.entries) @ n.T, f @ f.T)
    for k, signed in zip((0, 2, 4), kappa, strict=True):
        after, before = (entry_of(m.T @ form @ m, k, k + 1) for m in (n, f))
        yield Equation(signed * after, before)
    yield Equation(emittances, Vector(*map(abs, kappa)))
    yield from is_in_phase(n)

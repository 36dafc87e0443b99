"""Optical functions.

Mais and Ripken's functions describe each mode as it is seen in each plane. Edwards and Teng's
describe two uncoupled planes, and the 2×2 matrix R that couples them.
"""

from itertools import product
from typing import NamedTuple

from sympy import sqrt

from symplectic_sym.algebra import Matrix, Scalar, Vector, guarded, let
from symplectic_sym.algebra.kinds import Matrix2, Matrix4, Real, Symmetric2, Vector2
from symplectic_sym.proof import Equation, Inequality, Statements, claim, formula

from ..notation import described
from ..phase_space.forms import adjoint, normal_form

PLANES = (0, 1), (2, 3)


class Twiss(NamedTuple):
    beta: Scalar
    alpha: Scalar
    gamma: Scalar


class EdwardsTeng(NamedTuple):
    beta: Vector
    alpha: Vector
    gamma: Vector
    coupling: Matrix


def ellipse(beta: Scalar, alpha: Scalar, gamma: Scalar, meaning: str) -> Matrix:
    values = {r"\beta": beta, r"\alpha": alpha, r"\gamma": gamma}
    beta, alpha, gamma = (described(*each, meaning) for each in values.items())
    return Matrix([[beta, -alpha], [-alpha, gamma]])


def is_ellipse_of(own: Matrix, beta: Scalar, alpha: Scalar, gamma: Scalar) -> Equation:
    x = described("X", own, "the 2×2 block of N there")
    return Equation(ellipse(beta, alpha, gamma, "the functions of one mode in one plane"), x @ x.T)


@formula("projected-emittance")
def projected_emittance(sigma: Symmetric2) -> Scalar:
    """√det of one plane's block. It is 0 for a cold plane, and no product in it can overflow."""
    mean, cross = let("mean", sqrt(sigma[0, 0]) * sqrt(sigma[1, 1]), shown=True), abs(sigma[0, 1])
    return sqrt(let("gap", guarded(mean - cross, when=mean < cross, use=0), shown=True)) * sqrt(
        mean + cross
    )


@claim("projected-emittance", "optics")
def projected(sigma: Symmetric2) -> Statements:
    """The projected emittance is the root of the determinant of a plane, or 0 if it has none."""
    epsilon = let("epsilon", projected_emittance(sigma))
    yield Equation(epsilon**2, sigma.det())
    yield Inequality(epsilon >= 0)
    yield Equation(epsilon, 0, given=[sigma.det() < 0], guards=True)


@formula("mais-ripken")
def mais_ripken(block: Matrix2) -> Twiss:
    """β, α and γ of one mode in one plane, from that 2×2 block of N."""
    square = block @ block.T
    return Twiss(square[0, 0], -square[0, 1], square[1, 1])


@claim("mais-ripken", "optics")
def planes_are_sums_of_modes(n: Matrix4, epsilon: Vector2) -> Statements:
    """In each plane, the beam is the sum of the ellipses of the modes, weighted by emittance.

    Bⱼₖ is the ellipse of mode k in plane j, which is the first matrix below.
    """
    for plane, mode in product(PLANES, repeat=2):
        yield is_ellipse_of(n.take(plane, mode), *mais_ripken(n.take(plane, mode)))
    sigma = n @ normal_form(epsilon.entries) @ n.T
    for j, plane in enumerate(PLANES, 1):
        first, second = (
            described(f"B_{{{j}{k}}}", ellipse(*mais_ripken(n.take(plane, mode)), ""))
            for k, mode in enumerate(PLANES, 1)
        )
        yield Equation(sigma.take(plane, plane), epsilon[0] * first + epsilon[1] * second)


@formula("edwards-teng", "edwards-teng-blocks")
def edwards_teng_of(n: Matrix4) -> EdwardsTeng:
    """β, α and γ of both modes, and MAD-X's coupling matrix R, from N in plane order."""
    x, y = (n.take(plane, plane) for plane in PLANES)
    shares = [let("share", block.det(), f"s_{{{k}}}") for k, block in enumerate((x, y), 1)]
    beta, alpha, gamma = (
        Vector(first / shares[0], second / shares[1])
        for first, second in zip(mais_ripken(x), mais_ripken(y), strict=True)
    )
    return EdwardsTeng(beta, alpha, gamma, -(n.take(PLANES[1], PLANES[0]) @ adjoint(x)) / shares[0])


@claim("edwards-teng", "optics")
def edwards_teng(r: Matrix2, u: Vector2, alpha: Vector2, g: Real) -> Statements:
    """The parameters are recovered from N = g [[1, R̄], [−R, 1]] diag(A₁, A₂).

    Here Aₖ = [[βₖ, 0], [−αₖ, 1]]/√βₖ with any βₖ > 0, and g is any number.
    """
    beta = described(r"\beta", let("beta", Vector(*(each**2 for each in u))))
    a1, a2 = (Matrix([[b, 0], [-a, 1]]) / sqrt(b) for b, a in zip(beta, alpha, strict=True))
    blocks = [[a1, adjoint(r) @ a2], [-(r @ a1), a2]]
    n = Matrix.build(4, 4, lambda i, j: g * blocks[i // 2][j // 2][i % 2, j % 2])
    found = edwards_teng_of(let("n", n, "N"))
    gamma = Vector(*((1 + a**2) / b for b, a in zip(beta, alpha, strict=True)))
    letters = r"\beta'", r"\alpha'", r"\gamma'", "R'"
    for letter, each, given in zip(letters, found, (beta, alpha, gamma, r), strict=True):
        yield Equation(
            described(letter, each, "found from that N as in `edwards-teng-blocks`"), given
        )


@claim("edwards-teng-blocks", "optics")
def edwards_teng_of_any_matrix(n: Matrix4) -> Statements:
    """For any N, each ellipse is that of the mode's own block, scaled to the determinant 1, and −R
    takes the first mode's block in x to that in y.
    """
    found = edwards_teng_of(n)
    for k, plane in enumerate(PLANES):
        own = described("X", n.take(plane, plane), "a diagonal 2×2 block of N")
        scaled = ellipse(
            found.beta[k], found.alpha[k], found.gamma[k], "the parameters of its mode"
        )
        yield Equation(own.det() * scaled, own @ own.T)
    r = described("R", found.coupling, "the coupling matrix")
    yield Equation(-(r @ n.take(PLANES[0], PLANES[0])), n.take(PLANES[1], PLANES[0]))

"""Decoupled beams in components.

Zeros in the beam matrix are equivalent to a form of the component matrix.
"""

from collections.abc import Iterator

from symplectic_sym.algebra import Matrix, Scalar, diagonal
from symplectic_sym.algebra.dirac import Dirac
from symplectic_sym.algebra.kinds import Beam
from symplectic_sym.proof import Equation, Statements, claim

from .shapes import couplings, entry


def form(sigma: Dirac, *rows: str) -> Matrix:
    """The component matrix with these `rows`. Its first row and column hold Σ⁰₀ and zeros.

    23 is Σ²₃, and `s` and `a` are plus and minus the component across the diagonal.
    """
    cells = [["00", "0", "0", "0"], *(["0", *row.split()] for row in rows)]

    def component(k: int, m: int) -> Scalar:
        cell, across = cells[k][m], sigma.at(k, m)
        named = {"0": 0, "s": across, "a": -across}
        return named[cell] if cell in named else sigma.at(int(cell[0]), int(cell[1]))

    return Matrix.build(4, 4, component)


def equivalent(sigma: Dirac, pattern: str, *rows: str) -> Iterator[Equation]:
    """The beam has the pattern if, and only if, its component matrix has these `rows`."""
    zeros, printed = couplings(sigma, pattern), form(sigma, *rows)
    yield Equation(sigma.components, printed, given=[Equation(zeros, 0)])
    yield Equation(zeros, 0, given=[Equation(sigma.components, printed)])


@claim("pattern-xx-yy", "5.6, first pattern")
def pattern_xx_yy(sigma: Beam) -> Statements:
    """The components of a beam with x, x′ decoupled from y, y′."""
    return equivalent(sigma, "x,x'", "11 0 0", "0 22 32", "0 23 33")


@claim("pattern-xy", "5.6, second pattern")
def pattern_xy(sigma: Beam) -> Statements:
    """The components of a beam with x, y decoupled from x′, y′."""
    return equivalent(sigma, "x,y", "11 0 31", "0 22 0", "13 0 33")


@claim("pattern-xyp", "5.6, third pattern")
def pattern_xyp(sigma: Beam) -> Statements:
    """The components of a beam with x, y′ decoupled from x′, y."""
    return equivalent(sigma, "x,y'", "11 32 0", "23 22 0", "0 0 33")


@pattern_xyp.corrected
def pattern_xyp_corrected(sigma: Beam) -> Statements:
    """The two free components off the diagonal are Σ²₁ and Σ¹₂. They stand in the right places,
    but under the names Σ³₂ and Σ²₃, which are zero in this pattern.
    """
    return equivalent(sigma, "x,y'", "11 21 0", "12 22 0", "0 0 33")


@claim("pattern-diagonal", "5.7, 5.8, patterns")
def pattern_diagonal(sigma: Beam) -> Statements:
    """A diagonal beam has diagonal components. In normal form, only Σ⁰₀ and Σ¹₁ are left."""
    yield from equivalent(sigma, "x|x'|y|y'", "11 0 0", "0 22 0", "0 0 33")
    first, second = entry(sigma, 0, 0), entry(sigma, 2, 2)
    normal = sigma.matrix, diagonal(first, first, second, second)
    printed = sigma.components, form(sigma, "11 0 0", "0 0 0", "0 0 0")
    yield Equation(*printed, given=[Equation(*normal)])
    yield Equation(*normal, given=[Equation(*printed)])


@claim("pattern-x", "5.11")
def pattern_x(sigma: Beam) -> Statements:
    """With x decoupled, the component matrix is symmetric."""
    return equivalent(sigma, "x", "11 s s", "s 22 s", "s s 33")


@claim("pattern-xp", "5.11")
def pattern_xp(sigma: Beam) -> Statements:
    """The components of a beam with x′ decoupled."""
    return equivalent(sigma, "x'", "11 a a", "a 22 s", "a s 33")


@claim("pattern-y", "5.11")
def pattern_y(sigma: Beam) -> Statements:
    """The components of a beam with y decoupled."""
    return equivalent(sigma, "y", "11 a s", "a 22 a", "s a 33")


@claim("pattern-yp", "5.11")
def pattern_yp(sigma: Beam) -> Statements:
    """The components of a beam with y′ decoupled."""
    return equivalent(sigma, "y'", "11 s a", "s 22 a", "a a 33")

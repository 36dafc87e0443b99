"""Patterns of zeros in a beam matrix.

A pattern names the sets of coordinates that are decoupled from each other, with a bar between
them: "x,x'|y,y'". The coordinates that it leaves out form one more set, so "x" decouples x.
"""

from itertools import combinations

from symplectic_sym.algebra import Matrix, Scalar, Vector
from symplectic_sym.algebra.dirac import Dirac
from symplectic_sym.algebra.represented import Represented

from ..notation import entries_of, entry_of

COORDINATES = "x", "x'", "y", "y'"


def entry(z: Represented, i: int, j: int) -> Scalar:
    """An entry of the representative matrix, counted from 0 and typeset from 1."""
    return entry_of(z.matrix, i, j)


def zeros(pattern: str) -> list[tuple[int, int]]:
    """The places above the diagonal at which the pattern has a zero."""
    sets = [{COORDINATES.index(name) for name in each.split(",")} for each in pattern.split("|")]
    pairs = combinations(range(4), 2)
    return [(i, j) for i, j in pairs if any((i in each) != (j in each) for each in sets)]


def couplings(sigma: Dirac, pattern: str) -> Vector:
    """The entries of `sigma` that are zero in the pattern."""
    return entries_of(sigma.matrix, *zeros(pattern))


def shaped(m: Matrix, pattern: str) -> Dirac:
    """The symmetric matrix `m` with zeros put where the pattern has them."""
    places = {*zeros(pattern), *((j, i) for i, j in zeros(pattern))}
    return Dirac.from_matrix(Matrix.build(4, 4, lambda i, j: 0 if (i, j) in places else m[i, j]))

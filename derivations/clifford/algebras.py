"""Small algebras and Clifford algebras.

An algebra is named by its structure: R, C and H are the real numbers, the complex numbers and the
quaternions, and R(d) the matrices of order d. The structure is computed from the multiplication
table alone, by its centre and the squares of its units.
"""

from functools import reduce
from itertools import combinations
from operator import matmul

import sympy

from symplectic_sym.algebra import Matrix, called, clifford, diagonal, dirac, identity, pauli
from symplectic_sym.proof import Equation, Fact, Statements, claim

from .sign_tables import associative_tables, clifford_table, has_a_complex_unit, structure

BIREAL, COMPLEX = "R ⊕ R", "C"
COCKLE, TESSARINES, HAMILTON = "R(2)", "C ⊕ C", "H"

CLIFFORD_ALGEBRAS = [
    ["R", "C", "H", "H ⊕ H", "H(2)"],
    ["R ⊕ R", "R(2)", "C(2)", "H(2)", "H(2) ⊕ H(2)"],
    ["R(2)", "R(2) ⊕ R(2)", "R(4)", "C(4)", "H(4)"],
    ["C(2)", "R(4)", "R(4) ⊕ R(4)", "R(8)", "C(8)"],
    ["H(2)", "C(4)", "R(8)", "R(8) ⊕ R(8)", "R(16)"],
]


def algebras_are(units: int, *names: str) -> Fact:
    """Try every multiplication table with this many units, and name the associative ones."""
    found = {structure(table) for table in associative_tables(units)}
    return Fact(f"the algebras with {units} unit{'s' * (units > 1)}", sorted(found), sorted(names))


def dimension(matrices: list[Matrix]) -> int:
    """The dimension of the space that the matrices span."""
    return sympy.Matrix([m.entries for m in matrices]).to_DM().rank()


@claim("small-algebras", "3.3")
def small_algebras() -> Statements:
    """There is one algebra with 1 unit, there are two with 2 units, and there is none with 3."""
    yield algebras_are(1, "R")
    yield algebras_are(2, BIREAL, COMPLEX)
    yield algebras_are(3)


@small_algebras.provided("the product of two units is plus or minus a unit")
def three_units() -> Statements:
    """The diagonal matrices of order 3 are an associative algebra with a basis of three units:
    1, diag(1, 1, −1) and diag(1, −1, 1). The product of the last two is not a unit.
    """
    units = [identity(3), diagonal(1, 1, -1), diagonal(1, -1, 1)]
    products = [a @ b for a in units for b in units]
    is_algebra = dimension(units) == dimension(products) == 3 and all(u @ u == 1 for u in units)
    return Fact("three units span an algebra", is_algebra, False)


@claim("four-unit-algebras", "3.3")
def four_units() -> Statements:
    """The algebras with 4 units are the Cockle quaternions, tessarines and Hamilton quaternions."""
    found = {structure(table) for table in associative_tables(4) if has_a_complex_unit(table)}
    what = "the algebras with 4 units, of which one or more are complex"
    return Fact(what, sorted(found), sorted([COCKLE, TESSARINES, HAMILTON]))


@four_units.provided("at least one unit is complex, or the list is read as one of examples")
def four_bireal_units() -> Statements:
    """There is one more algebra, R ⊕ R ⊕ R ⊕ R. It has three commuting bireal units, and is that
    of the diagonal matrices of order 4.
    """
    return algebras_are(4, COCKLE, TESSARINES, HAMILTON)


@claim("clifford-scheme", "3.3, steps 1 to N", lemmas=True)
def clifford_scheme() -> Statements:
    """Products of like generators are complex units, mixed ones bireal; there are 2ᴺ units.

    Any two generators multiply like two of those of Cl(2,2). A unit is a choice of generators.
    """
    letters = r"\beta_{1}", r"\beta_{2}", r"\gamma_{1}", r"\gamma_{2}"
    beta1, beta2, gamma1, gamma2 = map(called, letters, clifford(2, 2))
    for a, b, square in ((beta1, beta2, -1), (gamma1, gamma2, -1), (beta1, gamma1, 1)):
        yield Equation(a * b, -(b * a))
        yield Equation((a * b) ** 2, square)
    n, k = sympy.symbols("N k", integer=True, nonnegative=True)
    choices = sympy.summation(sympy.binomial(n, k), (k, 0, n))
    yield Fact("the number of products of 0, 1, …, N different generators", choices, 2**n)


@claim("clifford-table", "3.4, table", lemmas=True)
def clifford_algebras() -> Statements:
    """The structure of the 25 algebras Cl(p,q) with p and q up to 4.

    Each is semisimple, so by Wedderburn's theorem it is a sum of matrix algebras over R, C or H.
    Its dimension, its centre and the squares of its units, which are computed, tell which.
    """
    for p, printed in enumerate(CLIFFORD_ALGEBRAS):
        row = [structure(clifford_table(p, q)) for q in range(5)]
        yield Fact(f"Cl({p},0) to Cl({p},4)", row, printed)


@claim("clifford-isomorphic", "3.4, last display", lemmas=True)
def clifford_isomorphic() -> Statements:
    """R(2) is both Cl(2,0) and Cl(1,1), and R(4) is both Cl(3,1) and Cl(2,2).

    For each there are matrices that obey its relations, and whose products span all matrices.
    The dimensions agree, so this is an isomorphism.
    """
    for p, q, order, names, generators in (
        (2, 0, 2, "β₁, β₂", [pauli.beta1, pauli.beta2]),
        (1, 1, 2, "β₁, γ", [pauli.beta1, pauli.gamma]),
        (3, 1, 4, "β²₁, β²₂, β²₃, γ¹", [*dirac.beta2, dirac.gamma1]),
        (2, 2, 4, "β¹₂, β¹₃, γ², γ³", [dirac.beta1[1], dirac.beta1[2], dirac.gamma2, dirac.gamma3]),
    ):
        matrices = [generator.matrix for generator in generators]
        squares = [1] * p + [-1] * q
        obeyed = all(m @ m == square for m, square in zip(matrices, squares, strict=True))
        obeyed &= all(a @ b == -(b @ a) for a, b in combinations(matrices, 2))
        choices = (each for k in range(p + q + 1) for each in combinations(matrices, k))
        products = [reduce(matmul, each, identity(order)) for each in choices]
        yield Fact(f"the matrices {names} obey the relations of Cl({p},{q})", obeyed, True)
        yield Fact("the dimension that their products span", dimension(products), order**2)

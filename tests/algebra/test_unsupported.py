"""The first lines of a user of galgebra, kingdon or SymForce work, or say what to write."""

import numpy as np
import pytest
import sympy

from symplectic_sym.algebra import Matrix, Vector, clifford, cross, dot, exp
from symplectic_sym.algebra.kinds import Real
from symplectic_sym.codegen.program import compile_formula
from symplectic_sym.proof import DerivationError, Equation, claim, formula, verify
from symplectic_sym.proof.errors import UnsupportedError

e1, e2, e3 = clifford(3)
t = sympy.Symbol("t")
v, m = Vector(1, t, 0), Matrix([[1, t], [2, 3]])


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: e1 >> e2, r"r \* x \* ~r"),
        (lambda: e1 @ e2, "projection"),
        (lambda: e1[1], r"x.grade\(k\)"),
        (lambda: e1**0.5, r"exp\(t \* log\(R\)\)"),
        (lambda: e1 > 0, "x.scalar"),
        (lambda: abs(e1), r"x.norm\(\)"),
        (lambda: float(e1 | e1), "x.scalar"),
        (lambda: sympy.sqrt(e1 | e1), "x.scalar"),
        (lambda: e1.sp(e2), r"\(x \* y\).scalar"),
        (lambda: e1.e21, r"x.units\(\)"),
        (lambda: m.eigenvals(), "to_sympy"),
        (lambda: e1 * v, "Units"),
        (lambda: np.ones(2) * e1, "generated code"),
        (lambda: e1 + clifford(3)[0], "from one call"),
        (lambda: clifford([1, 1, 0]), "counts of generators"),
        (lambda: exp(m), "from_matrix"),
        (lambda: m * m, "m @ n"),
        (lambda: m[0], r"m\[i, j\]"),
        (lambda: v.norm(), r"norm\(a\)"),
        (lambda: v ^ v, r"cross\(a, b\)"),
        (lambda: dot(e1, e2), r"x \| y"),
        (lambda: cross([1, 2], [3, 4]), "3-vectors"),
        (lambda: Matrix([1, 2]), "list of rows"),
        (lambda: Matrix([[t, t], [1, 1]]) ** -1, "determinant is 0"),
    ],
)
def test_a_refusal_gives_a_way_round(call, advice):
    with pytest.raises((TypeError, ValueError, AttributeError), match=advice):
        call()


def test_in_a_claim_it_has_file_and_line():
    @claim("sandwich")
    def sandwich():
        return e1 >> e2

    line = sandwich.body.__code__.co_firstlineno + 2
    with pytest.raises(DerivationError, match=rf"test_unsupported.py:{line}: .*r \* x \* ~r"):
        verify(sandwich)


@pytest.mark.parametrize(
    ("function", "advice"),
    [
        (sympy.acot, r"write atan\(1 / x\)"),
        (sympy.sign, "write where"),
        (sympy.erf, "make its value a parameter"),
        (lambda x: sympy.Piecewise((x, x > 0), (0, True)), "Piecewise .* write where"),
        (lambda x: 2**x, r"write exp\(b \* log\(a\)\)"),
    ],
)
def test_a_function_that_is_not_supported_gets_a_way_round(function, advice):
    @formula("twice")
    def value(x: Real):
        return function(x)

    @claim("twice")
    def twice(x: Real):
        return Equation(value(x) * (x + 1) - value(x), value(x) * x)

    with pytest.raises(DerivationError, match=rf"test_unsupported.py:\d+: .*{advice}"):
        verify(twice)
    with pytest.raises(UnsupportedError, match=f"{advice}"):
        compile_formula(value)


def test_sympy_differentiates_and_prints_them():
    x, y = sympy.symbols("x y")
    u = x**3 * y**2 * e1
    assert u.diff(x, 2, y) == sympy.diff(u, x, x, y) == 12 * x * y * e1 and u.diff(x, 0) == u
    assert sympy.latex(x * e1 * e2) == r"x\,\mathbf{e}_{12}"


def test_sympy_matrices_mix_with_ours():
    theirs, column = sympy.Matrix([[t, 1], [0, 2]]), sympy.Matrix([1, t])
    assert (theirs @ m @ theirs + theirs).to_sympy() == (
        theirs * m.to_sympy() * theirs + theirs
    ).expand()
    assert (m @ column).to_sympy() == m.to_sympy() * column
    assert theirs @ Vector(column) == theirs * column
    assert Matrix(theirs) ** -2 == theirs**-2

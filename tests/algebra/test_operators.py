"""Products, duals and inverses, against galgebra and kingdon on random elements."""

import operator
import random

import pytest
import sympy
from galgebra.ga import Ga

from symplectic_sym.algebra import Multivector, clifford, dirac, kinds, pauli
from symplectic_sym.algebra.notation import tex

SIGNATURES = [(1, 0, 0), (0, 2, 0), (3, 0, 0), (2, 0, 1), (1, 3, 0), (3, 0, 1), (1, 1, 2)]
FIVE = [(3, 1, 1)]
PRODUCTS = [operator.mul, operator.xor, operator.or_, operator.lt, operator.gt]
t = sympy.Symbol("t")


def random_elements(model, count, seed=0):
    choose = random.Random(seed)
    return [model.map(lambda _: choose.randint(-9, 9)) for _ in range(count)]


@pytest.mark.parametrize(
    "model", [clifford(*each)[0] for each in SIGNATURES[1:4]] + [dirac.one, pauli.one], ids=repr
)
def test_operators_are_those_of_galgebra(model):
    a, b = random_elements(model, 2)
    x, y = a.to_galgebra(), b.to_galgebra()
    for product in PRODUCTS:
        assert product(a, b) == model.alike(product(x, y))
    pairs = [(~a, ~x), (a.involute(), x.g_invol()), (a.conjugate(), x.ccon()), (a.odd(), x.odd())]
    pairs += [(2 ^ a, 2 ^ x), (a | 2, x | 2), (a.grade(1) ** -3, x.grade(1) ** -3)]
    pairs += [(a / b.grade(1), x / y.grade(1)), (3 / b.grade(1), 3 / y.grade(1))]
    if 0 not in model.algebra.squares:
        pairs += [(a.dual(), x.dual()), (a.undual(), x.undual())]
        assert a.norm().definition == x.norm() if a.norm().is_Symbol else a.norm() == x.norm()
    for ours, theirs in pairs:
        assert ours == model.alike(theirs)


@pytest.mark.parametrize("signature", SIGNATURES + FIVE, ids=str)
def test_operators_are_those_of_kingdon(signature, to_kingdon):
    a, b = random_elements(clifford(*signature)[0], 2, seed=1)
    x, y = to_kingdon(a), to_kingdon(b)
    pairs = [(a * b, x * y), (a ^ b, x ^ y), (a & b, x & y), (a < b, x.lc(y)), (a > b, x.rc(y))]
    pairs += [((a - a.scalar) | (b - b.scalar), (x - x.e) | (y - y.e))]  # it keeps scalars
    if signature[2]:
        pairs += [(a.dual(), x.hodge()), (a.undual(), x.unhodge())]
    if sum(signature) < 4 or signature == (3, 0, 1):  # kingdon takes long to derive others
        pairs += [(a**-1, x.inv()), (a / b, x / y)]
    for ours, theirs in pairs:
        assert max(map(abs, (to_kingdon(ours) - theirs).values()), default=0) < 1e-11


@pytest.mark.parametrize("signature", [*SIGNATURES, *FIVE, (0, 5, 0)], ids=str)
def test_inverse_is_exact_on_both_sides(signature):
    (u,) = random_elements(clifford(*signature)[0], 1, seed=2)
    assert u * u**-1 == 1 == u.inverse() * u
    assert u.dual().undual() == u


def test_the_transpose_reverses_products_with_a_degenerate_metric_too():
    e1, e2, e0 = clifford(1, 1, 1)
    a, b = random_elements(e1, 2)
    assert e1 - e2 + e0 == (e1 + e2 + e0).T
    assert b.T * a.T == (a * b).T


def test_inverse_with_six_generators():
    e1, e2, e3, e4, e5, e6 = clifford(4, 1, 1)
    u = 2 + e1 + 3 * e2 * e3 * e4 - e1 * e5 * e6 + e3 * e6 + 4 * e1 * e2 * e4 * e5
    assert u * u**-1 == 1 == u**-1 * u


def test_the_papers_elements_have_the_inverses_of_their_matrices():
    for model in (dirac.one, pauli.one):
        a, b = random_elements(model, 2)
        assert type(a / b) is type(a ^ b) is type(a & b) is type(model)
        assert (a / b).matrix.to_sympy() == a.matrix.to_sympy() * b.matrix.to_sympy().inv()


def test_lines_meet_and_points_join():
    e1, e2, e0 = clifford(2, 0, 1)
    crossing = ((e1 - 2 * e0) ^ (e2 - 3 * e0)).undual()  # of x = 2 and y = 3
    assert crossing == 2 * e1 + 3 * e2 + e0
    assert e0.dual() & (e1 + e2 + e0).dual() == e2 - e1


def test_elements_without_an_inverse_are_refused():
    e1, e2, e3, e4, e0 = clifford(3, 1, 1)
    n = kinds.vector(2, unit=True).general("n")
    general = kinds.span(*e1.units(0, 1, 2)).general("u")
    cases = [0 * e1, e0, 1 + e1, t * (e1 + e4), 1 + n[0] * e1 + n[1] * e2, (1 + e3) * general]
    for element in [*cases, sympy.cos(t) * e1 + sympy.sin(t) * e2 + e4, dirac.one + dirac.beta2[0]]:
        with pytest.raises(ValueError, match="has no inverse"):
            1 / element
    assert (1 + e1 * (1 + sympy.Rational(1, 10**90))).inverse().scalar < 0


@pytest.mark.parametrize("signature", [(3, 0, 0), (3, 0, 1), (1, 3, 0), (4, 1, 0)], ids=str)
def test_normalized_even_elements_are_rotors(signature):
    (u,) = random_elements(clifford(*signature)[0], 1)
    rotor = (u.even() + 30).normalized().expand().map(sympy.N)
    assert max(map(abs, (rotor * ~rotor - 1).entries)) < 1e-14


def test_ways_in_from_galgebra():
    a, b, c = Ga("a b c", g=[-1, 1, 1]).mv()
    x, y = Multivector.from_galgebra(t * a + (b ^ c)), Multivector.from_galgebra(a)
    assert (x * y).entries == (-t, 0, 0, 0, 0, 0, 0, 1)
    assert x * a == x * y
    assert Multivector.from_galgebra(dirac.zeta[0].to_galgebra()) == dirac.zeta[0]
    assert dirac.Dirac.from_galgebra(Ga("x y z t", g=[1, 1, 1, -1]).mv()[3]) == dirac.gamma1
    for product in (*PRODUCTS, operator.add, operator.sub, operator.truediv, operator.and_):
        assert product(a + b * c, x).entries == product(y + x.grade(2), x).entries
    assert a == y and not a == x  # noqa: SIM201
    for mixed in (lambda: a | clifford(3)[0], lambda: clifford(3)[0] * a):
        with pytest.raises(TypeError, match="from_galgebra"):
            mixed()
    with pytest.raises(ValueError, match="must be diagonal"):
        Multivector.from_galgebra(Ga("a b").mv()[0])


def test_equal_long_products_are_one_object():
    """Else stating a claim a second time compares them as trees, for minutes."""
    u = kinds.span(*clifford(4)[0].units()).general("u")
    first = u * u * u
    sympy.core.cache.clear_cache()
    assert all(map(operator.is_, first.entries, (u * u * u).entries))


def test_coefficients():
    e1, e2, e3 = clifford(3)
    x = 1 + t * e1 * e2 + 5 * e1 * e3
    assert (x.e12, x.e2) == (t, 0)
    assert list(x.coefficients(1, e3 * e1)) == [1, -5]


def test_latex():
    e1, e2, e3 = clifford(3)

    def shown(x):
        return tex(x).replace(r"\mathbf{e}_", "").replace(r"\left", "").replace(r"\right", "")

    assert shown((e1 ^ e2) | e3) == r"({1}\wedge {2})\cdot {3}"
    assert shown(e1 / (e2 + e3)) == r"{1}\,({2} + {3})^{-1}"
    assert shown(e1.dual() & ~e2) == r"{1}^{\ast}\vee \widetilde{{2}}"

"""The prover proves what is true, and nothing else."""

from random import Random

import pytest
import sympy
from sympy import Abs, I, Rational, cos, cosh, pi, sin, sinh, sqrt, tan, tanh

from symplectic_sym.algebra import dot, guarded, let, variable, where
from symplectic_sym.algebra.kinds import vector
from symplectic_sym.proof import Equation, Fact, Near
from symplectic_sym.proof.decision import decide
from symplectic_sym.proof.errors import UnsupportedError
from tests.proof.reduction import vanish

x, y, z = map(variable, "xyz")
a, b = (variable(name, role="angle") for name in "ab")
u = variable("u", role="rapidity")
p = variable("p", role="positive")
e = vector(3, unit=True).general("e")

TRUE = [
    ((x + y) ** 2, x**2 + 2 * x * y + y**2),
    (1 / (1 + x / y), y / (x + y)),
    (let("r", sqrt(x**2 + y**2)) ** 2, x**2 + y**2),
    (1 / (sqrt(p + 1) + sqrt(p)), sqrt(p + 1) - sqrt(p)),
    (Abs(x) ** 2, x**2),
    (cos(a + b), cos(a) * cos(b) - sin(a) * sin(b)),
    (tan(a / 2), sin(a) / (1 + cos(a))),
    (cos(2 * pi * x), 2 * cos(pi * x) ** 2 - 1),
    (cos(a + pi / 4), (cos(a) - sin(a)) / sqrt(2)),
    (tanh(2 * u), 2 * sinh(u) * cosh(u) / (cosh(u) ** 2 + sinh(u) ** 2)),
    (sympy.exp(u), cosh(u) + sinh(u)),
    ((x + I * y) * (x - I * y), x**2 + y**2),
    (dot(e, e), 1),
    (where(x > 0, x, -x) ** 2, x**2),
    (where(x > 0, y, z) + where(x > 0, z, y), y + z),
    (guarded(y / x, when=x**2 <= 0, use=0) * x, y),
]

# Most of these hold at many points, or at all the points that a search would try.
FALSE = [
    (sqrt(x**2), x),
    (Abs(x), x),
    (Abs(x - 100), 100 - x),
    (sqrt((x + 100) ** 2), x + 100),
    (sqrt(x**2) * sqrt(y**2), x * y),
    (sqrt(1 - cos(a) ** 2), sin(a)),
    (sqrt(cosh(u) ** 2 - 1), sinh(u)),
    (cos(a / 2), sqrt((1 + cos(a)) / 2)),
    (sqrt(1 - e[0] ** 2 - e[1] ** 2), e[2]),
    (cos(a) ** 2 - sin(a) ** 2, 1),
    (cosh(u) ** 2 + sinh(u) ** 2, 1),
    (cos(a), cosh(a)),
    (cos(a) ** 2 + sin(b) ** 2, 1),
    (where(x > 100, y, z), z),
    (where(x > 100, y, z), where(x > 101, y, z)),
    (where(x > 100, y, z), where(x >= 100, y, z)),
    (let("t", x + y), let("t", x - y)),
    ((x**2 - 1) * (x**2 - 4) * x, 0),
    (x + Rational(1, 10**100), x),
    (pi, Rational(884279719003555, 281474976710656)),
]


def status(*sides, given=()):
    return decide(Equation(*sides, given=[Equation(*each) for each in given])).status


@pytest.mark.parametrize(("left", "right"), TRUE, ids=str)
def test_true_identities_are_proved(left, right):
    assert status(left, right) == "proved"


@pytest.mark.parametrize(("left", "right"), FALSE, ids=str)
def test_false_identities_are_not_proved(left, right):
    assert status(left, right) in ("false", "undecided")
    assert not vanish([left - right]), "the reduction must not lean on the search"


def test_random_polynomials_are_decided_as_sympy_expands_them():
    random = Random(1)

    def linear():
        return sum(random.randint(-2, 2) * each for each in (x, y, z, 1))

    for _ in range(30):
        first, second = linear(), linear()
        expanded = sympy.expand(first * second**2)
        product = let("f", first) * let("g", second) ** 2
        assert status(product, expanded) == "proved"
        assert status(product, expanded + x * y * z) == "false"


def test_a_counterexample_is_exact_and_can_be_checked():
    left, right = (x + y) ** 2 * cos(a), (x**2 + y**2) * cos(a)
    example = decide(Equation(left, right)).counterexample
    assert left.subs(example.point) == example.left != example.right == right.subs(example.point)
    assert example.left.is_Rational


def test_every_side_of_a_chain_counts():
    assert status(x + x, 2 * x, 3 * x) == "false"


@pytest.mark.parametrize(
    "nowhere",
    [1 / let("zero", (x + 1) ** 2 - x**2 - 2 * x - 1), sqrt(-1 - x**2), 1 / (dot(e, e) - 1)],
    ids=str,
)
def test_what_is_nowhere_defined_is_not_proved(nowhere):
    assert status(nowhere, nowhere) == "undefined"


def test_a_guard_that_always_acts_proves_nothing():
    assert status(guarded(x, when=x**2 >= 0, use=7), x) == "false"
    assert status(guarded(x, when=x**2 >= 0, use=7), x, given=[(y, 0)]) != "proved"


def test_given_equations_are_used():
    assert status(x * y, x * z, given=[(y, z)]) == "proved"
    assert status(x**4 - y**4, x**2 - y**2, given=[(x**2 + y**2, 1)]) == "proved"
    assert status(y * cos(a), x * sin(a), given=[(tan(a), y / x)]) == "proved"


@pytest.mark.parametrize(
    ("sides", "given"),
    [
        ((x, y), [(x**2, y**2)]),
        ((x, 0), [(x * y, 0)]),
        ((y, z), [(x * y, x * z)]),
        ((x, 1000), [(x**2, 1000**2)]),
    ],
    ids=str,
)
def test_given_equations_prove_only_what_follows(sides, given):
    assert status(*sides, given=given) in ("false", "undecided")


def test_the_size_of_a_complex_value_is_not_taken_for_a_sign():
    with pytest.raises(UnsupportedError, match="real"):
        status(Abs(x + I * y) ** 2, (x + I * y) ** 2, given=[(z, 1000)])


def test_a_counterexample_satisfies_what_is_given():
    point = decide(Equation(x, y, given=[Equation(x**2, y**2)])).counterexample.point
    assert point[x] == -point[y] != 0


@pytest.mark.parametrize(
    "given", [[(x, 1), (x, 2)], [(x * y, 1), (x, 0)], [(x * y, 1), (x * z, 0), (z * y, 1)]], ids=str
)
def test_contradictory_hypotheses_are_refused(given):
    with pytest.raises(ValueError, match="contradict"):
        status(*given[1], given=given)


def test_hypotheses_that_make_a_side_undefined_prove_nothing():
    for given in ([(x, 0), (y, 0)], [(x, z - 1000), (y, 0), (z, 1000)]):
        with pytest.raises(ValueError, match="leave a side undefined"):
            status(y / x, 7, given=given)
    assert status(guarded(y / x, when=x**2 <= 0, use=1), 7, given=[(x, 0), (y, 0)]) != "proved"


def test_a_fact_compares_exactly():
    assert decide(Fact("a count", 3, 3)).status == "proved"
    assert decide(Fact("a count", 3, 4)).status == "false"


@pytest.mark.parametrize("inexact", [0.5, [0.5], {"half": (0.5,)}, sympy.Float(0.5) * x], ids=str)
def test_a_fact_refuses_floats(inexact):
    with pytest.raises(UnsupportedError, match="float"):
        decide(Fact("a half", inexact, inexact))


def test_near_is_checked_and_never_proved():
    assert decide(Near(x, x, within=1e-3)).status == "checked"
    assert decide(Near(sqrt(2), 1.414, within=1e-3)).status == "checked"
    assert decide(Near(sqrt(2), 1.414, within=1e-4)).status == "false"

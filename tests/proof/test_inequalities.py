"""Signs, hypotheses, guards and inverse functions: what is decided, and what is not let through."""

import pytest
import sympy
from sympy import (
    Abs,
    Eq,
    Or,
    acos,
    acosh,
    asin,
    asinh,
    atan,
    atan2,
    atanh,
    cos,
    cosh,
    exp,
    log,
    pi,
    sin,
    sinh,
    sqrt,
    tan,
)

from symplectic_sym.algebra import Matrix, Vector, cross, dot, guarded, let, norm, variable, where
from symplectic_sym.algebra.kinds import matrix, vector
from symplectic_sym.proof import Equation, Inequality, PositiveDefinite
from symplectic_sym.proof.decision import decide
from symplectic_sym.proof.prover.deduction import follow
from symplectic_sym.proof.prover.rewriting import Reading
from tests.proof.reduction import vanish

x, y, z = map(variable, "xyz")
p, q = (variable(name, role="positive") for name in "pq")
a = variable("a", role="angle")
u, v = (vector(3).general(name) for name in "uv")
e = vector(3, unit=True).general("e")
s = matrix(2, symmetric=True).general("s")
angle, length = let("angle", atan2(y, x)), sqrt(x**2 + y**2)
direction = guarded(v / norm(v), when=dot(v, v) <= 0, use=0)


def named(value):
    """Behind a name, SymPy cannot simplify it before the prover sees it."""
    return let("t", value)


TRUE = [
    Equation(cos(angle), x / length),
    Equation(cos(2 * angle), (x**2 - y**2) / (x**2 + y**2)),
    Equation(cos(angle / 2), sqrt((1 + x / length) / 2)),
    Equation(2 * cos(angle / 2) * sin(angle / 2), y / length),
    Equation(cos(2 * pi * named(angle / (2 * pi) + where(y < 0, 1, 0))), x / length),
    Equation(cos(sqrt(named(angle / y) ** 2 * y**2)), x / length),
    Equation(tan(named(atan(x)) / 2), x / (1 + sqrt(1 + x**2))),
    Equation(sin(named(acos(x)) / 2), sqrt((1 - x) / 2)),
    Equation(exp(named(log(x)) / 2), sqrt(x)),
    Equation(cosh(named(atanh(x))), 1 / sqrt(1 - x**2)),
    Equation(sinh(acosh(x)), sqrt(x**2 - 1)),
    Equation(sinh(named(asinh(x))), x, log(named(exp(x)))),
    Equation(log(p * q), log(p) + log(q)),
    Equation(asin(x) + acos(x), pi / 2),
    Equation(atan2(sin(a), cos(a)), a, given=[a > -pi, a < pi]),
    Equation(sqrt(p**2), p),
    Equation(sqrt(x**2), Abs(x), where(x > 0, x, -x)),
    Equation(Abs(x * y), Abs(x) * Abs(y)),
    Equation(where(Eq(x, 0), 0, x), x),
    Equation(x, 0, given=[Equation(x**2 + y**2, 0)]),
    Equation(y, z, given=[Equation(x * y, x * z), x > 0]),
    Equation(dot(v, v), 2, given=[Equation(norm(v), sqrt(2))]),
    Equation(9 * sin(a) ** 2, 8, given=[Equation(3 * cos(a), 1)]),
    Equation(direction, 0, given=[Equation(v, 0)]),
    Equation(direction * norm(v), v, guards=True),
    Inequality(x**2 + y**2 >= 2 * x * y),
    Inequality((p + q) / 2 >= sqrt(p * q), sqrt(p + 1) > sqrt(p)),
    Inequality(norm(v) >= v[0]),
    Inequality(Abs(x) + Abs(y) >= Abs(x + y)),
    Inequality(where(x > y, x, y) >= x, where(x > y, x, y) >= y),
    Inequality(x > z, given=[x > y, y >= z]),
    Inequality(x**2 > 1, given=[x > 1]),
    Inequality(cosh(x) >= 1, cos(a) <= 1, e[0] <= 1, exp(x) > 0),
    Inequality(acos(x) >= 0, acos(x) <= pi, angle > -pi, angle * y >= 0),
    Inequality(Or(x > 0, x <= 0)),
    Inequality(dot(u, u) * dot(v, v) >= dot(u, v) ** 2, difference=dot(cross(u, v), cross(u, v))),
    Inequality(x**4 + y**4 + 2 >= 4 * x * y, difference=(x**2 - y**2) ** 2 + 2 * (x * y - 1) ** 2),
    Inequality(s[1, 1] > 0, s.trace() > 0, given=[PositiveDefinite(s)]),
    PositiveDefinite(Matrix([[1 + x**2, x], [x, 1]])),
]

FALSE = [
    Equation(atan2(sin(a), cos(a)), a),
    Equation(sin(angle / 2), sqrt((1 - x / length) / 2)),
    Equation(angle, -atan2(-y, x)),  # on the cut alone
    Equation(angle, atan(y / x)),
    Equation(acosh(named(cosh(x))), x),
    Equation(atan(x) + atan(1 / x), pi / 2),
    Equation(dot(direction, direction), 1, guards=True),
    Inequality(x**2 > 0),
    Inequality(norm(v) > v[0]),
    Inequality(angle < pi),
    Inequality(x > z, given=[x >= y, y >= z]),
    Inequality(s[0, 0] > 0),
    Inequality(x >= 0, difference=named(sqrt(x)) ** 2),
    Inequality(x >= 0, difference=guarded(x, when=x < 0, use=0)),
    Inequality(x**2 + y**2 >= 3 * x * y, difference=(x - y) ** 2),
    PositiveDefinite(Matrix([[x**2, x], [x, 1]])),
    PositiveDefinite(Matrix([[1, x], [0, 1]])),
]


def line(statement):
    return f"line {statement.location.line}"


@pytest.mark.parametrize("statement", TRUE, ids=line)
def test_true_statements_are_proved(statement):
    assert decide(statement).status == "proved"


@pytest.mark.parametrize("statement", FALSE, ids=line)
def test_false_statements_are_refuted(statement):
    assert decide(statement).status == "false"


@pytest.mark.parametrize("statement", FALSE, ids=line)
def test_a_proof_does_not_lean_on_points_or_samples(statement, monkeypatch):
    monkeypatch.setattr("symplectic_sym.proof.prover.samples.Samples.fails", lambda *_: False)
    monkeypatch.setattr(
        "symplectic_sym.proof.prover.samples.Samples.signs", lambda *_, **__: frozenset()
    )
    given = [each for hypothesis in statement.given for each in hypothesis.comparisons]
    reading, difference = Reading(guards=statement.guards), getattr(statement, "difference", None)
    assert not follow(statement.comparisons, given, reading, difference, effort=200)


def test_a_chain_of_exchanges_costs_linear_time():
    values = start = [variable(f"x{k}") for k in range(4)]
    for step in range(60):  # 2⁶⁰ cases
        low, high = values[step % 3 : step % 3 + 2]
        pair = let("pair", where(low > high, Vector(high, low), Vector(low, high)))
        values = [*values[: step % 3], *pair, *values[step % 3 + 2 :]]
    assert vanish([sum(each**3 for each in values) - sum(each**3 for each in start)])
    assert not vanish([where(x > 0, x, y) + where(y > 0, y, x) - x - y])


@pytest.mark.parametrize(
    ("value", "cause"),
    [(y**2, "must be an identity"), (named(sqrt(x)) ** 2, "roots and quotients")],
)
def test_a_lemma_is_proved_and_brings_no_domain(value, cause):
    sum_ = let("sum", x * (y + 1) - x * y)
    assert decide(Inequality(sum_**2 >= 0, using=[Equation(sum_, x)])).status == "proved"
    with pytest.raises(ValueError, match=cause):
        decide(Inequality(sum_ + 1000000 >= 0, using=[Equation(sum_, value)]))


def test_two_lemmas_cannot_define_names_by_each_other():
    first, second = let("first", x + 1), let("second", 1 + x)
    with pytest.raises(ValueError, match="back to itself"):
        decide(Equation(first, second, using=[Equation(first, second), Equation(second, first)]))


def test_only_conditions_are_inequalities():
    with pytest.raises(TypeError, match="condition"):
        Inequality(x + 1)
    with pytest.raises(TypeError, match="single comparison"):
        Inequality(x > 0, y > 0, difference=sympy.S.One)

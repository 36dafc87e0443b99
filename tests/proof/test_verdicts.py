import pytest

from symplectic_sym.algebra import clifford, exp
from symplectic_sym.algebra.kinds import Angle, General, Real, span, vector
from symplectic_sym.proof import DerivationError, Equation, Near, claim, verify


def true(x: Real):
    return Equation(x + x, 2 * x)


def false(x: Real):
    return Equation(x * x, x)


def undefined():
    (e1,) = clifford(1)
    return Equation(1 / (e1 * e1 - 1).scalar, 1)


def near():
    return Near(1, 1.001, within=0.01)


def result(body, *, correction=None, breakdown=None, numerical=False):
    declared = claim("id", numerical=numerical)(body)
    if correction:
        declared.corrected(correction)
    if breakdown:
        declared.provided("a condition")(breakdown)
    return verify(declared)


@pytest.mark.parametrize(
    ("body", "declaration", "verdict"),
    [
        (true, {}, "proved"),
        (false, {"correction": true}, "refuted"),
        (true, {"breakdown": false}, "conditional"),
        (true, {"breakdown": undefined}, "conditional"),
        (near, {"numerical": True}, "checked"),
    ],
)
def test_a_verdict_as_declared_is_no_problem(body, declaration, verdict):
    found = result(body, **declaration)
    assert (found.verdict, found.problem) == (verdict, None)


@pytest.mark.parametrize(
    ("body", "declaration", "words"),
    [
        (false, {}, "is false"),
        (undefined, {}, "is undefined"),
        (true, {"correction": true}, "declared refuted, but is proved"),
        (false, {"correction": false}, "is false"),
        (undefined, {"correction": true}, "declared refuted, but is undecided"),
        (false, {"correction": near}, "only checked"),
        (true, {"breakdown": true}, "declared conditional, but is proved"),
        (near, {}, "declared proved, but is checked"),
        (true, {"numerical": True}, "declared checked, but is proved"),
    ],
)
def test_any_other_verdict_is_a_problem_with_its_line(body, declaration, words):
    problem = result(body, **declaration).problem
    assert words in problem
    assert "test_verdicts.py:" in problem


@pytest.mark.parametrize(("p", "q"), [(1, 0), (0, 2), (1, 3), (2, 2), (4, 1), (0, 5)])
def test_claims_are_decided_in_any_signature(p, q):
    generators = clifford(p, q)
    any_vector = span(*generators).general("v")
    coefficients = vector(p + q).general("v").entries
    square = sum(c**2 for c in coefficients[:p]) - sum(c**2 for c in coefficients[p:])
    assert result(lambda: Equation(any_vector * any_vector, square)).verdict == "proved"
    assert result(lambda: Equation(any_vector * any_vector, -square)).verdict is None

    def rotor_is_a_unit(phi: Angle):
        rotor = exp(generators[0] * generators[-1] * phi)
        return Equation(rotor * rotor.reverse(), 1)

    assert (result(rotor_is_a_unit).verdict == "proved") == (p + q > 1)


def test_the_scalar_part_is_not_called_as_in_galgebra():
    @claim("scalar-part")
    def scalar_part(z: General):
        return Equation((z * z).scalar(), 0)

    with pytest.raises(DerivationError, match=r"test_verdicts.py:\d+: .*leave out the brackets"):
        verify(scalar_part)

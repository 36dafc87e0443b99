"""True claims that would mislead if they were printed as they are written."""

from typing import Annotated, NamedTuple

from sympy import And, Rational, acos, atan2, log, pi, sqrt

from symplectic_sym.algebra import (
    Multivector,
    Scalar,
    axis,
    called,
    clifford,
    cross,
    dot,
    guarded,
    let,
    norm,
)
from symplectic_sym.algebra.kinds import Matrix2, Positive, Real, Vector2, Vector3, span
from symplectic_sym.proof import (
    Equation,
    Inequality,
    PositiveDefinite,
    claim,
    formula,
    procedure,
    repeat,
)


@claim("own-definition", "2.1, (2.3)-(2.5), Fig. 2")
def own_definition(y: Matrix2):
    sigma = called(r"\Sigma", (y + y.T) / 2)
    yield Equation(2 * sigma, y + y.T)
    yield Equation(sigma, sigma.T)


@claim("same-sides")
def same_sides(n: Matrix2):
    m = called("M", n)
    yield Equation(m @ m.T, n @ n.T)
    yield Equation(n.det(), n.T.det())


@claim("two-names")
def two_names(m: Matrix2):
    yield Equation(called("A", m @ m.T), called("B", m @ m.T))
    yield Equation((m @ m.T).det(), m.det() ** 2)


@claim("rearranged")
def rearranged(m: Matrix2, n: Matrix2):
    return Equation(called("R", -(m @ n)) @ m + m @ (n @ m), 0)


@claim("spelling")
def spelling(k: Real):
    return Equation(abs(k), sqrt(k**2))


@claim("circular")
def circular(k: Real):
    return Equation(k, 1, given=[Equation(k, 1)])


@claim("no-tautologies")
def no_tautologies(m: Matrix2, x: Real, y: Positive):
    yield Equation((m + m.T) @ m, m @ m + m.T @ m)
    yield Equation((x + y) ** 2, x**2 + 2 * x * y + y**2)
    yield Equation(let("E", sqrt(x**2 + 299792458**2 * y)) ** 2 - x**2, 299792458**2 * y)


@claim("one-letter-twice")
def one_letter_twice(a: Vector3, b: Vector3):
    first, second = let("t", a + b), let("t", cross(a, b))
    return Equation(first[0] * second[0] + first[1] * second[1], -first[2] * second[2])


@claim("one-letter-in-a-product")
def one_letter_in_a_product(a: Vector3, b: Vector3):
    return Equation(dot(let("t", a + b), let("t", a - b)), dot(a, a) - dot(b, b))


@claim("letter-of-an-unknown")
def letter_of_an_unknown(x: Real):
    return Equation(let("x", x + 1) * (x - 1), x**2 - 1)


@claim("same-value-twice")
def same_value_twice(m: Matrix2):
    twice = called("A", called("B", called("A", m + m.T).T).T)
    return Equation(twice.trace(), 2 * m.trace())


@claim("words")
def words(step_size: Real, velocity: Vector2):
    doubled = let("doubled", 2 * step_size)
    return Equation(doubled * dot(velocity, velocity), dot(step_size * velocity, 2 * velocity))


@formula("long-program")
def long_program(x: Real):
    value = x
    for _ in range(40):
        value = let("value", value + x)
    return value


@claim("long-program")
def long_program_is_a_product(x: Real):
    return Equation(long_program(x), 41 * x)


@claim("nameless-program")
def nameless_program(x: Real):
    return Equation(long_program.function(x), 41 * x)


@claim("stages")
def stages(x: Real):
    value = x
    for name in "abcdfg":
        value = let(name, value + 1)
    return Equation(value - x, 6)


@claim("first-sharer")
def first_sharer(a: Vector3, b: Vector3):
    """A list.

    1. Take the product.
    2. Compare, over
       two lines, as in `second-sharer`:
              x = y
    """
    return Equation(dot(called("n", cross(a, b)), a), 0)


@claim("second-sharer")
def second_sharer(a: Vector3, b: Vector3):
    return Equation(dot(called("n", cross(a, b)), b), 0)


@claim("new-statements")
def new_statements(x: Real, p: Positive, m: Matrix2):
    yield Inequality(x**2 + 1 >= 2 * x, difference=(x - 1) ** 2)
    yield Inequality(And(p > 0, p + 1 > 0))
    yield Equation(m, m.T, given=[PositiveDefinite(m)])
    yield Inequality(acos(x) >= 0)
    yield Inequality(atan2(p, x) <= pi)
    yield Equation(log(p**2), 2 * log(p))


@claim("guards")
def guards(x: Real):
    one = guarded(1 + x**2, when=abs(x) < Rational(1, 10**20), use=2)
    return Inequality(one > 0, guards=True)


@claim("vector-guard")
def vector_guard(v: Vector3):
    u = called("u", guarded(v / norm(v), when=dot(v, v) <= 0, use=axis(1)))
    return Equation(cross(u, v), 0)


e1, e2 = clifford(2, 0)


@claim("order-of-coefficients")
def order_of_coefficients(m: Annotated[Multivector, span(e2 * e1, e1)]):
    return Equation(m * m, m.coefficients(e1)[0] ** 2 - m.coefficients(e2 * e1)[0] ** 2)


@claim("degenerate", lemmas=True)
def degenerate():
    """An ideal generator squares to 0.

    So do its multiples.
    """
    *_, ideal = clifford(1, 0, 1)
    return Equation(ideal * ideal, 0)


class Halved(NamedTuple):
    value: Scalar
    is_small: Scalar


@formula("halving", tested={"is_small": "a test"})
def halved(x: Real):
    """Half of it."""
    return Halved(x / 2, x < 1)


@claim("halving")
def halving(x: Real):
    return Equation((halved(x).value + 1) ** 2, x**2 / 4 + x + 1)


@procedure()
def small(x: Real):
    """Halve until it is small."""
    return repeat(halved, halved(x), at_most=7)

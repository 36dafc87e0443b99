"""The steps that the handbook prints for exp, log and Bloch–Messiah, followed to the letter."""

from math import factorial, prod

import numpy as np
import pytest
from scipy.linalg import expm

from symplectic_sym.algebra.dirac import Dirac

ONE, FORM = np.eye(4), np.kron(np.eye(2), [[0, 1], [-1, 0]])
# By the lower index, and then the upper one.
UNITS = np.array([each.entries for each in Dirac.MATRICES], float).reshape(4, 4, 4, 4)


def generators():
    random = np.random.default_rng(0)
    for m, size in zip(random.normal(size=(120, 4, 4)), [0.05, 0.5, 1.0] * 40, strict=True):
        yield FORM @ (m + m.T) * size / 2


def split(e):
    w = e - (a := np.trace(e) / 4) * ONE
    return a, w, (w @ w)[0, 0]


def polynomial(coefficients, m):
    return sum(c * np.linalg.matrix_power(m, n) for n, c in enumerate(coefficients))


def exponential(g):
    a, w, d = split(g @ g)
    if a**2 + abs(d) < 4:
        c, s = (polynomial([1 / factorial(2 * n + k) for n in range(12)], g @ g) for k in (0, 1))
        return c + g @ s, "series"
    r = np.copysign(np.sqrt(d if d > abs(a) else a**2 - d), a)
    if d > abs(a):
        units = factors = (r * ONE + w) / (2 * r), (r * ONE - w) / (2 * r)
        squares = a + r, np.trace(g @ factors[1] @ g @ factors[1]) / 2
    else:
        factors = ((r + a) * ONE - w) / (2 * r), ((r - a) * ONE + w) / (2 * r)
        units, squares = (ONE, ONE), ((a + r) / 2, d / (2 * (a + r)))
    first, second = (
        (np.cosh(x) * u + np.sinh(x) / x * g @ f).real
        for x, u, f in zip(np.emath.sqrt(squares), units, factors, strict=True)
    )
    return (first + second, "modes") if d > abs(a) else (first @ second, "factors")


def logarithm(m):
    bar = -FORM @ m.T @ FORM
    e, o = (m + bar) / 2, (m - bar) / 2
    a, w, d = split(e)
    if (a - 1) ** 2 + abs(d) < 1 / 32:
        series = [(-1) ** n * factorial(n) / prod(range(1, 2 * n + 2, 2)) for n in range(18)]
        f, way = polynomial(series, e - ONE), "series"
        return (o @ f + f @ o) / 2, way
    if d > (1 / 96 if a < 1 else (a - 1) ** 2 / 2):
        r, way = np.sqrt(d), "modes"
        x = (r * ONE + w) / (2 * r), (r * ONE - w) / (2 * r)
        c1, c2 = (np.trace(e @ each) / 2 for each in x)
    else:
        r, q, way = np.sqrt((a - 1) ** 2 - d), np.sqrt((a + 1) ** 2 - d), "factors"
        c2 = a / (c1 := (q + r) / 2)
        x = (c2 * (c1**2 - 1) * ONE - c1 * w) / (q * r), (c2 * w - c1 * (c2**2 - 1) * ONE) / (q * r)
    f1, f2 = ((np.arccos if c < 1 else np.arccosh)(c) / np.sqrt(abs(1 - c**2)) for c in (c1, c2))
    f = f1 * x[0] + f2 * x[1]
    return (o @ f + f @ o) / 2, way


def components(m):
    return np.einsum("kmij,ij->km", UNITS, m) / 4


def half(x, y):
    length = np.hypot(x, y)
    bisector = np.array([y, length - x] if x < 0 else [length + x, y])
    return bisector / np.linalg.norm(bisector)


def principal(p, q):
    return half(p @ p - q @ q, 2 * p @ q)


def factors(r):
    p, q = components(r).T[:2]
    c, s = principal(p, q)
    n = (c * p + s * q) / np.linalg.norm(c * p + s * q)
    o = (c * ONE + s * FORM) @ np.tensordot(n, UNITS[:, 0], 1)
    b = np.tensordot(components(r @ o.T)[1:, 2:], UNITS[1:, 2:], 2)
    c, s = half(*principal(*components(b)[1:, 2:].T))
    left = c * ONE - s * FORM
    for m, i, j in (2, 1, 3), (2, 3, 2), (3, 1, 3):
        c, s = half(*components(left.T @ b @ left)[[j, i], m])
        axis = np.cross(*np.eye(3)[[i - 1, j - 1]])
        left = left @ (c * ONE + s * np.tensordot(axis, UNITS[1:, 0], 1))
    x, y = abs(np.diag(components(left.T @ b @ left))[2:])
    return left, np.arcsinh([x + y, abs(x - y)]), left.T @ o


@pytest.mark.parametrize("steps", [exponential, logarithm])
def test_each_way_agrees_with_scipy(steps):
    ways = set()
    for g in (each for each in generators() if abs(np.linalg.eigvals(each).imag).max() < 2.6):
        given, expected = (g, expm(g)) if steps is exponential else (expm(g), g)
        found, way = steps(given)
        np.testing.assert_allclose(found, expected, atol=1e-10)
        ways.add(way)
    assert ways == {"series", "modes", "factors"}


def test_the_factors_are_rotations_and_multiply_to_the_map():
    for r in map(expm, generators()):
        left, (s1, s2), right = factors(r)
        np.testing.assert_allclose(left * np.exp([s1, -s1, s2, -s2]) @ right, r, atol=1e-10)
        for each in (left, right):
            np.testing.assert_allclose(
                [each @ each.T, each @ FORM @ each.T], [ONE, FORM], atol=1e-12
            )

"""The steps that the handbook prints for the stable normal form, followed to the letter."""

from itertools import combinations, permutations

import numpy as np
import pytest

import symplectic_sym as ss

U = np.finfo(float).eps
NU, TAU = 20 * U**2, 1e-5 + 1000 * U
EXCHANGED = [2, 3, 0, 1]


def form(order):
    return np.kron(np.eye(order // 2), [[0, 1], [-1, 0]])


def vectors(k):
    first, second = k[0, 1:], np.array([k[2, 3], -k[1, 3], k[1, 2]])
    return first - second, first + second


def across(v):
    return np.array([0, -v[2], v[1]])


def turn(p, q):
    """U and w."""
    (_, p2, p3), (_, q2, q3) = p, q
    zeta = np.array([[0, 0, -p2, -p3], [0, 0, p3, -p2], [p2, -p3, 0, 0], [p3, p2, 0, 0]])
    gamma = np.array([[0, 0, q2, q3], [0, 0, q3, -q2], [-q2, -q3, 0, 0], [-q3, q2, 0, 0]])
    return (np.eye(4) - zeta) @ (np.eye(4) - gamma), (1 + p @ p) * (1 + q @ q)


def in_phase(factor, emittances, w):
    columns = []
    for k, emittance in enumerate(emittances):
        f, g = factor[:, 2 * k], factor[:, 2 * k + 1]
        c, s = (f[2 * k], g[2 * k]) if f[2 * k] ** 2 + g[2 * k] ** 2 > 1e-290 else (1, 0)
        h = np.sqrt(w * emittance * (c**2 + s**2))
        columns += [(c * f + s * g) / h, (c * g - s * f) / h]
    return np.transpose(columns)


def two_planes(sigma):
    x, y = (sigma[i, i] * sigma[i + 1, i + 1] - sigma[i, i + 1] ** 2 for i in (0, 2))
    order = EXCHANGED if y > x else range(4)
    low = np.linalg.cholesky(sigma[np.ix_(order, order)])
    k = low.T @ form(4) @ low
    a, b = vectors(k)
    a[0] = max(a[0], 0)
    are_equal, b_length = a @ a <= NU * (b @ b), np.linalg.norm(b)
    a_length = a[0] if are_equal else np.linalg.norm(a)
    p = across(a) / (b_length if are_equal else a[0] + a_length)
    u, w = turn(p, across(b) / (b[0] + b_length))
    first = (b_length + a_length) / 2
    emittances, f = np.array([first, np.prod(np.diag(low)) / first]), low @ u
    spill = low[2, 0] * low[3, 1] - low[2, 1] * low[3, 0]
    delta = a[0] * b[0] - 2 * k[0, 1] * spill - np.sum(k[:2, 2:] ** 2)
    if y > x and abs(delta) < TAU * a_length * b_length:
        emittances, f = emittances[::-1], f[:, EXCHANGED]
    n = in_phase(f, emittances, w)
    return emittances[::-1] if y > x else emittances, n[np.ix_(order, order)]


def tangent(v):
    return across(v) / (v[0] + (-1 if v[0] < 0 else 1) * np.linalg.norm(v)) if v.any() else v


def three_planes(sigma):
    f, pairs = np.linalg.cholesky(sigma), list(combinations(range(3), 2))
    for _ in range(12):
        for k, m in pairs:
            columns = [2 * k, 2 * k + 1, 2 * m, 2 * m + 1]
            g = f[:, columns]
            u, w = turn(*map(tangent, vectors(g.T @ form(6) @ g)))
            f[:, columns] = g @ u / np.sqrt(w)
        s = np.linalg.det(f.reshape(3, 2, 3, 2).swapaxes(1, 2))
        kappa, r = s.sum(axis=0), (f**2).reshape(6, 3, 2).sum(axis=2)
        c = ((f.T @ form(6) @ f) ** 2).reshape(3, 2, 3, 2).sum(axis=(1, 3))
        allowed = NU * (abs(np.outer(kappa, kappa)) + r.T @ r[[1, 0, 3, 2, 5, 4]])
        if all(c[pair] <= allowed[pair] for pair in pairs):
            break
    else:
        raise AssertionError("no convergence")
    emittances = abs(kappa)
    f[:, 1::2] *= np.sign(kappa)
    larger = np.array([np.sum(emittances > each) for each in emittances])
    scores = s / kappa + TAU * np.outer(range(3), larger**2) / 4
    modes = np.argsort(max(permutations(range(3)), key=lambda each: scores[each, range(3)].sum()))
    f = f[:, [2 * k + half for k in modes for half in (0, 1)]]
    return emittances[modes], in_phase(f, emittances[modes], 1)


def turned(emittances, angle):
    """A beam whose first two planes are turned into each other."""
    r = np.eye(2 * len(emittances))
    r[:4, :4] = np.kron(
        [[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]], np.eye(2)
    )
    return r @ np.diag(np.repeat(emittances, 2)) @ r.T


def beams(order):
    random = np.random.default_rng(order)
    yield from (m @ m.T + 0.1 * np.eye(order) for m in random.normal(size=(30, order, order)))
    rest = [3.0] * (order // 2 - 2)
    for angle in np.pi / 4 + np.array([-1e-3, -1e-7, 0, 1e-7, 1e-3]):  # ties, and nearly so
        yield from (turned([*pair, *rest], angle) for pair in ([5.0, 1.0], [1.0, 5.0]))
    yield np.eye(order)
    yield turned([1.0, 1e-9, *rest], 0)


@pytest.mark.parametrize(("order", "steps"), [(4, two_planes), (6, three_planes)])
def test_the_printed_steps_give_what_the_generated_code_gives(order, steps):
    for sigma in beams(order):
        emittances, n = steps(sigma)
        expected = getattr(ss.generated, f"normal_form{order}")(sigma)
        np.testing.assert_allclose(emittances, expected[0], rtol=1e-10)
        np.testing.assert_allclose(n, expected[1], atol=1e-9)
        np.testing.assert_allclose(n @ form(order) @ n.T, form(order), atol=1e-10)
        np.testing.assert_allclose(n * np.repeat(emittances, 2) @ n.T, sigma, atol=1e-10)

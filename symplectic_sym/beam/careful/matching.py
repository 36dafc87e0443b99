"""Planes, dispersion, matching maps and factors, for singular beams and those of any order."""

from typing import Any

import numpy as np

from ... import generated
from ...generated import mode_optics_formulas
from ..engine.arguments import EPSILON, Allowance, Floats, Order
from ..engine.conventions import blocks_of, symplectic_inverse
from .causes import Causes
from .factors import factorize, inspect
from .modes import find_modes

# Below this eigenvalue of the correlations, a difference of moments may come out as no beam.
_THIN = 1e-9


def planes(given: Floats, allowance: Allowance) -> list[Any]:
    count, n = len(given), given.shape[-1] // 2
    # What lies between the planes is left in only where it is a fault.
    rms = np.sqrt(np.abs(given.diagonal(0, 1, 2)))
    mirrored = np.abs(given - given.mT) <= allowance.tolerance * rms[:, :, None] * rms[:, None, :]
    between = np.arange(2 * n)[:, None] // 2 != np.arange(2 * n) // 2
    unused = between & (mirrored | (np.isnan(given) & np.isnan(given.mT)))
    sigma, _, faults = inspect(np.where(unused, 0.0, given), allowance)
    causes = Causes(count)
    causes.add(faults.bad, lambda k: _in_a_plane(faults.of(k), given[k]))

    blocks = blocks_of(sigma)[:, np.arange(n), np.arange(n)].reshape(count * n, 2, 2)
    rank = factorize(*inspect(blocks, allowance)[:2])[1]
    emittances, *optics = (each.reshape(count, n) for each in generated.plane_optics(blocks))
    cold = (rank.reshape(count, n) < 2) | (emittances == 0)
    causes.require_in_range(np.where(cold[..., None], 0, np.stack(optics, axis=2)))
    causes.warn(
        cold.any(axis=1),
        lambda k: f"plane {cold[k].argmax()} has the emittance 0, so its β, α and γ are NaN",
    )
    return [np.where(cold, 0, emittances), *(np.where(cold, np.nan, f) for f in optics), causes]


def _in_a_plane(cause: str, z: Floats) -> str:
    """The `cause`, with the name of the plane that is furthest from being a beam."""
    means = np.sqrt(z.diagonal()).reshape(-1, 2).prod(axis=1)
    excess = np.where(np.isnan(means), np.inf, np.abs(z.diagonal(1)[::2]) / means)
    plane = np.nan_to_num(excess).argmax()
    return cause.replace("sigma is indefinite", f"plane {plane} of sigma is indefinite")


def dispersion(given: Floats, allowance: Allowance) -> list[Any]:
    sigma, lowest, causes = inspect(given, allowance)
    d, rest = generated.without_dispersion(sigma)
    causes.require_in_range(d)
    cold = sigma[:, 5, 5] == 0
    # As the square of a factor, the rest is a beam even where nothing but rounding is left.
    thin = (lowest < _THIN) & ~cold
    f = factorize(sigma[thin], lowest[thin])[0]
    g = f[:, :4] - d[thin, :, None] * f[:, 5:]
    g[(g**2).sum(axis=2) < 64 * EPSILON * sigma[thin].diagonal(0, 1, 2)[:, :4]] = 0
    square = g @ g.mT
    rest[thin] = np.triu(square) + np.triu(square, 1).mT
    d[cold] = np.nan
    causes.warn(cold, "the beam has no energy spread, so it does not show its dispersion: D is NaN")
    return [d, rest, causes]


def match(order: Order, sigma: Floats, target: Floats, allowance: Allowance) -> list[Any]:
    own, n, causes = find_modes(sigma, allowance, order=order)
    wanted, t, faults = find_modes(target, allowance, order=order)
    causes.add(faults.bad, lambda k: faults.of(k).replace("sigma", "target", 1))
    r = t @ symplectic_inverse(n)
    causes.require_in_range(r)

    def are_fixed(emittances: Floats, overlap: Any) -> Any:
        sizes = emittances[:, :, None]
        return mode_optics_formulas.modes_are_fixed(sizes, sizes.mT, overlap, allowance.tolerance)

    beta, _, gamma = generated.mais_ripken(blocks_of(t))
    overlap = beta.mT @ gamma
    causes.warn(
        (are_fixed(own, 1.0) & ~are_fixed(wanted, overlap + overlap.mT)).any(axis=(1, 2)),
        "two emittances of the target are equal, so it does not fix their modes: the matched "
        "beam is one of many",
    )
    return [r, causes]


def factor(given: Floats, allowance: Allowance) -> list[Any]:
    sigma, lowest, causes = inspect(given, allowance)
    return [factorize(sigma, lowest)[0], causes]

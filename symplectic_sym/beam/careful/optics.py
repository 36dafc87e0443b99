"""Optical functions for beams of any order, singular and extreme ones too."""

from typing import Any

import numpy as np

from ... import generated
from ...generated import mode_optics_formulas
from ..engine.arguments import Allowance, Array, Floats, Order
from ..engine.conventions import blocks_of, symplectic_inverse
from .causes import Causes
from .factors import inspect
from .jacobi import shares_of
from .modes import find_modes

OPEN_MODES = (
    "two emittances are equal, so sigma does not fix their modes: these optical functions are "
    "one choice of many; `ring` finds those of a lattice"
)


def twiss(order: Order, given: Floats, allowance: Allowance) -> list[Any]:
    emittances, n, causes = find_modes(given, allowance, order=order, may_be_singular=True)
    is_empty = emittances == 0
    beta, alpha, gamma = _ellipses(emittances, n, causes, allowance)

    own = np.arange(emittances.shape[1])
    blocks = blocks_of(given)[:, own, own]
    projected = generated.projected_emittance(np.abs(blocks / 2 + blocks.mT / 2))
    # The coupling leaves out the empty modes, and as many planes: those that the others fill least.
    filled = np.nan_to_num(shares_of(n)).sum(axis=2)
    is_live = np.argsort(np.argsort(filled)) >= is_empty.sum(axis=1, keepdims=True)
    ratios = np.sort(np.where(is_live, projected, 1)) / np.sort(np.where(is_empty, 1, emittances))
    coupling = np.maximum(ratios.prod(axis=1) - 1, 0)
    return [beta, alpha, gamma, projected, emittances, coupling, causes]


def transverse_modes(order: Order, given: Floats, allowance: Allowance) -> list[Any]:
    """The emittances, N and the causes of a 4×4 beam, or of a 6×6 one without its dispersion."""
    causes = Causes(len(given))
    if given.shape[-1] == 6:
        sigma, _, causes = inspect(given, allowance)
        given = generated.without_dispersion(sigma)[1]
    emittances, n, found = find_modes(given, allowance, order=order, may_be_singular=True)
    causes.add(found.bad, found.of)
    _ellipses(emittances, n, causes, allowance)
    return [emittances, n, causes]


def edwards_teng(order: Order, given: Floats, allowance: Allowance) -> list[Any]:
    return edwards_teng_of(*transverse_modes(order, given, allowance))


def edwards_teng_of(emittances: Floats, n: Floats, causes: Causes | None = None) -> list[Any]:
    causes, is_empty = causes or Causes(len(n)), emittances == 0
    n = _completed(n, is_empty)
    causes.add(
        ~mode_optics_formulas.modes_have_planes4(n),
        "in this order the first mode has no positive share in the x plane, and so there are no "
        'Edwards–Teng parameters; use order="plane", or `twiss`',
    )
    *optics, r = generated.edwards_teng_of(n)
    optics = [np.where(is_empty, np.nan, each) for each in optics]
    return [*optics, np.where(is_empty.all(axis=1)[:, None, None], np.nan, r), emittances, causes]


def _completed(n: Floats, is_empty: Array) -> Floats:
    """N with some basis for an empty mode. It spans what the other leaves, and that fixes R."""
    missing = is_empty.repeat(2, axis=1)[:, None, :]
    live = np.where(missing, 0.0, n)
    rest = np.eye(4) - live @ symplectic_inverse(live)
    return np.where(missing, rest / np.sqrt(rest.diagonal(0, 1, 2))[:, None, :], n)


def _ellipses(emittances: Floats, n: Floats, causes: Causes, allowance: Allowance) -> list[Floats]:
    """β, α and γ by plane and mode, with a warning where the beam does not fix them."""
    causes.warn(
        (emittances == 0).any(axis=1),
        "sigma is singular: a mode with the emittance 0 has no Twiss functions, and they are NaN",
    )
    beta, alpha, gamma = generated.mais_ripken(blocks_of(n))
    overlap, sizes = beta.mT @ gamma, emittances[:, :, None]
    fixed = mode_optics_formulas.modes_are_fixed(
        sizes, sizes.mT, overlap + overlap.mT, allowance.tolerance
    )
    causes.warn(np.triu(~fixed & (sizes > 0), 1).any(axis=(1, 2)), OPEN_MODES)
    return [beta, alpha, gamma]

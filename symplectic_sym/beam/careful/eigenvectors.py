"""The eigenvector method of the paper's section 2.4."""

from typing import Any

import numpy as np

from ..engine.arguments import Allowance, Floats, Order
from ..engine.conventions import form
from .factors import inspect
from .jacobi import skew_form
from .modes import arranged, find_modes

_ACCURACY = 1e-6


def by_eigenvectors(order: Order, given: Floats, allowance: Allowance) -> list[Any]:
    # The stable method judges the input, and words what is wrong with it.
    causes = find_modes(given, allowance)[-1]
    beam = causes.replaced(inspect(given, allowance).sigma)
    emittances, n = _eigenmodes(beam)
    f = n * np.sqrt(emittances).repeat(2, axis=1)[:, None, :]
    rms = np.sqrt(beam.diagonal(0, 1, 2))[:, :, None]
    defects = (f @ f.mT - beam) / rms / rms.mT, skew_form(n) - form(beam.shape[-1])
    causes.add(
        ~(np.abs(defects).max(axis=(0, 2, 3), initial=0) <= _ACCURACY),
        "the eigenvectors of this beam are too inaccurate; use normal_form",
    )
    return [*arranged(f, emittances, order), causes]


def _eigenmodes(sigma: Floats) -> tuple[Floats, Floats]:
    values, vectors = np.linalg.eig(sigma @ form(sigma.shape[-1]))
    upper = np.argsort(-values.imag)[:, : sigma.shape[-1] // 2]
    vectors = np.take_along_axis(vectors + 0j, upper[:, None, :], axis=2)
    vectors /= np.sqrt(np.abs(skew_form(vectors).diagonal(0, 1, 2)))[:, None, :]
    # G = −i Eᴴ J E ties the vectors of equal emittances alone, and |G|^−½ frees them.
    sizes, axes = np.linalg.eigh(np.nan_to_num(-1j * skew_form(vectors), posinf=0, neginf=0))
    vectors = vectors @ (axes * np.sqrt(2 / np.abs(sizes))[:, None, :]) @ axes.conj().mT
    n = np.ascontiguousarray(vectors).view(np.float64)
    return np.take_along_axis(values.imag, upper, axis=1), n

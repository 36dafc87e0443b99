"""The rms ellipses of a beam in pairs of coordinates, before and after a transformation."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from ..beam import BeamError
from ..beam.engine.arguments import TOLERANCE, ArrayLike, Floats
from ._style import BLUE, FAINT, INK, ORANGE, exponent_of, in_units, new_figure, one_beam, quieten

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NAMES = ("x", "x'", "y", "y'", "l", r"\delta")
# Each plane, then the pairs that show transverse coupling and dispersion.
_PAIRS = {
    2: [(0, 1)],
    4: [(0, 1), (0, 2), (0, 3), (2, 3), (1, 3), (1, 2)],
    6: [(0, 1), (0, 2), (0, 3), (2, 3), (1, 3), (1, 2), (4, 5), (0, 5), (2, 5)],
}


def ellipses(
    before: ArrayLike, after: ArrayLike | None = None, *, tolerance: float = TOLERANCE
) -> Figure:
    """The rms ellipses of a 2×2, 4×4 or 6×6 beam, and over them those of a second one."""
    beams = [
        one_beam(sigma, tolerance) for sigma in ([before] if after is None else [before, after])
    ]
    order = len(beams[0])
    if order not in _PAIRS or len(beams[-1]) != order:
        shapes = " and ".join(str(sigma.shape) for sigma in beams)
        raise BeamError(f"ellipses need 2×2, 4×4 or 6×6 beams of one size, not {shapes}")
    sizes = np.sqrt(np.max([np.diagonal(sigma) for sigma in beams], axis=0).clip(0))
    exponents = [exponent_of(size) for size in sizes]
    units = 10.0 ** np.array(exponents)
    limits = 1.15 * np.where(sizes > 0, sizes / units, 1)

    pairs = _PAIRS[order]
    columns = min(len(pairs), 3)
    figure = new_figure(max(2.8 * columns, 4), max(2.6 * len(pairs) / columns + 0.3, 4))
    panels = figure.subplots(len(pairs) // columns, columns, squeeze=False)
    for axes, (i, j) in zip(panels.flat, pairs, strict=True):
        quieten(axes)
        axes.axhline(0, color=FAINT, linewidth=0.8, zorder=0)
        axes.axvline(0, color=FAINT, linewidth=0.8, zorder=0)
        for sigma, colour in zip(beams, (ORANGE, BLUE)[-len(beams) :], strict=True):
            _ellipse(axes, (sigma / np.outer(units, units))[[i, j]][:, [i, j]], colour)
        axes.set(xlim=(-limits[i], limits[i]), ylim=(-limits[j], limits[j]))
        axes.set_xlabel(in_units(_NAMES[i], exponents[i]), color=INK)
        axes.set_ylabel(in_units(_NAMES[j], exponents[j]), color=INK)
    if after is not None:
        labels = ["before", "after"]
        figure.legend(axes.patches, labels, loc="outside upper center", ncols=2, frameon=False)
    return figure


def _ellipse(axes: Any, block: Floats, colour: str) -> None:
    """Two oscillations of the rms sizes, whose lag gives the correlation. It may be a line."""
    width, height = np.sqrt(np.diagonal(block).clip(0))
    lag = math.acos(np.clip(block[0, 1] / (width * height or 1), -1, 1))
    angle = np.linspace(0, 2 * np.pi, 241)
    outline = width * np.cos(angle), height * np.cos(angle - lag)
    axes.fill(
        *outline,
        facecolor=(colour, 0.18 if colour == BLUE else 0.06),
        edgecolor=colour,
        linewidth=1.8,
    )

"""Eigen-emittances and projected emittances along a line."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING

import numpy as np

from .. import beam
from ..beam import BeamError, BeamWarning
from ..beam.engine.arguments import TOLERANCE, ArrayLike, Order, matrices, real_array
from ..beam.engine.road import without_labels
from ._style import BLUE, FAINT, INK, ORANGE, exponent_of, in_units, new_figure, quieten

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def emittances(
    sigma: ArrayLike,
    positions: ArrayLike | None = None,
    *,
    normalised: bool = False,
    order: Order = "plane",
    tolerance: float = TOLERANCE,
) -> Figure:
    """The emittances of a stack of 2×2, 4×4 or 6×6 beams, one panel for each plane they fill.

    `positions` are in m; without them the beams are counted from 1. `normalised` sets the label.
    `order="follow"` keeps each mode in the panel in which it starts.
    """
    sigma = matrices(without_labels(sigma))
    eigen = beam.emittances(sigma, order, tolerance=tolerance)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BeamWarning)  # of optics, which are not drawn
        projected = beam.projected(sigma, tolerance=tolerance).emittances
    if eigen.ndim != 2 or not len(eigen) or eigen.shape[1] > 3:
        raise BeamError(f"a line is a stack (k, 2n, 2n) with n up to 3, not {sigma.shape}")
    places = np.arange(len(eigen)) + 1 if positions is None else real_array(positions, "positions")
    if places.shape != (len(eigen),):
        raise BeamError(f"positions of shape {places.shape} do not fit {len(eigen)} beams")
    sizes = np.maximum(eigen, projected).max(axis=0)
    planes = np.flatnonzero(sizes) if sizes.any() else np.arange(len(sizes))

    figure = new_figure(7.5, 1.1 + 1.7 * len(planes))
    panels = figure.subplots(len(planes), sharex=True, squeeze=False)[:, 0]
    marker = "o" if len(places) <= 60 else None
    for axes, plane in zip(panels, planes, strict=True):
        exponent = exponent_of(sizes[plane])
        own, seen = (values[:, plane] / 10.0**exponent for values in (eigen, projected))
        quieten(axes)
        axes.grid(axis="y", color=FAINT, linewidth=0.8)
        axes.set_axisbelow(True)
        axes.fill_between(places, own, seen, color=ORANGE, alpha=0.14, linewidth=0)
        axes.plot(places, seen, color=ORANGE, marker=marker, ms=3.5, lw=1.6, label="projected")
        alone = marker if len(places) == 1 else None
        axes.plot(places, own, color=BLUE, marker=alone, lw=2.2, label="eigen-emittance")
        # A least span, so that rounding errors do not fill the panel.
        low, high = min(own.min(), seen.min()), max(own.max(), seen.max())
        margin = max(0.12 * (high - low), 0.01 * high) or 1
        axes.set_ylim(max(low - margin, 0), high + margin)
        name = rf"\varepsilon_{plane + 1},\ \varepsilon_{'xyz'[plane]}"
        axes.set_ylabel(in_units(name, exponent), color=INK)
    axes.set_xlabel("row" if positions is None else "$s$ / m", color=INK)
    if positions is None:
        axes.xaxis.get_major_locator().set_params(integer=True)
    kind = "Normalised" if normalised else "Geometric"
    panels[0].set_title(f"{kind} emittances", loc="left", color=INK, fontsize=11)
    panels[0].legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=2, frameon=False)
    return figure

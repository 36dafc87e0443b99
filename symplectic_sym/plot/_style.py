"""What the pictures share: figures, colours, and scales that keep tick labels short."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .._extras import require
from ..beam import BeamError, emittances
from ..beam.engine.arguments import ArrayLike, Floats, matrices
from ..beam.engine.road import without_labels

if TYPE_CHECKING:
    from matplotlib.figure import Figure

RED, GREEN, BLUE = "#d1342f", "#2a9d55", "#2563c9"
ORANGE, INK, GREY, FAINT = "#e8871e", "#2b2f36", "#8b919a", "#dde0e5"


def new_figure(width: float, height: float) -> Figure:
    pyplot = require("matplotlib.pyplot", "plot")
    layout = require("matplotlib.layout_engine", "plot").ConstrainedLayoutEngine(
        h_pad=0.1, w_pad=0.08
    )
    figure: Figure = pyplot.figure(figsize=(width, height), layout=layout)
    return figure


def quieten(axes: Any) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set_color(GREY)
    axes.tick_params(color=GREY, labelcolor=INK, labelsize=9)


def one_beam(sigma: ArrayLike, tolerance: float) -> Floats:
    """A checked matrix, which may come as a stack of one."""
    matrix = matrices(without_labels(sigma))
    emittances(matrix, tolerance=tolerance)
    if math.prod(matrix.shape[:-2]) != 1:
        raise BeamError(f"this picture shows one matrix: choose one of the stack {matrix.shape}")
    return matrix.reshape(matrix.shape[-2:]).astype(np.float64)


def exponent_of(size: float, step: int = 3) -> int:
    """The power of ten in which numbers up to `size` are easy to read."""
    return 0 if size == 0 or 0.1 <= size < 100 else step * math.floor(math.log10(size * 2) / step)


def in_units(name: str, exponent: int) -> str:
    return f"${name}$ / $10^{{{exponent}}}$" if exponent else f"${name}$"

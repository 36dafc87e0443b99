"""The paper's 3D view of a 4×4 beam (section 5.3): one scalar and three vectors."""

from __future__ import annotations

import itertools
import math
import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from ..beam import BeamError, Transformation, components
from ..beam.engine.arguments import TOLERANCE, ArrayLike, Floats
from ._style import BLUE, FAINT, GREEN, GREY, INK, RED, exponent_of, new_figure, one_beam

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COLOURS = {"R": RED, "G": GREEN, "B": BLUE}
# matplotlib's x, y and z are the paper's axes 2 (left), 3 (right) and 1 (upright).
_AS_XYZ = [1, 2, 0]
_ELEVATION, _AZIMUTH, _PARALLAX = 24, 54, 2.5  # degrees
_PANEL = 3.1  # inches
_CIRCLE = np.linspace(0, 2 * np.pi, 73)


def beam(sigma: ArrayLike, *, stereo: bool = False, tolerance: float = TOLERANCE) -> Figure:
    """A 4×4 beam as the grey bar Σ⁰₀ and the red, green and blue vectors Σ⃗¹, Σ⃗² and Σ⃗³.

    With `stereo`, there is a view for the left eye on the left, and one for the right eye.
    """
    parts = _components(sigma, tolerance)
    turns = (-_PARALLAX, _PARALLAX) if stereo else (0,)
    figure = new_figure(*((6.0, 3.7) if stereo else (5.0, 5.4)))
    for axes, turn in zip(_panels(figure, len(turns), len(turns)), turns, strict=True):
        _draw(axes, parts, _reach(parts), _AZIMUTH + turn)
    exponent = exponent_of(parts[0, 0], step=1)
    figure.suptitle(_products(parts / 10.0**exponent), color=INK, fontsize=11)
    _legend(figure, exponent)
    return figure


def steps(sigma: ArrayLike, result: Transformation, *, tolerance: float = TOLERANCE) -> Figure:
    """A 4×4 beam, and what each step of `result` makes of it, all on one scale.

    `result` is what `decouple`, `diagonalize` or `normalize` returns for `sigma`.
    """
    if not isinstance(result, Transformation):
        raise BeamError("result must be what decouple, diagonalize or normalize returns")
    names = ["start", *(f"{k}. {step.name}" for k, step in enumerate(result.steps, start=1))]
    stages = [_components(each, tolerance) for each in (sigma, *(s.sigma for s in result.steps))]
    rows = math.ceil(len(stages) / 4)
    columns = math.ceil(len(stages) / rows)
    figure = new_figure(columns * _PANEL, rows * (_PANEL + 0.4) + 0.4)
    exponent = exponent_of(stages[0][0, 0], step=1)
    reach = max(map(_reach, stages))
    for axes, name, parts in zip(_panels(figure, len(stages), columns), names, stages, strict=True):
        _draw(axes, parts, reach, _AZIMUTH)
        axes.set_title(textwrap.fill(name, 34), color=INK, size=10.5, y=1.06, parse_math=False)
        products = _products(parts / 10.0**exponent)
        axes.text2D(0.5, 0, products, transform=axes.transAxes, ha="center", size=8, color=INK)
    _legend(figure, exponent)
    return figure


def _components(sigma: ArrayLike, tolerance: float) -> Floats:
    matrix = one_beam(sigma, tolerance)
    if len(matrix) != 4:
        raise BeamError(f"the 3D view shows a 4×4 beam, not a {len(matrix)}×{len(matrix)} one")
    return components(matrix)


def _reach(parts: Floats) -> float:
    """The bar is never shorter than a vector of a beam."""
    return float(parts[0, 0]) or 1.0


def _panels(figure: Figure, count: int, columns: int) -> list[Any]:
    rows = math.ceil(count / columns)
    options = {"projection": "3d", "computed_zorder": False, "focal_length": 1.0}
    return [figure.add_subplot(rows, columns, k + 1, **options) for k in range(count)]


def _products(parts: Floats) -> str:
    vectors = dict(zip(_COLOURS, parts[1:, 1:].T, strict=True))
    # Rounding errors are shown as 0, and adding zero turns −0.0 into 0.0.
    products = (
        f"({a},{b}) = {round(vectors[a] @ vectors[b], 9) + 0.0:.3g}".replace("-", "−")
        for a, b in itertools.combinations(vectors, 2)
    )
    return "   ".join(products)


def _legend(figure: Figure, exponent: int) -> None:
    from matplotlib.lines import Line2D

    handles = [Line2D([], [], color=GREY, linewidth=6, alpha=0.6, label=r"$\Sigma^0_0$")]
    for k, (letter, colour) in enumerate(_COLOURS.items(), start=1):
        label = rf"{letter} = $\vec{{\Sigma}}^{k}$"
        handles.append(Line2D([], [], color=colour, linewidth=2.5, label=label))
    if exponent:
        handles.append(Line2D([], [], linewidth=0, label=f"in units of $10^{{{exponent}}}$"))
    figure.legend(
        handles=handles,
        loc="outside lower center",
        ncols=len(handles),
        frameon=False,
        handlelength=1.2,
        columnspacing=1.0,
    )


def _draw(axes: Any, parts: Floats, reach: float, azimuth: float) -> None:
    axes.set_axis_off()
    axes.view_init(_ELEVATION, azimuth)
    axes.set(xlim=(-1, 1), ylim=(-1, 1), zlim=(-0.85, 1.15))
    axes.set_box_aspect((1, 1, 1), zoom=1.5)
    floor = np.outer(np.cos(_CIRCLE), [0, 1]), np.outer(np.sin(_CIRCLE), [0, 1])
    axes.plot_surface(*floor, 0 * floor[0], color="#f5f6f8", shade=False, antialiased=False)
    for radius in (0.5, 1):
        axes.plot(radius * np.cos(_CIRCLE), radius * np.sin(_CIRCLE), 0, color=FAINT, linewidth=1)
    for number, direction in enumerate(np.eye(3)[:, _AS_XYZ], start=1):
        back = -0.8 if number == 1 else -1
        axes.plot(*np.outer(direction, [back, 1.05]), color=GREY, linewidth=0.7)
        axes.text(*direction * 1.15, str(number), color=GREY, ha="center", va="center")
    bar = [0, parts[0, 0] / reach]
    axes.plot([0, 0], [0, 0], bar, color=GREY, alpha=0.6, linewidth=7, solid_capstyle="butt")

    for vector, colour in zip(parts[1:, 1:].T / reach, _COLOURS.values(), strict=True):
        x, y, z = tip = vector[_AS_XYZ]
        # The shadow on the floor gives the depth.
        axes.plot([0, x, x], [0, y, y], [0, 0, z], color=colour, alpha=0.7, lw=1, linestyle=":")
        _arrow(axes, tip, colour)


def _arrow(axes: Any, tip: Floats, colour: str) -> None:
    length = float(np.linalg.norm(tip))
    if length < 1e-3:
        axes.plot(0, 0, 0, "o", color=colour, markersize=3, zorder=3)
        return
    head = min(0.11, length / 2)
    neck = tip * (1 - head / length)
    axes.plot(*np.outer(neck, [0, 1]), color=colour, linewidth=2.5, solid_capstyle="butt", zorder=3)
    across = np.linalg.svd(tip[None])[2][1:]
    rim = neck + 0.32 * head * np.column_stack([np.cos(_CIRCLE), np.sin(_CIRCLE)]) @ across
    cone = np.stack(np.broadcast_arrays(tip, rim, neck))
    axes.plot_surface(*cone.T, color=colour, edgecolor=colour, linewidth=0.2, shade=False, zorder=3)

"""From a beam to the next step: its planes, its dispersion, matching and sampling."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..generated import matching_formulas, projections_formulas
from ..generated._arrays import foreign_namespace
from .careful import matching as careful
from .engine.arguments import (
    TOLERANCE,
    ArrayLike,
    EngineName,
    Errors,
    Floats,
    Order,
    Ordering,
    check_choice,
)
from .engine.conventions import SIGNS
from .engine.dask import is_dask
from .engine.libraries import Policy
from .engine.road import Job, road
from .errors import BeamError

# As text, since NumPy loads its random numbers on first use.
Seed: TypeAlias = """(
    int | np.integer[Any] | Sequence[int]
    | np.random.SeedSequence | np.random.BitGenerator | np.random.Generator | None
)"""


class Projected(NamedTuple):
    """What each plane's 2×2 block shows.

    emittances, beta, alpha, gamma (..., plane)
    """

    emittances: Floats
    beta: Floats
    alpha: Floats
    gamma: Floats


class Dispersion(NamedTuple):
    """The part of a beam that follows δ, and the rest.

    dispersion (..., 4): of the transverse coordinates
    sigma (..., 4, 4): their beam without it
    """

    dispersion: Floats
    sigma: Floats


def projected(
    sigma: ArrayLike,
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Projected:
    """The emittance and the Twiss functions of each plane alone: (..., 2n, 2n) -> (..., n).

    Only the planes must be beams, so a fit may be indefinite, or NaN between its planes. A plane
    with the emittance 0 has NaN for β, α and γ, and a `BeamWarning` says so.
    """
    return Projected(*road(_planes, ordering, errors, engine, tolerance)(sigma))


def dispersion(
    sigma: ArrayLike,
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Dispersion:
    """D = ⟨u δ⟩/⟨δ²⟩ for the transverse coordinates u of a 6×6 beam, and the beam of u − D δ.

    A beam without energy spread does not show its dispersion. That is then NaN, with a
    `BeamWarning`, and `.sigma` is the transverse block.
    """
    d, rest = road(_dispersion, ordering, errors, engine, tolerance)(sigma)
    if ordering == "xxpp":
        xp = np if is_dask(d) else foreign_namespace(d) or np
        d = xp.stack([d[..., k] for k in (0, 2, 1, 3)], axis=-1)
    return Dispersion(d, rest)


def match(
    sigma: ArrayLike,
    target: ArrayLike,
    order: Order = "plane",
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Floats:
    """The symplectic R for which R Σ Rᵀ has the optics of `target`, and its own emittances.

    R = T N⁻¹, from the normal forms of both beams, so it advances no phase. The k-th mode of
    `sigma` becomes the k-th of `target`, both counted in this `order`.
    """
    return road(_match, ordering, errors, engine, tolerance, order)(sigma, target)[0]


def sample(
    sigma: ArrayLike,
    count: int | np.integer[Any],
    rng: Seed = None,
    *,
    ordering: Ordering = "xpxp",
    errors: Errors = "raise",
    engine: EngineName = "auto",
    tolerance: float = TOLERANCE,
) -> Floats:
    """Gaussian particles with the mean 0: (..., 2n, 2n) -> (..., count, 2n).

    `rng` is a seed or a generator, as in `numpy.random.default_rng`. The beam may be singular.
    """
    if not isinstance(count, numbers.Integral) or isinstance(count, bool) or count < 0:
        raise BeamError(f"count must be a whole number, 0 or more, not {count!r}")
    try:
        random = np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise BeamError(f"rng must be a seed or a generator: {error}") from None
    (f,) = road(_factor, ordering, errors, engine, tolerance)(sigma)
    shape = (*f.shape[:-2], int(count), f.shape[-1])
    if is_dask(f):
        import dask.array as da

        chunks = (*f.chunks[:-2], "auto" if f.size else -1, -1)
        normal = da.random.default_rng(random.integers(2**63)).standard_normal(shape, chunks=chunks)
        return normal @ f.swapaxes(-1, -2)
    normal = random.standard_normal(shape)
    if xp := foreign_namespace(f):
        normal = xp.asarray(normal, dtype=f.dtype, device=getattr(f, "device", None))
    return normal @ f.mT


def _planes() -> Job:
    formulas = projections_formulas
    by_order = {4: formulas.planes4, 6: formulas.planes6, 2: formulas.planes2}
    return Job({"sigma": 2}, careful.planes, by_order, in_library=Policy(proportional=[0]))


def _dispersion() -> Job:
    by_order = {6: projections_formulas.beam_dispersion6}
    policy = Policy(proportional=[1])
    return Job({"sigma": 2}, careful.dispersion, by_order, orders=[6], in_library=policy)


def _match(order: Order) -> Job:
    check_choice("order", order, ("plane", "descending", "ascending"))
    formulas = matching_formulas
    return Job(
        {"sigma": 2, "target": 2},
        partial(careful.match, order),
        {4: formulas.beam_match4, 6: formulas.beam_match6, 2: formulas.beam_match2},
        constants=(SIGNS[order],),
    )


def _factor() -> Job:
    formulas = matching_formulas
    by_order = {4: formulas.beam_factor4, 6: formulas.beam_factor6, 2: formulas.beam_factor2}
    return Job({"sigma": 2}, careful.factor, by_order)

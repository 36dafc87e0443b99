"""The beam matrices of particles, which come in blocks from any format."""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..beam.coordinates.labels import Coordinates, find_coordinates
from ..beam.coordinates.names import listing, name_and_unit
from ..beam.coordinates.signs import CODE_OPTION, sign_warning
from ..beam.engine.arguments import Floats
from ..beam.errors import BeamError
from ..beam.moments import PartialMoments
from .beams import Beams, remarked
from .codes import Code

# Columns whose mean gives the reference momentum: in eV/c, the mass in eV, or their ratio.
_REFERENCE = ("p0c", "mass0", "betagamma")
_LARGE = 0.3  # a slope or a δ that is no small deviation


class Block(NamedTuple):
    """Some rows of a table, by the number of the column. `flaw` says why a row is no particle."""

    columns: Mapping[int, NDArray[Any]]
    flaw: Callable[[int], BeamError] | None = None


class Table(NamedTuple):
    """Labels, and a function that reads the columns that it is asked for, once."""

    labels: Sequence[str]
    blocks: Callable[[list[int]], Iterable[Block]]

    @classmethod
    def of(cls, columns: Mapping[str, NDArray[Any]]) -> "Table":
        return cls(list(columns), lambda _: [Block(dict(enumerate(columns.values())))])

    @property
    def names(self) -> list[str]:
        return [name_and_unit(label)[0] for label in self.labels]


class _Sums:
    """The moments of one bunch. While every weight is zero, those for equal weights as well."""

    def __init__(self) -> None:
        self.count = self.live = self._unweighted_count = 0
        self._weighted: PartialMoments | None = None
        self._unweighted: PartialMoments | None = None

    def add(self, particles: Floats, weights: Floats, is_live: NDArray[np.bool_]) -> None:
        self.count += len(weights)
        self.live += int(np.count_nonzero(weights))
        self._weighted = _merged(self._weighted, PartialMoments.of(particles, weights))
        if not self.live:
            self._unweighted_count += int(np.count_nonzero(is_live))
            self._unweighted = _merged(self._unweighted, PartialMoments.of(particles, is_live))

    def merged(self, later: "_Sums") -> "_Sums":
        assert later._weighted is not None
        self.count, self.live = self.count + later.count, self.live + later.live
        self._weighted = _merged(self._weighted, later._weighted)
        return self

    def moments(self) -> tuple[PartialMoments, int] | None:
        """The sums and the number of particles in them, if there are any."""
        if self._weighted is not None and self.live:
            return self._weighted, self.live
        sums = self._unweighted
        if sums is not None and self._unweighted_count and np.isfinite(sums.scatter).all():
            return sums, self._unweighted_count
        return None


class _Bunch(NamedTuple):
    sigma: Floats
    name: str | None
    position: float | None
    beta_gamma: float | None


class Bunches:
    """Collects one beam for each bunch of a source. An empty one does not stop the others."""

    def __init__(self, code: Code | None, normalised: bool = False) -> None:
        self._code, self._normalised = code, normalised
        self._bunches: list[_Bunch] = []
        self._left_out: dict[str, list[str]] = {}
        self.count = self._live = 0
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def add(
        self,
        table: Table,
        name: str | None = None,
        position: float | None = None,
        *,
        beta_gamma: float | None = None,
        mass: float | None = None,
        turn: str | None = None,
    ) -> None:
        """Sum a table. `mass` is in eV. The column `turn`, with s, splits it into bunches."""
        names = table.names
        reference = [names.index(each) for each in _REFERENCE if each in names]
        keys = [names.index(each) for each in (turn, "s") if turn and each in names]
        named = self._coordinates(table, reference + keys)
        summed = named.summed + reference
        groups: dict[tuple[float, ...], _Sums] = {}
        for block in table.blocks(list(dict.fromkeys(named.used + reference + keys))):
            particles = np.array([block.columns[column] for column in summed], np.float64).T
            weights, is_live = self._weights(block, particles, named, table.labels)
            for key, rows in _split(block, keys, is_live):
                groups.setdefault(key, _Sums()).add(particles[rows], weights[rows], is_live[rows])
        if len(groups) > 1 and all(sums.count == 1 for sums in groups.values()):
            self.warnings.append(
                "each turn has one particle, so these are the moments of its track"
            )
            groups = {(): functools.reduce(_Sums.merged, groups.values())}

        for key, sums in (groups or {(): _Sums()}).items():
            self.count += sums.count
            if len(groups) > 1:
                name, position = f"turn {key[0]:g}", key[1] if len(key) > 1 else None
            if (found := sums.moments()) is None:
                self.leave_out(name, "no live particles" if sums.count else "no particles")
                continue
            moments, live = found
            self._live += live
            if not sums.live:
                said = self.warnings if self._code is None else self.notes
                said.append("Every weight is zero, so the particles count equally.")
            size = len(named.summed)
            sigma, centroid = moments.sigma()[:size, :size], moments.centroid
            means = {names[k]: mean for k, mean in zip(reference, centroid[size:], strict=True)}
            sigma = named.standard(sigma, centroid[:size])
            self._doubt(sigma, centroid[:size], named)
            known = beta_gamma or _beta_gamma(named, centroid[size - 1], means, mass)
            self._bunches.append(_Bunch(sigma, name, position, known))

    def leave_out(self, name: str | None, lack: str) -> None:
        self._left_out.setdefault(lack, []).append(name or "")

    def beams(self) -> Beams:
        if not self._bunches:
            lack, places = next(iter(self._left_out.items()), ("no particles", [""]))
            raise BeamError(f"{listing(places, 3)}: {lack}" if places[0] else f"there are {lack}")
        if len({bunch.sigma.shape for bunch in self._bunches}) > 1:
            raise BeamError("the bunches have different coordinates: read them one by one")
        sigma, names, positions, beta_gamma = zip(*self._bunches, strict=True)
        count = f"{self.count:,} particles"
        if self._live < self.count:
            count = f"the {self._live:,} live particles among {self.count:,}"
        beams = Beams(
            np.array(sigma),
            None if None in names else names,
            None if None in positions else np.array(positions, np.float64),
            self._normalised,
            labelled=True,
            code=self._code.name if self._code else None,
            beta_gamma=None if None in beta_gamma else np.array(beta_gamma, np.float64),
        )
        left_out = [f"left out for {lack}: {listing(n)}" for lack, n in self._left_out.items()]
        return remarked(beams, [f"Moments of {count}.", *self.notes], [*self.warnings, *left_out])

    def _coordinates(self, table: Table, taken: list[int]) -> Coordinates:
        labels = ["" if k in taken else label for k, label in enumerate(table.labels)]
        names = table.names
        if self._code is not None and self._code.weight in names and "weight" not in names:
            labels[names.index(self._code.weight)] = "weight"
        named = find_coordinates(labels, self._code.signs if self._code else None)
        self.notes += named.notes
        self.warnings += named.warnings
        if "de" in names and len(named.columns) == 4:
            self.warnings.append("dE is no δ without the reference energy, so it is left out")
        return named

    def _weights(
        self, block: Block, particles: Floats, named: Coordinates, labels: Sequence[str]
    ) -> tuple[Floats, NDArray[np.bool_]]:
        """The weights, which are zero for lost particles, and which particles are not lost."""
        is_finite = np.asarray(np.isfinite(particles).all(axis=1))
        is_live: NDArray[np.bool_] = np.ones(len(particles), bool)
        if self._code is not None and self._code.loses_to_nan:
            is_live = is_finite
        is_sound: bool | NDArray[np.bool_] = True
        if named.state is not None:
            state = block.columns[named.state]
            is_live = is_live & self._is_live(state, named, labels[named.state])
            is_sound = np.isfinite(state)
        given = 1.0 if named.weight is None else block.columns[named.weight]
        if self._code is not None and self._code.weight != "weight":
            given = np.abs(given)  # a charge
        weights: Floats = np.where(is_live, given, 0.0)
        is_flawed = ~(is_sound & ((weights == 0) | (is_finite & np.isfinite(weights))))
        for flags, cause in (
            (is_flawed, "has a coordinate or weight that is not finite"),
            (weights < 0, "has a negative weight"),
        ):
            if flags.any():
                row = int(flags.argmax())
                raise block.flaw(row) if block.flaw else BeamError(f"a particle {cause}")
        return weights, is_live

    def _is_live(self, state: NDArray[Any], named: Coordinates, label: str) -> NDArray[np.bool_]:
        if self._code is not None and not named.marks_lost:
            return np.asarray((state >= self._code.live[0]) & (state <= self._code.live[1]))
        if not named.marks_lost and (state > 1).any():
            self.warnings.append(
                f"particles count if {label} is above 0, but codes differ on what 2 and more "
                f"mean: {CODE_OPTION}"
            )
        return named.is_live(state)

    def _doubt(self, sigma: Floats, centroid: Floats, named: Coordinates) -> None:
        """Warn of a sign that matters, and of momenta that cannot be relative."""
        self.warnings += sign_warning(sigma, named.guess)
        if self._normalised:
            return
        means = centroid[: len(sigma)] * named.scales
        means[named.absolute] = 0
        sizes = np.hypot(np.sqrt(np.diagonal(sigma)), means)
        advice = f"momenta must be relative to the reference momentum; give units, or {CODE_OPTION}"
        if named.is_phase_space and (sizes[1:4:2] > _LARGE).any():
            self.warnings.append(f"the slopes are near 1 or above: {advice}")
        if named.is_phase_space and (sizes[5:] > _LARGE).any():
            self.warnings.append(f"the mean or the spread of δ is near 1 or above: {advice}")


def _merged(earlier: PartialMoments | None, later: PartialMoments) -> PartialMoments:
    return later if earlier is None else earlier.merge(later)


def _split(
    block: Block, keys: list[int], is_live: NDArray[np.bool_]
) -> Iterable[tuple[tuple[float, ...], Any]]:
    """The values of the `keys` among live particles, in the order of the rows, with their rows."""
    if not keys:
        return [((), slice(None))]
    live = np.flatnonzero(is_live)
    values = np.stack([block.columns[column][live] for column in keys], axis=-1)
    if len(live) and (values == values[0]).all():
        return [(tuple(values[0].tolist()), live)]
    found, first, group = np.unique(values, axis=0, return_index=True, return_inverse=True)
    group = group.ravel()
    rows = np.split(live[np.argsort(group, kind="stable")], np.cumsum(np.bincount(group))[:-1])
    return [(tuple(found[k].tolist()), rows[k]) for k in np.argsort(first)]


def _beta_gamma(
    named: Coordinates, momentum: float, means: dict[str, float], mass: float | None
) -> float | None:
    unit, mass = named.momentum_unit, means.get("mass0", mass)
    if unit is not None and unit.kind == "mc":
        return abs(momentum) * unit.size
    p0c = means.get("p0c") if unit is None else abs(momentum) * unit.size
    return p0c / mass if p0c and mass else means.get("betagamma") or None

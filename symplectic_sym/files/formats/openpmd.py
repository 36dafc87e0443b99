"""openPMD particles in HDF5: the normalised transverse beam, or ImpactX's own six coordinates."""

import math
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ...beam.coordinates.names import listing, quote
from ...beam.engine.arguments import Floats
from ...beam.errors import BeamError
from ...beam.moments import BLOCK
from .. import limits
from ..beams import Beams, remarked
from ..bundle import is_under
from ..codes import CODES, SPEED_OF_LIGHT, rest_energy
from ..particles import Block, Bunches, Table
from ..tables import counted_block

_EV_PER_C = 1.602_176_634e-19 / SPEED_OF_LIGHT  # kg m/s
_ALIVE = 1


def particle_groups(file: Any) -> list[str]:
    """The groups that hold particles, with iteration 2 before iteration 10."""
    paths = [""]
    file.visit(paths.append)
    groups = [f"/{path}" for path in paths if f"{path}/position/x" in file]
    groups = [group for group in groups if "momentum/x" in file[group]]
    return sorted(groups, key=lambda name: re.sub(r"\d+", lambda m: m[0].zfill(20), name))


def read_openpmd(file: Any, groups: list[str], key: str | None) -> Beams:
    names = [name for name in groups if is_under(name, key)]
    if not names:
        raise BeamError(f"there is no group {quote(str(key))}, only {listing(groups)}")
    is_impactx = all("momentum/t" in file[name] for name in names)
    bunches = Bunches(CODES["impactx" if is_impactx else "openpmd"], normalised=not is_impactx)
    for name in names:
        try:
            (_add_impactx if is_impactx else _add_species)(bunches, file[name], name)
        except BeamError as error:
            raise BeamError(f"group {quote(name)}: {error}") from None
    return remarked(bunches.beams(), [] if is_impactx else ["The transverse plane is read."])


def _add_impactx(bunches: Bunches, group: Any, name: str) -> None:
    """Its momenta are relative to a reference particle, which the attributes describe."""

    def columns(records: _Records) -> list[Floats]:
        pairs = ((records.absolute("position", a), records.get(f"momentum/{a}")) for a in "xyt")
        return [*(column for pair in pairs for column in pair), records.weights]

    known = {k: float(_scalar(v)) for k, v in group.attrs.items() if k.endswith("_ref")}
    gamma = max(known.get("gamma_ref", abs(known.get("pt_ref", 1))), 1)
    beta_gamma = known.get("beta_gamma_ref", math.sqrt(gamma**2 - 1))
    labels = [*CODES["impactx"].columns.split(), "weight"]
    bunches.add(_table(group, labels, columns), name, known.get("s_ref"), beta_gamma=beta_gamma)


def _add_species(bunches: Bunches, group: Any, name: str) -> None:
    axes = "xyz" if "momentum/z" in group else "xy"

    def columns(records: _Records) -> list[Floats]:
        mc = records.mass_times_c()
        px, py, *pz = (records.absolute("momentum", axis) / mc for axis in axes)
        x, y = (records.absolute("position", axis) for axis in "xy")
        whole = [np.sqrt(px**2 + py**2 + each**2) for each in pz]
        return [x, px, y, py, records.weights, records.get("particleStatus", _ALIVE), *whole]

    first = next(_blocks(group), None)
    if first is not None and not first.mass_times_c().any():
        bunches.leave_out(name, "no mass, in a record or by a known speciesType")
        return
    labels = ["x", "px", "y", "py", "weight", "status", *["betagamma"] * ("z" in axes)]
    bunches.add(_table(group, labels, columns), name)


def _table(group: Any, labels: list[str], columns: Callable[["_Records"], list[Floats]]) -> Table:
    def blocks(_: list[int]) -> Iterator[Block]:
        for number, records in enumerate(_blocks(group)):
            yield counted_block(dict(enumerate(columns(records))), number * BLOCK)

    return Table(labels, blocks)


def _blocks(group: Any) -> Iterator["_Records"]:
    # A constant record takes no space in the file, whatever length it claims.
    count = _length(group["position/x"])
    limits.check("particles", count, limits.PARTICLES)
    weight = next((name for name in ("weight", "weighting") if name in group), None)
    for start in range(0, count, BLOCK):
        yield _Records(group, slice(start, min(start + BLOCK, count)), count, weight)


def _length(component: Any) -> int:
    is_constant = "value" in component.attrs
    return math.prod(np.ravel(component.attrs["shape"]).tolist()) if is_constant else len(component)


class _Records:
    """The records of one block of particles, in SI units and for single particles."""

    def __init__(self, group: Any, rows: slice, count: int, weight: str | None) -> None:
        self._group, self._rows, self._count = group, rows, count
        # Weights may be charges, and so all negative.
        self.weights = np.abs(self._stored(weight)) if weight else self._constant(1.0)

    def get(self, path: str, default: float | None = None) -> Floats:
        if path not in self._group:
            if default is None:
                raise BeamError(f"the record {path} is missing")
            return self._constant(default)
        values = self._stored(path) * float(_scalar(self._group[path].attrs.get("unitSI", 1.0)))
        record = self._group[path.partition("/")[0]].attrs
        if _scalar(record.get("macroWeighted", 0)):
            weights = np.where(self.weights > 0, self.weights, 1)
            values /= weights ** _scalar(record.get("weightingPower", 0))
        return values

    def absolute(self, record: str, axis: str) -> Floats:
        return self.get(f"{record}/{axis}") + self.get(f"{record}Offset/{axis}", 0.0)

    def mass_times_c(self) -> Floats:
        """0 where the mass is not known."""
        if "mass" in self._group:
            return self.get("mass") * SPEED_OF_LIGHT
        attributes = self._group.attrs
        species = _scalar(attributes.get("speciesType", attributes.get("SpeciesType", "")))
        species = species.decode(errors="replace") if isinstance(species, bytes) else str(species)
        return self._constant((rest_energy(species) or 0) * _EV_PER_C)

    def _constant(self, value: float) -> Floats:
        return np.full(self._rows.stop - self._rows.start, value, np.float64)

    def _stored(self, path: str) -> Floats:
        component = self._group[path]
        if "value" in component.attrs:
            return self._constant(_scalar(component.attrs["value"]))
        if component.shape != (self._count,):
            raise BeamError(f"{path} has shape {component.shape} for {self._count} particles")
        return np.asarray(component[self._rows], np.float64)


def _scalar(attribute: Any) -> Any:
    """Fortran programs write a single value as an array of one."""
    return np.asarray(attribute).item()

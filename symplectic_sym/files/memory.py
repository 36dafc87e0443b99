"""Beams from other libraries' objects, which are told by their attributes and never imported."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from types import SimpleNamespace
from typing import Any

import numpy as np

from ..beam.coordinates.labels import are_labels, named_columns
from ..beam.coordinates.names import listing
from ..beam.errors import BeamError
from . import limits
from .arrays import array_beams
from .beams import Beams, remarked
from .bundle import Member, bundle_beams, member_of
from .codes import CODES, Code, rest_energy
from .entries import names_entries
from .matrices import by_labels
from .particles import Bunches, Table
from .tables import column_beams

_XTRACK = "x px y py zeta pzeta delta weight state p0c mass0 at_turn particle_id"
_GROUP = "x px y py pz status weight"
_OCELOT = "rparticles q_array E s"


def read_object(source: Any, key: str | None, code: Code | None) -> Beams:
    if isinstance(source, Mapping) and {*_GROUP.split(), "species"} <= set(source):
        mass = rest_energy(str(source["species"])) or 0
        return _particle_group(
            SimpleNamespace(**{name: source[name] for name in _GROUP.split()}, mass=mass)
        )
    if isinstance(source, Mapping):
        return bundle_beams(list(members_of(_unmasked(source))), key, code)
    if key is not None:
        raise BeamError("only a mapping has keys")
    if _has(source, f"{_GROUP} mass"):
        return _particle_group(source)
    if (columns := _columns(source)) is not None:
        is_tfs = type(source).__name__ == "TfsDataFrame"
        return _table(source, _unmasked(columns), code or (CODES["madx"] if is_tfs else None))
    if _has(source, "x px y py zeta state"):
        columns = _attributes(source, _XTRACK)
        if "pzeta" in columns:
            columns.pop("delta", None)
        return column_beams(columns, CODES["xtrack"])
    if _has(source, "rparticles"):
        return bundle_beams(list(members_of(_attributes(source, _OCELOT))), None, code)
    if _has(source, "particles survival_probabilities relativistic_gamma"):
        return _cheetah_beam(source)
    return _plain_array(source, code)


def members_of(value: Any, path: tuple[str, ...] = ()) -> Iterator[Member]:
    """The arrays in nested mappings, and in lists of them."""
    limits.check("levels of nesting", len(path), limits.NESTING)
    if isinstance(value, list | tuple) and value and isinstance(value[0], Mapping):
        value = dict(enumerate(value))
    if isinstance(value, Mapping):
        for name, item in value.items():
            yield from members_of(item, (*path, str(name)))
        return
    try:
        yield member_of(path, _array(value))
    except (TypeError, ValueError):
        yield Member(path, 1, "not an array with rows of equal length")


def _columns(source: Any) -> Mapping[str, Any] | None:
    # xtrack's tables list their columns only once they are DataFrames.
    is_table = _has(source, "to_pandas cols rows")
    return named_columns(source.to_pandas() if is_table else source)


def _table(source: Any, columns: Mapping[str, Any], code: Code | None) -> Beams:
    labels, index = list(columns), getattr(source, "index", ())
    rows = [*map(str, index)] if np.ndim(index) == 1 and len(index) <= limits.ORDER else []
    if names_entries(labels) and str(getattr(index, "name", "")).casefold() == "name":
        columns = {"name": index, **columns}
    if are_labels(labels) or names_entries(labels):
        return column_beams(columns, code, rows)
    arrays = [np.asarray(values) for values in columns.values()]
    if not arrays or any(array.dtype.kind not in "iuf" for array in arrays):
        return column_beams(columns, code, rows)
    array = np.stack(arrays, axis=-1)
    if array.shape[0] == array.shape[1]:
        return by_labels(array_beams(array, code), labels, rows, code)
    if all(label.isdecimal() for label in labels):
        return array_beams(array, code)
    if code is None:
        return column_beams(columns, code, rows)
    note = f"The labels {listing(labels, 6)} are not understood: those of {code.title} serve."
    return remarked(array_beams(array, code), [note])


def _plain_array(source: Any, code: Code | None) -> Beams:
    member = next(members_of(source), None)
    if member is None or member.path or not member.ndim:
        raise BeamError(
            "a source is a path, an open file, an array, a DataFrame, a mapping, "
            "or the particles of xtrack, Ocelot, Cheetah or openpmd-beamphysics"
        )
    if not np.ma.is_masked(source):
        return array_beams(member.array, code)
    if source.shape[-1] >= source.shape[-2]:
        raise BeamError("the array has masked entries, and its rows are no particles")
    weights = np.where(np.ma.getmaskarray(source).any(axis=-1), 0.0, 1.0)
    return array_beams(member.array, code, weights)


def _particle_group(group: Any) -> Beams:
    """As from its openPMD file: the normalised transverse beam."""
    if not group.mass > 0:
        raise BeamError("the particles have no known mass, and so no normalised emittance")
    x, px, y, py, pz = (_array(getattr(group, name)) for name in ("x", "px", "y", "py", "pz"))
    columns = {"x": x, "px": px / group.mass, "y": y, "py": py / group.mass}
    columns |= {"weight": np.abs(_array(group.weight)), "status": _array(group.status)}
    columns["betagamma"] = np.sqrt(px**2 + py**2 + pz**2) / group.mass
    bunches = Bunches(CODES["openpmd"], normalised=True)
    bunches.add(Table.of(columns))
    return remarked(bunches.beams(), ["The transverse plane is read."])


def _cheetah_beam(beam: Any) -> Beams:
    """A stack of bunches gives a stack of beams."""
    particles, survival = _array(beam.particles)[..., :6], _array(beam.survival_probabilities)
    charges = np.abs(_array(beam.particle_charges))
    weights = np.broadcast_to(survival * (charges if charges.any() else 1), particles.shape[:-1])
    beams = array_beams(particles, CODES["cheetah"], weights)
    gamma = np.broadcast_to(_array(beam.relativistic_gamma), particles.shape[:-2]).ravel()
    return replace(beams, beta_gamma=np.sqrt(gamma.astype(np.float64) ** 2 - 1))


def _unmasked(columns: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """Without the rows in which a column of particles is masked."""
    masks = [np.ma.getmaskarray(each) for each in columns.values() if np.ma.is_masked(each)]
    if not masks:
        return columns
    if not are_labels([*map(str, columns)]) or {mask.shape for mask in masks} != {(masks[0].size,)}:
        raise BeamError("an array has masked entries, and is no column of particles")
    kept = ~np.any(masks, axis=0)
    return {
        label: np.asarray(values)[kept] if np.shape(values) == kept.shape else values
        for label, values in columns.items()
    }


def _has(source: Any, names: str) -> bool:
    return all(hasattr(source, name) for name in names.split())


def _attributes(source: Any, names: str) -> dict[str, Any]:
    return {name: _array(getattr(source, name)) for name in names.split() if hasattr(source, name)}


def _array(values: Any) -> Any:
    """PyTorch's tensors must first leave their graph and their device."""
    return np.asarray(values.detach().cpu() if hasattr(values, "detach") else values)

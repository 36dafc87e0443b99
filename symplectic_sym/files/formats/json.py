"""JSON: a nested list, or objects that hold some."""

import json
from collections.abc import Iterator
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from ...beam.coordinates.labels import are_labels
from ...beam.coordinates.names import quote
from ...beam.errors import BeamError
from .. import limits
from ..beams import Beams
from ..bundle import Member, bundle_beams, member_of
from ..codes import Code
from ..entries import names_entries
from ..text.decoding import Text


def read_json(stream: IO[bytes], code: Code | None, key: str | None) -> Beams:
    text = Text(stream)
    content = text.whole()
    try:
        document = json.loads(content, object_pairs_hook=_without_repeats, parse_int=float)
    except json.JSONDecodeError as error:
        raise BeamError(
            f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}"
        ) from None
    except RecursionError:
        raise limits.exceeded("levels of nesting", limits.NESTING) from None
    return bundle_beams(list(_members(document, ())), key, code, is_printed=True)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for name, value in pairs:
        if name in members:
            raise BeamError(f"the key {quote(name)} stands twice in one object")
        members[name] = value
    return members


def _members(value: Any, path: tuple[str, ...]) -> Iterator[Member]:
    limits.check("levels of nesting", len(path), limits.NESTING)
    value = _as_columns(value)
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _members(item, (*path, name.strip()))
    elif isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
        for index, item in enumerate(value):
            name = item.get("name")
            yield from _members(item, (*path, name if isinstance(name, str) else str(index)))
    elif path and path[-1].casefold() == "sigma" and not isinstance(value, float | list):
        # Passing over it would drop one beam of several.
        yield Member(path, 2, f"{quote(json.dumps(value))} is not a matrix")
    elif isinstance(value, list) and not (value and set(map(type, value)) in ({str}, {bool})):
        shape = _shape_of_first(value)
        yield Member(path, len(shape), _array_or_flaw(value, shape))
    elif value is not None:
        yield member_of(path, np.array(value))


def _as_columns(value: Any) -> Any:
    """A table as pandas writes it, by records or by columns with an index, as lists by name."""
    items = list(value.values()) if isinstance(value, dict) else value
    if not (isinstance(items, list) and items and all(isinstance(item, dict) for item in items)):
        return value
    keys = list(items[0])
    labels = list(value) if isinstance(value, dict) else keys
    is_table = all(item.keys() == items[0].keys() for item in items)
    if not is_table or not (are_labels(labels) or names_entries(labels)):
        return value
    if isinstance(value, dict):
        return {"index": keys} | {name: [item[k] for k in keys] for name, item in value.items()}
    return {name: [item[name] for item in items] for name in keys}


def _shape_of_first(value: Any) -> tuple[int, ...]:
    shape = []
    while isinstance(value, list):
        shape.append(len(value))
        limits.check("levels of nesting", len(shape), limits.NESTING)
        value = value[0] if value else None
    return tuple(shape)


def _array_or_flaw(value: list[Any], shape: tuple[int, ...]) -> NDArray[Any] | str:
    if len(shape) == 1:
        value = [np.nan if item is None else item for item in value]  # as pandas writes NaN
    return next(_flaws(value, shape, ""), None) or np.array(value, np.float64)


def _flaws(value: Any, shape: tuple[int, ...], place: str) -> Iterator[str]:
    """NumPy would take true, null and "1" for numbers, and not say where a row is short."""
    if not shape:
        if not isinstance(value, float):
            yield f"entry {place} is {quote(json.dumps(value))}, not a number"
    elif not isinstance(value, list) or len(value) != shape[0]:
        yield f"entry {place} is not a list of {shape[0]} like the first"
    elif len(shape) > 1 or not all(isinstance(item, float) for item in value):
        for index, item in enumerate(value):
            yield from _flaws(item, shape[1:], f"{place}[{index}]")

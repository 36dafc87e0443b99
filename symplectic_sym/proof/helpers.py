"""The helper functions and the formulas that a function of a derivation names."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from types import CodeType
from typing import Any

from .claims import Formula
from .errors import is_derivation

Function = Callable[..., Any]


def reached(function: Function) -> list[Function]:
    """All that `function` can call, through its helpers and its procedures but not its formulas."""
    found = [function]
    for each in found:
        if not getattr(each, "proved_by", ()):
            found += [one for one in _named(getattr(each, "function", each)) if one not in found]
    return found


def shares_a_helper(formula: Function, claim: Function) -> bool:
    """Whether the claim can run the formula's own code, or a helper of it, past the formula."""
    plain = [each for each in reached(claim) if not isinstance(each, Formula)]
    unwraps = any({"function", "__wrapped__"} & {*_names(each.__code__)} for each in plain)
    return unwraps or not {formula, *_named(formula)}.isdisjoint(plain)


def _named(function: Function) -> list[Function]:
    names = _names(function.__code__)
    found: list[Any] = [function.__globals__.get(name) for name in names]
    found += [vars(each).get(name) for each in found if inspect.ismodule(each) for name in names]
    found += inspect.getclosurevars(function).nonlocals.values()
    for each in list(found):
        if isinstance(each, (list, tuple, dict)):
            found += each.values() if isinstance(each, dict) else each
    return list(dict.fromkeys(filter(_is_ours, found)))


def _is_ours(value: Any) -> bool:
    is_helper = inspect.isfunction(value) and is_derivation(value.__code__.co_filename)
    return is_helper or isinstance(value, Formula)


def _names(code: CodeType) -> list[str]:
    inner = (name for each in code.co_consts if isinstance(each, CodeType) for name in _names(each))
    return [*code.co_names, *inner]

"""A record of what a derivation did while it ran."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from sympy.core.cache import clear_cache

_current: ContextVar[dict[Any, None] | None] = ContextVar("trace", default=None)


@contextmanager
def tracing() -> Iterator[dict[Any, None]]:
    """Collect, in order, the intermediates that are named and the formulas that are called."""
    clear_cache()  # else SymPy hands back equal symbols of an earlier run, with their definitions
    events: dict[Any, None] = {}
    token = _current.set(events)
    try:
        yield events
    finally:
        _current.reset(token)


def events() -> dict[Any, None] | None:
    """What is recorded so far; None if nothing is being traced."""
    return _current.get()


def record(event: object) -> None:
    events = _current.get()
    if events is not None:
        events.setdefault(event)

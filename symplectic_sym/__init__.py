"""Proved formulas and fast code for beam matrices.

Matrices are the last two axes, and any axes before them are a stack. The functions share keywords:

    order       of the modes: "plane", "descending", "ascending", or "follow" along a line
    ordering    of the coordinates: "xpxp" for (x, x′, y, y′, …), or "xxpp" for (x, y, …, x′, y′, …)
    errors      "raise" a `BeamError` for a bad matrix, or give "nan" for it
    engine      "auto", "compiled" or "numpy"
    tolerance   the relative defect that counts as rounding
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

_MODULES = "generated", "plot"
_SOURCES = "beam", "files"


def _look_up(name: str) -> Any:
    """Import a name on first use.

    So the generator works while `generated` is missing, and the numeric functions load neither
    SymPy nor matplotlib.
    """
    sources = (import_module(f".{source}", __name__) for source in _SOURCES)
    if name in _MODULES:
        return import_module(f".{name}", __name__)
    if name == "__all__":
        return [each for module in sources for each in module.__all__]
    if name == "__version__":
        return import_module("importlib.metadata").version("symplectic-sym")
    # `from . import algebra` asks here first, and must not load the numeric half.
    find_spec = import_module("importlib.util").find_spec
    if not name.startswith("_") and not find_spec(f".{name}", __name__):
        for module in sources:
            if name in module.__all__:
                globals()[name] = getattr(module, name)
                return globals()[name]
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted([*_MODULES, *_look_up("__all__")])


if TYPE_CHECKING:  # which then knows every name, and reports a misspelt one
    from . import generated as generated
    from . import plot as plot
    from .beam import *  # noqa: F403
    from .files import *  # noqa: F403

    __version__: str
else:
    __getattr__ = _look_up

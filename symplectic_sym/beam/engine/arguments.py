"""Checks of arguments as a whole: options, types and shapes."""

import contextlib
import numbers
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, Protocol, TypeAlias, get_args

import numpy as np
import numpy.typing as npt
from numpy.typing import NDArray

from ...generated._binaries import COMPILED
from ..errors import BeamError, warn


class _OfAnotherLibrary(Protocol):
    def __array_namespace__(self) -> Any: ...


# What a user may pass. A sequence may hold fractions, which NumPy's own type leaves out.
ArrayLike: TypeAlias = npt.ArrayLike | _OfAnotherLibrary | Sequence[Any]
Array: TypeAlias = Any  # within the package: of any library, or of any type of number
Floats: TypeAlias = NDArray[np.float64]
Shape: TypeAlias = tuple[int, ...]

Order = Literal["plane", "descending", "ascending", "follow"]
Ordering = Literal["xpxp", "xxpp"]
Errors = Literal["raise", "nan"]
EngineName = Literal["auto", "compiled", "numpy", "numba"]  # the last is another name of "auto"

TOLERANCE = 1e-6  # of √(Σᵢᵢ Σⱼⱼ), in asymmetry or indefiniteness; files carry 7 digits or more
DOUBLE = np.dtype(np.float64)
EPSILON = float(np.finfo(DOUBLE).eps)

_OPTIONS = {
    "order": get_args(Order),
    "ordering": get_args(Ordering),
    "errors": get_args(Errors),
    "engine": get_args(EngineName),
}


class Allowance(NamedTuple):
    """The relative defect that counts as rounding, and the precision of the arrays that came."""

    tolerance: float = TOLERANCE
    rounding: float = EPSILON

    @classmethod
    def of(cls, tolerance: float, *dtypes: np.dtype[Any]) -> "Allowance":
        """No tolerance is finer than the numbers of these types can meet."""
        is_number = isinstance(tolerance, numbers.Real) and not isinstance(tolerance, bool)
        if not is_number or not 0 <= tolerance < 1:
            raise BeamError(f"tolerance must be a number from 0 to below 1, not {tolerance!r}")
        rounding = max([EPSILON, *(float(np.finfo(t).eps) for t in dtypes if t.kind == "f")])
        return cls(max(float(tolerance), 16 * rounding), rounding)


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise BeamError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")


def check_options(**options: object) -> None:
    for name, value in options.items():
        check_choice(name, value, _OPTIONS[name])
    if options.get("engine") == "compiled" and not COMPILED:
        raise BeamError(
            "the compiled engine is not built, or is older than its formulas: with GCC or Clang "
            "installed, run `make` or install symplectic-sym again"
        )


def real_array(values: Any, name: str) -> NDArray[Any]:
    """`values` as an array of real numbers. An array keeps its type, and is not copied."""
    if type(values) is not np.ndarray:
        if _is_masked(values):
            raise BeamError(f"{name} has masked entries")
        try:
            values = np.asarray(_without_unit(values, name))
        except ValueError:
            raise BeamError(f"{name} must be an array with rows of equal length") from None
        except (TypeError, RuntimeError) as error:  # as JAX and PyTorch refuse it
            raise BeamError(
                f"{name} cannot be made a NumPy array, which this function needs: it cannot be "
                "traced or differentiated"
            ) from error
    if values.dtype.kind == "O" and not any(isinstance(x, str | None) for x in values.flat):
        try:
            return values.astype(np.float64)  # fractions, and integers beyond 64 bits
        except (TypeError, ValueError, OverflowError):
            pass
    if values.dtype.kind not in "biuf":
        found = "complex" if values.dtype.kind == "c" else f"of type {values.dtype}"
        raise BeamError(f"the entries of {name} must be real numbers, not {found}")
    return values


def _is_masked(values: Any) -> bool:
    if isinstance(values, (list, tuple)):  # NumPy would drop the masks of the items
        kinds = set(map(type, values)) - {float, int, np.ndarray}
        return bool(kinds) and any(map(_is_masked, values))
    return hasattr(values, "mask") and bool(np.ma.is_masked(values))


def _without_unit(values: Any, name: str) -> Any:
    """The numbers of a quantity of pint or astropy. Angles and ratios are converted."""
    convert = getattr(values, "m_as", None) or getattr(values, "to_value", None)
    if not convert:
        return values
    for pure in ("", "rad"):
        with contextlib.suppress(TypeError, ValueError):
            return convert(pure)
    unit = values.units if hasattr(values, "m_as") else values.unit
    warn(f"{name} has the unit {unit}, which is dropped: the results are plain numbers")
    return convert(unit)


def check_matrices(shape: Shape, name: str, orders: Sequence[int] = ()) -> None:
    """Square matrices of one of these `orders`, or of any even order."""
    if len(shape) < 2 or shape[-1] != shape[-2] or not shape[-1]:
        raise BeamError(f"{name} must have the shape (..., 2n, 2n) of square matrices, not {shape}")
    if shape[-1] % 2:
        raise BeamError(f"{name} has the odd order {shape[-1]}; coordinates come in pairs")
    if orders and shape[-1] not in orders:
        sizes = " or ".join(f"{order}×{order}" for order in orders)
        raise BeamError(f"{name} must be {sizes} here, not of shape {shape}")


def matrices(values: Any, name: str = "sigma", orders: Sequence[int] = ()) -> NDArray[Any]:
    array = real_array(values, name)
    check_matrices(array.shape, name, orders)
    return array


def common_stack(*stacks: Shape) -> Shape:
    if len(set(stacks)) == 1:
        return stacks[0]
    try:
        return np.broadcast_shapes(*stacks)
    except ValueError:
        shapes = " and ".join(map(str, stacks))
        raise BeamError(f"stacks of shapes {shapes} do not broadcast") from None

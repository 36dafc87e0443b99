"""How far a map is from symplectic, and what is likely to be the reason."""

import numpy as np

from ..engine.arguments import Array, Floats
from ..engine.conventions import form, from_xpxp, to_xpxp
from .causes import Causes

LARGEST_DEFECT = 1e-2


def term_sizes(m: Floats) -> Floats:
    """For each entry of Mᵀ J M, the sum of the sizes of its terms, or 1 if that is more."""
    terms = np.abs(m[..., ::2, :]).mT @ np.abs(m[..., 1::2, :])
    return np.maximum(terms + terms.mT, 1)


def defect_of(m: Floats) -> Array:
    """The largest entry of Mᵀ J M − J, beside the size of its terms."""
    half = m[..., ::2, :].mT @ m[..., 1::2, :]
    return (np.abs(half - half.mT - form(m.shape[-1])) / term_sizes(m)).max(axis=(-2, -1))


def require_symplectic(m: Floats, name: str, tolerance: float, causes: Causes) -> None:
    advice = f"tolerance= allows {tolerance:g}"
    defects = _measured(m, name, causes)
    causes.add(defects > tolerance, lambda k: f"{name} is {_described(m[k])}; {advice}")


def check_ring_map(m: Floats, name: str, tolerance: float, causes: Causes) -> Array:
    """The defects. Up to `LARGEST_DEFECT`, one beyond `tolerance` gives only a warning."""

    def refusal(k: int) -> str:
        also = "; its RF is off" if m.shape[-1] == 6 and rf_is_off(m[k]) else ""
        return f"{name} is {_described(m[k])}{also}; a defect above {LARGEST_DEFECT:g} is refused"

    def warning(k: int) -> str:
        return f"{name} is {_described(m[k])}; tolerance= allows {tolerance:g} without a warning"

    defects = _measured(m, name, causes)
    causes.add(defects > LARGEST_DEFECT, refusal)
    causes.warn(defects > tolerance, warning, defects)
    return defects


def _measured(m: Floats, name: str, causes: Causes) -> Array:
    causes.require_finite(m, name)
    defects = defect_of(m)
    causes.add(np.isnan(defects), f"the entries of {name} are too large to be multiplied")
    return defects


def _described(m: Floats) -> str:
    """The defect of one map, with each slip that would explain it."""
    defect, size = defect_of(m), len(m)
    text = f"not symplectic: Mᵀ J M − J reaches {defect:.3g}"
    signs = np.r_[np.ones(size - 1), -1]
    if size == 6 and defect_of(m * np.outer(signs, signs)) < defect / 2:
        text += "; the longitudinal sign looks flipped"
        text += " (negate the row and the column of one of its two coordinates)"
    elif min(defect_of(to_xpxp(m, "xxpp")), defect_of(from_xpxp(m, "xxpp"))) < defect / 100:
        text += "; its coordinates look to be in the other `ordering`"
    return text


def rf_is_off(m: Floats) -> Array:
    """Whether nothing in a 6×6 map depends on the time of arrival, in either order of its plane."""
    return _is_idle(m, 4) | _is_idle(m, 5)


def has_delta_first(m: Floats) -> Array:
    """Whether a 6×6 map is in pyAT's order (δ, ct). More depends on δ than on the time."""
    on_first, on_second = np.moveaxis(np.abs(m[..., :4, 4:]).sum(axis=-2), -1, 0)
    looks_so = (on_first > on_second) & (np.abs(m[..., 5, 4]) > np.abs(m[..., 4, 5]))
    return np.where(rf_is_off(m), ~_is_idle(m, 4), looks_so)


def _is_idle(m: Floats, column: int) -> Array:
    # Codes that differentiate numerically leave noise, most of it on the diagonal.
    unit = np.eye(6)[column]
    return (np.abs(m[..., column] - unit) <= 1e-12 + 1e-6 * unit).all(axis=-1)

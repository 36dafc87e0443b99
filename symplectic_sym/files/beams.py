"""What every reader returns."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from ..beam.engine.arguments import TOLERANCE, Floats

_MOST_TOLERANCE = 0.05  # that printed digits may excuse


@dataclass(frozen=True, eq=False)
class Beams:
    """The beam matrices of one source. What the source does not give is None.

    sigma (k, 2n, 2n): in the coordinates (x, x′, y, y′, l, δ)
    names (k): of the elements, pages or groups
    positions (k): along the line
    normalised: whether momenta are in units of mc, so that emittances are not geometric
    labelled: whether the source or `code` names the coordinates, so that no order is assumed
    notes: what the reader converted or left out, as sentences
    warnings: what may make the answer wrong
    code: the name of the code whose conventions were applied
    beta_gamma (k): the reference momentum over mc; a normalised emittance is βγ times the geometric
    rounding (k, 2n, 2n): for text, half a unit of the last printed digit of each entry
    """

    sigma: Floats
    names: tuple[str, ...] | None = None
    positions: Floats | None = None
    normalised: bool = False
    labelled: bool = False
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    code: str | None = None
    beta_gamma: Floats | None = None
    rounding: Floats | None = None

    @property
    def tolerance(self) -> float:
        """The asymmetry or indefiniteness that the printed digits explain, for `tolerance=`."""
        if self.rounding is None:
            return TOLERANCE
        rms = np.sqrt(np.abs(np.diagonal(self.sigma, axis1=1, axis2=2)))
        inverse = np.divide(1, rms, out=np.zeros_like(rms), where=rms > 0)
        # The largest sum of a row bounds the shift of an eigenvalue.
        relative = np.einsum("ki,kij,kj->ki", inverse, self.rounding, inverse)
        return float(np.clip(2 * np.nan_to_num(relative).max(), TOLERANCE, _MOST_TOLERANCE))


def remarked(beams: Beams, notes: Iterable[str] = (), warnings: Iterable[str] = ()) -> Beams:
    """With more notes and warnings, of which each stands once."""
    notes, warnings = (*beams.notes, *notes), (*beams.warnings, *warnings)
    return replace(
        beams, notes=tuple(dict.fromkeys(notes)), warnings=tuple(dict.fromkeys(warnings))
    )


def rearranged(beams: Beams, rows: list[int], columns: list[int], scales: Floats | float) -> Beams:
    """With the rows and columns of each matrix picked, and then scaled."""
    picked = np.s_[:, np.array(rows)[:, None], np.array(columns)]
    rounding = None if beams.rounding is None else beams.rounding[picked] * np.abs(scales)
    return replace(beams, sigma=beams.sigma[picked] * scales + 0.0, rounding=rounding)


def concatenated(parts: list[Beams]) -> Beams:
    """One stack from stacks of one order."""
    if len(parts) == 1:
        return parts[0]
    rounding = None
    if any(part.rounding is not None for part in parts):
        each = [0 * part.sigma if part.rounding is None else part.rounding for part in parts]
        rounding = np.concatenate(each)
    sigma = np.concatenate([part.sigma for part in parts])
    whole = Beams(sigma, labelled=parts[-1].labelled, code=parts[-1].code, rounding=rounding)
    notes = [note for part in parts for note in part.notes]
    return remarked(whole, notes, [warning for part in parts for warning in part.warnings])

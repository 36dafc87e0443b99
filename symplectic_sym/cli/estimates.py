"""What `fit` reports: the emittances of a fitted beam, with first-order or sampled errors."""

import math
from typing import Any, NamedTuple

import numpy as np

from ..beam import BeamError, emittance_errors, emittances, fit_beam, projected, sample
from ..beam.careful.scans import Fitter
from ..beam.coordinates.names import PLANES
from ..beam.engine.arguments import Allowance, Floats
from ..files.scans import Scan
from .output import (
    as_json,
    as_options,
    collecting_warnings,
    formatted,
    plane_names,
    print_table,
    say,
)

# With a larger share of samples that are no beam, the errors are not small beside the beam.
_FEW = 0.01
_ONE_SIGMA = 15.87, 84.13  # percent
_SAMPLES_AT_ONCE = 10_000


class Sampled(NamedTuple):
    """Of so many `samples`, the share that was no beam; the emittances of the others."""

    samples: int
    no_beam_share: float
    mean: Floats
    errors: Floats
    interval: Floats


class Estimate(NamedTuple):
    """NaN for what is not known. `doubt` says why first order failed, where it was `sampled`."""

    emittances: Floats
    errors: Floats
    sampled: Sampled | None = None
    doubt: str = ""


class FitReport:
    def __init__(self, scan: Scan, samples: int, seed: int, tolerance: float) -> None:
        self._scan, self._samples, self._seed, self._tolerance = scan, samples, seed, tolerance
        arrays = scan.maps, scan.measured, scan.uncertainty
        compared = Fitter("xpxp", "nan", Allowance.of(tolerance)).compare(*arrays)
        self._count, self._freedom = int((~np.isnan(compared.measured)).sum()), compared.freedom
        with collecting_warnings() as messages:
            self._fit = fit_beam(*arrays, errors="nan", tolerance=tolerance)
        self.notes, self.warnings = list(scan.notes), list(map(as_options, messages))

        n = len(self._fit.sigma) // 2
        self._planes = plane_names(n)
        blocks = [slice(2 * k, 2 * k + 2) for k in range(n)]
        if not any(map(self._is_determined, blocks)):
            raise BeamError(self.warnings[0])  # which names the entries
        whole = slice(0, 2 * n)
        if n == 3 and not self._is_determined(whole) and self._is_determined(slice(0, 4)):
            whole = slice(0, 4)
            self.notes.append("The eigen-emittances are those of the transverse 4×4 block.")
        self._eigen = self._estimate(whole)
        self._projected = [self._estimate(block) for block in blocks] if n > 1 else [self._eigen]
        with collecting_warnings():
            planes = np.array([self._fit.sigma[block, block] for block in blocks])
            self._optics = projected(planes, errors="nan", tolerance=tolerance)
        self._comment()

    def _is_determined(self, block: slice) -> bool:
        return not np.isnan(self._fit.sigma[block, block]).any()

    def _estimate(self, block: slice) -> Estimate:
        rows, columns = np.triu_indices(len(self._fit.sigma))
        inside = (rows >= block.start) & (columns < block.stop)
        sigma, covariance = self._fit.sigma[block, block], self._fit.covariance[inside][:, inside]
        values = emittances(sigma, errors="nan", tolerance=self._tolerance)
        if np.isnan(covariance).any():
            return Estimate(values, np.full_like(values, np.nan))
        with collecting_warnings() as doubts:
            bars = emittance_errors(
                sigma, covariance=covariance, errors="nan", tolerance=self._tolerance
            )
        sampled = _sampled(sigma, covariance, values, self._samples, self._seed)
        if np.isnan(values).any():
            return Estimate(values, bars, sampled, "the fit is no beam")
        if doubts or np.isnan(bars).any() or sampled.no_beam_share > _FEW:
            doubt = doubts[0] if doubts else "the fit is near to being no beam"
            return Estimate(values, sampled.errors, sampled, doubt)
        return Estimate(values, bars)

    def _comment(self) -> None:
        names = ["eigen-emittances", *(f"projected {plane}" for plane in self._planes)]
        estimates = [self._eigen, *self._projected] if len(self._planes) > 1 else [self._eigen]
        for name, (values, _, sampled, doubt) in zip(names, estimates, strict=False):
            if sampled:
                source = "" if np.isnan(values).any() else ", and the errors come from the others"
                share = f"{100 * sampled.no_beam_share:.3g} % of {sampled.samples} samples"
                self.warnings.append(f"{name}: {doubt}; {share} were no beam{source}")
        if self._scan.uncertainty is None:
            self.notes.append("No errors are given: the residuals set them, and χ² tests nothing.")
        elif self._freedom and self._fit.chi_squared > _most_chi_squared(self._freedom):
            factor = math.sqrt(self._fit.chi_squared / self._freedom)
            self.warnings.append(
                f"the residuals are {factor:.3g} times their errors: the maps do not explain the "
                "sizes, or the errors are too small, and then so are those of the emittances"
            )

    def figure(self) -> Any:
        from ..plot import scan as draw

        scan = self._scan
        arrays = scan.maps, scan.measured, scan.uncertainty
        return draw(*arrays, settings=scan.settings, label=scan.label, tolerance=self._tolerance)

    def as_json(self) -> str:
        def sampling(estimate: Estimate) -> dict[str, Any] | None:
            return estimate.sampled and estimate.sampled._asdict()

        return as_json(
            {
                "planes": self._planes,
                "notes": self.notes,
                "warnings": self.warnings,
                "emittances": self._eigen.emittances,
                "errors": self._eigen.errors,
                "sampling": sampling(self._eigen),
                "projected": [each.emittances[0] for each in self._projected],
                "projected_errors": [each.errors[0] for each in self._projected],
                "projected_sampling": [sampling(each) for each in self._projected],
                **{name: getattr(self._optics, name)[:, 0] for name in ("beta", "alpha", "gamma")},
                **self._fit._asdict(),
                "degrees_of_freedom": self._freedom,
                "undetermined": np.argwhere(np.triu(np.isnan(self._fit.sigma))),
            }
        )

    def print(self, file: str) -> None:
        sigma, covariance, chi_squared, condition = self._fit
        size, n = len(sigma), len(self._planes)
        say(f"{file}: {self._count} measurements behind {len(self._scan.maps)} maps, {size}×{size}")
        say(
            f"χ² = {chi_squared:.4g} for {self._freedom} degrees of freedom; "
            f"condition {condition:.3g}"
        )
        say()
        eigen = _with_errors(*self._eigen[:2])
        print_table(
            {
                "plane": self._planes,
                "eigen-emittance": eigen + ["-"] * (n - len(eigen)),
                "projected": [_with_errors(*each[:2])[0] for each in self._projected],
                "β": formatted(self._optics.beta[:, 0], ".5g"),
                "α": formatted(self._optics.alpha[:, 0], ".5g"),
            }
        )
        if (sampled := self._eigen.sampled) and not np.isnan(sampled.mean).any():
            say()
            say(f"The {100 - 100 * sampled.no_beam_share:.3g} % of the samples that are beams:")
            low, high = (formatted(each, ".3e") for each in sampled.interval.T)
            modes = [str(k + 1) for k in range(len(low))]
            mean = _with_errors(sampled.mean, sampled.errors)
            print_table({"mode": modes, "mean": mean, "68 % from": low, "to": high})
        say()
        deviations, upper = np.empty_like(sigma), np.triu_indices(size)
        deviations[upper] = deviations.T[upper] = np.sqrt(covariance.diagonal())
        names = [name for plane in PLANES for name in plane][:size]
        names = names if n <= 3 else [str(k) for k in range(size)]
        cells = (_with_errors(*column, ".2e") for column in zip(sigma, deviations, strict=True))
        print_table({"Σ": names, **dict(zip(names, cells, strict=True))})
        for note in self.notes:
            say(f"note: {note}")


def _sampled(sigma: Floats, covariance: Floats, values: Floats, count: int, seed: int) -> Sampled:
    """Modes are told apart by size, since plane order changes from one sample to the next."""
    rows, columns = np.triu_indices(len(sigma))
    even, random = np.pad(covariance, (0, len(rows) % 2)), np.random.default_rng(seed)
    found = []
    for start in range(0, count, _SAMPLES_AT_ONCE):
        changes = sample(even, min(_SAMPLES_AT_ONCE, count - start), random)[:, : len(rows)]
        drawn = np.empty((len(changes), *sigma.shape))
        drawn[:, rows, columns] = drawn[:, columns, rows] = sigma[rows, columns] + changes
        found.append(emittances(drawn, "descending", errors="nan"))
    every = np.concatenate(found)[:, np.argsort(np.argsort(-values, kind="stable"))]
    beams = every[~np.isnan(every[:, 0])]
    share = 1 - len(beams) / count
    if len(beams) < 2:
        beams = np.full((2, len(values)), np.nan)
    interval = np.percentile(beams, _ONE_SIGMA, axis=0).T
    return Sampled(count, share, beams.mean(axis=0), beams.std(axis=0, ddof=1), interval)


def _most_chi_squared(freedom: int) -> float:
    """What chance exceeds once in a thousand, by Wilson and Hilferty's approximation."""
    variance = 2 / (9 * freedom)
    return freedom * (1 - variance + 3.09 * math.sqrt(variance)) ** 3


def _with_errors(values: Floats, errors: Floats, style: str = ".4e") -> list[str]:
    pairs = zip(formatted(values, style), formatted(errors, ".1e"), strict=True)
    return [value if error == "-" else f"{value} ± {error}" for value, error in pairs]

"""The numeric functions, one file for each topic of the manual. They check, and choose."""

from .errors import BeamError, BeamWarning
from .group import BlochMessiah, bloch_messiah, expm, logm
from .maps import matched_beam, tunes
from .matching import Dispersion, Projected, dispersion, match, projected, sample
from .matrices import components, det, elementary, from_components, inv, transport
from .measurement import Fit, emittance_errors, fit_beam
from .modes import NormalForm, emittances, invariance, normal_form, normal_form_by_eigenvectors
from .moments import moments
from .optics import EdwardsTeng, Twiss, edwards_teng, twiss
from .recipes import Step, Transformation, decouple, diagonalize, normalize
from .rings import Ring, ring

__all__ = [
    "BeamError",
    "BeamWarning",
    "BlochMessiah",
    "Dispersion",
    "EdwardsTeng",
    "Fit",
    "NormalForm",
    "Projected",
    "Ring",
    "Step",
    "Transformation",
    "Twiss",
    "bloch_messiah",
    "components",
    "decouple",
    "det",
    "diagonalize",
    "dispersion",
    "edwards_teng",
    "elementary",
    "emittance_errors",
    "emittances",
    "expm",
    "fit_beam",
    "from_components",
    "inv",
    "invariance",
    "logm",
    "match",
    "matched_beam",
    "moments",
    "normal_form",
    "normal_form_by_eigenvectors",
    "normalize",
    "projected",
    "ring",
    "sample",
    "transport",
    "tunes",
    "twiss",
]

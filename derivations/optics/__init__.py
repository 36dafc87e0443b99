"""Optics.

These are not in the paper: Twiss functions, maps and sensitivities.

Throughout this part, a bar marks the adjoint M̄ = −γ Mᵀ γ, which is the inverse of a symplectic M.
"""

TOPICS = [
    "twiss",
    "projections",
    "mode_optics",
    "sensitivity",
    "matching",
    "fitting",
    "adjoints",
    "exponential",
    "logarithm",
    "squeezing",
    "one_turn",
    "three_modes",
    "matched_beams",
]

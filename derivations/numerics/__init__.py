"""Formulas for floating point.

These are not in the paper: stable forms, sweeps, pivoting and screening.

The paper's closed forms subtract nearly equal numbers, and lose the digits of a flat beam. The
forms of this part do not. Its first section has all that is needed to implement the normal form,
and the next ones prove it.
"""

TOPICS = [
    "algorithm",
    "cholesky",
    "stable",
    "phases",
    "ordering",
    "jacobi",
    "bounds",
    "screening",
    "modes",
    "pivoting",
    "chaining",
    "axes",
    "sequences",
]

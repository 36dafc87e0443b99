"""Recipes.

The paper's sections 5.6 to 5.9 and 5.11, and its appendix B.3.

A recipe is a numbered list of
steps. In each of them, Σ is the beam that the step is given, R is the step, and Σ′ is the beam that
it leaves.
"""

TOPICS = [
    "steps",
    "patterns",
    "decoupling",
    "diagonalizing",
    "euler",
    "groups",
    "single_coordinate",
    "guards",
    "figures",
    "baumgarten",
]

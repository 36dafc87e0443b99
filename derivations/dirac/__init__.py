"""Real Dirac matrices.

The paper's sections 5.1 to 5.5 and 5.10, and its appendices B.1 and B.2.
"""

TOPICS = [
    "units",
    "products",
    "representation",
    "determinants",
    "emittances",
    "symplectic_condition",
    "elementary",
    "laws",
    "invariants",
    "generators",
    "half_angles",
    "parameters",
    "component_transformations",
    "tensor_products",
]

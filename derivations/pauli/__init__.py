"""Real Pauli matrices.

The paper's section 4.
"""

TOPICS = ["cockle", "pauli_laws", "pauli_recipes"]

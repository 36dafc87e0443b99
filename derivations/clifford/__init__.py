"""Clifford algebras.

The paper's section 3.
"""

TOPICS = ["matrix_units", "algebras"]

"""Phase space.

The paper's section 2 and appendix A.
"""

TOPICS = ["bunches", "eigenvectors", "octave"]

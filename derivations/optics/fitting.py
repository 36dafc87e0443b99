"""What a screen measures.

Behind a map R, the second moments of the positions are entries of R Σ Rᵀ. They are linear in Σ,
so a scan is a linear least-squares problem for the entries of its upper triangle.
"""

from itertools import combinations_with_replacement

from symplectic_sym.algebra import Scalar, Vector, dot
from symplectic_sym.algebra.kinds import Symmetric6, Vector2
from symplectic_sym.proof import Equation, Statements, claim, formula

from ..notation import spelled
from ..phase_space.forms import Vector6


@formula("moment-gradient")
def moment_gradient(left: Vector2, right: Vector2) -> Scalar:
    """∂⟨u v⟩/∂Σᵢⱼ, from entries i and j of the two rows of the map that give u and v."""
    return (left[0] * right[1] + left[1] * right[0]) / 2


@claim("moment-gradient", "optics")
def moments_are_linear(u: Vector6, v: Vector6, sigma: Symmetric6) -> Statements:
    """A moment is a sum over the upper triangle, with the entries off the diagonal twice.

    u⃗ and v⃗ are the two rows of the map that give the positions.
    """
    total = 0
    for i, j in combinations_with_replacement(range(6), 2):
        gradient = moment_gradient(Vector(u[i], u[j]), Vector(v[i], v[j]))
        total += (1 if i == j else 2) * gradient * sigma[i, j]
    summed = r"\sum_{i \leq j} (2 - \delta_{ij})\,\frac{u_{i}v_{j} + u_{j}v_{i}}{2}\,\Sigma_{ij}"
    return Equation(dot(u, sigma @ v), spelled(summed, total))

"""The stable normal form, step by step.

Given a positive-definite beam Σ, we seek its emittances and a symplectic N with Σ = N Σ̃ Nᵀ, where
Σ̃ = diag(ε₁, ε₁, ε₂, ε₂, …). The coordinates are x, x′, y, y′, …, and γ has one block
[[0, 1], [−1, 0]] for each plane.

A factor F with Σ = F Fᵀ stays one if it is multiplied from the right by a rotation O, and the skew
matrix K = Fᵀ γ F then becomes Oᵀ K O. So we choose the rotation that makes K equal to Σ̃ γ. Then N
is F, with the two columns of each mode divided by √ε. In four dimensions K is a pair of 3-vectors a⃗
and b⃗ (`skew-vectors`), and a rotation is a pair of rotations, one for each vector. K is Σ̃ γ when
both lie on the 1-axis, so nothing is iterated. The 4×4 matrices ζ⃗·p⃗ and γ⃗·q⃗ that turn them there
are written out in `two-rotations`.

Below, u is the gap between 1 and the next floating-point number: 2⁻⁵² in double precision.
ν = 20u² is the square of a few rounding errors, and τ = 10⁻⁵ + 1000u is the width of a tie. The
modes come out in plane order: the first is the one that lives most in x.

For one plane, ε = L₁₁L₂₂ and N = L/√ε, with the L of step 2 below. For two planes:
1. If the y plane has the larger projected emittance, Σ₃₃Σ₄₄ − Σ₃₄² > Σ₁₁Σ₂₂ − Σ₁₂², exchange the
   planes: take the rows and the columns of Σ in the order 3, 4, 1, 2.
2. Factor Σ = L Lᵀ with a lower triangular L (`cholesky-factor`), and form K = Lᵀ γ L.
3. Read off the two vectors,
          a⃗ = (K₁₂ − K₃₄, K₁₃ + K₂₄, K₁₄ − K₂₃) and b⃗ = (K₁₂ + K₃₄, K₁₃ − K₂₄, K₁₄ + K₂₃).
   Step 1 keeps a₁ and b₁ from being negative, so no sum below cancels. If rounding has made a₁
   negative, set it to 0.
4. Take the tangents of half their angles to the 1-axis,
          p⃗ = (0, −a₃, a₂)/(a₁ + |a⃗|) and q⃗ = (0, −b₃, b₂)/(b₁ + |b⃗|).
   If |a⃗|² ≤ ν|b⃗|², the emittances are equal and a⃗ is noise. Then take p⃗ = (0, −a₃, a₂)/|b⃗|, and
   from here on use a₁ in place of |a⃗|.
5. The emittances are
          ε₁ = (|b⃗| + |a⃗|)/2 and ε₂ = L₁₁L₂₂L₃₃L₄₄/ε₁.
   The second equals (|b⃗| − |a⃗|)/2, but that difference would lose the digits of a flat beam.
6. Turn the factor:
          U = (1 − ζ⃗·p⃗)(1 − γ⃗·q⃗), w = (1 + |p⃗|²)(1 + |q⃗|²) and F = L U.
   U is √w times a rotation. Columns 1 and 2 of F are now the mode of ε₁, and columns 3 and 4 that
   of ε₂.
7. Break a tie in favour of x. The squared projected emittances differ by
          Δ = a₁b₁ − 2K₁₂(L₃₁L₄₂ − L₃₂L₄₁) − K₁₃² − K₁₄² − K₂₃² − K₂₄².
   If step 1 exchanged the planes and |Δ| < τ|a⃗||b⃗|, exchange ε₁ with ε₂, and columns 1, 2 of F with
   columns 3, 4.
8. Set the phase and the size of each mode. Let ε be its emittance, f⃗ and g⃗ its two columns of F,
   and c and s their entries in its own row: row 1 for the first mode, and row 3 for the second. Its
   columns of N are
          (c f⃗ + s g⃗)/h and (c g⃗ − s f⃗)/h, with h = √(w ε (c² + s²)).
   So N₁₂ = N₃₄ = 0, which is Courant and Snyder's phase.
9. If step 1 exchanged the planes, exchange them back: take the rows and the columns of N in the
   order 3, 4, 1, 2, and exchange ε₁ with ε₂.

For three planes, the same rotation is applied to one pair of modes after another, as in Jacobi's
method for eigenvalues. Each rotation lowers the coupling (`sweep-lowers-coupling`).
1. Factor Σ = L Lᵀ, and start from F = L. Plane j has the rows 2j − 1 and 2j, and mode k the columns
   2k − 1 and 2k.
2. Sweep over the pairs of modes (1, 2), (1, 3) and (2, 3). Let G be the 6×4 matrix of the pair's
   columns of F, and read a⃗ and b⃗ off K = Gᵀ γ G as above. Now a₁ and b₁ may be negative, so take
          p⃗ = (0, −a₃, a₂)/(a₁ ± |a⃗|),
   with the minus sign if a₁ < 0, and p⃗ = 0 if a⃗ = 0. Take q⃗ from b⃗ in the same way. Before the next
   pair, replace those columns of F by G U/√w, with U and w as above.
3. Let Sⱼₖ be the determinant of the 2×2 block of F in plane j and mode k. The signed emittance of
   the mode is κₖ = S₁ₖ + S₂ₖ + S₃ₖ, and Sⱼₖ/κₖ is its share in plane j.
4. Let Cₖₗ be the sum of the squares of the four entries of Fᵀ γ F in the rows of mode k and the
   columns of mode l. Let rᵢₖ be the sum of the squares of the two entries of mode k in row i of F,
   and r′ᵢₖ the same for the other row of that plane. The pair is done if
          Cₖₗ ≤ ν (|κₖκₗ| + ∑ᵢ rᵢₖr′ᵢₗ),
   with i from 1 to 6. Its coupling is then as small as the rounding error of its own terms.
5. Repeat steps 2 to 4 until all three pairs are done. Four sweeps are usual; after twelve, report a
   failure.
6. The emittances are εₖ = |κₖ|. Where κₖ < 0, negate the second column of the mode.
7. Give each plane a mode. Let mₖ be the number of emittances that are larger than εₖ. Mode k in
   plane j has the score
          Sⱼₖ/κₖ + τ (j − 1) mₖ²/4,
   with the S and κ of step 3. In a tie, the second term gives the larger emittance to the earlier
   plane. Of the six assignments, take the one with the largest sum of scores, and reorder the modes
   and their emittances so. Among equal sums take the first, when the planes of the modes 1, 2, 3
   are listed as 123, 132, 213, 231, 312, 321.
8. Set the phase and the size of each mode as for two planes, with w = 1 and the rows 1, 3 and 5.
   If c² + s² ≤ 10⁻²⁹⁰, the mode has no part in its row: take c = 1 and s = 0.

These lists restate the formulas that the next sections prove, and are not generated from them. A
test follows them to the letter, and compares the results with those of the generated functions. To
test your own program, use `worked-example`.
"""

from symplectic_sym.algebra import Matrix, Scalar, Vector, called, dot, let, norm, symplectic_form
from symplectic_sym.algebra.dirac import gamma, zeta
from symplectic_sym.algebra.kinds import Real, Vector3
from symplectic_sym.proof import Equation, Statements, claim

from ..notation import described
from ..phase_space.forms import normal_form
from .cholesky import cholesky, skew_form
from .stable import decoupled_factor, normal_form4, skew_vectors


def skew_matrix(a: Vector, b: Vector) -> Matrix:
    return called("K", ((gamma @ b - zeta @ a) / 2).matrix)


def emittances_of(a: Vector, b: Vector) -> tuple[Scalar, Scalar]:
    first = let("first", (norm(b) + norm(a)) / 2, r"\epsilon_{1}")
    return first, let("second", (norm(b) - norm(a)) / 2, r"\epsilon_{2}")


@claim("skew-vectors", "stable form")
def skew_matrix_is_two_vectors(a: Vector3, b: Vector3, lam: Real) -> Statements:
    """A skew 4×4 matrix is a pair of vectors, whose lengths give its eigenvalues ±iε₁ and ±iε₂."""
    k, (first, second) = skew_matrix(a, b), emittances_of(a, b)
    (a1, a2, a3), (b1, b2, b3) = a, b
    rows = [
        [0, b1 + a1, b2 + a2, b3 + a3],
        [-b1 - a1, 0, b3 - a3, a2 - b2],
        [-b2 - a2, a3 - b3, 0, b1 - a1],
        [-b3 - a3, b2 - a2, a1 - b1, 0],
    ]
    yield Equation(2 * k, Matrix(rows))
    yield Equation((k - lam).det(), (lam**2 + first**2) * (lam**2 + second**2))


@claim("two-rotations", "stable form")
def two_rotations(a: Vector3, b: Vector3) -> Statements:
    """One ζ⃗ rotation and one γ⃗ rotation take a skew matrix to its normal form."""
    p, q = (
        let(name, Vector(0, -v[2], v[1]) / (v[0] + norm(v))) for name, v in (("p", a), ("q", b))
    )
    (_, p2, p3), (_, q2, q3) = p, q
    left = Matrix([[0, 0, -p2, -p3], [0, 0, p3, -p2], [p2, -p3, 0, 0], [p3, p2, 0, 0]])
    right = Matrix([[0, 0, q2, q3], [0, 0, q3, -q2], [-q2, -q3, 0, 0], [-q3, q2, 0, 0]])
    yield Equation((zeta @ p).matrix, left)
    yield Equation((gamma @ q).matrix, right)
    u = called("U", ((1 - zeta @ p) * (1 - gamma @ q)).matrix)
    w = let("w", (1 + dot(p, p)) * (1 + dot(q, q)))
    yield Equation(u.T @ u, w)
    form = symplectic_form(2)
    yield Equation(u.T @ skew_matrix(a, b) @ u, w * normal_form(emittances_of(a, b)) @ form)


@claim("worked-example", "stable form")
def worked_example() -> Statements:
    """The steps for two planes, on a beam behind a thin skew quadrupole."""
    sigma = Matrix([[16, 0, 0, 16], [0, 25, 9, 0], [0, 9, 9, 0], [16, 0, 0, 25]])
    low = cholesky(sigma)
    (a, b), (f, _, _) = skew_vectors(skew_form(low)), decoupled_factor(sigma)
    emittances, n = normal_form4(sigma)
    fifths = Matrix([[20, 0, 0, 0], [0, 25, 0, 0], [0, 9, 12, 0], [20, 0, 0, 15]])
    ninths = Matrix([[40, 0, 0, 0], [0, 40, 30, 0], [0, 0, 30, 0], [40, 0, 0, 30]])
    yield Equation(described("L", low) @ described("L", low).T, sigma, note="The beam is")
    yield Equation(described("L", low), fifths / 5, note="Steps 2 and 3 give")
    yield Equation(described("a", a), Vector(28, -21, 0) / 5)
    yield Equation(described("b", b), Vector(20, -15, 0))
    note = "Steps 5 to 8 give"
    yield Equation(described(r"\epsilon", emittances), Vector(16, 9), note=note)
    yield Equation(described("F", f), ninths / 9)
    yield Equation(
        described("N", n), Matrix([[1, 0, 0, 0], [0, 1, 1, 0], [0, 0, 1, 0], [1, 0, 0, 1]])
    )

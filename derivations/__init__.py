"""Beam matrices and real Dirac matrices.

The numbers of sections, equations and figures are those of H. E. Müller, "Symplectic
transformations of a beam matrix with real Pauli and Dirac matrices", arXiv:1502.02028, here called
the paper.

The first five parts decide its statements. The next two are not in it. They hold optics, and the
forms that keep their digits in floating point, first of all the stable normal form.

The notation is the paper's:
1. The coordinates are x, x′, y, y′, l, δ, and each pair is a plane. A beam Σ is the matrix of their
   second moments, and a map R takes it to R Σ Rᵀ. The symplectic form γ has one block
   [[0, 1], [−1, 0]] for each plane, and R is symplectic if R γ Rᵀ = γ. Its generators Z are
   γ-symmetric: Z = γ Zᵀ γ.
2. The normal form of a beam is Σ̃ = diag(ε₁, ε₁, ε₂, ε₂, …), with Σ = N Σ̃ Nᵀ for a symplectic N. The
   εₖ are its emittances, and columns 2k − 1 and 2k of N are its mode k.
3. A 2×2 matrix is Z = Z₀ + β₁Z₁ + β₂Z₂ + γZ₃ in the real Pauli matrices of `pauli-representation`,
   and Z⃗ = (Z₁, Z₂). Where the two are compared, mat(Z) is the matrix of an element Z.
4. A 4×4 matrix has one component for each of the real Dirac matrices 1, ζₖ, γᵐ and βᵐₖ, where k and
   m run from 1 to 3, and γ¹ is the symplectic form. Their entries are in `dirac-units`.
          Z = Z⁰₀ + ζ⃗·Z⃗⁰ + γ⃗·Z⃗₀ + β⃗¹·Z⃗¹ + β⃗²·Z⃗² + β⃗³·Z⃗³
   So a raised 0, 1, 2 or 3 is an index where it stands on a unit, a component or a vector. [Z] is
   the matrix of the components, with Zᵐₖ in row k and column m, and ⟨Z⟩₀ is the scalar part Z⁰₀. A
   beam has only that and the three beam vectors Σ⃗¹, Σ⃗² and Σ⃗³.
5. A unit is bireal if it squares to 1, and complex if it squares to −1. The sign ∧ is the vector
   product. The indices ∥ and ⊥ mark the parts of a vector along and across the unit vector e⃗.
"""

TOPICS = ["phase_space", "clifford", "pauli", "dirac", "recipes", "numerics", "optics"]

"""The prover without its search for points, which would hide an unsound proof."""

import sympy

from symplectic_sym.proof.prover.deduction import are_identities, follow
from symplectic_sym.proof.prover.rewriting import Reading
from symplectic_sym.proof.statements import Comparison


def vanish(expressions):
    comparisons = [Comparison("", sympy.sympify(each), sympy.S.Zero) for each in expressions]
    return are_identities(comparisons, Reading()) or follow(comparisons, [], Reading())

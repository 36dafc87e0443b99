"""A formula that calls the C library with one argument, with two, and within another call."""

from sympy import atan2, cos, sin

from symplectic_sym.algebra import Vector
from symplectic_sym.algebra.kinds import Real
from symplectic_sym.proof import Equation, claim, formula


@formula("angles")
def angles(y: Real, x: Real) -> Vector:
    return Vector(cos(y), atan2(y, x), sin(sin(x)))


@claim("angles")
def definition(y: Real, x: Real):
    return Equation(angles(y, x), Vector(cos(y), atan2(y, x), sin(sin(x))))

"""Exact common factors of polynomials. They settle ties, which no ball can."""

from flint import fmpq_mpoly

from .number import ONE, RING, UNIT
from .quasi import Quasi
from .symbols import S, to_number, to_quasi


def _formula(polynomial: Quasi) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The polynomial as top/bottom, with no s in the bottom."""
    top = RING.constant(0)
    bottom = UNIT
    for _, power, coefficient in polynomial.terms:
        assert coefficient.top is not None
        common = bottom.gcd(coefficient.bottom)
        top = top * (coefficient.bottom / common) + coefficient.top * S**power * (bottom / common)
        bottom = bottom * (coefficient.bottom / common)
    return top, bottom


def common_factor(*functions: Quasi) -> Quasi:
    """A polynomial that divides every polynomial of every function: the greatest that their formulas show."""
    common = RING.constant(0)
    for function in functions:
        if any(coefficient.top is None for _, _, coefficient in function.terms):
            return to_quasi(UNIT)
        for polynomial in function.parts.values():
            common = common.gcd(_formula(polynomial)[0])
    return to_quasi(common)


def divide(function: Quasi, factor: Quasi) -> Quasi:
    """Up to a constant, for a factor that `common_factor` has found. FLINT refuses a division that leaves a remainder."""
    divisor = _formula(factor)[0]
    quotient = Quasi([])
    for delay, polynomial in function.parts.items():
        top, bottom = _formula(polynomial)
        scale = ONE / to_number(bottom)
        quotient += to_quasi(top / divisor).times(scale).delayed(delay)
    return quotient


def without_repeats(polynomial: Quasi) -> Quasi:
    """p/gcd(p, p′) has the roots of p, each once."""
    repeated = common_factor(polynomial, polynomial.derivative())
    return divide(polynomial, repeated) if repeated.degree() > 0 else polynomial

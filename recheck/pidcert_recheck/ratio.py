"""Transfer functions under the language's rules: a numerator never cancels against a denominator."""

from flint import fmpq, fmpq_mpoly

from .errors import CannotVouch, need
from .number import ONE, RING, UNIT, Number
from .symbols import has_s, to_quasi


class Ratio:
    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly = UNIT) -> None:
        need(not bottom.is_zero(), "the spec divides by zero")
        for side in (top, bottom):
            is_small = len(side) <= 4000 and side.degrees()[0] <= 400 and side.total_degree() <= 10**7
            need(is_small and side.leading_coefficient().height_bits() <= 2**17, "an expression is too large")
        # A constant is no pole, so it may cancel.
        common = UNIT if _varies(bottom) else top.gcd(bottom) * bottom.leading_coefficient()
        self.top = top / common
        self.bottom = bottom / common

    def is_zero(self) -> bool:
        return self.top.is_zero()

    def is_constant(self) -> bool:
        return not _varies(self.top) and not _varies(self.bottom)

    def number(self) -> Number:
        need(self.is_constant(), "a function stands where a number belongs")
        return to_quasi(self.top).at_zero() / to_quasi(self.bottom).at_zero()

    def fraction(self) -> fmpq:
        value = self.number().fraction()
        if value is None:
            raise CannotVouch("an exponent or an order is not plainly rational")
        return value

    def __neg__(self) -> "Ratio":
        return Ratio(-self.top, self.bottom)

    def __add__(self, other: "Ratio") -> "Ratio":
        """Over the denominators' least common multiple."""
        mine, theirs = unshared(self.bottom, other.bottom)
        return Ratio(self.top * theirs + other.top * mine, self.bottom * theirs)

    def __sub__(self, other: "Ratio") -> "Ratio":
        return self + -other

    def __mul__(self, other: "Ratio") -> "Ratio":
        """Every factor stays."""
        return Ratio(self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: "Ratio") -> "Ratio":
        """What both denominators hold drops out."""
        mine, theirs = unshared(self.bottom, other.bottom)
        return Ratio(self.top * theirs, other.top * mine)

    def __pow__(self, exponent: int) -> "Ratio":
        """By squaring, so that the limits on size are met on the way."""
        if exponent < 0:
            return Ratio(self.bottom, self.top) ** -exponent
        if exponent <= 1:
            return self if exponent == 1 else constant(1)
        return (self * self) ** (exponent // 2) * self ** (exponent % 2)


def constant(value: int | fmpq) -> Ratio:
    return Ratio(RING.constant(value))


def _varies(formula: fmpq_mpoly) -> bool:
    return has_s(formula) or formula.degrees()[1] > 0


def unshared(first: fmpq_mpoly, second: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Each without what the two share. It fails unless the rests share nothing as functions either.

    They might: s − √8 and s − 2·√2 have different symbols, and so have 1 − e^(−s) and 1 − e^(−2s).
    """
    common = first.gcd(second)
    first, second = first / common, second / common
    if _varies(first) and _varies(second) and any((first * second).degrees()[2:]):
        # If one has no sum of delays, a shared factor is a polynomial, and makes a resultant zero.
        is_plain = any(not has_s(side) or len(to_quasi(side, ONE).parts) == 1 for side in (first, second))
        for variable in ("s", "z"):
            resultant = to_quasi(first.resultant(second, variable), ONE)
            is_nonzero = any(not value.ball.contains(0) for _, _, value in resultant.terms)
            need(is_plain and is_nonzero, "two denominators may share a factor that algebra does not find")
            # It fails if terms might cancel.
            resultant.shortest_delay()
    return first, second

"""Transfer functions under the language's rules: a numerator never cancels against a denominator."""

from __future__ import annotations

from flint import fmpq, fmpq_mpoly

from .errors import CannotVouch
from .number import ONE, RING, UNIT, Number
from .symbols import has_delay, has_s, has_z, to_number, to_quasi

MOST_TERMS = 4000
MOST_ORDER = 400

# Two factors of denominators that were kept apart, though they are not shown to differ.
Doubt = tuple[fmpq_mpoly, fmpq_mpoly]


class Ratio:
    def __init__(self, top: fmpq_mpoly, bottom: fmpq_mpoly = UNIT, doubts: tuple[Doubt, ...] = ()) -> None:
        if bottom.is_zero():
            raise CannotVouch("the spec divides by zero")
        for side in (top, bottom):
            if len(side) > MOST_TERMS or side.degrees()[0] > MOST_ORDER or len(doubts) > MOST_TERMS:
                raise CannotVouch("an expression is too large")
        if not _varies(bottom):
            # A constant is no pole, so it may cancel.
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top = top / common
            bottom = bottom / common
        self.top = top
        self.bottom = bottom
        self.doubts = doubts

    def is_zero(self) -> bool:
        """Plainly, and whatever the values of uncertain names."""
        return self.top.is_zero()

    def has_s(self) -> bool:
        return has_s(self.top) or has_s(self.bottom)

    def has_z(self) -> bool:
        return has_z(self.top) or has_z(self.bottom)

    def number(self) -> Number:
        return to_number(self.top) / to_number(self.bottom)

    def fraction(self) -> fmpq:
        value = self.number().fraction()
        if value is None or not (self.top.is_constant() and self.bottom.is_constant()):
            raise CannotVouch("an exponent or an order is not plainly rational")
        return value

    def __neg__(self) -> Ratio:
        return Ratio(-self.top, self.bottom, self.doubts)

    def __add__(self, other: Ratio) -> Ratio:
        """Over the denominators' least common multiple."""
        mine, theirs, doubts = self._unshared(other)
        return Ratio(self.top * theirs + other.top * mine, self.bottom * theirs, doubts)

    def __sub__(self, other: Ratio) -> Ratio:
        return self + -other

    def __mul__(self, other: Ratio) -> Ratio:
        """Every factor stays."""
        return Ratio(self.top * other.top, self.bottom * other.bottom, self.doubts + other.doubts)

    def __truediv__(self, other: Ratio) -> Ratio:
        """What both denominators hold drops out."""
        mine, theirs, doubts = self._unshared(other)
        return Ratio(self.top * theirs, other.top * mine, doubts)

    def __pow__(self, exponent: int) -> Ratio:
        if exponent < 0:
            return Ratio(self.bottom, self.top, self.doubts) ** -exponent
        # Only a power of z may be long, as a delay of many samples.
        if abs(exponent) > (10**7 if self.top * self.bottom == RING.gen(1) else 1000):
            raise CannotVouch("an exponent is too large")
        if exponent <= 1:
            return self if exponent else constant(1)
        half = self ** (exponent // 2)
        for side in (half.top, half.bottom):
            if any(coefficient.height_bits() > 2**16 for coefficient in side.coeffs()):
                raise CannotVouch("a number is too large")
        return half * half * self ** (exponent % 2)

    def reduced(self) -> Ratio:
        """minreal"""
        common = self.top.gcd(self.bottom)
        top = self.top / common
        bottom = self.bottom / common
        if not _differ(top, bottom):
            raise CannotVouch("it is not certain what `minreal` cancels")
        return Ratio(top, bottom)

    def _unshared(self, other: Ratio) -> tuple[fmpq_mpoly, fmpq_mpoly, tuple[Doubt, ...]]:
        """Each denominator without what the two share."""
        common = self.bottom.gcd(other.bottom)
        mine = self.bottom / common
        theirs = other.bottom / common
        doubts = self.doubts + other.doubts
        if not _differ(mine, theirs):
            doubts += ((mine, theirs),)
        return mine, theirs, doubts


def constant(value: int | fmpq) -> Ratio:
    return Ratio(RING.constant(value))


def _varies(formula: fmpq_mpoly) -> bool:
    return has_s(formula) or has_z(formula)


def _differ(first: fmpq_mpoly, second: fmpq_mpoly) -> bool:
    """Whether two formulas that share no factor as they are written share none as functions either.

    They might: s − √8 and s − 2·√2 have different symbols, and so have 1 − e^(−s) and 1 − e^(−2s).
    """
    if not _varies(first) or not _varies(second):
        return True
    if len(to_quasi(first, ONE).parts) > 1 and len(to_quasi(second, ONE).parts) > 1:
        if has_delay(first) or has_delay(second):
            return False
    if all(not any(formula.degrees()[2:]) for formula in (first, second)):
        # With no symbols, the greatest common divisor has missed nothing.
        return True
    # A shared factor would be a polynomial, and so would make the resultant zero.
    for variable in ("s", "z"):
        resultant = to_quasi(first.resultant(second, variable), ONE)
        if not resultant.is_certainly_nonzero():
            return False
    return True

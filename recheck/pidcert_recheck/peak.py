"""The supremum of |A/δ| over frequency. It is at most M just if the gap M²·|δ|² − |A|² is nowhere negative."""

from math import inf

from .errors import need
from .loop import Loop
from .number import ONE, ZERO, Number, compare, exact, sign
from .quasi import Quasi
from .values import INFINITY, Enclosure, Value, at_ends, zero_of
from .wave import Wave


class Peak(Value):
    def __init__(self, loop: Loop, numerator: Quasi) -> None:
        self.loop = loop
        self.numerator = numerator
        # The upper limit at high frequency, where it has a formula. With the leading coefficient a in A, and b and c in
        # δ, it is |a|/(|b| − |c|), since the two terms of δ are opposite again and again.
        self.limit: Number | None = None
        degree = loop.delta.degree
        above = [value for _, power, value in numerator.terms if power == degree]
        rivals = loop.delta.rivals(degree)
        if loop.sample_time is None and (not above or (len(above) == 1 and len(rivals) <= 1)):
            self.limit = abs(sum(above, ZERO)) / (abs(loop.delta.coefficient(degree)) - sum(rivals, ZERO))

    def infinity(self) -> int:
        """δ is stable, so it has no zero on the axis and keeps its full size at high frequency."""
        return int(self.numerator.degree > self.loop.delta.degree and self.numerator.normalized().degree > 0)

    def _gap(self, bound: Number) -> Quasi:
        return self.loop.delta.squared_size.times(bound * bound) - self.numerator.squared_size

    def _is_reached_in_the_limit(self, bound: Number) -> bool:
        return bool(self.infinity()) or (self.limit is not None and compare(self.limit, bound) >= 0)

    def at_least(self, bound: Number) -> bool:
        if bound.sign() <= 0 or self._is_reached_in_the_limit(bound):
            return True
        gap = self._gap(bound)
        if gap.at_zero().sign() <= 0 or Wave(gap, self.loop.sample_time).least_sign() <= 0:
            return True
        need(self.limit is not None or self.loop.sample_time is not None, "the peak may be a limit at high frequency")
        return False

    def at_most(self, bound: Number) -> bool:
        if bound.sign() < 0 or self.infinity() or (self.limit is not None and compare(self.limit, bound) > 0):
            return False
        gap = self._gap(bound)
        return not gap.terms or Wave(gap, self.loop.sample_time).least_sign() >= 0

    def occurs(self, frequency: Enclosure, value: Enclosure) -> bool:
        """No size is above the value, so one that reaches its low end is within it."""
        if not isinstance(value.low, Number):
            return value.low < 0 or INFINITY.lies_in(frequency)
        if INFINITY.lies_in(frequency) and self._is_reached_in_the_limit(value.low):
            return True
        first, last = frequency
        if not isinstance(first, Number) or not isinstance(last, Number):
            need(first == last and self.limit is not None, "the size at high frequency is not known")
            return False
        gap = self._gap(value.low if value.low.sign() > 0 else ZERO)
        for place, height in at_ends(gap, self.loop.sample_time):
            if place.lies_in(frequency) and height.sign() <= 0:
                return True
        if first.sign() < 0 or compare(first, last) > 0 or not gap.terms:
            return first.sign() >= 0 and compare(first, last) <= 0
        wave = Wave(gap, self.loop.sample_time)
        if self.loop.sample_time is not None and not at_ends(gap, self.loop.sample_time)[1][0].at_least(first):
            return False
        # If the gap has no zero among those frequencies, its sign at the first is that at all.
        is_crossed = any(zero_of(wave, ball).lies_in(frequency) for ball in wave.zeros(last.ball))
        return is_crossed or sign(wave.height(first.ball)) < 0


class DiskMargin(Value):
    """The reciprocal of the peak of 1/(1 + G) − ½ = (D − N)/(2·δ)."""

    def __init__(self, loop: Loop) -> None:
        self.peak = Peak(loop, (loop.d - loop.n).times(ONE / exact(2)))

    def infinity(self) -> int:
        return int(self.peak.at_most(ZERO))

    def at_least(self, bound: Number) -> bool:
        return bound.sign() <= 0 or self.peak.at_most(ONE / bound)

    def at_most(self, bound: Number) -> bool:
        return self.peak.at_least(ONE / bound) if bound.sign() > 0 else bound.is_zero() and self.peak.infinity() == 1

    def occurs(self, frequency: Enclosure, value: Enclosure) -> bool:
        if not isinstance(value.high, Number):
            return self.peak.occurs(frequency, Enclosure(ZERO, inf))
        return self.peak.occurs(frequency, Enclosure(inf if value.high.is_zero() else ONE / value.high, inf))

"""The supremum of |A/δ| over frequency. It is at most M just if M²·|δ|² − |A|² is nowhere negative."""

from flint import arb

from .errors import CannotVouch, Imprecise
from .loop import Loop
from .number import ONE, ZERO, Number, compare, exact
from .quasi import Quasi
from .taylor import Expansion
from .values import Enclosure, Least, Reading, Value, exactly, lies_in


class Peak:
    def __init__(self, loop: Loop, numerator: Quasi) -> None:
        self.loop = loop
        self.numerator = numerator

    def infinity(self) -> int:
        """δ is stable, so it has no zero on the axis and keeps its full size at high frequency."""
        degree = self.numerator.degree()
        if degree <= self.loop.characteristic.degree():
            return 0
        if not Quasi(term for term in self.numerator.terms if term[1] == degree).is_certainly_nonzero():
            raise Imprecise("a degree is not certain")
        return 1

    def at_least(self, bound: Number) -> bool:
        if self.infinity() or bound.sign() <= 0:
            return True
        limit = self._limit()
        if limit is not None and compare(limit, bound) >= 0:
            return True
        gap = self._gap(bound)
        if gap.at_zero().sign() <= 0:
            return True
        if self.loop.wave(gap).least_sign() <= 0:
            return True
        if limit is None and self.loop.sample_time is None:
            raise CannotVouch("the peak may be approached at high frequency")
        return False

    def at_most(self, bound: Number) -> bool:
        if self.infinity() or bound.sign() < 0:
            return False
        limit = self._limit()
        if limit is not None and compare(limit, bound) > 0:
            return False
        gap = self._gap(bound)
        return gap.is_zero() or self.loop.wave(gap).least_sign() >= 0

    def _gap(self, bound: Number) -> Quasi:
        return self.loop.characteristic.squared_size.times(bound * bound) - self.numerator.squared_size

    def _limit(self) -> Number | None:
        """The upper limit at high frequency, from the leading coefficients, where it has a formula.

        With a in A, and b and c in δ, it is |a|/(|b| − |c|): the two terms of δ are opposite again and again.
        """
        if self.loop.sample_time is not None:
            return None
        characteristic = self.loop.characteristic
        degree = characteristic.degree()
        above = [abs(value) for _, power, value in self.numerator.terms if power == degree]
        rivals = [abs(value) for delay, power, value in characteristic.terms if power == degree and delay != ZERO]
        if not above:
            return ZERO
        if len(above) > 1 or len(rivals) > 1:
            return None
        return above[0] / (abs(characteristic.coefficient(degree)) - sum(rivals, ZERO))

    def occurs(self, frequency: Enclosure, value: Enclosure) -> bool:
        if lies_in(Least([]), frequency):
            limit = self._limit()
            if limit is None and not self.infinity():
                raise CannotVouch("the limit at high frequency is not known")
            if lies_in(Least([]) if limit is None or self.infinity() else exactly(limit), value):
                return True
        if not isinstance(frequency.low, Number) or not isinstance(frequency.high, Number):
            if frequency.low == frequency.high:
                return False
            raise CannotVouch("the frequency has no bound")
        characteristic = self.loop.characteristic
        points = [frequency.low, frequency.high, (frequency.low + frequency.high) / exact(2)]
        time = self.loop.sample_time
        if compare(frequency.low, frequency.high) > 0 or frequency.high.sign() < 0:
            return False
        if time is not None:
            nyquist = Reading(arb.pi() / time.ball)
            if not nyquist.at_least(frequency.low):
                return False
            if lies_in(nyquist, frequency):
                size = abs(self.numerator.at_nyquist(time) / characteristic.at_nyquist(time))
                if lies_in(exactly(size), value):
                    return True
        if any(lies_in(self._size(point), value) for point in points):
            return True
        if frequency.low == frequency.high:
            return False
        return lies_in(self._size(Number(frequency.low.ball.union(frequency.high.ball))), value)

    def _size(self, frequency: Number) -> Value:
        characteristic = self.loop.characteristic
        if frequency.is_zero() or self.numerator.is_zero():
            return exactly(abs(self.numerator.at_zero() / characteristic.at_zero()))
        ball = abs(Expansion(self.numerator).value(frequency.ball) / Expansion(characteristic).value(frequency.ball))

        def equals(bound: Number) -> bool:
            """Each polynomial of the gap is even here, or the test fails: s² = −ω²."""
            gap = self._gap(bound)
            if gap.delays():
                return False
            terms = [value * (-frequency * frequency) ** (power // 2) for _, power, value in gap.terms]
            return sum(terms, ZERO).is_zero()

        return Reading(ball, equals)


class DiskMargin:
    """The reciprocal of the peak of 1/(1 + G) − ½ = (D − N)/(2·δ)."""

    def __init__(self, loop: Loop) -> None:
        self.peak = Peak(loop, (loop.denominator - loop.numerator).times(ONE / exact(2)))

    def infinity(self) -> int:
        return 0 if self.peak.numerator.is_certainly_nonzero() else int(self.peak.at_most(ZERO))

    def at_least(self, bound: Number) -> bool:
        return bound.sign() <= 0 or self.peak.at_most(ONE / bound)

    def at_most(self, bound: Number) -> bool:
        if bound.sign() <= 0:
            return bound.is_zero() and self.peak.infinity() == 1
        return self.peak.at_least(ONE / bound)

    def occurs(self, frequency: Enclosure, value: Enclosure) -> bool:
        return self.peak.occurs(frequency, Enclosure(_reciprocal(value.high), _reciprocal(value.low)))


def _reciprocal(end: Number | float) -> Number | float:
    if isinstance(end, Number):
        return ONE / end if end.sign() > 0 else float("inf")
    return ZERO if end > 0 else float("inf")

"""Gain margins. A factor k is critical if D + k·N has a root on the axis, or a chain of roots that reaches it.

Roots move continuously with k, so a stable loop stays stable from 1 up to the nearest critical factor on either side.
"""

from collections.abc import Iterator

from flint import arb

from .errors import CannotVouch, Imprecise
from .loop import Loop
from .number import ONE, ZERO, Number, compare
from .tail import tail
from .taylor import Expansion
from .values import Enclosure, Least, Reading, exactly, lies_in, zero_of
from .wave import height, vanish_together


class GainMargin:
    def __init__(self, loop: Loop, is_upper: bool) -> None:
        self.loop = loop
        self.is_upper = is_upper

    def at_least(self, bound: Number) -> bool:
        if self.is_upper:
            return compare(bound, ONE) <= 0 or self._reach(bound) >= 0
        return bound.sign() <= 0 or (compare(bound, ONE) < 0 and self._reach(bound) <= 0)

    def at_most(self, bound: Number) -> bool:
        if self.is_upper:
            return compare(bound, ONE) > 0 and self._reach(bound) <= 0
        return compare(bound, ONE) >= 0 or (bound.sign() >= 0 and self._reach(bound) >= 0)

    def infinity(self) -> int:
        if not self.is_upper or self._chain_room(ZERO, ONE) < 0:
            return 0
        for factor, _ in self._critical(None):
            if factor.compare(ONE) > 0:
                return 0
        return 1

    def occurs(self, frequency: Enclosure, value: Enclosure) -> bool:
        if not isinstance(value.low, Number) or not isinstance(value.high, Number):
            return False
        if lies_in(Least([]), frequency) and self._chain_room(ONE, value.low) * self._chain_room(ONE, value.high) <= 0:
            return True
        last = frequency.high.ball.upper() if isinstance(frequency.high, Number) else None
        for factor, place in self._critical(value.high if self.is_upper else ONE, last):
            if lies_in(place, frequency) and lies_in(factor, value):
                return True
        return False

    def _reach(self, bound: Number) -> int:
        """Going from 1 to the bound: −1 if a critical factor comes first, 0 if the bound is the first, else 1."""
        room = self._chain_room(ONE, bound)
        if room < 0:
            return -1
        side = 1 if self.is_upper else -1
        for factor, _ in self._critical(bound if self.is_upper else ONE):
            if factor.compare(ONE) == side:
                room = min(room, side * factor.compare(bound))
            if room < 0:
                break
        return room

    def _chain_room(self, of_denominator: Number, of_numerator: Number) -> int:
        """The sign of e(k) = σ·(d₀ + k·n₀) − Σ |dᵢ + k·nᵢ| for the leading coefficients, with σ the sign of δ's own.

        Large roots are stable just where e(k) > 0. It is concave and e(1) > 0, so its sign at a bound tells of all k
        on the way there. With 0 times the denominator it is its slope for large k.
        """
        loop = self.loop
        if loop.sample_time is not None:
            # A root in z that passes through infinity has crossed the circle before.
            return 1
        degree = max(loop.denominator.degree(), loop.numerator.degree())
        function = loop.denominator.times(of_denominator) + loop.numerator.times(of_numerator)
        room = function.coefficient(degree)
        if loop.characteristic.coefficient(degree).sign() < 0:
            room = -room
        for delay in function.delays():
            room -= abs(function.coefficient(degree, delay))
        return room.sign()

    def _critical(self, largest: Number | None, last: arb | None = None) -> Iterator[tuple[Reading, Reading]]:
        """k = −D/N with its frequency, wherever that is real. It holds every k from 0 to `largest`, or to ∞ for None.

        With `last` it may stop at that frequency.
        """
        loop = self.loop
        if loop.numerator.is_zero():
            return
        ends = [(loop.denominator.at_zero(), loop.numerator.at_zero(), exactly(ZERO))]
        if (time := loop.sample_time) is not None:
            nyquist = Reading(arb.pi() / time.ball)
            ends.append((loop.denominator.at_nyquist(time), loop.numerator.at_nyquist(time), nyquist))
        for bottom, top, place in ends:
            if not top.is_zero() and not _is_beyond(bottom.ball, top.ball, largest):
                yield exactly(-bottom / top), place
        if (loop.cross_product - loop.cross_product.mirror()).is_zero():
            if not (
                loop.numerator.times(loop.denominator.at_zero()) - loop.denominator.times(loop.numerator.at_zero())
            ).is_zero():
                raise CannotVouch("the loop gain is real at every frequency")
            # The loop gain is constant, so ω = 0 has told all.
            return

        denominator = Expansion(loop.denominator)
        numerator = Expansion(loop.numerator)
        for ball in self._real_points(largest, last):
            d = denominator.value(ball)
            n = numerator.value(ball)
            if _is_beyond(abs(d), abs(n), largest):
                continue
            if n.contains(0):
                if vanish_together(ball, loop.numerator):
                    continue
                raise Imprecise("the loop gain cannot be told from 0 where it is real")

            def equals(bound: Number, ball: arb = ball) -> bool:
                return vanish_together(ball, loop.denominator + loop.numerator.times(bound))

            yield Reading((-d / n).real, equals), zero_of(loop.real_gain, ball)

    def _real_points(self, largest: Number | None, last: arb | None) -> Iterator[arb]:
        """The zeros of Im G, up to a frequency beyond which none has a critical factor up to `largest`."""
        loop = self.loop
        wave = loop.real_gain
        if wave.end is not None:
            return wave.zeros()
        if last is not None:
            return wave.zeros_up_to((last * 1.0001371).mid())
        # Either Re G > 0 from some frequency on, or |D| > largest·|N|.
        conditions = [loop.cross_product + loop.cross_product.mirror()]
        if largest is not None:
            conditions.append(loop.denominator.squared_size - loop.numerator.squared_size.times(largest * largest))
        for condition in conditions:
            end = tail(condition)
            if end is not None and height(Expansion(condition), end) > 0:
                return wave.zeros_up_to(end)
        return wave.zeros()


def _is_beyond(bottom: arb, top: arb, largest: Number | None) -> bool:
    """|D| > largest·|N|"""
    return largest is not None and abs(bottom) > largest.ball * abs(top)

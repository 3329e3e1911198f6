"""Gain margins. A factor k is critical if D + k·N has a root on the axis, or a chain of roots that reaches it.

Roots move continuously with k, so a stable loop stays stable from 1 up to the nearest critical factor on either side.
"""

from collections.abc import Iterator
from functools import partial

from flint import arb

from .errors import Imprecise, need
from .loop import Loop
from .number import ONE, ZERO, Number, compare, exact
from .taylor import Expansion
from .values import INFINITY, Enclosure, Reading, Value, at_ends, exactly, zero_of
from .wave import Wave, vanish_together


class GainMargin(Value):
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
        return int(all(factor.compare(ONE) < 0 for factor, _ in self._critical(None)))

    def occurs(self, frequency: Enclosure, value: Enclosure) -> bool:
        low, high = value
        if not isinstance(low, Number) or not isinstance(high, Number):
            return False
        if INFINITY.lies_in(frequency) and self._chain_room(ONE, low) * self._chain_room(ONE, high) <= 0:
            return True
        last = frequency.high.ball if isinstance(frequency.high, Number) else None
        return any(place.lies_in(frequency) and factor.lies_in(value) for factor, place in self._critical(high, last))

    def _reach(self, bound: Number) -> int:
        """Going from 1 to the bound: −1 if a critical factor comes first, 0 if the bound is the first, else 1."""
        room = self._chain_room(ONE, bound)
        if room == 0 and self._has_constant_size(bound):
            return 0
        side = 1 if self.is_upper else -1
        critical = self._critical(bound if self.is_upper else ONE)
        while room >= 0 and (found := next(critical, None)):
            if found[0].compare(ONE) == side:
                room = min(room, side * found[0].compare(bound))
        return room

    def _chain_room(self, of_d: Number, of_n: Number) -> int:
        """The sign of e(k) = σ·(d₀ + k·n₀) − Σ |dᵢ + k·nᵢ| for the leading coefficients, with σ the sign of δ's own.

        Large roots are stable just where e(k) > 0. It is concave and e(1) > 0, so its sign at a bound tells of all k
        on the way there. With 0 times D it is its slope for large k.
        """
        if self.loop.sample_time is not None:
            # A root in z that passes through infinity has crossed the circle before.
            return 1
        degree = self.loop.delta.degree
        function = self.loop.d.times(of_d) + self.loop.n.times(of_n)
        lead = exact(self.loop.delta.coefficient(degree).sign()) * function.coefficient(degree)
        return compare(lead, sum(function.rivals(degree), ZERO))

    def _critical(self, largest: Number | None, last: arb | None = None) -> Iterator[tuple[Reading, Reading]]:
        """k = −D/N with its frequency, wherever that is real. No k from 0 to `largest` is missed, or to ∞ for None.

        With `last` it may stop at that frequency.
        """
        loop = self.loop
        limit = arb.nan() if largest is None else largest.ball
        ends = zip(at_ends(loop.d, loop.sample_time), at_ends(loop.n, loop.sample_time), strict=True)
        for (place, bottom), (_, top) in ends:
            if not top.is_zero() and not abs(bottom.ball) > limit * abs(top.ball):
                yield exactly(-bottom / top), place
        if not (loop.n.times(loop.delta.at_zero()) - loop.delta.times(loop.n.at_zero())).terms:
            # N/δ is constant, and so is the loop gain. ω = 0 has told all.
            return
        d, n = Expansion(loop.d), Expansion(loop.n)
        for ball in loop.real_gain.zeros(self._harmless_beyond(largest) if last is None else last):
            if abs(d.value(ball)) > limit * abs(n.value(ball)):
                continue
            if n.value(ball).contains(0):
                # Where N is 0 no factor is critical.
                need(vanish_together(ball, loop.n), "the loop gain cannot be told from 0 where it is real", Imprecise)
                continue
            factor = Reading((-d.value(ball) / n.value(ball)).real, partial(self._is_critical, ball))
            yield factor, zero_of(loop.real_gain, ball)

    def _is_critical(self, frequency: arb, factor: Number) -> bool:
        """For a factor within the ball of the one that is critical at this frequency."""
        return self._has_constant_size(factor) or vanish_together(frequency, self.loop.d + self.loop.n.times(factor))

    def _has_constant_size(self, factor: Number) -> bool:
        """Whether |D| = factor·|N| at every frequency, as for a pure delay. Then no other k > 0 is critical."""
        return not (self.loop.d.squared_size - self.loop.n.squared_size.times(factor * factor)).terms

    def _harmless_beyond(self, largest: Number | None) -> arb | None:
        """A frequency above which |D| > largest·|N|, or Re G > 0."""
        loop = self.loop
        conditions = [] if largest is None else [loop.d.squared_size - loop.n.squared_size.times(largest * largest)]
        if loop.real_gain.end is None:
            conditions.append(loop.cross + loop.cross.mirror())
        for condition in conditions:
            if condition.terms and (frequency := Wave(condition, loop.sample_time).positive_beyond()) is not None:
                return frequency
        return None

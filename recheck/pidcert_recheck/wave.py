"""Zeros and signs of real functions of the frequency."""

from collections.abc import Iterator

from flint import acb, arb, ctx

from .errors import CannotVouch, need
from .number import Number, sign
from .quasi import Quasi
from .symbols import common_factor, without_repeats
from .tail import ODD, tail
from .taylor import Expansion, Walk


class Wave:
    """An even or odd quasi-polynomial on the axis, from 0 to ∞, or to π/h with a sample time h."""

    def __init__(self, function: Quasi, sample_time: Number | None = None) -> None:
        need(bool(function.terms), "a condition holds with equality at every frequency")
        self.function = function
        self.sample_time = sample_time
        # The search isolates simple zeros only.
        self.simple = function if function.delays() else without_repeats(function)
        self.expansion = Expansion(self.simple)
        self.height = (self.expansion if self.simple is function else Expansion(function)).height
        self.parts = [Expansion(part) for part in function.parts.values()] if sample_time is None else []
        self.longest_delay = max(abs(delay.ball).mid() for delay in function.parts)
        self.order_at_zero = self._order(None)
        self.order_at_nyquist = 0 if sample_time is None else self._order(sample_time)
        # Beyond this there is no zero to find. It is None if no such frequency is known.
        self.end = tail(self.simple) if sample_time is None else arb.pi() / sample_time.ball
        # The search goes on where it left off: all zeros below its open stretches are in `found`.
        self.found: list[arb] = []
        self.walk = Walk()
        self.reach = arb(0)

    def _order(self, sample_time: Number | None) -> int:
        """How many derivatives, the 0th included, are plainly zero at 0, or with a sample time at π/h."""
        order = 0
        derivative = self.simple
        while (derivative.at_zero() if sample_time is None else derivative.at_nyquist(sample_time)).is_zero():
            need(order < self.expansion.order, "a function is too flat at an end of its range")
            order += 1
            derivative = derivative.derivative()
        return order

    def zeros(self, last: arb | None = None) -> Iterator[arb]:
        """The zeros strictly between the ends, ascending: all, or at least those up to `last`. Each ball holds one."""
        end = self.end
        if last is not None and (end is None or last * ODD < end):
            end = (last.upper() * ODD).mid()
        if end is None:
            # The list cannot be finished, but its start may be all that the caller needs.
            yield from self.zeros(1000 / abs(self.function.delays()[0].ball))
            raise CannotVouch("no bound was found for high frequencies")
        if end > self.reach:
            self.walk.stretches.insert(0, (self.reach, end))
            self.reach = end
        given = 0
        while given < len(self.found) or (self.walk.stretches and not self.walk.stretches[-1][0] > end):
            if given < len(self.found):
                yield self.found[given]
                given += 1
            elif self._settle(*self.walk.stretches[-1]):
                self.walk.stretches.pop()
            else:
                self.walk.cut()

    def _settle(self, low: arb, high: arb) -> bool:
        """Whether the stretch is shown to have no zero, or just one, which is then added to `found`."""
        # By Rolle's theorem a function whose m-th derivative has no zero has at most m, and here an end has them all.
        if low.is_zero() and self.order_at_zero > 0:
            return self.expansion.avoids_zero(low, high, self.order_at_zero) is not None
        if high is self.end and self.order_at_nyquist > 0:
            return self.expansion.avoids_zero(low, high, self.order_at_nyquist) is not None
        if self.parts and (high - low) * self.longest_delay > 10:
            # Where one part outweighs all others, their many turns need not be followed.
            sizes = sorted((part.size(low, high) for part in self.parts), key=arb.mid)
            if sizes[-1] > sum(sizes[:-1]):
                return True
        order = self.expansion.avoids_zero(low, high, 0, 1)
        if order != 1:
            return order == 0
        # It is monotone, so the signs at the ends decide.
        product = self.expansion.height(low) * self.expansion.height(high)
        if not product < 0:
            return product > 0
        # Newton's method only proposes a ball. The change of sign within it is the proof.
        guess = ((low + high) / 2).mid()
        for _ in range(12):
            value, slope, *_ = self.expansion.coefficients(acb(0, guess))
            guess = (guess - (value / slope).imag).mid()
            zero = arb(guess, (guess * arb(2) ** -(ctx.prec // 4)).abs_upper())
            if not (low < zero and zero < high):
                return False
            if self.expansion.changes_sign(zero):
                self.found.append(zero)
                return True
        return False

    def least_sign(self) -> int:
        """For an even function: −1 if it is negative somewhere, or else 0 if it is zero somewhere, or else 1."""
        # The sign is constant between zeros, so one point of each gap tells it.
        for zero in self.zeros():
            if sign(self.height(zero.lower())) < 0 or sign(self.height(zero.upper())) < 0:
                return -1
        if not self.found and self.end is not None and sign(self.height(self.end / 2)) < 0:
            return -1
        return 0 if self.found or self.order_at_zero > 0 or self.order_at_nyquist > 0 else 1

    def positive_beyond(self) -> arb | None:
        """For an even function: a frequency above which it is positive, if one is found."""
        if self.end is None or not self.height(self.end) > 0:
            return None
        return self.end if self.sample_time is None else [arb(0), *self.zeros()][-1]


def vanish_together(ball: arb, *functions: Quasi) -> bool:
    """Whether algebra shows that the functions are all zero at one jω, with ω in the ball."""
    common = common_factor(*functions)
    return common.degree > 0 and Expansion(without_repeats(common.squared_size)).changes_sign(ball)

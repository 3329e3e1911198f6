"""Zeros and signs of real functions of the frequency."""

from collections.abc import Iterator
from functools import cached_property

from flint import acb, arb, ctx

from .errors import CannotVouch
from .factors import common_factor, without_repeats
from .number import Number, sign
from .quasi import Quasi
from .tail import START, tail
from .taylor import Expansion, Piece, Walk


class Wave:
    """An even or odd quasi-polynomial on the axis, where it is real or imaginary.

    Its frequencies run from 0 to ∞, or to π/h with a sample time h.
    """

    def __init__(self, function: Quasi, sample_time: Number | None = None) -> None:
        if function.is_zero():
            raise CannotVouch("a condition holds with equality at every frequency")
        self.function = function
        self.sample_time = sample_time
        # The search isolates simple zeros only.
        self.simple = function if function.delays() else without_repeats(function)
        self.expansion = Expansion(self.simple)
        self.order_at_zero = self._order(None)
        self.order_at_nyquist = 0 if sample_time is None else self._order(sample_time)
        # The search goes on where it left off: all zeros below its open stretches are in `found`.
        self.found: list[arb] = []
        self.walk = Walk()
        self.reach = arb(0)

    def _order(self, sample_time: Number | None) -> int:
        """How many derivatives, the 0th included, are plainly zero at 0, or with a sample time at π/h."""
        derivative = self.simple
        for order in range(self.expansion.order):
            value = derivative.at_zero() if sample_time is None else derivative.at_nyquist(sample_time)
            if not value.is_zero():
                return order
            derivative = derivative.derivative()
        return self.expansion.order

    @cached_property
    def end(self) -> arb | None:
        """A frequency beyond which there is no zero to find."""
        if self.sample_time is not None:
            return arb.pi() / self.sample_time.ball
        return tail(self.simple)

    def zeros(self) -> Iterator[arb]:
        """Every zero strictly between the ends, ascending. Each ball holds one, and no other."""
        if self.end is not None:
            yield from self.zeros_up_to(self.end)
            return
        # The list cannot be finished, but its start may be all that the caller needs.
        for delay in self.function.delays()[:1]:
            yield from self.zeros_up_to((1000 * START / abs(delay.ball)).mid())
        raise CannotVouch("no bound was found for high frequencies")

    def zeros_up_to(self, end: arb) -> Iterator[arb]:
        """The same, but complete only up to `end`."""
        if end > self.reach:
            self.walk.stretches.insert(0, (self.reach, end))
            self.reach = end
        given = 0
        while True:
            if given < len(self.found):
                yield self.found[given]
                given += 1
            elif not self.walk.stretches or self.walk.stretches[-1][0] > end:
                return
            elif self._settle(*self.walk.stretches[-1]):
                self.walk.stretches.pop()
            else:
                self.walk.cut()

    def _settle(self, low: arb, high: arb) -> bool:
        """Whether the stretch is shown to have no zero, or just one, which is then added to `found`."""
        piece = Piece(self.expansion, low, high)
        if piece.avoids_zero():
            return True
        # By Rolle's theorem a function whose m-th derivative has no zero has at most m, and here an end has them all.
        if low.is_zero() and self.order_at_zero > 0:
            return piece.avoids_zero(self.order_at_zero)
        if high is self.end and self.order_at_nyquist > 0:
            return piece.avoids_zero(self.order_at_nyquist)
        if not piece.avoids_zero(1):
            return False
        # It is monotone.
        product = height(self.expansion, low) * height(self.expansion, high)
        if not product < 0:
            return product > 0
        zero = self._guess(low, high)
        if not (zero > low and zero < high and changes_sign(self.expansion, zero)):
            return False
        self.found.append(zero)
        return True

    def _guess(self, low: arb, high: arb) -> arb:
        """A narrow ball by Newton's method. The caller checks it."""
        frequency = ((low + high) / 2).mid()
        for _ in range(12):
            value, slope, *_ = self.expansion.coefficients(acb(0, frequency))
            step = (value / slope).imag
            frequency = (frequency - step).mid()
            radius = abs(frequency) * arb(2) ** -(ctx.prec // 4)
            if not (frequency > low and frequency < high) or abs(step) < radius:
                break
        return arb(frequency, radius.upper())

    def least_sign(self) -> int:
        """For an even function: −1 if it is negative somewhere, or else 0 if it is zero somewhere, or else 1."""
        whole = self.expansion if self.simple is self.function else Expansion(self.function)
        touches = self.order_at_zero > 0 or self.order_at_nyquist > 0
        # The sign is constant between zeros, so one point of each gap tells it.
        for zero in self.zeros():
            if sign(height(whole, zero.lower())) < 0 or sign(height(whole, zero.upper())) < 0:
                return -1
            touches = True
        assert self.end is not None
        if not self.found and sign(height(whole, self.end / 2)) < 0:
            return -1
        return 0 if touches else 1


def height(expansion: Expansion, frequency: arb) -> arb:
    """One of the real and the imaginary part is 0, so their sum is the other."""
    value = expansion.value(frequency)
    return value.real + value.imag


def changes_sign(expansion: Expansion, ball: arb) -> bool:
    """`lower` and `upper` round outward, so the points that are tried are taken from well inside the ball."""
    inset = ball.rad() / 2
    return height(expansion, ball.mid() - inset) * height(expansion, ball.mid() + inset) < 0


def vanish_together(ball: arb, *functions: Quasi) -> bool:
    """Whether algebra shows that the functions are all zero at one jω, with ω in the ball."""
    common = common_factor(*functions)
    if common.degree() <= 0:
        return False
    return changes_sign(Expansion(without_repeats(common.squared_size)), ball)

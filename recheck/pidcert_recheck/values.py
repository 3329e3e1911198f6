"""What a measure is to the checker: a value in [−∞, ∞] that can be compared with any number."""

from collections.abc import Callable
from typing import NamedTuple

from flint import arb

from .errors import CannotVouch, Imprecise, need
from .number import ONE, ZERO, Number
from .quasi import Quasi
from .wave import Wave, vanish_together


class Enclosure(NamedTuple):
    """A closed interval that a certificate states. An infinite end is a float."""

    low: Number | float
    high: Number | float


class Value:
    """Each answer is proved, whether it is True or False. Where neither can be, the method raises CannotVouch."""

    def at_least(self, bound: Number) -> bool:
        raise NotImplementedError

    def at_most(self, bound: Number) -> bool:
        raise NotImplementedError

    def infinity(self) -> int:
        """1 for ∞, −1 for −∞, and 0 for any finite value."""
        return 0

    def occurs(self, frequency: Enclosure, value: Enclosure) -> bool:
        """Whether the loop shows one of those values at one of those frequencies. The measure is known to be one."""
        raise CannotVouch("this measure has no frequency")

    def lies_in(self, enclosure: Enclosure) -> bool:
        low, high = enclosure
        if not (self.at_least(low) if isinstance(low, Number) else low < 0 or self.infinity() == 1):
            return False
        return self.at_most(high) if isinstance(high, Number) else high > 0 or self.infinity() == -1


class Reading(Value):
    """A finite value in a narrow ball, with a test that may show it to be equal to a number in that ball."""

    def __init__(self, ball: arb, equals: Callable[[Number], bool] = lambda _: False) -> None:
        self.ball = ball
        self.equals = equals

    def compare(self, bound: Number) -> int:
        if self.ball > bound.ball or self.ball < bound.ball:
            return 1 if self.ball > bound.ball else -1
        need(self.equals(bound), "a value cannot be told from its bound", Imprecise)
        return 0

    def at_least(self, bound: Number) -> bool:
        return self.compare(bound) >= 0

    def at_most(self, bound: Number) -> bool:
        return self.compare(bound) <= 0


def exactly(number: Number) -> Reading:
    return Reading(number.ball, lambda bound: number == bound)


def zero_of(wave: Wave, ball: arb) -> Reading:
    """The ball holds one zero of the wave. That is b if s² + b² vanishes with the wave there."""
    return Reading(ball, lambda b: vanish_together(ball, wave.function, Quasi([(ZERO, 2, ONE), (ZERO, 0, b * b)])))


def at_ends(function: Quasi, sample_time: Number | None) -> list[tuple[Reading, Number]]:
    """The frequency 0, and π/h for a sampled loop, each with the function's exact value there."""
    ends = [(exactly(ZERO), function.at_zero())]
    if sample_time is not None:
        ends.append((Reading(arb.pi() / sample_time.ball), function.at_nyquist(sample_time)))
    return ends


class Least(Value):
    """The least of some values, each with its frequency. It is ∞ if there are none."""

    def __init__(self, *candidates: tuple[Value, Value]) -> None:
        self.candidates = candidates

    def at_least(self, bound: Number) -> bool:
        return all(value.at_least(bound) for value, _ in self.candidates)

    def at_most(self, bound: Number) -> bool:
        return any(value.at_most(bound) for value, _ in self.candidates)

    def infinity(self) -> int:
        return 0 if self.candidates else 1

    def occurs(self, frequency: Enclosure, value: Enclosure) -> bool:
        return any(place.lies_in(frequency) and own.lies_in(value) for own, place in self.candidates)


INFINITY = Least()

"""What a measure is to the checker: a value in [−∞, ∞] that can be compared with any number."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from flint import arb

from .errors import Imprecise
from .number import ONE, ZERO, Number
from .quasi import Quasi
from .wave import Wave, vanish_together


@dataclass(frozen=True)
class Enclosure:
    """A closed interval that a certificate states. An infinite end is a float."""

    low: Number | float
    high: Number | float


class Value(Protocol):
    """Each answer is proved, whether it is True or False. Where neither can be, the method raises CannotVouch."""

    def at_least(self, bound: Number) -> bool: ...

    def at_most(self, bound: Number) -> bool: ...

    def infinity(self) -> int:
        """1 for ∞, −1 for −∞, and 0 for any finite value."""


class Measure(Value, Protocol):
    def occurs(self, frequency: Enclosure, value: Enclosure) -> bool:
        """Whether at one of those frequencies the loop shows one of those values."""


def lies_in(value: Value, enclosure: Enclosure) -> bool:
    low = enclosure.low
    high = enclosure.high
    above = value.at_least(low) if isinstance(low, Number) else low < 0 or value.infinity() == 1
    if not above:
        return False
    return value.at_most(high) if isinstance(high, Number) else high > 0 or value.infinity() == -1


@dataclass(frozen=True)
class Reading:
    """A finite value in a narrow ball, with a test that may show it to be equal to a number in that ball."""

    ball: arb
    equals: Callable[[Number], bool] = lambda _: False

    def compare(self, bound: Number) -> int:
        if self.ball > bound.ball:
            return 1
        if self.ball < bound.ball:
            return -1
        if self.equals(bound):
            return 0
        raise Imprecise("a value cannot be told from its bound")

    def at_least(self, bound: Number) -> bool:
        return self.compare(bound) >= 0

    def at_most(self, bound: Number) -> bool:
        return self.compare(bound) <= 0

    def infinity(self) -> int:
        return 0


def exactly(number: Number) -> Reading:
    return Reading(number.ball, lambda bound: (number - bound).is_zero())


def zero_of(wave: Wave, ball: arb) -> Reading:
    """The ball holds one zero of the wave. That is b if s² + b² vanishes with the wave there."""

    def equals(bound: Number) -> bool:
        return vanish_together(ball, wave.function, Quasi([(ZERO, 2, ONE), (ZERO, 0, bound * bound)]))

    return Reading(ball, equals)


@dataclass(frozen=True)
class Least:
    """The least of some values, each with its frequency, or None for infinity. It is ∞ if there are none."""

    candidates: list[tuple[Reading, Reading | None]]

    def at_least(self, bound: Number) -> bool:
        return all(value.at_least(bound) for value, _ in self.candidates)

    def at_most(self, bound: Number) -> bool:
        return any(value.at_most(bound) for value, _ in self.candidates)

    def infinity(self) -> int:
        return 0 if self.candidates else 1

    def occurs(self, frequency: Enclosure, value: Enclosure) -> bool:
        for own_value, own_frequency in self.candidates:
            if lies_in(own_frequency or Least([]), frequency) and lies_in(own_value, value):
                return True
        return False

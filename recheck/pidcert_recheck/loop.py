"""The loop of a spec: its gain N/D, its characteristic function δ = D + N, and its other closed-loop numerators."""

from dataclasses import dataclass
from functools import cached_property

from flint import fmpq

from .count import Count, count_in_s, count_in_z
from .errors import CannotVouch, Imprecise
from .number import ZERO, Number, compare, exact, sign
from .quasi import Quasi
from .wave import Wave


@dataclass
class Loop:
    numerator: Quasi
    denominator: Quasi
    sample_time: Number | None
    # Over δ: "setpoint" to output, and where there is a plant, noise to "control" and "load" to output.
    channels: dict[str, Quasi]
    # Pairs of factors that may share a root, which δ then has once too often.
    doubts: list[tuple[Quasi, Quasi]]
    # The form's parallel gains.
    gains: dict[str, Number]
    # A `characteristic` line gives δ as the denominator, and no loop gain.
    has_gain: bool

    @cached_property
    def characteristic(self) -> Quasi:
        return self.denominator + self.numerator

    def wave(self, function: Quasi) -> Wave:
        return Wave(function, self.sample_time)

    @cached_property
    def unit_gain(self) -> Wave:
        """|D|² − |N|², which is zero at the crossovers."""
        return self.wave(self.denominator.squared_size - self.numerator.squared_size)

    @cached_property
    def cross_product(self) -> Quasi:
        """N·conj(D), which has the argument of the loop gain."""
        return self.numerator * self.denominator.mirror()

    @cached_property
    def real_gain(self) -> Wave:
        """2·Im(N·conj(D)), which is zero where the loop gain is real."""
        return self.wave(self.cross_product - self.cross_product.mirror())

    def is_well_posed(self) -> bool:
        """It is not if the loop gain tends to −1, so that δ loses D's leading term."""
        degree = self.denominator.undelayed().degree()
        if self.characteristic.undelayed().degree() < degree:
            return False
        sign(self.denominator.coefficient(degree).ball)
        return True

    def count(self, line: Number) -> Count:
        """The roots of δ right of Re s = line. For a sampled loop they are those outside |z| = e^(line·h)."""
        if self.characteristic.is_zero():
            raise CannotVouch("the characteristic function is zero")
        if self.sample_time is None:
            count = count_in_s(self.characteristic, line)
        else:
            count = count_in_z(self.characteristic, line, self.sample_time)
        # The true δ divides this one. So it too has no roots where this has none, and the same where a doubt has none.
        if not count.is_stable():
            for pair in self.doubts:
                if not any(count_in_s(factor, line).is_stable() for factor in pair):
                    raise CannotVouch("two denominators may share a factor, and the answer depends on it")
        return count

    @cached_property
    def stability(self) -> Count:
        if not self.is_well_posed():
            return Count(None, touches=True)
        return self.count(ZERO)

    def is_stable(self) -> bool:
        try:
            return self.stability.is_stable()
        except Imprecise:
            # A root may lie on the axis. Another, a little further right, still settles it.
            margin = exact(fmpq(1, 10**12)) / (self.sample_time or exact(1))
            if self.count(margin).is_stable():
                raise
            return False


def is_causal(numerator: Quasi) -> bool:
    """For a numerator over a denominator whose shortest delay is 0."""
    return numerator.is_zero() or compare(numerator.shortest_delay(), ZERO) >= 0

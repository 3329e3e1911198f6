"""The loop of a spec: its gain N/D, its characteristic function δ = D + N, and its other closed-loop numerators."""

from functools import cached_property

from flint import fmpq

from .count import Count, count_in_s, count_in_z
from .errors import Imprecise, need
from .number import ONE, ZERO, Number, exact
from .quasi import Quasi
from .wave import Wave


class Loop:
    def __init__(self, sides: dict[str, Quasi], sample_time: Number | None, gains: dict[str, Number]) -> None:
        """`sides` has N and D, and the numerators over δ from the "setpoint", to the "control" and from the "load"."""
        shortest = sides["D"].shortest_delay()
        self.sides = {name: side.delayed(-shortest) for name, side in sides.items()}
        self.n = self.sides["N"]
        self.d = self.sides["D"].normalized()
        self.delta = self.d + self.n
        need(not self.n.terms or self.n.shortest_delay().sign() >= 0, "the loop gain looks into the future")
        # The loop is ill posed if its gain tends to −1, so that δ loses D's leading term.
        self.is_well_posed = self.delta.undelayed().degree >= self.d.undelayed().degree
        self.sample_time = sample_time
        self.gains = gains
        # N·conj(D) has the argument of the loop gain.
        self.cross = self.n * self.d.mirror()

    @cached_property
    def unit_gain(self) -> Wave:
        """|D|² − |N|², which is zero at the crossovers."""
        return Wave(self.d.squared_size - self.n.squared_size, self.sample_time)

    @cached_property
    def real_gain(self) -> Wave:
        """2·Im(N·conj(D)), which is zero where the loop gain is real."""
        return Wave(self.cross - self.cross.mirror(), self.sample_time)

    def count(self, line: Number) -> Count:
        """The roots of δ right of Re s = line. For a sampled loop they are those outside |z| = e^(line·h)."""
        if self.sample_time is None:
            return count_in_s(self.delta, line)
        return count_in_z(self.delta, line, self.sample_time)

    @cached_property
    def stability(self) -> Count:
        return self.count(ZERO) if self.is_well_posed else Count(None, touches=True)

    def is_stable(self) -> bool:
        try:
            return self.stability.is_stable()
        except Imprecise:
            # A root may lie on the axis. Another, a little further right, still settles it.
            if self.count(exact(fmpq(1, 10**12)) / (self.sample_time or ONE)).is_stable():
                raise
            return False

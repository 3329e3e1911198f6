"""The measures that are read off at the zeros of a wave: phase and delay margins, crossover and bandwidth."""

from functools import partial
from typing import NamedTuple

from flint import arb, fmpq

from .errors import need
from .loop import Loop
from .number import ZERO, Number, compare, exact, sign
from .taylor import Expansion
from .values import INFINITY, Least, Reading, Value, exactly, zero_of
from .wave import Wave, vanish_together

# 4·cos²θ, for the angles in degrees at which it is a whole number.
FOUR_COSINES_SQUARED = {30: 3, 45: 2, 60: 1, 90: 0, 120: 1, 135: 2, 150: 3, 180: 4}


class Crossover(NamedTuple):
    frequency: Reading
    phase_margin: Reading
    delay_margin: Reading


def crossovers(loop: Loop) -> list[Crossover]:
    """Each ω > 0 at which |G| = 1, ascending. With φ = arg G, the margins there are π − |φ| and (π + φ)/ω."""
    wave = loop.unit_gain
    found = []
    for ball in wave.zeros():
        phase = Expansion(loop.cross).value(ball).arg()
        need(phase.rad() < 0.001, "the phase at a crossover is not known")
        degrees = Reading(180 - abs(phase) * 180 / arb.pi(), partial(_has_phase_margin, loop, ball))
        found.append(Crossover(zero_of(wave, ball), degrees, Reading((arb.pi() + phase) / ball)))
    if loop.sample_time is not None and wave.order_at_nyquist > 0:
        # G is real at π/h, and is not −1 since the loop is stable.
        found.append(
            Crossover(Reading(arb.pi() / loop.sample_time.ball), exactly(exact(180)), exactly(loop.sample_time))
        )
    return found


def _has_phase_margin(loop: Loop, frequency: arb, degrees: Number) -> bool:
    """(2·Re(N·conj D))² = 4·cos²θ·|D|⁴ makes the margin θ or 180° − θ, and a narrow ball holds only one of them."""
    for angle, factor in FOUR_COSINES_SQUARED.items():
        if degrees == exact(angle):
            real = loop.cross + loop.cross.mirror()
            condition = real * real - (loop.d.squared_size * loop.d.squared_size).times(exact(factor))
            return vanish_together(frequency, loop.unit_gain.function, condition)
    return False


def phase_margin(loop: Loop) -> Value:
    return Least(*[(crossover.phase_margin, crossover.frequency) for crossover in crossovers(loop)])


def delay_margin(loop: Loop) -> Value:
    # An added delay makes every leading coefficient of N a rival of D's. If they match it, a chain is not stable.
    degree = max(loop.d.degree, loop.n.degree)
    rivals = [*loop.d.rivals(degree), *loop.n.rivals(degree), abs(loop.n.coefficient(degree))]
    if loop.sample_time is None and compare(abs(loop.d.coefficient(degree)), sum(rivals, ZERO)) <= 0:
        return Least((exactly(ZERO), INFINITY))
    return Least(*[(crossover.delay_margin, crossover.frequency) for crossover in crossovers(loop)])


def crossover(loop: Loop) -> Value:
    """The last frequency at which |G| = 1. Without one it is 0 if |G| is below 1, and ∞ if it is above."""
    if found := crossovers(loop):
        return found[-1].frequency
    return exactly(ZERO) if loop.unit_gain.order_at_zero > 0 or sign(loop.unit_gain.height(arb(0))) > 0 else INFINITY


def bandwidth(loop: Loop) -> Value:
    """The lowest zero of |A|² − 10^(−3/10)·(A(0)/δ(0))²·|δ|², where A/δ leads from the setpoint to the output."""
    setpoint = loop.sides["setpoint"]
    need(setpoint.at_zero().sign() != 0, "the response to the setpoint is 0 at ω = 0")
    level = Number(arb(10) ** arb(fmpq(-3, 10))) * (setpoint.at_zero() / loop.delta.at_zero()) ** 2
    ball = next(Wave(setpoint.squared_size - loop.delta.squared_size.times(level), loop.sample_time).zeros(), None)
    return INFINITY if ball is None else Reading(ball)

"""The measures that are read off at the zeros of a wave: phase and delay margins, crossover and bandwidth."""

from dataclasses import dataclass

from flint import arb, fmpq

from .errors import CannotVouch
from .loop import Loop
from .number import ZERO, Number, exact, sign
from .taylor import Expansion
from .values import Least, Reading, exactly, zero_of
from .wave import height, vanish_together

# 4·cos²θ, for the angles in degrees at which it is a whole number.
FOUR_COSINES_SQUARED = {30: 3, 45: 2, 60: 1, 90: 0, 120: 1, 135: 2, 150: 3, 180: 4}


@dataclass(frozen=True)
class Crossover:
    frequency: Reading
    phase_margin: Reading
    delay_margin: Reading


def crossovers(loop: Loop) -> list[Crossover]:
    """Each ω > 0 at which |G| = 1, ascending. With φ = arg G, the margins there are π − |φ| and (π + φ)/ω."""
    wave = loop.unit_gain
    product = Expansion(loop.cross_product) if list(wave.zeros()) else None
    found = []
    for ball in wave.zeros():
        assert product is not None
        phase = product.value(ball).arg()
        delay_margin = Reading((arb.pi() + phase) / ball)
        found.append(Crossover(zero_of(wave, ball), _phase_margin(loop, ball, phase), delay_margin))
    if wave.order_at_nyquist > 0:
        # G is real at π/h, and is not −1 since the loop is stable.
        assert wave.end is not None and loop.sample_time is not None
        found.append(Crossover(Reading(wave.end), exactly(exact(180)), exactly(loop.sample_time)))
    return found


def _phase_margin(loop: Loop, frequency: arb, phase: arb) -> Reading:
    degrees = 180 - abs(phase) * 180 / arb.pi()

    def equals(bound: Number) -> bool:
        """(2·Re(N·conj D))² = 4·cos²θ·|D|⁴ makes the margin θ or 180° − θ, and a narrow ball holds only one."""
        for angle, factor in FOUR_COSINES_SQUARED.items():
            if bound == exact(angle) and degrees.rad() < 1:
                real = loop.cross_product + loop.cross_product.mirror()
                size = loop.denominator.squared_size
                return vanish_together(
                    frequency, loop.unit_gain.function, real * real - (size * size).times(exact(factor))
                )
        return False

    return Reading(degrees, equals)


def phase_margin(loop: Loop) -> Least:
    return Least([(crossover.phase_margin, crossover.frequency) for crossover in crossovers(loop)])


def delay_margin(loop: Loop) -> Least:
    if loop.sample_time is None:
        # With an added delay, every leading coefficient of N is a rival of D's. If they match it, a chain is unstable.
        degree = max(loop.denominator.degree(), loop.numerator.degree())
        rivals = [loop.numerator.coefficient(degree, delay) for delay in loop.numerator.parts]
        rivals += [loop.denominator.coefficient(degree, delay) for delay in loop.denominator.delays()]
        if (abs(loop.denominator.coefficient(degree)) - sum(map(abs, rivals), ZERO)).sign() <= 0:
            return Least([(exactly(ZERO), None)])
    return Least([(crossover.delay_margin, crossover.frequency) for crossover in crossovers(loop)])


def crossover(loop: Loop) -> Least:
    """The last frequency at which |G| = 1. Without one it is 0 if |G| is below 1, and ∞ if it is above."""
    found = crossovers(loop)
    if found:
        return Least([(found[-1].frequency, None)])
    if loop.unit_gain.order_at_zero > 0 or sign(height(Expansion(loop.unit_gain.function), arb(0))) > 0:
        return Least([(exactly(ZERO), None)])
    return Least([])


def bandwidth(loop: Loop) -> Least:
    """The lowest zero of δ(0)²·|A|² − 10^(−3/10)·A(0)²·|δ|², where A/δ leads from the setpoint to the output."""
    setpoint = loop.channels["setpoint"]
    if setpoint.at_zero().sign() == 0:
        raise CannotVouch("the response to the setpoint is 0 at ω = 0")
    level = Number(arb(10) ** arb(fmpq(-3, 10))) * setpoint.at_zero() ** 2
    response = setpoint.squared_size.times(loop.characteristic.at_zero() ** 2)
    wave = loop.wave(response - loop.characteristic.squared_size.times(level))
    for ball in wave.zeros():
        return Least([(Reading(ball), None)])
    if wave.order_at_nyquist > 0:
        raise CannotVouch("the bandwidth may be π/h")
    return Least([])

"""The number of roots right of a vertical line, by the argument principle."""

from typing import NamedTuple

from flint import acb, arb

from .errors import Imprecise
from .number import ZERO, Number, compare
from .quasi import Quasi
from .symbols import common_factor, divide
from .tail import ODD, tail
from .taylor import Expansion, Walk
from .wave import Wave


class Count(NamedTuple):
    # The roots strictly right of the line, with multiplicity, if they are finitely many and counted.
    right: int | None
    # There are roots on the line, or a chain of roots approaches it.
    touches: bool = False
    # Infinitely many roots lie right of the line, or do so after an arbitrarily small change of the delays.
    infinite: bool = False
    fragile: bool = False

    def is_stable(self) -> bool:
        return self.right == 0 and not self.touches


def count_in_s(function: Quasi, line: Number) -> Count:
    """For f = P + Σ Qᵢ·e^(−Lᵢs), right of Re s = line."""
    function = function.normalized()
    if function.degree > function.undelayed().degree:
        # A delayed term of higher degree gives a chain whose real parts grow without bound.
        return Count(None, infinite=True)
    # Move the line to the axis. An even or odd factor may have roots on it, and leaves while all is still exact.
    moved = function.with_polynomials_at(line)
    symmetric = common_factor(moved, moved.mirror())
    moved = divide(moved, symmetric).with_delays_at(line)
    # Large roots lie left of the axis just if P's leading coefficient outweighs its rivals together.
    rivals = moved.rivals(moved.degree)
    excess = compare(abs(moved.coefficient(moved.degree)), sum(rivals, ZERO))
    if excess < 0:
        return Count(None, infinite=len(rivals) == 1, fragile=len(rivals) > 1)
    if excess == 0 or moved.at_zero().is_zero():
        return Count(None, touches=True)
    # s ↦ −s pairs the symmetric factor's roots off the axis, one on each side.
    on_axis = _roots_on_axis(symmetric)
    return Count(_winding(moved) + (symmetric.degree - on_axis) // 2, touches=on_axis > 0)


def _roots_on_axis(polynomial: Quasi) -> int:
    """For an even or odd polynomial: its distinct roots there, and then those of gcd(p, p′), which has the repeats."""
    if polynomial.degree <= 0:
        return 0
    wave = Wave(polynomial)
    distinct = 2 * len(list(wave.zeros())) + wave.order_at_zero
    return distinct + _roots_on_axis(common_factor(polynomial, polynomial.derivative()))


def _winding(function: Quasi) -> int:
    """n/2 − Δ/π, where P has the degree n and Δ is the turn of f along the axis from 0 to ∞.

    From Ω on, and on a large half circle, f/P stays in the right half-plane. From Ω′ on so does P/(its leading term).
    So there f turns as P does, and P as its leading term, but for the angles between them at Ω and Ω′.
    """
    main = function.undelayed()
    lead = main.coefficient(main.degree).ball
    near = tail(function) if function.delays() else arb(0)
    if near is None:
        raise Imprecise("no bound was found for large roots")
    far = near + ODD
    while not sum(abs(value.ball) * far**power for _, power, value in main.terms) < 2 * abs(lead) * far**main.degree:
        far *= 2
    f = Expansion(function)
    p = Expansion(main)
    angle = _turn(p, near, far) - (p.value(far) / (lead * acb(0, far) ** main.degree)).arg()
    if function.delays():
        angle += _turn(f, arb(0), near) - (f.value(near) / p.value(near)).arg()
    return _whole_number(main.degree / 2 - angle / arb.pi())


def count_in_z(function: Quasi, line: Number, sample_time: Number) -> Count:
    """Outside the circle |z| = e^(line·h).

    Divided by its top power of z, f is analytic outside the circle and not 0 at infinity. So each root out there turns
    it by −2π around the circle, and by −π along the upper half.
    """
    moved = function.normalized().with_delays_at(line)
    if moved.at_zero().is_zero() or moved.at_nyquist(sample_time).is_zero():
        return Count(None, touches=True)
    return Count(_whole_number(-_turn(Expansion(moved), arb(0), arb.pi() / sample_time.ball) / arb.pi()))


def _turn(f: Expansion, start: arb, end: arb) -> arb:
    """The change of arg f(jω) from start to end. It proves that f has no zero there."""
    walk = Walk((start, end))
    angle = arb(0)
    while walk.stretches:
        if f.avoids_zero(*walk.stretches[-1], 0) is None:
            walk.cut()
        else:
            # Within a rectangle that leaves out 0 the turn is less than π, so it is the principal angle.
            low, high = walk.stretches.pop()
            angle += (f.value(high) / f.value(low)).arg()
    return angle


def _whole_number(ball: arb) -> int:
    number = ball.unique_fmpz()
    if number is None:
        raise Imprecise("the turn along the axis is not known well enough")
    return int(number)

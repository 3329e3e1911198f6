"""The number of roots right of a vertical line, by the argument principle."""

from dataclasses import dataclass

from flint import acb, arb

from .errors import Imprecise
from .factors import common_factor, divide
from .number import ZERO, Number
from .quasi import Quasi
from .tail import START, tail
from .taylor import Expansion, Piece, Walk
from .wave import Wave


@dataclass(frozen=True)
class Count:
    # The roots strictly right of the line, with multiplicity, if they are finitely many and counted.
    right: int | None
    # There are roots on the line, or a chain of roots approaches it.
    touches: bool = False
    # A chain of roots lies right of the line, if need be after an arbitrarily small change of the delays.
    chain: bool = False
    # It lies there without any such change.
    infinite: bool = False

    def is_stable(self) -> bool:
        return self.right == 0 and not self.touches


def count_in_s(function: Quasi, line: Number) -> Count:
    """For f = P + Σ Qᵢ·e^(−Lᵢs), right of Re s = line."""
    function = function.normalized()
    if function.degree() > function.undelayed().degree():
        # A delayed term of higher degree gives a chain whose real parts grow without bound.
        return Count(None, chain=True, infinite=True)

    # Move the line to the axis. Roots on it that algebra can find leave first, while the coefficients are exact.
    moved = function.with_polynomials_at(line)
    common = common_factor(moved)
    symmetric = common_factor(common, common.mirror())
    on_axis = 0
    if symmetric.degree() > 0:
        on_axis = _roots_on_axis(symmetric)
        moved = divide(moved, symmetric)
    moved = moved.with_delays_at(line)

    # Large roots lie left of the axis just if P's leading coefficient outweighs those of its rivals together.
    degree = moved.degree()
    rivals = [abs(moved.coefficient(degree, delay)) for delay in moved.delays()]
    rivals = [rival for rival in rivals if not rival.is_zero()]
    excess = (abs(moved.coefficient(degree)) - sum(rivals, ZERO)).sign()
    if excess < 0:
        return Count(None, chain=True, infinite=len(rivals) == 1)
    if excess == 0 or moved.at_zero().is_zero():
        return Count(None, touches=True)
    # s ↦ −s pairs the symmetric factor's other roots, one on each side.
    return Count(_winding(moved) + (symmetric.degree() - on_axis) // 2, touches=on_axis > 0)


def _roots_on_axis(polynomial: Quasi) -> int:
    """For an even or odd polynomial. Each round counts the distinct roots, and takes one off each multiplicity."""
    total = 0
    while polynomial.degree() > 0:
        wave = Wave(polynomial)
        total += 2 * len(list(wave.zeros())) + wave.order_at_zero
        polynomial = common_factor(polynomial, polynomial.derivative())
    return total


def _winding(function: Quasi) -> int:
    """n/2 − Δ/π, where P has the degree n and Δ is the turn of f along the axis from 0 to ∞.

    From Ω on, and on a large half circle, f/P stays in the right half-plane. From Ω′ on so does P/(its leading term).
    So there f turns as P does, and P as its leading term, but for the angles between them at Ω and Ω′.
    """
    main = function.undelayed()
    degree = main.degree()
    lead = main.coefficient(degree).ball
    near = tail(function) if function.delays() else arb(0)
    if near is None:
        raise Imprecise("no bound was found for large roots")
    far = near + START
    while not sum(abs(value.ball) * far**power for _, power, value in main.terms) < 2 * abs(lead) * far**degree:
        far *= 2
    whole = Expansion(function)
    polynomial = Expansion(main)
    angle = _turn(polynomial, near, far) - (polynomial.value(far) / (lead * acb(0, far) ** degree)).arg()
    if function.delays():
        angle += _turn(whole, arb(0), near) - (whole.value(near) / polynomial.value(near)).arg()
    return _whole_number(arb(degree) / 2 - angle / arb.pi())


def count_in_z(function: Quasi, line: Number, sample_time: Number) -> Count:
    """Outside the circle |z| = e^(line·h).

    Divided by its top power of z, f is analytic outside the circle and not 0 at infinity. So each root out there turns
    it by −2π around the circle, and by −π along the upper half.
    """
    moved = function.normalized().with_delays_at(line)
    if moved.at_zero().is_zero() or moved.at_nyquist(sample_time).is_zero():
        return Count(None, touches=True)
    angle = _turn(Expansion(moved), arb(0), arb.pi() / sample_time.ball)
    return Count(_whole_number(-angle / arb.pi()))


def _turn(expansion: Expansion, start: arb, end: arb) -> arb:
    """The change of arg f(jω) from start to end. It proves that f has no zero there."""
    walk = Walk()
    walk.stretches.append((start, end))
    angle = arb(0)
    before = expansion.value(start)
    while walk.stretches:
        low, high = walk.stretches[-1]
        if not Piece(expansion, low, high).avoids_zero():
            walk.cut()
            continue
        # Within a rectangle that does not hold 0 the turn is less than π, so it is the principal angle.
        after = expansion.value(high)
        angle += (after / before).arg()
        before = after
        walk.stretches.pop()
    return angle


def _whole_number(ball: arb) -> int:
    number = ball.unique_fmpz()
    if number is None:
        raise Imprecise("the turn along the axis is not known well enough")
    return int(number)

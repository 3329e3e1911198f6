"""What the symbols of formulas stand for, and the way from a formula to a quasi-polynomial."""

from __future__ import annotations

from flint import arb, fmpq_mpoly

from .errors import CannotVouch
from .number import RING, ZERO, Number, exact
from .quasi import Quasi

S = RING.gen(0)
Z = RING.gen(1)
J = RING.gen(2)
FIRST_SYMBOL = 3

# By the index of a symbol: the number that it stands for, or the L of its e^(−Ls).
_numbers: dict[int, Number] = {}
_delays: dict[int, Number] = {}
_index_by_meaning: dict[str, int] = {}


def forget() -> None:
    """Start afresh, for another spec or another precision."""
    _numbers.clear()
    _delays.clear()
    _index_by_meaning.clear()


def _index(meaning: str) -> int:
    """The same meaning always gets the same symbol."""
    index = _index_by_meaning.setdefault(meaning, FIRST_SYMBOL + len(_index_by_meaning))
    if index >= RING.nvars():
        raise CannotVouch("the loop has too many irrational numbers and delays")
    return index


def irrational(meaning: str, ball: arb) -> fmpq_mpoly:
    """A symbol for a number of which only a ball is known."""
    index = _index(meaning)
    _numbers[index] = Number(ball, RING.gen(index))
    return RING.gen(index)


def placeholder(name: str, value: Number) -> fmpq_mpoly:
    """A symbol for an uncertain or tuned name. Its value goes in only after the loop's structure is fixed."""
    index = _index(f"name {name}")
    _numbers[index] = value
    return RING.gen(index)


def delay_factor(meaning: str, delay: Number) -> fmpq_mpoly:
    index = _index(f"delay {meaning}")
    _delays[index] = delay
    return RING.gen(index)


def pi() -> fmpq_mpoly:
    return irrational("pi", arb.pi())


def has_delay(formula: fmpq_mpoly) -> bool:
    degrees = formula.degrees()
    return any(degrees[index] > 0 for index in _delays)


def has_s(formula: fmpq_mpoly) -> bool:
    return formula.degrees()[0] > 0 or has_delay(formula)


def has_z(formula: fmpq_mpoly) -> bool:
    return formula.degrees()[1] > 0


def to_quasi(formula: fmpq_mpoly, sample_time: Number | None = None) -> Quasi:
    """Put in what each symbol stands for, and e^(sh) for z."""
    terms = []
    for powers, factor in zip(formula.monoms(), formula.coeffs(), strict=True):
        delay = ZERO
        coefficient = exact(factor)
        for index, power in enumerate(powers):
            if index == 0 or not power:
                continue
            if index in _numbers:
                coefficient *= _numbers[index] ** int(power)
            elif index in _delays:
                delay += _delays[index] * exact(power)
            elif index == 1 and sample_time is not None:
                delay -= sample_time * exact(power)
            else:
                raise CannotVouch("z or an imaginary number stands where it has no meaning")
        terms.append((delay, int(powers[0]), coefficient))
    return Quasi(terms)


def to_number(formula: fmpq_mpoly) -> Number:
    if has_s(formula):
        raise CannotVouch("a function of s stands where a number belongs")
    return to_quasi(formula).at_zero()

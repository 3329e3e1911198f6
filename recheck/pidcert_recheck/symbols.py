"""What the symbols of formulas stand for, the way between formulas and quasi-polynomials, and common factors."""

from flint import arb, fmpq_mpoly

from .errors import need
from .number import ONE, RING, UNIT, ZERO, Number, exact
from .quasi import Quasi

S, Z, J = RING.gens()[:3]

# For each meaning, the index of its symbol. For each index, the number that it stands for, or the L of its e^(−Ls).
INDICES: dict[str, int] = {}
NUMBERS: dict[int, Number] = {}
DELAYS: dict[int, Number] = {}


def forget() -> None:
    """Start afresh, for another spec or another precision."""
    for table in (INDICES, NUMBERS, DELAYS):
        table.clear()


def symbol(meaning: str, value: arb | Number) -> fmpq_mpoly:
    """For an irrational number in a ball, or for e^(−Ls) with a number L. One meaning always gets one symbol."""
    index = INDICES.setdefault(meaning, 3 + len(INDICES))
    need(index < RING.nvars(), "the loop has too many irrational numbers and delays")
    if isinstance(value, Number):
        DELAYS[index] = value
    else:
        NUMBERS[index] = Number(value, RING.gen(index))
    return RING.gen(index)


def has_s(formula: fmpq_mpoly) -> bool:
    degrees = formula.degrees()
    return any(degrees[index] > 0 for index in [0, *DELAYS])


def to_quasi(formula: fmpq_mpoly, sample_time: Number | None = None) -> Quasi:
    """Put in what each symbol stands for, and e^(sh) for z."""
    terms = []
    for powers, factor in zip(formula.monoms(), formula.coeffs(), strict=True):
        need(not powers[2] and not (powers[1] and sample_time is None), "z or j stands where it has no meaning")
        delay = (sample_time or ZERO) * exact(-powers[1])
        coefficient = exact(factor)
        for index in INDICES.values():
            if powers[index] and index in DELAYS:
                delay += DELAYS[index] * exact(powers[index])
            elif powers[index]:
                coefficient *= NUMBERS[index] ** int(powers[index])
        terms.append((delay, int(powers[0]), coefficient))
    return Quasi(terms)


def _formula(polynomial: Quasi) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """The polynomial as top/bottom, with no s in the bottom."""
    total = ZERO
    for _, power, coefficient in polynomial.terms:
        total += coefficient * Number(arb.nan(), S**power)
    assert total.top is not None
    return total.top, total.bottom


def common_factor(*functions: Quasi) -> Quasi:
    """A polynomial that divides every polynomial of every function: the greatest that their formulas show."""
    common = RING.constant(0)
    for function in functions:
        if any(coefficient.top is None for _, _, coefficient in function.terms):
            return to_quasi(UNIT)
        for polynomial in function.parts.values():
            common = common.gcd(_formula(polynomial)[0])
    return to_quasi(common)


def divide(function: Quasi, factor: Quasi) -> Quasi:
    """For a factor from `common_factor`. A constant is left in. FLINT refuses a division that has a remainder."""
    if factor.degree <= 0:
        return function
    quotient = Quasi([])
    for delay, polynomial in function.parts.items():
        top, bottom = _formula(polynomial)
        quotient += to_quasi(top / _formula(factor)[0]).times(ONE / to_quasi(bottom).at_zero()).delayed(delay)
    return quotient


def without_repeats(polynomial: Quasi) -> Quasi:
    """p/gcd(p, p′) has the roots of p, each once."""
    return divide(polynomial, common_factor(polynomial, polynomial.derivative()))

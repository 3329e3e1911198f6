"""From functions of s to functions of z: the hold, and the three rules that replace 1/s."""

from flint import arb, arb_mat, fmpq, fmpq_mpoly

from .errors import CannotVouch, Imprecise
from .number import RING, UNIT, Number, exact
from .quasi import Quasi
from .ratio import Ratio, constant
from .symbols import Z, has_s, irrational, to_quasi


def integrator(rule: str, sample_time: Ratio) -> Ratio:
    """What stands for 1/s."""
    tops = {"backward": Z, "forward": UNIT, "tustin": (Z + 1) / 2}
    if rule not in tops:
        raise CannotVouch(f"the rule `{rule}` is unknown")
    return sample_time * Ratio(tops[rule], Z - 1)


def by_rule(function: Ratio, rule: str, sample_time: Ratio) -> Ratio:
    """Put 1/s = a/b, and multiply above and below by aⁿ. A delay of m whole samples becomes z⁻ᵐ."""
    step = integrator(rule, sample_time)
    sides = [to_quasi(function.top), to_quasi(function.bottom)]
    order = max(side.degree() for side in sides)
    converted = []
    for side in sides:
        total = constant(0)
        for delay, power, coefficient in side.terms:
            samples, rest = _whole_samples(delay, sample_time.number())
            if not rest.is_zero():
                raise CannotVouch("a rule meets a delay of part of a sample")
            term = Ratio(step.bottom) ** power * Ratio(step.top) ** (order - power)
            total += _ratio(coefficient) * term * Ratio(Z) ** -samples
        converted.append(total)
    return converted[0] / converted[1]


def separate(formula: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Write it as a function of s times one of z."""
    if formula.is_zero():
        return UNIT, formula
    # If it is a(s)·b(z), then a is the greatest common divisor of the coefficients of the powers of z.
    in_s = RING.constant(0)
    for power in {monomial[1] for monomial in formula.monoms()}:
        terms = {monomial: formula[monomial] for monomial in formula.monoms() if monomial[1] == power}
        in_s = in_s.gcd(RING.from_dict(terms) / Z**power)
    in_z = formula / in_s
    if has_s(in_z):
        raise CannotVouch("a function of s is added to one of z")
    return in_s, in_z


def hold(tops: list[fmpq_mpoly], bottom: fmpq_mpoly, sample_time: Number) -> tuple[list[Ratio], Ratio]:
    """Functions of s with one denominator, from held samples to samples: their numerators, and their denominator.

    Time is counted in samples. Take x′ = A·x + B·u with the output C·x + g·u, and the delay m − e with m whole and
    0 ≤ e < 1. Let Φ(t) = e^(At), and Γ(t) the integral of Φ·B up to t. In y = z − 1 and W = Φ(1) − I, the function is

        z⁻ᵐ·(C·Φ(e)·(yI − W)⁻¹·Γ(1) + C·Γ(e) + g)
    """
    denominator = to_quasi(bottom)
    if len(denominator.parts) != 1:
        raise CannotVouch("a function behind a hold has a delay in its denominator")
    (advance,) = denominator.parts
    order = denominator.degree()
    d = _in_samples(denominator.parts[advance], order, sample_time)
    integrators = next(power for power, coefficient in enumerate(d) if coefficient.sign() != 0)
    monic = [(coefficient / d[order]).ball for coefficient in d]
    step, gain = _transition(monic, arb(1))
    for i in range(order):
        step[i, i] -= 1
    poles = step.charpoly()

    # det(yI − W) is monic, and has a factor y for each integrator. Its other coefficients are only enclosed.
    name = f"hold {bottom}"
    powers = range(integrators, order)
    symbols = [irrational(f"{name} pole {power}", poles[power]) for power in powers] + [UNIT]
    held_bottom = constant(0)
    for power, symbol in enumerate(symbols, start=integrators):
        held_bottom += Ratio(symbol * (Z - 1) ** power)

    held_tops = []
    for top in tops:
        total = constant(0)
        for index, (delay, polynomial) in enumerate(to_quasi(top).parts.items()):
            samples, rest = _whole_samples(delay - advance, sample_time)
            n = _in_samples(polynomial, order, sample_time)
            direct = (n[order] / d[order]).ball
            output = arb_mat(1, order, [(n[i] / d[order]).ball - direct * monic[i] for i in range(order)])
            part_step, part_gain = _transition(monic, rest.ball)
            direct += (output * part_gain)[0, 0]
            # c·adj(yI − W)·b = det(yI − W + b·c) − det(yI − W)
            zeros = (step - gain * output * part_step).charpoly() - poles + poles * direct
            # The hold does not change a constant input, so the lowest term is known exactly.
            part = Ratio(symbols[0]) * _ratio(n[0] / d[integrators])
            for power in range(1, order + 1):
                if not zeros[power].is_zero():
                    symbol = irrational(f"{name} zero {top} {index} {power}", zeros[power])
                    part += Ratio(symbol * (Z - 1) ** power)
            total += part * Ratio(Z) ** -samples
        held_tops.append(total)
    return held_tops, held_bottom


def _in_samples(polynomial: Quasi, order: int, sample_time: Number) -> list[Number]:
    """The coefficients in σ = h·s, from the lowest."""
    if polynomial.degree() > order:
        raise CannotVouch("a function behind a hold is not proper")
    return [polynomial.coefficient(power) / sample_time**power for power in range(order + 1)]


def _transition(monic: list[arb], time: arb) -> tuple[arb_mat, arb_mat]:
    """Φ(t) and Γ(t) for the companion form of the polynomial. They are the top rows of exp([A B; 0 0]·t)."""
    order = len(monic) - 1
    system = arb_mat(order + 1, order + 1)
    for i in range(order):
        system[i, i + 1] = 1
        system[order - 1, i] -= monic[i]
    flow = (system * time).exp()
    step = arb_mat(order, order, [flow[i, k] for i in range(order) for k in range(order)])
    return step, arb_mat(order, 1, [flow[i, order] for i in range(order)])


def _whole_samples(delay: Number, sample_time: Number) -> tuple[int, Number]:
    """m and e, where the delay is m − e samples and 0 ≤ e < 1."""
    samples = delay / sample_time
    fraction = samples.fraction()
    whole = samples.ball.ceil().unique_fmpz() if fraction is None else fraction.ceil()
    if whole is None:
        raise Imprecise("a delay cannot be told from a whole number of samples")
    return int(whole), exact(fmpq(whole)) - samples


def _ratio(number: Number) -> Ratio:
    assert number.top is not None
    return Ratio(number.top, number.bottom)

"""From functions of s to functions of z: the hold, and the three rules that replace 1/s."""

from flint import arb, arb_mat, fmpq_mpoly

from .errors import Imprecise, need
from .number import RING, UNIT, Number, exact
from .quasi import Quasi
from .ratio import Ratio, constant
from .symbols import Z, has_s, symbol, to_quasi


def integrator(rule: str, h: Ratio) -> Ratio:
    """What stands for 1/s."""
    tops = {"backward": Z, "forward": UNIT, "tustin": (Z + 1) / 2}
    need(rule in tops, f"the rule `{rule}` is unknown")
    return h * Ratio(tops[rule], Z - 1)


def by_rule(function: Ratio, rule: str, h: Ratio) -> Ratio:
    """Put 1/s = a/b, and multiply above and below by aⁿ. A delay of m whole samples becomes z⁻ᵐ."""
    step = integrator(rule, h)
    sides = [to_quasi(function.top), to_quasi(function.bottom)]
    order = max(side.degree for side in sides)
    totals = [constant(0), constant(0)]
    for index, side in enumerate(sides):
        for delay, power, coefficient in side.terms:
            m, e = _whole_samples(delay / h.number())
            need(e.is_zero(), "a rule meets a delay of part of a sample")
            totals[index] += (
                _ratio(coefficient) * Ratio(step.bottom**power * step.top ** (order - power)) / Ratio(Z) ** m
            )
    return totals[0] / totals[1]


def separate(formula: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly]:
    """Write it as a(s)·b(z). Then a is the greatest common divisor of the coefficients of the powers of z."""
    in_s = RING.constant(0)
    for power in {monomial[1] for monomial in formula.monoms()}:
        in_s = in_s.gcd((formula // Z**power).subs({"z": 0}))
    need(not in_s.is_zero() and not has_s(formula / in_s), "a plant is zero, or adds a function of s to one of z")
    return in_s, formula / in_s


def hold(top: fmpq_mpoly, bottom: fmpq_mpoly, h: Number) -> tuple[Ratio, Ratio]:
    """The numerator and the denominator of top/bottom from held samples to samples. The second depends on bottom alone.

    Time is counted in samples. Take x′ = A·x + B·u with the output C·x + g·u, and the delay m − e with m whole and
    0 ≤ e < 1. Let Φ(t) = e^(At), and Γ(t) the integral of Φ·B up to t. In y = z − 1 and W = Φ(1) − I, the function is

        z⁻ᵐ·(C·Φ(e)·(yI − W)⁻¹·Γ(1) + C·Γ(e) + g)
    """
    parts = to_quasi(bottom).parts
    need(len(parts) == 1, "a function behind a hold has a delay in its denominator")
    ((advance, denominator),) = parts.items()
    order = denominator.degree
    d = _in_samples(denominator, order, h)
    monic = [(coefficient / d[order]).ball for coefficient in d]
    w, gamma = _transition(monic, arb(1))
    for i in range(order):
        w[i, i] -= 1
    poles = w.charpoly()
    # det(yI − W) is monic, and has a factor y for each integrator. Its other coefficients are only enclosed.
    integrators = next(power for power in range(order + 1) if d[power].sign() != 0)
    symbols = [symbol(f"pole {k} of {bottom}", poles[k]) for k in range(integrators, order)] + [UNIT]
    held_bottom = sum((Ratio(factor * (Z - 1) ** k) for k, factor in enumerate(symbols, integrators)), constant(0))
    held_top = constant(0)
    for index, (delay, numerator) in enumerate(to_quasi(top).parts.items()):
        m, e = _whole_samples((delay - advance) / h)
        n = _in_samples(numerator, order, h)
        g = (n[order] / d[order]).ball
        c = arb_mat(1, order, [(n[i] / d[order]).ball - g * monic[i] for i in range(order)])
        phi_e, gamma_e = _transition(monic, e.ball)
        # c·adj(yI − W)·b = det(yI − W + b·c) − det(yI − W)
        zeros = (w - gamma * c * phi_e).charpoly() - poles + poles * ((c * gamma_e)[0, 0] + g)
        # The hold does not change a constant input, so the ratio of the lowest terms is known exactly.
        part = Ratio(symbols[0]) * _ratio(n[0] / d[integrators])
        for k in range(1, order + 1):
            if not zeros[k].is_zero():
                part += Ratio(symbol(f"zero {k} of part {index} of ({top})/({bottom})", zeros[k]) * (Z - 1) ** k)
        held_top += part / Ratio(Z) ** m
    return held_top, held_bottom


def _in_samples(polynomial: Quasi, order: int, h: Number) -> list[Number]:
    """The coefficients in σ = h·s, from the lowest."""
    need(polynomial.degree <= order, "a function behind a hold is not proper")
    return [polynomial.coefficient(power) / h**power for power in range(order + 1)]


def _transition(monic: list[arb], time: arb) -> tuple[arb_mat, arb_mat]:
    """Φ(t) and Γ(t) for the companion form of the polynomial. They are the top rows of exp([A B; 0 0]·t)."""
    order = len(monic) - 1
    system = arb_mat(order + 1, order + 1)
    for i in range(order):
        system[i, i + 1] = 1
        system[order - 1, i] -= monic[i]
    flow = (system * time).exp()
    phi = arb_mat(order, order, [flow[i, k] for i in range(order) for k in range(order)])
    return phi, arb_mat(order, 1, [flow[i, order] for i in range(order)])


def _whole_samples(samples: Number) -> tuple[int, Number]:
    """m and e, where the samples are m − e and 0 ≤ e < 1."""
    fraction = samples.fraction()
    whole = samples.ball.ceil().unique_fmpz() if fraction is None else fraction.ceil()
    if whole is None:
        raise Imprecise("a delay cannot be told from a whole number of samples")
    return int(whole), exact(int(whole)) - samples


def _ratio(number: Number) -> Ratio:
    assert number.top is not None
    return Ratio(number.top, number.bottom)

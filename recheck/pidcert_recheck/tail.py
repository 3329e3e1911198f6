"""The frequency from which on algebra replaces the walk along the axis."""

from flint import arb, arb_poly, fmpq

from .number import ONE, ZERO, Number, exact
from .quasi import Quasi

# A frequency that is no round number.
START = 1.0371943


def tail(function: Quasi) -> arb | None:
    """An Ω such that |P| > Σ |Qᵢ| on the axis from Ω on, for f = P + Σ Qᵢ·e^(−Lᵢs). None if none is found.

    For any positive weights, Cauchy and Schwarz give (Σ |Qᵢ|)² ≤ (Σ wᵢ)·Σ |Qᵢ|²/wᵢ. So it is enough that
    |P|² − (Σ wᵢ)·Σ |Qᵢ|²/wᵢ is positive, and that is a polynomial in ω².
    """
    main = function.undelayed()
    if main.is_zero() or main.degree() < function.degree():
        return None
    others = [function.parts[delay] for delay in function.delays()]
    weights = _weights(main, others)
    total = sum(weights, ZERO)
    excess = main.squared_size
    for other, weight in zip(others, weights, strict=True):
        excess -= other.squared_size.times(total / weight)
    # s²ᵏ = (−ω²)ᵏ
    coefficients = [excess.coefficient(2 * k) * (-ONE) ** k for k in range(excess.degree() // 2 + 1)]
    if not coefficients or coefficients[-1].sign() < 0:
        return None
    polynomial = arb_poly([coefficient.ball for coefficient in coefficients])
    frequency = arb(START)
    for _ in range(60):
        if not _is_positive_from(polynomial, frequency / 2):
            break
        frequency /= 2
    for _ in range(400):
        if _is_positive_from(polynomial, frequency):
            return frequency
        frequency *= 2
    return None


def _is_positive_from(polynomial: arb_poly, frequency: arb) -> bool:
    """p(ω²) > 0 for ω ≥ Ω if p(Ω² + t) has only positive coefficients."""
    moved = polynomial(arb_poly([frequency * frequency, 1]))
    return all(coefficient > 0 for coefficient in moved.coeffs())


def _weights(main: Quasi, others: list[Quasi]) -> list[Number]:
    """Only a choice. The bound is sharp at high frequency if each weight is |Qᵢ/P| there."""
    degree = main.degree()
    shares = [float(abs(other.coefficient(degree).ball / main.coefficient(degree).ball)) for other in others]
    spare = max(1 - sum(shares), 1e-12) / (2 * len(others) + 1)
    return [exact(fmpq(*(share or spare).as_integer_ratio())) for share in shares]

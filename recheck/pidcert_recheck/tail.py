"""The frequency from which on algebra replaces the walk along the axis."""

from flint import arb, arb_poly, fmpq

from .number import ONE, ZERO, exact
from .quasi import Quasi

# A little more than 1, and no round number.
ODD = 1.0371943


def tail(function: Quasi) -> arb | None:
    """An Ω such that |P| > Σ |Qᵢ| on the axis from Ω on, for f = P + Σ Qᵢ·e^(−Lᵢs). None if none is found.

    For any positive weights, Cauchy and Schwarz give (Σ |Qᵢ|)² ≤ (Σ wᵢ)·Σ |Qᵢ|²/wᵢ. So it is enough that
    |P|² − (Σ wᵢ)·Σ |Qᵢ|²/wᵢ is positive, and that is a polynomial in ω².
    """
    main = function.undelayed()
    if main.degree < function.degree:
        return None
    others = [function.parts[delay] for delay in function.delays()]
    # Only a choice: the bound is sharp at high frequency if each weight is |Qᵢ/P| there.
    shares = [abs(float((other.coefficient(main.degree) / main.coefficient(main.degree)).ball)) for other in others]
    spare = max(1 - sum(shares), 1e-12) / (2 * len(others) + 1)
    weights = [exact(fmpq(*(share or spare).as_integer_ratio())) for share in shares]
    excess = main.squared_size
    for other, weight in zip(others, weights, strict=True):
        excess -= other.squared_size.times(sum(weights, ZERO) / weight)
    if excess.coefficient(excess.degree).sign() * (-1) ** (excess.degree // 2) <= 0:
        return None
    # s²ᵏ = (−ω²)ᵏ
    polynomial = arb_poly([(excess.coefficient(2 * k) * (-ONE) ** k).ball for k in range(excess.degree // 2 + 1)])
    for doublings in range(-50, 300):
        # p(ω²) > 0 for ω ≥ Ω if p(Ω² + t) has only positive coefficients.
        frequency = ODD * arb(2) ** doublings
        if all(coefficient > 0 for coefficient in polynomial(arb_poly([frequency**2, 1])).coeffs()):
            return frequency
    return None

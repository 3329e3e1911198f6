"""Transfer functions from coefficients, roots and matrices, and the elementary functions."""

from math import comb, factorial

from flint import fmpq

from .errors import need
from .ratio import Ratio, constant
from .symbols import J, S, symbol


def delay(time: Ratio) -> Ratio:
    """e^(−time·s). Multiples of one time get different symbols, which `to_quasi` brings together."""
    return constant(1) if time.is_zero() else Ratio(symbol(f"delay ({time.top})/({time.bottom})", time.number()))


def exponential(exponent: Ratio) -> Ratio:
    """e^(a − L·s)"""
    a = Ratio(exponent.top.subs({"s": 0}), exponent.bottom)
    size = constant(1) if a.is_zero() else Ratio(symbol(f"exp ({a.top})/({a.bottom})", a.number().ball.exp()))
    return size * delay(Ratio((exponent.top.subs({"s": 0}) - exponent.top) / S, exponent.bottom))


def power(base: Ratio, exponent: fmpq) -> Ratio:
    if exponent.q == 1:
        return base ** int(exponent.p)
    number = base.number()
    need(number.sign() > 0, "a number under a root is not positive")
    value = number.fraction()
    if value is not None and exponent.q < 100:
        root = fmpq(value.p.root(int(exponent.q)), value.q.root(int(exponent.q)))
        if root ** int(exponent.q) == value:
            return constant(root) ** int(exponent.p)
    return Ratio(symbol(f"power {exponent} ({base.top})/({base.bottom})", (number.ball.log() * exponent).exp()))


def pade(time: Ratio, order: fmpq) -> Ratio:
    """q(−Ls)/q(Ls), where q(x) = Σ C(n, k)·(2n − k)!·xᵏ."""
    need(time.is_constant() and order.q == 1 and 0 <= order <= 200, "the arguments of `pade` are not understood")
    n = int(order.p)
    coefficients = [constant(comb(n, k) * factorial(2 * n - k)) for k in range(n, -1, -1)]
    return polynomial(coefficients, -time * Ratio(S)) / polynomial(coefficients, time * Ratio(S))


def polynomial(coefficients: list[Ratio], variable: Ratio) -> Ratio:
    """The list starts at the highest power."""
    value = constant(0)
    for coefficient in coefficients:
        need(coefficient.is_constant(), "a list holds more than numbers")
        value = value * variable + coefficient
    return value


def convolve(first: list[Ratio], second: list[Ratio]) -> list[Ratio]:
    product = [constant(0)] * (len(first) + len(second) - 1)
    for i, left in enumerate(first):
        for k, right in enumerate(second):
            product[i + k] += left * right
    return product


def from_roots(roots: list[Ratio]) -> list[Ratio]:
    """The coefficients of Π (x − root). With j² = −1, no j is left if each complex root has its conjugate."""
    coefficients = [constant(1)]
    for root in roots:
        coefficients = convolve(coefficients, [constant(1), -root])
    return [Ratio(value.top % (J * J + 1), value.bottom) for value in coefficients]


def feedback(forward: Ratio, back: Ratio) -> Ratio:
    """G/(1 + G·H), over the inner loop's own characteristic function."""
    return Ratio(forward.top * back.bottom, forward.bottom * back.bottom + forward.top * back.top)


def state_space(a: list[list[Ratio]], b: list[Ratio], c: list[Ratio], d: list[Ratio], variable: Ratio) -> Ratio:
    """C·adj(xI − A)·B/det(xI − A) + D, by the recursion of Faddeev and LeVerrier.

    With M₁ = I, cₖ = −trace(A·Mₖ)/k and Mₖ₊₁ = A·Mₖ + cₖ·I, the adjugate is Σ Mₖ·xⁿ⁻ᵏ and the determinant Σ cₖ·xⁿ⁻ᵏ.
    """
    states = range(len(a))
    need(len(d) == 1 and all(len(row) == len(a) for row in [*a, b, c]), "the matrices of `ss` do not fit")
    m = [[constant(int(i == k)) for k in states] for i in states]
    top, bottom = [], [constant(1)]
    for step in states:
        top.append(_dot(c, [_dot(row, b) for row in m]))
        m = [[_dot(row, [m[i][k] for i in states]) for k in states] for row in a]
        bottom.append(-sum((m[i][i] for i in states), constant(0)) / constant(step + 1))
        for i in states:
            m[i][i] += bottom[-1]
    return polynomial(top, variable) / polynomial(bottom, variable) + d[0]


def _dot(first: list[Ratio], second: list[Ratio]) -> Ratio:
    return sum((left * right for left, right in zip(first, second, strict=True) if not left.is_zero()), constant(0))

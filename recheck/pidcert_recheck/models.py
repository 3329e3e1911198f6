"""Transfer functions from coefficients, roots and matrices, and the elementary functions."""

from math import comb, factorial

from flint import fmpq

from .errors import CannotVouch
from .number import UNIT
from .ratio import Ratio, constant
from .symbols import J, S, delay_factor, irrational

Matrix = list[list[Ratio]]


def _meaning(value: Ratio) -> str:
    return f"({value.top})/({value.bottom})"


def delay(time: Ratio) -> Ratio:
    """e^(−time·s). Whole multiples of one time get different symbols, which `to_quasi` brings together."""
    if time.is_zero():
        return constant(1)
    return Ratio(delay_factor(_meaning(time), time.number()))


def exponential(exponent: Ratio) -> Ratio:
    """e^(a − L·s)"""
    offset = Ratio(exponent.top.subs({"s": 0}), exponent.bottom)
    time = Ratio((offset.top * exponent.bottom - exponent.top * offset.bottom) / S, exponent.bottom * offset.bottom)
    if offset.is_zero():
        return delay(time)
    return Ratio(irrational(f"exp {_meaning(offset)}", offset.number().ball.exp())) * delay(time)


def power(base: Ratio, exponent: fmpq) -> Ratio:
    if exponent.q == 1:
        return base ** int(exponent.p)
    number = base.number()
    if number.sign() <= 0:
        if base.is_zero() and exponent > 0:
            return base
        raise CannotVouch("a number under a root is not positive")
    if base.top.is_constant() and base.bottom.is_constant() and exponent.q < 100:
        value = base.fraction()
        root = fmpq(value.p.root(int(exponent.q)), value.q.root(int(exponent.q)))
        if root ** int(exponent.q) == value:
            return constant(root) ** int(exponent.p)
    return Ratio(irrational(f"{_meaning(base)}^{exponent}", (number.ball.log() * exponent).exp()))


def pade(time: Ratio, order: fmpq) -> Ratio:
    """q(−Ls)/q(Ls), where q(x) = Σ C(n, k)·(2n − k)!·xᵏ."""
    if order.q != 1 or not 0 <= order <= 200:
        raise CannotVouch("the order of `pade` is not understood")
    n = int(order.p)
    coefficients = [constant(comb(n, k) * factorial(2 * n - k)) for k in range(n, -1, -1)]
    return polynomial(coefficients, -time * Ratio(S)) / polynomial(coefficients, time * Ratio(S))


def polynomial(coefficients: list[Ratio], variable: Ratio) -> Ratio:
    """The list starts at the highest power."""
    value = constant(0)
    for coefficient in coefficients:
        if coefficient.has_s() or coefficient.has_z():
            raise CannotVouch("a list holds more than numbers")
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
        coefficients = [Ratio(value.top % (J * J + UNIT), value.bottom) for value in coefficients]
    return coefficients


def feedback(forward: Ratio, back: Ratio) -> Ratio:
    """G/(1 + G·H), over the inner loop's own characteristic function."""
    characteristic = forward.bottom * back.bottom + forward.top * back.top
    return Ratio(forward.top * back.bottom, characteristic, forward.doubts + back.doubts)


def state_space(a: Matrix, b: list[Ratio], c: list[Ratio], d: Ratio, variable: Ratio) -> Ratio:
    """(C·adj(xI − A)·B + D·det(xI − A))/det(xI − A), by the recursion of Faddeev and LeVerrier.

    With M₁ = I, cₖ = −trace(A·Mₖ)/k and Mₖ₊₁ = A·Mₖ + cₖ·I, the adjugate is Σ Mₖ·xⁿ⁻ᵏ and the determinant Σ cₖ·xⁿ⁻ᵏ.
    """
    size = len(a)
    if any(len(row) != size for row in [*a, b, c]):
        raise CannotVouch("the matrices of `ss` do not fit one input and one output")
    m = [[constant(int(i == k)) for k in range(size)] for i in range(size)]
    top = [d]
    bottom = [constant(1)]
    for step in range(1, size + 1):
        response = _dot(c, [_dot(row, b) for row in m])
        columns = [list(column) for column in zip(*m, strict=True)]
        m = [[_dot(row, column) for column in columns] for row in a]
        coefficient = -sum((m[i][i] for i in range(size)), constant(0)) / constant(step)
        for i in range(size):
            m[i][i] += coefficient
        top.append(response + d * coefficient)
        bottom.append(coefficient)
    return polynomial(top, variable) / polynomial(bottom, variable)


def _dot(first: list[Ratio], second: list[Ratio]) -> Ratio:
    total = constant(0)
    for left, right in zip(first, second, strict=True):
        if not left.is_zero() and not right.is_zero():
            total += left * right
    return total

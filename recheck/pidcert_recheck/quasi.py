"""Quasi-polynomials: sums of c·sᵏ·e^(−Ls). A function of z is one too, with z = e^(sh)."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from itertools import combinations
from math import comb

from .errors import Imprecise
from .number import ONE, ZERO, Number, compare, exact, sign

# (L, k, c)
Term = tuple[Number, int, Number]


class Quasi:
    def __init__(self, terms: Iterable[Term]) -> None:
        """Add up the terms of equal delay and power, and drop those that are plainly zero."""
        sums: dict[tuple[Number, int], Number] = {}
        for delay, power, coefficient in terms:
            known = sums.get((delay, power))
            sums[delay, power] = coefficient if known is None else known + coefficient
        self.terms = [(delay, power, total) for (delay, power), total in sums.items() if not total.is_zero()]

    def is_zero(self) -> bool:
        return not self.terms

    def is_certainly_nonzero(self) -> bool:
        """Whether some term is not 0, and no other can cancel it."""
        for first, second in combinations(self.parts, 2):
            if first.ball.overlaps(second.ball):
                return False
        return any(not coefficient.ball.contains(0) for _, _, coefficient in self.terms)

    def degree(self) -> int:
        return max((power for _, power, _ in self.terms), default=-1)

    @cached_property
    def parts(self) -> dict[Number, Quasi]:
        """For each delay, the polynomial that it multiplies."""
        groups: dict[Number, list[Term]] = {}
        for delay, power, coefficient in self.terms:
            groups.setdefault(delay, []).append((ZERO, power, coefficient))
        return {delay: Quasi(terms) for delay, terms in groups.items()}

    def undelayed(self) -> Quasi:
        return self.parts.get(ZERO, Quasi([]))

    def delays(self) -> list[Number]:
        """Those other than 0."""
        return [delay for delay in self.parts if not delay.is_zero()]

    def coefficient(self, power: int, delay: Number = ZERO) -> Number:
        for own_delay, own_power, coefficient in self.terms:
            if own_power == power and own_delay == delay:
                return coefficient
        return ZERO

    def shortest_delay(self) -> Number:
        shortest = self.terms[0][0]
        for delay in self.parts:
            if compare(delay, shortest) < 0:
                shortest = delay
        return shortest

    def normalized(self) -> Quasi:
        """The function over its shortest delay. It fails unless the delays differ and the degrees are certain."""
        function = self.delayed(-self.shortest_delay())
        if not function.is_certainly_nonzero():
            raise Imprecise("two delays cannot be told apart")
        sign(function.undelayed().coefficient(function.undelayed().degree()).ball)
        if function.degree() > 0:
            for _, power, coefficient in function.terms:
                if power == function.degree():
                    sign(coefficient.ball)
        return function

    def __add__(self, other: Quasi) -> Quasi:
        return Quasi(self.terms + other.terms)

    def __sub__(self, other: Quasi) -> Quasi:
        return self + other.times(-ONE)

    def __mul__(self, other: Quasi) -> Quasi:
        products = []
        for delay, power, coefficient in self.terms:
            for other_delay, other_power, other_coefficient in other.terms:
                products.append((delay + other_delay, power + other_power, coefficient * other_coefficient))
        return Quasi(products)

    def times(self, factor: Number) -> Quasi:
        return Quasi((delay, power, coefficient * factor) for delay, power, coefficient in self.terms)

    def delayed(self, extra: Number) -> Quasi:
        """f(s)·e^(−extra·s)"""
        return Quasi((delay + extra, power, coefficient) for delay, power, coefficient in self.terms)

    def mirror(self) -> Quasi:
        """f(−s), which on the axis is the conjugate of f(s)."""
        return Quasi((-delay, power, -value if power % 2 else value) for delay, power, value in self.terms)

    @cached_property
    def squared_size(self) -> Quasi:
        """f(s)·f(−s), which on the axis is |f|²."""
        return self * self.mirror()

    def derivative(self) -> Quasi:
        """(sᵏ·e^(−Ls))′ = (k·sᵏ⁻¹ − L·sᵏ)·e^(−Ls)"""
        terms = []
        for delay, power, coefficient in self.terms:
            terms.append((delay, power - 1, coefficient * exact(power)))
            terms.append((delay, power, coefficient * -delay))
        return Quasi(terms)

    def with_polynomials_at(self, offset: Number) -> Quasi:
        """Each polynomial at s + offset, by the binomial theorem. The delays' factors stay as they are."""
        terms = []
        for delay, power, coefficient in self.terms:
            for lower in range(power + 1):
                terms.append((delay, lower, coefficient * exact(comb(power, lower)) * offset ** (power - lower)))
        return Quasi(terms)

    def with_delays_at(self, offset: Number) -> Quasi:
        """Each e^(−Ls) at s + offset. The polynomials stay as they are."""
        return Quasi((delay, power, value * (-delay * offset).exp()) for delay, power, value in self.terms)

    def at_zero(self) -> Number:
        """The value at s = 0, which is z = 1."""
        total = ZERO
        for _, power, coefficient in self.terms:
            if power == 0:
                total += coefficient
        return total

    def at_nyquist(self, sample_time: Number) -> Number:
        """The value of a function of z at z = −1, where each sample of delay turns the sign."""
        total = ZERO
        for delay, power, coefficient in self.terms:
            samples = (delay / sample_time).fraction()
            assert power == 0 and samples is not None and samples.q == 1
            total += -coefficient if samples.p % 2 else coefficient
        return total

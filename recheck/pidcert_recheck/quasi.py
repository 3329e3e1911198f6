"""Quasi-polynomials: sums of c·sᵏ·e^(−Ls). A function of z is one too, with z = e^(sh)."""

from collections.abc import Iterable
from functools import cached_property
from itertools import combinations
from math import comb

from .errors import Imprecise, need
from .number import ONE, ZERO, Number, exact, sign

# (L, k, c)
Term = tuple[Number, int, Number]


class Quasi:
    def __init__(self, terms: Iterable[Term]) -> None:
        """Add up the terms of equal delay and power, and drop those that are plainly zero."""
        self.sums: dict[tuple[Number, int], Number] = {}
        for delay, power, value in terms:
            self.sums[delay, power] = self.coefficient(power, delay) + value
        self.terms = [(delay, power, value) for (delay, power), value in self.sums.items() if not value.is_zero()]
        self.degree = max((power for _, power, _ in self.terms), default=-1)

    def coefficient(self, power: int, delay: Number = ZERO) -> Number:
        return self.sums.get((delay, power), ZERO)

    @cached_property
    def parts(self) -> dict[Number, "Quasi"]:
        """For each delay, the polynomial that it multiplies."""
        groups: dict[Number, list[Term]] = {}
        for delay, power, value in self.terms:
            groups.setdefault(delay, []).append((ZERO, power, value))
        return {delay: Quasi(terms) for delay, terms in groups.items()}

    def undelayed(self) -> "Quasi":
        return self.parts.get(ZERO, Quasi([]))

    def delays(self) -> list[Number]:
        """Those other than 0."""
        return [delay for delay in self.parts if not delay.is_zero()]

    def rivals(self, degree: int) -> list[Number]:
        """The sizes of the delayed coefficients of that power."""
        return [abs(value) for delay, power, value in self.terms if power == degree and not delay.is_zero()]

    def shortest_delay(self) -> Number:
        """It fails unless all delays are told apart, since two that are equal could hide a cancellation."""
        for first, second in combinations(self.parts, 2):
            need(not first.ball.overlaps(second.ball), "two delays cannot be told apart", Imprecise)
        return min(self.parts, key=lambda delay: delay.ball.mid())

    def normalized(self) -> "Quasi":
        """The function over its shortest delay. It fails unless its degree and its undelayed part's are certain."""
        function = self.delayed(-self.shortest_delay())
        sign(function.coefficient(function.undelayed().degree).ball)
        if function.degree > function.undelayed().degree:
            sign(function.rivals(function.degree)[0].ball)
        return function

    def __add__(self, other: "Quasi") -> "Quasi":
        return Quasi(self.terms + other.terms)

    def __sub__(self, other: "Quasi") -> "Quasi":
        return self + other.times(-ONE)

    def __mul__(self, other: "Quasi") -> "Quasi":
        products = []
        for delay, power, value in self.terms:
            for other_delay, other_power, other_value in other.terms:
                products.append((delay + other_delay, power + other_power, value * other_value))
        return Quasi(products)

    def times(self, factor: Number) -> "Quasi":
        return Quasi((delay, power, value * factor) for delay, power, value in self.terms)

    def delayed(self, extra: Number) -> "Quasi":
        """f(s)·e^(−extra·s)"""
        return Quasi((delay + extra, power, value) for delay, power, value in self.terms)

    def mirror(self) -> "Quasi":
        """f(−s), which on the axis is the conjugate of f(s)."""
        return Quasi((-delay, power, -value if power % 2 else value) for delay, power, value in self.terms)

    @cached_property
    def squared_size(self) -> "Quasi":
        """f(s)·f(−s), which on the axis is |f|²."""
        return self * self.mirror()

    def derivative(self) -> "Quasi":
        """(sᵏ·e^(−Ls))′ = (k·sᵏ⁻¹ − L·sᵏ)·e^(−Ls)"""
        lowered = Quasi((delay, power - 1, value * exact(power)) for delay, power, value in self.terms)
        return lowered + Quasi((delay, power, value * -delay) for delay, power, value in self.terms)

    def with_polynomials_at(self, offset: Number) -> "Quasi":
        """Each polynomial at s + offset, by the binomial theorem. The delays' factors stay as they are."""
        terms = []
        for delay, power, value in self.terms:
            for lower in range(power + 1):
                terms.append((delay, lower, value * exact(comb(power, lower)) * offset ** (power - lower)))
        return Quasi(terms)

    def with_delays_at(self, offset: Number) -> "Quasi":
        """Each e^(−Ls) at s + offset. The polynomials stay as they are."""
        return Quasi((delay, power, value * (-delay * offset).exp()) for delay, power, value in self.terms)

    def at_zero(self) -> Number:
        """The value at s = 0, which is z = 1."""
        return sum((value for _, power, value in self.terms if power == 0), ZERO)

    def at_nyquist(self, sample_time: Number) -> Number:
        """The value of a function of z at z = −1, where each sample of delay turns the sign."""
        total = ZERO
        for delay, power, value in self.terms:
            samples = (delay / sample_time).fraction()
            assert power == 0 and samples is not None and samples.q == 1
            total += -value if samples.p % 2 else value
        return total

"""Real numbers. Each has a ball, which shows its sign, and most have a formula, which shows when it is exactly 0."""

from functools import cached_property

from flint import arb, fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from .errors import Imprecise, need

# Formulas are polynomials over the rationals in s, z, the imaginary unit j, and symbols that symbols.py hands out.
RING = fmpq_mpoly_ctx.get(("s", "z", "j", *(f"x{index}" for index in range(125))))
UNIT = RING.constant(1)


def sign(ball: arb) -> int:
    """Arb's comparisons are true only if they hold for every point of the ball."""
    need(ball > 0 or ball < 0, "a number cannot be told from 0", Imprecise)
    return 1 if ball > 0 else -1


class Number:
    """The number top/bottom, which lies in `ball`. Without a top it is only enclosed."""

    def __init__(self, ball: arb, top: fmpq_mpoly | None = None, bottom: fmpq_mpoly = UNIT) -> None:
        if top is not None and not bottom.is_one():
            # Lowest terms with a monic bottom give equal formulas one spelling.
            common = top.gcd(bottom) * bottom.leading_coefficient()
            top, bottom = top / common, bottom / common
        self.top = top
        self.bottom = bottom
        self.ball = arb(0) if self.is_zero() else ball

    def is_zero(self) -> bool:
        """Whether it is plainly zero. False proves nothing."""
        return self.top is not None and self.top.is_zero()

    def sign(self) -> int:
        return 0 if self.is_zero() else sign(self.ball)

    def fraction(self) -> fmpq | None:
        """Its value, if that is plainly rational."""
        if self.top is None or not self.top.is_constant() or not self.bottom.is_one():
            return None
        return self.top.leading_coefficient()

    def __eq__(self, other: object) -> bool:
        """Whether the two are plainly equal."""
        if not isinstance(other, Number) or self.top is None or other.top is None:
            return False
        return self.top == other.top and self.bottom == other.bottom

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash(str(self.fraction()))

    def __add__(self, other: "Number") -> "Number":
        if self.top is None or other.top is None:
            return Number(self.ball + other.ball)
        top = self.top * other.bottom + other.top * self.bottom
        return Number(self.ball + other.ball, top, self.bottom * other.bottom)

    def __neg__(self) -> "Number":
        return Number(-self.ball, None if self.top is None else -self.top, self.bottom)

    def __sub__(self, other: "Number") -> "Number":
        return self + -other

    def __mul__(self, other: "Number") -> "Number":
        if self.top is None or other.top is None:
            return ZERO if self.is_zero() or other.is_zero() else Number(self.ball * other.ball)
        return Number(self.ball * other.ball, self.top * other.top, self.bottom * other.bottom)

    def __truediv__(self, other: "Number") -> "Number":
        need(other.sign() != 0, "there is a division by zero")
        return self * (Number(1 / other.ball) if other.top is None else Number(1 / other.ball, other.bottom, other.top))

    def __pow__(self, exponent: int) -> "Number":
        """For an exponent that is not negative."""
        return Number(self.ball**exponent, None if self.top is None else self.top**exponent, self.bottom**exponent)

    def __abs__(self) -> "Number":
        return -self if self.sign() < 0 else self

    def exp(self) -> "Number":
        return ONE if self.is_zero() else Number(self.ball.exp())


def exact(value: int | fmpq) -> Number:
    return Number(arb(value), RING.constant(value))


def compare(left: Number, right: Number) -> int:
    """The sign of left − right."""
    return (left - right).sign()


ZERO = exact(0)
ONE = exact(1)

"""Enclosures of a quasi-polynomial by Taylor's theorem, and the pieces of the axis on which they are used."""

from flint import acb, acb_mat, acb_poly, arb, arb_poly, ctx

from .errors import Imprecise, need
from .quasi import Quasi

MOST_CUTS = 30_000


class Expansion:
    def __init__(self, function: Quasi, least_order: int = 0) -> None:
        # The terms of a function of z nearly cancel under fast sampling. An order above their number makes up for it.
        self.order = max(least_order, 10 if function.degree > 0 else min(len(function.terms) + 6, 60))
        self.shape = [(delay.ball, part.degree) for delay, part in function.parts.items()]
        # Row k holds the coefficients of f⁽ᵏ⁾/k!, one for each sⁱ·e^(−Ls), since (p·e^(−Ls))′ = (p′ − L·p)·e^(−Ls).
        rows: list[list[arb]] = [[] for _ in range(self.order + 1)]
        for delay, part in function.parts.items():
            polynomial = arb_poly([part.coefficient(power).ball for power in range(part.degree + 1)])
            for k, row in enumerate(rows):
                row.extend(polynomial[power] for power in range(part.degree + 1))
                polynomial = (polynomial.derivative() - polynomial * delay.ball) * (1 / arb(k + 1))
        self.first_row, self.lower_rows, self.last_row = acb_mat(rows[:1]), acb_mat(rows[:-1]), acb_mat(rows[-1:])

    def _basis(self, point: acb) -> acb_mat:
        """Each sⁱ·e^(−Ls) at the point, as a column."""
        column = []
        for delay, degree in self.shape:
            column.append((point * -delay).exp())
            for _ in range(degree):
                column.append(column[-1] * point)
        return acb_mat(len(column), 1, column)

    def value(self, frequency: arb) -> acb:
        """f(jω)"""
        return (self.first_row * self._basis(acb(0, frequency)))[0, 0]

    def height(self, frequency: arb) -> arb:
        """For an even or an odd f. One of the real and the imaginary part is 0, so their sum is the other."""
        value = self.value(frequency)
        return value.real + value.imag

    def changes_sign(self, ball: arb) -> bool:
        """Whether the height has opposite signs at two points of the ball."""
        return self.height(ball.mid() - ball.rad() / 2) * self.height(ball.mid() + ball.rad() / 2) < 0

    def coefficients(self, centre: acb) -> list[acb]:
        """f⁽ᵏ⁾(centre)/k! for each k below the order."""
        return list((self.lower_rows * self._basis(centre)).entries())

    def model(self, centre: acb, box: acb) -> acb_poly:
        """A polynomial whose value at t holds f(centre + t), as long as that point and the centre are in the box.

        Its last coefficient holds f⁽ᵐ⁾/m! over the box, which makes its last term Taylor's remainder. For the same
        reason its derivatives up to the m-th hold those of f. Any higher one is 0, and so proves nothing.
        """
        return acb_poly([*self.coefficients(centre), (self.last_row * self._basis(box))[0, 0]])

    def size(self, low: arb, high: arb) -> arb:
        """|f| from j·low to j·high."""
        span = low.union(high)
        return abs(self.model(acb(0, span.mid()), acb(0, span))(acb(0, arb(0, span.rad()))))

    def avoids_zero(self, low: arb, high: arb, *orders: int) -> int | None:
        """The first of those orders whose derivative, from j·low to j·high, stays in a rectangle that leaves out 0."""
        span = low.union(high)
        derivative = self.model(acb(0, span.mid()), acb(0, span))
        for order in range(max(orders) + 1):
            if order in orders and derivative(acb(0, arb(0, span.rad()))).abs_lower() > 0:
                return order
            derivative = derivative.derivative()
        return None


class Walk:
    """The stretches of the axis that are not settled yet. The lowest is last."""

    def __init__(self, *stretches: tuple[arb, arb]) -> None:
        self.stretches = list(stretches)
        self.cuts = 0

    def cut(self) -> None:
        """Replace the lowest stretch by two. The cut avoids round numbers, where zeros like to lie."""
        low, high = self.stretches[-1]
        narrowest = (high if low > 0 else self.stretches[0][1]) * arb(2) ** -min(ctx.prec // 2, 450)
        need(high - low > narrowest, f"a function cannot be told from 0 near ω = {float(low):.8g}", Imprecise)
        need(self.cuts < MOST_CUTS, f"it takes more than {MOST_CUTS} pieces of the axis")
        self.cuts += 1
        middle = (low + (high - low) * 0.4871369).mid()
        self.stretches[-1:] = [(middle, high), (low, middle)]

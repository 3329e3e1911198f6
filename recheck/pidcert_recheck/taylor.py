"""Enclosures of a quasi-polynomial by Taylor's theorem, and the pieces of the axis on which they are used."""

from flint import acb, acb_mat, acb_poly, arb, arb_poly, ctx

from .errors import CannotVouch, Imprecise
from .quasi import Quasi

MOST_PIECES = 20_000
# Cuts avoid round numbers, where zeros like to lie.
CUT = 0.4871369


class Expansion:
    def __init__(self, function: Quasi, above: int = 0) -> None:
        """The order is more than `above`."""
        # The terms of a function of z nearly cancel under fast sampling. An order above their number makes up for it.
        self.order = 10 if function.degree() > 0 else min(len(function.terms) + 6, 60)
        self.order = max(self.order, above + 2)
        self.shape = [(delay.ball, part.degree()) for delay, part in function.parts.items()]
        # Row k holds the coefficients of f⁽ᵏ⁾/k!, one for each sⁱ·e^(−Ls), since (p·e^(−Ls))′ = (p′ − L·p)·e^(−Ls).
        rows: list[list[arb]] = [[] for _ in range(self.order + 1)]
        for delay, part in function.parts.items():
            powers = range(part.degree() + 1)
            polynomial = arb_poly([part.coefficient(power).ball for power in powers])
            for k, row in enumerate(rows):
                row.extend(polynomial[power] for power in powers)
                polynomial = (polynomial.derivative() - polynomial * delay.ball) * (1 / arb(k + 1))
        self.first_row = acb_mat(rows[:1])
        self.lower_rows = acb_mat(rows[:-1])
        self.last_row = acb_mat(rows[-1:])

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

    def coefficients(self, centre: acb) -> list[acb]:
        """f⁽ᵏ⁾(centre)/k! for each k below the order."""
        return list((self.lower_rows * self._basis(centre)).entries())

    def model(self, centre: acb, box: acb) -> acb_poly:
        """A polynomial whose value at t holds f(centre + t), as long as that point and the centre are in the box.

        Its last coefficient holds f⁽ᵐ⁾/m! over the box, which makes its last term Taylor's remainder. For the same
        reason its derivatives up to the m-th hold those of f.
        """
        remainder = (self.last_row * self._basis(box))[0, 0]
        return acb_poly([*self.coefficients(centre), remainder])


class Piece:
    """The points jω for ω from `low` to `high`."""

    def __init__(self, expansion: Expansion, low: arb, high: arb) -> None:
        span = low.union(high)
        self.model = expansion.model(acb(0, span.mid()), acb(0, span))
        self.offsets = acb(0, arb(0, span.rad()))

    def avoids_zero(self, derivatives: int = 0) -> bool:
        """Whether that derivative of f stays in a rectangle that does not hold 0."""
        if derivatives > self.model.degree():
            return False
        model = self.model
        for _ in range(derivatives):
            model = model.derivative()
        values = model(self.offsets)
        return values.is_finite() and not values.contains(0)


class Walk:
    """The stretches of the axis that are not settled yet. The lowest is last."""

    def __init__(self) -> None:
        self.stretches: list[tuple[arb, arb]] = []
        self.cuts = 0

    def cut(self) -> None:
        """Replace the lowest stretch by its two parts."""
        low, high = self.stretches[-1]
        width = high - low
        scale = high if low > 0 else self.stretches[0][1]
        if not width > scale * arb(2) ** -min(ctx.prec // 2, 450):
            raise Imprecise(f"a function cannot be told from 0 near the frequency {low.str(8, radius=False)}")
        if self.cuts >= MOST_PIECES:
            raise CannotVouch(f"it takes more than {MOST_PIECES} pieces of the axis")
        self.cuts += 1
        middle = (low + width * CUT).mid()
        self.stretches[-1:] = [(middle, high), (low, middle)]

"""Roots: the decay rate, and lists in which Rouché's theorem fills each box and a count leaves no others."""

from itertools import combinations, pairwise
from typing import NamedTuple

from flint import acb, arb

from .errors import Imprecise, confirm, need
from .loop import Loop
from .number import Number, compare
from .taylor import Expansion
from .values import Value


class DecayRate(Value):
    """It is above σ just if every root, and every chain of roots, lies left of Re s = −σ."""

    def __init__(self, loop: Loop) -> None:
        self.loop = loop

    def infinity(self) -> int:
        delta = self.loop.delta
        if not self.loop.is_well_posed or delta.normalized().degree > delta.undelayed().degree:
            return -1
        # Only a constant has no roots.
        certain = [value for _, _, value in delta.terms if not value.ball.contains(0)]
        need(len(delta.terms) == 1 or len(certain) > 1, "δ cannot be told from a constant", Imprecise)
        return int(len(delta.terms) == 1 and delta.degree == 0)

    def at_least(self, bound: Number) -> bool:
        if not self.loop.is_well_posed:
            return False
        count = self.loop.count(-bound)
        need(count.right is not None or not count.touches, "a root or a chain is on the line, and no other is counted")
        return count.right == 0

    def at_most(self, bound: Number) -> bool:
        return not self.loop.is_well_posed or not self.loop.count(-bound).is_stable()


class Box(NamedTuple):
    """One above the real axis stands for its conjugate too."""

    left: Number
    right: Number
    bottom: Number
    top: Number
    multiplicity: int

    def ball(self) -> acb:
        return acb(self.left.ball.union(self.right.ball), self.bottom.ball.union(self.top.ball))


def check_roots(loop: Loop, boxes: list[Box], line: Number) -> None:
    """That the boxes, in order, hold exactly the roots right of the line, each with its multiplicity.

    The discs inside them lie apart and right of the line, and hold as many roots as are there. So no root is left to
    be anywhere else.
    """
    count = loop.count(line)
    confirm(not count.infinite, "infinitely many roots lie beyond the line")
    need(count.right is not None, "the roots beyond the line are not counted")
    listed = sum(box.multiplicity * (2 if box.bottom.sign() > 0 else 1) for box in boxes)
    confirm(count.right == listed, f"{count.right} roots lie beyond the line, conjugates included")
    expansion = Expansion(loop.delta, least_order=max((box.multiplicity + 2 for box in boxes), default=0))
    for box in boxes:
        real_parts = _locate(loop, expansion, box)
        confirm(not real_parts < line.ball, "a root that is listed does not lie beyond the line")
        need(real_parts > line.ball, "a root cannot be told from the line", Imprecise)
    for first, second in combinations(boxes, 2):
        gaps = [
            first.left - second.right,
            second.left - first.right,
            first.bottom - second.top,
            second.bottom - first.top,
        ]
        need(any(gap.sign() > 0 for gap in gaps), "the enclosures of two roots overlap")
    for first, second in pairwise(boxes):
        confirm(not to_s(loop, second.ball()).real > to_s(loop, first.ball()).real, "the roots are out of order")


def to_s(loop: Loop, point: acb) -> acb:
    """A sampled loop's roots are stated in z = e^(sh). The logarithm's cut is kept away from the point."""
    if loop.sample_time is None:
        return point
    return ((-point).log() + acb(0, arb.pi()) if point.real < 0 else point.log()) / loop.sample_time.ball


def _locate(loop: Loop, expansion: Expansion, box: Box) -> arb:
    """Show that a disc in the box holds its roots, and give the real parts of s in that disc."""
    m = box.multiplicity
    is_real = box.bottom.is_zero() and box.top.is_zero()
    is_empty = compare(box.left, box.right) > 0 or compare(box.bottom, box.top) > 0
    confirm(m > 0 and box.top.sign() >= 0 and not is_empty, "the enclosure of a root is empty, or below the axis")
    need(m == 1 or not is_real, "a multiple root is said to be real")
    # Only a choice: Newton's method moves the centre to the zero of the (m − 1)-th derivative.
    point = to_s(loop, box.ball().mid())
    for _ in range(6):
        series = expansion.coefficients(point)
        point = (point - series[m - 1] / (m * series[m])).mid()
    centre = point if loop.sample_time is None else (point * loop.sample_time.ball).exp().mid()
    if box.bottom.sign() <= 0:
        # A disc with a real centre is its own mirror image, so a lone root in it is real.
        centre = acb(centre.real)
    room = (centre.real - box.left.ball).min(box.right.ball - centre.real)
    if not is_real:
        room = room.min(centre.imag - box.bottom.ball).min(box.top.ball - centre.imag)
    for radius in [room.lower() / 1024, room.lower()] if room > 0 else []:
        if loop.sample_time is not None:
            # |e^(h·t) − 1| ≤ e^(h·|t|) − 1, so this disc in s maps into that in z. Below π/h it does so one to one.
            radius = (radius / abs(centre)).log1p().min(1) / loop.sample_time.ball
        if _roots_in_disc(expansion, to_s(loop, centre), radius) == m:
            return to_s(loop, centre).real + arb(0, radius.upper())
    # It may be false: look at a disc around the whole box.
    around = to_s(loop, box.ball())
    inside = _roots_in_disc(expansion, around.mid(), around.rad() * 1.01)
    confirm(inside is None or inside >= m, f"there is no such root near {complex(box.ball()):.8g}")
    raise Imprecise(f"no disc was found for the root near {complex(box.ball()):.8g}")


def _roots_in_disc(expansion: Expansion, centre: acb, radius: arb) -> int | None:
    """By Rouché's theorem it is k, if on the rim the k-th Taylor term outweighs all others and the remainder."""
    model = expansion.model(centre, centre + acb(arb(0, radius.upper()), arb(0, radius.upper())))
    sizes = [abs(model[k]) * radius**k for k in range(expansion.order + 1)]
    return next((k for k in range(expansion.order) if sizes[k] > sum(sizes[:k] + sizes[k + 1 :])), None)

"""Lists of roots: Rouché's theorem puts roots in each box, and a count shows that there are no others."""

from dataclasses import dataclass
from itertools import combinations, pairwise

from flint import acb, arb

from .errors import CannotVouch, FalseClaim, Imprecise
from .loop import Loop
from .number import Number, compare
from .taylor import Expansion


@dataclass(frozen=True)
class Box:
    left: Number
    right: Number
    bottom: Number
    top: Number
    multiplicity: int

    def ball(self) -> acb:
        return acb(self.left.ball.union(self.right.ball), self.bottom.ball.union(self.top.ball))

    def is_upper(self) -> bool:
        """Then it stands for its conjugate too."""
        return self.bottom.sign() > 0

    def roots(self) -> int:
        return self.multiplicity * (2 if self.is_upper() else 1)


def check_roots(loop: Loop, boxes: list[Box], line: Number) -> None:
    """That the boxes, in order, hold exactly the roots right of the line, each with its multiplicity.

    The discs inside them lie apart and right of the line, and hold as many roots as are there. So no root is left to
    be anywhere else.
    """
    count = loop.count(line)
    if count.right is None:
        if count.infinite:
            raise FalseClaim("infinitely many roots lie beyond the line")
        raise CannotVouch("the roots beyond the line are not counted")
    if count.right != sum(box.roots() for box in boxes):
        raise FalseClaim(f"{count.right} roots lie beyond the line, conjugates included")
    expansion = Expansion(loop.characteristic, above=max((box.multiplicity for box in boxes), default=0))
    places = [_locate(loop, expansion, box) for box in boxes]
    for place in places:
        if place < line.ball:
            raise FalseClaim("a root that is listed does not lie beyond the line")
        if not place > line.ball:
            raise Imprecise("a root cannot be told from the line")
    for first, second in combinations(boxes, 2):
        if _overlap(first.left, first.right, second.left, second.right):
            if _overlap(first.bottom, first.top, second.bottom, second.top):
                raise CannotVouch("the enclosures of two roots overlap")
    for first, second in pairwise(boxes):
        if _growth(loop, second.ball()) > _growth(loop, first.ball()):
            raise FalseClaim("the roots are out of order")


def check_rightmost(loop: Loop, box: Box) -> None:
    """That no other root lies as far right as the box."""
    check_roots(loop, [box], Number(_growth(loop, box.ball()).lower()))


def _overlap(low: Number, high: Number, other_low: Number, other_high: Number) -> bool:
    return compare(low, other_high) <= 0 and compare(other_low, high) <= 0


def _to_s(loop: Loop, point: acb) -> acb:
    """A sampled loop's roots are stated in z = e^(sh). The logarithm's cut is kept away from the point."""
    if loop.sample_time is None:
        return point
    logarithm = (-point).log() + acb(0, arb.pi()) if point.real < 0 else point.log()
    return logarithm / loop.sample_time.ball


def _growth(loop: Loop, point: acb) -> arb:
    return _to_s(loop, point).real


def _locate(loop: Loop, expansion: Expansion, box: Box) -> arb:
    """Show that a disc in the box holds its roots, and give the real parts of s in that disc."""
    is_real = box.bottom.is_zero() and box.top.is_zero()
    if box.top.sign() < 0 or compare(box.left, box.right) > 0 or compare(box.bottom, box.top) > 0:
        raise FalseClaim("the enclosure of a root is empty, or lies below the axis")
    if is_real and box.multiplicity > 1:
        raise CannotVouch("a multiple root is said to be real")

    # Only a choice: Newton's method moves the centre to the zero of the (m − 1)-th derivative.
    point = _to_s(loop, box.ball().mid())
    for _ in range(6):
        series = expansion.coefficients(point)
        point = (point - series[box.multiplicity - 1] / (box.multiplicity * series[box.multiplicity])).mid()
    centre = point if loop.sample_time is None else (point * loop.sample_time.ball).exp().mid()
    if not box.is_upper():
        # A disc with a real centre is its own mirror image, so a lone root in it is real.
        centre = acb(centre.real)
    room = (centre.real - box.left.ball).min(box.right.ball - centre.real)
    if not is_real:
        room = room.min(centre.imag - box.bottom.ball).min(box.top.ball - centre.imag)
    if room > 0:
        for radius in (room.lower() / 1024, room.lower()):
            if loop.sample_time is not None:
                # |e^(h·t) − 1| ≤ e^(h·|t|) − 1, so this disc in s maps into that in z. Below π/h it does so one to one.
                radius = (radius / abs(centre)).log1p().min(1) / loop.sample_time.ball
            if _roots_in_disc(expansion, _to_s(loop, centre), radius) == box.multiplicity:
                return _growth(loop, centre) + arb(0, radius.upper())

    # It may be false: look at a disc around the whole box.
    around = _to_s(loop, box.ball())
    inside = _roots_in_disc(expansion, around.mid(), around.rad() * 2)
    if inside is not None and inside < box.multiplicity:
        raise FalseClaim(f"the enclosure of the root near {box.ball().mid().str(8, radius=False)} misses it")
    raise Imprecise(f"no disc was found for the root near {box.ball().mid().str(8, radius=False)}")


def _roots_in_disc(expansion: Expansion, centre: acb, radius: arb) -> int | None:
    """By Rouché's theorem it is k, if on the rim the k-th Taylor term outweighs all others and the remainder."""
    square = centre + acb(arb(0, radius.upper()), arb(0, radius.upper()))
    model = expansion.model(centre, square)
    sizes = [abs(model[k]) * radius**k for k in range(expansion.order + 1)]
    for k in range(expansion.order):
        if sizes[k] > sum(sizes[:k] + sizes[k + 1 :]):
            return k
    return None

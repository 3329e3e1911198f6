"""The delays τ for which P + Q·e^(−τs) is stable.

If P's leading term outweighs Q's, roots change sides only through the axis. A root jω needs |P| = |Q| there, and
ωτ = arg(−Q/P) + 2πk. Between two such delays stability does not change, so one count settles each gap.
"""

from dataclasses import dataclass
from itertools import pairwise

from flint import arb

from .count import count_in_s
from .errors import CannotVouch, FalseClaim, Imprecise
from .loop import Loop
from .number import ZERO, Number, compare, exact
from .quasi import Quasi
from .taylor import Expansion
from .values import Enclosure, Reading, exactly, lies_in
from .wave import Wave, vanish_together

MOST_CROSSINGS = 400


@dataclass(frozen=True)
class Stretch:
    start: Reading
    end: Reading


def check_stable_delays(loop: Loop, claimed: list[tuple[Enclosure, Enclosure]], up_to: Number) -> None:
    stretches = _stable_stretches(loop, up_to)
    if len(stretches) != len(claimed):
        raise FalseClaim(f"there are {len(stretches)} stretches of stable delays")
    for stretch, (start, end) in zip(stretches, claimed, strict=True):
        if not lies_in(stretch.start, start) or not lies_in(stretch.end, end):
            ends = [reading.ball.str(10, radius=False) for reading in (stretch.start, stretch.end)]
            raise FalseClaim(f"a stretch of stable delays runs from {ends[0]} to {ends[1]}")


def _stable_stretches(loop: Loop, up_to: Number) -> list[Stretch]:
    if loop.sample_time is not None or loop.doubts or up_to.sign() <= 0:
        raise CannotVouch("stable delays are checked only for a continuous loop whose factors are certain")
    function = loop.characteristic.normalized()
    if len(function.delays()) != 1 or loop.characteristic.undelayed().is_zero():
        raise CannotVouch("the loop does not have just one delay")
    p = function.undelayed()
    q = function.parts[function.delays()[0]]
    degree = function.degree()
    if compare(abs(p.coefficient(degree)), abs(q.coefficient(degree))) <= 0:
        # Every τ > 0 has an unstable chain.
        is_stable = (p + q).degree() >= p.degree() and count_in_s(p + q, ZERO).is_stable()
        return [Stretch(exactly(ZERO), exactly(ZERO))] if is_stable else []
    if function.at_zero().sign() == 0:
        return []

    ends = [exactly(ZERO), *map(Reading, _crossings(p, q, up_to.ball)), exactly(up_to)]
    stretches = []
    for start, end in pairwise(ends):
        middle = ((start.ball + end.ball) / 2).mid()
        if not (start.ball < middle and middle < end.ball):
            raise Imprecise("two crossings cannot be told apart")
        if count_in_s(p + q.delayed(exact(middle.fmpq())), ZERO).is_stable():
            stretches.append(Stretch(start, end))
    return stretches


def _crossings(p: Quasi, q: Quasi, up_to: arb) -> list[arb]:
    """The delays above 0 that put a root on the axis, ascending."""
    delays = []
    for frequency in Wave(p.squared_size - q.squared_size).zeros():
        ratio = Expansion(q).value(frequency) / Expansion(p).value(frequency)
        # If P + Q has this root, it is on the axis at τ = 0 and comes back after a whole turn.
        angle = 2 * arb.pi() if vanish_together(frequency, p + q) else arb.pi() + ratio.arg()
        if not angle.is_finite() or not angle.rad() < 1:
            raise Imprecise("a crossing's angle is not known")
        while not angle / frequency > up_to:
            delays.append(angle / frequency)
            angle += 2 * arb.pi()
            if len(delays) > MOST_CROSSINGS:
                raise CannotVouch(f"there are more than {MOST_CROSSINGS} crossings")
    return sorted(delays, key=lambda delay: delay.mid())

"""The delays τ for which P + Q·e^(−τs) is stable.

If P's leading term outweighs Q's, roots change sides only through the axis. A root jω needs |P| = |Q| there, and
ωτ = π + arg(Q/P) + 2πk. Between two such delays stability does not change, so one count settles each gap.
"""

from itertools import pairwise

from flint import arb

from .count import count_in_s
from .errors import Imprecise, need
from .loop import Loop
from .number import ZERO, Number, compare, exact
from .taylor import Expansion
from .values import Reading, exactly
from .wave import Wave, vanish_together


def stable_delays(loop: Loop, up_to: Number) -> list[tuple[Reading, Reading]]:
    """The two ends of each stretch, ascending."""
    need(loop.sample_time is None and up_to.sign() > 0, "stable delays are checked only for a continuous loop")
    need(len(loop.delta.delays()) == 1 and loop.is_well_posed, "the loop does not have just one delay")
    p, q = loop.delta.undelayed(), loop.delta.parts[loop.delta.delays()[0]]
    if compare(abs(p.coefficient(loop.delta.degree)), abs(q.coefficient(loop.delta.degree))) <= 0:
        # Every τ > 0 has a chain that is not stable.
        is_stable = (p + q).degree >= p.degree and count_in_s(p + q, ZERO).is_stable()
        return [(exactly(ZERO), exactly(ZERO))] if is_stable else []
    crossings: list[arb] = []
    for frequency in Wave(p.squared_size - q.squared_size).zeros():
        angle = arb.pi() + (Expansion(q).value(frequency) / Expansion(p).value(frequency)).arg()
        if vanish_together(frequency, p + q):
            # This root is on the axis at τ = 0, and comes back after a whole turn.
            angle = 2 * arb.pi()
        while not angle / frequency > up_to.ball:
            need(angle.rad() < 1 and len(crossings) < 400, "there are too many crossings, or one is not known")
            crossings.append(angle / frequency)
            angle += 2 * arb.pi()
    stretches = []
    for start, end in pairwise([exactly(ZERO), *map(Reading, sorted(crossings, key=arb.mid)), exactly(up_to)]):
        middle = ((start.ball + end.ball) / 2).mid()
        need(start.ball < middle and middle < end.ball, "two crossings cannot be told apart", Imprecise)
        if count_in_s(p + q.delayed(exact(middle.fmpq())), ZERO).is_stable():
            stretches.append((start, end))
    return stretches

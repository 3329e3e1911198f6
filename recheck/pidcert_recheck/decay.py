"""The decay rate. It is above σ just if every root, and every chain of roots, lies left of Re s = −σ."""

from .errors import CannotVouch, Imprecise
from .loop import Loop
from .number import ZERO, Number
from .quasi import Quasi
from .values import Enclosure


class DecayRate:
    def __init__(self, loop: Loop) -> None:
        self.loop = loop

    def infinity(self) -> int:
        if not self.loop.is_well_posed():
            return -1
        characteristic = self.loop.characteristic.normalized()
        if characteristic.degree() > characteristic.undelayed().degree():
            return -1
        if len(characteristic.terms) == 1 and characteristic.degree() == 0:
            # A constant has no roots.
            return 1
        others = Quasi(term for term in characteristic.terms if term[:2] != (ZERO, 0))
        if not others.is_certainly_nonzero():
            raise Imprecise("the characteristic function cannot be told from a constant")
        return 0

    def at_least(self, bound: Number) -> bool:
        if not self.loop.is_well_posed():
            return False
        count = self.loop.count(-bound)
        if count.right is None and not count.chain:
            raise CannotVouch("a root or a chain lies on the line, and the others are not counted")
        return count.right == 0

    def at_most(self, bound: Number) -> bool:
        return not self.loop.is_well_posed() or not self.loop.count(-bound).is_stable()

    def occurs(self, frequency: Enclosure, value: Enclosure) -> bool:
        raise CannotVouch("a decay rate has no frequency")

"""One result against its objective: its status, and each of its fields."""

from .certificate import Fields, enclosure, finite_enclosure, of_kind
from .crossovers import crossovers
from .delays import check_stable_delays
from .errors import CannotVouch, FalseClaim
from .loop import Loop
from .measures import MARGINS, OF_A_STABLE_LOOP, OF_ANY_LOOP, WITHOUT_FREQUENCY, measure
from .number import Number
from .report import Report
from .roots import Box, check_rightmost, check_roots
from .scope import Scope
from .spec import Objective
from .values import Measure, exactly, lies_in

MEASURES = OF_A_STABLE_LOOP + OF_ANY_LOOP


def is_covered(objective: Objective) -> bool:
    if objective.is_required:
        return objective.name in (["stable"] if objective.bound is None else MEASURES)
    return objective.name in [*MEASURES, "margins", "roots", "stable_delays"]


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise FalseClaim(otherwise)


def finish(fields: Fields) -> None:
    if fields.left:
        raise CannotVouch("it has fields that are not checked: " + ", ".join(fields.left))


class ResultCheck:
    def __init__(self, loop: Loop, scope: Scope, objective: Objective, fields: Fields, report: Report) -> None:
        self.loop = loop
        self.scope = scope
        self.objective = objective
        self.fields = fields
        self.report = report
        self.label = f"line {objective.line}, {objective.name}"

    def run(self, is_proved: bool) -> None:
        name = self.objective.name
        argument = {"roots": "outside" if self.loop.sample_time else "right_of", "stable_delays": "up_to"}.get(name)
        for given in self.objective.arguments:
            if given != argument:
                raise CannotVouch(f"the argument `{given}` is unknown")
        needs_stability = name in ["stable", "margins", *OF_A_STABLE_LOOP]
        if needs_stability and not self.loop.is_stable():
            require(not is_proved, "the loop is not stable")
            self._instability()
        elif self.objective.bound is not None:
            self._requirement(self.scope.value(self.objective.bound).number(), is_proved)
        else:
            require(is_proved, "it is not refuted: the loop is stable, or need not be")
            if name == "stable":
                self._count()
            elif name == "margins":
                self._margins()
            elif name == "roots" and argument is not None:
                self._roots(self._stated(argument))
            elif name == "stable_delays":
                self._stable_delays(self._stated("up_to"))
            else:
                self._value(measure(self.loop, name))
        finish(self.fields)

    def _instability(self) -> None:
        self._count()
        rightmost = self.fields.optional("rightmost")
        if rightmost is not None:
            check_rightmost(self.loop, _box(rightmost))

    def _count(self) -> None:
        claimed = self.fields.take("unstable_roots")
        if claimed is None and self.loop.sample_time is not None:
            # For a sampled loop it says only that the roots were not counted.
            require(not self.loop.is_stable(), "the loop is stable")
            return
        count = self.loop.stability
        if claimed is None:
            require(count.touches or (count.chain and not count.infinite), "the unstable roots have a number")
        elif claimed == "infinite":
            if count.right is None and not count.infinite:
                raise CannotVouch("the unstable roots are not counted")
            require(count.infinite, f"{count.right} roots are unstable")
        else:
            require(not count.infinite, "infinitely many roots are unstable")
            if count.right is None or count.touches:
                raise CannotVouch("a root or a chain lies on the axis, or may come to")
            require(of_kind(claimed, int, "`unstable_roots`") == count.right, f"{count.right} roots are unstable")

    def _requirement(self, bound: Number, is_proved: bool) -> None:
        value = measure(self.loop, self.objective.name)
        holds = value.at_least(bound) if self.objective.relation == ">=" else value.at_most(bound)
        require(holds == is_proved, "the requirement holds" if holds else "the requirement does not hold")
        if self.objective.name == "decay_rate" and "value" not in self.fields.left:
            require(not self.loop.is_stable(), "the field `value` is missing")
            self._instability()
        else:
            self._value(value)

    def _value(self, value: Measure) -> None:
        has_frequency = self.objective.name not in WITHOUT_FREQUENCY
        _check_value(value, self.fields.take("value"), self.fields.optional("frequency") if has_frequency else None)

    def _margins(self) -> None:
        frequencies = Fields(self.fields.take("frequencies"), "`frequencies`")
        for name in MARGINS:
            stated = self.fields.take(name)
            frequency = frequencies.take(name)
            with self.report.claim(f"{self.label}, {name}"):
                _check_value(measure(self.loop, name), stated, frequency)
        listed = of_kind(self.fields.take("crossovers"), list, "`crossovers`")
        with self.report.claim(f"{self.label}, crossovers"):
            found = crossovers(self.loop)
            require(len(found) == len(listed), f"there are {len(found)} crossovers")
            for crossover, entry in zip(found, listed, strict=True):
                fields = Fields(entry, "a crossover")
                require(lies_in(crossover.frequency, enclosure(fields.take("frequency"))), "a frequency is wrong")
                require(lies_in(crossover.phase_margin, enclosure(fields.take("phase_margin"))), "a margin is wrong")
                finish(fields)
        finish(frequencies)

    def _stated(self, name: str) -> Number:
        """The objective's argument, which the result repeats. If the spec has none, the result gives it exactly."""
        stated = self.fields.take(name)
        if name in self.objective.arguments:
            number = self.scope.value(self.objective.arguments[name]).number()
            require(lies_in(exactly(number), enclosure(stated)), f"`{name}` is not that of the spec")
            return number
        low, high = finite_enclosure(stated)
        if low != high:
            raise CannotVouch(f"`{name}` is not one number")
        return low

    def _roots(self, line: Number) -> None:
        if self.loop.sample_time is not None:
            if line.sign() <= 0:
                raise CannotVouch("the radius is not positive")
            line = Number(line.ball.log() / self.loop.sample_time.ball)
        boxes = [_box(root) for root in of_kind(self.fields.take("roots"), list, "`roots`")]
        check_roots(self.loop, boxes, line)

    def _stable_delays(self, up_to: Number) -> None:
        claimed = []
        for interval in of_kind(self.fields.take("intervals"), list, "`intervals`"):
            fields = Fields(interval, "an interval")
            claimed.append((enclosure(fields.take("from")), enclosure(fields.take("to"))))
            finish(fields)
        check_stable_delays(self.loop, claimed, up_to)


def _check_value(value: Measure, stated: object, frequency: object) -> None:
    require(lies_in(value, enclosure(stated)), f"the value is not in {stated}")
    if frequency is not None:
        require(value.occurs(enclosure(frequency), enclosure(stated)), f"it does not occur at {frequency}")


def _box(root: object) -> Box:
    fields = Fields(root, "a root")
    left, right = finite_enclosure(fields.take("re"))
    bottom, top = finite_enclosure(fields.take("im"))
    multiplicity = of_kind(fields.take("multiplicity"), int, "`multiplicity`")
    require(multiplicity > 0, "a multiplicity is not positive")
    finish(fields)
    return Box(left, right, bottom, top, multiplicity)

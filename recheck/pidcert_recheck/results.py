"""One result against its objective: its status, and each of its fields."""

from collections.abc import Callable, Sequence

from . import crossovers
from .certificate import Fields, enclosure, finite_enclosure, of_kind
from .delays import stable_delays
from .errors import confirm, need
from .gain import GainMargin
from .loop import Loop
from .number import Number
from .peak import DiskMargin, Peak
from .report import Report
from .roots import Box, DecayRate, check_roots, to_s
from .scope import Scope
from .spec import Objective
from .values import Value, exactly

# An unstable loop has none of these. The first six are those of `find margins`.
OF_A_STABLE_LOOP: dict[str, Callable[[Loop], Value]] = {
    "gain_margin": lambda loop: GainMargin(loop, is_upper=True),
    "gain_margin_down": lambda loop: GainMargin(loop, is_upper=False),
    "phase_margin": crossovers.phase_margin,
    "delay_margin": crossovers.delay_margin,
    "peak_sensitivity": lambda loop: Peak(loop, loop.d),
    "peak_complementary": lambda loop: Peak(loop, loop.n),
    "peak_control": lambda loop: Peak(loop, loop.sides["control"]),
    "peak_load": lambda loop: Peak(loop, loop.sides["load"]),
    "disk_margin": DiskMargin,
    "bandwidth": crossovers.bandwidth,
    "crossover": crossovers.crossover,
}
MEASURES = OF_A_STABLE_LOOP | {"decay_rate": DecayRate}


def check_result(loop: Loop, scope: Scope, objective: Objective, fields: Fields, report: Report) -> None:
    name = objective.call.text
    status = fields.take("status")
    is_measure = name in MEASURES or name in loop.gains
    others = {"require": ["stable"], "find": ["margins", "roots", "stable_delays"]}.get(objective.verb, [])
    need(name in others or (is_measure and objective.verb != "require"), "this checker does not cover that objective")
    need(status in ("proved", "refuted"), "only what is proved or refuted is checked")
    argument = {"roots": "outside" if loop.sample_time else "right_of", "stable_delays": "up_to"}.get(name, "")
    need(not objective.call.operands and set(objective.call.named) <= {argument}, "an argument is unknown")
    needs_gain = name in ["margins", *OF_A_STABLE_LOOP]
    need(not needs_gain or "characteristic" not in scope.spec.parts, "the spec has no loop gain")
    need(name not in ("peak_control", "peak_load") or "load" in loop.sides, "the spec has no plant")
    # These are words for a reader, and claim nothing.
    for remark in ("note", "warning", "reason", "help"):
        fields.optional(remark)

    if (needs_gain or name == "stable") and not loop.is_stable():
        confirm(status == "refuted", "the loop is not stable")
        _check_count(loop, fields)
    elif is_measure:
        value = exactly(loop.gains[name]) if name in loop.gains else MEASURES[name](loop)
        holds = True
        if objective.bound is not None:
            bound = scope.value(objective.bound).number()
            holds = value.at_least(bound) if objective.verb == ">=" else value.at_most(bound)
        confirm(holds == (status == "proved"), "it should be proved" if holds else "the requirement does not hold")
        if name == "decay_rate" and objective.bound is not None and "value" not in fields.left and not loop.is_stable():
            _check_count(loop, fields)
        else:
            _check_value(value, fields.take("value"), fields.optional("frequency"))
    else:
        confirm(status == "proved", "it should be proved")
        if name == "stable":
            _check_count(loop, fields)
        elif name == "margins":
            _check_margins(loop, fields, report, f"line {objective.line}")
        elif name == "roots":
            _check_list_of_roots(loop, fields, _argument(scope, objective, argument, fields))
        else:
            _check_stable_delays(loop, fields, _argument(scope, objective, argument, fields))
    fields.finish()


def _check_count(loop: Loop, fields: Fields) -> None:
    claimed = fields.take("unstable_roots")
    # For a sampled loop, null says only that the roots were not counted.
    if claimed is not None or loop.sample_time is None or loop.is_stable():
        count = loop.stability
        need(claimed is None or not (count.touches or count.fragile), "roots on the axis, or near it, hide the count")
        truth = "infinite" if count.infinite else None if count.touches else count.right
        confirm(claimed == truth and type(claimed) is type(truth), f"the unstable roots are {truth}")
    if (rightmost := fields.optional("rightmost")) is not None:
        # No other root lies as far right as its box.
        box = _box(rightmost)
        check_roots(loop, [box], Number(to_s(loop, box.ball()).real.lower()))


def _check_value(value: Value, stated: object, frequency: object) -> None:
    confirm(value.lies_in(enclosure(stated)), f"the value is not in {stated}")
    if frequency is not None:
        confirm(value.occurs(enclosure(frequency), enclosure(stated)), f"it does not occur at {frequency}")


def _check_margins(loop: Loop, fields: Fields, report: Report, label: str) -> None:
    frequencies = Fields(fields.take("frequencies"), "`frequencies`")
    for name in list(OF_A_STABLE_LOOP)[:6]:
        stated = fields.take(name), frequencies.take(name)
        with report.claim(f"{label}, {name}"):
            _check_value(MEASURES[name](loop), *stated)
    listed = fields.take("crossovers")
    with report.claim(f"{label}, crossovers"):
        found = [(crossover.frequency, crossover.phase_margin) for crossover in crossovers.crossovers(loop)]
        _check_pairs(found, listed, "frequency", "phase_margin")
    frequencies.finish()


def _check_stable_delays(loop: Loop, fields: Fields, up_to: Number) -> None:
    _check_pairs(stable_delays(loop, up_to), fields.take("intervals"), "from", "to")


def _check_pairs(found: Sequence[tuple[Value, Value]], stated: object, *names: str) -> None:
    """A list of objects that have two enclosures each."""
    entries = [Fields(entry, "an entry of a list") for entry in of_kind(stated, list, "a list")]
    confirm(len(entries) == len(found), f"there are {len(found)} of them")
    for values, entry in zip(found, entries, strict=True):
        for value, name in zip(values, names, strict=True):
            _check_value(value, entry.take(name), None)
        entry.finish()


def _argument(scope: Scope, objective: Objective, name: str, fields: Fields) -> Number:
    """The objective's argument, which the result repeats. If the spec has none, the result gives it exactly."""
    stated = fields.take(name)
    if name not in objective.call.named:
        low, high = finite_enclosure(stated)
        need(low == high, f"`{name}` is not one number")
        return low
    number = scope.value(objective.call.named[name]).number()
    confirm(exactly(number).lies_in(enclosure(stated)), f"`{name}` is not that of the spec")
    return number


def _check_list_of_roots(loop: Loop, fields: Fields, line: Number) -> None:
    if loop.sample_time is not None:
        need(line.sign() > 0, "the radius is not positive")
        line = Number(line.ball.log() / loop.sample_time.ball)
    check_roots(loop, [_box(root) for root in of_kind(fields.take("roots"), list, "`roots`")], line)


def _box(root: object) -> Box:
    fields = Fields(root, "a root")
    real, imaginary = finite_enclosure(fields.take("re")), finite_enclosure(fields.take("im"))
    multiplicity = fields.given("multiplicity", int)
    fields.finish()
    return Box(*real, *imaginary, multiplicity)

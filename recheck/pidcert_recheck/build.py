"""From the lines of a spec to its loop."""

from . import forms, sampling
from .errors import need
from .loop import Loop
from .number import ONE, ZERO, Number
from .quasi import Quasi
from .ratio import Ratio, constant
from .report import Report, show, show_ratio
from .scope import Scope
from .symbols import has_s, to_quasi
from .syntax import FORMS, Node

LAYOUTS = [{"plant", "controller"}, {"plant", "controller", "sensor"}, {"loop"}, {"closed_loop"}, {"characteristic"}]


def build(scope: Scope, report: Report) -> Loop:
    nodes = {name: node for name, node in scope.spec.parts.items() if not name.startswith("sample_")}
    need(set(nodes) in LAYOUTS, "the spec's lines do not make one loop")
    (source,) = set(nodes) - {"controller", "sensor"}
    # A model makes the loop a sampled one wherever it stands, even under a name that nothing uses.
    for node in [*scope.spec.names.values(), nodes[source], nodes.get("sensor")]:
        if node is not None and not scope.is_list(scope.resolved(node)) and not scope.is_none(node):
            scope.value(node)
    gains = _settle_form(scope, nodes["controller"], report) if "controller" in nodes else {}
    values = {name: scope.value(node) for name, node in nodes.items()}
    report.loop += [(name, show_ratio(value)) for name, value in values.items()]
    plant, sensor, controller = values[source], values.get("sensor", constant(1)), values.get("controller", constant(1))
    if source == "closed_loop":
        plant = Ratio(plant.top, plant.bottom - plant.top)
    if source == "characteristic":
        need(not has_s(plant.bottom), "the characteristic function has a denominator")
        plant = Ratio(plant.top * 0, plant.top)

    # From the plant's input to the measurement and to the plant's output, over one denominator.
    paths = [plant.top * sensor.top, plant.top * sensor.bottom, plant.bottom * sensor.bottom]
    measured, output, bottom = map(Ratio, paths)
    time = scope.sample_time()
    h = None if time is None else time.number()
    if h is not None:
        need(source in ("plant", "loop") and not has_s(controller.top * controller.bottom), "a part cannot be sampled")
        report.loop.append(("sample time", show(h)))
        # The parts in s of the plant and the sensor share one hold. Their parts in z multiply it.
        in_s, in_z = zip(*map(sampling.separate, paths), strict=True)
        measured, bottom = sampling.hold(in_s[0], in_s[2], h)
        output, _ = sampling.hold(in_s[1], in_s[2], h)
        measured, output, bottom = measured * Ratio(in_z[0]), output * Ratio(in_z[1]), bottom * Ratio(in_z[2])
    above, below = Ratio(controller.top), Ratio(controller.bottom)
    sides = {"N": above * measured, "D": below * bottom, "setpoint": above * output}
    if source == "plant":
        sides |= {"control": above * bottom, "load": below * output}
    return Loop({name: _to_quasi(side, h) for name, side in sides.items()}, h, gains)


def _settle_form(scope: Scope, controller: Node, report: Report) -> dict[str, Number]:
    """Give the controller's form its value, which is a difference equation in a sampled loop. Return its gains."""
    # Alone in this line, even `pi` is a form.
    need(controller.kind != "name" or controller.text.lower() not in FORMS, forms.FREE)
    factors = _factors(controller)
    found = [node for node in factors if node.kind == "call" and node.text in FORMS]
    if len(found) != 1:
        return {}
    (form,) = found
    for factor in set(factors) - {form}:
        scope.value(factor)
    time = scope.sample_time()
    rules = {name: form.named.get(name, Node("name", "backward")) for name in ("integral", "derivative") if time}
    settings = scope.settings(form, *rules)
    gains = forms.parallel(form.text, settings)
    steps = [sampling.integrator(rule.text.lower(), time) for rule in rules.values() if time]
    scope.values[form] = forms.transfer(gains, *steps)
    shown = [f"{name} {show(value.number())}" for name, value in (gains | settings).items() if name != "pb"]
    report.loop.append((form.text, ", ".join(shown + [f"{name} {rule.text}" for name, rule in rules.items()])))
    return {name: gains[name].number() if name in gains else ZERO for name in ("kp", "ki", "kd")}


def _factors(node: Node) -> list[Node]:
    """Of a product. A divisor is kept whole, in a group, since a form there is not the controller's."""
    if node.kind == "/":
        return [*_factors(node.operands[0]), Node("group", "", node.operands[1:])]
    if node.kind in ("*", "group", "negative"):
        return [factor for operand in node.operands for factor in _factors(operand)]
    return [node]


def _to_quasi(side: Ratio, h: Number | None) -> Quasi:
    """Its denominator is one term: a constant, times a power of z."""
    ((delay, _, coefficient),) = to_quasi(side.bottom, h).terms
    return to_quasi(side.top, h).delayed(-delay).times(ONE / coefficient)


def uses_pade(scope: Scope) -> bool:
    nodes = list(scope.spec.parts.values())
    for node in nodes:
        node = scope.resolved(node)
        if node.kind == "call" and node.text == "pade":
            return True
        nodes += [child for child in [*node.operands, *node.named.values()] if child not in nodes]
    return False

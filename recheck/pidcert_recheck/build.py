"""From the lines of a spec to its loop."""

from dataclasses import dataclass

from . import sampling
from .display import show_number, show_ratio
from .errors import CannotVouch
from .loop import Loop, is_causal
from .number import UNIT, Number
from .quasi import Quasi
from .ratio import Ratio, constant
from .scope import Scope
from .spec import Spec
from .symbols import to_quasi
from .syntax import FORMS, Node

LAYOUTS = [{"plant", "controller"}, {"plant", "controller", "sensor"}, {"loop"}, {"closed_loop"}, {"characteristic"}]


@dataclass(frozen=True)
class Paths:
    """From the plant's input to the measurement and to the plant's output, over one denominator."""

    measured: Ratio
    output: Ratio
    bottom: Ratio


class Builder:
    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        self.scope = Scope(spec, middle=Scope(spec))
        self.parts = {name: node for name, node in spec.parts.items() if not name.startswith("sample_")}
        # The loop as it was read, as labels and texts.
        self.shown: list[tuple[str, str]] = []
        self.gains: dict[str, Number] = {}

    def _reached(self, through_nominal: bool) -> list[Node]:
        """The nodes of the loop's lines, and of the names that they use."""
        nodes = list(self.parts.values())
        seen = set()
        for node in nodes:
            if through_nominal or node.kind != "call" or node.text != "nominal":
                nodes.extend(node.children())
            if node.kind == "name" and node.text in self.spec.names and node.text not in seen:
                seen.add(node.text)
                nodes.append(self.spec.settings.get(node.text, self.spec.names[node.text]))
        return nodes

    def uses_pade(self) -> bool:
        return any(node.kind == "call" and node.text == "pade" for node in self._reached(through_nominal=True))

    def is_box(self) -> bool:
        return any(node.text in self.scope.uncertain for node in self._reached(through_nominal=False))

    def loop(self) -> Loop:
        if set(self.parts) not in LAYOUTS:
            raise CannotVouch("the spec's lines do not make one loop")
        scope = self.scope
        # A model under a name makes the loop a sampled one even if nothing uses it.
        for name in self.spec.names:
            node = Node("name", name)
            if not scope.is_list(node) and not scope.is_none(node):
                scope.value(node)
        (source,) = set(self.parts) - {"controller", "sensor"}
        plant = self._part(source)
        sensor = self._part("sensor") if "sensor" in self.parts else constant(1)
        controller = self._controller() if "controller" in self.parts else constant(1)
        if source == "closed_loop":
            plant = Ratio(plant.top, plant.bottom - plant.top, plant.doubts)
        if source == "characteristic":
            to_quasi(plant.bottom).normalized()
            if len(to_quasi(plant.bottom).terms) > 1 or to_quasi(plant.bottom).degree() > 0:
                raise CannotVouch("the characteristic function has a denominator")
            plant = Ratio(UNIT - UNIT, plant.top, plant.doubts)
        doubts = plant.doubts + sensor.doubts + controller.doubts

        time = scope.sample_time()
        sample_time = None if time is None else time.number()
        if sample_time is None:
            paths = _paths(plant, sensor)
        elif doubts or controller.has_s() or source in ("closed_loop", "characteristic"):
            raise CannotVouch("the sampled loop is not understood")
        else:
            paths = _sampled_paths(plant, sensor, sample_time)
            self.shown.append(("sample time", show_number(sample_time)))

        functions = {
            "numerator": _product(Ratio(controller.top), paths.measured, sample_time),
            "denominator": _product(Ratio(controller.bottom), paths.bottom, sample_time),
            "setpoint": _product(Ratio(controller.top), paths.output, sample_time),
        }
        if source == "plant":
            functions["control"] = _product(Ratio(controller.top), paths.bottom, sample_time)
            functions["load"] = _product(Ratio(controller.bottom), paths.output, sample_time)
        if functions["denominator"].is_zero():
            raise CannotVouch("the spec divides by zero")
        shortest = functions["denominator"].shortest_delay()
        functions = {name: function.delayed(-shortest) for name, function in functions.items()}
        numerator = functions.pop("numerator")
        denominator = functions.pop("denominator")
        if not is_causal(numerator):
            raise CannotVouch("the loop gain looks into the future")
        pairs = [(to_quasi(first), to_quasi(second)) for first, second in doubts]
        return Loop(numerator, denominator, sample_time, functions, pairs, self.gains, source != "characteristic")

    def _part(self, name: str) -> Ratio:
        value = self.scope.value(self.parts[name])
        self.shown.append((name, show_ratio(value)))
        return value

    def _controller(self) -> Ratio:
        scope = self.scope
        nodes = _forms_among_factors(self.parts["controller"])
        if len(nodes) != 1:
            return self._part("controller")
        (node,) = nodes
        # Read once with 1 for the form, since a factor may be what gives the sample time.
        scope.replaced[node] = constant(1)
        scope.value(self.parts["controller"])
        form = scope.form(node)
        rules = {name: node.named[name].text.lower() for name in ("integral", "derivative") if name in node.named}
        time = scope.sample_time()
        if time is not None:
            rules = {"integral": "backward", "derivative": "backward"} | rules
            scope.replaced[node] = form.sampled(rules["integral"], rules["derivative"], time)
        elif rules:
            raise CannotVouch("a continuous controller has a rule of sampling")
        else:
            scope.replaced[node] = form.continuous()
        for name, gain in (("kp", form.kp), ("ki", form.ki), ("kd", form.kd)):
            self.gains[name] = (gain or constant(0)).number()
        settings = {name: show_number(value.number()) for name, value in scope.settings(node).items()}
        if "pb" in settings:
            settings["pb"] = show_number((scope.settings(node)["pb"] * constant(100)).number()) + "%"
        written = ", ".join(f"{name} = {text}" for name, text in (settings | rules).items())
        self.shown.append(("form", f"{node.text}({written})"))
        return self._part("controller")


def _forms_among_factors(node: Node) -> list[Node]:
    if node.kind == "call" and node.text in FORMS:
        return [node]
    if node.kind in ("/", "group", "negative"):
        return _forms_among_factors(node.operands[0])
    if node.kind == "*":
        return _forms_among_factors(node.operands[0]) + _forms_among_factors(node.operands[1])
    return []


def _paths(plant: Ratio, sensor: Ratio) -> Paths:
    return Paths(Ratio(plant.top * sensor.top), Ratio(plant.top * sensor.bottom), Ratio(plant.bottom * sensor.bottom))


def _sampled_paths(plant: Ratio, sensor: Ratio, sample_time: Number) -> Paths:
    """The parts in s of the plant and the sensor share one hold. Their parts in z multiply it."""
    paths = _paths(plant, sensor)
    measured_in_s, measured_in_z = sampling.separate(paths.measured.top)
    output_in_s, output_in_z = sampling.separate(paths.output.top)
    bottom_in_s, bottom_in_z = sampling.separate(paths.bottom.top)
    (measured, output), bottom = sampling.hold([measured_in_s, output_in_s], bottom_in_s, sample_time)
    return Paths(measured * Ratio(measured_in_z), output * Ratio(output_in_z), bottom * Ratio(bottom_in_z))


def _product(first: Ratio, second: Ratio, sample_time: Number | None) -> Quasi:
    """For a product whose denominator is one term: a constant, times a power of z."""
    product = first * second
    ((delay, _, coefficient),) = to_quasi(product.bottom, sample_time).terms
    return to_quasi(product.top, sample_time).delayed(-delay).times(constant(1).number() / coefficient)

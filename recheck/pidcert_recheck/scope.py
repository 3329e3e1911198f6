"""The values of a spec's names and expressions."""

from __future__ import annotations

from flint import fmpq

from . import models, sampling
from .errors import CannotVouch
from .forms import GAINS, Form, make_form
from .models import Matrix
from .number import compare
from .ratio import Ratio, constant
from .spec import Spec
from .symbols import J, S, Z, pi, placeholder
from .syntax import FORMS, SECONDS, UNITS, Node
from .tokens import decimal

LABELS = {"name", "inputs", "outputs", "inputname", "outputname"}
DELAYS = {"inputdelay", "outputdelay", "iodelay"}
METHODS = {"bilinear": "tustin", "euler": "forward", "backward_diff": "backward"}


class Scope:
    def __init__(self, spec: Spec, middle: Scope | None = None) -> None:
        """`middle` works out nominal(…). It is the scope that has none, where uncertain names are their middles."""
        self.spec = spec
        self.middle = middle
        self.values: dict[str, Ratio] = {}
        self.uncertain: set[str] = set()
        # The name whose definition is being worked out last. It sees only the names above it.
        self.defining: list[str] = []
        self.model_time: Ratio | None = None
        # Values that stand in for nodes: the difference equation of the controller's form.
        self.replaced: dict[Node, Ratio] = {}

    def owns(self, name: str) -> bool:
        names = list(self.spec.names)
        return name in (names[: names.index(self.defining[-1])] if self.defining else names)

    def _named(self, name: str) -> Ratio:
        if name not in self.values:
            self.defining.append(name)
            try:
                self.values[name] = self._define(name, self.spec.names[name])
            finally:
                self.defining.pop()
        return self.values[name]

    def _define(self, name: str, node: Node) -> Ratio:
        setting = self.spec.settings.get(name)
        if name in self.spec.tuned:
            if setting is None:
                raise CannotVouch(f"`{name}` is tuned, so the tuning is not fixed")
            return Ratio(placeholder(name, self.value(setting).number()))
        middle = self._middle(node)
        if middle is None:
            return self.value(setting or node)
        if self.middle is None:
            return middle
        if setting is None:
            self.uncertain.add(name)
        return Ratio(placeholder(name, (middle if setting is None else self.value(setting)).number()))

    def _middle(self, node: Node) -> Ratio | None:
        """The nominal value, if the node is a range."""
        if node.kind not in ("in", "+-"):
            return None
        first, second = map(self.value, node.operands)
        if any(value.has_s() or value.has_z() for value in (first, second)):
            return None
        if (second - first if node.kind == "in" else second).number().sign() == 0:
            raise CannotVouch("a range is a single point")
        return (first + second) / constant(2) if node.kind == "in" else first

    def value(self, node: Node) -> Ratio:
        if node in self.replaced:
            return self.replaced[node]
        match node.kind:
            case "number" if (number := decimal(node.text)) is not None:
                return constant(number)
            case "unit":
                return self._quantity(self.value(node.operands[0]), node.text)
            case "name":
                return self._name(node.text)
            case "group":
                return self.value(node.operands[0])
            case "negative":
                return -self.value(node.operands[0])
            case "call":
                return self._call(node)
            case "^":
                base, exponent = node.operands
                if base.kind == "name" and base.text.lower() == "e" and not self.owns(base.text):
                    return models.exponential(self.value(exponent))
                return models.power(self.value(base), self.value(exponent).fraction())
            case "+" | "-" | "+-" | "*" | "/":
                return _arithmetic(node.kind, self.value(node.operands[0]), self.value(node.operands[1]))
        raise CannotVouch(f"`{node.text or node.kind}` stands where a value belongs")

    def _name(self, name: str) -> Ratio:
        if self.owns(name):
            return self._named(name)
        word = name.lower()
        variables = {"s": S, "z": Z, "i": J, "j": J}
        if word in variables:
            return Ratio(variables[word])
        if word in ("pi", "π"):
            return Ratio(pi())
        if word == "e":
            return models.exponential(constant(1))
        if UNITS.get(word) in SECONDS:
            # As in 0.5/min.
            return self._quantity(constant(1), UNITS[word])
        if word in FORMS:
            raise CannotVouch("a gain is free, so the tuning is not fixed")
        raise CannotVouch(f"the name `{name}` is unknown")

    def _quantity(self, number: Ratio, unit: str) -> Ratio:
        if unit == "deg":
            return number
        if unit == "%":
            return number / constant(100)
        if unit == "db":
            return models.power(constant(10), number.fraction() / 20)
        if self.spec.time_unit is None:
            raise CannotVouch("a unit needs a `time_unit`")
        seconds = SECONDS[self.spec.time_unit]
        if unit in SECONDS:
            return number * constant(SECONDS[unit] / seconds)
        return number * Ratio(pi()) * constant(2 * seconds * (1000 if unit == "khz" else 1))

    def unit_power(self, node: Node, units: tuple[str, ...]) -> int:
        """How often the units multiply the value: 1 for 2*5%, −1 for 2/5%. A sum of unlike terms has none."""
        if node.kind == "unit":
            return int(node.text in units)
        if node.kind == "name" and node.text in self.spec.names:
            return self.unit_power(self.spec.settings.get(node.text, self.spec.names[node.text]), units)
        powers = [self.unit_power(child, units) for child in node.children()]
        if not any(powers):
            return 0
        if node.kind == "*":
            return powers[0] + powers[1]
        if node.kind == "/":
            return powers[0] - powers[1]
        if node.kind == "+-":
            return powers[0]
        if node.kind in ("+", "-", "in", "group", "negative") or node.text == "nominal":
            return powers[0] if len(set(powers)) == 1 else 0
        raise CannotVouch(f"it is not certain whether a value is in {units[0]}")

    def sample_time(self) -> Ratio | None:
        parts = self.spec.parts
        # These two lines may use any name.
        defining = self.defining
        self.defining = []
        if "sample_time" in parts and self.unit_power(parts["sample_time"], ("hz", "khz")) == 0:
            self._sampled_at(self.value(parts["sample_time"]))
        elif "sample_time" in parts:
            raise CannotVouch("a sample time is written with hertz")
        if "sample_rate" in parts:
            hertz = self.unit_power(parts["sample_rate"], ("hz", "khz"))
            self._sampled_at((constant(2) * Ratio(pi())) ** hertz / self.value(parts["sample_rate"]))
        self.defining = defining
        return self.model_time

    def _sampled_at(self, time: Ratio) -> None:
        if time.number().sign() <= 0:
            raise CannotVouch("the sample time is not positive")
        if self.model_time is not None and compare(self.model_time.number(), time.number()) != 0:
            raise CannotVouch("the loop has two sample times")
        self.model_time = time

    def _call(self, node: Node) -> Ratio:
        name = node.text
        operands = node.operands
        if name in FORMS:
            return self.form(node).continuous()
        if name in ("tf", "zpk", "ss"):
            return self._model(node)
        if name == "c2d":
            return self._c2d(node)
        if name == "nominal" and len(operands) == 1 and not node.named:
            scope = self.middle or self
            scope.defining = self.defining
            return scope.value(operands[0])
        if name == "feedback" and len(operands) == 2 and set(node.named) == {"sign"}:
            operands = (*operands, node.named["sign"])
        elif node.named:
            raise CannotVouch(f"the arguments of `{name}` are not understood")
        match name, [self.value(operand) for operand in operands]:
            case "exp", [exponent]:
                return models.exponential(exponent)
            case "sqrt", [number]:
                return models.power(number, fmpq(1, 2))
            case "delay", [time]:
                return models.delay(time)
            case "pade", [time, order]:
                return models.pade(time, order.fraction())
            case "minreal", [function] if not function.has_z():
                return function.reduced()
            case "feedback", [forward]:
                return models.feedback(forward, constant(1))
            case "feedback", [forward, back]:
                return models.feedback(forward, back)
            case "feedback", [forward, back, sign] if abs(sign.fraction()) == 1:
                return models.feedback(forward, -sign * back)
        raise CannotVouch(f"the arguments of `{name}` are not understood")

    def _model(self, node: Node) -> Ratio:
        """tf, zpk or ss, with a sample time and options after the model's own arguments."""
        operands = list(node.operands)
        options = dict(node.named)
        while len(operands) > 2 and operands[-2].kind == "text":
            if options.setdefault(operands[-2].text.lower(), operands[-1]) is not operands[-1]:
                raise CannotVouch(f"an option of `{node.text}` is given twice")
            del operands[-2:]
        is_variable = node.text == "tf" and len(operands) > 0 and operands[0].kind == "text"
        needed = 1 if is_variable else {"tf": 2, "zpk": 3, "ss": 4}[node.text]
        times = operands[needed:]
        factor = constant(1)
        for option, value in options.items():
            if option in ("dt", "ts"):
                times.append(value)
            elif option in DELAYS and not times and not {"dt", "ts"} & set(options):
                factor *= models.delay(self.value(value))
            elif option not in LABELS:
                raise CannotVouch(f"the option `{option}` of `{node.text}` is not understood")
        for time in times:
            self._sampled_at(self.value(time))
        variable = Ratio(Z if times else S)

        match node.text, operands[:needed]:
            case "tf", [letter] if is_variable and letter.text == ("z" if times else "s"):
                return factor * variable
            case "tf", [function] if not is_variable and not times:
                return factor * self.value(function)
            case "tf", [top, bottom]:
                return factor * _quotient(self._vector(top), self._vector(bottom), variable)
            case "zpk", [zeros, poles, gain]:
                sides = [models.from_roots(self._vector(roots)) for roots in (zeros, poles)]
                return factor * self.value(gain) * _quotient(sides[0], sides[1], variable)
            case "ss", [a, b, c, d] if len(direct := self._vector(d)) == 1:
                return factor * models.state_space(
                    self._matrix(a), self._vector(b), self._vector(c), direct[0], variable
                )
        raise CannotVouch(f"the arguments of `{node.text}` are not understood")

    def _c2d(self, node: Node) -> Ratio:
        if not node.operands or not set(node.named) <= {"method", "dt", "ts"}:
            raise CannotVouch("the arguments of `c2d` are not understood")
        function = self.value(node.operands[0])
        methods = []
        for argument in node.children()[1:]:
            word = argument.text.lower()
            is_word = argument.kind == "name" and not self.owns(argument.text)
            if argument.kind == "text" or is_word:
                methods.append(METHODS.get(word, word))
            else:
                self._sampled_at(self.value(argument))
        time = self.sample_time()
        if time is None or len(methods) > 1 or function.doubts:
            raise CannotVouch("the arguments of `c2d` are not understood")
        if methods not in ([], ["zoh"]):
            return sampling.by_rule(function, methods[0], time)
        tops, bottom = sampling.hold([function.top], function.bottom, time.number())
        return tops[0] / bottom

    def _matrix(self, node: Node) -> Matrix:
        """A number is a matrix of one entry."""
        if node.kind == "name" and self.owns(node.text) and self.is_list(node):
            self.defining.append(node.text)
            rows = self._matrix(self.spec.names[node.text])
            self.defining.pop()
            return rows
        if not self.is_list(node):
            return [[self.value(node)]]
        match node.text or node.kind, node.children():
            case "transpose", [inner]:
                return [list(column) for column in zip(*self._matrix(inner), strict=True)]
            case "array", [inner]:
                return self._matrix(inner)
            case "poly", [roots]:
                return [models.from_roots(self._vector(roots))]
            case "conv" | "polymul", [first, second]:
                return [models.convolve(self._vector(first), self._vector(second))]
            case "list", [row] if all(entry.kind == "list" for entry in row.operands):
                return [self._vector(entry) for entry in row.operands]
            case "list", written:
                return [[self.value(entry) for entry in row.operands] for row in written]
        raise CannotVouch("a list is not understood")

    def is_list(self, node: Node) -> bool:
        if node.kind == "name":
            is_plain = node.text in self.spec.names and node.text not in self.spec.settings
            return is_plain and self.is_list(self.spec.names[node.text])
        is_made = node.kind == "call" and node.text in ("conv", "polymul", "poly", "array")
        return is_made or node.kind in ("list", "transpose")

    def _vector(self, node: Node) -> list[Ratio]:
        rows = self._matrix(node)
        if len(rows) > 1 and any(len(row) != 1 for row in rows):
            raise CannotVouch("a matrix stands where a row or a column belongs")
        return [entry for row in rows for entry in row]

    def settings(self, node: Node) -> dict[str, Ratio]:
        """The numbers in a form's brackets."""
        written = dict(node.named)
        if node.operands:
            in_order = dict(zip([*GAINS["pid"], "filter"], node.operands, strict=False))
            if node.text != "pid" or len(node.operands) > 4 or in_order.keys() & written.keys():
                raise CannotVouch(f"the arguments of `{node.text}` are not understood")
            written = dict.fromkeys(GAINS["pid"], Node("number", "0")) | in_order | written
        settings = {}
        for name, value in written.items():
            is_rule = name in ("integral", "derivative") and node in self.replaced
            if is_rule or self.is_none(value):
                continue
            settings[name] = self.value(value)
            # It fails unless the setting is a number.
            settings[name].number()
            if name == "pb" and self.unit_power(value, ("%",)) != 1:
                settings[name] /= constant(100)
        return settings

    def is_none(self, node: Node) -> bool:
        """Whether it is an input that is left at its default, `none`."""
        if node.kind != "name" or node.text not in self.spec.names:
            return False
        value = self.spec.settings.get(node.text, self.spec.names[node.text])
        return value.kind == "name" and value.text.lower() == "none" and value.text not in self.spec.names

    def form(self, node: Node) -> Form:
        return make_form(node.text, self.settings(node))


def _quotient(top: list[Ratio], bottom: list[Ratio], variable: Ratio) -> Ratio:
    return models.polynomial(top, variable) / models.polynomial(bottom, variable)


def _arithmetic(operator: str, left: Ratio, right: Ratio) -> Ratio:
    if operator == "*":
        return left * right
    if operator == "/":
        return left / right
    if operator == "+-" and not any(value.has_s() or value.has_z() for value in (left, right)):
        raise CannotVouch("`+-` stands between two numbers, outside a range")
    return left + right if operator == "+" else left - right

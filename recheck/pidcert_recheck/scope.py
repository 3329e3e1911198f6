"""The values of a spec's names and expressions."""

from flint import arb, fmpq

from . import forms, models, sampling
from .errors import CannotVouch, need
from .ratio import Ratio, constant, unshared
from .spec import Spec
from .symbols import J, S, Z, symbol
from .syntax import FORMS, LISTS, UNITS, Node
from .tokens import decimal

SECONDS = {"usec": fmpq(1, 10**6), "msec": fmpq(1, 1000), "sec": fmpq(1), "min": fmpq(60), "hour": fmpq(3600)}
HERTZ = {"hz": 1, "khz": 1000}
LABELS = {"name", "inputs", "outputs", "inputname", "outputname"}


class Scope:
    def __init__(self, spec: Spec) -> None:
        self.spec = spec
        self.pi = Ratio(symbol("pi", arb.pi()))
        # What has been worked out, and what the builder puts in for the controller's form.
        self.values: dict[Node, Ratio] = {}
        self.time: Ratio | None = None

    def value(self, node: Node) -> Ratio:
        if node not in self.values:
            self.values[node] = self._work_out(node)
        return self.values[node]

    def _work_out(self, node: Node) -> Ratio:
        match node.kind, node.operands:
            case "number", []:
                return constant(decimal(node.text))
            case "unit", [number]:
                return self._quantity(self.value(number), node.text)
            case "name", []:
                return self._name(node.text)
            case "group", [inner]:
                return self.value(inner)
            case "negative", [inner]:
                return -self.value(inner)
            case "^", [Node("name", "e" | "E" as letter), exponent] if letter not in self.spec.names:
                return models.exponential(self.value(exponent))
            case "^", [base, exponent]:
                return models.power(self.value(base), self.value(exponent).fraction())
            case "+", [left, right]:
                return self.value(left) + self.value(right)
            case "-" | "+-", [left, right]:
                is_range = node.kind == "+-" and self.value(left).is_constant() and self.value(right).is_constant()
                need(not is_range, "a number is uncertain, so the loop is not a fixed one")
                return self.value(left) - self.value(right)
            case "*", [left, right]:
                return self.value(left) * self.value(right)
            case "/", [left, right]:
                return self.value(left) / self.value(right)
            case "call", _ if node.text in FORMS:
                return forms.transfer(forms.parallel(node.text, self.settings(node)))
            case "call", _ if node.text in ("tf", "zpk", "ss"):
                return self._model(node)
            case "call", [function, *arguments] if node.text == "c2d" and set(node.named) <= {"method", "dt", "ts"}:
                return self._c2d(self.value(function), [*arguments, *node.named.values()])
            case "call", arguments if not node.named or (node.text, set(node.named)) == ("feedback", {"sign"}):
                need(not node.named or len(arguments) == 2, "the arguments of `feedback` are not understood")
                return _call(node.text, [self.value(argument) for argument in [*arguments, *node.named.values()]])
        raise CannotVouch(f"`{node.text or node.kind}` is not understood where it stands")

    def _name(self, name: str) -> Ratio:
        if name in self.spec.names:
            return self.value(self.spec.names[name])
        word = name.lower()
        if UNITS.get(word) in SECONDS:
            # As in 0.5/min.
            return self._quantity(constant(1), UNITS[word])
        if word == "e":
            return models.exponential(constant(1))
        known = {"s": Ratio(S), "z": Ratio(Z), "i": Ratio(J), "j": Ratio(J), "pi": self.pi, "π": self.pi}
        need(word in known, f"the name `{name}` is unknown")
        return known[word]

    def _quantity(self, number: Ratio, unit: str) -> Ratio:
        if unit in ("deg", "%"):
            return number / constant(100 if unit == "%" else 1)
        if unit == "db":
            return models.power(constant(10), number.fraction() / 20)
        need(self.spec.time_unit is not None, "a unit needs a `time_unit`")
        seconds = SECONDS[str(self.spec.time_unit)]
        if unit in SECONDS:
            return number * constant(SECONDS[unit] / seconds)
        return number * self.pi * constant(2 * HERTZ[unit] * seconds)

    def resolved(self, node: Node) -> Node:
        """The definition, if the node is a name of the spec."""
        return (
            self.resolved(self.spec.names[node.text]) if node.kind == "name" and node.text in self.spec.names else node
        )

    def unit_power(self, node: Node, *units: str) -> int:
        """How often the units multiply the value: 1 for 2*5%, −1 for 2/5%. A sum of unlike terms has none."""
        node = self.resolved(node)
        powers = [self.unit_power(operand, *units) for operand in node.operands]
        if node.kind == "unit" or not any(powers):
            return int(node.kind == "unit" and node.text in units)
        if node.kind in ("*", "/"):
            return powers[0] + powers[1] if node.kind == "*" else powers[0] - powers[1]
        need(node.kind in ("+", "-", "group", "negative"), f"it is not certain whether a value is in {units[0]}")
        return powers[0] if len(set(powers)) == 1 else 0

    def sample_time(self) -> Ratio | None:
        if node := self.spec.parts.get("sample_time"):
            need(self.unit_power(node, *HERTZ) == 0, "a sample time is written with hertz")
            self._sampled_at(self.value(node))
        if node := self.spec.parts.get("sample_rate"):
            # Hertz are radians everywhere else.
            self._sampled_at((constant(2) * self.pi) ** self.unit_power(node, *HERTZ) / self.value(node))
        return self.time

    def _sampled_at(self, time: Ratio) -> None:
        need(time.number().sign() > 0, "the sample time is not positive")
        need(self.time is None or (self.time - time).is_zero(), "the loop has two sample times")
        self.time = time

    def _model(self, node: Node) -> Ratio:
        """tf, zpk or ss, with a sample time and options after the model's own arguments."""
        operands = list(node.operands)
        options = list(node.named.items())
        while len(operands) > 2 and operands[-2].kind == "text":
            options.append((operands.pop(-2).text.lower(), operands.pop()))
        needed = 1 if operands and operands[0].kind == "text" else {"tf": 2, "zpk": 3, "ss": 4}[node.text]
        times = operands[needed:] + [value for option, value in options if option in ("dt", "ts")]
        for time in times:
            self._sampled_at(self.value(time))
        x = Ratio(Z if times else S)
        lag = constant(1)
        for option, value in options:
            if option not in {*LABELS, "dt", "ts"}:
                is_delay = option in ("inputdelay", "outputdelay", "iodelay") and not times
                need(is_delay, f"the option `{option}` of `{node.text}` is not understood")
                lag *= models.delay(self.value(value))
        match node.text, operands[:needed]:
            case "tf", [Node("text", letter)] if letter == ("z" if times else "s"):
                return lag * x
            case "tf", [function] if not times:
                return lag * self.value(function)
            case "tf", [top, bottom]:
                return lag * models.polynomial(self._vector(top), x) / models.polynomial(self._vector(bottom), x)
            case "zpk", [zeros, poles, gain]:
                above, below = (models.polynomial(models.from_roots(self._vector(side)), x) for side in (zeros, poles))
                return lag * self.value(gain) * above / below
            case "ss", [a, b, c, d]:
                return lag * models.state_space(self._matrix(a), self._vector(b), self._vector(c), self._vector(d), x)
        raise CannotVouch(f"the arguments of `{node.text}` are not understood")

    def _c2d(self, function: Ratio, arguments: list[Node]) -> Ratio:
        methods = []
        for argument in arguments:
            if self.resolved(argument).kind in ("text", "name"):
                methods.append(argument.text.lower().replace("bilinear", "tustin"))
            else:
                self._sampled_at(self.value(argument))
        time = self.sample_time()
        if time is None or len(methods) > 1:
            raise CannotVouch("the arguments of `c2d` are not understood")
        if methods not in ([], ["zoh"]):
            return sampling.by_rule(function, methods[0], time)
        top, bottom = sampling.hold(function.top, function.bottom, time.number())
        return top / bottom

    def is_list(self, node: Node) -> bool:
        return node.kind in ("list", "transpose") or (node.kind == "call" and node.text in LISTS)

    def _matrix(self, node: Node) -> list[list[Ratio]]:
        """A number is a matrix of one entry."""
        node = self.resolved(node)
        match node.text or node.kind, node.operands:
            case _ if not self.is_list(node) or node.named:
                return [[self.value(node)]]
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
        need(node.kind == "list", f"the arguments of `{node.text}` are not understood")
        return [[self.value(entry) for entry in row.operands] for row in node.operands]

    def _vector(self, node: Node) -> list[Ratio]:
        rows = self._matrix(node)
        need(len(rows) <= 1 or all(len(row) == 1 for row in rows), "a matrix stands where a row or a column belongs")
        return [entry for row in rows for entry in row]

    def is_none(self, node: Node) -> bool:
        """Whether it is an input that is left at its default, `none`."""
        return self.resolved(node).kind == "name" and self.resolved(node).text.lower() == "none"

    def settings(self, node: Node, *skipped: str) -> dict[str, Ratio]:
        """The numbers in a form's brackets. Only pid takes them in order, and then a gain that is left out is 0."""
        written = dict(zip(["kp", "ki", "kd", "filter"], node.operands, strict=False))
        is_clear = len(written) == len(node.operands) and not written.keys() & node.named.keys()
        need(not written or (node.text == "pid" and is_clear), f"the arguments of `{node.text}` are not understood")
        settings = dict.fromkeys(["kp", "ki", "kd"] if written else [], constant(0))
        for name, value in (written | node.named).items():
            if name not in skipped and not self.is_none(value):
                is_plain_band = name == "pb" and self.unit_power(value, "%") != 1
                settings[name] = self.value(value) / constant(100 if is_plain_band else 1)
                need(settings[name].is_constant(), f"the setting `{name}` is not a number")
        return settings


def _call(name: str, arguments: list[Ratio]) -> Ratio:
    match name, arguments:
        case "exp", [exponent]:
            return models.exponential(exponent)
        case "sqrt", [number]:
            return models.power(number, fmpq(1, 2))
        case "delay", [time]:
            return models.delay(time)
        case "pade", [time, order]:
            return models.pade(time, order.fraction())
        case "nominal", [value]:
            return value
        case "minreal", [function]:
            return Ratio(*unshared(function.top, function.bottom))
        case "feedback", [forward, *back] if len(back) <= 1:
            return models.feedback(forward, back[0] if back else constant(1))
        case "feedback", [forward, path, sign] if abs(sign.fraction()) == 1:
            return models.feedback(forward, -sign * path)
    raise CannotVouch(f"the arguments of `{name}` are not understood")

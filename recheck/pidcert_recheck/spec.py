"""The statements of a spec, as trees. Nothing is worked out yet."""

from dataclasses import dataclass, field

from .errors import CannotVouch
from .syntax import SECONDS, UNITS, Node, Parser
from .tokens import tokenize

PARTS = {"plant", "controller", "sensor", "loop", "closed_loop", "characteristic", "sample_time", "sample_rate"}


@dataclass(frozen=True)
class Objective:
    line: int
    name: str
    is_required: bool
    relation: str | None
    bound: Node | None
    arguments: dict[str, Node]


@dataclass
class Spec:
    title: str | None = None
    time_unit: str | None = None
    # In the order of the spec. A range has the kind "in", and an input with no default the kind "unset".
    names: dict[str, Node] = field(default_factory=dict)
    tuned: set[str] = field(default_factory=set)
    # The values of --set.
    settings: dict[str, Node] = field(default_factory=dict)
    parts: dict[str, Node] = field(default_factory=dict)
    objectives: list[Objective] = field(default_factory=list)


def read_spec(text: str, settings: dict[str, str]) -> Spec:
    spec = Spec()
    parser = Parser(tokenize(text))
    while parser.peek().kind != "end":
        if parser.accept("\n") or parser.accept(";"):
            continue
        _statement(parser, spec)
        if parser.peek().text not in ("\n", ";"):
            raise parser.error()
    for name, value in settings.items():
        if name not in spec.names:
            raise CannotVouch(f"`{name}` is set, but the spec has no such name")
        parser = Parser(tokenize(value))
        spec.settings[name] = parser.expression()
        parser.expect("\n")
        if parser.peek().kind != "end":
            raise parser.error()
    if not spec.objectives:
        raise CannotVouch("the spec has no objective")
    return spec


def _statement(parser: Parser, spec: Spec) -> None:
    if parser.peek(1).text == "=":
        _definition(parser, spec)
        return
    line = parser.peek().line
    word = parser.name().lower()
    if word == "let":
        _definition(parser, spec)
    elif word == "tune":
        spec.tuned.add(parser.peek().text)
        _definition(parser, spec)
    elif word == "input":
        _input(parser, spec)
        while parser.accept(","):
            _input(parser, spec)
    elif word == "title" and spec.title is None and parser.peek().kind == "text":
        spec.title = parser.take().text[1:-1]
    elif word == "time_unit" and spec.time_unit is None:
        spelling = parser.name().lower()
        spec.time_unit = {**UNITS, "s": "sec", "h": "hour"}.get(spelling)
        if spec.time_unit not in SECONDS:
            raise CannotVouch(f"line {line}: `{spelling}` is no unit of time")
    elif word == "frequency_unit" and parser.peek().text.lower() in ("hz", "khz"):
        # It changes only the text of a report.
        parser.take()
    elif word in PARTS and word not in spec.parts:
        spec.parts[word] = parser.expression()
    elif word in ("require", "find"):
        spec.objectives.append(_objective(parser, line, word == "require"))
    else:
        raise CannotVouch(f"line {line}: the statement `{word}` is unknown, or is given twice")


def _definition(parser: Parser, spec: Spec) -> None:
    name = parser.name()
    if parser.accept("in"):
        parser.expect("[")
        low = parser.expression()
        parser.expect(",")
        high = parser.expression()
        parser.expect("]")
        _define(parser, spec, name, Node("in", "", (low, high)))
        return
    parser.expect("=")
    value = parser.expression()
    is_variable = value.text == "tf" and [operand.text for operand in value.operands] == ["s"] and not value.named
    if not (name == "s" and is_variable):
        _define(parser, spec, name, value)


def _input(parser: Parser, spec: Spec) -> None:
    name = parser.name()
    _define(parser, spec, name, parser.expression() if parser.accept("=") else Node("unset"))


def _define(parser: Parser, spec: Spec, name: str, value: Node) -> None:
    if name in spec.names or name in ("s", "pi", "π"):
        raise CannotVouch(f"the name `{name}` is taken")
    spec.names[name] = value
    parser.own_names.add(name)


def _objective(parser: Parser, line: int, is_required: bool) -> Objective:
    name = parser.name().lower()
    arguments: dict[str, Node] = {}
    if parser.peek().text == "(":
        operands, arguments = parser.arguments()
        for index, operand in enumerate(operands):
            arguments[f"argument {index + 1}"] = operand
    if is_required and parser.peek().text in (">=", "<="):
        return Objective(line, name, is_required, parser.take().text, parser.expression(), arguments)
    return Objective(line, name, is_required, None, None, arguments)

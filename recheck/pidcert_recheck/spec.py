"""The statements of a spec, as trees. Nothing is worked out yet."""

from typing import NamedTuple

from .errors import CannotVouch, need
from .syntax import FUNCTIONS, UNITS, Node, Parser

PARTS = {"plant", "controller", "sensor", "loop", "closed_loop", "characteristic", "sample_time", "sample_rate"}


class Objective(NamedTuple):
    line: int
    # "find", "require", or for a requirement with a bound ">=" or "<=".
    verb: str
    # Its name and its arguments.
    call: Node
    bound: Node | None


class Spec:
    def __init__(self, text: str, settings: dict[str, str]) -> None:
        self.title: str | None = None
        self.time_unit: str | None = None
        self.names: dict[str, Node] = {}
        self.parts: dict[str, Node] = {}
        self.objectives: list[Objective] = []
        parser = Parser(text)
        while parser.peek().kind != "end":
            if not parser.accept("\n") and not parser.accept(";"):
                self._statement(parser)
                parser.need(parser.peek().text in ("\n", ";"))
        for name, value in settings.items():
            need(name in self.names and self.names[name].kind != "+-", f"`{name}` is set, and is uncertain or unknown")
            parser = Parser(value)
            need(all(token.text not in self.names for token in parser.tokens), f"the value of `{name}` uses a name")
            self.names[name] = parser.expression()
            parser.need(parser.accept("\n") and parser.peek().kind == "end")

    def _statement(self, parser: Parser) -> None:
        line = parser.peek().line
        word = "let" if parser.peek(1).text == "=" else parser.take("name").lower()
        if word in ("let", "tune"):
            self._definition(parser)
        elif word == "input":
            self._definition(parser)
            while parser.accept(","):
                self._definition(parser)
        elif word == "title" and self.title is None:
            self.title = parser.take("text")[1:-1]
        elif word == "time_unit" and self.time_unit is None:
            self.time_unit = (UNITS | {"s": "sec", "h": "hour"}).get(parser.take().lower())
            parser.need(self.time_unit in ("usec", "msec", "sec", "min", "hour"))
        elif word == "frequency_unit":
            # It changes only the text of a report.
            parser.need(parser.take().lower() in ("hz", "khz"))
        elif word == "tolerance":
            # It only makes enclosures narrower, and each is checked as it stands.
            parser.expression()
        elif word in PARTS and word not in self.parts:
            self.parts[word] = parser.expression()
        elif word in ("require", "find"):
            name = parser.take("name").lower()
            call = parser.brackets("call", name) if parser.peek().text == "(" else Node("call", name)
            has_bound = word == "require" and parser.peek().text in (">=", "<=")
            verb = parser.take() if has_bound else word
            self.objectives.append(Objective(line, verb, call, parser.expression() if has_bound else None))
        else:
            raise CannotVouch(f"line {line}: the statement `{word}` is unknown, or is given twice")

    def _definition(self, parser: Parser) -> None:
        earlier = parser.tokens[: parser.place]
        name = parser.take("name")
        need(parser.peek().text.lower() != "in", f"`{name}` is uncertain or tuned, so the loop is not a fixed one")
        value = parser.expression() if parser.accept("=") else Node("an input that is not set")
        if name == "s" and value.text == "tf" and [operand.text for operand in value.operands] == ["s"]:
            need(not value.named, "`s` is not the usual variable")
            return
        need(name not in self.names and name not in ("s", "pi", "π"), f"the name `{name}` is taken")
        if name.lower() in {*UNITS, *FUNCTIONS, "s", "z", "e", "i", "j", "none"}:
            need(all(token.text != name for token in earlier), f"`{name}` is used before the spec gives it a meaning")
        self.names[name] = value
        parser.own_names.add(name)

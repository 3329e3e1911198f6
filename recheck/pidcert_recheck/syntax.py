"""From tokens to the tree of an expression."""

from dataclasses import dataclass, field

from .errors import need
from .tokens import SUPERSCRIPTS, Token, tokenize

UNITS = {"%": "%", "°": "deg", "deg": "deg", "db": "db", "hz": "hz", "khz": "khz", "hour": "hour", "hours": "hour"}
UNITS |= dict.fromkeys(["usec", "us", "µs", "μs", "microsecond", "microseconds"], "usec")
UNITS |= dict.fromkeys(["msec", "ms", "millisecond", "milliseconds"], "msec")
UNITS |= dict.fromkeys(["sec", "secs", "second", "seconds"], "sec")
UNITS |= dict.fromkeys(["min", "mins", "minute", "minutes"], "min")
FORMS = {"p", "pi", "pd", "pid", "ideal", "series"}
LISTS = {"conv", "polymul", "poly", "array"}
FUNCTIONS = FORMS | LISTS | {"exp", "sqrt", "delay", "pade", "tf", "zpk", "ss", "feedback", "minreal", "c2d", "nominal"}
# A name of the spec's own hides any other unit after a number, and any other function before a bracket.
FIRM = {"msec", "sec", "min", "hour", "deg", "dB", "exp", "sqrt", "delay", "pade", "tf", "zpk"}


@dataclass(frozen=True, eq=False)
class Node:
    """`kind` is number, unit, name, text, call, list, row, transpose, group, negative, or one of + - +- * / ^."""

    kind: str
    text: str = ""
    operands: tuple["Node", ...] = ()
    named: dict[str, "Node"] = field(default_factory=dict)


class Parser:
    def __init__(self, text: str) -> None:
        self.tokens = tokenize(text)
        self.place = 0
        self.own_names: set[str] = set()
        # The brackets that are open. Within ( a line end means nothing, and within [ a space can end an entry.
        self.open = [""]

    def peek(self, ahead: int = 0) -> Token:
        while self.open[-1] == "(" and self.tokens[self.place].text == "\n":
            self.place += 1
        return self.tokens[min(self.place + ahead, len(self.tokens) - 1)]

    def take(self, kind: str | None = None) -> str:
        token = self.peek()
        self.need(token.kind != "end" and kind in (None, token.kind))
        self.place += 1
        return token.text

    def accept(self, text: str) -> bool:
        return self.peek().text == text and bool(self.take())

    def need(self, is_understood: bool) -> None:
        need(is_understood, f"line {self.peek().line} is not understood at {self.peek().text!r}")

    def _starts_entry(self) -> bool:
        return self.open[-1] == "[" and self.peek().after_space

    def _has_neighbour(self) -> bool:
        """Whether a factor follows with no sign between, as in 4s."""
        return (self.peek().kind == "name" or self.peek().text == "(") and not self._starts_entry()

    def _is_keyword(self, word: str) -> bool:
        return word in FIRM or word not in self.own_names

    def expression(self) -> Node:
        node = self._product()
        while self.peek().text in ("+", "-", "+-") and (self.peek(1).after_space or not self._starts_entry()):
            node = Node(self.take(), "", (node, self._product()))
        return node

    def _product(self) -> Node:
        node = self._signed()
        while self.peek().text in ("*", "/") or self._has_neighbour():
            if self._has_neighbour():
                # 1/2s can be read in two ways.
                self.need(node.kind != "/")
                node = Node("*", "", (node, self._power()))
            else:
                node = Node(self.take(), "", (node, self._signed()))
        return node

    def _signed(self) -> Node:
        if not self.accept("-"):
            self.accept("+")
            return self._power()
        if self.peek().kind == "number" and self.peek(1).text.lower() == "db":
            # The sign belongs to the decibels: -3 dB is a positive ratio.
            self.need(self._is_keyword(self.peek(1).text))
            return self._power(sign="-")
        return Node("negative", "", (self._power(),))

    def _power(self, sign: str = "") -> Node:
        base = self._quantity(sign) if self.peek().kind == "number" else self._atom()
        if self.peek().kind == "superscript":
            digits = self.take().translate(str.maketrans(SUPERSCRIPTS + "⁻", "0123456789-"))
            return Node("^", "", (base, Node("number", digits)))
        if not self.accept("^"):
            return base
        exponent = self._signed()
        # So can e^-2s.
        self.need(exponent.kind != "negative" or not self._has_neighbour())
        return Node("^", "", (base, exponent))

    def _quantity(self, sign: str) -> Node:
        number = Node("number", sign + self.take())
        if self.peek().text.lower() not in UNITS or not self._is_keyword(self.peek().text):
            return number
        unit = UNITS[self.take().lower()]
        # K = 2 % gain could be a comment.
        self.need(unit != "%" or (self.peek().kind != "name" and self.peek().text != "("))
        return Node("unit", unit, (number,))

    def _atom(self) -> Node:
        if self.peek().kind == "text":
            return Node("text", self.take()[1:-1])
        if self.peek().text == "(":
            group = self.brackets("group", "")
            self.need(len(group.operands) == 1 and not group.named)
            return group
        if self.accept("["):
            rows = self._list()
            return Node("transpose", "", (rows,)) if self.accept("'") else rows
        name = self.take("name")
        if name.lower() not in FUNCTIONS or self.peek().text != "(" or self._starts_entry():
            return Node("name", name)
        # Whether a name of the spec's own hides a form depends on where it stands.
        self.need(self._is_keyword(name) or name.lower() not in FORMS)
        return self.brackets("call", name.lower()) if self._is_keyword(name) else Node("name", name)

    def brackets(self, kind: str, text: str) -> Node:
        """Arguments, in order or by name."""
        self.open.append(self.take())
        operands = []
        named: dict[str, Node] = {}
        while not self.accept(")"):
            if self.peek(1).text == "=":
                key = self.take("name").lower()
                self.need(self.accept("=") and key not in named)
                named[key] = self.expression()
            else:
                operands.append(self.expression())
            self.need(self.accept(",") or self.peek().text == ")")
        self.open.pop()
        return Node(kind, text, tuple(operands), named)

    def _list(self) -> Node:
        self.open.append("[")
        rows: list[list[Node]] = [[]]
        while not self.accept("]"):
            if self.accept(";") or self.accept("\n"):
                rows.append([])
            elif self.accept(","):
                self.accept("\n")
            else:
                rows[-1].append(self.expression())
        self.open.pop()
        return Node("list", "", tuple(Node("row", "", tuple(row)) for row in rows if row))

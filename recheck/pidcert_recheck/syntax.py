"""From tokens to the tree of an expression."""

from __future__ import annotations

from dataclasses import dataclass, field

from flint import fmpq

from .errors import CannotVouch
from .tokens import SUPERSCRIPTS, Token

# Each unit of time in seconds, and then its other spellings.
SECONDS = {"usec": fmpq(1, 10**6), "msec": fmpq(1, 1000), "sec": fmpq(1), "min": fmpq(60), "hour": fmpq(3600)}
TIME_SPELLINGS = {
    "usec": "us µs μs microsecond microseconds",
    "msec": "ms millisecond milliseconds",
    "sec": "secs second seconds",
    "min": "mins minute minutes",
    "hour": "hours",
}
UNITS = {"%": "%", "°": "deg", "deg": "deg", "db": "db", "hz": "hz", "khz": "khz"}
for _unit, _spellings in TIME_SPELLINGS.items():
    UNITS.update(dict.fromkeys([_unit, *_spellings.split()], _unit))

# A name of the spec's own hides any word but these.
FIRM_UNITS = {"msec", "sec", "min", "hour", "deg", "dB"}
FIRM_FUNCTIONS = {"exp", "sqrt", "delay", "pade", "tf", "zpk"}
FORMS = {"p", "pi", "pd", "pid", "ideal", "series"}
FUNCTIONS = FIRM_FUNCTIONS | FORMS | {"ss", "feedback", "minreal", "c2d", "nominal", "conv", "polymul", "poly", "array"}


@dataclass(frozen=True, eq=False)
class Node:
    """`kind` is number, unit, name, text, call, list, row, transpose, group, negative, or one of + - +- * / ^."""

    kind: str
    text: str = ""
    operands: tuple[Node, ...] = ()
    named: dict[str, Node] = field(default_factory=dict)

    def children(self) -> list[Node]:
        return [*self.operands, *self.named.values()]


class Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.place = 0
        self.own_names: set[str] = set()
        # The brackets that are open. Within ( a line end means nothing, and within [ a space can end an entry.
        self.open: list[str] = [""]

    def peek(self, ahead: int = 0) -> Token:
        while self.open[-1] == "(" and self.tokens[self.place].kind == "newline":
            self.place += 1
        return self.tokens[min(self.place + ahead, len(self.tokens) - 1)]

    def take(self) -> Token:
        token = self.peek()
        if token.kind == "end":
            raise self.error()
        self.place += 1
        return token

    def accept(self, text: str) -> bool:
        if self.peek().text.lower() != text:
            return False
        self.take()
        return True

    def expect(self, text: str) -> None:
        if not self.accept(text):
            raise self.error()

    def name(self) -> str:
        if self.peek().kind != "name":
            raise self.error()
        return self.take().text

    def error(self) -> CannotVouch:
        return CannotVouch(f"line {self.peek().line}: {self.peek().text!r} is not understood there")

    def _starts_entry(self) -> bool:
        return self.open[-1] == "[" and self.peek().after_space

    def expression(self) -> Node:
        node = self._product()
        while self.peek().text in ("+", "-", "+-"):
            if self._starts_entry() and not self.peek(1).after_space:
                break
            node = Node(self.take().text, "", (node, self._product()))
        return node

    def _product(self) -> Node:
        node = self._signed()
        while True:
            if self.peek().text in ("*", "/"):
                node = Node(self.take().text, "", (node, self._signed()))
            elif not self._has_neighbour():
                return node
            elif node.kind == "/":
                # 1/2s can be read in two ways.
                raise self.error()
            else:
                node = Node("*", "", (node, self._power()))

    def _has_neighbour(self) -> bool:
        """Whether a factor follows with no sign between, as in 4s."""
        return (self.peek().kind == "name" or self.peek().text == "(") and not self._starts_entry()

    def _signed(self) -> Node:
        if self.accept("+"):
            return self._signed()
        if not self.accept("-"):
            return self._power()
        if self.peek().text in ("+", "-"):
            following = self._signed()
            if following.kind in ("unit", "^"):
                raise self.error()
            return Node("negative", "", (following,))
        if self.peek().kind == "number" and self.peek(1).text.lower() == "db":
            # The sign belongs to the decibels: -3 dB is a positive ratio.
            return self._power(sign="-")
        return Node("negative", "", (self._power(),))

    def _power(self, sign: str = "") -> Node:
        base = self._atom(sign)
        if self.peek().kind == "superscript":
            digits = self.take().text.translate(str.maketrans(SUPERSCRIPTS + "⁻", "0123456789-"))
            return Node("^", "", (base, Node("number", digits)))
        if not self.accept("^"):
            return base
        exponent = self._signed()
        if exponent.kind == "negative" and self._has_neighbour():
            # So can e^-2s.
            raise self.error()
        return Node("^", "", (base, exponent))

    def _atom(self, sign: str) -> Node:
        if self.peek().kind == "number":
            return self._quantity(sign)
        if self.peek().kind == "text":
            return Node("text", self.take().text[1:-1])
        if self.accept("("):
            self.open.append("(")
            inner = self.expression()
            self.expect(")")
            self.open.pop()
            return Node("group", "", (inner,))
        if self.accept("["):
            rows = self._list()
            return Node("transpose", "", (rows,)) if self.accept("'") else rows
        name = self.name()
        is_function = name in FIRM_FUNCTIONS or (name.lower() in FUNCTIONS and name not in self.own_names)
        if is_function and self.peek().text == "(" and not self._starts_entry():
            operands, named = self.arguments()
            if name.lower() == "pi" and len(operands) == 1 and not named:
                return Node("*", "", (Node("name", name), Node("group", "", operands)))
            return Node("call", name.lower(), operands, named)
        return Node("name", name)

    def _quantity(self, sign: str) -> Node:
        number = Node("number", sign + self.take().text)
        word = self.peek().text
        if word.lower() in UNITS and (word in FIRM_UNITS or word not in self.own_names):
            self.take()
            if word == "%" and self._has_neighbour():
                # K = 2 % gain could be a comment.
                raise self.error()
            return Node("unit", UNITS[word.lower()], (number,))
        if sign:
            raise self.error()
        return number

    def arguments(self) -> tuple[tuple[Node, ...], dict[str, Node]]:
        self.expect("(")
        self.open.append("(")
        operands = []
        named: dict[str, Node] = {}
        while not self.accept(")"):
            if self.peek().kind == "name" and self.peek(1).text == "=":
                if self.peek().text.lower() in named:
                    raise self.error()
                key = self.name().lower()
                self.expect("=")
                named[key] = self.expression()
            else:
                operands.append(self.expression())
            if self.peek().text != ")":
                self.expect(",")
        self.open.pop()
        return tuple(operands), named

    def _list(self) -> Node:
        self.open.append("[")
        rows: list[list[Node]] = [[]]
        while not self.accept("]"):
            if self.accept(";") or self.accept("\n"):
                rows.append([])
            elif self.accept(","):
                while self.accept("\n"):
                    pass
            else:
                rows[-1].append(self.expression())
        self.open.pop()
        return Node("list", "", tuple(Node("row", "", tuple(row)) for row in rows if row))

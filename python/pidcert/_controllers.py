"""The parallel forms, kp + ki/s + kd·s/(1 + filter·s)."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from ._text import Value, call

Rule = Literal["backward", "forward", "tustin"]


class Form:
    """A controller whose omitted gains are free. It prints as `.pid` text."""

    word = ""

    def __str__(self) -> str:
        return call(self.word, vars(self))


@dataclass(frozen=True)
class P(Form):
    """kp, which is free if it is omitted. It acts on b·r − y."""

    word = "p"
    kp: Value | None = None
    _: KW_ONLY
    b: Value | None = None


@dataclass(frozen=True)
class PI(Form):
    """kp + ki/s. An omitted gain is free. `integral` is the rule of a sampled loop."""

    word = "pi"
    kp: Value | None = None
    ki: Value | None = None
    _: KW_ONLY
    b: Value | None = None
    integral: Rule | None = None


@dataclass(frozen=True)
class PD(Form):
    """kp + kd·s/(1 + filter·s). An omitted gain is free. The derivative acts on c·r − y."""

    word = "pd"
    kp: Value | None = None
    kd: Value | None = None
    filter: Value | None = None
    _: KW_ONLY
    b: Value | None = None
    c: Value | None = None
    derivative: Rule | None = None


@dataclass(frozen=True)
class PID(Form):
    """kp + ki/s + kd·s/(1 + filter·s). An omitted gain is free.

    The proportional part acts on b·r − y and the derivative on c·r − y. `integral` and `derivative` are the rules of a
    sampled loop.
    """

    word = "pid"
    kp: Value | None = None
    ki: Value | None = None
    kd: Value | None = None
    filter: Value | None = None
    _: KW_ONLY
    b: Value | None = None
    c: Value | None = None
    integral: Rule | None = None
    derivative: Rule | None = None

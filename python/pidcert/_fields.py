"""The JSON of a report, as Python values."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

DECIMAL = re.compile(r"-?(inf|\d+(\.\d+)?(e[-+]?\d+)?)")
# Under these names a text is never a number,
WORDS = {"title", "columns", "latex", "characteristic", "real", "imaginary", "formula", "polynomial", "message"}
# and under these a pair of decimals is a point.
POLYGONS = {"inner", "outer"}


@dataclass(frozen=True)
class Enclosure:
    """A number that is proved to lie from `low` to `high`. `float()` gives the middle."""

    low: float
    high: float

    def __float__(self) -> float:
        return self.low if self.low == self.high else self.low / 2 + self.high / 2

    def __contains__(self, value: float) -> bool:
        return self.low <= value <= self.high

    def _decided(self, always: bool, never: bool, bound: float) -> bool:
        if not always and not never:
            raise ValueError(f"{self} cannot be told from {bound}; compare its low or its high")
        return always

    def __lt__(self, bound: float) -> bool:
        return self._decided(self.high < bound, self.low >= bound, bound)

    def __le__(self, bound: float) -> bool:
        return self._decided(self.high <= bound, self.low > bound, bound)

    def __gt__(self, bound: float) -> bool:
        return self._decided(self.low > bound, self.high <= bound, bound)

    def __ge__(self, bound: float) -> bool:
        return self._decided(self.low >= bound, self.high < bound, bound)

    def __format__(self, specification: str) -> str:
        return format(float(self), specification) if specification else str(self)


def rounded(digits: str, towards: float) -> float:
    """The nearest float to a decimal on one side."""
    nearest = float(digits)
    is_on_the_wrong_side = Decimal(nearest) > Decimal(digits) if towards < 0 else Decimal(nearest) < Decimal(digits)
    return math.nextafter(nearest, towards) if is_on_the_wrong_side else nearest


def is_a_decimal(value: object) -> bool:
    return isinstance(value, str) and DECIMAL.fullmatch(value) is not None


def converted(value: Any, name: str) -> Any:
    if name in WORDS and not isinstance(value, dict):
        return value
    if isinstance(value, dict):
        return Fields(value, are_words=name in WORDS)
    if isinstance(value, list):
        if len(value) != 2 or not all(map(is_a_decimal, value)):
            return [converted(entry, name) for entry in value]
        if name in POLYGONS:
            return (float(value[0]), float(value[1]))
        return Enclosure(rounded(value[0], -math.inf), rounded(value[1], math.inf))
    return float(value) if is_a_decimal(value) else value


class Fields(Mapping[str, Any]):
    """A JSON object, whose fields are attributes and items. `from` is also `from_`."""

    def __init__(self, fields: dict[str, Any], are_words: bool = False):
        self._fields = fields
        self._are_words = are_words

    def __getitem__(self, name: str) -> Any:
        return self._fields[name] if self._are_words else converted(self._fields[name], name)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        key = name if name in self._fields else name.removesuffix("_")
        if key not in self._fields:
            status = f"this result is {self._fields['status']}, and " if "status" in self._fields else ""
            raise AttributeError(f"{status}there is no field {name!r}; the fields are {', '.join(self._fields)}")
        return self[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._fields)

    def __len__(self) -> int:
        return len(self._fields)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._fields]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={self[name]!r}' for name in self._fields)})"

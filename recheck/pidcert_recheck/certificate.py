"""The shape of a certificate's JSON."""

import json
from math import inf
from typing import TypeVar

from .errors import NotACertificate, confirm, need
from .number import Number, exact
from .tokens import decimal
from .values import Enclosure

T = TypeVar("T")
KINDS = {str: "text", int: "a whole number", list: "a list", dict: "an object"}


def of_kind(value: object, kind: type[T], what: str) -> T:
    if type(value) is not kind:
        raise NotACertificate(f"{what} is not {KINDS[kind]}")
    return value


class Fields:
    """A JSON object whose fields are taken out as they are checked, so that what is left was not."""

    def __init__(self, value: object, what: str) -> None:
        self.left: dict[str, object] = dict(of_kind(value, dict, what))

    def take(self, name: str) -> object:
        confirm(name in self.left, f"the field `{name}` is missing")
        return self.left.pop(name)

    def optional(self, name: str) -> object:
        return self.left.pop(name, None)

    def given(self, name: str, kind: type[T]) -> T:
        """A field without which the file is no certificate."""
        return of_kind(self.optional(name), kind, f"`{name}`")

    def finish(self) -> None:
        need(not self.left, "these fields are not checked: " + ", ".join(self.left))


def enclosure(value: object) -> Enclosure:
    texts = [of_kind(end, str, "an end of an enclosure") for end in of_kind(value, list, "an enclosure")]
    need(len(texts) == 2, "an enclosure does not have two ends", NotACertificate)
    return Enclosure(*({"inf": inf, "-inf": -inf}.get(text) or exact(decimal(text, NotACertificate)) for text in texts))


def finite_enclosure(value: object) -> tuple[Number, Number]:
    low, high = enclosure(value)
    if not isinstance(low, Number) or not isinstance(high, Number):
        raise NotACertificate("an enclosure is infinite where it cannot be")
    return low, high


def read_json(data: bytes) -> object:
    try:
        return json.loads(data.decode("utf-8-sig"), object_pairs_hook=_object)
    except (ValueError, RecursionError) as error:
        raise NotACertificate(f"it is not JSON: {error}") from error


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    need(len(dict(pairs)) == len(pairs), "an object names a field twice", NotACertificate)
    return dict(pairs)

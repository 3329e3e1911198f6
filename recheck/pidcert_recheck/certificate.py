"""The shape of a certificate's JSON. Nothing here judges a claim."""

import json
from dataclasses import dataclass
from typing import NoReturn, TypeVar

from .errors import FalseClaim, NotACertificate
from .number import Number, exact
from .tokens import decimal
from .values import Enclosure

T = TypeVar("T")
KINDS = {str: "text", int: "a whole number", list: "a list", dict: "an object", bool: "true or false"}
# From the best to the worst. The verdict is the worst status of any result.
STATUSES = ["proved", "estimated", "undecided", "refuted"]


def of_kind(value: object, kind: type[T], what: str) -> T:
    if type(value) is not kind:
        raise NotACertificate(f"{what} is not {KINDS[kind]}")
    return value


class Fields:
    """A JSON object whose fields are taken out as they are checked, so that what is left was not."""

    def __init__(self, value: object, what: str) -> None:
        self.left: dict[str, object] = dict(of_kind(value, dict, what))

    def take(self, name: str) -> object:
        if name not in self.left:
            raise FalseClaim(f"the field `{name}` is missing")
        return self.left.pop(name)

    def optional(self, name: str) -> object:
        return self.left.pop(name, None)


def enclosure(value: object) -> Enclosure:
    ends = of_kind(value, list, "an enclosure")
    if len(ends) != 2:
        raise NotACertificate("an enclosure does not have two ends")
    return Enclosure(_end(ends[0]), _end(ends[1]))


def finite_enclosure(value: object) -> tuple[Number, Number]:
    ends = enclosure(value)
    if not isinstance(ends.low, Number) or not isinstance(ends.high, Number):
        raise NotACertificate("an enclosure is infinite where it cannot be")
    return ends.low, ends.high


def _end(value: object) -> Number | float:
    text = of_kind(value, str, "an end of an enclosure")
    if text in ("inf", "-inf"):
        return float(text)
    number = decimal(text)
    if number is None:
        raise NotACertificate(f"{text[:40]!r} is not a decimal")
    return exact(number)


@dataclass(frozen=True)
class Certificate:
    spec: str
    settings: dict[str, str]
    verdict: str
    results: list[dict[str, object]]
    # The other fields, such as the title.
    heading: dict[str, object]


def read_certificate(data: bytes) -> Certificate:
    try:
        document = json.loads(data.decode("utf-8-sig"), object_pairs_hook=_object, parse_constant=_refuse)
    except (ValueError, RecursionError) as error:
        raise NotACertificate(f"it is not JSON: {error}") from error
    fields = of_kind(document, dict, "the file")
    if of_kind(fields.pop("format", None), int, "`format`") != 1:
        raise NotACertificate("its format is not 1")
    spec = of_kind(fields.pop("spec", None), str, "`spec`")
    settings = of_kind(fields.pop("set", None), dict, "`set`")
    for setting in settings.values():
        of_kind(setting, str, "a value of `set`")
    verdict = of_kind(fields.pop("verdict", None), str, "`verdict`")
    results = of_kind(fields.pop("results", None), list, "`results`")
    for result in results:
        of_kind(of_kind(result, dict, "a result").get("objective"), str, "a result's `objective`")
        of_kind(result.get("line"), int, "a result's `line`")
        of_kind(result.get("status"), str, "a result's `status`")
    # The proofs are not read, since each claim is proved afresh. Warnings claim nothing.
    of_kind(fields.pop("proofs", None), list, "`proofs`")
    fields.pop("warnings", None)
    return Certificate(spec, settings, verdict, results, fields)


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields = dict(pairs)
    if len(fields) != len(pairs):
        raise NotACertificate("an object names a field twice")
    return fields


def _refuse(word: str) -> NoReturn:
    raise ValueError(f"{word} is no number")

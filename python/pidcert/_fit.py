"""From a step test to a box of models."""

import json
import math
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import Any, Literal

from . import _native
from ._errors import SpecError
from ._fields import Fields
from ._page import framed

Model = Literal["first_order", "two_lags", "oscillating", "integrating"]


class Fit(Fields):
    """An estimate: `model`, `parameters`, `rms` and `warnings`, as `pidcert fit --json` gives them."""

    def __init__(self, text: str, spec: str, page: str):
        super().__init__(json.loads(text))
        self.spec = spec
        """A spec that tunes for the whole box, for `pidcert.run`."""
        self._page = page

    def _repr_html_(self) -> str:
        return framed(self._page)


def reading(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return math.nan


def plain(values: Any) -> list[Any]:
    """NumPy's dates and durations become Python's."""
    kind = getattr(getattr(values, "dtype", None), "kind", "")
    if kind in ("M", "m") and type(values).__name__ == "ndarray":
        return list(values.astype(f"{kind}8[us]").tolist())
    return list(values)


def seconds(times: list[Any]) -> list[float] | None:
    """The seconds since the first of some dates or durations. There are none for plain numbers."""
    known = [time for time in times if isinstance(time, datetime | timedelta) and str(time) != "NaT"]
    if not known:
        return None
    first: Any = known[0]
    return [(time - first).total_seconds() if isinstance(time, type(first)) else math.nan for time in times]


def fit(time: Iterable[Any], input: Iterable[Any], output: Iterable[Any], model: Model | None = None) -> Fit:
    """Estimates a model and ranges for its parameters, from a test in which the input moves.

    Times are numbers, or else dates or durations, which give seconds. Values that are no numbers are skipped. Without
    a `model`, it is the simplest that the data support.
    """
    times, inputs, outputs = plain(time), plain(input), plain(output)
    if not len(times) == len(inputs) == len(outputs):
        raise SpecError(f"time, input and output have {len(times)}, {len(inputs)} and {len(outputs)} values")
    elapsed = seconds(times)
    rows = zip(elapsed or map(reading, times), map(reading, inputs), map(reading, outputs), strict=True)
    return Fit(*_native.fit(list(rows), model, elapsed is not None))

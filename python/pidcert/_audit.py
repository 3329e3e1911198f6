"""One spec for many rows."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from . import _native
from ._errors import SpecError
from ._report import Report
from ._text import Source, number, spec_bytes


def cell(value: object) -> str | None:
    """None for a missing value. What is no number stays text, which makes its row an error."""
    if isinstance(value, str):
        return value.strip() or None
    if value is None or str(value) in ("nan", "<NA>", "NaT"):
        return None
    try:
        return number(value, "a cell")
    except (TypeError, SpecError):
        return f"<{type(value).__name__} {value}>"


def cells(column: Any) -> Sequence[str | None]:
    # A column of ordinary doubles needs no look at each.
    if str(column.dtype) == "float64":
        values = column.tolist()
        if math.isfinite(sum(values)):
            return list(map(repr, values))
    return [cell(value) for value in column.to_numpy()]


def key_of(name: str, names: Sequence[str], keys: Sequence[object]) -> object:
    """The key that is the input's name, or else that name in other capitals. None if there is none."""
    alike = [key for key in keys if key == name]
    if not alike:
        alike = [key for key in keys if isinstance(key, str) and key.lower() == name.lower() and key not in names]
    if len(alike) > 1:
        raise SpecError(f"several columns are named like the input {name}")
    return alike[0] if alike else None


def of_frame(frame: Any, inputs: list[tuple[str, bool]]) -> Sequence[Sequence[str | None]]:
    names = [name for name, _ in inputs]
    columns: list[Sequence[str | None]] = []
    for name, has_a_default in inputs:
        key = key_of(name, names, list(frame.columns))
        if key is None and not has_a_default:
            raise SpecError(f"no column is named {name}", help=f"the columns are {', '.join(map(str, frame.columns))}")
        columns.append([None] * len(frame) if key is None else cells(frame[key]))
    return list(zip(*columns, strict=True))


def of_mappings(rows: Iterable[object], names: list[str]) -> Sequence[Sequence[str | None]]:
    table = []
    for row in rows:
        if not isinstance(row, Mapping):
            raise TypeError(f"a row is a mapping from the inputs' names to values, not {type(row).__name__}")
        keys = [key_of(name, names, list(row)) for name in names]
        table.append([None if key is None else cell(row[key]) for key in keys])
    return table


def audit(spec: Source, rows: Iterable[Any]) -> list[Report]:
    """Runs a spec for each row of a DataFrame, or each of some mappings, on all cores.

    Columns that are named like the spec's inputs set them. A bad row's report has the verdict "error".
    """
    source = spec_bytes(spec)
    inputs = _native.inputs(source)
    if not inputs:
        raise SpecError("the spec has no inputs, so every row would be the same loop", help="add a line such as `input K`")
    names = [name for name, _ in inputs]
    table = of_frame(rows, inputs) if hasattr(rows, "columns") else of_mappings(rows, names)
    outcomes = zip(_native.audit(source, table), table, strict=True)
    return [Report(verdict, text, source, names, values) for (verdict, text), values in outcomes]

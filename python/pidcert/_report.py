"""Running a spec, and what comes of it."""

import json
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from . import _native
from ._errors import SpecError
from ._fields import Fields, converted
from ._page import framed
from ._text import Source, Value, number, spec_bytes

# Those for which the command exits with 0.
PASSING = ("proved", "estimated")


class Result(Fields):
    """The result of one `require` or `find` line. It is true only if its `status` is "proved" or "estimated"."""

    def __init__(self, fields: dict[str, Any], report: "Report"):
        super().__init__(fields)
        self.report = report

    def __bool__(self) -> bool:
        return self._fields["status"] in PASSING

    def _repr_html_(self) -> str | None:
        return self.report._repr_html_()


class Report:
    """The results of a spec. It is true only if its `verdict` is "proved" or "estimated".

    The other fields of the JSON report are attributes too.
    """

    def __init__(self, verdict: str, text: str, spec: bytes, names: Sequence[str], values: Sequence[str | None]):
        self.verdict = verdict
        """"proved", "estimated", "undecided" or "refuted", and for a bad row of an audit "error"."""
        self._json = text
        self._spec = spec
        self._names = names
        self._values = values

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return dict(json.loads(self._json))

    @cached_property
    def _native(self) -> _native.Report:
        """A row of an audit, or a report that was pickled, is run again for its proofs."""
        given = [(name, value) for name, value in zip(self._names, self._values, strict=True) if value is not None]
        return _native.run(self._spec, given)

    @property
    def results(self) -> list[Result]:
        """One for each `require` or `find` line, in order."""
        return [Result(fields, self) for fields in self._fields.get("results", [])]

    @property
    def warnings(self) -> list[Fields]:
        """What the spec may not mean. Each has a `line` and a `message`."""
        return [Fields(fields) for fields in self._fields.get("warnings", [])]

    def to_json(self) -> str:
        """The report as `pidcert run --json` gives it."""
        return self._json

    def certificate(self) -> str:
        """The report with its spec and its proofs, for `pidcert.verify` or the command of that name."""
        return self._native.certificate()

    def to_html(self) -> str:
        """The page that `pidcert run --html` writes."""
        return self._native.page()

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._fields:
            raise AttributeError(f"the report has no field {name!r}")
        return converted(self._fields[name], name)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_native"}

    def __bool__(self) -> bool:
        return self.verdict in PASSING

    def __str__(self) -> str:
        if self.verdict == "error":
            error = self._fields["error"]
            return f"error: {SpecError(error['message'], error.get('line'), error.get('column'), error.get('help'))}"
        return self._native.text()

    def __repr__(self) -> str:
        return f"<pidcert.Report: {self.verdict}>"

    def _repr_html_(self) -> str | None:
        return None if self.verdict == "error" else framed(self.to_html())


def run(spec: Source, /, **values: Value) -> Report:
    """Answers the objectives of a spec: its text, or the Path of its file.

    The values set its inputs, or override a `let`. Each is a number, or an expression such as "90 sec".
    """
    source = spec_bytes(spec)
    written = {name: value if isinstance(value, str) else number(value, name) for name, value in values.items()}
    native = _native.run(source, list(written.items()))
    text = native.json()
    fields = json.loads(text)
    report = Report(fields["verdict"], text, source, list(written), list(written.values()))
    vars(report).update(_fields=fields, _native=native)
    return report

"""A whole certificate against its spec."""

from flint import ctx

from . import symbols
from .build import Builder
from .certificate import STATUSES, Certificate, Fields, enclosure
from .display import show_number, show_quasi
from .errors import CannotVouch
from .loop import Loop
from .report import FALSE, NOT_VOUCHED, Report
from .results import ResultCheck, finish, is_covered, require
from .spec import Objective, Spec, read_spec
from .values import exactly, lies_in

PRECISIONS = [320, 2048]
# Words for a reader, which claim nothing.
REMARKS = ["note", "warning", "reason", "help"]


def check(certificate: Certificate) -> Report:
    for bits in PRECISIONS:
        with ctx.workprec(bits):
            symbols.forget()
            report = Report()
            with report.guard("the spec"):
                _check_all(certificate, read_spec(certificate.spec, certificate.settings), report)
        if report.exit_code() == 1 or not report.wants_more_bits:
            break
    return report


def _check_all(certificate: Certificate, spec: Spec, report: Report) -> None:
    builder = Builder(spec)
    heading = Fields(certificate.heading, "the certificate")
    sample_time = heading.optional("sample_time")
    with report.claim(f"the verdict {certificate.verdict}, given the statuses, and the heading"):
        _check_heading(certificate, builder, heading)
    require(len(certificate.results) == len(spec.objectives), f"it has {len(spec.objectives)} objectives")

    loop = None
    with report.guard("the loop"):
        loop = builder.loop()
    report.loop = _describe(certificate, builder, loop)
    if loop is not None and (loop.sample_time is not None or sample_time is not None):
        with report.claim("the sample time"):
            require(sample_time is not None, "it is missing")
            time = loop.sample_time
            require(time is not None and lies_in(exactly(time), enclosure(sample_time)), "it is not that of the spec")

    before = len(report.findings)
    for objective, result in zip(spec.objectives, certificate.results, strict=True):
        with report.guard(f"line {objective.line}, {objective.name}"):
            fields = Fields(result, "a result")
            require(fields.take("objective") == objective.name, "the result is that of another objective")
            require(fields.take("line") == objective.line, "the result is that of another line")
            _check_result(builder, loop, objective, fields, report)

    # Format 1 began by taking an uncertain name that is set for a plain number, and such certificates stay valid.
    if any(spec.names[name].kind in ("in", "+-") for name in spec.settings):
        if any(outcome == FALSE for outcome, _, _ in report.findings[before:]):
            _allow_older_reading(certificate, spec, report, before)


def _check_heading(certificate: Certificate, builder: Builder, heading: Fields) -> None:
    require(heading.optional("title") == builder.spec.title, "the title is not that of the spec")
    require(heading.optional("time_unit") == builder.spec.time_unit, "the time unit is not that of the spec")
    require(heading.optional("pade") is (True if builder.uses_pade() else None), "`pade` does not match the spec")
    statuses = [str(result["status"]) for result in certificate.results]
    if not set(statuses) <= set(STATUSES):
        raise CannotVouch("a status is unknown")
    require(certificate.verdict == max(statuses, key=STATUSES.index, default=None), "it is not the worst status")
    finish(heading)


def _check_result(builder: Builder, loop: Loop | None, objective: Objective, fields: Fields, report: Report) -> None:
    status = fields.take("status")
    if not is_covered(objective):
        raise CannotVouch("this checker does not cover that objective")
    if status not in ("proved", "refuted"):
        raise CannotVouch(f"it is {status}")
    if loop is None:
        raise CannotVouch("there is no loop to check it on")
    scope = "for the nominal plant " if builder.is_box() else ""
    if builder.is_box() and (objective.is_required or fields.optional("nominal") is not True):
        raise CannotVouch("it is about a box of plants")
    for remark in REMARKS:
        fields.optional(remark)
    before = len(report.findings)
    ResultCheck(loop, builder.scope, objective, fields, report).run(status == "proved")
    if len(report.findings) == before:
        # Margins have had a line for each of their parts instead.
        with report.claim(f"line {objective.line}, {objective.name}: {scope}{status}"):
            pass


def _allow_older_reading(certificate: Certificate, spec: Spec, report: Report, first_result: int) -> None:
    spec.names.update(spec.settings)
    symbols.forget()
    older = Report()
    spec.settings = {}
    _check_all(certificate, spec, older)
    if older.exit_code() != 1:
        reason = "they can hold only if an uncertain name that is set counts as a plain number, as it once did"
        report.findings[first_result:] = [(NOT_VOUCHED, "the results", reason)]


def _describe(certificate: Certificate, builder: Builder, loop: Loop | None) -> list[tuple[str, str]]:
    spec = builder.spec
    lines = [(label, text) for label, text in (("title", spec.title), ("time unit", spec.time_unit)) if text]
    lines += [("set", f"{name} = {value}") for name, value in certificate.settings.items()]
    for name in sorted(builder.scope.uncertain):
        lines.append(("nominal", f"{name} = {show_number(builder.scope.values[name].number())}"))
    lines += builder.shown
    if loop is not None and loop.has_gain:
        lines.append(("roots are of", show_quasi(loop.characteristic, loop.sample_time)))
    return lines

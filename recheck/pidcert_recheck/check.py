"""A whole certificate against its spec."""

from flint import ctx

from . import symbols
from .build import build, uses_pade
from .certificate import Fields, enclosure, of_kind
from .errors import CannotVouch, NotACertificate, confirm, need
from .report import Report
from .results import check_result
from .scope import Scope
from .spec import Spec
from .values import exactly

# From the best to the worst. The verdict is the worst status of any result.
STATUSES = ["proved", "estimated", "undecided", "refuted"]


def check(document: object) -> Report:
    for bits in (320, 2048):
        with ctx.workprec(bits):
            symbols.forget()
            report = _check_once(Fields(document, "the file"))
        if report.exit_code() == 1 or not report.wants_more_bits:
            break
    return report


def _check_once(fields: Fields) -> Report:
    need(fields.given("format", int) == 1, "its format is not 1", NotACertificate)
    text, verdict = fields.given("spec", str), fields.given("verdict", str)
    settings = {name: of_kind(value, str, "a value of `set`") for name, value in fields.given("set", dict).items()}
    results = [Fields(result, "a result") for result in fields.given("results", list)]
    places = [(result.given("line", int), result.given("objective", str)) for result in results]
    statuses = [of_kind(result.left.get("status"), str, "`status`") for result in results]
    # The proofs are not read, since each claim is proved afresh. Warnings claim nothing.
    fields.given("proofs", list)
    fields.optional("warnings")

    report = Report()
    report.loop += [("set", f"{name} = {value}") for name, value in settings.items()]
    with report.claim(f"the verdict, {verdict}, follows from the statuses"):
        need(set(statuses) <= set(STATUSES), "a status is unknown")
        confirm(verdict == max(statuses, key=STATUSES.index, default=None), "it does not")
    loop = None
    with report.claim("the spec gives a fixed loop, and this heading and these objectives"):
        spec = Spec(text, settings)
        scope = Scope(spec)
        report.loop[:0] = [
            (label, text) for label, text in (("title", spec.title), ("time unit", spec.time_unit)) if text
        ]
        confirm(places == [(each.line, each.call.text) for each in spec.objectives], "the objectives are not its own")
        confirm(fields.optional("title") == spec.title, "the title is not its own")
        confirm(fields.optional("time_unit") == spec.time_unit, "the time unit is not its own")
        loop = build(scope, report)
        confirm(fields.optional("pade") is (uses_pade(scope) or None), "`pade` does not match it")
        if loop.sample_time is not None:
            confirm(
                exactly(loop.sample_time).lies_in(enclosure(fields.take("sample_time"))), "the sample time is wrong"
            )
        confirm(fields.optional("sample_time") is None, "it has no sample time")
        fields.finish()
    for index, (line, name) in enumerate(places):
        with report.claim(f"line {line}, {name}, {statuses[index]}"):
            if loop is None:
                raise CannotVouch("there is no loop to check it on")
            check_result(loop, scope, spec.objectives[index], results[index], report)
    return report

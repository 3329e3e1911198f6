//! Values and intervals on a page, with the spec's digits and unit of time.

use super::page::{GLUE, Page};
use crate::trusted::algebra::Rounding;
use crate::trusted::kernel::{Span, Value};
use crate::trusted::notation::digits::{for_problem, read_back, shown_towards};

/// Enough for an engineer, and the default tolerance proves them.
const USUAL_DIGITS: usize = 5;
/// JSON has so many digits beyond the tolerance, which the text leaves out.
const GUARD_DIGITS: usize = 2;
/// How many lengths to try for the ends of a narrow interval.
const LENGTHS_TO_TRY: usize = 15;

/// The ends of an open interval, as text.
pub(super) struct Ends {
    pub(super) from: String,
    pub(super) to: String,
}

impl Ends {
    fn inward(span: &Span, digits: usize) -> Self {
        Self {
            from: shown_towards(&span.from, digits, Rounding::Up),
            to: shown_towards(&span.to, digits, Rounding::Down),
        }
    }

    /// Whether rounding has made the ends meet or pass each other.
    fn seem_empty(&self) -> bool {
        let Some(from) = read_back(&self.from) else { return false };
        let Some(to) = read_back(&self.to) else { return false };
        from >= to
    }
}

impl Page<'_> {
    /// The usual digits, or more where the spec asks for a finer tolerance.
    pub(super) fn digits(&self) -> usize {
        if self.problem.tolerance.is_none() {
            return USUAL_DIGITS;
        }
        USUAL_DIGITS.max(for_problem(self.problem) - GUARD_DIGITS)
    }

    pub(super) fn value(&self, value: &Value) -> String {
        self.towards(value, Rounding::Nearest)
    }

    pub(super) fn towards(&self, value: &Value, rounding: Rounding) -> String {
        shown_towards(value, self.digits(), rounding)
    }

    pub(super) fn time(&self, value: &Value, rounding: Rounding) -> String {
        self.towards(value, rounding) + &self.unit(value, " ")
    }

    pub(super) fn frequency(&self, value: &Value) -> String {
        if let Some((unit, size)) = &self.problem.description.frequency_unit
            && value.range.is_bounded()
        {
            let in_that_unit = &value.range / Value::of(size).range;
            return format!("{} {unit}", self.value(&Value::within(&in_that_unit)));
        }
        self.value(value) + &self.unit(value, " rad/")
    }

    /// The spec's unit of time after a prefix, if it has one and the value is finite.
    pub(super) fn unit(&self, value: &Value, prefix: &str) -> String {
        match self.problem.time_unit {
            Some(unit) if !value.is_infinite() => format!("{prefix}{unit}"),
            Some(_) | None => String::new(),
        }
    }

    /// The ends of an open interval, rounded inward, with the digits that it takes to keep them in order.
    pub(super) fn ends(&self, span: &Span) -> Ends {
        let fewest = self.digits();
        for digits in fewest..fewest + LENGTHS_TO_TRY {
            let ends = Ends::inward(span, digits);
            if !ends.seem_empty() {
                return ends;
            }
        }
        Ends::inward(span, fewest)
    }

    /// Open intervals of a named quantity, as inequalities.
    pub(super) fn spans(&self, name: &str, spans: &[Span]) -> String {
        if spans.is_empty() {
            return format!("no {name}");
        }
        let inequalities: Vec<_> = spans.iter().map(|span| self.span(name, span)).collect();
        inequalities.join("  or  ")
    }

    fn span(&self, name: &str, span: &Span) -> String {
        let Ends { from, to } = self.ends(span);
        let is_point = span.from.exact.is_some() && span.from.exact == span.to.exact;
        match (span.from.is_infinite(), span.to.is_infinite()) {
            (true, true) => format!("any {name}"),
            (true, false) => format!("{name} < {to}"),
            (false, true) => format!("{name} > {from}"),
            (false, false) if is_point => format!("{name} = {}", self.value(&span.from)),
            (false, false) => format!("{from}{GLUE}<{GLUE}{name}{GLUE}<{GLUE}{to}"),
        }
    }
}

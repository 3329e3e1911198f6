//! What a spec says and its author may not mean. None of this changes how the spec is read.

use super::evaluate::{Scope, Value};
use super::fault::{Fault, Span, quoted};
use super::tree::{Expr, Kind, Link};
use super::units::Unit;
use crate::trusted::algebra::Number;
use crate::trusted::error::Warning;

/// Nobody reads more than these.
const MOST_WARNINGS: usize = 50;
const DASHES: [char; 5] = ['-', '−', '–', '‐', '‑'];

#[derive(Default)]
pub(super) struct Warnings {
    always_strict: Vec<Fault>,
    others: Vec<Fault>,
}

fn note(list: &mut Vec<Fault>, fault: Fault) {
    if list.len() < MOST_WARNINGS && !list.contains(&fault) {
        list.push(fault);
    }
}

impl Warnings {
    pub(super) fn add(&mut self, fault: Fault) {
        note(&mut self.others, fault);
    }

    /// Takes over the warnings about a text that is not the spec.
    pub(super) fn take_from(&mut self, other: Warnings, context: impl Fn() -> String) {
        for fault in other.always_strict {
            note(&mut self.always_strict, fault.elsewhere(&context()));
        }
        for fault in other.others {
            note(&mut self.others, fault.elsewhere(&context()));
        }
    }

    pub(super) fn in_source(self, source: &str) -> Vec<Warning> {
        let mut warnings = Vec::new();
        for (faults, is_always_strict) in [(self.always_strict, true), (self.others, false)] {
            for fault in faults {
                warnings.push(Warning { error: fault.in_source(source), is_always_strict });
            }
        }
        warnings
    }
}

/// A term of a sum, as far as a warning needs it.
pub(super) struct Summand<'a> {
    pub(super) span: &'a Span,
    pub(super) is_dynamic: bool,
    pub(super) unit: Option<Unit>,
}

/// A short decimal, if the number is one.
fn spelled(number: &Number) -> Option<String> {
    let decimal = crate::trusted::algebra::Decimal::exactly(&number.rational()?)?.to_string();
    (decimal.len() <= 20).then_some(decimal)
}

impl Scope<'_> {
    /// `2 +- 0.5` outside the `let` that makes a name uncertain, and `6 dB + 10 dB`.
    pub(super) fn warn_of_a_sum(&mut self, terms: &[Summand]) {
        for pair in terms.windows(2) {
            let (left, right) = (&pair[0], &pair[1]);
            if !left.is_dynamic && !right.is_dynamic {
                self.warn_of_plus_minus(left.span, right.span);
            }
        }
        let mut levels = terms.iter().filter(|term| term.unit == Some(Unit::Decibel));
        if let (Some(first), Some(second)) = (levels.next(), levels.next()) {
            let fault = Fault::at(&(first.span.start..second.span.end), "decibels are ratios, so this adds the ratios and not the levels")
                .help("write the total in dB, or multiply the ratios, as in (6 dB)*(10 dB) for 16 dB; divide for a difference");
            note(&mut self.warnings.always_strict, fault);
        }
    }

    /// `+-` between two numbers, in a sum or in a row.
    pub(super) fn warn_of_plus_minus(&mut self, left: &Span, right: &Span) {
        let between = self.flat[left.end..].trim_start();
        if between.strip_prefix('+').is_some_and(|rest| rest.starts_with(DASHES)) {
            let both = left.start..right.end;
            let fault =
                Fault::at(&both, "`+-` makes nothing uncertain here: it is read as a minus").help(format!(
                    "for a range, write let X = {} in the spec and use X; otherwise leave the + out",
                    self.text(&both)
                ));
            note(&mut self.warnings.always_strict, fault);
        }
    }

    /// `1/2 min`. With a unit above the line too, as in `90 sec/1 min`, there is one reading.
    pub(super) fn warn_of_a_unit_below(&mut self, factors: &[(Link, Expr)]) {
        let has_unit = |expr: &Expr| matches!(expr.kind, Kind::Literal { unit: Some(_), .. });
        for place in 1..factors.len() {
            let (Link::Over, below) = &factors[place] else { continue };
            let Kind::Literal { digits, unit: Some(unit), .. } = &below.unsigned().kind else { continue };
            if has_unit(&factors[place - 1].1) {
                continue;
            }
            let above = factors[0].1.span.start..factors[place - 1].1.span.end;
            let whole = above.start..below.span.end;
            let (above, divisor, unit) = (self.text(&above), self.text(&below.span), unit.name());
            let digits = self.text(&(below.span.start..digits.end));
            let quotient = above.parse::<f64>().ok().zip(digits.parse::<f64>().ok());
            let quotient =
                quotient.map(|(above, below)| (above / below).to_string()).filter(|it| it.len() < 10);
            let other_reading = match quotient {
                Some(quotient) => format!("{quotient} {unit}"),
                None if unit == "dB" => format!("10^({above}/{digits}/20)"),
                None => format!("({above}/{digits})*1 {unit}"),
            };
            self.warnings.add(
                Fault::at(&whole, format!("{} is read as {above}/({divisor})", quoted(&self.text(&whole))))
                    .help(format!("if that is meant, write those brackets; for a quotient that is itself in {unit}, write {other_reading}")),
            );
        }
    }

    /// `let T = 600 s`.
    pub(super) fn warn_of_seconds(&mut self, expr: &Expr) {
        if let Kind::Group(inner) = &expr.kind {
            return self.warn_of_seconds(inner);
        }
        let Kind::Product(factors) = &expr.kind else { return };
        let [(_, number), (Link::Adjacent, name)] = &factors[..] else { return };
        let is_plain = matches!(number.unsigned().kind, Kind::Literal { unit: None, .. });
        let word = &self.flat[name.span.clone()];
        let is_s = word.eq_ignore_ascii_case("s") && !self.definitions.contains_key(word);
        if is_plain && is_s && number.span.end < name.span.start {
            let number = self.text(&number.span);
            let setup = if self.time_unit.is_some() { "" } else { " and give the spec a `time_unit`" };
            self.warnings.add(
                Fault::at(&expr.span, format!("this is {number} times the Laplace variable s"))
                    .help(format!("for seconds write {number} sec{setup}, and for the product {number}*s")),
            );
        }
    }

    /// `K0 +- 50%*K0`.
    pub(super) fn warn_of_a_spread(&mut self, expr: &Expr, spread: &Value) {
        if !spread.origin.percentage || spread.is_plain_percentage {
            return;
        }
        let text = self.text(&expr.span);
        let reading = if spread.percent {
            let share = spelled(&(spread.scalar() * Number::Whole(100)));
            format!("{} of the middle value", share.map_or("a share".into(), |it| it + "%"))
        } else {
            "an amount, not as a share of the middle value".into()
        };
        let fault = Fault::at(&expr.span, format!("the spread {} is read as {reading}", quoted(&text))).help(
            "for a share write a percentage alone, and for an amount write decimals, such as 0.5 for 50%",
        );
        self.warnings.add(fault);
    }

    /// `pb = 10*drift`, where drift is a percentage.
    pub(super) fn warn_of_a_band(&mut self, expr: &Expr, band: &Value) {
        if !band.origin.percentage || band.is_plain_percentage {
            return;
        }
        let text = self.text(&expr.span);
        let (reading, other) = if band.percent { ("1", "100") } else { ("100", "1") };
        let in_percent = band.scalar() * Number::Whole(if band.percent { 100 } else { 1 });
        let size = spelled(&in_percent).map_or(String::new(), |it| format!("a band of {it}%, which is "));
        self.warnings.add(
            Fault::at(&expr.span, format!("{} is read as {size}kc = {reading}/({text})", quoted(&text)))
                .help(format!("write that in place of pb, or kc = {other}/({text}) for the other reading")),
        );
    }

    /// The names behind some bits of an origin, if they range over the box.
    pub(super) fn ranging_names(&self, bits: u32) -> Vec<&str> {
        let is_wanted = |name: &&str| {
            let is_declared = self.definitions[name].body.is_uncertain();
            is_declared
                && self.values.get(name).is_some_and(|it| it.origin.uncertain & bits & self.ranging != 0)
        };
        let mut names: Vec<&str> = self.definitions.keys().copied().filter(is_wanted).collect();
        names.sort_by_key(|name| self.definitions[name].line);
        names
    }

    /// An uncertain name in both the plant and the controller.
    pub(super) fn warn_of_retuning(&mut self, shared: u32, controller: &Span) {
        if shared & self.ranging == 0 {
            return;
        }
        let names = self.ranging_names(shared);
        let listed = names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(" and ");
        let calls = names.iter().map(|name| format!("nominal({name})")).collect::<Vec<_>>().join(" and ");
        self.warnings.add(
            Fault::at(controller, format!("the controller shares {listed} with the plant, so it is retuned for each plant of the box"))
                .help(format!("for one fixed tuning, write {calls} in the controller and in the names that it uses")),
        );
    }

    /// An uncertain name in an argument of the objective that was just read.
    pub(super) fn warn_of_an_argument(&mut self, objective: &Span) {
        if self.origin.uncertain & self.ranging == 0 {
            return;
        }
        for name in
            self.ranging_names(self.origin.uncertain).into_iter().map(str::to_owned).collect::<Vec<_>>()
        {
            self.warnings.add(
                Fault::at(
                    objective,
                    format!("an argument holds the uncertain {}, so its middle was taken", quoted(&name)),
                )
                .help(format!("write nominal({name}) to say so, or the number that you mean")),
            );
        }
    }

    /// `filter` without a derivative, and `n` without `td`.
    pub(super) fn warn_of_an_idle_filter(&mut self, place: &Span, example: Option<&Expr>) {
        let lag = example.map_or("T".into(), |lag| match lag.kind {
            Kind::Sum(_) => format!("({})", self.text(&lag.span)),
            _ => self.text(&lag.span),
        });
        self.warnings.add(
            Fault::at(
                place,
                format!(
                    "{} is ignored, since it filters the derivative and there is none",
                    quoted(&self.text(place))
                ),
            )
            .help(format!(
                "leave it out; a filter on the measurement goes into the plant, as a factor 1/({lag}*s + 1)"
            )),
        );
    }
}

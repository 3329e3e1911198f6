//! Margins, requirements, roots and delays in words.

use rug::Float;
use rug::float::Round;

use super::page::{Page, plural};
use super::stability::in_words;
use crate::trusted::algebra::{Number, Rounding};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::error::harmless;
use crate::trusted::kernel::audit::{Measurement, Root};
use crate::trusted::kernel::objective::{Judgement, Margins, Unstable};
use crate::trusted::kernel::{Span, Value};
use crate::trusted::model::{Goal, MARGINS, Margin, Measure, Requirement};
use crate::trusted::notation::digits::{safe_side, shown_against, shown_number, shown_towards};

/// Longer lists of roots are cut short; the JSON report has them whole.
const MOST_ROOTS: usize = 40;

/// The bound as the spec wrote it, such as `≥ 45°`.
pub(crate) fn required(requirement: &Requirement) -> String {
    let written = harmless(&requirement.written)
        .replace(" deg", "°")
        .replace("deg", "°")
        .replace('-', "−")
        .replace("e−", "e-");
    let unit = if requirement.measure == Measure::Margin(Margin::Phase) && !written.contains('°') {
        "°"
    } else {
        ""
    };
    format!("{} {written}{unit}", if requirement.at_least { "≥" } else { "≤" })
}

fn decibels(ratio: &Value, rounding: Rounding) -> Option<String> {
    let level = |end: &Float, round: Round| {
        let (logarithm, _) = Float::with_val_round(64, end.log10_ref(), round);
        Float::with_val(80, logarithm * 20u32)
    };
    let range = Interval::new(level(&ratio.range.low, Round::Down), level(&ratio.range.high, Round::Up));
    range.is_bounded().then(|| format!("{} dB", shown_towards(&Value::within(&range), 4, rounding)))
}

impl Page<'_> {
    fn unit_of(&self, measure: Measure, value: &Value) -> String {
        match measure {
            Measure::Margin(Margin::Phase) if !value.is_infinite() => "°".into(),
            Measure::Margin(Margin::Delay) => self.unit(value, " "),
            Measure::DecayRate => self.unit(value, "/"),
            _ => String::new(),
        }
    }

    /// A measure with its unit, rounded to the safe side.
    pub(crate) fn measure(&self, measure: Measure, value: &Value) -> String {
        self.towards(value, safe_side(measure)) + &self.unit_of(measure, value)
    }

    /// The same beside a requirement, which it meets if that `holds`.
    pub(super) fn judged(&self, requirement: &Requirement, value: &Value, holds: bool) -> String {
        shown_against(value, self.digits(), requirement, holds) + &self.unit_of(requirement.measure, value)
    }

    /// The level in dB and the frequency, where a measure has them.
    pub(super) fn details(&self, measure: Measure, margin: &Measurement) -> String {
        let level = decibels(&margin.value, safe_side(measure))
            .filter(|_| matches!(measure, Measure::Margin(Margin::GainUp | Margin::GainDown)));
        let is_peak = matches!(measure, Measure::Peak(_));
        // The frequency of a peak is a decimal near it, whose last digits mean nothing.
        let place = margin.frequency.as_ref().map(|at| Value::within(&at.range));
        let place = place.as_ref().map(|at| match at.range.is_bounded() {
            false => "as ω → ∞".to_owned(),
            true if self.problem.time_unit.is_none() => {
                format!("{} ω = {}", if is_peak { "near" } else { "at" }, self.value(at))
            }
            true => format!("{} {}", if is_peak { "near" } else { "at" }, self.frequency(at)),
        });
        level.into_iter().chain(place).collect::<Vec<_>>().join(" ")
    }

    pub(super) fn root(&self, root: &Root) -> String {
        let times = if root.multiplicity > 1 { format!(" (×{})", root.multiplicity) } else { String::new() };
        let imaginary = if root.im.range.sign().is_some() {
            format!(" ± {}j", self.value(&root.im))
        } else {
            String::new()
        };
        format!("{}{imaginary}{times}", self.value(&root.re))
    }

    pub(super) fn unstable(&self, found: &Unstable) -> String {
        let rightmost = found
            .rightmost
            .as_ref()
            .map_or(String::new(), |root| format!(", the rightmost at {}", self.root(root)));
        format!("the loop is not stable: {}{rightmost}", in_words(found.count))
    }

    pub(super) fn requirement(&mut self, judgement: &Judgement, goal: &Goal) {
        let Goal::Require(requirement) = goal else { return };
        let summary = match &judgement.measured {
            Ok(margin) => {
                let (value, details) = (
                    self.judged(requirement, &margin.value, judgement.holds),
                    self.details(requirement.measure, margin),
                );
                format!("{value:<12} {details:<29} required {}", required(requirement))
            }
            Err(found) => format!("required {}, and {}", required(requirement), self.unstable(found)),
        };
        self.headline(&requirement.measure.label(), &summary);
        if judgement.is_rough {
            self.note("The exact value was out of reach. It lies in the range shown, which settles the requirement.");
        }
    }

    pub(super) fn margins(&mut self, found: Result<&Margins, &Unstable>) {
        let found = match found {
            Ok(found) => found,
            Err(unstable) => {
                return self.headline("margins", &format!("none, as {}", self.unstable(unstable)));
            }
        };
        self.headline(
            "margins",
            &format!("the loop is stable, with {}", plural(found.crossovers.len(), "crossover")),
        );
        let row = |(measure, margin): (&Measure, &Measurement)| {
            vec![
                measure.label().to_string(),
                self.measure(*measure, &margin.value),
                self.details(*measure, margin),
            ]
        };
        let mut rows: Vec<_> = MARGINS.iter().zip(&found.measures).map(row).collect();
        let crossovers = found.crossovers.iter().enumerate().filter(|_| found.crossovers.len() > 1);
        rows.extend(crossovers.map(|(k, it)| {
            [vec![format!("crossover {}", k + 1)], row((&Measure::Margin(Margin::Phase), it)).split_off(1)]
                .concat()
        }));
        self.table(&rows);
    }

    pub(super) fn stable_delays(&mut self, up_to: &Number, spans: &[Span]) {
        let end = self.time(&Value::of(up_to), Rounding::Down);
        let window = |span: &Span| self.ends(span).join(" to ") + &self.unit(&span.to, " ");
        let windows = spans.iter().map(window).collect::<Vec<_>>().join(", ");
        let summary = match spans {
            [] => format!("none from 0 to {end}"),
            [only] if only.to.range.is_zero() => "only with no delay at all".into(),
            _ => format!("{windows}; no other from 0 to {end}"),
        };
        self.headline("stable delays", &summary);
    }

    pub(super) fn roots(&mut self, right_of: &Number, roots: &[Root]) {
        let count = roots
            .iter()
            .map(|root| usize::from(root.multiplicity) * if root.im.range.sign().is_some() { 2 } else { 1 })
            .sum();
        self.headline(
            "roots",
            &format!("exactly {} right of {}", plural(count, "root"), shown_number(right_of, 6)),
        );
        self.table(&roots.iter().take(MOST_ROOTS).map(|root| vec![self.root(root)]).collect::<Vec<_>>());
        if roots.len() > MOST_ROOTS {
            self.note(&format!("and {} more, which --json lists", roots.len() - MOST_ROOTS));
        }
    }

    pub(super) fn decay_rate(&mut self, value: &Value) {
        let remark = if value.range.is_negative() { ": the loop is not stable" } else { "" };
        self.headline("decay rate", &format!("{}{remark}", self.measure(Measure::DecayRate, value)));
    }
}

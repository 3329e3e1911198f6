//! Measures, margins and requirements in words.

use rug::Float;
use rug::float::Round;

use super::page::{Page, plural};
use crate::trusted::algebra::{Number, Rounding};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::error::harmless;
use crate::trusted::kernel::Value;
use crate::trusted::kernel::audit::Measurement;
use crate::trusted::kernel::objective::{Judgement, Margins};
use crate::trusted::model::{Goal, MARGINS, Margin, Measure, Requirement, Step};
use crate::trusted::notation::digits::{safe_side, shown_against, shown_towards};
use crate::trusted::statement::asked::Asked;

/// Far more than the digits of a level need.
const LOGARITHM_BITS: u32 = 64;
/// Holds the product with 20, which is rounded to the nearest far below the digits shown.
const LEVEL_BITS: u32 = 80;
/// As in 12.76 dB.
const LEVEL_DIGITS: usize = 4;

/// What a measure is shown with.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Unit {
    /// A bare number, and its level in dB beside it.
    Decibels,
    Degrees,
    Percent,
    Time,
    PerTime,
    Frequency,
    Bare,
}

fn unit_of(measure: Measure) -> Unit {
    match measure {
        Measure::Margin(Margin::GainUp | Margin::GainDown) => Unit::Decibels,
        Measure::Margin(Margin::Phase) => Unit::Degrees,
        Measure::Step(Step::Overshoot | Step::Undershoot) => Unit::Percent,
        Measure::Margin(Margin::Delay) | Measure::Step(Step::RiseTime | Step::SettlingTime) => Unit::Time,
        Measure::DecayRate => Unit::PerTime,
        Measure::Frequency(_) => Unit::Frequency,
        Measure::Peak(_) | Measure::DiskMargin | Measure::Gain(_) | Measure::Step(Step::LoadPeak) => {
            Unit::Bare
        }
    }
}

/// `°` for an angle, `%` for a percentage, and otherwise nothing.
pub(super) fn attached_unit(measure: Measure) -> &'static str {
    match unit_of(measure) {
        Unit::Degrees => "°",
        Unit::Percent => "%",
        Unit::Decibels | Unit::Time | Unit::PerTime | Unit::Frequency | Unit::Bare => "",
    }
}

/// The bound as the spec wrote it, such as `≥ 45°`.
pub(crate) fn required(requirement: &Requirement) -> String {
    let written = harmless(&requirement.written)
        .replace(" deg", "°")
        .replace("deg", "°")
        .replace('-', "−")
        .replace("e−", "e-");
    let unit = if written.contains(['°', '%']) { "" } else { attached_unit(requirement.measure) };
    let relation = if requirement.at_least { "≥" } else { "≤" };
    format!("{relation} {written}{unit}")
}

/// 20·log₁₀(ratio), if that is finite.
fn decibels(ratio: &Value, rounding: Rounding) -> Option<String> {
    let level = |end: &Float, round: Round| {
        let (logarithm, _) = Float::with_val_round(LOGARITHM_BITS, end.log10_ref(), round);
        Float::with_val(LEVEL_BITS, logarithm * 20u32)
    };
    let range = Interval::new(level(&ratio.range.low, Round::Down), level(&ratio.range.high, Round::Up));
    if !range.is_bounded() {
        return None;
    }
    Some(format!("{} dB", shown_towards(&Value::within(&range), LEVEL_DIGITS, rounding)))
}

impl Page<'_> {
    fn suffix(&self, measure: Measure, value: &Value) -> String {
        match unit_of(measure) {
            Unit::Degrees if value.is_infinite() => String::new(),
            Unit::Degrees => "°".into(),
            Unit::Percent => "%".into(),
            Unit::Time => self.unit(value, " "),
            Unit::PerTime => self.unit(value, "/"),
            Unit::Frequency => match &self.problem.description.frequency_unit {
                Some((unit, _)) if !value.is_infinite() => format!(" {unit}"),
                Some(_) | None => self.unit(value, " rad/"),
            },
            Unit::Decibels | Unit::Bare => String::new(),
        }
    }

    /// The size of the unit that a measure is shown in, if that is not the one of its value.
    fn hertz_for(&self, measure: Measure) -> Option<&Number> {
        let (_, size) = self.problem.description.frequency_unit.as_ref()?;
        if unit_of(measure) == Unit::Frequency { Some(size) } else { None }
    }

    fn in_its_unit(&self, measure: Measure, value: &Value) -> Value {
        match self.hertz_for(measure) {
            Some(size) if !value.is_infinite() => Value::within(&(&value.range / Value::of(size).range)),
            Some(_) | None => value.clone(),
        }
    }

    /// A measure with its unit, rounded to the safe side.
    pub(crate) fn measure(&self, measure: Measure, value: &Value) -> String {
        self.towards(&self.in_its_unit(measure, value), safe_side(measure)) + &self.suffix(measure, value)
    }

    /// The same beside a requirement, which it meets if that `holds`.
    pub(super) fn judged(&self, requirement: &Requirement, value: &Value, holds: bool) -> String {
        let measure = requirement.measure;
        let in_hertz = self.hertz_for(measure).and_then(|size| requirement.bound.over(size));
        let requirement =
            Requirement { bound: in_hertz.unwrap_or(requirement.bound.clone()), ..requirement.clone() };
        shown_against(&self.in_its_unit(measure, value), self.digits(), &requirement, holds)
            + &self.suffix(measure, value)
    }

    /// The level in dB and the frequency, where a measure has them.
    pub(super) fn details(&self, measure: Measure, measured: &Measurement) -> String {
        let mut details = Vec::new();
        if unit_of(measure) == Unit::Decibels {
            details.extend(decibels(&measured.value, safe_side(measure)));
        }
        if let Some(frequency) = &measured.frequency {
            details.push(self.place(measure, frequency));
        }
        details.extend(self.when(measure, measured));
        details.join(" ")
    }

    /// The time that shows a figure of the step response, and what the response does then.
    pub(super) fn when(&self, measure: Measure, measured: &Measurement) -> Option<String> {
        let (Measure::Step(figure), Some(time)) = (measure, &measured.time) else { return None };
        let what = match figure {
            Step::Overshoot | Step::Undershoot | Step::LoadPeak => "near",
            Step::RiseTime => "below 90% up to",
            Step::SettlingTime => "outside ±2% near",
        };
        Some(format!(
            "{what} t = {}{}",
            self.towards(&Value::within(&time.range), Rounding::Down),
            self.unit(time, " ")
        ))
    }

    fn place(&self, measure: Measure, frequency: &Value) -> String {
        // The frequency of a peak is a decimal near it, whose last digits mean nothing.
        let frequency = Value::within(&frequency.range);
        if !frequency.range.is_bounded() {
            return "as ω → ∞".to_owned();
        }
        let preposition = match measure {
            Measure::Peak(_) | Measure::DiskMargin => "near",
            Measure::Margin(_)
            | Measure::Frequency(_)
            | Measure::DecayRate
            | Measure::Gain(_)
            | Measure::Step(_) => "at",
        };
        match self.problem.time_unit {
            Some(_) => format!("{preposition} {}", self.frequency(&frequency)),
            None => format!("{preposition} ω = {}", self.value(&frequency)),
        }
    }

    pub(super) fn requirement(&mut self, judgement: &Judgement, goal: &Goal) {
        let Asked::Requirement(requirement) = Asked::by(goal) else { return };
        let bound = required(requirement);
        let summary = match &judgement.measured {
            Ok(measured) => {
                let value = self.judged(requirement, &measured.value, judgement.holds);
                let details = self.details(requirement.measure, measured);
                format!("{value:<11}  {details:<28}  required {bound}")
            }
            Err(found) => format!("required {bound}, and {}", self.unstable(found)),
        };
        self.headline(requirement.measure.label(), &summary);
        if let (Measure::DiskMargin, Ok(measured)) = (requirement.measure, &judgement.measured) {
            self.tolerated(&measured.value);
        }
        if judgement.measured.is_ok() {
            self.note_on_sampling(requirement.measure);
        }
        if judgement.is_rough {
            self.note("The exact value was out of reach. It lies in the range shown, which settles the requirement.");
        }
    }

    pub(super) fn one_measure(&mut self, measure: Measure, found: &Measurement) {
        let value = self.measure(measure, &found.value);
        self.headline(measure.label(), &format!("{value:<11}  {}", self.details(measure, found)));
        if measure == Measure::DiskMargin {
            self.tolerated(&found.value);
        }
        self.note_on_sampling(measure);
    }

    /// A delay of part of a sample is no pure lag of the sampled loop, so the margin is only the usual measure.
    fn note_on_sampling(&mut self, measure: Measure) {
        if measure == Measure::Margin(Margin::Delay) && self.problem.system.as_sampled().is_some() {
            self.note("The delay margin is the least φ/ω over the crossovers, where φ is the extra lag that reaches −1.");
        }
    }

    /// What a disk margin α tolerates: any factor (1 + x)/(1 − x) on the loop gain, for a complex |x| < α/2.
    fn tolerated(&mut self, margin: &Value) {
        let one = Interval::<Float>::whole(1);
        let half = Interval::point(&margin.range.low) * Interval::exactly(0.5);
        let radius = half.min(&one);
        if !radius.is_positive() {
            return;
        }
        let least = self.towards(
            &Value::within(&((&one - &radius) / (&one + &radius)).max(&Interval::whole(0))),
            Rounding::Up,
        );
        let greatest = if radius.is_below(&one) {
            self.towards(&Value::within(&((&one + &radius) / (&one - &radius))), Rounding::Down)
        } else {
            "∞".to_owned()
        };
        // The disc meets the unit circle at 2·atan(α/2).
        let degrees = Real::atan(&half.low) * Interval::whole(360) / <Float as Real>::pi(LOGARITHM_BITS);
        let phase = self.towards(&Value::within(&degrees), Rounding::Down);
        self.note(&format!(
            "The loop stays stable for a gain from {least} to {greatest} times its own, for a phase change of up to {phase}°, \
             and for both together within the disc that those span."
        ));
    }

    pub(super) fn margins(&mut self, found: &Margins) {
        let crossovers = plural(found.crossovers.len(), "crossover");
        self.headline("margins", &format!("the loop is stable, with {crossovers}"));

        let mut rows = Vec::new();
        for (measure, measured) in MARGINS.into_iter().zip(&found.measures) {
            rows.push(self.margin_row(measure.label().into(), measure, measured));
        }
        // A single crossover would only repeat the row of the phase margin.
        if found.crossovers.len() > 1 {
            for (place, crossover) in found.crossovers.iter().enumerate() {
                let label = format!("crossover {}", place + 1);
                rows.push(self.margin_row(label, Measure::Margin(Margin::Phase), crossover));
            }
        }
        self.table(&rows);
        self.note_on_sampling(Measure::Margin(Margin::Delay));
    }

    fn margin_row(&self, label: String, measure: Measure, measured: &Measurement) -> Vec<String> {
        vec![label, self.measure(measure, &measured.value), self.details(measure, measured)]
    }

    pub(super) fn decay_rate(&mut self, value: &Value) {
        let rate = self.measure(Measure::DecayRate, value);
        let remark = if value.range.is_negative() { ": the loop is not stable" } else { "" };
        self.headline("decay rate", &format!("{rate}{remark}"));
    }
}

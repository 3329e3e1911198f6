//! The gains that the pictures of a region point at.

use crate::report::Report;
use crate::report::html::axis::numeral;
use crate::report::html::figures::units::middle_of;
use crate::report::html::path::Marker;
use crate::trusted::algebra::Decimal;
use crate::trusted::kernel::Answer;
use crate::trusted::kernel::objective::{Feasible, Gains};
use crate::trusted::model::{Gain, RegionGoal, Tunable};

pub(super) struct Mark {
    pub(super) marker: Marker,
    pub(super) name: String,
    /// One for each axis of the picture.
    pub(super) values: Vec<f64>,
}

pub(super) struct Marks<'a> {
    pub(super) recommended: Option<&'a Gains>,
    /// That of the spec's first `find optimum`.
    pub(super) optimum: Option<&'a Gains>,
    optimum_name: &'static str,
    /// The gains that the region's arguments fix, which are free to the optimum.
    fixed: Vec<(&'static str, f64)>,
}

pub(super) fn value_of(gains: &Gains, name: &str) -> Option<f64> {
    Some(gains.by_name(name)?.rational().to_f64())
}

fn mark(marker: Marker, name: String, gains: &Gains, axes: &[String]) -> Option<Mark> {
    let values = axes.iter().map(|axis| value_of(gains, axis)).collect::<Option<_>>()?;
    Some(Mark { marker, name, values })
}

/// The value that the spec gives a gain.
pub(super) fn own(feedback: &impl Tunable, gain: Gain) -> Option<Mark> {
    let value = middle_of(feedback.controller().value(gain)?);
    Some(Mark { marker: Marker::Diamond, name: "your gain".into(), values: vec![value] })
}

impl<'a> Marks<'a> {
    pub(super) fn new(found: &'a Feasible, goal: &RegionGoal, report: &'a Report) -> Self {
        let optimum = report.findings.iter().find_map(|finding| match finding.answer()? {
            Answer::Optimum(found) => found.as_ref(),
            _ => None,
        });
        let is_proved = optimum.is_some_and(|it| it.is_proved);
        Self {
            recommended: found.recommended.as_ref(),
            optimum: optimum.map(|it| &it.recommended),
            optimum_name: if is_proved { "optimum" } else { "best found" },
            fixed: goal.arguments.fixed.iter().map(|(gain, it)| (gain.name(), middle_of(it))).collect(),
        }
    }

    /// The marks on these axes, in the slice at which a name has a value if there is one.
    pub(super) fn on(&self, axes: &[String], slice: Option<(&str, &Decimal)>) -> Vec<Mark> {
        let mut marks = Vec::new();
        if let Some(gains) = self.recommended
            && slice.is_none_or(|(name, value)| gains.by_name(name) == Some(value))
        {
            marks.extend(mark(Marker::Star, "recommended".into(), gains, axes));
        }
        let Some(gains) = self.optimum else { return marks };

        // An optimum in another plane must not be read as a point of this one.
        let held = self.fixed.iter().copied().chain(slice.map(|(name, it)| (name, it.rational().to_f64())));
        let mut elsewhere = Vec::new();
        for (name, value) in held {
            if let Some(own) = value_of(gains, name)
                && (own - value).abs() > 1e-11 * value.abs()
            {
                elsewhere.push(format!("{name} = {}", numeral(own, 6)));
            }
        }
        if elsewhere.is_empty() {
            marks.extend(mark(Marker::Diamond, self.optimum_name.into(), gains, axes));
        } else {
            let name = format!("{}, which lies at {}", self.optimum_name, elsewhere.join(", "));
            marks.extend(mark(Marker::Cross, name, gains, axes));
        }
        marks
    }

    /// The same without the optimum.
    pub(super) fn only_recommended(&self) -> Self {
        Self { optimum: None, fixed: Vec::new(), ..*self }
    }
}

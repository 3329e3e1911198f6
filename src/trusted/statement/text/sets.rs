//! Stabilizing sets in words.

use rug::Float;

use super::controller::gain_lines;
use super::page::{Page, plural};
use super::ranges::varying;
use super::region::extent;
use super::stability::in_words;
use crate::trusted::algebra::{Decimal, Number, Rounding};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::objective::{Gains, Region, Set, Shape};
use crate::trusted::kernel::{Span, Value};
use crate::trusted::model::{Gain, Goal, SetGoal, Tunable};
use crate::trusted::notation::digits::{shown_number, signed};
use crate::trusted::statement::asked::Asked;

/// A set is exact for the numbers that its goal fixes, so these are repeated with many digits.
const CONDITION_DIGITS: usize = 8;

/// What the goal adds to plain stability of the spec's loop.
pub(super) fn conditions(goal: &SetGoal) -> Vec<String> {
    let mut fixed = Vec::new();
    for (gain, value) in &goal.fixed {
        fixed.push(format!("{} = {}", gain.name(), shown_number(value, CONDITION_DIGITS)));
    }
    let mut conditions = Vec::new();
    if !fixed.is_empty() {
        conditions.push(format!("at {}", fixed.join(" and ")));
    }
    if let Some(rate) = &goal.decay_rate {
        conditions.push(format!("with every root left of {}", shown_number(&-rate, CONDITION_DIGITS)));
    }
    conditions
}

/// A set holds for all plants, but one plant is enough to put a tuning outside it.
fn plants_meant(shape: &Shape) -> &'static str {
    match shape {
        Shape::Tuning { count, .. } if !count.is_stable() => "for a plant in the box",
        Shape::Tuning { .. } | Shape::Intervals(_) | Shape::Polygons(_) | Shape::Range { .. } => {
            "for every plant in the box"
        }
    }
}

fn summary_of_polygons(region: &Region) -> String {
    if !region.inner.is_empty() {
        format!("{} in the (ki, kd) plane", plural(region.inner.len(), "polygon"))
    } else if !region.outer.is_empty() {
        format!("no area: {}", extent(region))
    } else if region.window.is_some() {
        "empty within the window".into()
    } else {
        "empty: no (ki, kd) stabilizes the loop".into()
    }
}

impl Page<'_> {
    pub(super) fn set(&mut self, found: &Set, goal: &Goal) {
        let mut clauses = vec![self.summary_of_set(found)];
        if let Asked::Set(goal) = Asked::by(goal) {
            clauses.extend(conditions(goal));
        }
        if !self.problem.uncertain.is_empty() {
            clauses.push(plants_meant(&found.shape).into());
        }
        self.headline("stabilizing set", &clauses.join(", "));

        match &found.shape {
            Shape::Intervals(_) => {}
            Shape::Polygons(region) => self.region(region),
            Shape::Range { kp, .. } if kp.is_empty() => {}
            Shape::Range { slices, .. } => self.slices(slices),
            Shape::Tuning { each_gain, region, .. } => {
                self.each_gain(each_gain);
                if let Some(region) = region {
                    self.region(region);
                }
            }
        }
        if let Some(remark) = found.remark {
            self.note(&format!("The reason: {remark}."));
        }
        if let Some(gains) = &found.recommended {
            self.recommended(gains);
        }
    }

    fn summary_of_set(&self, found: &Set) -> String {
        match &found.shape {
            Shape::Intervals(spans) if spans.is_empty() => {
                format!("empty: no {} stabilizes the loop", found.free[0].name())
            }
            Shape::Intervals(spans) => self.spans(found.free[0].name(), spans),
            Shape::Polygons(region) => summary_of_polygons(region),
            Shape::Range { kp, .. } if kp.is_empty() => "empty: no gains stabilize the loop".into(),
            Shape::Range { kp, .. } => {
                format!("stabilizing gains exist exactly for {}", self.spans("kp", kp))
            }
            Shape::Tuning { count, .. } if count.is_stable() => "this tuning lies inside".into(),
            Shape::Tuning { count, .. } => {
                format!("this tuning lies outside ({})", in_words(*count, self.problem))
            }
        }
    }

    pub(crate) fn recommended(&mut self, gains: &Gains) {
        self.blank();
        let Some(feedback) = &self.problem.system.feedback() else { return };
        let lines = gain_lines(gains, feedback, self.problem);
        let mut rows = Vec::new();
        for (label, line) in ["recommended", "", "", ""].into_iter().zip(lines) {
            rows.push(vec![label.into(), line]);
        }
        self.table(&rows);
    }

    fn each_gain(&mut self, each_gain: &[(Gain, Vec<Span>)]) {
        let mut rows =
            vec![["gain", "stable with the others held", "may move by"].map(String::from).to_vec()];
        for (gain, spans) in each_gain {
            rows.push(self.gain_row(*gain, spans));
        }
        self.table(&rows);
    }

    pub(super) fn gain_row(&self, gain: Gain, spans: &[Span]) -> Vec<String> {
        let name = gain.name();
        let stable = self.spans(name, spans);
        // A gain that varies over the box has no one value to move from.
        if let Some(range) = varying(self.problem, gain) {
            return vec![format!("{name} {range}"), stable];
        }
        let Some(now) =
            &self.problem.system.feedback().and_then(|feedback| feedback.controller().value(gain).cloned())
        else {
            return vec![name.into(), stable];
        };
        let mut row = vec![format!("{name} = {}", shown_number(now, 6)), stable];
        row.extend(self.room(now, spans));
        row
    }

    /// How far a gain may move each way, rounded inward, if it certainly lies inside one of the spans.
    fn room(&self, now: &Number, spans: &[Span]) -> Option<String> {
        let now = Value::of(now).range;
        let around =
            spans.iter().find(|span| span.from.range.is_below(&now) && now.is_below(&span.to.range))?;
        let down = self.towards(&step_to(&around.from, &now), Rounding::Up);
        let up = self.towards(&step_to(&around.to, &now), Rounding::Down);
        Some(format!("{down} to +{up}"))
    }

    fn slices(&mut self, slices: &[(Decimal, Set)]) {
        let mut rows = Vec::new();
        for (kp, slice) in slices {
            rows.push(vec![signed(&format!("kp = {kp}")), self.slice(slice)]);
        }
        self.blank();
        self.table(&rows);
    }

    fn slice(&self, slice: &Set) -> String {
        match &slice.shape {
            Shape::Intervals(spans) => self.spans(slice.free[0].name(), spans),
            Shape::Polygons(region) if region.outer.is_empty() => "empty".into(),
            Shape::Polygons(region) => {
                let polygons = plural(region.inner.len(), "polygon");
                let clipped = if region.window.is_some() { " (clipped)" } else { "" };
                format!("{polygons} spanning about {}{clipped}", extent(region))
            }
            // A slice has kp fixed and another gain free, so it has neither shape.
            Shape::Range { .. } | Shape::Tuning { .. } => String::new(),
        }
    }
}

/// end − now.
fn step_to(end: &Value, now: &Interval<Float>) -> Value {
    if end.is_infinite() { end.clone() } else { Value::within(&(&end.range - now)) }
}

//! Floating-point verdicts on single values of a region's free names. None of them is proved.

use crate::numeric::plain::Plain;
use crate::report::html::axis::numeral;
use crate::report::html::figures::units::{Units, middle_of, name_of};
use crate::search::estimate::Estimator;
use crate::search::stand_in::{sampled_estimate, seems_stable, stand_in, with_values};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::objective::Feasible;
use crate::trusted::kernel::regions::Question;
use crate::trusted::model::{Feedback, Loop, Measure, Requirement, Tunable};

const MOST_CORNERS: usize = 8;
/// The line styles of requirements. The region has the first colour, and stability has none.
const STYLES: [&str; 5] = ["c1", "c2 e0", "c5 e2", "c4 e1", "c3 e3"];

/// Why values just outside the region are not part of it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    Unstable,
    /// By its place among the question's demands.
    Requirement(usize),
    /// The end of a `tune` line's range.
    Range,
    Window,
    Unknown,
}

/// A free name.
pub(super) struct Dimension {
    pub(super) title: String,
    /// The range of its `tune` line. That of a gain has no ends.
    pub(super) range: [f64; 2],
    /// Where the result makes a claim: the range, or else the window.
    claimed: [f64; 2],
    /// A stretch to show if the region gives none.
    pub(super) typical: [f64; 2],
}

pub(super) struct Sampler<'a> {
    pub(super) found: &'a Feasible,
    pub(super) dimensions: Vec<Dimension>,
    /// Corners of the box, and then the nominal loop.
    loops: Vec<Feedback>,
    requirements: Vec<Requirement>,
}

fn corners(question: &Question) -> Vec<Feedback> {
    let uncertain = &question.space.context.problem.uncertain;
    let ranging: Vec<_> = uncertain.iter().filter(|it| it.is_ranging()).collect();
    let mut loops = Vec::new();
    if ranging.is_empty() {
        return loops;
    }
    for corner in 0..MOST_CORNERS.min(1 << ranging.len()) {
        // With too many corners to try, an odd stride visits a scattered few.
        let bits = corner * 40_503;
        let mut values = Vec::new();
        for (place, range) in ranging.iter().enumerate() {
            let end = if (bits >> place) & 1 == 0 { &range.high } else { &range.low };
            values.push((range.name.clone(), end.clone()));
        }
        loops.extend(question.structure.substituted(&values));
    }
    loops
}

fn dimensions(feedback: &Loop, found: &Feasible, units: Units) -> Vec<Dimension> {
    let window = found.window.as_ref().map_or(f64::INFINITY, |size| size.rational().to_f64());
    let ends: Vec<_> = feedback.tuned.iter().map(|it| (it.name.clone(), it.high.clone())).collect();
    let known = feedback.substituted(&ends).unwrap_or_else(|| feedback.clone());
    let fixed = Plain::new(&known.gain().denominator);
    let mut all = Vec::new();
    for gain in feedback.controller.free() {
        // This much of the gain alone makes the loop gain about 1, at the pace of the delay or the plant.
        let part = Plain::new(&known.per_gain(gain));
        let delay = part.longest_delay();
        let omega = if delay > 0.0 { 1.0 / delay } else { fixed.scales()[0] };
        let size = fixed.envelope(omega).1 / part.envelope(omega).1;
        let size = [window, size].into_iter().find(|it| it.is_normal()).unwrap_or(1.0);
        all.push(Dimension {
            title: units.gain(gain),
            range: [f64::NEG_INFINITY, f64::INFINITY],
            claimed: [-window, window],
            typical: [-size, size],
        });
    }
    for tuned in &feedback.tuned {
        let range = [middle_of(&tuned.low), middle_of(&tuned.high)];
        let title = units.tuned(tuned, &feedback.controller);
        all.push(Dimension { title, range, claimed: range, typical: range });
    }
    all
}

/// The loop at these values. Multiplying it out is work that no estimate charges for.
fn solved(feedback: &Feedback, values: &[f64], work: &mut Work) -> Option<Feedback> {
    if let Some(Loop { plant, .. }) = feedback.as_continuous() {
        work.charge(
            5000 + 1000 * plant.numerator.numbers().chain(plant.denominator.numbers()).count() as u64,
        );
    }
    with_values(feedback, values)
}

/// By what share of its bound the loop meets the requirement. It is negative for a miss.
fn room(feedback: &Feedback, requirement: &Requirement, work: &mut Work) -> Option<f64> {
    let value = match (requirement.measure, feedback) {
        (Measure::Gain(gain), _) => feedback.controller().parallel().value(gain).map_or(0.0, middle_of),
        (measure, Feedback::Continuous(feedback)) => {
            Estimator { channel: feedback.channel(measure)? }.measure(measure, None, work)?
        }
        (measure, Feedback::Sampled(sampled)) => sampled_estimate(sampled, measure, work)?,
    };
    let bound = middle_of(&requirement.bound);
    let room = if requirement.at_least { value - bound } else { bound - value };
    Some(if bound == 0.0 { room } else { room / bound.abs() })
}

impl<'a> Sampler<'a> {
    pub(super) fn new(question: &Question, found: &'a Feasible, units: Units) -> Self {
        let mut loops = corners(question);
        loops.push(question.nominal.clone());
        let requirements = question.demands.iter().map(|demand| demand.requirement.clone()).collect();
        // The proof has been through the same hold, so it does not fail here.
        let look_alike = stand_in(&question.nominal, &mut Work::rough(1e-4, u64::MAX));
        let dimensions = look_alike.map(|feedback| dimensions(&feedback, found, units)).unwrap_or_default();
        Self { found, dimensions, loops, requirements }
    }

    /// Without any, the region is the stabilizing set itself, and nothing has to be sampled.
    pub(super) fn has_requirements(&self) -> bool {
        !self.requirements.is_empty()
    }

    pub(super) fn is_over_a_box(&self) -> bool {
        self.loops.len() > 1
    }

    pub(super) fn is_stable(&self, values: &[f64], work: &mut Work) -> bool {
        for feedback in &self.loops {
            if work.budget == 0 {
                return false;
            }
            let Some(feedback) = solved(feedback, values, work) else { return false };
            if !seems_stable(&feedback, work) {
                return false;
            }
        }
        true
    }

    /// The range or the window that the values lie beyond.
    fn limit(&self, values: &[f64]) -> Option<Cause> {
        for (dimension, value) in self.dimensions.iter().zip(values) {
            if *value < dimension.range[0] || *value > dimension.range[1] {
                return Some(Cause::Range);
            }
            if *value < dimension.claimed[0] || *value > dimension.claimed[1] {
                return Some(Cause::Window);
            }
        }
        None
    }

    /// What fails worst at values outside the region.
    pub(super) fn cause(&self, values: &[f64], work: &mut Work) -> Cause {
        if let Some(limit) = self.limit(values) {
            return limit;
        }
        if !self.has_requirements() {
            return Cause::Unstable;
        }
        let mut cause = if self.is_stable(values, work) { Cause::Unknown } else { Cause::Unstable };
        let mut least = 0.0;
        for feedback in &self.loops {
            if cause == Cause::Unstable || work.budget == 0 {
                break;
            }
            let Some(feedback) = solved(feedback, values, work) else { continue };
            for (place, requirement) in self.requirements.iter().enumerate() {
                if let Some(room) = room(&feedback, requirement, work)
                    && room < least
                {
                    least = room;
                    cause = Cause::Requirement(place);
                }
            }
        }
        // An estimate that ran out of work says nothing.
        if work.budget == 0 { Cause::Unknown } else { cause }
    }

    /// The class of a cause's line, and its name in the legend.
    pub(super) fn style(&self, cause: Cause) -> (String, String) {
        match cause {
            Cause::Unstable => ("cause".into(), "edge of stability".into()),
            Cause::Range => ("limit".into(), "end of a tune range".into()),
            Cause::Window => ("cause clipped".into(), "clipped by the window".into()),
            Cause::Unknown => ("guide".into(), "cause not found".into()),
            Cause::Requirement(place) => {
                let requirement = &self.requirements[place];
                let mut name = name_of(requirement);
                // An argument's bound is not kept as it was written.
                if requirement.written.is_empty() {
                    name += &numeral(middle_of(&requirement.bound), 6);
                }
                (format!("cause {}", STYLES[place % STYLES.len()]), name)
            }
        }
    }

    pub(super) fn title(&self) -> String {
        let names = self.found.free.join(", ");
        let names = if self.found.free.len() > 1 { format!("({names})") } else { names };
        if self.has_requirements() {
            format!("Where {names} meets the requirements")
        } else {
            format!("Stabilizing {names}")
        }
    }

    /// The name in the legend of what is proved to pass.
    pub(super) fn inside(&self) -> &'static str {
        if self.has_requirements() { "proved to pass" } else { "proved stable" }
    }

    /// What is written across a picture with nothing in it.
    pub(super) fn emptiness(&self) -> &'static str {
        if self.found.window.is_some() { "proved empty within the window" } else { "proved empty" }
    }

    /// The sentences that say what is sampled, and where the claim ends.
    pub(super) fn caveats(&self, has_backdrop: bool) -> String {
        let mut text = String::new();
        if self.has_requirements() {
            let sampled = match (has_backdrop, self.found.is_empty()) {
                (true, false) => " The grey stabilizing set and the cause of each edge are only sampled",
                (true, true) => " The grey stabilizing set is only sampled",
                (false, false) => " The stabilizing set is not drawn. The cause of each edge is only sampled",
                (false, true) => "",
            };
            if !sampled.is_empty() {
                text += sampled;
                text += if self.is_over_a_box() { ", at corners of the box." } else { "." };
            }
        }
        if let Some(window) = &self.found.window {
            text += &format!(" Clipped to gains of size up to {window}: nothing is claimed beyond that.");
        }
        text
    }
}

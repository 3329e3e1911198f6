//! Which pictures a result gets.

mod frequency;
mod interlacing;
mod intervals;
mod region;
mod roots;
mod sets;
mod steps;
mod sweep;

use serde::Serialize;

use super::plot::Figure;
use crate::kernel::audit::Margin;
use crate::kernel::objective::{Gains, MARGINS};
use crate::kernel::{Answer, Value, near};
use crate::model::{Gain, Goal, Loop, Measure, Number};
use crate::report::text::margins::label;
use crate::report::{Finding, Outcome, Report};
use frequency::Response;

#[derive(Default, Serialize)]
pub(super) struct Gallery {
    figures: Vec<Figure>,
    /// The figures of each slice, under its name, for a slider.
    slices: Vec<(String, Vec<Figure>)>,
    is_left_out: bool,
}

impl From<Vec<Figure>> for Gallery {
    fn from(figures: Vec<Figure>) -> Self {
        Self { figures, ..Self::default() }
    }
}

impl Gallery {
    /// Draws the gallery if the page still has room, in bytes, and takes that room.
    pub(super) fn within(room: &mut usize, draw: impl FnOnce() -> Self) -> Self {
        let gallery = (*room > 0).then(draw).and_then(|gallery| {
            let all = gallery.figures.iter().chain(gallery.slices.iter().flat_map(|(_, figures)| figures));
            let size: usize = all.map(Figure::size).sum();
            let fits = size <= *room;
            *room = room.saturating_sub(size);
            fits.then_some(gallery)
        });
        gallery.unwrap_or(Self { is_left_out: true, ..Self::default() })
    }
}

/// Names of axes, in the spec's unit of time.
#[derive(Clone, Copy)]
pub(super) struct Units(pub(super) Option<&'static str>);

impl Units {
    fn unit(self) -> &'static str {
        self.0.unwrap_or("time unit")
    }

    fn time(self, name: &str) -> String {
        format!("{name} ({})", self.0.unwrap_or("time units"))
    }

    fn rate(self, name: &str) -> String {
        format!("{name} (1/{})", self.unit())
    }

    fn frequency(self, name: &str) -> String {
        format!("{name} (rad/{})", self.unit())
    }

    /// A gain has the units of kp, which a spec does not state, and a power of time.
    fn gain(self, gain: Gain) -> String {
        use Gain::{Kc, Kd, Ki, Kp};
        match (gain, self.0) {
            (Kp, _) => "proportional gain kp".into(),
            (Kc, _) => "controller gain kc".into(),
            (Ki, None) => "integral gain ki".into(),
            (Kd, None) => "derivative gain kd".into(),
            (Ki, Some(_)) => self.rate("integral gain ki"),
            (Kd, Some(_)) => self.time("derivative gain kd"),
        }
    }

    pub(super) fn measure(self, measure: Measure) -> String {
        let name = label(measure);
        match measure {
            Measure::PhaseMargin => name + " (°)",
            Measure::DelayMargin => self.time(&name),
            Measure::DecayRate => self.rate(&name),
            Measure::Gain(gain) => self.gain(gain),
            _ => name + " (ratio)",
        }
    }
}

fn middle(value: &Value) -> f64 {
    let [low, high] = [&value.range.low, &value.range.high].map(rug::Float::to_f64);
    low / 2.0 + high / 2.0
}

pub(super) fn middle_of(number: &Number) -> f64 {
    near(number).middle()
}

fn untuned(answer: &Answer) -> &Answer {
    if let Answer::Tuned(_, answer) = answer { answer } else { answer }
}

/// The nominal loop with these gains, or else with its own if none is free.
fn tuned(report: &Report, gains: Option<&Gains>) -> Option<Loop> {
    let feedback = report.problem.system.as_loop()?;
    gains.map_or_else(
        || feedback.controller.free().is_empty().then(|| feedback.clone()),
        |it| it.apply(feedback).ok(),
    )
}

/// The margins of the nominal loop that the `require` lines proved.
fn required_margins(report: &Report) -> Vec<(Measure, &Margin)> {
    let margins = report.findings.iter().filter_map(|finding| {
        let judgement = match untuned(finding.answer()?) {
            Answer::Requirement(judgement) => judgement,
            Answer::RobustRequirement(found) => &found.nominal,
            _ => return None,
        };
        let Goal::Require(requirement) = &finding.objective.goal else { return None };
        Some((requirement.measure, judgement.measured.as_ref().ok()?))
    });
    margins.collect()
}

fn response(
    report: &Report,
    gains: Option<&Gains>,
    margins: Vec<(Measure, &Margin)>,
    crossovers: &[Margin],
) -> Vec<Figure> {
    let response = tuned(report, gains).map(|it| Response::new(&it, &report.problem, margins, crossovers));
    response.map(|response| response.figures()).unwrap_or_default()
}

/// The figures under the table of requirements. `find margins` and `find optimum` draw the loop themselves.
pub(super) fn of_requirements(report: &Report) -> Gallery {
    let goals = || report.findings.iter().map(|finding| &finding.objective.goal);
    let (units, mut figures) = (Units(report.problem.time_unit), Vec::new());
    if goals().any(|goal| matches!(goal, Goal::Stable | Goal::Require(_)))
        && !goals().any(|goal| matches!(goal, Goal::Margins | Goal::Optimum { .. }))
    {
        figures = response(report, None, required_margins(report), &[]);
    }
    let robust = report.findings.iter().find_map(|finding| match untuned(finding.answer()?) {
        Answer::RobustStable(found) => Some(found),
        _ => None,
    });
    for (k, (corner, _, found)) in robust.iter().flat_map(|it| &it.kharitonov).enumerate() {
        let title = format!("Kharitonov's K{}", k + 1);
        figures.extend(found.iter().map(|it| interlacing::figure(&title, &corner.clone().into(), it, units)));
    }
    figures.into()
}

pub(super) fn of_finding(finding: &Finding, report: &Report) -> Gallery {
    let (problem, units) = (&report.problem, Units(report.problem.time_unit));
    let step = |gains: &Gains| {
        Vec::from_iter(tuned(report, Some(gains)).and_then(|feedback| steps::recommended(&feedback, units)))
    };
    if let Outcome::Estimated(found) = &finding.outcome {
        return steps::both(found, units).into();
    }
    let (Some(answer), feedback) = (finding.answer(), problem.system.as_loop()) else {
        return Gallery::default();
    };
    Gallery::from(match (answer, &finding.objective.goal, feedback) {
        (Answer::Set(set), Goal::StabilizingSet(goal), Some(feedback)) => {
            return sets::gallery(set, goal, feedback, problem);
        }
        (Answer::Interlacing(found), ..) => {
            vec![interlacing::figure("Interlacing", &problem.system.characteristic(), found, units)]
        }
        (Answer::Margins(Ok(found)), ..) => {
            response(report, None, MARGINS.into_iter().zip(&found.measures).collect(), &found.crossovers)
        }
        (Answer::Margins(Err(_)), ..) => response(report, None, Vec::new(), &[]),
        (Answer::StableDelays { up_to, spans }, ..) => {
            vec![intervals::delays(spans, middle_of(up_to), &problem.system.characteristic(), units)]
        }
        (Answer::Roots { right_of, roots }, ..) => vec![roots::figure(roots, right_of, units)],
        (Answer::RealRoots(spans), _, Some(feedback)) => Vec::from_iter(
            feedback.controller.free().pop().map(|gain| intervals::real_roots(spans, gain, units)),
        ),
        (Answer::Placement(found), ..) => found.recommended.iter().flat_map(|it| step(&it.gains)).collect(),
        (Answer::Mid(Some(found)), ..) => step(&found.recommended.gains),
        (Answer::Sensitivity(found), Goal::Sensitivity { to }, _) => {
            vec![frequency::sensitivity_to(to, found, units)]
        }
        (Answer::Tunings(found), _, Some(feedback)) => Vec::from_iter(steps::rules(found, feedback, units)),
        (Answer::Optimum(Some(found)), ..) => {
            // The requirements are about the gains of the first optimum only.
            let is_first = problem.optimum().is_some_and(|first| first.line == finding.line());
            let margins = if is_first { required_margins(report) } else { Vec::new() };
            let frequency = response(report, Some(&found.recommended), margins, &[]);
            frequency.into_iter().chain(step(&found.recommended)).collect()
        }
        _ => Vec::new(),
    })
}

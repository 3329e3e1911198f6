//! The step response behind a proved figure, with the limits that it must keep and, over a box, its spread.

use super::plants::{self, FAILING, SPREAD};
use super::steps::{simulated, time_to_show};
use super::units::{Units, middle, middle_of, name_of};
use crate::numeric::in_z::Functions;
use crate::numeric::simulate::{Care, Signal, StepResponse};
use crate::report::html::axis::Axis;
use crate::report::html::path::{Marker, Point};
use crate::report::html::plot::{Figure, Plot};
use crate::report::{Finding, Report};
use crate::trusted::kernel::Answer;
use crate::trusted::kernel::audit::Measurement;
use crate::trusted::kernel::effort::Allowance;
use crate::trusted::model::{Entry, Feedback, Goal, Measure, Problem, Step};

/// The spread is drawn at so many times.
const TIMES: u32 = 400;

/// What is drawn: the results on one response.
struct Subject<'a> {
    problem: &'a Problem,
    entry: Entry,
    findings: Vec<&'a Finding>,
}

/// A required figure.
struct Limit {
    figure: Step,
    bound: f64,
    name: String,
}

impl Limit {
    /// The height that the response must not pass, unless the figure is a time.
    fn level(&self, nominal: &Signal, until: f64) -> Option<f64> {
        match self.figure {
            Step::Overshoot => Some(1.0 + self.bound / 100.0),
            Step::Undershoot => Some(-self.bound / 100.0),
            Step::LoadPeak => Some(self.bound.copysign(nominal.peak(until)[0].value().unwrap_or(1.0))),
            Step::RiseTime | Step::SettlingTime => None,
        }
    }
}

fn entry_of(finding: &Finding) -> Option<Entry> {
    finding.objective.goal.step_figure().map(Step::entry)
}

fn is_required(finding: &Finding) -> bool {
    matches!(finding.objective.goal, Goal::Require(_))
}

pub(super) fn of_requirements(report: &Report) -> Vec<Figure> {
    let is_bounded =
        |entry: &Entry| report.findings.iter().any(|it| is_required(it) && entry_of(it) == Some(*entry));
    [Entry::Setpoint, Entry::Load]
        .into_iter()
        .filter(is_bounded)
        .filter_map(|entry| figure(report, entry))
        .collect()
}

/// Each response is drawn once: with the requirements, or else with the first result on it.
pub(super) fn of_find(finding: &Finding, report: &Report) -> Option<Figure> {
    let entry = entry_of(finding)?;
    let mut alike = report.findings.iter().filter(|it| entry_of(it) == Some(entry));
    let is_first = alike.clone().next()?.line() == finding.line();
    if is_first && !alike.any(is_required) { figure(report, entry) } else { None }
}

fn figure(report: &Report, entry: Entry) -> Option<Figure> {
    let findings = report.findings.iter().filter(|it| entry_of(it) == Some(entry)).collect();
    Subject { problem: &report.problem, entry, findings }.figure()
}

impl Subject<'_> {
    fn response(&self, plant: &Problem) -> Option<Signal> {
        let mut feedback = plant.system.feedback()?;
        if let Some(gains) = self.findings.iter().find_map(|finding| finding.gains()) {
            feedback = feedback.solved(&gains.of_unknowns(&feedback).ok()?)?;
        }
        match feedback {
            Feedback::Continuous(feedback) => simulated(&feedback, self.entry),
            Feedback::Sampled(feedback) => {
                let mut budget = 10 * Care::Rough.budget();
                let functions =
                    Allowance::new().spend(self.problem, |work| Functions::of(&feedback, work)).ok()?;
                let both = StepResponse::of_sampled(&feedback, &functions, None, &mut budget).ok()?;
                if self.entry == Entry::Load { both.disturbance } else { Some(both.setpoint) }
            }
        }
    }

    /// The value at a time: of the setpoint's response, in shares of its final value.
    fn at(&self, response: &Signal, time: f64) -> f64 {
        response.at(time) / self.unit_of(response)
    }

    fn unit_of(&self, response: &Signal) -> f64 {
        if self.entry == Entry::Setpoint { response.final_value } else { 1.0 }
    }

    fn curve(&self, response: &Signal, until: f64) -> Vec<(f64, f64)> {
        response
            .up_to(until)
            .into_iter()
            .map(|(time, value)| (time, value / self.unit_of(response)))
            .collect()
    }

    /// The figures of the nominal loop. There are none if it is not stable.
    fn measurements(&self) -> Vec<(Step, &Measurement)> {
        let measured = self.findings.iter().filter_map(|finding| {
            let measured = match finding.answer()? {
                Answer::Measure(_, measured) => measured,
                Answer::Requirement(judgement) => &judgement.measured,
                Answer::RobustRequirement(found) => &found.nominal.measured,
                _ => return None,
            };
            Some((finding.objective.goal.step_figure()?, measured.as_ref().ok()?))
        });
        measured.collect()
    }

    fn limits(&self) -> Vec<Limit> {
        let mut limits = Vec::new();
        for finding in &self.findings {
            let goal = &finding.objective.goal;
            if let Goal::Require(requirement) = goal
                && let Some(figure) = goal.step_figure()
            {
                limits.push(Limit {
                    figure,
                    bound: middle_of(&requirement.bound),
                    name: name_of(requirement),
                });
            }
        }
        limits
    }

    fn figure(&self) -> Option<Figure> {
        let measurements = self.measurements();
        if measurements.is_empty() {
            return None;
        }
        let nominal = self.response(self.problem)?;
        let limits = self.limits();
        // Only a requirement is about the box.
        let corners = if limits.is_empty() { Vec::new() } else { plants::corners(self.problem) };
        let others: Vec<Signal> = corners.iter().filter_map(|corner| self.response(corner)).collect();
        let failing = plants::failing(self.problem, self.findings.iter().copied())
            .and_then(|plant| self.response(&plant));

        let shown = measurements.iter().filter_map(|(_, found)| found.time.as_ref().map(middle));
        let deadlines = limits.iter().filter(|it| it.figure == Step::SettlingTime).map(|it| it.bound);
        let settled = if self.entry == Entry::Load { nominal.duration() } else { time_to_show(&nominal) };
        let until = shown.chain(deadlines).map(|time| 1.3 * time).fold(settled, f64::max);

        let nominal_curve = self.curve(&nominal, until);
        let failing_curve = failing.map(|response| self.curve(&response, until));
        let mut points: Vec<Point> = others.iter().flat_map(|response| self.curve(response, until)).collect();
        points.extend(failing_curve.iter().flatten());
        points.extend(&nominal_curve);
        let levels = limits.iter().filter_map(|limit| limit.level(&nominal, until));
        let heights = points.iter().map(|(_, value)| *value).chain(levels);
        let (title, name, rest) = match self.entry {
            Entry::Setpoint => ("Setpoint step", "output over its final value", 1.0),
            Entry::Load => ("Load step at the plant's input", "output per unit step", 0.0),
        };
        let units = Units::of(self.problem);
        let mut plot = Plot::new(
            Axis::between(units.time("time"), 0.0, until),
            Axis::around(name, heights.chain([0.0, rest])),
        );

        if !others.is_empty() {
            plot.area("spread", SPREAD, &self.spread(&others, until));
        }
        plot.horizontal("guide", "", rest);
        for (place, limit @ Limit { figure, bound, name }) in limits.iter().enumerate() {
            let class = format!("limit c{}", 1 + place % 4);
            if let Some(level) = limit.level(&nominal, until) {
                plot.horizontal(&class, name, level);
            }
            if *figure == Step::SettlingTime {
                plot.line(&class, name, [(until, 1.02), (*bound, 1.02), (*bound, 0.98), (until, 0.98)]);
            }
            if *figure == Step::RiseTime {
                let &(start, _) = nominal_curve.iter().find(|(_, value)| *value >= 0.1)?;
                plot.line(&class, name, [(start, 0.1), (start + bound, 0.1), (start + bound, 0.9)]);
            }
        }
        if let Some(curve) = failing_curve {
            plot.graph("sampled c5", FAILING, curve);
        }
        plot.graph("estimated e0 c0", if others.is_empty() { "output" } else { "nominal" }, nominal_curve);
        for ((figure, found), marker) in measurements
            .iter()
            .zip([Marker::Dot, Marker::Square, Marker::Diamond, Marker::Up].into_iter().cycle())
        {
            if let Some(time) = found.time.as_ref().map(middle) {
                plot.mark(marker, Measure::Step(*figure).label(), (time, self.at(&nominal, time)));
            }
        }
        Some(plot.finish(
            title,
            "The curves are estimated by a simulation. The figures that the marks stand for are proved, for all time.",
        ))
    }

    /// The outline of some responses.
    fn spread(&self, responses: &[Signal], until: f64) -> Vec<(f64, f64)> {
        let edge = |step: u32, pick: fn(f64, f64) -> f64| {
            let time = until * f64::from(step) / f64::from(TIMES);
            (time, responses.iter().map(|it| self.at(it, time)).reduce(pick).unwrap_or(0.0))
        };
        let upper = (0..=TIMES).map(|step| edge(step, f64::max));
        upper.chain((0..=TIMES).rev().map(|step| edge(step, f64::min))).collect()
    }
}

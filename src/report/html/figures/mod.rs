//! Which pictures a result gets.

mod feasible;
mod frequency;
mod gallery;
mod interlacing;
mod intervals;
mod region;
mod roots;
mod sets;
mod steps;
mod sweep;
mod units;

use super::plot::Figure;
use crate::report::{Finding, Outcome, Report};
use crate::trusted::kernel::Answer;
use crate::trusted::kernel::audit::Measurement;
use crate::trusted::kernel::objective::Gains;
use crate::trusted::model::{Goal, Loop, MARGINS, Measure};
use frequency::Response;
pub(super) use gallery::Gallery;
pub(crate) use units::{Units, middle_of};

/// The nominal loop with these gains, or else with its own if none is free.
fn tuned(report: &Report, gains: Option<&Gains>) -> Option<Loop> {
    let feedback = report.problem.system.as_loop()?;
    gains.map_or_else(
        || feedback.unknowns().is_empty().then(|| feedback.clone()),
        |it| it.apply(feedback).ok(),
    )
}

/// The margins of the nominal loop that the `require` lines proved.
fn required_margins(report: &Report) -> Vec<(Measure, &Measurement)> {
    let margins = report.findings.iter().filter_map(|finding| {
        let judgement = match finding.answer()? {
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
    margins: Vec<(Measure, &Measurement)>,
    crossovers: &[Measurement],
) -> Vec<Figure> {
    let Some(feedback) = tuned(report, gains) else { return Vec::new() };
    Response::new(&feedback, &report.problem, margins, crossovers).figures()
}

/// The one picture in which a measure shows.
fn of_measure(
    report: &Report,
    gains: Option<&Gains>,
    measure: Measure,
    found: &Measurement,
) -> Option<Figure> {
    Response::new(&tuned(report, gains)?, &report.problem, vec![(measure, found)], &[]).figure_of(measure)
}

/// The figures under the table of requirements. `find margins` and `find optimum` draw the loop themselves.
pub(super) fn of_requirements(report: &Report) -> Gallery {
    let goals = || report.findings.iter().map(|finding| &finding.objective.goal);
    let (units, mut figures) = (Units::of(&report.problem), Vec::new());
    if goals().any(|goal| matches!(goal, Goal::Stable | Goal::Require(_)))
        && !goals().any(|goal| matches!(goal, Goal::Margins | Goal::Optimum { .. }))
    {
        let gains = report.findings.iter().find_map(Finding::gains);
        figures = response(report, gains, required_margins(report), &[]);
    }
    let robust = report.findings.iter().find_map(|finding| match finding.answer()? {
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
    let (problem, units) = (&report.problem, Units::of(&report.problem));
    let step = |gains: &Gains| {
        Vec::from_iter(tuned(report, Some(gains)).and_then(|feedback| steps::recommended(&feedback, units)))
    };
    if let Outcome::Estimated { response, .. } = &finding.outcome {
        return steps::both(response, units).into();
    }
    let (Some(answer), feedback) = (finding.answer(), problem.system.as_loop()) else {
        return Gallery::default();
    };
    let gains = finding.gains();
    let characteristic = || match tuned(report, gains) {
        Some(feedback) => feedback.gain().closed(),
        None => problem.system.as_continuous().map(|system| system.characteristic()).unwrap_or_default(),
    };
    Gallery::from(match (answer, &finding.objective.goal, feedback) {
        (Answer::Set(set), Goal::StabilizingSet(goal), Some(feedback)) => {
            return sets::gallery(set, goal, feedback, problem);
        }
        (Answer::Region(found), Goal::Region(goal), _) => return feasible::gallery(found, goal, report),
        (Answer::Measure(measure, Ok(found)), ..) => {
            Vec::from_iter(of_measure(report, gains, *measure, found))
        }
        (Answer::Interlacing(found), ..) => {
            vec![interlacing::figure("Interlacing", &characteristic(), found, units)]
        }
        (Answer::Margins(Ok(found)), ..) => {
            response(report, gains, MARGINS.into_iter().zip(&found.measures).collect(), &found.crossovers)
        }
        (Answer::Margins(Err(_)), ..) => response(report, gains, Vec::new(), &[]),
        (Answer::StableDelays { up_to, spans }, ..) => {
            vec![intervals::delays(spans, middle_of(up_to), &characteristic(), units)]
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
            let is_first = problem.tuner().is_some_and(|first| first.line == finding.line());
            let margins = if is_first { required_margins(report) } else { Vec::new() };
            let frequency = response(report, Some(&found.recommended), margins, &[]);
            frequency.into_iter().chain(step(&found.recommended)).collect()
        }
        _ => Vec::new(),
    })
}

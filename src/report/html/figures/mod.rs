//! Which pictures a result gets.

mod curves;
mod feasible;
mod frequency;
mod gallery;
mod interlacing;
mod intervals;
mod limits;
mod locus;
mod plants;
mod recommended;
mod region;
mod roots;
mod sets;
mod steps;
mod surround;
mod sweep;
mod units;

use super::plot::Figure;
use crate::numeric::plain::Plain;
use crate::report::{Finding, Outcome, Report};
use crate::trusted::kernel::Answer;
use crate::trusted::kernel::audit::Measurement;
use crate::trusted::kernel::objective::Gains;
use crate::trusted::model::{Entry, Goal, MARGINS, Measure, SampledLoop};
use curves::{Curves, tuned};
use frequency::Response;
pub(super) use gallery::Gallery;
use surround::Surround;
pub(crate) use units::{Units, middle_of};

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
    let Some(curves) = Curves::of(&report.problem, gains) else { return Vec::new() };
    Response::new(curves, &report.problem, margins, crossovers, Surround::of(report, gains)).figures()
}

/// The one picture in which a measure shows.
fn of_measure(
    report: &Report,
    gains: Option<&Gains>,
    measure: Measure,
    found: &Measurement,
) -> Option<Figure> {
    let curves = Curves::of(&report.problem, gains)?;
    Response::new(curves, &report.problem, vec![(measure, found)], &[], Surround::default())
        .figure_of(measure)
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
    figures.extend(limits::of_requirements(report));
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

/// The frequency plots that an answer about measures gets, whether its loop is sampled or not.
fn of_margins(answer: &Answer, gains: Option<&Gains>, report: &Report) -> Vec<Figure> {
    match answer {
        Answer::Measure(measure, Ok(found)) => Vec::from_iter(of_measure(report, gains, *measure, found)),
        Answer::Margins(Ok(found)) => {
            let mut figures = response(
                report,
                gains,
                MARGINS.into_iter().zip(&found.measures).collect(),
                &found.crossovers,
            );
            figures.extend(
                tuned(&report.problem, gains)
                    .and_then(|it| locus::figure(&it, found, Units::of(&report.problem))),
            );
            figures
        }
        Answer::Margins(Err(_)) => response(report, gains, Vec::new(), &[]),
        _ => Vec::new(),
    }
}

/// Only pictures that know of the sampler are reached from here.
fn of_sampled(answer: &Answer, finding: &Finding, feedback: &SampledLoop, report: &Report) -> Vec<Figure> {
    let units = Units::of(&report.problem);
    match (answer, &finding.objective.goal) {
        (Answer::Set(set), Goal::StabilizingSet(goal)) => sets::of_sampled(set, goal, feedback, units),
        (Answer::RootsOutside { radius, roots }, _) => {
            [roots::in_z(roots, radius)].into_iter().chain(roots::near_one(roots, radius)).collect()
        }
        (Answer::StableDelays { up_to, spans }, _) => {
            let own = Plain::new(&feedback.plant_in_s.numerator).longest_delay();
            vec![intervals::delays(spans, middle_of(up_to), own, units)]
        }
        (Answer::Optimum(Some(found)), _) => response(report, Some(&found.recommended), Vec::new(), &[]),
        _ => of_margins(answer, finding.gains(), report),
    }
}

pub(super) fn of_finding(finding: &Finding, report: &Report) -> Gallery {
    let mut gallery = pictures(finding, report);
    if let Some(Answer::Set(set)) = finding.answer()
        && let Some(gains) = set.recommended.as_ref().filter(|_| !set.free.is_empty())
    {
        gallery.remark = recommended::remark(report, gains);
    }
    gallery
}

fn pictures(finding: &Finding, report: &Report) -> Gallery {
    let (problem, units) = (&report.problem, Units::of(&report.problem));
    let step = |gains: &Gains| {
        Vec::from_iter(tuned(problem, Some(gains)).and_then(|feedback| steps::recommended(&feedback, units)))
    };
    if let Outcome::Estimated { response, .. } = &finding.outcome {
        return steps::both(response, units).into();
    }
    if finding.objective.goal.step_figure().is_some() {
        return Vec::from_iter(limits::of_find(finding, report)).into();
    }
    let (Some(answer), feedback) = (finding.answer(), problem.system.as_loop()) else {
        return Gallery::default();
    };
    if let Some(feedback) = problem.system.as_sampled() {
        if let (Answer::Region(found), Goal::Region(goal)) = (answer, &finding.objective.goal) {
            return feasible::gallery(found, goal, report);
        }
        return of_sampled(answer, finding, feedback, report).into();
    }
    let gains = finding.gains();
    let characteristic = || match tuned(problem, gains) {
        Some(feedback) => feedback.gain().closed(),
        None => problem.system.as_continuous().map(|system| system.characteristic()).unwrap_or_default(),
    };
    Gallery::from(match (answer, &finding.objective.goal, feedback) {
        (Answer::Set(set), Goal::StabilizingSet(goal), Some(feedback)) => {
            return sets::gallery(set, goal, feedback, problem);
        }
        (Answer::Region(found), Goal::Region(goal), _) => return feasible::gallery(found, goal, report),
        (Answer::Interlacing(found), ..) => {
            vec![interlacing::figure("Interlacing", &characteristic(), found, units)]
        }
        (Answer::StableDelays { up_to, spans }, ..) => {
            vec![intervals::delays(
                spans,
                middle_of(up_to),
                Plain::new(&characteristic()).longest_delay(),
                units,
            )]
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
        (Answer::Tunings(found), _, Some(feedback)) => [Entry::Setpoint, Entry::Load]
            .into_iter()
            .filter_map(|entry| steps::rules(found, feedback, entry, units))
            .collect(),
        (Answer::Optimum(Some(found)), ..) => {
            // The requirements are about the gains of the first optimum only.
            let is_first = problem.tuner().is_some_and(|first| first.line == finding.line());
            let margins = if is_first { required_margins(report) } else { Vec::new() };
            let frequency = response(report, Some(&found.recommended), margins, &[]);
            frequency.into_iter().chain(step(&found.recommended)).collect()
        }
        _ => of_margins(answer, gains, report),
    })
}

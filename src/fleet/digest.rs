//! What a summary, a table or a page needs to know of one row.

use crate::report::{Finding, Outcome, Report};
use crate::trusted::algebra::{Rounding, enclose_f64};
use crate::trusted::error::Error;
use crate::trusted::kernel::audit::Measurement;
use crate::trusted::kernel::objective::Unstable;
use crate::trusted::kernel::{Answer, Failure, Value};
use crate::trusted::model::{Goal, MARGINS, Margin, Measure, Peak, Problem, Requirement, Step};
use crate::trusted::notation::digits::{outward, shown_against, shown_towards};
use crate::trusted::statement::Status;
use crate::trusted::statement::text::margins::required;
use crate::trusted::statement::text::stability::in_words;

/// A row's verdict. `None` is bad input, which is worse than any status.
pub(crate) type Verdict = Option<Status>;

/// From the best to the worst.
pub(crate) const VERDICTS: [Verdict; 5] =
    [Some(Status::Proved), Some(Status::Estimated), Some(Status::Undecided), Some(Status::Refuted), None];

pub(crate) fn rank(verdict: Verdict) -> usize {
    verdict.map_or(VERDICTS.len() - 1, |status| status as usize)
}

pub(crate) fn word(verdict: Verdict) -> &'static str {
    verdict.map_or("error", Status::word)
}

#[derive(Clone, Debug)]
pub(crate) struct Digest {
    /// Its line in the file, or its row in the sheet.
    pub(crate) row: usize,
    pub(crate) tag: String,
    pub(crate) verdict: Verdict,
    /// Each measure of the spec as a decimal rounded to the safe side, where there is one.
    pub(crate) measures: Vec<Option<String>>,
    /// The recommended gains and estimated figures.
    pub(crate) extras: Vec<Option<String>>,
    /// What is wrong, if anything is.
    pub(crate) remark: String,
    /// For each measure, whether a requirement on it is refuted.
    pub(crate) breaks: Vec<bool>,
    /// The largest share of its bound by which a requirement is missed; infinite for an unstable loop. For a loop
    /// that passes, it is minus the least room that is left.
    pub(crate) miss: f64,
}

fn instability(found: &Unstable, problem: &Problem) -> (String, f64) {
    (format!("not stable: {}", in_words(found.count, problem)), f64::INFINITY)
}

fn shortfall(
    requirement: &Requirement,
    measured: &Result<Measurement, Unstable>,
    problem: &Problem,
) -> (String, f64) {
    let margin = match measured {
        Ok(margin) => margin,
        Err(unstable) => return instability(unstable, problem),
    };
    let bound = Value::of(&requirement.bound).range;
    let unit = match (requirement.measure, problem.time_unit) {
        (Measure::Margin(Margin::Phase), _) => "°".into(),
        (Measure::Step(Step::Overshoot | Step::Undershoot), _) => "%".into(),
        // The bound may be written in hertz.
        (Measure::Frequency(_), Some(time)) => format!(" rad/{time}"),
        _ => String::new(),
    };
    let gap = if margin.value.is_infinite() {
        Value::infinite(1)
    } else {
        Value::within(&(&margin.value.range - &bound).abs())
    };
    let words = format!(
        "{} {}{unit}, required {}: misses by {}{unit}",
        requirement.measure.label(),
        shown_against(&margin.value, 4, requirement, false),
        required(requirement),
        shown_towards(&gap, 3, Rounding::Up)
    );
    (words, (gap.range.low.to_f64() / enclose_f64(&requirement.bound).middle().abs()).min(f64::MAX))
}

/// Why a result is not proved, and how bad that is.
fn complaint(finding: &Finding, problem: &Problem) -> Option<(String, f64)> {
    if let Outcome::Undecided { reason, .. } = &finding.outcome {
        // Where nothing is recommended, the region or the optimum says why, once.
        if *reason == Failure::NoGains.to_string() {
            return None;
        }
        return Some((format!("{} undecided: {reason}", finding.objective()), 0.0));
    }
    let over_the_box = |(words, miss): (String, f64)| (words + " (for a plant in the box)", miss);
    Some(match (finding.answer().filter(|answer| !answer.is_positive())?, &finding.objective.goal) {
        (Answer::Stable(count), _) => instability(&Unstable { count: *count, rightmost: None }, problem),
        (Answer::Margins(Err(found)) | Answer::Measure(_, Err(found)) | Answer::Unstable(found), _) => {
            instability(found, problem)
        }
        (Answer::RobustStable(_), _) => over_the_box(("not stable".into(), f64::INFINITY)),
        (Answer::Requirement(found), Goal::Require(requirement)) => {
            shortfall(requirement, &found.measured, problem)
        }
        (Answer::RobustRequirement(found), Goal::Require(requirement)) => {
            over_the_box(shortfall(requirement, &found.at_plant.measured, problem))
        }
        (Answer::Region(found), goal) => {
            let within = if found.window.is_some() { " within the window" } else { "" };
            let has_requirements = matches!(goal, Goal::Region(it) if it.has_requirements)
                && problem.requirements().next().is_some();
            let passes = if has_requirements { "meet every requirement" } else { "stabilize the loop" };
            let gains = if found.free.is_empty() { "changes of one gain" } else { "gains" };
            (format!("no {gains}{within} {passes}"), 1.0)
        }
        _ => (format!("{} is refuted", finding.objective()), 1.0),
    })
}

/// The value that a result gives for a measure. Over a box, a requirement gives the worst one.
fn measured(finding: &Finding, wanted: Measure) -> Option<&Value> {
    match (finding.answer()?, &finding.objective.goal) {
        (Answer::Requirement(found), Goal::Require(it)) if it.measure == wanted => {
            found.measured.as_ref().ok().map(|margin| &margin.value)
        }
        (Answer::RobustRequirement(found), Goal::Require(it)) if it.measure == wanted => found.worst.as_ref(),
        (Answer::Margins(Ok(found)), _) => {
            MARGINS.iter().position(|measure| *measure == wanted).map(|place| &found.measures[place].value)
        }
        (Answer::Measure(measure, Ok(found)), _) if *measure == wanted => Some(&found.value),
        (Answer::DecayRate(value), _) if wanted == Measure::DecayRate => Some(value),
        _ => None,
    }
}

fn is_broken(report: &Report, measure: Measure) -> bool {
    let bounds_it =
        |finding: &&Finding| matches!(&finding.objective.goal, Goal::Require(it) if it.measure == measure);
    report.findings.iter().filter(bounds_it).any(|finding| finding.status() == Status::Refuted)
}

/// The least share of its bound by which a requirement is met or, with none, the loop gain's distance from −1.
fn room(report: &Report) -> f64 {
    let mut rooms = Vec::new();
    for finding in &report.findings {
        let Goal::Require(requirement) = &finding.objective.goal else { continue };
        let Some(Value { range, .. }) = measured(finding, requirement.measure) else { continue };
        let bound = enclose_f64(&requirement.bound).middle();
        let room =
            if requirement.at_least { range.low.to_f64() - bound } else { bound - range.high.to_f64() };
        rooms.push(room / bound.abs().max(f64::MIN_POSITIVE));
    }
    if let Some(least) = rooms.into_iter().reduce(f64::min) {
        return least;
    }
    // That distance is 1/(peak sensitivity).
    match report.findings.iter().find_map(|finding| measured(finding, Measure::Peak(Peak::Sensitivity))) {
        Some(peak) => 1.0 / peak.range.high.to_f64(),
        None => 0.0,
    }
}

/// The measures that a spec's objectives give, each once.
pub(crate) fn measures_of<'a>(goals: impl Iterator<Item = &'a Goal>) -> Vec<Measure> {
    let of_goal = |goal: &Goal| match goal {
        Goal::Require(requirement) => vec![requirement.measure],
        Goal::Measure(measure) => vec![*measure],
        Goal::Margins => MARGINS.to_vec(),
        Goal::DecayRate => vec![Measure::DecayRate],
        _ => Vec::new(),
    };
    goals.flat_map(of_goal).fold(Vec::new(), |all, measure| {
        if all.contains(&measure) { all } else { [all, vec![measure]].concat() }
    })
}

impl Digest {
    pub(super) fn new(
        row: usize,
        tag: String,
        outcome: &Result<Report, Error>,
        measures: &[Measure],
    ) -> Self {
        let report = match outcome {
            Ok(report) => report,
            Err(error) => {
                return Self {
                    row,
                    tag,
                    verdict: None,
                    measures: vec![None; measures.len()],
                    breaks: vec![false; measures.len()],
                    extras: Vec::new(),
                    remark: error.to_string(),
                    miss: 0.0,
                };
            }
        };
        let mut complaints: Vec<_> =
            report.findings.iter().filter_map(|finding| complaint(finding, &report.problem)).collect();
        complaints.dedup_by(|a, b| a.0 == b.0);
        complaints
            .extend(report.warnings.iter().map(|warning| (format!("warning: {}", warning.message()), 0.0)));
        let safe = |measure: &Measure| {
            let is_required = |finding: &&Finding| matches!(&finding.objective.goal, Goal::Require(it) if it.measure == *measure);
            let required = report.findings.iter().find(is_required);
            let value = required.map_or_else(
                || report.findings.iter().find_map(|finding| measured(finding, *measure)),
                |finding| measured(finding, *measure),
            )?;
            let rounds_down = match required.map(|finding| &finding.objective.goal) {
                Some(Goal::Require(requirement)) => requirement.at_least,
                _ => measure.is_better_large(),
            };
            outward(value, 6).into_iter().nth(usize::from(!rounds_down))
        };
        Self {
            row,
            tag,
            verdict: Some(report.verdict()),
            measures: measures.iter().map(safe).collect(),
            extras: Vec::new(),
            breaks: measures.iter().map(|measure| is_broken(report, *measure)).collect(),
            miss: if report.verdict() <= Status::Estimated {
                -room(report)
            } else {
                complaints.iter().map(|(_, miss)| *miss).fold(0.0, f64::max)
            },
            remark: complaints.into_iter().map(|(words, _)| words).collect::<Vec<_>>().join("; "),
        }
    }

    /// Worst first, and otherwise in the table's order.
    pub(crate) fn order(&self, other: &Self) -> std::cmp::Ordering {
        rank(other.verdict)
            .cmp(&rank(self.verdict))
            .then(other.miss.total_cmp(&self.miss))
            .then(self.row.cmp(&other.row))
    }
}

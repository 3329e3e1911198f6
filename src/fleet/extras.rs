//! The recommended gains and estimated figures of a row, as named columns.

use crate::numeric::simulate::rounded;
use crate::report::{Finding, Outcome, Report};
use crate::trusted::kernel::Answer;
use crate::trusted::kernel::objective::Gains;
use crate::trusted::model::{Gain, Goal, Problem, RULES, Target, Tunable};

#[derive(Clone)]
enum Extra {
    /// A gain or a tuned name.
    Recommended(String),
    /// The place of a tuning rule, and one of its gains.
    ByRule(usize, Gain),
    Estimated(Target),
}

fn of_goal(goal: &Goal, problem: &Problem) -> Vec<Extra> {
    let Some(feedback) = problem.system.feedback() else { return Vec::new() };
    let controller = feedback.controller();
    let tuned = feedback.tuned();
    let gains = || controller.gains.iter().map(|(gain, _)| *gain);
    let mut names: Vec<&str> = gains().map(|gain| -> &str { gain.name() }).collect();
    // A gain that follows from a tuned name has no digits of its own.
    let is_tuned = |symbol: &str| tuned.iter().any(|it| it.name == symbol);
    names.retain(|name| {
        !Gain::named(name).and_then(|gain| controller.value(gain)).is_some_and(|it| it.mentions(&is_tuned))
    });
    names.extend(tuned.iter().map(|it| it.name.as_str()));
    let recommended = names.into_iter().map(|name| Extra::Recommended(name.to_owned()));
    match goal {
        Goal::StabilizingSet(_) | Goal::Region(_) if problem.system.unknowns().is_empty() => Vec::new(),
        Goal::StabilizingSet(_)
        | Goal::Region(_)
        | Goal::Placement { .. }
        | Goal::Mid
        | Goal::Optimum { target: Target::Measure(_), .. } => recommended.collect(),
        Goal::Optimum { target, .. } => recommended.chain([Extra::Estimated(*target)]).collect(),
        Goal::Tunings { .. } => {
            (0..RULES.len()).flat_map(|rule| gains().map(move |gain| Extra::ByRule(rule, gain))).collect()
        }
        Goal::StepResponse { .. } => Target::FIGURES.map(Extra::Estimated).to_vec(),
        Goal::Stable
        | Goal::Require(_)
        | Goal::Derivation { .. }
        | Goal::Interlacing { .. }
        | Goal::Margins
        | Goal::Measure(_)
        | Goal::StableDelays { .. }
        | Goal::Roots { .. }
        | Goal::RootsOutside { .. }
        | Goal::DecayRate
        | Goal::RealRoots
        | Goal::Sensitivity { .. } => Vec::new(),
    }
}

/// Each column's name, the place of its objective, and what it takes from that.
fn columns(problem: &Problem) -> Vec<(String, usize, Extra)> {
    let mut columns: Vec<(String, usize, Extra)> = Vec::new();
    for (place, objective) in problem.objectives.iter().enumerate() {
        for extra in of_goal(&objective.goal, problem) {
            let mut name = match extra {
                Extra::Recommended(ref name) => format!("recommended_{name}"),
                Extra::ByRule(rule, gain) => format!("{}_{}", RULES[rule], gain.name()),
                Extra::Estimated(figure) => format!("estimated_{}", figure.name()),
            };
            if columns.iter().any(|(taken, ..)| *taken == name) {
                name = format!("{name}_line_{}", objective.line);
            }
            columns.push((name, place, extra));
        }
    }
    columns
}

pub(super) fn names(problem: &Problem) -> Vec<String> {
    columns(problem).into_iter().map(|(name, ..)| name).collect()
}

fn recommended(answer: &Answer) -> Option<&Gains> {
    match answer {
        Answer::Set(set) => set.recommended.as_ref(),
        Answer::Region(found) => found.recommended.as_ref(),
        Answer::Placement(found) => Some(&found.recommended.as_ref()?.gains),
        Answer::Mid(found) => Some(&found.as_ref()?.recommended.gains),
        Answer::Optimum(found) => Some(&found.as_ref()?.recommended),
        _ => None,
    }
}

fn value(finding: &Finding, extra: Extra) -> Option<String> {
    let estimate = match (extra, &finding.outcome, finding.answer()) {
        (Extra::Recommended(name), _, Some(answer)) => {
            return Some(recommended(answer)?.by_name(&name)?.to_string());
        }
        (Extra::ByRule(rule, gain), _, Some(Answer::Tunings(tunings))) => {
            // A rule's gains that do not stabilize the loop are no recommendation.
            let Ok((gains, Ok(_))) = tunings.get(rule)? else { return None };
            return Some(gains.get(gain)?.to_string());
        }
        (Extra::Estimated(figure), Outcome::Estimated { response: found, .. }, _) => {
            found.setpoint.figure(figure, found.until).value()?
        }
        (Extra::Estimated(_), _, Some(Answer::Optimum(Some(found)))) => *found.value.as_ref().err()?,
        _ => return None,
    };
    Some(rounded(estimate).to_string())
}

/// A row's value for each of these names.
pub(super) fn values(names: &[String], report: Option<&Report>) -> Vec<Option<String>> {
    let mut values = vec![None; names.len()];
    let Some(report) = report.filter(|_| !names.is_empty()) else { return values };
    for (name, objective, extra) in columns(&report.problem) {
        if let Some(place) = names.iter().position(|known| *known == name) {
            values[place] = value(&report.findings[objective], extra);
        }
    }
    values
}

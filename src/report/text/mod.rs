//! The text report, which leads with the answer and shows only proved digits.

pub(crate) mod heading;
pub(crate) mod margins;
pub(crate) mod page;
mod robust;
mod sets;
mod stability;

use super::{Finding, Outcome, Report, Status};
use crate::kernel::Answer;
use crate::model::Problem;
use page::{Page, WIDTH, painted};

/// Text from a spec, without characters that would steer a terminal.
pub(crate) fn harmless(text: &str) -> String {
    crate::error::printable(text.chars())
}

pub(crate) fn render(report: &Report, colour: bool) -> String {
    let (verdict, problem) = (report.verdict(), &report.problem);
    let title = harmless(problem.title.as_deref().unwrap_or("pidcert"));
    let word = painted(&verdict.word().to_uppercase(), verdict, colour);
    let mut text = format!("{title:<0$}   {word}\n\n{1}\n", WIDTH - 29, the_loop(problem));
    for finding in &report.findings {
        let result = of_finding(finding, problem, colour);
        let is_long = result.lines().count() > 1;
        text += if is_long && !text.ends_with("\n\n") { "\n" } else { "" };
        text += result.trim_end();
        text += if is_long { "\n\n" } else { "\n" };
    }
    text.trim_end().to_owned() + "\n"
}

pub(crate) fn the_loop(problem: &Problem) -> String {
    let mut page = Page { text: String::new(), problem, colour: false, status: Status::Proved };
    heading::loop_lines(problem)
        .iter()
        .for_each(|(label, line)| page.wrapped(&format!("  {label:<12}"), 14, line));
    page.text
}

pub(crate) fn of_finding(finding: &Finding, problem: &Problem, colour: bool) -> String {
    let mut page = Page { text: String::new(), problem, colour, status: finding.status() };
    match &finding.outcome {
        Outcome::Undecided { reason, help } => {
            page.headline(&finding.objective.name.replace('_', " "), &format!("undecided: {reason}"));
            page.note(&format!("help: {help}"));
        }
        Outcome::Checked { answer, .. } => match &**answer {
            Answer::Stable(count) => page.stability(*count),
            Answer::Derivation(found) => page.derivation(found),
            Answer::Interlacing(found) => page.interlacing(found),
            Answer::Set(found) => page.set(found, &finding.objective.goal),
            Answer::Requirement(judgement) => page.requirement(judgement, &finding.objective.goal),
            Answer::Margins(found) => page.margins(found.as_deref()),
            Answer::StableDelays { up_to, spans } => page.stable_delays(up_to, spans),
            Answer::Roots { right_of, roots } => page.roots(right_of, roots),
            Answer::RobustStable(found) => page.robust_stability(found),
            Answer::RobustRequirement(found) => page.robust_requirement(found, &finding.objective.goal),
            Answer::DecayRate(value) => page.decay_rate(value),
        },
    }
    if !problem.uncertain.is_empty() && !finding.objective.goal.is_about_the_box() {
        page.note("This is about the nominal plant, not the whole box.");
    }
    page.text
}

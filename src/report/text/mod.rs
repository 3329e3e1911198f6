//! The text report, which leads with the answer and shows only proved digits.

pub(crate) mod design;
pub(crate) mod heading;
pub(crate) mod margins;
pub(crate) mod page;
mod robust;
mod sets;
pub(crate) mod stability;

use super::{Finding, Outcome, Report, Status};
use crate::error::Warning;
use crate::kernel::Answer;
use crate::model::{Objective, Problem};
use page::{Page, WIDTH, painted, wrapped};

/// Text from a spec, without characters that would steer a terminal.
pub(crate) fn harmless(text: &str) -> String {
    crate::error::printable(text.chars())
}

pub(crate) fn render(report: &Report, colour: bool) -> String {
    let (verdict, problem) = (report.verdict(), &report.problem);
    let title = harmless(problem.title.as_deref().unwrap_or("pidcert"));
    let word = painted(&verdict.word().to_uppercase(), verdict, colour);
    let mut text = format!("{title:<0$}   {word}\n\n", WIDTH - 29);
    text += &warnings(&report.warnings, colour);
    text += &the_loop(problem);
    text.push('\n');
    for finding in &report.findings {
        let result = of_finding(finding, problem, colour);
        let is_long = result.lines().count() > 1;
        text += if is_long && !text.ends_with("\n\n") { "\n" } else { "" };
        text += result.trim_end();
        text += if is_long { "\n\n" } else { "\n" };
    }
    text.trim_end().to_owned() + "\n"
}

/// Each warning with its line, and a blank line after the last.
pub(crate) fn warnings(warnings: &[Warning], colour: bool) -> String {
    let label = format!("  {}     ", painted("warning", Status::Undecided, colour));
    let mut text: String = warnings.iter().map(|warning| wrapped(&label, 14, &warning.to_string())).collect();
    if !text.is_empty() {
        text.push('\n');
    }
    text
}

pub(crate) fn the_loop(problem: &Problem) -> String {
    heading::loop_lines(problem)
        .iter()
        .map(|(label, line)| wrapped(&format!("  {label:<12}"), 14, line))
        .collect()
}

pub(crate) fn of_finding(finding: &Finding, problem: &Problem, colour: bool) -> String {
    of_finding_on(
        Page { text: String::new(), problem, colour, status: finding.status(), is_checked_only: false },
        finding,
    )
}

/// The same without what a certificate merely says.
pub(crate) fn of_what_was_checked(finding: &Finding, problem: &Problem) -> String {
    let status = finding.status();
    of_finding_on(
        Page { text: String::new(), problem, colour: false, status, is_checked_only: true },
        finding,
    )
}

fn of_finding_on(mut page: Page, finding: &Finding) -> String {
    let problem = page.problem;
    match &finding.outcome {
        Outcome::Undecided { reason, help } => {
            page.headline(&finding.objective.name.replace('_', " "), &format!("undecided: {reason}"));
            page.note(&format!("help: {help}"));
        }
        Outcome::Estimated(response) => page.step_response(response),
        Outcome::Checked { answer, .. } => page.answer(answer, &finding.objective),
    }
    if !problem.uncertain.is_empty() && !finding.objective.goal.is_about_the_box() {
        page.note("This is about the nominal plant, not the whole box.");
    }
    if let Some(note) = finding.note {
        page.note(note);
    }
    page.text
}

impl Page<'_> {
    fn answer(&mut self, answer: &Answer, objective: &Objective) {
        let goal = &objective.goal;
        match answer {
            Answer::Stable(count) => self.stability(*count),
            Answer::Derivation(found) => self.derivation(found),
            Answer::Interlacing(found) => self.interlacing(found),
            Answer::Set(found) => self.set(found, goal),
            Answer::Requirement(judgement) => self.requirement(judgement, goal),
            Answer::Margins(found) => self.margins(found.as_deref()),
            Answer::StableDelays { up_to, spans } => self.stable_delays(up_to, spans),
            Answer::Roots { right_of, roots } => self.roots(right_of, roots),
            Answer::DecayRate(value) => self.decay_rate(value),
            Answer::RobustStable(found) => self.robust_stability(found),
            Answer::RobustRequirement(found) => self.robust_requirement(found, goal),
            Answer::Placement(found) => self.placement(found, goal),
            Answer::Mid(found) => self.mid(found.as_ref()),
            Answer::RealRoots(spans) => {
                let gain =
                    self.problem.system.as_loop().and_then(|feedback| feedback.controller.free().pop());
                self.headline(
                    "real roots",
                    &format!(
                        "every root is real and negative for {}",
                        self.spans(gain.map_or("", |gain| gain.name()), spans)
                    ),
                );
            }
            Answer::Sensitivity(found) => self.sensitivity(found, goal),
            Answer::Unstable(found) => self
                .headline(&objective.name.replace('_', " "), &format!("none, as {}", self.unstable(found))),
            Answer::Tunings(found) => self.tunings(found),
            Answer::Optimum(found) => self.optimum(found.as_ref(), goal),
            Answer::Tuned(_, answer) => self.answer(answer, objective),
        }
    }
}

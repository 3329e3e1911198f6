//! The text report, which leads with the answer and shows only proved digits.

pub(crate) mod design;
pub(crate) mod heading;
pub(crate) mod margins;
pub(crate) mod page;
mod robust;
mod sets;
pub(crate) mod stability;

use super::{Finding, Outcome, Report, Status};
use crate::kernel::Answer;
use crate::model::{Objective, Problem};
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
        Outcome::Estimated(response) => page.step_response(response),
        Outcome::Checked { answer, .. } => page.answer(answer, &finding.objective),
    }
    if !problem.uncertain.is_empty() && !finding.objective.goal.is_about_the_box() {
        page.note("This is about the nominal plant, not the whole box.");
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

//! The text report.

use std::fmt;

use nu_ansi_term::Color;

use super::finding::{Finding, Outcome};
use super::results::Report;
use crate::trusted::error::{Warning, harmless};
use crate::trusted::kernel::Answer;
use crate::trusted::model::Problem;
use crate::trusted::statement::text::heading;
use crate::trusted::statement::text::page::{Page, WIDTH, mark};
use crate::trusted::statement::{Statement, Status};

pub(crate) fn painted(text: &str, status: Status, colour: bool) -> String {
    let paint = match status {
        Status::Proved => Color::Green,
        Status::Estimated => Color::Cyan,
        Status::Undecided => Color::Yellow,
        Status::Refuted => Color::Red,
    };
    if colour { paint.bold().paint(text).to_string() } else { text.to_owned() }
}

pub(crate) fn render(report: &Report, colour: bool) -> String {
    let (verdict, problem) = (report.verdict(), &report.problem);
    let title = harmless(problem.title.as_deref().unwrap_or("pidcert"));
    let word = painted(&verdict.word().to_uppercase(), verdict, colour);
    let mut text = format!("{title:<0$}   {word}\n\n", WIDTH - 29);
    text += &warnings(&report.warnings, colour);
    text += &heading::the_loop(problem);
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

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&render(self, false))
    }
}

/// Each warning with its line, and a blank line after the last.
pub(crate) fn warnings(warnings: &[Warning], colour: bool) -> String {
    heading::warnings(warnings, &painted("warning", Status::Undecided, colour))
}

pub(super) fn of_finding(finding: &Finding, problem: &Problem, colour: bool) -> String {
    let objective = &finding.objective;
    let status = finding.status();
    let mut page = Page::new(problem, painted(mark(status), status, colour));
    match &finding.outcome {
        Outcome::Undecided { reason, help } => {
            page.headline(&objective.name.replace('_', " "), &format!("undecided: {reason}"));
            page.note(&format!("help: {help}"));
        }
        Outcome::Estimated { response, .. } => page.step_response(response),
        Outcome::Checked { answer, .. } => {
            if let Some(Answer::Optimum(Some(found))) = finding.answer() {
                page.optimum_as_found(found, &objective.goal);
            } else {
                page.statement(Statement { objective, answer });
            }
        }
    }
    page.scope(objective);
    if let Some(note) = finding.note {
        page.note(note);
    }
    page.text
}

//! The outcome of checking a certificate, and its text.

use std::fmt;

use super::result::Accepted;
use crate::trusted::error::{Warning, harmless};
use crate::trusted::model::Problem;
use crate::trusted::statement::text::heading;
use crate::trusted::statement::text::page::{Page, mark};
use crate::trusted::statement::{Statement, Status};

/// What checking a certificate showed. It displays as the text of `pidcert verify`.
#[derive(Clone, Debug)]
pub struct Verification {
    pub(super) problem: Problem,
    pub(super) checked: Vec<Accepted>,
    pub(super) warnings: Vec<Warning>,
    pub(super) flaws: Vec<String>,
    /// The greatest of the stated statuses, which means nothing if there is a flaw.
    pub(super) verdict: Option<Status>,
}

impl Verification {
    /// Whether every proved and every refuted result follows from its proof.
    pub fn holds(&self) -> bool {
        self.flaws.is_empty()
    }

    /// The certificate's verdict, if the certificate holds.
    pub fn verdict(&self) -> Option<Status> {
        if self.holds() { self.verdict } else { None }
    }

    /// Each claim that does not follow, with the reason.
    pub fn flaws(&self) -> &[String] {
        &self.flaws
    }

    /// A true certificate may be about another loop than the reader expects, so the loop is always shown.
    fn write_loop(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "It is about this loop:\n")?;
        if let Some(title) = &self.problem.title {
            writeln!(out, "  title       {}", harmless(title))?;
        }
        write!(out, "{}", heading::the_loop(&self.problem))
    }

    /// Shows the kernel's answer, and none of the certificate's own words.
    fn write_statement(&self, statement: Statement, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let status = statement.status();
        let mut page = Page::new(&self.problem, mark(status).into());
        page.statement(statement);
        page.scope(statement.objective);

        writeln!(out, "\nChecked, line {} ({status}):", statement.objective.line)?;
        writeln!(out, "{}", page.text.trim_end())?;
        if status == Status::Estimated {
            writeln!(
                out,
                "      Not vouched for: that no gains do better, and any figure of a time response."
            )?;
        }
        Ok(())
    }
}

impl fmt::Display for Verification {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.verdict() {
            Some(verdict) => writeln!(out, "The certificate is true. Its verdict is: {verdict}.\n")?,
            None => writeln!(out, "The certificate is NOT accepted.\n")?,
        }
        for flaw in &self.flaws {
            writeln!(out, "  does not follow: {flaw}\n")?;
        }
        write!(out, "{}", heading::warnings(&self.warnings, "warning"))?;
        self.write_loop(out)?;
        for accepted in &self.checked {
            match accepted {
                Accepted::True(objective, answer) => {
                    self.write_statement(Statement { objective, answer }, out)?
                }
                Accepted::Unvouched(objective, status) => {
                    writeln!(
                        out,
                        "\nNot vouched for, line {}: {} is {status}.",
                        objective.line, objective.name
                    )?;
                }
            }
        }
        Ok(())
    }
}

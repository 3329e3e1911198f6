//! The report as JSON that a person can read too.

use serde_json::{Value, json};

use super::estimates::step_response_facts;
use super::finding::{Finding, Outcome};
use super::results::Report;
use crate::trusted::error::{Error, Warning};
use crate::trusted::model::Problem;
use crate::trusted::notation::digits;
use crate::trusted::statement::fact::Fact;
use crate::trusted::statement::facts::{opening, scope};
use crate::trusted::statement::{FORMAT, Statement};

const WIDTH: usize = 100;

impl Report {
    /// The JSON report, which holds every number that was found.
    pub fn to_json(&self) -> String {
        laid_out(&self.json_value())
    }

    pub(super) fn json_value(&self) -> Value {
        self.fact().to_json(digits::for_problem(&self.problem))
    }

    pub(crate) fn fact(&self) -> Fact {
        let mut fields =
            vec![("format", Fact::plain(FORMAT)), ("verdict", Fact::plain(self.verdict().word()))];
        fields.extend(self.problem.facts());
        if !self.warnings.is_empty() {
            fields.push(("warnings", Fact::list(self.warnings.iter().map(of_warning))));
        }
        let results = self.findings.iter().map(|finding| of_finding(finding, &self.problem));
        fields.push(("results", Fact::list(results)));
        Fact::Object(fields)
    }
}

fn of_finding(finding: &Finding, problem: &Problem) -> Fact {
    let objective = &finding.objective;
    let mut fields = match &finding.outcome {
        Outcome::Checked { answer, .. } => Statement { objective, answer }.facts(problem),
        Outcome::Estimated { response, gains } => {
            let mut fields = opening(objective, finding.status());
            fields.extend(step_response_facts(response));
            if let Some(gains) = gains {
                fields.push(("gains", gains.into()));
            }
            fields.extend(scope(objective, problem));
            fields
        }
        Outcome::Undecided { reason, help } => {
            let mut fields = opening(objective, finding.status());
            fields.push(("reason", Fact::plain(reason.as_str())));
            fields.push(("help", Fact::plain(*help)));
            fields
        }
    };
    if let Some(note) = finding.note {
        fields.push(("note", Fact::plain(note)));
    }
    Fact::Object(fields)
}

fn of_warning(warning: &Warning) -> Fact {
    Fact::Object(vec![
        ("line", Fact::plain(warning.error.line())),
        ("message", Fact::plain(warning.message())),
    ])
}

/// The value with whatever fits on one line kept on one line.
pub(crate) fn laid_out(value: &Value) -> String {
    let mut text = String::new();
    lay_out(value, 0, &mut text);
    text.push('\n');
    text
}

/// The value on one line, unless that takes more than `room` characters.
fn one_line(value: &Value, room: usize) -> Option<String> {
    let (brackets, parts) = match parts(value) {
        Some(container) => container,
        None => return Some(value.to_string()),
    };
    let mut line = String::from(brackets[0]);
    for (place, (label, part)) in parts.enumerate() {
        line += if place == 0 { "" } else { ", " };
        line += &label;
        line += &one_line(part, room.checked_sub(line.len())?)?;
    }
    line.push(brackets[1]);
    (line.len() <= room).then_some(line)
}

type Parts<'a> = Box<dyn Iterator<Item = (String, &'a Value)> + 'a>;

fn parts(value: &Value) -> Option<([char; 2], Parts<'_>)> {
    match value {
        Value::Array(items) => Some((['[', ']'], Box::new(items.iter().map(|item| (String::new(), item))))),
        Value::Object(fields) => Some((
            ['{', '}'],
            Box::new(fields.iter().map(|(name, field)| (format!("{}: ", json!(name)), field))),
        )),
        _ => None,
    }
}

fn lay_out(value: &Value, depth: usize, text: &mut String) {
    // A line for each of many numbers would double a certificate's size.
    let is_of_numbers =
        value.as_array().is_some_and(|items| items.iter().all(|it| it.is_number() || it.is_null()));
    let room = if is_of_numbers { usize::MAX } else { WIDTH };
    let (None, Some((brackets, parts))) = (one_line(value, room), parts(value)) else {
        return text.push_str(&one_line(value, usize::MAX).unwrap_or_default());
    };
    text.push(brackets[0]);
    for (place, (label, part)) in parts.enumerate() {
        *text += if place == 0 { "\n" } else { ",\n" };
        *text += &"  ".repeat(depth + 1);
        *text += &label;
        lay_out(part, depth + 1, text);
    }
    text.push('\n');
    *text += &"  ".repeat(depth);
    text.push(brackets[1]);
}

/// The report of bad input.
pub(crate) fn of_error(error: &Error) -> Value {
    let details = json!({"message": error.message(), "line": error.line(), "column": error.column(), "help": error.help()});
    json!({"format": FORMAT, "verdict": "error", "error": details})
}

pub(crate) fn append(value: &(impl serde::Serialize + ?Sized), text: &mut Vec<u8>) {
    // Writing a string, a number or a tree of them to memory cannot fail.
    let _ = serde_json::to_writer(text, value);
}

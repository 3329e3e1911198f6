//! Lines and tables of the text report.

use crate::kernel::{Span, Value};
use crate::model::Problem;
use crate::report::Status;
use crate::report::digits::shown;

/// A space at which no line is broken.
pub(super) const GLUE: char = '\u{a0}';
pub(crate) const WIDTH: usize = 96;

pub(crate) struct Page<'a> {
    pub(crate) text: String,
    pub(super) problem: &'a Problem,
    pub(super) colour: bool,
    pub(super) status: Status,
}

pub(crate) fn painted(text: &str, status: Status, colour: bool) -> String {
    let code = match status {
        Status::Proved => 32,
        Status::Estimated => 36,
        Status::Undecided => 33,
        Status::Refuted => 31,
    };
    if colour { format!("\x1b[1;{code}m{text}\x1b[0m") } else { text.to_owned() }
}

pub(crate) fn mark(status: Status) -> &'static str {
    match status {
        Status::Proved => "✓",
        Status::Estimated => "≈",
        Status::Undecided => "?",
        Status::Refuted => "✗",
    }
}

/// Rows with their columns aligned.
pub(crate) fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    // A row's last cell sets no width, so that a long remark does not push the other rows apart.
    let width = |column: usize| {
        rows.iter().filter(|row| column + 1 < row.len()).map(|row| row[column].chars().count()).max()
    };
    let widths: Vec<_> = (0..).map_while(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row
            .iter()
            .enumerate()
            .map(|(column, cell)| format!("{cell:<0$}   ", widths.get(column).copied().unwrap_or(0)));
        cells.collect::<String>().trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

pub(crate) fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl Page<'_> {
    /// The line that opens a result.
    pub(super) fn headline(&mut self, name: &str, summary: &str) {
        let mark = painted(mark(self.status), self.status, self.colour);
        self.wrapped(&format!("  {mark} {name:<19} "), 24, summary);
    }

    pub(super) fn note(&mut self, text: &str) {
        self.wrapped("      ", 6, text);
    }

    pub(super) fn blank(&mut self) {
        self.text += if self.text.ends_with("\n\n") { "" } else { "\n" };
    }

    pub(super) fn table(&mut self, rows: &[Vec<String>]) {
        aligned(rows).iter().for_each(|line| self.text += &format!("      {}\n", line.replace(GLUE, " ")));
    }

    /// Text after a label that is `indent` characters wide, broken at spaces.
    pub(super) fn wrapped(&mut self, label: &str, indent: usize, text: &str) {
        let (mut line, mut used) = (label.to_owned(), indent);
        for word in text.split(' ') {
            let length = word.chars().count();
            if used + length > WIDTH && used > indent {
                self.text += &format!("{}\n", line.trim_end());
                (line, used) = (" ".repeat(indent), indent);
            }
            line += &word.replace(GLUE, " ");
            line.push(' ');
            used += length + 1;
        }
        self.text += &format!("{}\n", line.trim_end());
    }

    /// Five digits, or more where the spec asks for a finer tolerance.
    pub(super) fn value(&self, value: &Value) -> String {
        let asked = self
            .problem
            .tolerance
            .as_ref()
            .map_or(0, |_| crate::report::digits::for_problem(self.problem) - 2);
        shown(value, asked.max(5))
    }

    pub(super) fn time(&self, value: &Value) -> String {
        self.with_unit(value, |unit| format!(" {unit}"))
    }

    pub(super) fn frequency(&self, value: &Value) -> String {
        self.with_unit(value, |unit| format!(" rad/{unit}"))
    }

    pub(super) fn with_unit(&self, value: &Value, unit: impl Fn(&str) -> String) -> String {
        self.value(value)
            + &self.problem.time_unit.filter(|_| !value.is_infinite()).map(unit).unwrap_or_default()
    }

    /// Open intervals of a named quantity, as inequalities.
    pub(super) fn spans(&self, name: &str, spans: &[Span]) -> String {
        let one = |Span { from, to }: &Span| match (from.is_infinite(), to.is_infinite()) {
            (true, true) => format!("any {name}"),
            (true, false) => format!("{name} < {}", self.value(to)),
            (false, true) => format!("{name} > {}", self.value(from)),
            _ if from.exact.is_some() && from.exact == to.exact => format!("{name} = {}", self.value(from)),
            _ => {
                let mut ends = (5..20).map(|digits| {
                    [from, to].map(|end| if digits == 5 { self.value(end) } else { shown(end, digits) })
                });
                let [from, to] = ends
                    .find(|[from, to]| from != to)
                    .unwrap_or_else(|| [from, to].map(|end| self.value(end)));
                format!("{from}{GLUE}<{GLUE}{name}{GLUE}<{GLUE}{to}")
            }
        };
        if spans.is_empty() {
            format!("no {name}")
        } else {
            spans.iter().map(one).collect::<Vec<_>>().join("  or  ")
        }
    }
}

//! Lines and tables of the text report.

use textwrap::core::Fragment;
use textwrap::wrap_algorithms::wrap_first_fit;

use crate::trusted::algebra::{Decimal, Rounding};
use crate::trusted::kernel::{Span, Value};
use crate::trusted::model::Problem;
use crate::trusted::notation::digits::{for_problem, shown_towards};
use crate::trusted::statement::Status;

/// A space at which no line is broken.
pub(super) const GLUE: char = '\u{a0}';
pub(crate) const WIDTH: usize = 96;

/// The text of one result, as it is put together.
pub(crate) struct Page<'a> {
    pub(crate) text: String,
    pub(crate) problem: &'a Problem,
    /// What stands before the headline: the [`mark`] of the result's status, in colour or not.
    mark: String,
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

/// What stands between two spaces. Its width is its count of characters, as in the columns of a table.
#[derive(Debug)]
struct Word<'a>(&'a str);

impl Fragment for Word<'_> {
    fn width(&self) -> f64 {
        self.0.chars().count() as f64
    }

    fn whitespace_width(&self) -> f64 {
        1.0
    }

    fn penalty_width(&self) -> f64 {
        0.0
    }
}

/// Text after a label that is `indent` characters wide, broken at spaces.
pub(super) fn wrapped(label: &str, indent: usize, text: &str) -> String {
    let words: Vec<Word> = text.split(' ').map(Word).collect();
    let mut lines = String::new();
    for row in wrap_first_fit(&words, &[(WIDTH - indent) as f64]) {
        let start = if lines.is_empty() { label.to_owned() } else { " ".repeat(indent) };
        let row: Vec<&str> = row.iter().map(|word| word.0).collect();
        let line = start + &row.join(" ").replace(GLUE, " ");
        lines += line.trim_end();
        lines.push('\n');
    }
    lines
}

pub(crate) fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl<'a> Page<'a> {
    pub(crate) fn new(problem: &'a Problem, mark: String) -> Self {
        Self { text: String::new(), problem, mark }
    }

    /// The line that opens a result.
    pub(crate) fn headline(&mut self, name: &str, summary: &str) {
        self.wrapped(&format!("  {} {name:<19} ", self.mark), 24, summary);
    }

    pub(crate) fn note(&mut self, text: &str) {
        self.wrapped("      ", 6, text);
    }

    pub(super) fn blank(&mut self) {
        self.text += if self.text.ends_with("\n\n") { "" } else { "\n" };
    }

    pub(crate) fn table(&mut self, rows: &[Vec<String>]) {
        aligned(rows).iter().for_each(|line| self.text += &format!("      {}\n", line.replace(GLUE, " ")));
    }

    pub(super) fn wrapped(&mut self, label: &str, indent: usize, text: &str) {
        self.text += &wrapped(label, indent, text);
    }

    /// Five digits, or more where the spec asks for a finer tolerance.
    pub(super) fn digits(&self) -> usize {
        let asked = self.problem.tolerance.as_ref().map_or(0, |_| for_problem(self.problem) - 2);
        asked.max(5)
    }

    pub(super) fn value(&self, value: &Value) -> String {
        self.towards(value, Rounding::Nearest)
    }

    pub(super) fn towards(&self, value: &Value, rounding: Rounding) -> String {
        shown_towards(value, self.digits(), rounding)
    }

    pub(super) fn time(&self, value: &Value, rounding: Rounding) -> String {
        self.towards(value, rounding) + &self.unit(value, " ")
    }

    pub(super) fn frequency(&self, value: &Value) -> String {
        self.value(value) + &self.unit(value, " rad/")
    }

    /// The spec's unit of time after a prefix, if it has one and the value is finite.
    pub(super) fn unit(&self, value: &Value, prefix: &str) -> String {
        let unit = self.problem.time_unit.filter(|_| !value.is_infinite());
        unit.map_or(String::new(), |unit| format!("{prefix}{unit}"))
    }

    /// The ends of an open interval, rounded inward, with the digits that it takes to keep them in order.
    pub(super) fn ends(&self, Span { from, to }: &Span) -> [String; 2] {
        let inward =
            |digits| [shown_towards(from, digits, Rounding::Up), shown_towards(to, digits, Rounding::Down)];
        let number = |text: &String| text.replace('−', "-").parse::<Decimal>().ok();
        let ascend =
            |[from, to]: &[String; 2]| number(from).zip(number(to)).is_none_or(|(from, to)| from < to);
        (self.digits()..self.digits() + 15).map(inward).find(ascend).unwrap_or_else(|| inward(self.digits()))
    }

    /// Open intervals of a named quantity, as inequalities.
    pub(super) fn spans(&self, name: &str, spans: &[Span]) -> String {
        let one = |span: &Span| {
            let [from, to] = self.ends(span);
            match (span.from.is_infinite(), span.to.is_infinite()) {
                (true, true) => format!("any {name}"),
                (true, false) => format!("{name} < {to}"),
                (false, true) => format!("{name} > {from}"),
                _ if span.from.exact.is_some() && span.from.exact == span.to.exact => {
                    format!("{name} = {}", self.value(&span.from))
                }
                _ => format!("{from}{GLUE}<{GLUE}{name}{GLUE}<{GLUE}{to}"),
            }
        };
        if spans.is_empty() {
            format!("no {name}")
        } else {
            spans.iter().map(one).collect::<Vec<_>>().join("  or  ")
        }
    }
}

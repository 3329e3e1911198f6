//! Lines and tables of the text report.

use textwrap::core::Fragment;
use textwrap::wrap_algorithms::wrap_first_fit;

use crate::trusted::model::Problem;
use crate::trusted::statement::Status;

/// A space at which no line is broken.
pub(super) const GLUE: char = '\u{a0}';
/// The characters on a line, beyond which text is wrapped.
pub(crate) const WIDTH: usize = 96;
/// The column at which a headline's summary starts, after the mark and the longest name.
const SUMMARY_COLUMN: usize = 24;
/// What stands before each line below a headline.
const INDENT: &str = "      ";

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
    let widths = column_widths(rows);
    let mut lines = Vec::new();
    for row in rows {
        let mut line = String::new();
        for (column, cell) in row.iter().enumerate() {
            let width = widths.get(column).copied().unwrap_or(0);
            line += &format!("{cell:<width$}   ");
        }
        lines.push(line.trim_end().to_owned());
    }
    lines
}

fn column_widths(rows: &[Vec<String>]) -> Vec<usize> {
    let mut widths: Vec<usize> = Vec::new();
    for row in rows {
        // A row's last cell sets no width, so that a long remark does not push the other rows apart.
        let Some((_last, cells)) = row.split_last() else { continue };
        widths.resize(widths.len().max(cells.len()), 0);
        for (width, cell) in widths.iter_mut().zip(cells) {
            *width = cell.chars().count().max(*width);
        }
    }
    widths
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
        self.wrapped(&format!("  {} {name:<19} ", self.mark), SUMMARY_COLUMN, summary);
    }

    pub(crate) fn note(&mut self, text: &str) {
        self.labelled("", 0, text);
    }

    /// Text below a headline, beside a label that is padded to `width`.
    pub(super) fn labelled(&mut self, label: &str, width: usize, text: &str) {
        self.wrapped(&format!("{INDENT}{label:<width$}"), INDENT.len() + width, text);
    }

    pub(super) fn blank(&mut self) {
        if !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    pub(crate) fn table(&mut self, rows: &[Vec<String>]) {
        for line in aligned(rows) {
            self.text += &format!("{INDENT}{}\n", line.replace(GLUE, " "));
        }
    }

    fn wrapped(&mut self, label: &str, indent: usize, text: &str) {
        self.text += &wrapped(label, indent, text);
    }
}

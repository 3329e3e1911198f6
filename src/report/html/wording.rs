//! The text report's words for a result, freed from the width of a terminal.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::report::Finding;
use crate::report::text::of_finding;
use crate::trusted::model::Problem;
use crate::trusted::statement::text::page::WIDTH;

/// The columns at which a headline's name and summary start, and at which everything below it does.
const NAME: usize = 4;
const SUMMARY: usize = 24;
const DETAIL: usize = 6;

#[derive(Clone, Serialize)]
#[serde(into = "LaidOut")]
pub(super) struct Block {
    /// Whether its lines are columns.
    aligned: bool,
    pub(super) text: String,
}

#[derive(Serialize)]
struct Cell {
    text: String,
    span: usize,
}

/// A block as a table, or without rows as its text.
#[derive(Serialize)]
struct LaidOut {
    text: String,
    rows: Vec<Vec<Cell>>,
    has_a_header: bool,
}

/// The cells of a line, each with the column at which it starts. Two spaces or more stand between cells.
fn cells_of(line: &str) -> Vec<(usize, &str)> {
    let mut cells = Vec::new();
    let mut column = 0;
    for part in line.split("  ") {
        let text = part.trim_start();
        if !text.is_empty() {
            cells.push((column + part.len() - text.len(), text));
        }
        column += part.chars().count() + 2;
    }
    cells
}

impl From<Block> for LaidOut {
    fn from(Block { aligned, text }: Block) -> Self {
        let tight = text.replace("  or  ", "\u{a0} or \u{a0}");
        let lines: Vec<_> = tight.lines().filter(|_| aligned).map(cells_of).collect();
        let starts: BTreeSet<usize> = lines.iter().flatten().map(|(start, _)| *start).collect();
        let mut rows = Vec::new();
        for line in &lines {
            let mut row: Vec<Cell> = Vec::new();
            let last = line.last().map_or(0, |(start, _)| *start);
            for start in &starts {
                // A row that ends early may spread over the columns that it leaves.
                match row.last_mut().filter(|_| *start > last) {
                    Some(cell) => cell.span += 1,
                    None => row.push(Cell {
                        text: line.iter().find(|it| it.0 == *start).map_or("", |it| it.1).into(),
                        span: 1,
                    }),
                }
            }
            rows.push(row);
        }
        let has_a_header = lines.len() > 1
            && !lines[0].iter().any(|(_, cell)| cell.contains(|c: char| c.is_ascii_digit() || c == '∞'));
        Self { text, rows, has_a_header }
    }
}

#[derive(Serialize)]
pub(super) struct Wording {
    pub(super) name: String,
    pub(super) summary: String,
    pub(super) blocks: Vec<Block>,
}

fn from_column(line: &str, column: usize) -> String {
    line.chars().skip(column).collect()
}

impl Wording {
    pub(super) fn of(finding: &Finding, problem: &Problem) -> Self {
        let text = of_finding(finding, problem, false);
        let mut lines = text.lines().peekable();
        let headline = lines.next().unwrap_or_default();
        let name: String = headline.chars().take(SUMMARY).skip(NAME).collect();
        let mut summary = from_column(headline, SUMMARY);
        while let Some(more) = lines.next_if(|line| line.starts_with(&" ".repeat(SUMMARY))) {
            summary += &format!(" {}", more.trim());
        }
        let (mut blocks, mut before) = (Vec::<Block>::new(), "");
        for line in lines {
            let text = from_column(line, DETAIL);
            let aligned = text.replace("  or  ", "").contains("  ");
            let first_word = text.split(' ').next().unwrap_or_default();
            // A flag and its value are kept on one line, so they can be what did not fit.
            let was_broken =
                before.chars().count() + first_word.chars().count() >= WIDTH || first_word.starts_with("--");
            match blocks.last_mut().filter(|last| last.aligned == aligned && !before.is_empty()) {
                _ if text.is_empty() => {}
                Some(last) if was_broken && !aligned => last.text += &format!(" {text}"),
                Some(last) => last.text += &format!("\n{text}"),
                None => blocks.push(Block { aligned, text }),
            }
            before = line;
        }
        Self { name: name.trim().into(), summary, blocks }
    }

    /// Drops the lines of formulas that the page sets as mathematics, each of which starts with a label.
    pub(super) fn without(mut self, labels: &[&str]) -> Self {
        for block in self.blocks.iter_mut().filter(|block| block.aligned) {
            let is_formula =
                |line: &&str| line.starts_with(' ') || labels.iter().any(|label| line.starts_with(label));
            block.text = block.text.lines().filter(|line| !is_formula(line)).collect::<Vec<_>>().join("\n");
        }
        self.blocks.retain(|block| !block.text.is_empty());
        self
    }
}

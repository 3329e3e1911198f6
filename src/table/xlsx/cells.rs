//! The cells of a sheet as its XML has them, and the ranges that bear on them.

use std::io::{self, Read, Seek};
use std::ops::{ControlFlow, Range};

use super::book::Runs;
use super::package::{Attributes, Node, Package, STREAMED_MB, damaged};

/// The size of a sheet.
const ROWS: usize = 1 << 20;
const COLUMNS: usize = 1 << 14;

/// A rectangle of cells, counted from 0.
#[derive(Clone, Debug)]
pub(super) struct Area {
    pub(super) rows: Range<usize>,
    pub(super) columns: Range<usize>,
}

/// The row and the column of `B7`.
fn position(name: &str) -> io::Result<(usize, usize)> {
    let (letters, digits) = name.split_at(name.bytes().take_while(u8::is_ascii_alphabetic).count());
    let mut column = 0;
    for letter in letters.bytes().take(4) {
        column = 26 * column + usize::from(letter.to_ascii_uppercase() - b'A') + 1;
    }
    match digits.parse() {
        Ok(row @ 1..=ROWS) if (1..=COLUMNS).contains(&column) => Ok((row - 1, column - 1)),
        _ => Err(damaged(format!(
            "the cell {name:.20} is past the limit of 1,048,576 rows and 16,384 columns"
        ))),
    }
}

impl Area {
    fn named(name: &str) -> io::Result<Self> {
        let name = name.replace('$', "");
        let (first, last) = name.split_once(':').unwrap_or((&name, &name));
        let (top, left) = position(first)?;
        let (bottom, right) = position(last)?;
        Ok(Self { rows: top.min(bottom)..top.max(bottom) + 1, columns: left.min(right)..left.max(right) + 1 })
    }
}

#[derive(Default)]
pub(super) struct Cell {
    pub(super) row: usize,
    pub(super) column: usize,
    pub(super) style: usize,
    /// The attribute `t`: `s` for a shared text, `n` or nothing for a number, and so on.
    pub(super) kind: String,
    pub(super) value: String,
    pub(super) has_value: bool,
    pub(super) has_formula: bool,
}

pub(super) enum Found<'a> {
    /// One that has a value or a formula.
    Cell(&'a Cell),
    Merged(Area),
    /// The cells that one formula fills.
    Array(Area),
}

impl Cell {
    /// Moves on to the cell that a tag opens. Without a name, it is the next one of its row.
    fn open(&mut self, tag: Attributes, next_column: usize) -> io::Result<()> {
        (self.row, self.column) = match tag.get("r") {
            Some(name) => position(&name)?,
            None if self.row < ROWS && next_column < COLUMNS => (self.row, next_column),
            None => return Err(damaged("a cell is past the limit of 1,048,576 rows and 16,384 columns")),
        };
        self.style = tag.count("s").unwrap_or(0);
        self.kind.clear();
        self.kind.push_str(&tag.get("t").unwrap_or_default());
        self.value.clear();
        self.has_value = false;
        self.has_formula = false;
        Ok(())
    }
}

/// Gives what a sheet has to `visit`, until that breaks off.
pub(super) fn walk<F: Read + Seek>(
    package: &mut Package<F>,
    part: &str,
    mut visit: impl FnMut(Found) -> io::Result<ControlFlow<()>>,
) -> io::Result<()> {
    let mut cell = Cell::default();
    let mut runs = Runs::default();
    let mut next_row = 0;
    let mut next_column = 0;
    let mut is_in_cell = false;
    let mut is_in_value = false;
    package.walk(part, STREAMED_MB, |node| {
        match node {
            Node::Open("row", tag) => {
                cell.row = tag.count("r").map_or(next_row, |row| row.saturating_sub(1));
                next_row = cell.row.saturating_add(1);
                next_column = 0;
            }
            Node::Open("c", tag) => {
                cell.open(tag, next_column)?;
                next_column = cell.column + 1;
                is_in_cell = true;
            }
            Node::Open("mergeCell", tag) => return visit(Found::Merged(Area::named(&tag.text("ref"))?)),
            _ if !is_in_cell => {}
            Node::Close("c") => {
                is_in_cell = false;
                if cell.has_formula || !cell.value.is_empty() {
                    return visit(Found::Cell(&cell));
                }
            }
            Node::Open("f", tag) => {
                cell.has_formula = true;
                if let Some(name) = tag.get("ref").filter(|_| tag.text("t") != "shared") {
                    return visit(Found::Array(Area::named(&name)?));
                }
            }
            Node::Open("v", _) if cell.kind != "inlineStr" => {
                is_in_value = true;
                cell.has_value = true;
            }
            Node::Open("is", _) => cell.has_value = true,
            Node::Close("v") => is_in_value = false,
            Node::Text(text) if is_in_value => cell.value.push_str(text),
            _ => runs.visit(&node, &mut cell.value),
        }
        Ok(ControlFlow::Continue(()))
    })
}

/// What must be known of a sheet before its rows are read. Its XML has the merged cells last.
#[derive(Default)]
pub(super) struct Survey {
    /// How many rows have a value.
    pub(super) rows: u64,
    /// The columns up to the last that has one.
    pub(super) width: usize,
    /// Each of these by its first row.
    pub(super) merged: Vec<Area>,
    pub(super) arrays: Vec<Area>,
    pub(super) totals: Vec<Area>,
}

impl Survey {
    pub(super) fn of<F: Read + Seek>(package: &mut Package<F>, part: &str) -> io::Result<Self> {
        let mut survey = Self::default();
        let mut last_row = None;
        walk(package, part, |found| {
            match found {
                Found::Cell(cell) => {
                    survey.rows += u64::from(last_row.replace(cell.row) != Some(cell.row));
                    survey.width = survey.width.max(cell.column + 1);
                }
                Found::Merged(area) => survey.merged.push(area),
                Found::Array(area) => survey.arrays.push(area),
            }
            if survey.merged.len() + survey.arrays.len() > 2 * ROWS {
                return Err(io::Error::other(
                    "the sheet is past the limit of 2 million merged cells and arrays",
                ));
            }
            Ok(ControlFlow::Continue(()))
        })?;
        for link in package.links(part)?.iter().filter(|link| link.kind == "table") {
            let mut table = None;
            package.read(&link.part, |node| {
                if let Node::Open("table", tag) = node {
                    table = Some((tag.text("ref"), tag.count("totalsRowCount").unwrap_or(0)));
                }
            })?;
            if let Some((name, 1..)) = table {
                let Area { rows, columns } = Area::named(&name)?;
                survey.totals.push(Area { rows: rows.end - 1..rows.end, columns });
            }
        }
        for areas in [&mut survey.merged, &mut survey.arrays, &mut survey.totals] {
            areas.sort_by_key(|area| area.rows.start);
        }
        Ok(survey)
    }
}

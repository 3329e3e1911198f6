//! The rows of a sheet, as its owner sees them.

use std::io::{self, Read, Seek};
use std::ops::ControlFlow;

use super::book::Book;
use super::cells::{self, Area, Cell, Found, Survey};
use super::package::{Package, damaged};
use crate::table::cell::{is_number, tidied};
use crate::table::record::{InSheet, ROW_BYTES, Record, Stored, TOO_LONG};

/// The limit on the merged cells, arrays or totals that cross one row.
const CROSSING: usize = 2000;

/// The areas that cross the current row, each with what is known of it.
struct Crossing<'a, T> {
    waiting: &'a [Area],
    current: Vec<(&'a Area, Option<T>)>,
}

impl<'a, T> Crossing<'a, T> {
    fn new(waiting: &'a [Area]) -> Self {
        Self { waiting, current: Vec::new() }
    }

    fn move_to(&mut self, row: usize) -> io::Result<()> {
        let (started, waiting) =
            self.waiting.split_at(self.waiting.partition_point(|it| it.rows.start <= row));
        self.waiting = waiting;
        self.current.extend(started.iter().map(|area| (area, None)));
        self.current.retain(|(area, _)| area.rows.contains(&row));
        if self.current.len() > CROSSING {
            return Err(io::Error::other(format!(
                "row {} is past the limit of 2,000 merged cells and arrays",
                row + 1
            )));
        }
        Ok(())
    }
}

/// A text with its escapes, such as `_x000D_`, worked out.
fn unescaped(text: &str) -> String {
    let mut plain = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once("_x") {
        plain += before;
        let code = after.get(..5).and_then(|it| u32::from_str_radix(it.strip_suffix('_')?, 16).ok());
        if let Some(c) = code.and_then(char::from_u32) {
            plain.push(c);
            rest = &after[5..];
        } else {
            plain += "_x";
            rest = after;
        }
    }
    tidied(&(plain + rest))
}

fn shown(cell: &Cell, book: &Book) -> io::Result<(String, Stored)> {
    let value = cell.value.trim();
    let text = match cell.kind.as_str() {
        _ if value.is_empty() => String::new(),
        "s" => {
            let text = value.parse().ok().and_then(|index| book.text(index));
            unescaped(
                text.ok_or_else(|| damaged(format!("row {} names a text that it lacks", cell.row + 1)))?,
            )
        }
        "b" => (value != "0" && value != "false").to_string(),
        "" | "n" => match value.parse::<f64>() {
            Ok(number) if number.is_finite() => {
                let format = book.format(cell.style);
                return Ok((format.text(number), Stored::Number(number, format.clone())));
            }
            _ => unescaped(value),
        },
        _ => unescaped(value),
    };
    Ok((text, Stored::Text))
}

/// Builds one row at a time.
struct Builder<'a> {
    book: &'a Book,
    width: usize,
    /// With the value that each shows.
    merged: Crossing<'a, (String, Stored)>,
    arrays: Crossing<'a, ()>,
    totals: Crossing<'a, ()>,
    record: Record,
    in_sheet: InSheet,
    size: usize,
}

impl Builder<'_> {
    fn put(&mut self, column: usize, (text, stored): (String, Stored)) {
        self.size += text.len();
        if self.size > ROW_BYTES {
            self.record.flaw = Some(TOO_LONG);
            return;
        }
        if self.record.cells.len() <= column {
            self.record.cells.resize(column + 1, String::new());
            self.in_sheet.stored.resize(column + 1, Stored::Text);
        }
        self.record.cells[column] = text;
        self.in_sheet.stored[column] = stored;
    }

    fn start(&mut self, row: usize, last_line: usize) -> io::Result<()> {
        self.record.line = row + 1;
        self.record.follows_a_gap = row > last_line;
        self.size = 0;
        self.merged.move_to(row)?;
        self.arrays.move_to(row)?;
        self.totals.move_to(row)
    }

    fn add(&mut self, cell: &Cell) -> io::Result<()> {
        let (text, mut stored) = shown(cell, self.book)?;
        let is_in_an_array =
            || self.arrays.current.iter().any(|(area, _)| area.columns.contains(&cell.column));
        // Only a formula that gives text can have an empty value.
        let is_saved = cell.has_value && (cell.kind == "str" || !cell.value.trim().is_empty());
        if (cell.has_formula && !is_saved) || (self.book.is_stale && (cell.has_formula || is_in_an_array())) {
            stored = Stored::Uncalculated;
        }
        self.put(cell.column, (text, stored));
        Ok(())
    }

    /// Each merged cell shows its first cell's value, whatever the others hold.
    fn spread_merged_cells(&mut self) {
        let mut merged = std::mem::take(&mut self.merged.current);
        for (area, value) in &mut merged {
            let first = area.columns.start;
            if area.rows.start + 1 == self.record.line {
                let stored = self.in_sheet.stored.get(first).cloned();
                *value = stored.map(|stored| (self.record.cell(first).to_owned(), stored));
            }
            let end =
                area.columns.end.min(if value.is_some() { self.width } else { self.record.cells.len() });
            for column in first..end {
                self.put(column, value.clone().unwrap_or((String::new(), Stored::Text)));
            }
            if value.as_ref().is_some_and(|(text, _)| !text.is_empty()) {
                self.in_sheet.merged.push(first + 1..area.columns.end);
            }
        }
        self.merged.current = merged;
    }

    fn finish(&mut self) -> Record {
        self.spread_merged_cells();
        let mut record = std::mem::take(&mut self.record);
        let mut in_sheet = std::mem::take(&mut self.in_sheet);
        in_sheet.merged.retain(|columns| !columns.is_empty());
        in_sheet.totals = self.totals.current.iter().map(|(area, _)| area.columns.clone()).collect();
        if let [repeats] = &in_sheet.merged[..] {
            let columns = repeats.start - 1..repeats.end;
            let is_alone =
                record.cells.iter().enumerate().all(|(k, cell)| cell.is_empty() || columns.contains(&k));
            let text = record.cell(columns.start);
            let is_a_value = is_number(text);
            in_sheet.banner = (is_alone && !is_a_value).then_some(columns);
        }
        record.in_sheet = Some(Box::new(in_sheet));
        record
    }
}

/// Gives each row of a sheet that has a cell of its own to `take`, until that breaks off.
pub(super) fn each<F: Read + Seek>(
    package: &mut Package<F>,
    book: &Book,
    part: &str,
    survey: &Survey,
    mut take: impl FnMut(Record) -> ControlFlow<()>,
) -> io::Result<()> {
    let mut builder = Builder {
        book,
        width: survey.width,
        merged: Crossing::new(&survey.merged),
        arrays: Crossing::new(&survey.arrays),
        totals: Crossing::new(&survey.totals),
        record: Record::default(),
        in_sheet: InSheet::default(),
        size: 0,
    };
    cells::walk(package, part, |found| {
        let Found::Cell(cell) = found else { return Ok(ControlFlow::Continue(())) };
        let last_line = builder.record.line;
        if cell.row + 1 < last_line {
            return Err(damaged(format!("row {} stands after row {last_line}", cell.row + 1)));
        }
        if cell.row + 1 > last_line {
            if last_line > 0 && take(builder.finish()).is_break() {
                return Ok(ControlFlow::Break(()));
            }
            builder.start(cell.row, last_line)?;
        }
        builder.add(cell)?;
        Ok(ControlFlow::Continue(()))
    })?;
    if builder.record.line > 0 {
        let _ = take(builder.finish());
    }
    Ok(())
}

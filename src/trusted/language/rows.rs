//! Sorts the entries in square brackets into rows.

use super::fault::{Fault, Outcome};
use super::grammar::Rule;
use super::tree::{Expr, Kind, Layout, List};

#[derive(Default)]
pub(super) struct ListBuilder {
    rows: Vec<Vec<Expr>>,
    /// What stands since the last entry, unless that is only space.
    separator: Option<Rule>,
    has_spaces: bool,
    has_semicolons: bool,
    is_transposed: bool,
}

impl ListBuilder {
    /// Takes a comma, a semicolon, or the mark of a transpose.
    pub(super) fn punctuate(&mut self, rule: Rule) {
        self.separator = Some(rule);
        self.has_semicolons |= rule == Rule::semicolon;
        self.is_transposed |= rule == Rule::transposed;
    }

    /// `text` is the spec with its line ends.
    pub(super) fn add(&mut self, entry: Expr, text: &str) {
        let separator = self.separator.take();
        let Some(row) = self.rows.last_mut() else { return self.rows.push(vec![entry]) };
        let between = &text[row[row.len() - 1].span.end..entry.span.start];
        let is_on_a_new_line = between.contains(['\n', '\r']) && !between.trim_start().starts_with("...");
        self.has_spaces |= separator.is_none();
        if separator == Some(Rule::semicolon) || (separator.is_none() && is_on_a_new_line) {
            self.rows.push(vec![entry]);
        } else {
            row.push(entry);
        }
    }

    pub(super) fn finish(self) -> Outcome<List<Expr>> {
        let mut layout = match (self.has_semicolons, self.has_spaces) {
            (true, _) => Layout::Rows,
            (false, true) => Layout::Spaces,
            (false, false) => Layout::Commas,
        };
        let mut rows = self.rows;
        let is_nested = rows.iter().flatten().any(|entry| matches!(entry.kind, Kind::List(_)));
        if is_nested {
            rows = inner_rows(rows, layout)?;
            layout = Layout::Rows;
        }
        if self.is_transposed {
            rows = transposed(rows)?;
            layout = Layout::Rows;
        }
        Ok(List { rows, layout })
    }
}

/// The rows of `[[0, 1], [-2, -3]]`.
fn inner_rows(outer: Vec<Vec<Expr>>, layout: Layout) -> Outcome<Vec<Vec<Expr>>> {
    let misfit = || {
        Fault::new("these lists do not make a matrix")
            .help("write it like [[0, 1], [-2, -3]] or [0 1; -2 -3]")
    };
    if layout != Layout::Commas {
        return Err(misfit());
    }
    let mut rows = Vec::new();
    for entry in outer.into_iter().flatten() {
        let Kind::List(inner) = entry.kind else { return Err(misfit()) };
        if inner.rows.len() != 1 {
            return Err(misfit());
        }
        rows.extend(inner.rows);
    }
    Ok(rows)
}

fn transposed(rows: Vec<Vec<Expr>>) -> Outcome<Vec<Vec<Expr>>> {
    let width = rows.first().map_or(0, Vec::len);
    let mut columns = vec![Vec::new(); width];
    for row in rows {
        if row.len() != width {
            return Err(Fault::new("the rows of this matrix differ in length"));
        }
        for (column, entry) in columns.iter_mut().zip(row) {
            column.push(entry);
        }
    }
    Ok(columns)
}

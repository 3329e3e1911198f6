//! Finding the header, and the column of each input.

use std::collections::HashSet;

use super::{HEADER_WITHIN, Record};
use crate::trusted::error::Error;

/// What each input that a row names adds to its fit. It outweighs any number of other cells.
const NAMED: usize = 1000;

fn same_letters(a: &str, b: &str) -> bool {
    if a.is_ascii() && b.is_ascii() {
        a.eq_ignore_ascii_case(b)
    } else {
        a.to_lowercase() == b.to_lowercase()
    }
}

/// The row that looks most like a header, and how much: by the inputs that it names, then by its cells.
pub(super) fn find(records: &[Record], inputs: &[String]) -> Option<(usize, usize)> {
    let inputs: Vec<_> = inputs.iter().map(|input| input.to_lowercase()).collect();
    let fit = |record: &Record| {
        let filled = record.cells.iter().filter(|cell| !cell.is_empty());
        let names: HashSet<_> = filled.clone().map(|cell| cell.to_lowercase()).collect();
        let named = inputs.iter().filter(|input| names.contains(*input)).count();
        if named > 0 { NAMED * named } else { filled.count().min(NAMED - 1) }
    };
    let fits = records.iter().take(HEADER_WITHIN).map(fit).enumerate();
    fits.reduce(|best, next| if next.1 > best.1 { next } else { best }).filter(|(_, fit)| *fit > 0)
}

pub(super) fn fit(records: &[Record], inputs: &[String]) -> usize {
    find(records, inputs).map_or(0, |(_, fit)| fit)
}

pub(super) fn names_every_input(fit: usize, inputs: &[String]) -> bool {
    fit >= NAMED * inputs.len()
}

/// For each input, its column.
pub(super) fn columns(header: &Record, inputs: &[String]) -> Result<Vec<usize>, Error> {
    let column = |input: &String| {
        let is_another = |cell: &String| cell != input && inputs.contains(cell);
        let alike: Vec<_> = header
            .cells
            .iter()
            .enumerate()
            .filter(|(_, cell)| same_letters(cell, input) && !is_another(cell))
            .collect();
        let has_twin = inputs.iter().any(|other| other != input && same_letters(other, input));
        match alike[..] {
            [(column, cell)] if cell == input || !has_twin => Ok(column),
            [(_, first), (column, second), ..] => {
                let how = if first == second {
                    format!("two columns are named {first}")
                } else {
                    format!("the columns {first} and {second} differ only in letter case")
                };
                Err(Error::in_table(
                    header.line,
                    Some(column + 1),
                    format!("{how}, so it is unclear which gives {input}"),
                )
                .with_help("rename one of them"))
            }
            _ => {
                let others = header.cells.iter().filter(|cell| {
                    !cell.is_empty()
                        && !inputs.iter().any(|other| other != input && same_letters(other, cell))
                });
                let likeness = |cell: &&String| {
                    let cell = format!("{:.60}", cell.to_lowercase());
                    // Nothing is nearer than the name with a unit after it, as in `T (min)`.
                    let first_word = cell.split([' ', '(', '[', '/']).next().unwrap_or_default();
                    if same_letters(first_word, input) {
                        2.0
                    } else {
                        strsim::jaro_winkler(&cell, &input.to_lowercase())
                    }
                };
                let nearest = others
                    .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
                    .map_or(String::new(), |cell| format!("; the nearest is {cell:.60}"));
                Err(Error::in_table(header.line, None, format!("the table has no column {input}{nearest}"))
                    .with_help("name a column after each input of the spec"))
            }
        }
    };
    inputs.iter().map(column).collect()
}

//! Finding the header, and the column of each input.

use super::{HEADER_WITHIN, Record};
use crate::error::Error;

fn same_letters(a: &str, b: &str) -> bool {
    a.to_lowercase() == b.to_lowercase()
}

/// The row that looks most like a header, and how much: by the inputs that it names, then by its cells.
pub(super) fn find(records: &[Record], inputs: &[String]) -> Option<(usize, usize)> {
    let fit = |record: &Record| {
        let named =
            inputs.iter().filter(|input| record.cells.iter().any(|cell| same_letters(cell, input))).count();
        let filled = record.cells.iter().filter(|cell| !cell.is_empty()).count();
        if named > 0 { 1000 * named } else { filled.min(999) }
    };
    let fits = records.iter().take(HEADER_WITHIN).map(fit).enumerate();
    fits.reduce(|best, next| if next.1 > best.1 { next } else { best }).filter(|(_, fit)| *fit > 0)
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
                    strsim::jaro_winkler(&format!("{:.60}", cell.to_lowercase()), &input.to_lowercase())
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

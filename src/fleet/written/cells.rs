//! The cells of a written table, whatever its format.

use crate::fleet::auditor::Auditor;
use crate::fleet::digest::{Digest, word};
use crate::table::{Layout, Row, Stored};

/// Stands for an input's formula. Read again, an empty cell would get its default, and a stale value would count.
const UNCALCULATED: &str = "#UNCALCULATED";

pub(super) enum Cell<'a> {
    /// The cell in this column of the row that was read.
    Passed(usize),
    Text(&'a str),
    /// A decimal with a point, or an infinity.
    Figure(&'a str),
}

/// A text without the controls that a terminal would obey or a sheet refuse.
pub(super) fn without_controls(text: &str) -> String {
    // Nearly every cell is printable ASCII, and bytes are much quicker to test than characters.
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.to_owned();
    }
    let is_harmful =
        |c: char| c.is_control() && !matches!(c, '\n' | '\t') || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace(is_harmful, " ")
}

/// The names of the added columns.
pub(super) fn added(auditor: &Auditor) -> Vec<String> {
    let mut names = vec!["verdict".to_owned()];
    names.extend(auditor.measures.iter().map(|measure| measure.name().to_owned()));
    names.extend(auditor.extras.iter().cloned());
    names.push("remark".to_owned());
    names
}

/// A header whose own columns are at least `width`, so that the added ones line up under each header.
pub(super) fn header(layout: &Layout, width: usize, added: &[String]) -> Vec<String> {
    let mut titles = layout.titles();
    titles.resize(titles.len().max(width), String::new());
    for name in added {
        let mut name = name.clone();
        while layout.names.iter().any(|taken| taken.eq_ignore_ascii_case(&name)) {
            name.insert_str(0, "pidcert_");
        }
        titles.push(name);
    }
    titles
}

/// Cells beyond the header's go last, where they displace nothing.
pub(super) fn of_row<'a>(Row { record, layout }: &Row, width: usize, digest: &'a Digest) -> Vec<Cell<'a>> {
    let cell = |column: usize| match record.stored(column) {
        Some(Stored::Uncalculated) if layout.reads(column) => Cell::Text(UNCALCULATED),
        Some(Stored::Uncalculated | Stored::Number(..) | Stored::Text) | None => Cell::Passed(column),
    };
    let mut cells: Vec<Cell> = (0..layout.names.len()).map(cell).collect();
    cells.resize_with(cells.len().max(width), || Cell::Text(""));
    cells.push(Cell::Text(word(digest.verdict)));
    let figures = digest.measures.iter().chain(&digest.extras);
    cells.extend(figures.map(|figure| Cell::Figure(figure.as_deref().unwrap_or(""))));
    cells.push(Cell::Text(&digest.remark));
    cells.extend(layout.surplus(record).map(Cell::Passed));
    cells
}

//! One row of a file, before anything is known of what its cells mean.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use super::format::Format;

/// The limit on one row.
pub(super) const ROW_BYTES: usize = 1 << 20;

/// Why the cells of a row cannot be trusted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flaw {
    /// From 1.
    pub(crate) column: usize,
    pub(crate) why: &'static str,
}

pub(super) const TOO_LONG: Flaw = Flaw { column: 1, why: "the row is past the limit of 1 MB" };

#[derive(Clone, Debug, Default)]
pub(crate) struct Record {
    /// Its first line in the file, or its row in the sheet, from 1.
    pub(crate) line: usize,
    /// Each cell as its owner sees it, at full precision.
    pub(crate) cells: Vec<String>,
    pub(super) flaw: Option<Flaw>,
    /// Whether an empty row stands above it.
    pub(super) follows_a_gap: bool,
    /// A text file has nothing of this.
    pub(super) in_sheet: Option<Box<InSheet>>,
}

/// What a workbook knows of a row beyond its text.
#[derive(Clone, Debug, Default)]
pub(super) struct InSheet {
    pub(super) stored: Vec<Stored>,
    /// The columns that repeat a merged cell to their left.
    pub(super) merged: Vec<Range<usize>>,
    /// The columns in which this is the totals row of a table.
    pub(super) totals: Vec<Range<usize>>,
    /// The columns of a merged text that is all the row holds.
    pub(super) banner: Option<Range<usize>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Stored {
    Text,
    Number(f64, Arc<Format>),
    /// A formula whose saved value is missing or stale.
    Uncalculated,
}

pub(super) type Records = Box<dyn Iterator<Item = io::Result<Record>> + Send>;

impl Record {
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// How a workbook stores the cell.
    pub(crate) fn stored(&self, column: usize) -> Option<&Stored> {
        Some(self.in_sheet.as_ref()?.stored.get(column).unwrap_or(&Stored::Text))
    }

    /// Whether the cell only repeats a merged cell to its left.
    pub(crate) fn repeats_its_left(&self, column: usize) -> bool {
        self.in_sheet.as_ref().is_some_and(|it| it.merged.iter().any(|columns| columns.contains(&column)))
    }

    pub(super) fn banner(&self) -> Option<&Range<usize>> {
        self.in_sheet.as_ref()?.banner.as_ref()
    }

    pub(super) fn is_empty(&self) -> bool {
        let has_a_formula = |it: &InSheet| it.stored.iter().any(|cell| matches!(cell, Stored::Uncalculated));
        self.flaw.is_none()
            && self.cells.iter().all(String::is_empty)
            && !self.in_sheet.as_deref().is_some_and(has_a_formula)
    }

    /// About how much memory it takes.
    pub(crate) fn size(&self) -> usize {
        self.cells.iter().map(|cell| size_of::<String>() + cell.len()).sum()
    }
}

//! Records of an .xlsx workbook.

mod book;
mod cells;
mod choice;
mod package;
mod rows;

pub(crate) use choice::Sheet;
pub(super) use choice::records;

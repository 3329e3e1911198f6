//! The table written back, with columns added.

mod cells;
mod delimited;
mod workbook;
mod writer;

pub(crate) use writer::{Form, Written};

//! Tables of loops and trends, read as their owners see them.

pub(crate) mod cell;
mod column;
mod delimited;
mod entries;
mod format;
mod header;
mod layout;
mod open;
mod record;
mod text;
mod title;
mod trend;
mod unit;
mod wanted;
mod xlsx;

pub(crate) use delimited::Dialect;
pub(crate) use entries::{Aside, Entries, Entry, Row};
pub(crate) use layout::{Layout, Origin, Values};
pub(crate) use open::{Source, Table, open};
pub(crate) use record::Stored;
pub(crate) use trend::{Choice, Reading, Trend};
pub(crate) use unit::Unit;
pub(crate) use wanted::{Input, Needs, Wanted};

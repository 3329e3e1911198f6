//! The ways in for the fuzz targets. Bad input is fine; a panic or a hang is a finding.

use std::io::Cursor;

use crate::run::Spec;
use crate::table::{self, Source, cell};

/// Parses a spec and builds it, both with numbers and with its inputs as symbols.
pub fn build_spec(bytes: &[u8]) {
    let Ok(spec) = Spec::from_bytes(bytes) else { return };
    let _ = spec.source.syntax.compile();
    let _ = spec
        .source
        .syntax
        .inputs()
        .iter()
        .fold(spec.clone(), |spec, name| spec.set(name, "1.5"))
        .source
        .problem();
}

/// Reads every cell of a table as a number.
pub fn read_table(bytes: &[u8]) {
    let inputs = ["K", "T", "L"].map(String::from);
    let Ok((layout, rows)) = table::open(Source::File(Cursor::new(bytes.to_vec())), &inputs) else { return };
    for record in rows.map_while(Result::ok) {
        record.cells.iter().zip(&layout.marks).for_each(|(text, mark)| drop(cell::value(text, *mark)));
    }
}

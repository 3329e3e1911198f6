//! The ways in for the fuzz targets. Bad input is fine; a panic or a hang is a finding.

use std::io::Cursor;

use crate::run::Spec;
use crate::table::{self, Entry, Input, Needs, Source, Wanted};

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

/// Reads the inputs of every row of a table.
pub fn read_table(bytes: &[u8]) {
    let inputs = ["K", "T", "L"].map(|name| Input { name: name.into(), default: None }).to_vec();
    let wanted = Wanted { specs: vec![Needs { inputs, time_unit: Some("sec") }], ..Wanted::default() };
    let Ok(table) = table::open(Source::File(Cursor::new(bytes.to_vec())), wanted) else { return };
    for entry in table.entries.map_while(Result::ok) {
        if let Entry::Loop(row) = entry {
            let _ = row.layout.values(0, &row.record);
        }
    }
}

//! Progress bars, which draw only on a terminal.

use std::fs::File;
use std::io::{IsTerminal, Read};
use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};

fn bar(length: u64, template: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style)
}

pub(super) fn for_a_box() -> ProgressBar {
    bar(100, "proving over the box {bar:40} {pos}% {elapsed}")
}

/// Counts loops. The rows of a sheet or the lines of a text file give the bar its length; a stream gets a spinner.
pub(super) fn for_a_table(table: &Path, rows_of_a_sheet: Option<u64>) -> ProgressBar {
    let lines = || {
        let (mut file, mut chunk, mut count) = (File::open(table).ok()?, vec![0; 1 << 16], 0);
        while let length @ 1.. = file.read(&mut chunk).ok()? {
            count += chunk[..length].iter().filter(|byte| **byte == b'\n').count() as u64;
        }
        count.checked_sub(1)
    };
    let length = match rows_of_a_sheet {
        Some(rows) => rows.checked_sub(1),
        None if table.is_file() && std::io::stderr().is_terminal() => lines(),
        None => None,
    };
    match length {
        Some(rows) => bar(rows, "{bar:40} {pos}/{len} loops, {eta} to go"),
        None => bar(u64::MAX, "{spinner} {pos} loops in {elapsed}"),
    }
}

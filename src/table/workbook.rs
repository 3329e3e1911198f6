//! Records of an .xlsx sheet.

use std::io::{self, BufReader, Read, Seek};
use std::sync::mpsc::{SyncSender, sync_channel};

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::Record;

const MOST_COLUMNS: usize = 16_384;

fn text(value: &DataRef) -> String {
    match value {
        // A spreadsheet shows 15 digits, and what lies beyond them is the noise of its arithmetic.
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        DataRef::Int(number) => number.to_string(),
        DataRef::SharedString(text) => text.trim().to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.trim().to_owned()
        }
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(moment) => {
            let (year, month, day, hour, minute, second, _) = moment.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}:{second:02}")
                .trim_end_matches(" 00:00:00")
                .to_owned()
        }
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}

/// Gives each row of a sheet to `take`, for as long as that wants more.
fn rows<F: Read + Seek>(
    book: &mut Xlsx<F>,
    sheet: &str,
    mut take: impl FnMut(Record) -> bool,
) -> Result<(), XlsxError> {
    let (mut cells, mut row) = (book.worksheet_cells_reader(sheet)?, Record::default());
    while let Some(cell) = cells.next_cell()? {
        let (line, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
        if line != row.line && !take(std::mem::replace(&mut row, Record { line, ..Record::default() })) {
            return Ok(());
        }
        if column < MOST_COLUMNS && !matches!(cell.get_value(), DataRef::Empty) {
            row.cells.resize(row.cells.len().max(column + 1), String::new());
            row.cells[column] = text(cell.get_value());
        }
    }
    take(row);
    Ok(())
}

fn stream<F: Read + Seek>(
    file: F,
    fit: impl Fn(&[Record]) -> usize,
    sender: &SyncSender<io::Result<Record>>,
) -> Result<(), XlsxError> {
    let (mut book, mut best) = (Xlsx::new(BufReader::new(file))?, None);
    for sheet in book.sheet_names() {
        let mut first = Vec::new();
        let read = rows(&mut book, &sheet, |row| {
            first.push(row);
            first.len() < super::HEADER_WITHIN
        });
        if read.is_ok() && best.as_ref().is_none_or(|(most, _)| fit(&first) > *most) {
            best = Some((fit(&first), sheet));
        }
    }
    best.map_or(Ok(()), |(_, sheet)| rows(&mut book, &sheet, |row| sender.send(Ok(row)).is_ok()))
}

/// The rows of the first sheet whose opening rows `fit` best. The reader borrows the workbook, so the
/// two live on a thread of their own.
pub(super) fn records(
    file: impl Read + Seek + Send + 'static,
    fit: impl Fn(&[Record]) -> usize + Send + 'static,
) -> impl Iterator<Item = io::Result<Record>> {
    let (sender, receiver) = sync_channel(256);
    std::thread::spawn(move || {
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| stream(file, fit, &sender)));
        let flaw = outcome
            .map_or(Some("it is damaged".to_owned()), |read| read.err().map(|error| error.to_string()));
        flaw.map(|flaw| sender.send(Err(io::Error::other(format!("not a readable .xlsx workbook: {flaw}")))))
    });
    receiver.into_iter()
}

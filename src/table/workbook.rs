//! Records of an .xlsx sheet.

use std::io::{self, BufReader, Read, Seek};
use std::sync::mpsc::{SyncSender, sync_channel};

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::{HEADER_WITHIN, ROW_BYTES, Record, TOO_LONG, cell, header};

const MOST_COLUMNS: usize = 16_384;
/// The limit on the texts that a workbook's cells share, which are held in memory.
const SHARED_BYTES: u64 = 256 << 20;

fn text(value: &DataRef) -> String {
    match value {
        // A spreadsheet shows 15 digits, and what lies beyond them is the noise of its arithmetic.
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        DataRef::Int(number) => number.to_string(),
        DataRef::SharedString(text) => cell::tidied(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => cell::tidied(text),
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
    let mut size = 0;
    while let Some(cell) = cells.next_cell()? {
        let (line, column) = (cell.get_position().0 as usize + 1, cell.get_position().1 as usize);
        if line != row.line {
            size = 0;
            if !take(std::mem::replace(&mut row, Record { line, ..Record::default() })) {
                return Ok(());
            }
        }
        if column < MOST_COLUMNS && row.flaw.is_none() && !matches!(cell.get_value(), DataRef::Empty) {
            let text = text(cell.get_value());
            size += text.len();
            if size > ROW_BYTES {
                row.flaw = Some(TOO_LONG);
            } else {
                row.cells.resize(row.cells.len().max(column + 1), String::new());
                row.cells[column] = text;
            }
        }
    }
    take(row);
    Ok(())
}

fn unreadable(flaw: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!("not a readable .xlsx workbook: {flaw}"))
}

/// The reader unpacks all the shared texts, and first makes room for as many as the file claims to have.
fn check_shared_texts(file: impl Read + Seek) -> io::Result<()> {
    let mut archive = zip::ZipArchive::new(file).map_err(unreadable)?;
    for index in 0..archive.len() {
        let Ok(mut part) = archive.by_index(index) else { continue };
        if !part.name_raw().to_ascii_lowercase().ends_with(b"sharedstrings.xml") {
            continue;
        }
        let mut start = Vec::new();
        part.by_ref().take(1 << 16).read_to_end(&mut start).map_err(unreadable)?;
        let rest = io::copy(&mut part.take(SHARED_BYTES), &mut io::sink()).map_err(unreadable)?;
        let size = start.len() as u64 + rest;
        if size > SHARED_BYTES {
            return Err(io::Error::other("the workbook's text is past the limit of 256 MB; save it as CSV"));
        }
        let start = String::from_utf8_lossy(&start);
        let count = |after: &str| after.split(['"', '\'']).nth(1)?.parse::<u64>().ok();
        if start.split("uniqueCount").nth(1).and_then(count).is_some_and(|count| count > size) {
            return Err(unreadable("it claims more texts than it has"));
        }
    }
    Ok(())
}

/// Two sheets that have all the columns are refused, since the loops of one would go unchecked.
fn chosen_sheet<F: Read + Seek>(book: &mut Xlsx<F>, inputs: &[String]) -> io::Result<Option<String>> {
    let mut best: Option<(usize, String)> = None;
    for sheet in book.sheet_names() {
        let (mut fit, mut seen) = (0, 0);
        // A chart is a sheet that cannot be read. Other damage shows when the rows are read again.
        let _ = rows(book, &sheet, |row| {
            seen += usize::from(!row.cells.is_empty());
            fit = fit.max(header::fit(&[row], inputs));
            seen < HEADER_WITHIN
        });
        match &best {
            Some((most, other)) if header::names_every_input(fit.min(*most), inputs) => {
                return Err(io::Error::other(format!(
                    "the sheets {other:.40} and {sheet:.40} both have the spec's columns; save each as a file of its own"
                )));
            }
            Some((most, _)) if fit <= *most => {}
            _ => best = Some((fit, sheet)),
        }
    }
    Ok(best.map(|(_, sheet)| sheet))
}

fn stream(
    file: impl Read + Seek,
    inputs: &[String],
    sender: &SyncSender<io::Result<Record>>,
) -> io::Result<()> {
    let mut file = BufReader::new(file);
    check_shared_texts(&mut file)?;
    file.rewind()?;
    let mut book = Xlsx::new(file).map_err(unreadable)?;
    let Some(sheet) = chosen_sheet(&mut book, inputs)? else { return Ok(()) };
    rows(&mut book, &sheet, |row| sender.send(Ok(row)).is_ok()).map_err(unreadable)
}

/// The rows of the sheet whose header fits the inputs best. The reader borrows the workbook, so the
/// two live on a thread of their own.
pub(super) fn records(
    file: impl Read + Seek + Send + 'static,
    inputs: Vec<String>,
) -> impl Iterator<Item = io::Result<Record>> {
    let (sender, receiver) = sync_channel(32);
    std::thread::spawn(move || {
        let outcome =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| stream(file, &inputs, &sender)));
        outcome
            .unwrap_or_else(|_| Err(unreadable("it is damaged")))
            .err()
            .map(|error| sender.send(Err(error)))
    });
    receiver.into_iter()
}

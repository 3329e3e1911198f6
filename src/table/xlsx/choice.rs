//! Which sheet is audited.

use std::io::{self, Read, Seek};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::sync_channel;

use super::book::{Book, Listed};
use super::cells::Survey;
use super::package::{Package, damaged};
use super::rows;
use crate::table::entries::unreadable;
use crate::table::header::{HEADER_WITHIN, Header};
use crate::table::record::Records;
use crate::table::wanted::Wanted;
use crate::trusted::error::Error;

pub(crate) struct Sheet {
    pub(crate) name: String,
    /// Whether the workbook has other sheets.
    pub(crate) is_one_of_several: bool,
    /// How many of its rows have a value.
    pub(crate) rows: u64,
}

/// The best header of a sheet, whose merged cells are not looked up: that would read all of it.
fn header_of<F: Read + Seek>(
    package: &mut Package<F>,
    book: &Book,
    sheet: &Listed,
    wanted: &Wanted,
) -> io::Result<Header> {
    let mut first = Vec::new();
    rows::each(package, book, &sheet.part, &Survey::default(), |record| {
        if !record.is_empty() {
            first.push(record);
        }
        if first.len() < HEADER_WITHIN { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    Ok(Header::find(&first, wanted).unwrap_or_default())
}

fn names<'a>(sheets: impl IntoIterator<Item = &'a Listed>) -> String {
    let mut names: Vec<String> = sheets.into_iter().map(|sheet| format!("{:.40}", sheet.name)).collect();
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{:.400} and {last}", names.join(", ")) }
}

fn named<'a>(book: &'a Book, name: &str) -> Result<&'a Listed, Error> {
    let exactly = book.sheets.iter().find(|sheet| sheet.name == name);
    let loosely =
        || book.sheets.iter().find(|sheet| sheet.name.trim().to_lowercase() == name.trim().to_lowercase());
    exactly.or_else(loosely).ok_or_else(|| {
        Error::new(format!("the workbook has no sheet {name}"))
            .with_help(format!("it has {}", names(&book.sheets)))
    })
}

/// Two sheets that have all the columns are refused, since the loops of one would go unchecked.
fn fitting<'a, F: Read + Seek>(
    package: &mut Package<F>,
    book: &'a Book,
    wanted: &Wanted,
) -> Result<&'a Listed, Error> {
    let mut visible = Vec::new();
    for sheet in book.sheets.iter().filter(|sheet| sheet.is_visible) {
        visible.push((sheet, header_of(package, book, sheet, wanted).map_err(unreadable)?));
    }
    let advice = |sheet: &Listed| format!("choose one, as in --sheet \"{}\"", sheet.name);
    let fitting: Vec<&Listed> =
        visible.iter().filter(|(_, header)| header.fits).map(|(sheet, _)| *sheet).collect();
    match fitting[..] {
        [only] => return Ok(only),
        [first, ..] => {
            let why = format!("the sheets {} each have the spec's columns", names(fitting.iter().copied()));
            return Err(Error::new(why).with_help(advice(first)));
        }
        [] => {}
    }
    let mut fits = |sheet: &&Listed| header_of(package, book, sheet, wanted).is_ok_and(|header| header.fits);
    let hidden: Vec<&Listed> = book.sheets.iter().filter(|sheet| !sheet.is_visible && fits(sheet)).collect();
    if let Some(first) = hidden.first() {
        let why = format!("the spec's columns are only in what is hidden: {}", names(hidden.iter().copied()));
        return Err(Error::new(why).with_help(advice(first)));
    }
    // The likeliest sheet's header then says what it lacks.
    let likeliest = visible.iter().rev().max_by_key(|(_, header)| header.likeness());
    likeliest.map(|(sheet, _)| *sheet).ok_or_else(|| Error::new("the table is empty"))
}

/// The rows of the chosen sheet. Their reader borrows the archive, so the two live on a thread of their own.
pub(in crate::table) fn records<F: Read + Seek + Send + 'static>(
    file: F,
    wanted: &Wanted,
) -> Result<(Sheet, Records), Error> {
    let mut package = Package::open(file).map_err(unreadable)?;
    let book = Book::read(&mut package).map_err(unreadable)?;
    let Listed { name, part, .. } = match &wanted.sheet {
        Some(name) => named(&book, name)?.clone(),
        None => fitting(&mut package, &book, wanted)?.clone(),
    };
    let survey = Survey::of(&mut package, &part).map_err(unreadable)?;
    let sheet = Sheet { name, is_one_of_several: book.sheets.len() > 1, rows: survey.rows };
    let (sender, receiver) = sync_channel(32);
    std::thread::spawn(move || {
        let send = |record| sender.send(Ok(record)).map_or(ControlFlow::Break(()), ControlFlow::Continue);
        // A channel that closed in silence would look like the end of the table.
        let outcome =
            catch_unwind(AssertUnwindSafe(|| rows::each(&mut package, &book, &part, &survey, send)));
        if let Err(error) = outcome.unwrap_or_else(|_| Err(damaged("it is damaged"))) {
            let _ = sender.send(Err(error));
        }
    });
    Ok((sheet, Box::new(receiver.into_iter())))
}

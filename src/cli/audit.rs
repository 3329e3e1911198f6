//! `pidcert audit`: from its arguments to its summary.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::arguments::Audit;
use super::batches::{Gathered, Job};
use super::files::{self, cannot, is_standard_input, print};
use super::output::Output;
use super::progress;
use super::terminal::{BAD_INPUT, exit_code, has_colour};
use crate::fleet::page::FleetPage;
use crate::fleet::reading::Reading;
use crate::fleet::summary::Summary;
use crate::fleet::written::{Form, Written};
use crate::fleet::{Auditor, Specs};
use crate::report::html::frame::flag;
use crate::report::text;
use crate::table::{self, Table, Wanted};
use crate::trusted::error::{Error, harmless};

fn warnings(auditor: &Auditor, colour: bool) -> String {
    let mut text = String::new();
    for (name, warnings) in auditor.warnings() {
        text.extend(name.map(|name| format!("{}.pid\n", harmless(name))));
        text += &text::warnings(warnings, colour);
    }
    text
}

/// Says what does not belong on standard output, while that holds a row a line.
fn say_beside(text: &str) {
    // With standard error gone there is nobody left to tell.
    let _ = io::stderr().write_all(text.as_bytes());
}

impl Audit {
    fn prints_the_table(&self) -> bool {
        self.out.as_deref() == Some(Path::new("-"))
    }

    fn check_streams(&self) -> Result<(), Error> {
        if is_standard_input(&self.spec) && is_standard_input(&self.table) {
            return Err(Error::new("the spec and the table cannot both be standard input"));
        }
        if self.json && self.prints_the_table() {
            return Err(Error::new("--json and --out - would both write to standard output")
                .with_help("give --out a file"));
        }
        Ok(())
    }

    fn open_table(&self, specs: &Specs) -> Result<Table, Error> {
        let mut mapped = Vec::new();
        for column in &self.column {
            let Some((name, header)) = column.split_once('=').filter(|(_, header)| !header.trim().is_empty())
            else {
                return Err(Error::new(format!("--column {column} gives no header"))
                    .with_help("write --column NAME=HEADER"));
            };
            mapped.push((name.trim().to_owned(), header.trim().to_owned()));
        }
        let wanted = Wanted {
            specs: specs.needs(),
            mapped,
            spec_column: self.spec_column.clone(),
            sheet: self.sheet.clone(),
        };
        table::open(files::table_source(&self.table)?, wanted)
    }

    /// The flags without which the table would be read otherwise.
    fn reading_flags(&self) -> String {
        let mut flags: String = self.column.iter().map(|column| flag("--column", column)).collect();
        flags.extend(self.spec_column.iter().map(|header| flag("--spec-column", header)));
        flags.extend(self.sheet.iter().map(|name| flag("--sheet", name)));
        flags
    }

    fn start_writing(
        &self,
        form: Form,
        table: &Table,
        auditor: &Auditor,
    ) -> Result<Option<(&Path, Written<Output>)>, Error> {
        let Some(path) = self.out.as_deref() else { return Ok(None) };
        let file = if self.prints_the_table() { Output::standard() } else { Output::create(path)? };
        let written =
            Written::new(file, form, table, auditor).map_err(|error| cannot("write", path, &error))?;
        Ok(Some((path, written)))
    }

    /// Audits every row, and writes the files.
    fn audit(&self, job: &Job, mut table: Table, form: Form) -> Result<(Summary, Reading), Error> {
        let page_file = self.html.as_deref().map(Output::create).transpose()?;
        let mut gathered = Gathered {
            summary: Summary::default(),
            reading: Reading::new(&table),
            written: self.start_writing(form, &table, job.auditor)?,
            page: page_file.as_ref().map(|_| FleetPage::new(job.auditor)),
        };
        if let Some(folder) = job.certificates {
            std::fs::create_dir_all(folder).map_err(|error| cannot("create", folder, &error))?;
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.jobs.map_or(0, usize::from)).build();
        let pool = pool.map_err(|error| Error::new(format!("cannot start the jobs: {error}")))?;
        pool.install(|| job.all(&mut table.entries, &mut gathered))?;

        let Gathered { summary, reading, written, page } = gathered;
        if summary.counts.iter().all(|count| *count == 0) {
            return Err(Error::new("the table has no loops: its rows are headers, titles or totals"));
        }
        if let Some((path, written)) = written {
            written.finish().map_err(|error| cannot("write", path, &error))?.finish(&[])?;
        }
        if let Some((file, page)) = page_file.zip(page) {
            file.finish(page.finish(job.auditor, &summary, &reading, &self.reading_flags())?.as_bytes())?;
        }
        Ok((summary, reading))
    }

    pub(super) fn run(&self) -> Result<u8, Error> {
        self.check_streams()?;
        let form = self.out.as_deref().map_or(Ok(Form::Csv), Form::of)?;
        let (specs, spec_files) = self.specs()?;
        let inputs: Vec<&Path> = spec_files.iter().chain([&self.table]).map(PathBuf::as_path).collect();
        let out = self.out.as_deref().filter(|_| !self.prints_the_table());
        files::keep_apart(&inputs, &[out, self.html.as_deref()])?;
        let table = self.open_table(&specs)?;
        let auditor = Auditor::new(specs, &table.entries, self.certificates.is_some())?;
        if self.json {
            say_beside(&warnings(&auditor, has_colour(&io::stderr())));
        }

        let progress = progress::for_a_table(&self.table, table.sheet.as_ref().map(|sheet| sheet.rows));
        let job = Job {
            auditor: &auditor,
            prints_json: self.json,
            certificates: self.certificates.as_deref(),
            inputs: &inputs,
            progress: &progress,
        };
        let outcome = self.audit(&job, table, form);
        progress.finish_and_clear();
        let (summary, reading) = outcome?;

        let in_full =
            |colour| warnings(&auditor, colour) + &summary.render(colour) + &reading.render(&auditor);
        if self.json {
            say_beside(&reading.render(&auditor));
        } else if self.prints_the_table() {
            say_beside(&in_full(has_colour(&io::stderr())));
        } else {
            print(&in_full(has_colour(&io::stdout())))?;
        }
        Ok(summary.verdict().map_or(BAD_INPUT, exit_code))
    }
}

//! `pidcert audit`: the rows go through in batches, so that they stay in order and memory stays flat.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use indicatif::ProgressBar;
use rayon::prelude::*;

use super::arguments::Audit;
use super::files::{self, Output, cannot, print};
use super::{BAD_INPUT, exit_code, has_colour, progress};
use crate::fleet::digest::{Digest, Verdict, rank};
use crate::fleet::page::FleetPage;
use crate::fleet::sheet::Sheet;
use crate::fleet::summary::Summary;
use crate::fleet::{self, Auditor};
use crate::report::text;
use crate::run::Spec;
use crate::table::{self, Record, Rows, Source};
use crate::trusted::error::Error;
use crate::trusted::language::SPEC_BYTES;

const BATCH_ROWS: usize = 512;
const BATCH_BYTES: usize = 2 << 20;

struct Done {
    verdict: Verdict,
    json: Vec<u8>,
    digest: Option<Digest>,
}

/// The header's `names` count once a row, since each JSON report repeats them.
fn next_batch(rows: &mut Rows, names: &[String]) -> Result<Vec<Record>, Error> {
    let (mut batch, mut size) = (Vec::new(), 0);
    while batch.len() < BATCH_ROWS && size < BATCH_BYTES {
        let Some(record) = rows.next().transpose()? else { break };
        size += record.cells.iter().chain(names).map(|cell| 24 + cell.len()).sum::<usize>();
        batch.push(record);
    }
    Ok(batch)
}

/// A name that is the row's alone and cannot leave its folder.
fn certificate_name(row: usize, tag: &str) -> String {
    let tag: String =
        tag.chars().take(60).map(|c| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' }).collect();
    format!("{row:06}-{tag}.json")
}

impl Audit {
    fn inputs(&self) -> [&Path; 2] {
        [&self.spec, &self.table]
    }

    /// Whether a file is written that needs the digest of every row.
    fn lists_rows(&self) -> bool {
        self.out.is_some() || self.html.is_some()
    }

    fn one(&self, auditor: &Auditor, row: usize, record: &Record) -> Result<Done, Error> {
        let mut outcome = auditor.run(record);
        if let (Some(folder), Ok(report)) = (&self.certificates, &outcome) {
            let path = folder.join(certificate_name(row, &auditor.tag(row, record)));
            files::keep_apart(&self.inputs(), &[Some(&path)])?;
            // A link that is already there must not lead the certificate out of the folder.
            Output::replacing(&path)?.finish(report.certificate().as_bytes())?;
        }
        if let Ok(report) = &mut outcome {
            report.warnings.retain(|warning| !auditor.warnings.contains(warning));
        }
        Ok(Done {
            verdict: fleet::verdict(&outcome),
            json: if self.json { auditor.json(row, record, &outcome) } else { Vec::new() },
            digest: (!self.json || self.lists_rows()).then(|| auditor.digest(row, record, &outcome)),
        })
    }

    fn all(&self, auditor: &Auditor, mut rows: Rows, progress: &ProgressBar) -> Result<Summary, Error> {
        let unwritable =
            |error: io::Error| cannot("write", self.out.as_deref().unwrap_or(Path::new("")), &error);
        let sheet = self.out.as_deref().map(|path| {
            Sheet::new(Output::create(path)?, &auditor.layout, &auditor.measures)
                .map_err(|error| unwritable(error.into()))
        });
        let (mut sheet, mut summary, mut is_read) = (sheet.transpose()?, Summary::default(), self.json);
        let file = self.html.as_deref().map(Output::create).transpose()?;
        let mut page = file.map(|file| (file, FleetPage::new(auditor)));
        loop {
            let (batch, before) =
                (next_batch(&mut rows, &auditor.layout.names)?, summary.counts.iter().sum::<usize>());
            if batch.is_empty()
                || (self.json && !is_read && !self.lists_rows() && self.certificates.is_none())
            {
                break;
            }
            let one =
                |(index, record)| self.one(auditor, before + index + 1, record).inspect(|_| progress.inc(1));
            let done: Vec<Done> = batch.par_iter().enumerate().map(one).collect::<Result<_, _>>()?;
            for (record, Done { verdict, digest, .. }) in batch.iter().zip(&done) {
                summary.counts[rank(*verdict)] += 1;
                digest.iter().for_each(|digest| summary.add(digest));
                page.iter_mut().zip(digest).for_each(|((_, page), digest)| page.add(digest));
                sheet
                    .as_mut()
                    .zip(digest.as_ref())
                    .map(|(sheet, digest)| sheet.add(record, digest))
                    .transpose()
                    .map_err(|error| unwritable(error.into()))?;
            }
            is_read = is_read
                && progress.suspend(|| {
                    files::print_bytes(&done.iter().map(|done| &done.json[..]).collect::<Vec<_>>().concat())
                })?;
        }
        sheet.map(|sheet| sheet.finish().map_err(unwritable)?.finish(&[])).transpose()?;
        page.map(|(file, page)| file.finish(page.finish(auditor, &summary)?.as_bytes())).transpose()?;
        Ok(summary)
    }

    pub(super) fn run(&self) -> Result<u8, Error> {
        if self.inputs().into_iter().all(files::is_standard_input) {
            return Err(Error::new("the spec and the table cannot both be standard input"));
        }
        let spec = Spec::from_bytes(&files::read(&self.spec, SPEC_BYTES)?)?;
        let spec = Spec { is_strict: self.strict, ..spec };
        files::keep_apart(&self.inputs(), &[self.out.as_deref(), self.html.as_deref()])?;
        let open = |path| File::open(path).map_err(|error| cannot("read", path, &error));
        let file = (!files::is_standard_input(&self.table)).then(|| open(&self.table)).transpose()?;
        let progress = progress::for_a_table(&self.table);
        let source = file.map_or_else(|| Source::Stream(Box::new(io::stdin())), Source::File);
        let (layout, rows) = table::open(source, &spec.source.syntax.inputs())?;
        let auditor = Auditor::new(spec, layout, self.certificates.is_some())?;
        if self.json {
            // Each line of the output is a row, so what is about the spec goes beside it.
            let _ = io::stderr()
                .write_all(text::warnings(&auditor.warnings, has_colour(&io::stderr())).as_bytes());
        }
        self.certificates.iter().try_for_each(|folder| {
            std::fs::create_dir_all(folder).map_err(|error| cannot("create", folder, &error))
        })?;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.jobs.map_or(0, usize::from)).build();
        let summary = pool
            .map_err(|error| Error::new(format!("cannot start the jobs: {error}")))?
            .install(|| self.all(&auditor, rows, &progress));
        progress.finish_and_clear();
        let summary = summary?;
        if !self.json {
            let colour = has_colour(&io::stdout());
            print(&(text::warnings(&auditor.warnings, colour) + &summary.render(colour)))?;
        }
        Ok(summary.verdict().map_or(BAD_INPUT, exit_code))
    }
}

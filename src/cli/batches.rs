//! The rows of an audit go through in batches, so that they stay in order and memory stays flat.

use std::io;
use std::path::Path;

use indicatif::ProgressBar;
use rayon::prelude::*;

use super::files::{self, cannot};
use super::output::Output;
use crate::fleet::Auditor;
use crate::fleet::digest::{Digest, Verdict, rank};
use crate::fleet::page::FleetPage;
use crate::fleet::reading::Reading;
use crate::fleet::summary::Summary;
use crate::fleet::written::Written;
use crate::report::Report;
use crate::table::{Entries, Entry, Row};
use crate::trusted::error::Error;

const BATCH_ROWS: usize = 512;
const BATCH_BYTES: usize = 2 << 20;

/// What is to be done with each row.
pub(super) struct Job<'a> {
    pub(super) auditor: &'a Auditor,
    pub(super) prints_json: bool,
    pub(super) certificates: Option<&'a Path>,
    /// The files that no certificate may replace.
    pub(super) inputs: &'a [&'a Path],
    pub(super) progress: &'a ProgressBar,
}

/// What is gathered from the rows.
pub(super) struct Gathered<'a> {
    pub(super) summary: Summary,
    pub(super) reading: Reading,
    pub(super) written: Option<(&'a Path, Written<Output>)>,
    pub(super) page: Option<FleetPage>,
}

struct Done {
    spec: Option<usize>,
    verdict: Verdict,
    json: Vec<u8>,
    digest: Option<Digest>,
}

/// A name that is the loop's alone and cannot leave its folder.
fn certificate_name(number: usize, tag: Option<&str>) -> String {
    let tag = tag.map_or_else(|| format!("row {number}"), str::to_owned);
    let tag: String =
        tag.chars().take(60).map(|c| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' }).collect();
    format!("{number:06}-{tag}.json")
}

impl Gathered<'_> {
    fn lists_rows(&self) -> bool {
        self.written.is_some() || self.page.is_some()
    }

    fn next_batch(&mut self, entries: &mut Entries) -> Result<Vec<Row>, Error> {
        let mut batch = Vec::new();
        let mut size = 0;
        while batch.len() < BATCH_ROWS && size < BATCH_BYTES {
            match entries.next().transpose()? {
                Some(Entry::Loop(row)) => {
                    // Each JSON report repeats the header's names.
                    size +=
                        row.record.size() + row.layout.keys.iter().map(|key| 24 + key.len()).sum::<usize>();
                    batch.push(row);
                }
                Some(Entry::Aside(line, aside)) => self.reading.set_aside(line, aside),
                None => break,
            }
        }
        Ok(batch)
    }

    fn add(&mut self, row: &Row, done: &Done) -> Result<(), Error> {
        self.summary.counts[rank(done.verdict)] += 1;
        if let Some(spec) = done.spec {
            self.reading.add(&row.layout, spec);
        }
        let Some(digest) = &done.digest else { return Ok(()) };
        self.summary.add(digest);
        if let Some(page) = &mut self.page {
            page.add(digest);
        }
        if let Some((path, written)) = &mut self.written {
            written.add(row, digest).map_err(|error: io::Error| cannot("write", path, &error))?;
        }
        Ok(())
    }
}

impl Job<'_> {
    /// The loops are numbered from 1.
    fn one(&self, number: usize, row: &Row, needs_digest: bool) -> Result<Done, Error> {
        let mut audited = self.auditor.run(row);
        if let (Some(folder), Ok(report)) = (self.certificates, &audited.outcome) {
            let path = folder.join(certificate_name(number, row.layout.tag(&row.record)));
            files::keep_apart(self.inputs, &[Some(&path)])?;
            // A link that is already there must not lead the certificate out of the folder.
            Output::replacing(&path)?.finish(report.certificate().as_bytes())?;
        }
        self.auditor.drop_common_warnings(&mut audited);
        self.progress.inc(1);
        Ok(Done {
            spec: audited.spec,
            verdict: audited.outcome.as_ref().ok().map(Report::verdict),
            json: if self.prints_json { audited.json(number, row) } else { Vec::new() },
            digest: needs_digest.then(|| self.auditor.digest(row, &audited)),
        })
    }

    pub(super) fn all(&self, entries: &mut Entries, gathered: &mut Gathered) -> Result<(), Error> {
        let needs_digest = !self.prints_json || gathered.lists_rows();
        let mut has_a_reader = self.prints_json;
        while has_a_reader || needs_digest || self.certificates.is_some() {
            let batch = gathered.next_batch(entries)?;
            if batch.is_empty() {
                break;
            }
            let before: usize = gathered.summary.counts.iter().sum();
            let one = |(index, row)| self.one(before + index + 1, row, needs_digest);
            let done: Vec<Done> = batch.par_iter().enumerate().map(one).collect::<Result<_, _>>()?;
            for (row, done) in batch.iter().zip(&done) {
                gathered.add(row, done)?;
            }
            if has_a_reader {
                let lines: Vec<&[u8]> = done.iter().map(|done| &done.json[..]).collect();
                has_a_reader = self.progress.suspend(|| files::print_bytes(&lines.concat()))?;
            }
        }
        Ok(())
    }
}

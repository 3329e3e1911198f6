//! `pidcert fit`.

use std::fs::File;
use std::io::{self, Write};

use super::arguments::Fit;
use super::files::{self, cannot, is_standard_input, print};
use super::output::Output;
use crate::fit::{self, Model};
use crate::table::{Choice, Source, Trend};
use crate::trusted::error::Error;

impl Fit {
    pub(super) fn run(&self) -> Result<u8, Error> {
        let model = self.model.as_deref().map(Model::named).transpose()?;
        let source = if is_standard_input(&self.data) {
            Source::Stream(Box::new(io::stdin()))
        } else {
            Source::File(File::open(&self.data).map_err(|error| cannot("read", &self.data, &error))?)
        };
        files::keep_apart(&[&self.data], &[self.html.as_deref()])?;
        let page = self.html.as_deref().map(Output::create).transpose()?;
        let choice = Choice {
            time: self.time.clone(),
            input: self.input.clone(),
            output: self.output.clone(),
            sheet: self.sheet.clone(),
        };

        let fit = fit::Fit::new(Trend::read(source, &choice)?, model)?;
        if let Some(page) = page {
            page.finish(fit.page()?.as_bytes())?;
        }
        for warning in &fit.warnings {
            // With standard error gone, the spec and the JSON still carry it.
            let _ = writeln!(io::stderr(), "warning: {warning}");
        }
        print(&if self.json { fit.to_json() } else { fit.spec() })?;
        Ok(0)
    }
}

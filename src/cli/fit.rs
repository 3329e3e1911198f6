//! `pidcert fit`.

use std::io::{self, Write};

use super::arguments::Fit;
use super::files::{self, print};
use super::output::Output;
use crate::fit::{self, Model};
use crate::table::{Choice, Trend};
use crate::trusted::error::Error;

impl Fit {
    pub(super) fn run(&self) -> Result<u8, Error> {
        let model = self.model.as_deref().map(Model::named).transpose()?;
        let source = files::table_source(&self.data)?;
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

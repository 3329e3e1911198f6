//! What the Python package needs beyond the public API. It is built with this crate, so none of it has to last.

use rayon::prelude::*;

pub use crate::cli::with_arguments as command_line;
use crate::fit::{Fit, Model};
pub use crate::fleet::Rows;
use crate::report::{html, json};
use crate::table::{Reading, Trend};
use crate::trusted::notation::digits;
use crate::{Error, Report, Spec, Status};

/// Each input's name, and whether it has a default.
pub fn inputs(spec: &Spec) -> Vec<(String, bool)> {
    let syntax = &spec.source.syntax;
    syntax.inputs().into_iter().map(|name| (name.clone(), syntax.default_of(&name).is_some())).collect()
}

pub fn word(status: Status) -> &'static str {
    status.word()
}

/// Runs a spec, and calls back now and then during long work.
pub fn run(spec: &Spec, pause: &(dyn Fn() + Sync)) -> Result<Report, Error> {
    spec.run_with_progress(&|_| pause())
}

/// The verdict and the JSON report of each row, on all cores. It calls back before each.
pub fn audit(
    rows: &Rows,
    all: &[Vec<Option<String>>],
    pause: &(dyn Fn() + Sync),
) -> Vec<(&'static str, String)> {
    let of_row = |row: &Vec<Option<String>>| {
        pause();
        match rows.run(row) {
            Ok(report) => (report.verdict().word(), brief_json(&report)),
            Err(error) => ("error", json::of_error(&error).to_string()),
        }
    };
    all.par_iter().map(of_row).collect()
}

/// The JSON report on one line.
fn brief_json(report: &Report) -> String {
    let mut line = Vec::new();
    json::append(&report.fact().rounded(digits::for_problem(&report.problem)), &mut line);
    String::from_utf8_lossy(&line).into_owned()
}

pub fn page(report: &Report) -> Result<String, Error> {
    html::run::page(report)
}

/// A fit as JSON, as a spec and as a page. A value that is not finite is skipped.
pub fn fit(
    rows: &[[f64; 3]],
    model: Option<&str>,
    time_unit: Option<&'static str>,
) -> Result<[String; 3], Error> {
    let model = model.map(Model::named).transpose()?;
    let timed = rows.iter().filter(|[time, ..]| time.is_finite());
    let readings: Vec<Reading> =
        timed.map(|&[time, input, output]| Reading { time, input, output }).collect();
    if !readings.is_sorted_by(|a, b| a.time <= b.time) {
        return Err(Error::new("the time goes backward").with_help("sort the rows by time"));
    }
    let count = rows.iter().flatten().filter(|value| !value.is_finite()).count();
    let skipped = (count > 0).then(|| format!("{count} of the values are no numbers, and are skipped"));
    let titles = ["time", "input", "output"].map(String::from);
    let fit = Fit::new(Trend { readings, time_unit, titles, skipped }, model)?;
    Ok([fit.to_json(), fit.spec(), fit.page()?])
}

//! Each plot of a report as an SVG that stands alone, with its data as CSV.

use serde::Serialize;

use super::figures;
use super::frame::fill;
use super::plot::{Data, Figure};
use crate::report::Report;
use crate::trusted::error::Error;
use crate::trusted::model::Goal;

#[derive(Serialize)]
struct Content<'a> {
    it: &'a Figure,
    style: &'a str,
}

/// The plots' rules with the light colours written out, since few programs but browsers know variables.
fn plain_style() -> String {
    let sheet = include_str!("templates/plot.css");
    let rules: Vec<&str> = sheet.lines().filter(|line| line.starts_with(".plot")).collect();
    let mut style = rules.join("\n");
    let colours = sheet.split(['{', '}']).nth(1).unwrap_or_default();
    for (name, colour) in colours.split(';').filter_map(|entry| entry.split_once(':')) {
        style = style.replace(&format!("var({})", name.trim()), colour.trim());
    }
    style
}

/// A row for each point. The parts of a series, such as its polygons, are numbered from 1.
fn table(Data { axes: [x, y], series }: &Data) -> csv::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(["series", "part", x, y])?;
    for (place, (name, points)) in series.iter().enumerate() {
        let part = series[..=place].iter().filter(|(other, _)| other == name).count().to_string();
        for (x, y) in points {
            let [x, y] =
                [x, y].map(|value| if value.is_finite() { format!("{value:?}") } else { String::new() });
            writer.write_record([name, &part, &x, &y])?;
        }
    }
    writer.into_inner().map_err(|error| error.into_error().into())
}

/// The name and the content of each file, in the order of the page.
pub(crate) fn files(report: &Report) -> Result<Vec<(String, Vec<u8>)>, Error> {
    let finds =
        report.findings.iter().filter(|it| !matches!(it.objective.goal, Goal::Stable | Goal::Require(_)));
    let galleries =
        [figures::of_requirements(report)].into_iter().chain(finds.map(|it| figures::of_finding(it, report)));
    let style = plain_style();
    let mut files = Vec::new();
    for (place, figure) in galleries.flat_map(figures::Gallery::into_figures).enumerate() {
        let title = figure.title.to_lowercase().replace('−', "minus ");
        let words: Vec<&str> =
            title.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let name = format!("{:02}-{:.80}", place + 1, words.join("-"));
        files.push((
            format!("{name}.svg"),
            fill("alone.svg", &Content { it: &figure, style: &style })?.into_bytes(),
        ));
        let data = table(&figure.data)
            .map_err(|error| Error::new(format!("cannot lay out a plot's data: {error}")))?;
        files.push((format!("{name}.csv"), data));
    }
    Ok(files)
}

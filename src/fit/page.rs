//! The page of a fit: the data, the model's response, the band of its box, and the residuals.

use serde::Serialize;

use super::model::{Model, Shape};
use super::outcome::Fit;
use super::spec::numeral;
use crate::report::html::axis::Axis;
use crate::report::html::figures::Units;
use crate::report::html::frame::{Frame, fill};
use crate::report::html::plot::{Figure, Plot};
use crate::run::Spec;
use crate::trusted::error::{Error, harmless};
use crate::trusted::statement::Status;

/// The band's outline has about so many points on each side.
const POINTS: usize = 600;

#[derive(Serialize)]
struct Content<'a> {
    frame: Frame,
    summary: String,
    warnings: &'a [String],
    /// The name, the best fit, and the ends of the range.
    parameters: Vec<[String; 4]>,
    figures: Vec<Figure>,
}

impl Fit {
    /// The gain and the shape at each corner of the box.
    fn corners(&self) -> Vec<(f64, Shape)> {
        let ranges = &self.chosen.ranges;
        let model = self.chosen.fitted.shape.model;
        let mut corners = Vec::new();
        for corner in 0..1 << ranges.len() {
            let value =
                |place: usize| if corner >> place & 1 == 0 { ranges[place].from } else { ranges[place].to };
            let (lag, zeta) = match model {
                Model::Integrating => (1.0, 1.0),
                Model::FirstOrder => (value(1), 1.0),
                Model::TwoLags => {
                    let lag = (value(1) * value(2)).sqrt();
                    (lag, (value(1) + value(2)) / (2.0 * lag))
                }
                Model::Oscillating => (value(1), value(2)),
            };
            corners.push((value(0), Shape { model, lag, zeta, delay: value(ranges.len() - 1) }));
        }
        corners
    }

    /// The outline of the corners' responses.
    fn band(&self) -> Vec<(f64, f64)> {
        let times = &self.data.times;
        let mut edges = vec![[f64::MAX, f64::MIN]; times.len()];
        for (gain, shape) in self.corners() {
            for ([low, high], value) in edges.iter_mut().zip(shape.response(&self.data)) {
                let output = self.chosen.fitted.at_rest + gain * value;
                *low = low.min(output);
                *high = high.max(output);
            }
        }
        let edge = |side: usize| {
            times
                .iter()
                .zip(&edges)
                .step_by(times.len().div_ceil(POINTS))
                .map(move |(time, ends)| (*time, ends[side]))
        };
        edge(1).chain(edge(0).rev()).collect()
    }

    fn figures(&self) -> Vec<Figure> {
        let data = &self.data;
        let end = data.times[data.times.len() - 1];
        let time =
            || Axis::between(Units::of_time(self.time_unit).time("time since the first row"), 0.0, end);
        let over_time = |values: &[f64]| -> Vec<(f64, f64)> {
            data.times.iter().copied().zip(values.iter().copied()).collect()
        };
        let title = |place: usize| harmless(&format!("{:.40}", self.titles[place]));

        let band = self.band();
        let heights = data.outputs.iter().copied().chain(band.iter().map(|(_, height)| *height));
        let mut output = Plot::new(time(), Axis::around(title(2), heights));
        output.area("spread", "the box's corners", &band);
        output.graph("reading", "data", over_time(&data.outputs));
        output.graph("estimated e0 c0", "best fit", over_time(&self.chosen.fitted.outputs(data)));

        let mut steps = vec![(0.0, data.first_input)];
        for one in &data.moves {
            steps.extend([(one.time, steps[steps.len() - 1].1), (one.time, data.first_input + one.level)]);
        }
        steps.push((end, steps[steps.len() - 1].1));
        let mut input = Plot::new(time(), Axis::around(title(1), steps.iter().map(|(_, level)| *level)));
        input.graph("reading", "input", steps);

        let residuals = &self.chosen.fitted.residuals;
        let mut left =
            Plot::new(time(), Axis::around("data less model", residuals.iter().copied().chain([0.0])));
        left.horizontal("guide", "", 0.0);
        left.graph("reading", "residual", over_time(residuals));
        vec![
            output.finish("The output", "The data, with an estimated model. Nothing here is proved."),
            input.finish("The input", "As recorded, and held from each row to the next."),
            left.finish(
                "The residuals",
                "Estimated. A pattern that follows the input's moves means that the model lacks something.",
            ),
        ]
    }

    pub(crate) fn page(&self) -> Result<String, Error> {
        let spec = Spec::parse(&self.spec())?;
        let rows = self
            .chosen
            .ranges
            .iter()
            .map(|it| [it.name.to_owned(), numeral(it.value), numeral(it.from), numeral(it.to)]);
        let content = Content {
            frame: Frame::new("Fit of a step test", Some(Status::Estimated), &spec.source, &[]),
            summary: harmless(&self.summary()),
            warnings: &self.warnings,
            parameters: rows.collect(),
            figures: self.figures(),
        };
        fill("fit.html", &content)
    }
}

//! What a frequency plot shows around its nominal curve: the spread of the box, a plant that fails, and the bounds.

use super::curves::Curves;
use super::plants::{self, FAILING, SPREAD};
use super::units::{middle_of, name_of};
use crate::report::Report;
use crate::report::html::path::Point;
use crate::report::html::plot::Plot;
use crate::trusted::kernel::objective::Gains;
use crate::trusted::model::Measure;

/// The spread's outline has so many points on each side.
const STEPS: u32 = 300;
pub(super) const BOUND: &str = "limit c5";
pub(super) const OF_THE_FAILING: &str = "sampled c5";

#[derive(Default)]
pub(super) struct Surround {
    pub(super) corners: Vec<Curves>,
    pub(super) failing: Option<Curves>,
    /// Each required measure, its bound, and the bound's name.
    bounds: Vec<(Measure, f64, String)>,
}

impl Surround {
    pub(super) fn of(report: &Report, gains: Option<&Gains>) -> Self {
        let problem = &report.problem;
        let on_frequency =
            report.findings.iter().filter(|finding| finding.objective.goal.step_figure().is_none());
        let bounds = problem.requirements().map(|it| (it.measure, middle_of(&it.bound), name_of(it)));
        Self {
            corners: plants::corners(problem).iter().filter_map(|corner| Curves::of(corner, gains)).collect(),
            failing: plants::failing(problem, on_frequency).and_then(|plant| Curves::of(&plant, gains)),
            bounds: bounds.collect(),
        }
    }

    pub(super) fn bounds_on(&self, measure: Measure) -> impl Iterator<Item = (f64, &str)> {
        self.bounds
            .iter()
            .filter(move |(bounded, ..)| *bounded == measure)
            .map(|(_, bound, name)| (*bound, name.as_str()))
    }

    /// The greatest height of any plant over these frequencies.
    pub(super) fn highest(&self, band: (f64, f64), height: impl Fn(&Curves, f64) -> f64) -> f64 {
        let all = self.corners.iter().chain(&self.failing);
        all.flat_map(|plant| grid(band).map(|omega| height(plant, omega)))
            .filter(|it| it.is_finite())
            .fold(0.0, f64::max)
    }

    /// Draws the spread of a function of frequency, and its curve for the plant that fails.
    pub(super) fn draw(
        &self,
        plot: &mut Plot,
        band: (f64, f64),
        curve: impl Fn(&Curves, &[f64]) -> Vec<f64>,
    ) {
        let omegas: Vec<f64> = grid(band).collect();
        let curves: Vec<Vec<f64>> = self.corners.iter().map(|plant| curve(plant, &omegas)).collect();
        let edge = |pick: fn(f64, f64) -> f64| -> Vec<Point> {
            let heights = (0..omegas.len())
                .filter_map(|k| Some((omegas[k], curves.iter().map(|it| it[k]).reduce(pick)?)));
            heights.map(|(omega, height)| (omega, plot.y.nearest(height))).collect()
        };
        let outline: Vec<Point> =
            edge(f64::max).into_iter().chain(edge(f64::min).into_iter().rev()).collect();
        plot.area("spread", SPREAD, &outline);
        if let Some(plant) = &self.failing {
            plot.graph(OF_THE_FAILING, FAILING, omegas.iter().copied().zip(curve(plant, &omegas)));
        }
    }
}

fn grid((low, high): (f64, f64)) -> impl Iterator<Item = f64> {
    (0..=STEPS).map(move |step| low * libm::pow(high / low, f64::from(step) / f64::from(STEPS)))
}

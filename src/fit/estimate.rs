//! One model's fit, with its noise and its box.

use super::data::{Data, mean, swing};
use super::least_squares::{Fitted, best};
use super::model::{Model, Shape};
use super::noise::Noise;
use super::ranges::{Range, ranges};

/// A further parameter must explain so many standard deviations,
const SIGNIFICANT: f64 = 3.3;
/// and this share of the output's swing somewhere.
const NOTICEABLE: f64 = 2e-3;
/// The best of many delays and lags finds some pattern in any noise, so the response itself must stand out further.
const RESPONDS: f64 = 4.5;

pub(super) struct Estimate {
    pub(super) fitted: Fitted,
    pub(super) noise: Noise,
    /// There are none if the data leave a parameter open.
    pub(super) ranges: Option<Vec<Range>>,
}

impl Estimate {
    pub(super) fn new(model: Model, data: &Data, first_order: Option<&Shape>) -> Self {
        let fitted = best(model, data, first_order);
        let noise = Noise::new(&fitted.residuals, data);
        Self { ranges: ranges(&fitted, data, &noise), fitted, noise }
    }

    /// Whether it fits better than a simpler model, by more than its noise would.
    pub(super) fn improves_on(&self, simpler: &Self, data: &Data) -> bool {
        let gained: Vec<f64> =
            simpler.fitted.residuals.iter().zip(&self.fitted.residuals).map(|(a, b)| a - b).collect();
        self.fitted.squares() < simpler.fitted.squares()
            && self.noise.significance(&gained) > SIGNIFICANT
            && swing(&gained) > NOTICEABLE * swing(&data.outputs)
    }

    /// Whether the model's response is more than noise.
    pub(super) fn responds(&self, data: &Data) -> bool {
        let outputs = self.fitted.outputs(data);
        let level = mean(&outputs);
        self.noise.significance(&outputs.iter().map(|output| output - level).collect::<Vec<_>>()) > RESPONDS
    }
}

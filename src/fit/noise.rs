//! What the residuals say of the noise: how long it remembers, and how coarse the sensor is.

use std::collections::BTreeMap;

use super::data::{Data, dot, swing};

const HIGHEST_ORDER: usize = 24;
/// No data are taken to be more exact than this share of the output's swing.
const FINEST: f64 = 1e-4;

/// Each value is Σ memoryₖ·(the value k + 1 rows before), and a fresh part.
pub(super) struct Noise {
    memory: Vec<f64>,
    fresh_variance: f64,
    variance: f64,
    /// The sensor's step, or the least gap between two readings.
    pub(super) step: f64,
    /// The variance of the error that all rows with one reading share, because the sensor rounds.
    shared_variance: f64,
    /// For each row, which of the distinct readings it has.
    readings: Vec<usize>,
}

/// The autoregression that Akaike's criterion prefers, with the variance of its fresh part, by Levinson's recursion.
fn autoregression(residuals: &[f64], floor: f64) -> (Vec<f64>, f64) {
    let count = residuals.len() as f64;
    let orders = 0..=HIGHEST_ORDER.min(residuals.len() / 10);
    let mut covariances: Vec<f64> = orders.map(|lag| dot(residuals, &residuals[lag..]) / count).collect();
    covariances[0] += floor;

    let mut memory: Vec<f64> = Vec::new();
    let mut variance = covariances[0];
    let score = |order: usize, variance: f64| count * libm::log(variance) + 3.0 * order as f64;
    let mut best = (memory.clone(), variance);
    for order in 1..covariances.len() {
        let explained: f64 = memory.iter().zip(covariances[1..order].iter().rev()).map(|(a, b)| a * b).sum();
        let reflection = (covariances[order] - explained) / variance;
        memory = memory
            .iter()
            .zip(memory.iter().rev())
            .map(|(own, mirrored)| own - reflection * mirrored)
            .collect();
        memory.push(reflection);
        variance *= 1.0 - reflection * reflection;
        if score(order, variance) < score(best.0.len(), best.1) {
            best = (memory.clone(), variance);
        }
    }
    best
}

impl Noise {
    pub(super) fn new(residuals: &[f64], data: &Data) -> Self {
        let floor = (FINEST * swing(&data.outputs)) * (FINEST * swing(&data.outputs));
        let (memory, fresh_variance) = autoregression(residuals, floor);
        let variance = dot(residuals, residuals) / residuals.len() as f64 + floor;

        let mut levels = data.outputs.clone();
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        let step = levels.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::MAX, f64::min);
        let readings =
            data.outputs.iter().map(|output| levels.partition_point(|level| level < output)).collect();
        // Noise of the variance σ² dithers a rounding error down by e^(−2π²σ²/step²).
        let of_rounding = step * step / 12.0;
        let dither = (variance - of_rounding).max(0.0) / (step * step);
        let shared_variance =
            of_rounding * libm::exp(-4.0 * std::f64::consts::PI * std::f64::consts::PI * dither);
        Self { memory, fresh_variance, variance, step, shared_variance, readings }
    }

    /// How many rows are worth one independent reading.
    pub(super) fn rows_per_reading(&self) -> f64 {
        let forgetting = 1.0 - self.memory.iter().sum::<f64>();
        (self.fresh_variance / (forgetting * forgetting) / self.variance).max(1.0)
    }

    /// The weights of independent errors of variance 1 that make up Σ weightₖ·noiseₖ. So the dot product of two
    /// results is the covariance of their sums.
    pub(super) fn sources(&self, weights: &[f64]) -> Vec<f64> {
        // A fresh part acts on all later rows, and some came before the first row.
        let mut sources: Vec<f64> = Vec::with_capacity(2 * weights.len());
        for weight in weights.iter().rev().copied().chain(std::iter::repeat_n(0.0, weights.len().min(5000))) {
            let remembered: f64 = self.memory.iter().zip(sources.iter().rev()).map(|(a, b)| a * b).sum();
            sources.push(weight * self.fresh_variance.sqrt() + remembered);
        }
        let mut by_reading: BTreeMap<usize, f64> = BTreeMap::new();
        for (weight, reading) in weights.iter().zip(&self.readings) {
            *by_reading.entry(*reading).or_default() += weight * self.shared_variance.sqrt();
        }
        sources.extend(by_reading.values());
        sources
    }

    /// The size of a pattern in the data, in standard deviations of what the noise alone would put there.
    pub(super) fn significance(&self, pattern: &[f64]) -> f64 {
        let sources = self.sources(pattern);
        let significance = dot(pattern, pattern) / dot(&sources, &sources).sqrt();
        if significance.is_finite() { significance / self.caution() } else { 0.0 }
    }

    /// The factor for a noise that is itself estimated, from residuals that the fit has robbed of their slowest part.
    pub(super) fn caution(&self) -> f64 {
        const LOST_READINGS: f64 = 20.0;
        const MOST: f64 = 2.0;
        (1.0 + LOST_READINGS * self.rows_per_reading() / self.readings.len() as f64).sqrt().min(MOST)
    }
}

//! The box around a fit.
//!
//! Least squares turns the noise e into the error (JᵀJ)⁻¹·Jᵀ·e of the parameters, where J holds the output's slopes.
//! Its covariance follows from the noise's, with its memory. Gains and times go by their logarithms, so they keep their signs.

use nalgebra::{DMatrix, DVector};

use super::data::{Data, dot};
use super::least_squares::Fitted;
use super::model::{Model, Shape, two_lags};
use super::noise::Noise;

/// Each range reaches so many standard deviations, so that three or four hold together in 19 of 20 tests or more.
const REACH: f64 = 2.7;
/// A range is at least this share of its value wide on each side, or of a row for the delay,
const NARROWEST: f64 = 1e-3;
/// and says nothing if its ends have more than this ratio.
const WIDEST: f64 = 100.0;
/// The places of the parameters among the columns of J, after the level at rest.
const GAIN: usize = 1;
const DELAY: usize = 2;
const LAG: usize = 3;
const ZETA: usize = 4;

#[derive(Clone)]
pub(super) struct Range {
    pub(super) name: &'static str,
    pub(super) value: f64,
    pub(super) from: f64,
    pub(super) to: f64,
}

/// The decimal with this place as its last, at or beyond the number on one side.
fn at_place(number: f64, place: i32, round: fn(f64) -> f64) -> f64 {
    let units = round(number / libm::exp10(f64::from(place))) + 0.0;
    format!("{units}e{place}").parse().unwrap_or(number)
}

/// The number with two digits.
pub(super) fn short(number: f64) -> f64 {
    format!("{number:.1e}").parse().unwrap_or(number)
}

impl Range {
    /// Rounded outward, to digits that widen it little.
    fn new(name: &'static str, value: f64, ends: [f64; 2]) -> Self {
        let from = ends[0].min(ends[1]).min(value - NARROWEST * value.abs());
        let to = ends[0].max(ends[1]).max(value + NARROWEST * value.abs());
        let place_for = |size: f64| libm::log10(size).floor().max(-300.0) as i32;
        let place = place_for((to - from) / 8.0);
        let of_end = |end: f64| if end == 0.0 { place } else { place.min(place_for(end.abs()) - 1) };
        Self {
            name,
            value: at_place(value, of_end(value) - 1, f64::round),
            from: at_place(from, of_end(from), f64::floor),
            to: at_place(to, of_end(to), f64::ceil),
        }
    }

    fn is_of_use(&self) -> bool {
        let ratio = self.to / self.from;
        self.from.is_finite()
            && self.to.is_finite()
            && (self.name == "L" || (1.0 / WIDEST..WIDEST).contains(&ratio))
    }
}

fn slopes(fitted: &Fitted, data: &Data) -> Vec<DVector<f64>> {
    let shape = fitted.shape;
    let output = |shape: Shape| DVector::from(shape.response(data)) * fitted.gain;
    let slope =
        |step: f64, moved: &dyn Fn(f64) -> Shape| (output(moved(step)) - output(moved(-step))) / (2.0 * step);
    let mut columns = vec![
        DVector::repeat(data.times.len(), 1.0),
        output(shape),
        slope(data.spacing() / 4.0, &|by| Shape { delay: shape.delay + by, ..shape }),
        slope(1e-4, &|by| Shape { lag: shape.lag * libm::exp(by), ..shape }),
        slope(1e-4, &|by| Shape { zeta: shape.zeta * libm::exp(by), ..shape }),
    ];
    columns.truncate(LAG + shape.model.order());
    columns
}

/// The covariance of the level at rest, ln|K|, L, ln T and ln zeta, unless the data do not tell them apart.
fn covariance(fitted: &Fitted, data: &Data, noise: &Noise) -> Option<DMatrix<f64>> {
    let columns = slopes(fitted, data);
    let sizes: Vec<f64> = columns.iter().map(|column| column.norm()).collect();
    let scaled: Vec<DVector<f64>> = columns.iter().map(|column| column.normalize()).collect();
    let jacobian = DMatrix::from_columns(&scaled);
    let weights = &jacobian * jacobian.tr_mul(&jacobian).try_inverse()?;
    let sources: Vec<Vec<f64>> =
        weights.column_iter().map(|column| noise.sources(column.as_slice())).collect();
    Some(DMatrix::from_fn(sizes.len(), sizes.len(), |i, j| {
        dot(&sources[i], &sources[j]) / (sizes[i] * sizes[j])
    }))
}

/// The ranges of T1 and T2 over the ellipse in ln T and ln zeta. Where the lags are alike, they are far from linear in those.
fn lag_ranges(shape: &Shape, covariance: &DMatrix<f64>, reach: f64) -> [Range; 2] {
    let of_lag = covariance[(LAG, LAG)].sqrt();
    let along = covariance[(LAG, ZETA)] / of_lag;
    let across = (covariance[(ZETA, ZETA)] - along * along).max(0.0).sqrt();
    let values = two_lags(shape.lag, shape.zeta);
    let mut ends = values.map(|value| [value; 2]);
    for step in 0..96 {
        let (sin, cos) = libm::sincos(f64::from(step) * std::f64::consts::TAU / 96.0);
        let lag = shape.lag * libm::exp(reach * of_lag * cos);
        let zeta = shape.zeta * libm::exp(reach * (along * cos + across * sin));
        for ([low, high], value) in ends.iter_mut().zip(two_lags(lag, zeta)) {
            *low = low.min(value);
            *high = high.max(value);
        }
    }
    [Range::new("T1", values[0], ends[0]), Range::new("T2", values[1], ends[1])]
}

/// A range for each parameter, from K to L, unless the data leave one of them open.
pub(super) fn ranges(fitted: &Fitted, data: &Data, noise: &Noise) -> Option<Vec<Range>> {
    let covariance = covariance(fitted, data, noise).filter(|it| it.iter().all(|entry| entry.is_finite()))?;
    let reach = REACH * noise.caution();
    let half_width = |place: usize| reach * covariance[(place, place)].sqrt();
    let by_factor = |name, value: f64, place| {
        Range::new(name, value, [-1.0, 1.0].map(|side| value * libm::exp(side * half_width(place))))
    };
    let shape = &fitted.shape;

    let mut ranges = vec![by_factor("K", fitted.gain, GAIN)];
    match shape.model {
        Model::Integrating => {}
        Model::FirstOrder => ranges.push(by_factor("T", shape.lag, LAG)),
        Model::TwoLags => ranges.extend(lag_ranges(shape, &covariance, reach)),
        Model::Oscillating => {
            ranges.extend([by_factor("T", shape.lag, LAG), by_factor("zeta", shape.zeta, ZETA)])
        }
    }
    let of_delay = half_width(DELAY).max(NARROWEST * data.spacing());
    let delay = if shape.delay < of_delay / 100.0 { 0.0 } else { shape.delay };
    ranges.push(Range::new("L", delay, [(delay - of_delay).max(0.0), delay + of_delay]));
    (ranges.iter().all(Range::is_of_use) && of_delay < data.span()).then_some(ranges)
}

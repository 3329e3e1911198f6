//! Frequencies at which to draw a function, so that no resonance falls between two of them.

use std::f64::consts::PI;

use num_complex::Complex64;

use crate::numeric::in_z::InZ;
use crate::numeric::plain::{Plain, polynomial_roots};
use crate::report::html::axis::{extent, power_of_ten};
use crate::trusted::model::Transfer;

const GRID: u32 = 300;
const MOST_SAMPLES: usize = 6000;
const HALVINGS: usize = 16;
/// Neighbouring values may differ by this share of their size.
const SMOOTH: f64 = 0.05;
/// A curve ends at this share of half the sample rate, where a zero at z = −1 still leaves it a phase.
const ALMOST: f64 = 1.0 - 1e-7;

pub(super) type Samples = Vec<(f64, Complex64)>;

pub(super) enum Quotient {
    InS { above: Plain, below: Plain },
    InZ { above: InZ, below: InZ, period: f64 },
}

fn shortest_delay(function: &Plain) -> f64 {
    extent(function.0.iter().map(|(delay, _)| *delay)).map_or(0.0, |(least, _)| least)
}

impl Quotient {
    pub(super) fn new(function: &Transfer) -> Self {
        Self::InS { above: Plain::new(&function.numerator), below: Plain::new(&function.denominator) }
    }

    pub(super) fn at(&self, omega: f64) -> Complex64 {
        match self {
            Self::InS { above, below } => above.on_axis(omega).fdiv(below.on_axis(omega)),
            Self::InZ { above, below, period } => {
                above.on_circle(omega * period).fdiv(below.on_circle(omega * period))
            }
        }
    }

    /// Half the sample rate, where the frequencies of a sampled loop end.
    pub(super) fn end(&self) -> Option<f64> {
        match self {
            Self::InS { .. } => None,
            Self::InZ { period, .. } => Some(ALMOST * PI / period),
        }
    }

    /// The delay of the whole function.
    pub(super) fn delay(&self) -> f64 {
        match self {
            Self::InS { above, below } => shortest_delay(above) - shortest_delay(below),
            Self::InZ { above, below, period } => (above.lags().0 - below.lags().0) * period,
        }
    }

    /// The roots in s of its polynomials, other than zero.
    fn roots(&self) -> Vec<Complex64> {
        match self {
            Self::InS { above, below } => {
                let polynomials = above.0.iter().chain(&below.0).take(8);
                let roots = polynomials.flat_map(|(_, coefficients)| {
                    polynomial_roots(
                        &coefficients.iter().copied().skip_while(|c| *c == 0.0).collect::<Vec<_>>(),
                    )
                });
                roots.filter(|root| root.is_finite()).collect()
            }
            Self::InZ { above, below, period } => {
                [above.corners(), below.corners()].concat().iter().map(|corner| corner / period).collect()
            }
        }
    }

    /// Frequencies beside those of its roots that a picture must hold.
    fn paces(&self) -> [f64; 2] {
        match self {
            Self::InS { above, below } => {
                [1.0 / above.longest_delay().max(below.longest_delay()), below.scales()[0]]
            }
            Self::InZ { above, below, period } => {
                [1.0 / (above.lags().1.max(below.lags().1) * period), 0.1 / period]
            }
        }
    }

    /// Whole decades that hold the marked frequencies and the function's corners, up to its end if it has one.
    pub(super) fn band(&self, marked: &[f64]) -> (f64, f64) {
        let corners = self.roots().into_iter().map(size).chain(self.paces());
        let (low, high) =
            extent(corners.chain(marked.iter().copied()).filter(|omega| *omega > 0.0)).unwrap_or((1.0, 1.0));
        let high = self.end().unwrap_or_else(|| power_of_ten(libm::log10(high * 3.0).ceil()));
        (power_of_ten(libm::log10(low / 3.0).floor()), high)
    }

    /// A grid over the band, with the marked frequencies and more on both flanks of each resonance.
    pub(super) fn seeds(&self, (low, high): (f64, f64), marked: &[f64]) -> Vec<f64> {
        let grid = (0..=GRID).map(|k| low * libm::pow(high / low, f64::from(k) / f64::from(GRID)));
        let flanks = self.roots().into_iter().flat_map(|root| {
            [-3.0, -1.0, -0.1, 0.1, 1.0, 3.0].map(|k| root.im + k * root.re.abs().max(1e-7 * root.im))
        });
        let inside = flanks.chain(marked.iter().copied()).filter(|omega| (low..high).contains(omega));
        grid.chain(inside).chain(self.end()).collect()
    }
}

/// The function at the seeds, and between them wherever it changes quickly.
pub(super) fn sample(mut seeds: Vec<f64>, function: impl Fn(f64) -> Complex64) -> Samples {
    seeds.sort_by(f64::total_cmp);
    seeds.dedup();
    let mut samples: Samples = seeds.into_iter().map(|omega| (omega, function(omega))).collect();
    for _ in 0..HALVINGS {
        let is_rough =
            |pair: &&[(f64, Complex64)]| (pair[1].1.fdiv(pair[0].1) - 1.0).norm_sqr() > SMOOTH * SMOOTH;
        let between = samples.windows(2).filter(is_rough).map(|pair| pair[0].0 / 2.0 + pair[1].0 / 2.0);
        let more: Samples = between
            .take(MOST_SAMPLES.saturating_sub(samples.len()))
            .map(|omega| (omega, function(omega)))
            .collect();
        samples.extend(more);
        samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    samples.retain(|(_, value)| value.is_finite());
    samples
}

pub(super) fn size(value: Complex64) -> f64 {
    libm::hypot(value.re, value.im)
}

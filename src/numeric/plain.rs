//! Quasi-polynomials in plain floating point, for guesses and estimates.
//!
//! The functions come from `libm`, so that every platform makes the same guesses.

use num_complex::Complex64;

use crate::trusted::algebra::{Quasi, enclose_f64};
use crate::trusted::arithmetic::{Interval, Real};

/// Delays with their coefficients, from the constant up.
#[derive(Clone, Debug)]
pub(crate) struct Plain(pub(crate) Vec<(f64, Vec<f64>)>);

impl Plain {
    pub(crate) fn new(function: &Quasi) -> Self {
        let middle = |number| enclose_f64(number).middle();
        Self(
            function
                .terms()
                .iter()
                .map(|term| (middle(&term.delay), term.poly.coefficients().iter().map(middle).collect()))
                .collect(),
        )
    }

    pub(crate) fn on_axis(&self, omega: f64) -> Complex64 {
        let term = |(delay, coefficients): &(f64, Vec<f64>)| {
            let value = polynomial_on_axis(coefficients, omega);
            if *delay == 0.0 { value } else { value * turn(-delay * omega) }
        };
        self.0.iter().map(term).sum()
    }

    /// The least and the greatest size at jω, if each delay could take any phase.
    pub(crate) fn envelope(&self, omega: f64) -> (f64, f64) {
        let mut sum = 0.0;
        let mut largest: f64 = 0.0;
        for (_, coefficients) in &self.0 {
            let size = polynomial_on_axis(coefficients, omega).norm_sqr().sqrt();
            sum += size;
            largest = largest.max(size);
        }
        ((2.0 * largest - sum).max(0.0), sum)
    }

    pub(crate) fn with_slope(&self, s: Complex64) -> (Complex64, Complex64) {
        self.0.iter().fold((Complex64::ZERO, Complex64::ZERO), |(sum, slopes), (delay, coefficients)| {
            let horner = |(value, slope): (Complex64, Complex64), c: &f64| (value * s + c, slope * s + value);
            let (value, slope) = coefficients.iter().rev().fold((Complex64::ZERO, Complex64::ZERO), horner);
            let factor =
                if *delay == 0.0 { Complex64::ONE } else { turn(-delay * s.im) * libm::exp(-delay * s.re) };
            (sum + value * factor, slopes + (slope - value * delay) * factor)
        })
    }

    pub(crate) fn longest_delay(&self) -> f64 {
        self.0.iter().map(|(delay, _)| *delay).fold(0.0, f64::max)
    }

    /// Ascending frequencies between which the function does what it does: the sizes of its roots if
    /// each delay were 1 in size, and the inverse of its longest delay.
    pub(crate) fn scales(&self) -> Vec<f64> {
        let degree = self.0.iter().map(|(_, coefficients)| coefficients.len()).max().unwrap_or(0);
        let size = |k: usize| {
            self.0.iter().filter_map(|(_, coefficients)| coefficients.get(k)).map(|c| c.abs()).sum::<f64>()
        };
        let sizes: Vec<Interval<f64>> =
            (0..degree).map(|k| Interval::exactly(size(k).min(f64::MAX))).collect();
        let mut scales: Vec<f64> =
            root_exponents(&sizes).into_iter().map(|exponent| 1.0.scaled(exponent)).collect();
        scales.extend(Some(1.0 / self.longest_delay()).filter(|pace| pace.is_finite()));
        scales.sort_by(f64::total_cmp);
        if scales.is_empty() { vec![1.0] } else { scales }
    }
}

fn polynomial_on_axis(coefficients: &[f64], omega: f64) -> Complex64 {
    coefficients
        .iter()
        .rev()
        .fold(Complex64::ZERO, |sum, c| Complex64::new(c - sum.im * omega, sum.re * omega))
}

pub(crate) fn turn(angle: f64) -> Complex64 {
    let (sin, cos) = libm::sincos(angle);
    Complex64::new(cos, sin)
}

/// Roughly the binary logarithms of the sizes of a polynomial's roots, from its Newton polygon.
pub(crate) fn root_exponents<R: Real>(coefficients: &[Interval<R>]) -> Vec<i32> {
    let points = coefficients.iter().enumerate().filter(|(_, c)| c.sign().is_some());
    let mut hull: Vec<(i64, i64)> = Vec::new();
    for point in points.map(|(power, c)| (power as i64, i64::from(c.abs().high.exponent()))) {
        while matches!(hull[..], [.., a, b] if (b.1 - a.1) * (point.0 - a.0) <= (point.1 - a.1) * (b.0 - a.0))
        {
            hull.pop();
        }
        hull.push(point);
    }
    hull.windows(2).map(|edge| ((edge[0].1 - edge[1].1) / (edge[1].0 - edge[0].0)) as i32).collect()
}

/// Up to this phase of the longest delay, [`frequencies`] follows each of its turns.
pub(crate) const RESOLVED_PHASE: f64 = 20.0;

/// Frequencies that sample a loop well: evenly in octaves, and evenly in the first turns of its delay.
pub(crate) fn frequencies(function: &Plain, per_octave: u32) -> Vec<f64> {
    let (scales, delay) = (function.scales(), function.longest_delay());
    let (ratio, end) = (libm::exp2(1.0 / f64::from(per_octave)), scales[scales.len() - 1] * 8.0);
    let stride = |omega: f64| {
        if omega * delay < RESOLVED_PHASE {
            (omega * ratio).min(omega + 1.5 / f64::from(per_octave) / delay)
        } else {
            omega * ratio
        }
    };
    std::iter::successors(Some(scales[0] / 8.0), |omega| (*omega < end).then(|| stride(*omega)))
        .take(4000)
        .collect()
}

/// The height and the place of the top of a positive function, from three ascending samples of which the
/// middle one is the highest. It is Brent's method on the reciprocal, which is flatter at a resonance.
pub(crate) fn top_near(function: impl Fn(f64) -> f64, [left, middle, right]: [(f64, f64); 3]) -> (f64, f64) {
    let (mut low, mut high, mut best) = (left.1, right.1, [middle, left, right]);
    for _ in 0..30 {
        best.sort_by(|a, b| b.0.total_cmp(&a.0));
        let [(height, top), others @ ..] = best;
        let [(a, rise_a), (b, rise_b)] = others.map(|(value, at)| (at - top, 1.0 / value - 1.0 / height));
        let step = 0.5 * (rise_a * b * b - rise_b * a * a) / (rise_a * b - rise_b * a);
        if step.abs() < 2e-6 * top && a.abs() < 1e-2 * top || high - low < 1e-5 * top {
            break;
        }
        let into_the_wider_side = top + 0.382 * (if top - low > high - top { low } else { high } - top);
        let fits = |next: &f64| low < *next && *next < high && step.abs() > 1e-6 * top;
        let next = Some(top + step).filter(fits).unwrap_or(into_the_wider_side);
        best[2] = (function(next), next);
        let (loser, winner) = if best[2].0 > height { (top, next) } else { (next, top) };
        *if loser < winner { &mut low } else { &mut high } = loser;
    }
    if best[2].0 > best[0].0 { best[2] } else { best[0] }
}

/// Guesses at all the roots of a polynomial, by Aberth's iteration.
pub(crate) fn polynomial_roots(coefficients: &[f64]) -> Vec<Complex64> {
    let poly = Plain(vec![(0.0, coefficients.to_vec())]);
    let (scales, degree) = (poly.scales(), coefficients.len().saturating_sub(1));
    let mut roots: Vec<_> =
        (0..degree).map(|k| turn(0.7 + 2.399_963 * k as f64) * scales[k * scales.len() / degree]).collect();
    for _ in 0..60 {
        let mut moved = false;
        for k in 0..degree {
            let (value, slope) = poly.with_slope(roots[k]);
            let repulsion: Complex64 = roots
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != k)
                .map(|(_, root)| (roots[k] - root).inv())
                .sum();
            let step = (slope / value - repulsion).inv();
            if step.is_finite() {
                roots[k] -= step;
                moved |= step.norm_sqr() > 1e-12 * roots[k].norm_sqr();
            }
        }
        if !moved {
            break;
        }
    }
    roots
}

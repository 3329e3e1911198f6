//! A loop's own time and gain. Every search starts from these, so that none depends on the spec's units.

use rug::Float;

use crate::trusted::algebra::{Number, Poly, Quasi, enclose};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::Work;

/// Frequencies as binary logarithms, since a spec's numbers reach far beyond those of `f64`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// The lowest and the highest at which the loop does something: its corners and its inverse delays.
    pub(crate) slowest: f64,
    pub(crate) fastest: f64,
    /// The one that stands for the loop: about the inverse of its longest delay, or else amid its corners.
    pub(crate) typical: f64,
}

/// The binary logarithm of a number's size, unless it may be zero.
fn octaves(number: &Number) -> Option<f64> {
    let size = enclose::<Float>(number, 64).abs();
    let (mantissa, exponent) = size.high.to_f64_exp();
    (size.is_positive() && size.is_bounded()).then(|| libm::log2(mantissa) + f64::from(exponent))
}

/// 2^`octaves`.
pub(crate) fn power_of_two<R: Real>(octaves: f64, work: &Work) -> R {
    work.real::<R>(libm::exp2(octaves - octaves.floor())).scaled(octaves.floor() as i32)
}

/// Each power of s in a polynomial, with the binary logarithm of its coefficient's size.
fn monomials(poly: &Poly) -> impl Iterator<Item = (f64, f64)> {
    poly.coefficients().iter().enumerate().filter_map(|(power, c)| Some((power as f64, octaves(c)?)))
}

/// Roughly the sizes of a polynomial's roots other than 0, from its Newton polygon.
fn corners(poly: &Poly) -> Vec<f64> {
    let balance = |a: (f64, f64), b: (f64, f64)| (a.1 - b.1) / (b.0 - a.0);
    let mut hull: Vec<(f64, f64)> = Vec::new();
    for point in monomials(poly) {
        while matches!(hull[..], [.., a, b] if balance(a, b) >= balance(b, point)) {
            hull.pop();
        }
        hull.push(point);
    }
    hull.windows(2).map(|edge| balance(edge[0], edge[1])).collect()
}

impl Scale {
    /// The scale of the functions that make up a loop. A chain of integrators has none, and gets 1.
    pub(crate) fn of(functions: &[&Quasi]) -> Self {
        let terms = || functions.iter().flat_map(|function| function.terms());
        let inverse_delays: Vec<f64> = terms().filter_map(|term| Some(-octaves(&term.delay)?)).collect();
        let mut all: Vec<f64> = terms().flat_map(|term| corners(&term.poly)).collect();
        all.extend(&inverse_delays);
        all.sort_by(f64::total_cmp);
        let Some((slowest, fastest)) = all.first().copied().zip(all.last().copied()) else {
            return Self { slowest: 0.0, fastest: 0.0, typical: 0.0 };
        };
        let amid_the_corners = all.iter().sum::<f64>() / all.len() as f64;
        // The odd factor keeps searches off the round frequencies at which textbook plants have poles.
        let typical = inverse_delays.into_iter().reduce(f64::min).map_or(amid_the_corners, |it| it - 1.85);
        Self { slowest, fastest, typical }
    }

    pub(crate) fn frequency<R: Real>(&self, work: &Work) -> R {
        power_of_two(self.typical, work)
    }

    /// The gain at which gain·`moved` is about as large as `fixed` at the typical frequency.
    pub(crate) fn gain<R: Real>(&self, fixed: &Quasi, moved: &Quasi, work: &Work) -> Interval<R> {
        // The largest monomial stands for a function's size, since a value could be near a zero.
        let size = |function: &Quasi| {
            let all = function.terms().iter().flat_map(|term| monomials(&term.poly));
            all.map(|(power, coefficient)| coefficient + power * self.typical).reduce(f64::max)
        };
        let ratio = size(fixed).zip(size(moved)).map_or(0.0, |(fixed, moved)| fixed - moved);
        Interval::point(&power_of_two(ratio, work))
    }
}

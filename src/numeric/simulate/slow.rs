//! A model without delays for the slow end of a response.
//!
//! With the true delays, a step cannot be much longer than the loop's own response time. Long after the
//! fast modes have died, Padé approximants give the same response and allow steps of any length.

use crate::numeric::plain::Plain;
use crate::trusted::algebra::Poly;
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::count::routh;

/// The denominator of the third-order approximant of e^(−x). Its numerator is the same at −x.
const PADE: [f64; 4] = [1.0, 1.0 / 2.0, 1.0 / 10.0, 1.0 / 120.0];
const MOST_DELAYS: usize = 5;

fn product(a: &[f64], b: &[f64]) -> Vec<f64> {
    let mut product = vec![0.0; a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate() {
        for (j, y) in b.iter().enumerate() {
            product[i + j] += x * y;
        }
    }
    product
}

/// The function with each delay replaced, times the denominators of all the approximants.
fn without_delays(function: &Plain, delays: &[f64]) -> Vec<f64> {
    let mut sum = Vec::new();
    for (own, coefficients) in &function.0 {
        let mut term = coefficients.clone();
        for delay in delays {
            let scale = if delay == own { -delay } else { *delay };
            let factor: Vec<f64> =
                (0..).zip(PADE).map(|(power, c)| c * libm::pow(scale, f64::from(power))).collect();
            term = product(&term, &factor);
        }
        sum.resize(sum.len().max(term.len()), 0.0);
        for (total, part) in sum.iter_mut().zip(term) {
            *total += part;
        }
    }
    sum
}

/// B and δ without delays, if δ has a few and is still stable then.
pub(super) fn approximated(above: &Plain, delta: &Plain) -> Option<[Plain; 2]> {
    let mut delays: Vec<f64> =
        above.0.iter().chain(&delta.0).map(|(delay, _)| *delay).filter(|it| *it > 0.0).collect();
    delays.sort_by(f64::total_cmp);
    delays.dedup();
    if delta.longest_delay() == 0.0 || delays.len() > MOST_DELAYS {
        return None;
    }
    let [above, delta] = [above, delta].map(|function| without_delays(function, &delays));
    let is_stable =
        routh(&Poly::new(delta.iter().copied().map(Interval::<f64>::exactly).collect())) == Some(0);
    is_stable.then(|| [above, delta].map(|coefficients| Plain(vec![(0.0, coefficients)])))
}

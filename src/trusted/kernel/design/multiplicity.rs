//! Gains that give a real root of the greatest multiplicity that they can.

use super::suitability::leaves_every_gain_free;
use crate::trusted::algebra::{Decimal, Number, Poly, Term};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::polynomial_zeros;
use crate::trusted::kernel::count::{Count, by_delay, chain, count, winding};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{Controller, Gain, Loop};

/// What the exact derivatives and their common divisors cost, for each pair of coefficients.
const ALGEBRA_COST: usize = 2000;

/// A negative root of multiplicity one more than the gains, and the gains that put it there.
pub(crate) struct Multiple<R> {
    pub(crate) root: Interval<R>,
    pub(crate) gains: Vec<(Gain, Interval<R>)>,
}

impl<R: Real> Multiple<R> {
    /// Whether it is a triple root of a δ of degree 1. In z = L·(s − root) that δ can only be
    /// a multiple of (2 − z) − (2 + z)·e^(−z), whose roots all lie on the line through this one.
    ///
    /// Proof: docs/theory/design.md#multiple-roots.
    pub(crate) fn uses_every_coefficient(&self, feedback: &Loop) -> bool {
        let gain = self.tuned(feedback).gain();
        self.gains.len() == 2
            && gain.denominator.degree() == 1
            && gain.numerator.degree() == 1
            && gain.numerator.polynomial().is_none()
    }

    /// The count of the roots right of a line, with these gains.
    pub(crate) fn count_beyond(&self, feedback: &Loop, line: &Decimal, work: &mut Work) -> Checked<Count> {
        let delta = self.tuned(feedback).gain().closed();
        let delta = by_delay(&delta.shifted(&line.number()))?;
        match count::<R>(&delta, work) {
            // Beside a multiple root the crossings lose more digits than the gains have, and winding does not.
            Err(Failure::Precision(_)) if chain(&delta)?.is_none() => {
                winding::<R>(&delta, work).map(Count::Right)
            }
            counted => counted,
        }
    }

    /// The loop with these gains, as far as they are known.
    pub(crate) fn tuned(&self, feedback: &Loop) -> Loop {
        let enclosed = |value: &Interval<R>| Number::Within(value.to_float().to_double(), 0);
        let gains = self.gains.iter().map(|(gain, value)| (*gain, Some(enclosed(value))));
        feedback.with(Controller::new(feedback.controller.form.clone(), gains.collect()))
    }
}

/// Every such root, from right to left, and whether the list is known to be complete.
///
/// With F = P·e^(Ls)/Q, δ has the root where the controller's numerator is minus the Taylor polynomial
/// of F and the next derivative of F vanishes. The k-th derivative is Rₖ·e^(Ls)/Qᵏ⁺¹.
///
/// Proof: docs/theory/design.md#multiple-roots.
pub(crate) fn multiples<R: Real>(feedback: &Loop, work: &mut Work) -> Checked<(Vec<Multiple<R>>, bool)> {
    require(leaves_every_gain_free(feedback), "the loop does not suit mid")?;
    let free = feedback.controller.free();
    let Term { delay, poly: q } = &feedback.plant.numerator.terms()[0];
    let p = feedback.gain().denominator.part(&Number::ZERO);

    // With at most three gains, Rₙ has no more coefficients than these.
    let coefficients = p.degree() + 4 * q.degree() + 2;
    work.spend(ALGEBRA_COST * coefficients.pow(2))?;

    // R₀ = P, and Rₖ₊₁ = (Rₖ′ + L·Rₖ)·Q − (k + 1)·Rₖ·Q′. Those below Rₙ give the Taylor polynomial.
    let mut numerators = Vec::new();
    let mut last = p.clone();
    for k in 0..free.len() {
        let from_above = (last.derivative() + last.scaled(delay)) * q;
        let from_below = (&last * q.derivative()).scaled(&Number::whole(k as i32 + 1));
        numerators.push(last);
        last = from_above - from_below;
    }

    // At a zero of Q, δ has a root only if P vanishes too.
    let is_complete = shares_no_negative_zero::<R>(&p, q, work);
    if last.is_zero() {
        return Ok((Vec::new(), is_complete));
    }

    let equation = without_factors_of(last, q);
    let mut found = Vec::new();
    for (size, _) in polynomial_zeros::<R>(&equation.mirrored(), work)?.list {
        let root = -size;
        let controller = controller_for(&root, &numerators, q, delay, work);
        let value = |gain: Gain| controller.coefficient(feedback.controller.per_gain(gain).degree());
        let gains = free.iter().map(|gain| (*gain, value(*gain))).collect();
        found.push(Multiple { root, gains });
    }
    Ok((found, is_complete))
}

/// Whether P is proved to have a sign at each negative zero of Q.
fn shares_no_negative_zero<R: Real>(p: &Poly, q: &Poly, work: &mut Work) -> bool {
    let Ok(zeros) = polynomial_zeros::<R>(&q.mirrored(), work) else { return false };
    zeros.list.iter().all(|(size, _)| work.poly::<R>(p).at(&-size).sign().is_some())
}

/// The polynomial with every factor divided out that algebra finds it to share with `q`.
fn without_factors_of(mut poly: Poly, q: &Poly) -> Poly {
    loop {
        let shared = poly.common_divisor(q);
        if shared.degree() == 0 {
            return poly;
        }
        let Some(lower) = poly.quotient(&shared) else { return poly };
        poly = lower;
    }
}

/// The controller's numerator −Σ F⁽ᵏ⁾(r)·(s − r)ᵏ/k!, from the `numerators` Rₖ.
fn controller_for<R: Real>(
    root: &Interval<R>,
    numerators: &[Poly],
    q: &Poly,
    delay: &Number,
    work: &Work,
) -> Poly<Interval<R>> {
    let q_at_root = work.poly::<R>(q).at(root);
    let exponential = (work.number::<R>(delay) * root).exp();

    // factor = −e^(Lr)/(Q(r)ᵏ⁺¹·k!).
    let mut factor = -exponential / &q_at_root;
    let mut taylor = Vec::new();
    for (k, numerator) in numerators.iter().enumerate() {
        taylor.push(work.poly::<R>(numerator).at(root) * &factor);
        factor = factor / &q_at_root / Interval::whole(k as i32 + 1);
    }
    Poly::new(taylor).shifted(&-root)
}

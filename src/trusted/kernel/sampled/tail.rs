//! That one function is larger than another from some angle up to π, whatever their lags are.

use super::arc::Arc;
use super::function::{Function, Points, in_half_angles};
use crate::trusted::arithmetic::{Interval, Poly, Real, Ring};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::axis::Dominance;

/// Choosing: a factor above this share of one that has failed is not worth a try.
const ALIKE: f64 = 0.97;

/// Claims that |large|² > factor·|small|², by the sizes of their terms.
pub(super) struct Tail<R> {
    /// The squared sizes of the terms over cos(θ/2)²ⁿ, as polynomials in tan(θ/2)². The first is that of least lag.
    large: Vec<Poly<Interval<R>>>,
    small: Vec<Poly<Interval<R>>>,
    /// At θ = π: the size of that first term less those of the others, and the sum of the sizes of the small terms.
    large_at_the_end: Interval<R>,
    small_at_the_end: Interval<R>,
    degree: usize,
    proved: Option<Claim<R>>,
    /// Choosing: the latest claim that was tried in vain.
    failed: Option<Claim<R>>,
}

/// The claim from the angle π·from on, which implies those for smaller factors.
struct Claim<R> {
    from: R,
    factor: R,
}

/// The polynomial q of each term, by ascending lag.
fn forms<R: Real>(function: &Function<R>, degree: usize) -> Vec<Poly<Interval<R>>> {
    let mut terms: Vec<_> = function.0.iter().collect();
    terms.sort_by_key(|(lag, _)| *lag);
    terms.iter().map(|(_, poly)| Poly::new(in_half_angles(poly, degree))).collect()
}

impl<R: Real> Tail<R> {
    pub(super) fn new(large: &Function<R>, small: &Function<R>) -> Self {
        let degree = large.degree().max(small.degree());
        let large = forms(large, degree);
        let small = forms(small, degree);

        // At θ = π a term has the size |qₙ|.
        let mut large_at_the_end = Interval::whole(0);
        for (place, form) in large.iter().enumerate() {
            let size = form.coefficient(degree).abs();
            large_at_the_end = if place == 0 { size } else { large_at_the_end - size };
        }
        let mut small_at_the_end = Interval::whole(0);
        for form in &small {
            small_at_the_end = small_at_the_end + form.coefficient(degree).abs();
        }
        Self {
            large: large.iter().map(Poly::squared_size).collect(),
            small: small.iter().map(Poly::squared_size).collect(),
            large_at_the_end,
            small_at_the_end,
            degree,
            proved: None,
            failed: None,
        }
    }

    /// Whether the claim is proved from the start of the arc up to π, for a positive factor.
    ///
    /// Proof: docs/theory/sampled.md#tails.
    pub(super) fn holds(&mut self, arc: &Arc<R>, factor: &R, work: &mut Work) -> bool {
        if self.proved.as_ref().is_some_and(|proved| proved.from <= arc.0.low && *factor <= proved.factor) {
            return true;
        }
        // Choosing: a claim about the whole circle seldom holds, and nor does one like that which has just failed.
        let is_alike = |failed: &Claim<R>| {
            arc.0.low <= failed.from && *factor >= failed.factor.mul_down(&R::exactly(ALIKE))
        };
        if arc.starts_at_zero() || self.failed.as_ref().is_some_and(is_alike) {
            return false;
        }
        let scale = Interval::point(factor);
        let holds_at_the_end = self.large_at_the_end.is_positive()
            && (self.small_at_the_end.square() * &scale).is_below(&self.large_at_the_end.square());
        if !(scale.is_positive() && scale.is_bounded() && holds_at_the_end) {
            return false;
        }

        let Some((lead, rest)) = self.large.split_first() else { return false };
        let mut others = rest.to_vec();
        others.extend(self.small.iter().map(|square| square.scaled(&scale)));
        let dominance = Dominance::of_squares(lead.clone(), others);
        let from = Points::on_unit_circle(&arc.start(), work).half_tangent();
        // Enough for some dozens of steps of Descartes' rule. An arc that needs more is better cut.
        let budget = 10 * u64::from(work.bits) * (self.degree as u64 + 5).pow(2);
        let holds =
            from.is_positive() && work.lend_at_most(budget, |work| dominance.beyond(&from.low, work)).is_ok();
        let claim = Some(Claim { from: arc.0.low.clone(), factor: factor.clone() });
        if holds {
            self.proved = claim;
        } else {
            self.failed = claim;
        }
        holds
    }
}

//! Bounds that hold at every high frequency.

use super::descartes::positive_beyond;
use super::wave::Wave;
use crate::trusted::algebra::{Number, Poly};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::{Checked, Failure, Work};

/// The claim that |lead(jω)| exceeds the sum of the |other(jω)|, held as squared sizes in ω².
pub(crate) struct Dominance<R> {
    lead: Poly<Interval<R>>,
    others: Vec<Poly<Interval<R>>>,
}

impl<R: Real> Dominance<R> {
    pub(crate) fn new<'a>(
        lead: &Poly<Interval<R>>,
        others: impl IntoIterator<Item = &'a Poly<Interval<R>>>,
    ) -> Self {
        let others = others.into_iter().filter(|other| !other.is_zero());
        Self { lead: lead.squared_size(), others: others.map(Poly::squared_size).collect() }
    }

    /// The same, given the squared sizes.
    pub(crate) fn of_squares(lead: Poly<Interval<R>>, others: Vec<Poly<Interval<R>>>) -> Self {
        Self { lead, others }
    }

    /// The same for exact polynomials, where leading terms of equal size cancel exactly.
    pub(crate) fn exact(lead: &Poly, others: &[&Poly], work: &Work) -> Self {
        let enclosed: Vec<_> = others.iter().map(|other| work.poly(other)).collect();
        let claim = Self::new(&work.poly(lead), &enclosed);
        let [other] = others else { return claim };
        let [other_size] = &claim.others[..] else { return claim };
        let may_cancel = other_size.degree() == lead.degree() && other_size.lead().meets(&claim.lead.lead());
        if !may_cancel {
            return claim;
        }
        // |P| > |Q| exactly where |P|² − |Q|² > 0.
        let difference = lead.squared_size() - other.squared_size();
        Self { lead: work.poly(&difference), others: Vec::new() }
    }

    /// The claim for the least and the greatest coefficients, which implies it for all the others.
    pub(crate) fn at_its_weakest(&self) -> Self {
        let lead = self.lead.map(|c| Interval::point(&c.low));
        let others = self.others.iter().map(|other| other.map(|c| Interval::point(&c.high))).collect();
        Self { lead, others }
    }

    /// Proves the claim for all ω ≥ `from`.
    ///
    /// Proof: docs/theory/zeros.md#tails.
    pub(crate) fn beyond(&self, from: &R, work: &mut Work) -> Checked<()> {
        self.beyond_sharp_at(from, from, work)
    }

    /// The same, with a bound that is sharpest at another frequency. Any choice of that is sound.
    pub(crate) fn beyond_sharp_at(&self, from: &R, sharp_at: &R, work: &mut Work) -> Checked<()> {
        work.spend(10 * (self.others.len() + 1) * (self.lead.degree() + 1))?;
        let excess = self.excess(&Interval::point(sharp_at).square())?;
        positive_beyond(&excess, &Interval::point(from).square().low, work)
    }

    /// |P|² − Σ (w/wᵢ)·|Qᵢ|², for positive weights wᵢ with the sum w. By Cauchy–Schwarz, the claim holds
    /// wherever this is positive.
    fn excess(&self, square: &Interval<R>) -> Checked<Poly<Interval<R>>> {
        if let [other] = &self.others[..] {
            return Ok(&self.lead - other);
        }
        let weights: Vec<_> = self.others.iter().map(|other| sharp_weight(other, square)).collect();
        if !weights.iter().all(|weight| weight.is_positive() && weight.is_bounded()) {
            return Err(Failure::Precision("the size of a term at high frequency"));
        }
        let total = weights.iter().fold(Interval::whole(0), |sum, weight| sum + weight);
        let mut excess = self.lead.clone();
        for (other, weight) in self.others.iter().zip(&weights) {
            excess = excess - other.scaled(&(&total / weight));
        }
        Ok(excess)
    }
}

/// Choosing: about |Q| at this ω², which makes Cauchy–Schwarz sharp there. Any positive weight is sound.
fn sharp_weight<R: Real>(squared_size: &Poly<Interval<R>>, square: &Interval<R>) -> Interval<R> {
    let size = squared_size.map(Interval::abs).at(square).root(2);
    Interval::point(&size.high)
}

impl Wave {
    /// Proves from a frequency on that the wave is positive: its undelayed term is, and dominates the rest.
    ///
    /// Proof: docs/theory/zeros.md#tails.
    pub(crate) fn positive_tail<R: Real>(
        &self,
        work: &Work,
    ) -> impl Fn(&R, &mut Work) -> Checked<()> + use<R> {
        let undelayed = self.function().part(&Number::ZERO);
        let terms = self.function().terms().iter();
        let delayed: Vec<_> = terms.filter(|term| !term.delay.is_zero()).map(|term| &term.poly).collect();
        let dominance =
            if delayed.is_empty() { None } else { Some(Dominance::exact(&undelayed, &delayed, work)) };
        let steady = self.in_squares(&work.poly::<R>(&undelayed));
        move |from, work| {
            let Some(dominance) = &dominance else {
                let square = Interval::point(from).square();
                return positive_beyond(&steady, &square.low, work);
            };
            if steady.is_zero() || steady.lead().is_negative() {
                return Err(Failure::Tail);
            }
            if !steady.lead().is_positive() {
                return Err(Failure::Precision("a sign at high frequency"));
            }
            // What dominates something has no zero, so it keeps the sign of its leading term.
            dominance.beyond(from, work)
        }
    }
}

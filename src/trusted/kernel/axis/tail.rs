//! Bounds that hold at every high frequency.

use super::descartes::positive_beyond;
use crate::trusted::algebra::Poly;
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

    /// The same for exact polynomials, where leading terms of equal size cancel exactly.
    pub(crate) fn exact(lead: &Poly, others: &[&Poly], work: &Work) -> Self {
        let enclosed: Vec<_> = others.iter().map(|other| work.poly(other)).collect();
        let claim = Self::new(&work.poly(lead), &enclosed);
        match (others, &claim.others[..]) {
            ([other], [size]) if size.degree() == lead.degree() && size.lead().meets(&claim.lead.lead()) => {
                Self { lead: work.poly(&(lead.squared_size() - other.squared_size())), others: Vec::new() }
            }
            _ => claim,
        }
    }

    /// The claim for the least and the greatest coefficients, which implies it for all the others.
    pub(crate) fn at_its_weakest(&self) -> Self {
        let others = self.others.iter().map(|other| other.map(|c| Interval::point(&c.high)));
        Self { lead: self.lead.map(|c| Interval::point(&c.low)), others: others.collect() }
    }

    /// Proves the claim for all ω ≥ `from`, by Cauchy–Schwarz with weights that are sharp at `from`.
    pub(crate) fn beyond(&self, from: &R, work: &mut Work) -> Checked<()> {
        work.spend(10 * (self.others.len() + 1) * (self.lead.degree() + 1))?;
        let start = Interval::point(from).square();
        let excess = match &self.others[..] {
            [other] => &self.lead - other,
            others => {
                let weight = |other: &Poly<Interval<R>>| {
                    Interval::point(&other.map(Interval::abs).at(&start).root(2).high)
                };
                let weights: Vec<_> = others.iter().map(weight).collect();
                if !weights.iter().all(|weight| weight.is_positive() && weight.is_bounded()) {
                    return Err(Failure::Precision("the size of a term at high frequency"));
                }
                let total = weights.iter().fold(Interval::whole(0), |sum, weight| sum + weight);
                let shares =
                    others.iter().zip(&weights).map(|(other, weight)| other.scaled(&(&total / weight)));
                shares.fold(self.lead.clone(), |excess, share| excess - share)
            }
        };
        positive_beyond(&excess, &start.low, work)
    }
}

/// The first frequency in a doubling sequence from `guess` at which a bound for the tail holds.
pub(crate) fn doubling<R: Real>(
    guess: R,
    work: &mut Work,
    holds: impl Fn(&R, &mut Work) -> Checked<()>,
) -> Checked<R> {
    let (mut from, mut unclear) = (guess, 0);
    for _ in 0..200 {
        match holds(&from, work) {
            Ok(()) => return Ok(from),
            Err(Failure::Tail) => {}
            Err(Failure::Precision(_)) if unclear < 24 => unclear += 1,
            Err(failure) => return Err(failure),
        }
        from = from.scaled(1);
    }
    Err(Failure::Tail)
}

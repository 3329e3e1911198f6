//! Bounds that hold at every high frequency, for every plant of a box.

use super::space::{Prepared, Space};
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::Work;
use crate::trusted::kernel::audit::Response;
use crate::trusted::kernel::axis::Dominance;

/// The claim that the first function's undelayed term outweighs its other terms and those of the second.
pub(super) struct Outweighs {
    principal: Prepared,
    others: [Prepared; 2],
    /// Whether the leading coefficient may reach zero, as a lag does, if the next one can take its place.
    may_vanish: bool,
}

impl Outweighs {
    pub(super) fn new(first: &Quasi, second: &Quasi, space: &Space) -> Self {
        let principal = Quasi::from(first.part(&Number::ZERO));
        Self {
            others: [&(first - &principal), second].map(|rest| space.prepared(rest)),
            principal: space.prepared(&principal),
            may_vanish: true,
        }
    }

    pub(super) fn vanishing(self, may_vanish: bool) -> Self {
        Self { may_vanish, ..self }
    }

    /// Whether it holds from a frequency on for every plant of the ranges, with leading terms to match.
    pub(super) fn holds(&self, ranges: &[Interval<f64>], from: f64) -> bool {
        let (Response(principal), others) =
            (self.principal.over(ranges), self.others.each_ref().map(|other| other.over(ranges)));
        let (Some((_, principal)), others) =
            (principal.first(), || others.iter().flat_map(|other| &other.0).map(|(_, poly)| poly))
        else {
            return false;
        };
        // Right of the axis |c·s + a| ≥ |a| unless c and a have opposite signs.
        let next = principal.coefficient(principal.degree().saturating_sub(1)).sign();
        let vanishes = principal.lead().sign().is_none()
            && next.is_some_and(|sign| principal.lead().signed(sign).low >= 0.0);
        let degree = principal.degree() - usize::from(self.may_vanish && vanishes);
        let excess = others().fold(principal.coefficient(degree).abs(), |excess, other| {
            excess - other.coefficient(degree).abs()
        });
        let mut work = Work::rough(1.0, 100 * (principal.degree() as u64 + 5).pow(2));
        let leads = excess.is_positive() && others().all(|other| other.degree() <= degree);
        leads && Dominance::new(principal, others()).at_its_weakest().beyond(&from, &mut work).is_ok()
    }
}

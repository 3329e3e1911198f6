//! What algebra alone says of a family.

use super::family::Family;
use crate::trusted::algebra::{Poly, Quasi, Term, same, sign_of};
use crate::trusted::arithmetic::{Real, Ring};
use crate::trusted::kernel::count::{by_delay, chain, count, size};
use crate::trusted::kernel::{Checked, Failure, Work, require};

pub(crate) enum Outlook {
    /// No gains are stabilizing, for this reason.
    Hopeless(&'static str),
    /// Only gains whose last one is zero can be stabilizing.
    LastGainZero,
    /// The same gains stabilize this family, whose terms share no factor.
    Regular(Family),
}

impl Family {
    /// The first row of the theory's table that applies.
    ///
    /// Proof: docs/theory/sets.md#families.
    pub(crate) fn outlook<R: Real>(&self, work: &mut Work) -> Checked<Outlook> {
        self.one_delay()?;
        let directions = self.directions();
        let functions = || directions.iter().chain([&self.base]);
        if functions().all(|f| f.at_zero().is_zero()) {
            return Ok(Outlook::Hopeless("a root stays at 0 whatever the gains"));
        }

        // A factor that is partly the shapes' cannot be divided out of the carrier.
        let common = Quasi::common_factor(functions());
        let shared = if self.carrier.quotient(&common).is_some() { common } else { Poly::whole(1) };
        if !count::<R>(&shared.clone().into(), work)?.is_stable() {
            return Ok(Outlook::Hopeless("a root that no gain moves is not stable"));
        }

        let moved_degree = directions.iter().map(Quasi::degree).max().unwrap_or(0);
        let has_delay = !self.delay().is_zero();
        if !has_delay && moved_degree.max(self.base.degree()) < self.degree {
            return Ok(Outlook::Hopeless("the loop gain tends to −1 whatever the gains"));
        }
        if has_delay && moved_degree < self.base.degree() && chain(&by_delay(&self.base)?)?.is_some() {
            return Ok(Outlook::Hopeless("a chain of roots is unstable whatever the gains"));
        }
        if has_delay && moved_degree > self.degree {
            self.only_last_gain_reaches(moved_degree, &directions)?;
            return Ok(Outlook::LastGainZero);
        }
        Ok(Outlook::Regular(self.divided_by(&shared)?))
    }

    /// Proves that the carrier is one term with a delay L ≥ 0, and that the base has no delays but 0 and L.
    fn one_delay(&self) -> Checked<()> {
        let delay = self.delay();
        let is_known = |term: &Term| term.delay.is_zero() || same(&term.delay, &delay);
        let has_one_delay = self.carrier.terms().len() == 1 && self.base.terms().iter().all(is_known);
        require(has_one_delay, "the plant does not have just one delay")?;
        require(sign_of(&delay).is_some_and(|sign| sign >= 0), "the delay is not known to be positive")
    }

    /// Proves that δ has this degree exactly if the last gain is not zero.
    fn only_last_gain_reaches(&self, degree: usize, directions: &[Quasi]) -> Checked<()> {
        let [others @ .., last] = directions else {
            return Err(Failure::Hypothesis("no gain is free"));
        };
        let others_are_lower = others.iter().chain([&self.base]).all(|f| f.degree() < degree);
        require(others_are_lower, "the loop gain grows with frequency")?;
        // This fails unless the leading coefficient has a sign.
        size(&last.part(&self.delay()).lead())?;
        Ok(())
    }

    fn divided_by(&self, factor: &Poly) -> Checked<Self> {
        const REMAINDER: Failure = Failure::Hypothesis("a common factor does not divide");
        Ok(Self {
            base: self.base.quotient(factor).ok_or(REMAINDER)?,
            carrier: self.carrier.quotient(factor).ok_or(REMAINDER)?,
            shapes: self.shapes.clone(),
            degree: self.degree.saturating_sub(factor.degree()),
        })
    }
}

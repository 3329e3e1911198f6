//! That all values in an interval or a polygon pass. They become more dimensions of the box.

use rug::Rational;

use super::band::Band;
use super::question::{DIVIDES_BY_ZERO, Question};
use crate::trusted::algebra::{Decimal, Number, Recipe};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::boxes::{Space, closes_stable, holds_if_stable};
use crate::trusted::kernel::{Checked, Failure, Work, sampled};
use crate::trusted::model::{Feedback, System};

/// from + (to − from)·share.
fn between(from: &Number, to: &Number, share: &Number) -> Number {
    from + (to - from) * share
}

impl Question<'_> {
    /// Proof: docs/theory/regions.md#inside.
    pub(crate) fn passes_between(
        &self,
        ends: [&Decimal; 2],
        frequencies: &[Decimal],
        work: &mut Work,
    ) -> Checked<()> {
        let (space, share) = self.space.extended(&Number::ZERO, &Number::ONE);
        let value = between(&ends[0].number(), &ends[1].number(), &share);
        self.passes_throughout(space, &[value], frequencies, work)
    }

    /// Proof: docs/theory/regions.md#inside.
    pub(crate) fn passes_in(&self, band: &Band, frequencies: &[Decimal], work: &mut Work) -> Checked<()> {
        let (space, across) = self.space.extended(&Number::ZERO, &Number::ONE);
        let (space, up) = space.extended(&Number::ZERO, &Number::ONE);
        let columns = band.columns();
        for (done, trapezoid) in columns.windows(2).enumerate() {
            (self.space.context.progress)(done as f64 / columns.len() as f64);
            let [(x0, [low0, high0]), (x1, [low1, high1])] = trapezoid else { continue };
            let along = |left: &Rational, right: &Rational| {
                between(&left.clone().into(), &right.clone().into(), &across)
            };
            let x = along(x0, x1);
            let y = between(&along(low0, low1), &along(high0, high1), &up);
            self.passes_throughout(space.clone(), &[x, y], frequencies, work)?;
        }
        Ok(())
    }

    /// Where it fails, it names the values of the box's own names and then those of the unknowns.
    fn passes_throughout(
        &self,
        mut space: Space,
        unknowns: &[Number],
        frequencies: &[Decimal],
        work: &mut Work,
    ) -> Checked<()> {
        space.is_a_piece = true;
        let feedback = self.structure.solved(unknowns).ok_or(DIVIDES_BY_ZERO)?;
        match self.meets_every_demand(&space, feedback, frequencies, work) {
            Err(Failure::Near(mut place)) => {
                let point: Vec<_> = place.iter().map(|value| Interval::exactly(*value)).collect();
                place.truncate(self.space.names.len());
                for unknown in unknowns {
                    place.push(
                        Recipe::<f64>::new(unknown, &space.names, f64::MANTISSA_DIGITS).at(&point).middle(),
                    );
                }
                Err(Failure::Near(place))
            }
            outcome => outcome,
        }
    }

    fn meets_every_demand(
        &self,
        space: &Space,
        feedback: Feedback,
        frequencies: &[Decimal],
        work: &mut Work,
    ) -> Checked<()> {
        let requirements = self.demands.iter().map(|demand| &demand.requirement);
        match feedback {
            Feedback::Continuous(feedback) => {
                let system = System::Loop(*feedback);
                closes_stable(space, &system.loop_gain(), work)?;
                for requirement in requirements {
                    holds_if_stable(space, &system, requirement, &requirement.bound, frequencies, work)?;
                }
            }
            Feedback::Sampled(feedback) => {
                sampled::stable_throughout(space, &feedback, work)?;
                for requirement in requirements {
                    sampled::holds_if_stable(space, &feedback, requirement, work)?;
                }
            }
        }
        Ok(())
    }
}

//! The changes of a loop gain that a loop with some margin survives.

use crate::trusted::algebra::{Number, enclose_f64, sign_of};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::{Checked, Failure, require};
use crate::trusted::model::{Margin, Measure, Requirement};

pub(super) enum Change {
    Factor(Number),
    Delay(Number),
    /// A factor of size 1.
    Turn(Complex<f64>),
    /// s less this rate, in place of s.
    Shift(Number),
}

fn ascend(numbers: &[&Number]) -> Checked<()> {
    let is_inside = numbers.windows(2).all(|pair| sign_of(&(pair[1] - pair[0])) == Some(1));
    require(is_inside, "a change is not within its margin")
}

impl Change {
    /// The change of this size, if it is strictly within the required margin.
    ///
    /// Proof: docs/theory/regions.md#reasons.
    pub(super) fn within(requirement: &Requirement, size: Number) -> Checked<Self> {
        let Requirement { measure, at_least, bound, .. } = requirement;
        require(*at_least == measure.is_better_large(), "only a margin that must be kept has a change")?;
        match measure {
            Measure::Margin(Margin::GainUp) => {
                ascend(&[&Number::ONE, &size, bound])?;
                Ok(Change::Factor(size))
            }
            Measure::Margin(Margin::GainDown) => {
                ascend(&[bound, &size])?;
                ascend(&[&Number::ZERO, &size, &Number::ONE])?;
                Ok(Change::Factor(size))
            }
            Measure::Margin(Margin::Delay) => {
                ascend(&[&Number::ZERO, &size, bound])?;
                Ok(Change::Delay(size))
            }
            Measure::DecayRate => {
                ascend(&[&size, bound])?;
                Ok(Change::Shift(size))
            }
            Measure::Margin(Margin::Phase) => {
                ascend(&[&-bound, &size, bound])?;
                ascend(&[&Number::whole(-180), &size, &Number::whole(180)])?;
                let lag = enclose_f64(&size) * f64::pi(0) / Interval::whole(180);
                Ok(Change::Turn(Complex::turn(&-lag)))
            }
            Measure::Peak(_)
            | Measure::DiskMargin
            | Measure::Frequency(_)
            | Measure::Gain(_)
            | Measure::Step(_) => Err(Failure::Hypothesis("a reason does not suit its requirement")),
        }
    }
}

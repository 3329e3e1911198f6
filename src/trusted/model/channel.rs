//! The part of a loop that a measure looks at.

use super::measure::{Frequency, Measure, Peak};
use super::system::{Loop, System};
use super::transfer::Transfer;
use crate::trusted::algebra::{Number, Quasi};

/// A loop gain N/D, and a closed-loop function output/(D + N).
#[derive(Clone, Debug)]
pub(crate) struct Channel {
    pub(crate) gain: Transfer,
    /// It is zero for a measure of the loop gain alone.
    pub(crate) output: Quasi,
}

impl Channel {
    pub(crate) fn of_gain(gain: Transfer) -> Self {
        Self { gain, output: Quasi::default() }
    }

    pub(crate) fn quotient(&self) -> Transfer {
        Transfer { numerator: self.output.clone(), denominator: self.gain.closed() }
    }
}

impl Loop {
    /// There is none if the loop lacks the measure.
    pub(crate) fn channel(&self, measure: Measure) -> Option<Channel> {
        let gain = self.gain();
        let output = match measure {
            Measure::Peak(Peak::Sensitivity) => gain.denominator.clone(),
            Measure::Peak(Peak::Complementary) => gain.numerator.clone(),
            Measure::Peak(Peak::Control) => self.control_path()?,
            Measure::Peak(Peak::Load) => self.load_path()?,
            // S − ½ = (D − N)/(2δ)
            Measure::DiskMargin => (&gain.denominator - &gain.numerator).scaled(&Number::fraction(1, 2)),
            Measure::Frequency(Frequency::Bandwidth) => {
                // T/T(0)
                let path = self.setpoint_path();
                let is_one_at_zero = path.at_zero().is_exact() && path.at_zero() == gain.closed().at_zero();
                if is_one_at_zero {
                    path
                } else {
                    path.scaled(&gain.closed().at_zero().over(&path.at_zero())?)
                }
            }
            Measure::Margin(_)
            | Measure::Frequency(Frequency::Crossover)
            | Measure::DecayRate
            | Measure::Gain(_)
            | Measure::Step(_) => Quasi::default(),
        };
        Some(Channel { gain, output })
    }
}

impl System {
    /// A bare δ has a decay rate, and no other measure.
    pub(crate) fn channel(&self, measure: Measure) -> Option<Channel> {
        match self {
            System::Loop(feedback) => feedback.channel(measure),
            System::Characteristic(_) if measure == Measure::DecayRate => {
                Some(Channel::of_gain(self.loop_gain()))
            }
            System::Characteristic(_) => None,
        }
    }
}

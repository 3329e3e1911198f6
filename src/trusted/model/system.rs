//! The loop that a spec describes.

use super::controller::{Controller, Gain, Transfer};
use super::measure::Peak;
use crate::trusted::algebra::{Number, Quasi};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum System {
    Loop(Loop),
    Characteristic(Quasi),
}

/// A plant and a controller under negative unit feedback.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Loop {
    pub(crate) plant: Transfer,
    pub(crate) controller: Controller,
}

impl Loop {
    /// Controller times plant, with each free gain at zero.
    pub(crate) fn gain(&self) -> Transfer {
        let controller = self.controller.transfer();
        Transfer {
            numerator: controller.numerator * &self.plant.numerator,
            denominator: controller.denominator * &self.plant.denominator,
        }
    }

    /// What one unit of a gain adds to δ.
    pub(crate) fn per_gain(&self, gain: Gain) -> Quasi {
        Quasi::from(self.controller.per_gain(gain)) * &self.plant.numerator
    }

    pub(crate) fn with(&self, controller: Controller) -> Self {
        Self { plant: self.plant.clone(), controller }
    }
}

impl Transfer {
    /// The function of s + `by`.
    pub(crate) fn shifted(&self, by: &Number) -> Self {
        Self { numerator: self.numerator.shifted(by), denominator: self.denominator.shifted(by) }
    }

    pub(crate) fn substituted(&self, values: &[(String, Number)]) -> Option<Self> {
        Some(Self {
            numerator: self.numerator.substituted(values)?,
            denominator: self.denominator.substituted(values)?,
        })
    }

    /// δ for this loop gain.
    pub(crate) fn closed(&self) -> Quasi {
        &self.denominator + &self.numerator
    }

    /// For this loop gain N/D: the sensitivity S = D/(D + N), or the complementary T = N/(D + N).
    pub(crate) fn closed_loop(&self, peak: Peak) -> Self {
        let numerator = match peak {
            Peak::Sensitivity => &self.denominator,
            Peak::Complementary => &self.numerator,
        };
        Self { numerator: numerator.clone(), denominator: self.closed() }
    }

    pub(crate) fn weighted(self, weight: Option<&Transfer>) -> Self {
        let Some(weight) = weight else { return self };
        Self {
            numerator: self.numerator * &weight.numerator,
            denominator: self.denominator * &weight.denominator,
        }
    }
}

impl System {
    /// δ, with each free gain at zero.
    pub(crate) fn characteristic(&self) -> Quasi {
        match self {
            System::Loop(feedback) => feedback.gain().closed(),
            System::Characteristic(delta) => delta.clone(),
        }
    }

    /// A bare δ counts as the denominator of a loop gain of zero.
    pub(crate) fn loop_gain(&self) -> Transfer {
        match self {
            System::Loop(feedback) => feedback.gain(),
            System::Characteristic(delta) => {
                Transfer { numerator: Quasi::default(), denominator: delta.clone() }
            }
        }
    }

    /// The same structure with values for some symbols, unless that divides by zero.
    pub(crate) fn substituted(&self, values: &[(String, Number)]) -> Option<Self> {
        Some(match self {
            System::Characteristic(delta) => System::Characteristic(delta.substituted(values)?),
            System::Loop(feedback) => System::Loop(Loop {
                plant: feedback.plant.substituted(values)?,
                controller: feedback.controller.substituted(values)?,
            }),
        })
    }

    /// Whether no number is merely enclosed.
    pub(crate) fn is_exact(&self) -> bool {
        let is_exact = |function: &Quasi| function.numbers().all(Number::is_exact);
        match self {
            System::Characteristic(delta) => is_exact(delta),
            System::Loop(Loop { plant, controller }) => [plant, &controller.transfer()]
                .iter()
                .all(|part| is_exact(&part.numerator) && is_exact(&part.denominator)),
        }
    }

    pub(crate) fn as_loop(&self) -> Option<&Loop> {
        match self {
            System::Loop(feedback) => Some(feedback),
            System::Characteristic(_) => None,
        }
    }
}

//! The loop that a spec describes.

use super::controller::{Controller, Form};
use super::gain::Gain;
use super::transfer::Transfer;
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

    /// The same plant under a parallel controller without a filter.
    pub(crate) fn under(&self, gains: impl IntoIterator<Item = (Gain, Option<Number>)>) -> Loop {
        self.with(Controller { form: Form::UNFILTERED, gains: gains.into_iter().collect() })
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
        match self {
            System::Loop(feedback) => {
                let plant = feedback.plant.substituted(values)?;
                let controller = feedback.controller.substituted(values)?;
                Some(System::Loop(Loop { plant, controller }))
            }
            System::Characteristic(delta) => Some(System::Characteristic(delta.substituted(values)?)),
        }
    }

    /// Whether no number is merely enclosed.
    pub(crate) fn is_exact(&self) -> bool {
        match self {
            System::Loop(Loop { plant, controller }) => plant.is_exact() && controller.transfer().is_exact(),
            System::Characteristic(delta) => delta.numbers().all(Number::is_exact),
        }
    }

    pub(crate) fn as_loop(&self) -> Option<&Loop> {
        match self {
            System::Loop(feedback) => Some(feedback),
            System::Characteristic(_) => None,
        }
    }
}

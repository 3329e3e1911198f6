//! The loop that a spec describes.

use super::controller::{Controller, Form};
use super::gain::Gain;
use super::measure::Entry;
use super::transfer::Transfer;
use super::tunable::Tunable;
use super::uncertain::Uncertain;
use crate::trusted::algebra::{Number, Quasi};

#[derive(Clone, Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "nearly every system is a loop")]
pub(crate) enum System {
    Loop(Loop),
    Characteristic(Quasi),
}

/// A plant and a controller under negative unit feedback.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Loop {
    /// All of the loop gain that is not `controller`: with a sensor or a fixed factor, their product too.
    pub(crate) plant: Transfer,
    pub(crate) controller: Controller,
    pub(crate) wiring: Wiring,
    /// The names of `tune` lines. They are symbols in the controller and its factor.
    pub(crate) tuned: Vec<Uncertain>,
}

/// Where the output is, and where a load comes in. Stability and margins do not depend on it.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Wiring {
    /// The controller drives the plant, and sees its output.
    Direct,
    InParts(Box<Parts>),
    /// Only the loop gain is known. It stands as the plant, under a controller of 1.
    LoopGain,
    /// The same, for the loop gain T/(1 − T) of a closed loop T.
    ClosedLoop,
}

/// The three transfer functions whose product a [`Loop`] has as its plant.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parts {
    /// What the controller's form is multiplied by.
    pub(crate) factor: Transfer,
    /// The plant of the spec, which the controller drives.
    pub(crate) driven: Transfer,
    pub(crate) sensor: Transfer,
}

impl Wiring {
    /// The same wiring with each transfer function changed, unless one cannot be.
    pub(crate) fn map(&self, mut change: impl FnMut(&Transfer) -> Option<Transfer>) -> Option<Self> {
        match self {
            Wiring::InParts(parts) => {
                let factor = change(&parts.factor)?;
                let driven = change(&parts.driven)?;
                let sensor = change(&parts.sensor)?;
                Some(Wiring::InParts(Box::new(Parts { factor, driven, sensor })))
            }
            Wiring::Direct | Wiring::LoopGain | Wiring::ClosedLoop => Some(self.clone()),
        }
    }

    /// Whether the plant is known apart from the controller.
    pub(crate) fn has_a_plant(&self) -> bool {
        match self {
            Wiring::Direct | Wiring::InParts(_) => true,
            Wiring::LoopGain | Wiring::ClosedLoop => false,
        }
    }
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

    /// What the plant's output is of the setpoint, times δ, without the setpoint's weights.
    pub(crate) fn setpoint_path(&self) -> Quasi {
        self.to_the_output(self.controller.transfer().numerator)
    }

    /// What the plant's output is of a step that enters here, with the setpoint's weights. A load needs a plant.
    pub(crate) fn step_response(&self, entry: Entry) -> Option<Transfer> {
        let numerator = match entry {
            Entry::Setpoint => self.to_the_output(self.controller.setpoint_numerator()),
            Entry::Load => self.load_path()?,
        };
        Some(Transfer { numerator, denominator: self.gain().closed() })
    }

    fn to_the_output(&self, controller: Quasi) -> Quasi {
        match &self.wiring {
            // C·F·P/(1 + C·F·P·H)
            Wiring::InParts(parts) => {
                controller * &parts.factor.numerator * &parts.driven.numerator * &parts.sensor.denominator
            }
            Wiring::Direct | Wiring::LoopGain | Wiring::ClosedLoop => controller * &self.plant.numerator,
        }
    }

    /// What the plant's output is of a load at its input, times δ, if there is a plant.
    pub(crate) fn load_path(&self) -> Option<Quasi> {
        let controller = self.controller.transfer().denominator;
        match &self.wiring {
            Wiring::Direct => Some(controller * &self.plant.numerator),
            // P/(1 + C·F·P·H)
            Wiring::InParts(parts) => Some(
                controller * &parts.factor.denominator * &parts.driven.numerator * &parts.sensor.denominator,
            ),
            Wiring::LoopGain | Wiring::ClosedLoop => None,
        }
    }

    /// What the controller's output is of its input, times δ, if there is a controller.
    pub(crate) fn control_path(&self) -> Option<Quasi> {
        let controller = self.controller.transfer().numerator;
        match &self.wiring {
            Wiring::Direct => Some(controller * &self.plant.denominator),
            // C·F/(1 + C·F·P·H)
            Wiring::InParts(parts) => Some(
                controller * &parts.factor.numerator * &parts.driven.denominator * &parts.sensor.denominator,
            ),
            Wiring::LoopGain | Wiring::ClosedLoop => None,
        }
    }

    /// The names of the free gains, and then the tuned names.
    pub(crate) fn unknowns(&self) -> Vec<&str> {
        Tunable::unknowns(self)
    }

    /// The loop with a value for each of its [unknowns](Self::unknowns), unless that divides by zero.
    pub(crate) fn solved(&self, values: &[Number]) -> Option<Self> {
        let free = self.controller.free();
        let (of_gains, of_names) = values.split_at_checked(free.len())?;
        let mut controller = self.controller.clone();
        for (gain, value) in free.into_iter().zip(of_gains) {
            controller = controller.with(gain, Some(value.clone()));
        }
        if self.tuned.is_empty() {
            return Some(self.with(controller));
        }
        let names = self.tuned.iter().map(|it| it.name.clone());
        self.with(controller).substituted(&names.zip(of_names.iter().cloned()).collect::<Vec<_>>())
    }

    /// The same structure with values for some symbols, unless that divides by zero.
    pub(crate) fn substituted(&self, values: &[(String, Number)]) -> Option<Self> {
        let plant = self.plant.substituted(values)?;
        let controller = self.controller.substituted(values)?;
        let wiring = self.wiring.map(|part| part.substituted(values))?;
        let mut tuned = self.tuned.clone();
        tuned.retain(|it| !values.iter().any(|(name, _)| *name == it.name));
        Some(Self { plant, controller, wiring, tuned })
    }

    /// What one unit of a gain adds to δ.
    pub(crate) fn per_gain(&self, gain: Gain) -> Quasi {
        Quasi::from(self.controller.per_gain(gain)) * &self.plant.numerator
    }

    pub(crate) fn with(&self, controller: Controller) -> Self {
        Self { plant: self.plant.clone(), controller, wiring: self.wiring.clone(), tuned: self.tuned.clone() }
    }

    /// The same plant under a parallel controller without a filter.
    pub(crate) fn under(&self, gains: impl IntoIterator<Item = (Gain, Option<Number>)>) -> Loop {
        let weights = self.controller.weights.clone();
        self.with(Controller { form: Form::UNFILTERED, gains: gains.into_iter().collect(), weights })
    }
}

impl Tunable for Loop {
    fn controller(&self) -> &Controller {
        &self.controller
    }

    fn tuned(&self) -> &[Uncertain] {
        &self.tuned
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
            System::Loop(feedback) => Some(System::Loop(feedback.substituted(values)?)),
            System::Characteristic(delta) => Some(System::Characteristic(delta.substituted(values)?)),
        }
    }

    /// Whether no number is merely enclosed.
    pub(crate) fn is_exact(&self) -> bool {
        match self {
            System::Loop(Loop { plant, controller, .. }) => {
                plant.is_exact() && controller.transfer().is_exact()
            }
            System::Characteristic(delta) => delta.numbers().all(Number::is_exact),
        }
    }

    pub(crate) fn unknowns(&self) -> Vec<&str> {
        self.as_loop().map(Loop::unknowns).unwrap_or_default()
    }

    pub(crate) fn as_loop(&self) -> Option<&Loop> {
        match self {
            System::Loop(feedback) => Some(feedback),
            System::Characteristic(_) => None,
        }
    }
}

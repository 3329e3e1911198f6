//! The two kinds of loop. Each has its own type, so that a rule for one cannot be handed the other.

use super::sampled::{Discrete, Lagged, Pulse, SampledLoop};
use super::system::{Loop, System};
use crate::trusted::algebra::{Number, Poly};
use crate::trusted::arithmetic::Ring;

#[derive(Clone, Debug, PartialEq)]
#[expect(clippy::large_enum_variant, reason = "a problem has one, and most are continuous")]
pub(crate) enum Dynamics {
    Continuous(System),
    Sampled(Box<SampledLoop>),
}

impl Dynamics {
    pub(crate) fn as_continuous(&self) -> Option<&System> {
        match self {
            Dynamics::Continuous(system) => Some(system),
            Dynamics::Sampled(_) => None,
        }
    }

    pub(crate) fn as_sampled(&self) -> Option<&SampledLoop> {
        match self {
            Dynamics::Continuous(_) => None,
            Dynamics::Sampled(sampled) => Some(sampled),
        }
    }

    /// The continuous plant and controller, if that is what the spec has.
    pub(crate) fn as_loop(&self) -> Option<&Loop> {
        self.as_continuous()?.as_loop()
    }

    /// The names of the free gains, and then the tuned names.
    pub(crate) fn unknowns(&self) -> Vec<&str> {
        match self {
            Dynamics::Continuous(system) => system.unknowns(),
            Dynamics::Sampled(sampled) => {
                sampled.controller.free().into_iter().map(|gain| -> &str { gain.name() }).collect()
            }
        }
    }

    /// The same structure with values for some symbols, unless that divides by zero.
    pub(crate) fn substituted(&self, values: &[(String, Number)]) -> Option<Self> {
        match self {
            Dynamics::Continuous(system) => Some(Dynamics::Continuous(system.substituted(values)?)),
            Dynamics::Sampled(sampled) => Some(Dynamics::Sampled(Box::new(SampledLoop {
                period: sampled.period.substituted(values)?,
                controller: sampled.controller.substituted(values)?,
                integral: sampled.integral,
                derivative: sampled.derivative,
                factor: in_discrete(&sampled.factor, values)?,
                plant_in_z: in_discrete(&sampled.plant_in_z, values)?,
                plant_in_s: sampled.plant_in_s.substituted(values)?,
                sensor_in_s: sampled.sensor_in_s.substituted(values)?,
                sensor_in_z: in_discrete(&sampled.sensor_in_z, values)?,
                has_a_plant: sampled.has_a_plant,
            }))),
        }
    }
}

fn in_discrete(part: &Discrete, values: &[(String, Number)]) -> Option<Discrete> {
    let numerator = in_terms(&part.in_z.numerator, values)?;
    let denominator = in_terms(&part.in_z.denominator, values)?;
    if denominator.is_empty() {
        return None;
    }
    let mut held = Vec::new();
    for transfer in &part.held {
        held.push(transfer.substituted(values)?);
    }
    Some(Discrete { in_z: Pulse { numerator, denominator }, held })
}

fn in_terms(terms: &[Lagged], values: &[(String, Number)]) -> Option<Vec<Lagged>> {
    let mut substituted = Vec::new();
    for Lagged { lag, poly } in terms {
        let mut coefficients = Vec::new();
        for coefficient in poly.coefficients() {
            coefficients.push(coefficient.substituted(values)?);
        }
        let poly = Poly::new(coefficients);
        if !poly.is_zero() {
            substituted.push(Lagged { lag: *lag, poly });
        }
    }
    Some(substituted)
}

//! A loop with a sampler, a difference equation and a hold. No rule for a continuous loop takes these types.

use super::controller::{Controller, Form, SetpointWeights};
use super::gain::Gain;
use super::measure::{Margin, Measure, Peak};
use super::transfer::Transfer;
use crate::trusted::algebra::{Number, Poly};
use crate::trusted::arithmetic::Ring;

/// poly(z)·z^(−lag).
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lagged {
    pub(crate) lag: u32,
    pub(crate) poly: Poly,
}

/// A quotient of two sums of terms in z, with nothing cancelled. The denominator is not zero.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pulse {
    pub(crate) numerator: Vec<Lagged>,
    pub(crate) denominator: Vec<Lagged>,
}

/// A system from samples to samples: the product of a function of z and of some functions of s, each behind a hold
/// of its own.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Discrete {
    pub(crate) in_z: Pulse,
    /// Each is proper, has no negative delay, and has no delay in its denominator.
    pub(crate) held: Vec<Transfer>,
}

/// What stands for 1/s in a controller's form.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Rule {
    /// h·z/(z − 1)
    #[default]
    Backward,
    /// h/(z − 1)
    Forward,
    /// (h/2)·(z + 1)/(z − 1)
    Tustin,
}

/// In the order of the signal: controller, factor, plant in z, hold, plant in s, sensor in s, sampler, sensor in z.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct SampledLoop {
    /// The sample time h, which is positive.
    pub(crate) period: Number,
    /// A PID form. For any other controller it is the general form 1, and the controller is the `factor`.
    pub(crate) controller: Controller,
    pub(crate) integral: Rule,
    pub(crate) derivative: Rule,
    pub(crate) factor: Discrete,
    pub(crate) plant_in_z: Discrete,
    /// As each of [`Discrete::held`]. It is 1 for a plant that is all in z.
    pub(crate) plant_in_s: Transfer,
    /// The same, and 1 if there is none.
    pub(crate) sensor_in_s: Transfer,
    pub(crate) sensor_in_z: Discrete,
    /// Whether the plant is known apart from the controller. Otherwise the loop gain stands as the plant.
    pub(crate) has_a_plant: bool,
}

impl Pulse {
    pub(crate) fn of(numerator: Poly, denominator: Poly) -> Self {
        Self {
            numerator: vec![Lagged { lag: 0, poly: numerator }],
            denominator: vec![Lagged { lag: 0, poly: denominator }],
        }
    }
}

impl Discrete {
    pub(crate) fn one() -> Self {
        Self { in_z: Pulse::of(Poly::whole(1), Poly::whole(1)), held: Vec::new() }
    }
}

impl Rule {
    /// The rule's numerator, over z − 1.
    pub(crate) fn numerator(self, period: &Number) -> Poly {
        let weights = match self {
            Rule::Backward => [Number::ZERO, Number::ONE],
            Rule::Forward => [Number::ONE, Number::ZERO],
            Rule::Tustin => [Number::fraction(1, 2), Number::fraction(1, 2)],
        };
        Poly::new(weights.into()).scaled(period)
    }
}

impl SampledLoop {
    /// No sampler stands between the plant and a sensor in s.
    pub(crate) fn between_hold_and_sampler(&self) -> Transfer {
        self.plant_in_s.clone().weighted(Some(&self.sensor_in_s))
    }

    /// Whether the plant's own dynamics are given from samples to samples, and not in s.
    pub(crate) fn has_a_sampled_model(&self) -> bool {
        let Discrete { in_z, held } = &self.plant_in_z;
        let has_poles = in_z.denominator.len() > 1
            || in_z.denominator.iter().any(|term| term.poly.degree() > term.poly.order_at_zero());
        !held.is_empty() || (has_poles && self.plant_in_s.denominator.degree() == 0)
    }

    /// Whether a requirement in this direction can be proved for every loop of a box.
    pub(crate) fn has_a_rule_over_a_box(&self, measure: Measure, at_least: bool) -> bool {
        let is_covered = match measure {
            Measure::Peak(Peak::Load) => {
                self.sensor_in_s == Transfer::one() && self.sensor_in_z == Discrete::one()
            }
            Measure::Peak(Peak::Sensitivity | Peak::Complementary | Peak::Control)
            | Measure::Margin(Margin::GainUp | Margin::GainDown | Margin::Phase)
            | Measure::DiskMargin
            | Measure::DecayRate => true,
            Measure::Gain(_) => return true,
            // A plant that fails can be named, though no rule shows that all pass.
            Measure::Step(_) => return true,
            Measure::Margin(Margin::Delay) | Measure::Frequency(_) => false,
        };
        is_covered && at_least == measure.is_better_large()
    }

    /// The numerator and denominator in z of the controller's form, with each free gain at zero.
    pub(crate) fn form(&self) -> [Poly; 2] {
        self.form_about(&Number::ZERO)
    }

    /// The same in z − centre. About 1, the integrator is a plain factor even if the gains are only enclosed.
    pub(crate) fn form_about(&self, centre: &Number) -> [Poly; 2] {
        self.weighted_form(&SetpointWeights::NONE, centre)
    }

    /// What takes the place of that numerator, in z, on the way from the setpoint.
    pub(crate) fn setpoint_numerator(&self) -> Poly {
        let [numerator, _] = self.weighted_form(&self.controller.weights, &Number::ZERO);
        numerator
    }

    fn weighted_form(&self, weights: &SetpointWeights, centre: &Number) -> [Poly; 2] {
        if let Form::General(_) = self.controller.form {
            return [Poly::whole(1), Poly::whole(1)];
        }
        let parallel = self.controller.parallel();
        let gain = |gain: Gain| parallel.value(gain).cloned().unwrap_or(Number::ZERO);
        let difference = Poly::new(vec![centre - Number::ONE, Number::ONE]);
        let numerator_of = |rule: Rule| rule.numerator(&self.period).shifted(centre);

        // C = kp + ki·I + kd/(filter + D), with I = i/(z − 1) and D = d/(z − 1).
        let mut numerator = Poly::constant(gain(Gain::Kp) * &weights.b);
        let mut denominator = Poly::whole(1);
        if parallel.has(Gain::Ki) {
            numerator = numerator * &difference + numerator_of(self.integral).scaled(&gain(Gain::Ki));
            denominator = difference.clone();
        }
        // A derivative that is free or uncertain keeps its pole where it is 0.
        let is_left_out =
            gain(Gain::Kd).is_zero() && matches!(parallel.form, Form::Parallel { has_derivative: false, .. });
        if parallel.has(Gain::Kd) && !is_left_out {
            let lag = difference.scaled(&parallel.filter()) + numerator_of(self.derivative);
            numerator = numerator * &lag + difference.scaled(&(gain(Gain::Kd) * &weights.c)) * &denominator;
            denominator = denominator * lag;
        }
        [numerator, denominator]
    }
}

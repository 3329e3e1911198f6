//! The functions of z that a sampled loop comes to.

use super::function::Function;
use super::hold::hold;
use super::quotient::{Factored, Quotient};
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::{Checked, Work, require};
use crate::trusted::model::{Discrete, Entry, SampledLoop};

/// A sampled loop with every gain fixed, enclosed.
pub(crate) struct LoopGain<'a, R> {
    pub(super) feedback: &'a SampledLoop,
    pub(super) period: Interval<R>,
    pub(super) gain: Quotient<R>,
    /// With its factor.
    controller: Quotient<R>,
}

fn discrete<R: Real>(block: &Discrete, period: &Number, work: &mut Work) -> Checked<Quotient<R>> {
    let numerator = Factored::of_terms(&block.in_z.numerator, work);
    let denominator = Factored::of_terms(&block.in_z.denominator, work);
    let mut product = Quotient { numerator, denominator };
    for transfer in &block.held {
        product = product.times(&hold(transfer, period, work)?);
    }
    Ok(product)
}

/// All of the loop gain but the controller and its factor.
fn measured_plant<R: Real>(feedback: &SampledLoop, work: &mut Work) -> Checked<Quotient<R>> {
    let period = &feedback.period;
    let held = hold(&feedback.between_hold_and_sampler(), period, work)?;
    Ok(held.times(&discrete(&feedback.plant_in_z, period, work)?).times(&discrete(
        &feedback.sensor_in_z,
        period,
        work,
    )?))
}

/// All of the loop gain but the controller's form.
pub(super) fn without_the_form<R: Real>(feedback: &SampledLoop, work: &mut Work) -> Checked<Quotient<R>> {
    Ok(discrete(&feedback.factor, &feedback.period, work)?.times(&measured_plant(feedback, work)?))
}

impl<'a, R: Real> LoopGain<'a, R> {
    /// Proof: docs/theory/sampled.md#the-loop.
    pub(crate) fn new(feedback: &'a SampledLoop, work: &mut Work) -> Checked<Self> {
        require(feedback.controller.free().is_empty(), "a gain is free")?;
        let period = work.number::<R>(&feedback.period);
        require(period.is_positive(), "the sample time is not positive")?;
        let [numerator, denominator] =
            feedback.form_about(&Number::ONE).map(|poly| Factored::of_terms_in_y(vec![(0, poly)], work));
        let controller =
            Quotient { numerator, denominator }.times(&discrete(&feedback.factor, &feedback.period, work)?);
        let gain = controller.times(&measured_plant(feedback, work)?);
        Ok(Self { feedback, period, gain, controller })
    }

    /// δ(z).
    pub(crate) fn characteristic(&self) -> Function<R> {
        self.gain.closed().function()
    }

    /// The numerator and the denominator of the loop gain.
    pub(crate) fn sides(&self) -> [Function<R>; 2] {
        [self.gain.numerator.function(), self.gain.denominator.function()]
    }

    /// The plant's numerator, times the sensor's denominator.
    fn to_the_output(&self, work: &mut Work) -> Checked<Function<R>> {
        let SampledLoop { period, plant_in_z, plant_in_s, sensor_in_s, sensor_in_z, .. } = self.feedback;
        let plant = discrete::<R>(plant_in_z, period, work)?.times(&hold(plant_in_s, period, work)?);
        let sensor = discrete::<R>(sensor_in_z, period, work)?.times(&hold(sensor_in_s, period, work)?);
        Ok(plant.numerator.times(&sensor.denominator).function())
    }

    /// What the plant's output is of a step that enters here, times δ, but for the numerator of the plant in s.
    pub(super) fn up_to_the_hold(&self, entry: Entry, work: &mut Work) -> Checked<Function<R>> {
        let SampledLoop { period, factor, plant_in_z, sensor_in_s, sensor_in_z, .. } = self.feedback;
        let controller = match entry {
            Entry::Setpoint => {
                let form = Factored::of_poly(self.feedback.setpoint_numerator(), work);
                form.times(&discrete::<R>(factor, period, work)?.numerator)
            }
            Entry::Load => {
                require(self.feedback.has_a_plant, "the loop does not have this measure")?;
                self.controller.denominator.clone()
            }
        };
        let sensor = discrete::<R>(sensor_in_z, period, work)?.times(&hold(sensor_in_s, period, work)?);
        Ok(controller
            .times(&discrete(plant_in_z, period, work)?.numerator)
            .times(&sensor.denominator)
            .function())
    }

    /// What the plant's output is of a step that enters here, at the samples, times δ.
    pub(crate) fn step_path(&self, entry: Entry, work: &mut Work) -> Checked<Function<R>> {
        let plant = hold::<R>(&self.feedback.plant_in_s, &self.feedback.period, work)?;
        Ok(self.up_to_the_hold(entry, work)? * plant.numerator.function())
    }

    /// What the plant's output is of the setpoint, times δ, without the setpoint's weights.
    pub(crate) fn setpoint_path(&self, work: &mut Work) -> Checked<Function<R>> {
        Ok(self.controller.numerator.function() * self.to_the_output(work)?)
    }

    /// What it is of a load that is added to the controller's output, times δ.
    pub(crate) fn load_path(&self, work: &mut Work) -> Checked<Function<R>> {
        require(self.feedback.has_a_plant, "the loop does not have this measure")?;
        Ok(self.controller.denominator.function() * self.to_the_output(work)?)
    }

    /// What the controller's output is of its input, times δ.
    pub(crate) fn control_path(&self, work: &mut Work) -> Checked<Function<R>> {
        require(self.feedback.has_a_plant, "the loop does not have this measure")?;
        Ok(self.controller.numerator.times(&measured_plant(self.feedback, work)?.denominator).function())
    }
}

/// What a controller's form is multiplied by, in each of the loop's functions.
pub(crate) struct Surroundings {
    /// For the form's numerator in N, and for its denominator in D.
    pub(crate) numerator: Function<f64>,
    pub(crate) denominator: Function<f64>,
    /// For its numerator in C·S·δ, and for its denominator in P·S·δ if there is no sensor.
    pub(crate) to_the_control: Function<f64>,
    pub(crate) from_the_load: Function<f64>,
    /// The first two at z = 1, times one positive number.
    pub(crate) at_one: Option<[Number; 2]>,
}

impl Surroundings {
    pub(crate) fn new(feedback: &SampledLoop, work: &mut Work) -> Checked<Self> {
        let factor = discrete::<f64>(&feedback.factor, &feedback.period, work)?;
        let plant = measured_plant::<f64>(feedback, work)?;
        let Quotient { numerator, denominator } = factor.times(&plant);
        // The sign of the number that the exact values lack.
        let shared = denominator.rest.at(&Complex::whole(0)).re / work.number::<f64>(&denominator.at_one);
        let with_sign =
            |sign: i32| [&numerator, &denominator].map(|side| side.value_at_one() * Number::whole(sign));
        Ok(Self {
            numerator: numerator.function(),
            denominator: denominator.function(),
            to_the_control: factor.numerator.times(&plant.denominator).function(),
            from_the_load: factor.denominator.times(&plant.numerator).function(),
            at_one: shared.sign().map(with_sign),
        })
    }
}

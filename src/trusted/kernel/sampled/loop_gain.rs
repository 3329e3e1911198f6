//! The functions of z that a sampled loop comes to.

use super::function::Function;
use super::hold::hold;
use super::quotient::{Factored, Quotient};
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::{Checked, Work, require};
use crate::trusted::model::{Discrete, SampledLoop};

/// A sampled loop with every gain fixed, enclosed.
pub(crate) struct LoopGain<'a, R> {
    feedback: &'a SampledLoop,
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
        let [numerator, denominator] = feedback.form().map(|poly| Factored::of_poly(poly, work));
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

    /// What the plant's output is of the setpoint, times δ.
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

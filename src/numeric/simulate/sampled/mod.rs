//! The step responses of a sampled loop: its difference equations, its hold, and its plant between the samples.
//!
//! A response has ended when it stays at its final value, and its samples have used up the area between the two,
//! which is the slope of the closed-loop function at z = 1.

mod block;
mod circuit;
mod equation;
mod hold;
mod record;
mod run;

use std::f64::consts::PI;

use super::Care;
use super::signal::{Sampling, Signal};
use crate::numeric::in_z::{Functions, InZ};
use crate::trusted::kernel::{Checked, Failure};
use crate::trusted::model::{Entry, SampledLoop};
use circuit::Circuit;
use record::Record;
use run::Run;

/// The error of the curve, as a share of the response's size.
const ACCURACY: f64 = 2e-7;
/// A response is still within this share of its size, and has used up all but this share of its area.
const STILL: f64 = 2e-5;
/// So small a share of the size is rounding.
const NOISE: f64 = 1e-10;
/// Each stretch that is simulated ends this much later than the last.
const GROWTH: f64 = 1.3;
/// A double no longer counts the samples beyond this.
const MOST_SAMPLES: f64 = 1e15;

/// What the closed-loop function says of a response beforehand.
struct Outlook {
    final_value: f64,
    /// The sum over all samples of the output less its final value.
    area: f64,
    size: f64,
}

impl Outlook {
    fn new(above: &InZ, delta: &InZ) -> Self {
        let angles = (0..100).map(|k| PI * libm::exp2(-0.5 * f64::from(k)));
        let sizes = angles.map(|angle| above.on_circle(angle).fdiv(delta.on_circle(angle)).l1_norm());
        let swing = sizes.fold(0.0, f64::max);
        let (top, top_slope) = above.at_one();
        let (bottom, bottom_slope) = delta.at_one();
        // Terms that cancel at z = 1 leave rounding noise, which is no final value.
        let has_a_final_value = (top / bottom).abs() > NOISE * swing;
        let final_value = if has_a_final_value { top / bottom } else { 0.0 };
        let size = if has_a_final_value { swing.min(3.0 * final_value.abs()) } else { swing };
        Self {
            final_value,
            area: (top_slope - final_value * bottom_slope) / bottom,
            size: if size > 0.0 { size } else { 1.0 },
        }
    }
}

/// Runs until the response has ended, and gives its size.
fn follow(run: &mut Run, outlook: &Outlook) -> Option<f64> {
    // Only a stretch that is longer than every delay shows that nothing is still on its way.
    let shortest = run.size_of_state as f64 + 2.0;
    while run.sample < MOST_SAMPLES {
        run.tally.deviation = 0.0;
        run.advance_to((GROWTH * run.sample).max(run.sample + shortest))?;
        let size = outlook.size.min(run.record.swing().max(outlook.final_value.abs()));
        let is_still = run.tally.deviation <= STILL * size;
        let is_used_up = (outlook.area - run.tally.signed).abs() <= STILL * run.tally.unsigned;
        if is_still && (is_used_up || run.tally.deviation <= NOISE * size) {
            return Some(size);
        }
    }
    None
}

fn respond(
    feedback: &SampledLoop,
    functions: &Functions,
    entry: Entry,
    above: &InZ,
    budget: &mut u64,
) -> Checked<Signal> {
    let (circuit, hold) = Circuit::new(feedback, entry)
        .ok_or(Failure::Hypothesis("a part of the loop needs a future sample"))?;
    let outlook = Outlook::new(above, &functions.characteristic);
    let record = Record::new(ACCURACY * outlook.size);
    let granted = Care::Full.budget().min(*budget);
    let mut run = Run::new(circuit, hold, record, functions.period, outlook.final_value, granted);
    let size = follow(&mut run, &outlook);
    *budget -= granted - run.budget;
    Ok(Signal {
        size: size.ok_or(Failure::Budget)?,
        samples: run.record.finish(),
        final_value: outlook.final_value,
        instant: 0.0,
        has_ended: true,
        sampling: Some(Sampling { period: functions.period, corners: run.hold.corners }),
    })
}

/// A stable loop's responses to a step of the setpoint and of a load, each to its end. They take their work from the
/// budget.
pub(super) fn responses(
    feedback: &SampledLoop,
    functions: &Functions,
    budget: &mut u64,
) -> Checked<(Signal, Option<Signal>)> {
    let setpoint = respond(feedback, functions, Entry::Setpoint, &functions.setpoint, budget)?;
    let mut disturbance = None;
    if let Some(load) = &functions.load {
        disturbance = Some(respond(feedback, functions, Entry::Load, load, budget)?);
    }
    Ok((setpoint, disturbance))
}

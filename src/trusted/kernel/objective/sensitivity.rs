//! `find sensitivity`: how the closed loop T answers to a parameter x, as (x/T)·∂T/∂x.

use crate::trusted::algebra::{Number, Quasi, sign_of};
use crate::trusted::arithmetic::{Real, Ring};
use crate::trusted::kernel::audit::{Measurement, PeakProof, peak};
use crate::trusted::kernel::count::roots_on_axis;
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::{Context, Transfer};

#[derive(Clone, Debug)]
pub(crate) struct Sensitivity {
    pub(crate) function: Transfer,
    pub(crate) at_zero: Value,
    pub(crate) peak: Measurement,
}

/// The sensitivity of a stable loop to a parameter, with its value at 0 and its peak enclosed.
///
/// Proof: docs/theory/design.md#sensitivity.
pub(super) fn sensitivity<R: Real>(
    context: &Context,
    name: &str,
    proof: Option<&PeakProof>,
    work: &mut Work,
) -> Checked<Sensitivity> {
    let function = sensitivity_function(context, name)?;
    let numerator_at_zero = function.numerator.at_zero();
    let denominator_at_zero = function.denominator.at_zero();
    let at_zero = match numerator_at_zero.over(&denominator_at_zero) {
        Some(ratio) => Value::exactly(&ratio, work).tight(work)?,
        None => {
            let is_not_zero = sign_of(&numerator_at_zero).is_some_and(|sign| sign != 0);
            require(is_not_zero, "the value at 0 is 0/0")?;
            Value::infinite(1)
        }
    };
    let peak = if has_pole_on_axis::<R>(&function, work)? || denominator_at_zero == Number::ZERO {
        Measurement::at(Value::infinite(1), None)
    } else {
        let proof = proof.ok_or(Failure::Hypothesis("the bound on the peak is missing"))?;
        peak::<R>(&function, proof, work)?.tight(work)?
    };
    Ok(Sensitivity { function, at_zero, peak })
}

/// x·(N′D − ND′)/(N·δ) for the loop gain N/D, without what its two sides share.
pub(crate) fn sensitivity_function(context: &Context, name: &str) -> Checked<Transfer> {
    differentiated(context, name)
        .ok_or(Failure::Hypothesis("the closed loop is zero, or cannot be differentiated there"))
}

fn differentiated(context: &Context, name: &str) -> Option<Transfer> {
    let symbolic = context.with_symbols(&[name.to_owned()])?;
    let feedback = symbolic.system.as_loop()?;
    // With a sensor, N/D is the loop gain that would give the same closed loop N/δ without one.
    let numerator = feedback.setpoint_path();
    let gain = Transfer { denominator: feedback.gain().closed() - &numerator, numerator };
    let nominal = symbolic.values.first()?;

    // x·(N′D − ND′), at the nominal x
    let change =
        gain.numerator.partial(name) * &gain.denominator - &gain.numerator * gain.denominator.partial(name);
    let values = [(name.to_owned(), nominal.clone())];
    let change = change.scaled(nominal).substituted(&values)?;
    let gain = gain.substituted(&values)?;

    // Both sides are advanced by the shortest delay of N, so that N·δ has an undelayed term.
    let delays = gain.numerator.terms().iter().map(|term| &term.delay);
    let shortest = delays.reduce(|a, b| if sign_of(&(a - b)) == Some(1) { b } else { a })?;
    let advance = -shortest;
    let numerator = change.delayed(&advance);
    let denominator = (&gain.numerator * gain.closed()).delayed(&advance);
    if numerator.is_zero() {
        return Some(Transfer { numerator, denominator: Quasi::whole(1) });
    }
    let shared = Quasi::common_factor([&numerator, &denominator]);
    Some(Transfer { numerator: numerator.quotient(&shared)?, denominator: denominator.quotient(&shared)? })
}

/// Whether a zero of the loop gain on the axis moves with the parameter, which makes the peak infinite.
pub(crate) fn has_pole_on_axis<R: Real>(function: &Transfer, work: &mut Work) -> Checked<bool> {
    let mirror = Quasi::common_factor([&function.denominator]).mirror_factor();
    if roots_on_axis::<R>(&mirror, work)? == 0 {
        return Ok(false);
    }
    // Only for rational data is it certain that the numerator does not vanish there too.
    let mut numbers = function.numerator.numbers().chain(function.denominator.numbers());
    let is_rational = numbers.all(|number| number.rational().is_some());
    let cancels_at_zero = mirror.order_at_zero() > 0 && function.numerator.at_zero().is_zero();
    require(is_rational && !cancels_at_zero, "a zero on the axis may cancel")?;
    Ok(true)
}

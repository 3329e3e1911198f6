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

/// x·(N′D − ND′)/(N·δ) for the loop gain N/D, without what its two sides share.
pub(crate) fn sensitivity_function(context: &Context, name: &str) -> Checked<Transfer> {
    let build = || {
        let symbolic = context.with_symbols(&[name.to_owned()])?;
        let (gain, value) = (symbolic.system.as_loop()?.gain(), symbolic.values.first()?);
        let change = gain.numerator.partial(name) * &gain.denominator
            - &gain.numerator * gain.denominator.partial(name);
        let values = [(name.to_owned(), value.clone())];
        let (change, gain) = (change.scaled(value).substituted(&values)?, gain.substituted(&values)?);
        let delays = gain.numerator.terms().iter().map(|term| &term.delay);
        let advance = -delays.reduce(|a, b| if sign_of(&(a - b)) == Some(1) { b } else { a })?;
        let (above, below) = (change.delayed(&advance), (&gain.numerator * gain.closed()).delayed(&advance));
        if above.is_zero() {
            return Some(Transfer { numerator: above, denominator: Quasi::whole(1) });
        }
        let shared = Quasi::common_factor([&above, &below]);
        Some(Transfer { numerator: above.quotient(&shared)?, denominator: below.quotient(&shared)? })
    };
    build().ok_or(Failure::Hypothesis("the closed loop is zero, or cannot be differentiated there"))
}

/// Whether a zero of the loop gain on the axis moves with the parameter, which makes the peak infinite.
pub(crate) fn has_pole_on_axis<R: Real>(function: &Transfer, work: &mut Work) -> Checked<bool> {
    let mirror = Quasi::common_factor([&function.denominator]).mirror_factor();
    let has_pole = roots_on_axis::<R>(&mirror, work)? > 0;
    // Only for rational data is it certain that the numerator does not vanish there too.
    let is_rational = [&function.numerator, &function.denominator]
        .iter()
        .flat_map(|part| part.numbers())
        .all(|number| number.rational().is_some());
    let is_clear = is_rational && (mirror.order_at_zero() == 0 || !function.numerator.at_zero().is_zero());
    require(!has_pole || is_clear, "a zero on the axis may cancel").map(|()| has_pole)
}

/// For a stable loop.
pub(super) fn sensitivity<R: Real>(
    context: &Context,
    name: &str,
    proof: Option<&PeakProof>,
    work: &mut Work,
) -> Checked<Sensitivity> {
    let function = sensitivity_function(context, name)?;
    let [above, below] = [&function.numerator, &function.denominator].map(Quasi::at_zero);
    let at_zero = match above.over(&below) {
        Some(ratio) => Value::exactly(&ratio, work).tight(work)?,
        None => require(sign_of(&above).is_some_and(|sign| sign != 0), "the value at 0 is 0/0")
            .map(|()| Value::infinite(1))?,
    };
    let peak = match has_pole_on_axis::<R>(&function, work)? || below == Number::ZERO {
        true => Measurement::at(Value::infinite(1), None),
        false => {
            peak::<R>(&function, proof.ok_or(Failure::Hypothesis("the bound on the peak is missing"))?, work)?
                .tight(work)?
        }
    };
    Ok(Sensitivity { function, at_zero, peak })
}

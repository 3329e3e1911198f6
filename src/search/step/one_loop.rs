//! A figure of one loop's step response, to the accuracy that is needed.

use super::follow::approximation;
use crate::search::rough::rational;
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::objective::{ResponseProof, equation_of};
use crate::trusted::kernel::step::{Approximation, Equation, Found, StepResponse, figure};
use crate::trusted::kernel::{Checked, Failure, Value, Work};
use crate::trusted::model::{Dynamics, Entry, Requirement, Step};

/// The errors that are aimed at in turn, as shares of the response, until a figure is sharp and settles its requirement.
const ACCURACIES: [f64; 3] = [1e-7, 1e-9, 1e-11];
/// The one for a response that is too long for any of those,
const AT_LEAST: f64 = 1e-5;
/// and the one for estimates.
const ROUGHLY: f64 = 1e-4;
/// A figure is sharp if its enclosure has this relative width, and a percentage if it has this width in points.
const SHARP: f64 = 1e-4;
const SHARP_IN_POINTS: f64 = 0.01;
/// What one estimate may spend.
const ESTIMATE_BUDGET: u64 = 30_000_000;

pub(super) fn respond(
    equation: &Equation,
    entry: Entry,
    accuracy: f64,
    work: &mut Work,
) -> Checked<(Approximation, StepResponse)> {
    let size = (entry == Entry::Setpoint).then(|| equation.final_value().abs().low);
    if size == Some(0.0) {
        return Err(Failure::Hypothesis("the final value cannot be told from 0"));
    }
    let approximation = approximation(equation, size, accuracy, work)?;
    let response = StepResponse::new(equation, entry, &approximation, work)?;
    Ok((approximation, response))
}

fn attempt(
    equation: &Equation,
    which: Step,
    accuracy: f64,
    work: &mut Work,
) -> Checked<(Approximation, Found)> {
    work.in_doubles(|work| {
        let (approximation, response) = respond(equation, which.entry(), accuracy, work)?;
        Ok((approximation, figure(&response, which, work)?))
    })
}

fn is_sharp(which: Step, value: &Interval<f64>) -> bool {
    match which {
        Step::Overshoot | Step::Undershoot => value.width() <= SHARP_IN_POINTS,
        // A jump is found to a tiny share of its time, so a rise time of 0 gets no sharper.
        Step::RiseTime | Step::SettlingTime | Step::LoadPeak => value.width() <= SHARP * value.low,
    }
}

/// A short decimal among the times that show the figure.
fn time_among(times: &Interval<f64>, which: Step) -> Checked<Decimal> {
    let high = if times.is_bounded() { times.high } else { 2.0 * times.low };
    let mut width = high - times.low;
    if let Step::RiseTime | Step::SettlingTime = which {
        width = width.min(SHARP / 100.0 * high);
    }
    Ok(Decimal::between(&rational(&(high - 0.99 * width))?, &rational(&(high - 0.01 * width))?))
}

pub(super) fn response_proof<R: Real>(
    dynamics: &Dynamics,
    which: Step,
    requirement: Option<&Requirement>,
    work: &mut Work,
) -> Checked<ResponseProof> {
    let Ok(equation) = equation_of::<R>(dynamics, which.entry(), work)? else {
        return Ok(ResponseProof::default());
    };
    let settles = |value: &Interval<f64>, work: &Work| {
        requirement.is_none_or(|it| it.judge(&Value::within(value), work).is_some())
    };
    let mut best: Option<(Approximation, Found)> = None;
    for accuracy in ACCURACIES {
        // The kernel goes through the response again.
        let Ok(next) = work.lend(3, |work| attempt(&equation, which, accuracy, work)) else { break };
        if best.as_ref().is_some_and(|(_, found)| next.1.value.width() > found.value.width() / 2.0) {
            break;
        }
        let is_done = is_sharp(which, &next.1.value) && settles(&next.1.value, work);
        best = Some(next);
        if is_done {
            break;
        }
    }
    let (response, found) = match best {
        Some(best) => best,
        None => work.lend(2, |work| attempt(&equation, which, AT_LEAST, work))?,
    };
    // The hold of a plant with poles far apart loses digits.
    if dynamics.as_sampled().is_some()
        && work.bits <= f64::MANTISSA_DIGITS
        && (found.value.low > 0.0 || which != Step::RiseTime)
        && !is_sharp(which, &found.value)
    {
        return Err(Failure::Precision("the output between the samples"));
    }
    let times =
        found.times.filter(|times| times.width() > 0.0 && times.middle() > 0.0 && found.value.low > 0.0);
    Ok(ResponseProof {
        response: Some(response),
        time: times.map(|times| time_among(&times, which)).transpose()?,
    })
}

/// A rough enclosure of the figure, to steer a search by. There is none if the loop is not stable.
pub(crate) fn estimate(dynamics: &Dynamics, which: Step, work: &mut Work) -> Checked<Option<Interval<f64>>> {
    work.lend_at_most(ESTIMATE_BUDGET, |work| {
        let Ok(equation) = work.in_doubles(|work| equation_of::<f64>(dynamics, which.entry(), work))? else {
            return Ok(None);
        };
        Ok(Some(attempt(&equation, which, ROUGHLY, work)?.1.value))
    })
}

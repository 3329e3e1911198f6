//! The bandwidth and the crossover frequency of a stable loop.

use super::measurement::Measurement;
use super::phase::sizes_of_one;
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Wave, doubling, zeros};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::{Channel, Frequency, Transfer};

/// What doubling the range costs, so that the search ends even if each try is free.
const DOUBLING_COST: usize = 100_000;

/// 10^(−3/20).
pub(crate) fn three_decibels_down() -> Number {
    Number::fraction(1, 1000).root(20)
}

/// Proof: docs/theory/margins.md#bandwidth-and-crossover.
pub(crate) fn frequency<R: Real>(
    channel: &Channel,
    which: Frequency,
    work: &mut Work,
) -> Checked<Measurement> {
    let value = match which {
        Frequency::Bandwidth => bandwidth::<R>(channel, work)?,
        Frequency::Crossover => crossover::<R>(&channel.gain, work)?,
    };
    Ok(Measurement::at(value, None))
}

/// |A|² − 10^(−3/10)·|δ|², which is positive where A/δ is less than 3 dB down.
fn room(channel: &Channel) -> Wave {
    Wave::excess(&channel.output, &channel.gain.closed().scaled(&three_decibels_down()))
}

fn bandwidth<R: Real>(channel: &Channel, work: &mut Work) -> Checked<Value> {
    let room = room(channel);
    let positive_beyond = room.positive_tail::<R>(work);
    let mut end = Wave::pace::<R>(room.function(), work);
    loop {
        let found = zeros(&room, &end, work)?;
        require(found.first > 0, "the closed loop is 0 at frequency 0, so it has no bandwidth")?;
        if let Some((lowest, _)) = found.list.first() {
            return Ok(Value::within(lowest));
        }
        // Without a delay, any end gives every zero.
        if room.polynomial().is_some() || positive_beyond(&end, work).is_ok() {
            return Ok(Value::infinite(1));
        }
        work.spend(DOUBLING_COST)?;
        end = end.scaled(1);
    }
}

fn crossover<R: Real>(gain: &Transfer, work: &mut Work) -> Checked<Value> {
    let found = sizes_of_one::<R>(gain, work)?;
    if let Some((highest, _)) = found.list.last() {
        return Ok(Value::within(highest));
    }
    let at_zero = Wave::excess(&gain.denominator, &gain.numerator).at_zero();
    if found.first > 0 || at_zero.is_zero() {
        return Ok(Value::exactly(&Number::ZERO, work));
    }
    if !work.number::<R>(&at_zero).is_negative() {
        return Err(Failure::Precision("whether the loop gain has size 1 at frequency 0"));
    }
    Ok(Value::infinite(1))
}

/// True only if the frequency is above the bound, for each stable loop that the enclosed numbers allow.
///
/// Proof: docs/theory/margins.md#bandwidth-and-crossover.
pub(crate) fn is_faster(channel: &Channel, which: Frequency, bound: &Interval<f64>, work: &mut Work) -> bool {
    let is_plain = match which {
        Frequency::Bandwidth => zeros(&room(channel), &bound.high, work)
            .is_ok_and(|found| found.first > 0 && found.list.is_empty()),
        Frequency::Crossover => {
            let excess = Wave::excess(&channel.gain.denominator, &channel.gain.numerator);
            is_negative_at(&excess, bound, work) && ends_up_positive(&excess, work)
        }
    };
    is_plain || frequency::<f64>(channel, which, work).is_ok_and(|found| found.value.range.low > bound.high)
}

/// True only if it is below the bound.
pub(crate) fn is_slower(channel: &Channel, which: Frequency, bound: &Interval<f64>, work: &mut Work) -> bool {
    let is_plain = match which {
        Frequency::Bandwidth => is_negative_at(&room(channel), bound, work),
        Frequency::Crossover => {
            let excess = Wave::excess(&channel.gain.denominator, &channel.gain.numerator);
            bound.is_positive() && excess.positive_tail::<f64>(work)(&bound.low, work).is_ok()
        }
    };
    is_plain || frequency::<f64>(channel, which, work).is_ok_and(|found| found.value.range.high < bound.low)
}

fn is_negative_at(wave: &Wave, omega: &Interval<f64>, work: &Work) -> bool {
    omega.is_positive() && wave.enclosed::<f64>(work).value(omega).is_negative()
}

fn ends_up_positive(wave: &Wave, work: &mut Work) -> bool {
    let guess = Wave::pace::<f64>(wave.function(), work);
    doubling(guess, work, wave.positive_tail(work)).is_ok()
}

//! The measures of one tuning.

mod decay;
mod delays;
mod gain;
mod gain_tail;
mod peak;
mod phase;
mod response;
mod roots;

pub(crate) use decay::{decay_meets, decay_rate, infinite_decay};
pub(crate) use delays::stable_delays;
pub(crate) use gain::gain_margins;
pub(crate) use peak::{PeakProof, limit, peak, reached, size_at, stays_below};
use phase::has_no_delay_margin;
pub(crate) use phase::{crossovers, delay_margin, phase_margin, phase_margin_is};
pub(crate) use response::Response;
pub(crate) use roots::{Disc, Root, RootsProof, roots, rouche};

use super::{Checked, Value, Work};
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::Real;
use crate::trusted::model::{Margin, Transfer};

/// f(s + `by`), paid for in advance: a proof chooses `by`, and its digits pile up with the degree.
pub(crate) fn shifted(function: &Quasi, by: &Number, work: &mut Work) -> Checked<Quasi> {
    let words = function.degree().saturating_mul(by.size() as usize) / 64;
    let steps = function.numbers().count() * function.degree();
    work.spend(steps.saturating_mul(words).saturating_mul(1 + words / 64))?;
    let shifted = function.shifted(by);
    // Fractions are cancelled and formulas multiplied out at each step, and only the result shows how long they grew.
    let cost = shifted.numbers().map(Number::cost).sum::<u64>().saturating_mul(function.degree() as u64);
    work.charge(cost / 2);
    Ok(shifted)
}

/// A margin or a peak, and the frequency at which it occurs.
#[derive(Clone, Debug)]
pub(crate) struct Measurement {
    pub(crate) value: Value,
    pub(crate) frequency: Option<Value>,
}

impl Measurement {
    pub(crate) fn at(value: Value, frequency: Option<Value>) -> Self {
        Self { value, frequency }
    }

    pub(crate) fn tight(self, work: &Work) -> Checked<Self> {
        Ok(Self { value: self.value.tight(work)?, ..self })
    }
}

/// A gain, phase or delay margin of a stable loop.
pub(crate) fn margin<R: Real>(gain: &Transfer, margin: Margin, work: &mut Work) -> Checked<Measurement> {
    match margin {
        Margin::GainUp => Ok(gain_margins::<R>(gain, work)?.up),
        Margin::GainDown => Ok(gain_margins::<R>(gain, work)?.down),
        Margin::Phase => Ok(phase_margin(&crossovers::<R>(gain, work)?, work)),
        Margin::Delay if has_no_delay_margin(gain)? => delay_margin::<R>(gain, &[], work),
        Margin::Delay => delay_margin(gain, &crossovers::<R>(gain, work)?, work),
    }
}

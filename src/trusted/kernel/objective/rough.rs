//! A wide enclosure of a measure, for a requirement that is far from its bound.

use rug::Float;
use serde::{Deserialize, Serialize};

use crate::trusted::algebra::{Decimal, Quasi};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::audit::{Measurement, reached, shifted};
use crate::trusted::kernel::boxes::{Space, no_worse_than};
use crate::trusted::kernel::count::{count, count_closed};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};
use crate::trusted::model::{Channel, Context, Margin, Measure, Transfer};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RoughProof {
    /// The measure is no worse than this.
    pub(crate) bound: Option<Decimal>,
    /// What shows that it is not much better: for a peak a frequency, and else a factor, an extra delay or
    /// a rate at which the loop is not stable.
    pub(crate) witness: Option<Decimal>,
}

/// Encloses a measure of a stable loop, as widely as the proof leaves it.
///
/// Proof: docs/theory/margins.md#rough-values.
pub(crate) fn rough_value<R: Real>(
    context: &Context,
    channel: &Channel,
    measure: Measure,
    proof: &RoughProof,
    work: &mut Work,
) -> Checked<Measurement> {
    let mut range = possible_values(measure)?;
    let is_better_large = measure.is_better_large();
    if let Some(bound) = &proof.bound {
        no_worse_than(&Space::point(context), channel, measure, &bound.number(), work)?;
        // The lower gain margin ends at 0, although the loop may be stable beyond.
        require(*bound.rational() >= 0, "the bound is negative")?;
        let bound = work.decimal::<Float>(bound);
        if is_better_large {
            range.low = range.low.max(&bound.low);
        } else {
            range.high = range.high.min(&bound.high);
        }
    }
    if let Some(witness) = &proof.witness {
        let reached = witnessed::<R>(channel, measure, witness, work)?.range;
        if is_better_large {
            range.high = range.high.min(&reached.high);
        } else {
            range.low = range.low.max(&reached.low);
        }
    }
    Ok(Measurement::at(Value { range, exact: None }, None))
}

/// All values that the measure can have for a stable loop.
fn possible_values(measure: Measure) -> Checked<Interval<Float>> {
    let between = |best: f64, worst: f64| Interval::<Float>::exactly(best).hull(&Interval::exactly(worst));
    match measure {
        Measure::Margin(Margin::GainUp) => Ok(between(f64::INFINITY, 1.0)),
        Measure::Margin(Margin::GainDown) => Ok(between(0.0, 1.0)),
        Measure::Margin(Margin::Phase | Margin::Delay)
        | Measure::DiskMargin
        | Measure::Frequency(_)
        | Measure::DecayRate => Ok(between(f64::INFINITY, 0.0)),
        Measure::Peak(_) => Ok(between(0.0, f64::INFINITY)),
        Measure::Gain(_) => Err(Failure::Hypothesis("a gain is known exactly")),
        Measure::Step(_) => Err(Failure::Hypothesis("a step response has a rule of its own")),
    }
}

/// An enclosure of a value that the measure is no better than.
fn witnessed<R: Real>(
    channel: &Channel,
    measure: Measure,
    witness: &Decimal,
    work: &mut Work,
) -> Checked<Value> {
    let gain = &channel.gain;
    let number = witness.number();
    let is_shown = match measure {
        Measure::Peak(_) => return reached::<R>(&channel.quotient(), Some(witness), work),
        // D + k·N is not stable.
        Measure::Margin(Margin::GainUp) => {
            *witness.rational() > 1 && is_unstable_with::<R>(gain, gain.numerator.scaled(&number), work)?
        }
        Measure::Margin(Margin::GainDown) => {
            *witness.rational() < 1 && is_unstable_with::<R>(gain, gain.numerator.scaled(&number), work)?
        }
        // D + N·e^(−τs) is not stable.
        Measure::Margin(Margin::Delay) => {
            *witness.rational() > 0 && is_unstable_with::<R>(gain, gain.numerator.delayed(&number), work)?
        }
        // δ(s − σ) is not stable.
        Measure::DecayRate => {
            let delta = shifted(&gain.closed(), &-&number, work)?;
            !count::<R>(&delta, work)?.is_stable()
        }
        Measure::Margin(Margin::Phase)
        | Measure::DiskMargin
        | Measure::Frequency(_)
        | Measure::Gain(_)
        | Measure::Step(_) => false,
    };
    require(is_shown, "the witness does not bound the measure")?;
    Ok(Value::exactly(&number, work))
}

/// Whether the loop is not stable with another numerator in its gain.
fn is_unstable_with<R: Real>(gain: &Transfer, numerator: Quasi, work: &mut Work) -> Checked<bool> {
    let changed = Transfer { numerator, denominator: gain.denominator.clone() };
    Ok(!count_closed::<R>(&changed, work)?.is_stable())
}

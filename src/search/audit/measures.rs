//! Finding what the kernel needs for the measures of one tuning.

use rug::Float;

use super::peak::peak;
use crate::search::roots::{decay_bounds, rightmost};
use crate::search::rough::digits;
use crate::trusted::algebra::{Decimal, Number, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::audit::{infinite_decay, roots, stable_delays};
use crate::trusted::kernel::count::{Count, by_delay};
use crate::trusted::kernel::objective::{AuditProof, channel_of, count_system};
use crate::trusted::kernel::{Checked, Failure, PRECISIONS, Work};
use crate::trusted::model::{MARGINS, Measure, System};

/// The rightmost root is a courtesy, so it gets only this share of the budget.
const COURTESY: u64 = 20;

pub(crate) fn decay<R: Real>(delta: &Quasi, work: &mut Work) -> Checked<AuditProof> {
    let decay_rate = infinite_decay(delta)?.is_none().then(|| decay_bounds::<R>(delta, work)).transpose()?;
    Ok(AuditProof { decay_rate, ..AuditProof::default() })
}

/// What the kernel needs for these measures. `bound` is what the one measure is required to meet.
pub(crate) fn measures<R: Real>(
    system: &System,
    measures: &[Measure],
    bound: Option<&Number>,
    hints: &[Failure],
    work: &mut Work,
) -> Checked<AuditProof> {
    let mut proof = AuditProof::default();
    if matches!(measures, [Measure::Gain(_)]) {
        return Ok(proof);
    }
    let count = count_system::<R>(system, work)?;
    if !count.is_stable() {
        if !matches!(count, Count::Infinite | Count::Fragile | Count::ChainOnAxis | Count::IllPosed) {
            let delta = system.characteristic();
            proof.rightmost = work.lend(COURTESY, |work| {
                rightmost::<R>(&delta, work)
                    .ok()
                    .filter(|found| roots::<R>(&delta, None, found, work).is_ok())
            });
        }
        return Ok(proof);
    }
    when_stable::<R>(system, measures, bound, hints, work)
}

/// Most loops are stable, and the kernel says so where one is not. That saves counting the roots twice.
pub(crate) fn margins<R: Real>(system: &System, hints: &[Failure], work: &mut Work) -> Checked<AuditProof> {
    let is_first_try = hints.is_empty() && work.bits == PRECISIONS[0];
    let hopeful = is_first_try.then(|| when_stable::<R>(system, &MARGINS, None, hints, work).ok()).flatten();
    hopeful.map_or_else(|| measures::<R>(system, &MARGINS, None, hints, work), Ok)
}

fn when_stable<R: Real>(
    system: &System,
    measures: &[Measure],
    bound: Option<&Number>,
    hints: &[Failure],
    work: &mut Work,
) -> Checked<AuditProof> {
    let mut proof = AuditProof::default();
    for measure in measures {
        match measure {
            Measure::Peak(_) => {
                proof.set_peak(
                    *measure,
                    peak::<R>(&channel_of(system, *measure)?.quotient(), hints, bound, work)?,
                );
            }
            Measure::DiskMargin => {
                let rival = bound.and_then(Number::inverse);
                proof.set_peak(
                    *measure,
                    peak::<R>(&channel_of(system, *measure)?.quotient(), hints, rival.as_ref(), work)?,
                );
            }
            Measure::DecayRate => proof.decay_rate = decay::<R>(&system.characteristic(), work)?.decay_rate,
            // The kernel works these out by itself.
            Measure::Margin(_) | Measure::Frequency(_) | Measure::Gain(_) | Measure::Step(_) => {}
        }
    }
    Ok(proof)
}

/// Twice the last stable delay, or ten times the loop's own if stability never ends.
pub(crate) fn delay_range<R: Real>(delta: &Quasi, work: &mut Work) -> Checked<Decimal> {
    let delay = by_delay(delta)?
        .terms()
        .last()
        .map(|term| term.delay.clone())
        .ok_or(Failure::Hypothesis("the loop has no delay"))?;
    let far = &delay * Number::whole(10_000);
    let last = stable_delays::<R>(delta, &far, work)?.pop();
    let own = work.number::<Float>(&delay);
    let end = match last {
        Some(last) if last.to.exact == Some(far) => own * Interval::whole(10),
        Some(last) => own.max(&last.to.range) * Interval::whole(2),
        None => own * Interval::whole(10),
    };
    digits(&end, 2)
}

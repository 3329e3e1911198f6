//! Finding a proof of a requirement on one loop: with the exact value if that is in reach, and else with
//! a rough one.

use super::measures::measures;
use crate::numeric::plain::Plain;
use crate::search::estimate::Estimator;
use crate::search::hints::with_hints;
use crate::search::rough::{digits, rational};
use crate::search::scale::Scale;
use crate::trusted::algebra::{Decimal, Rounding, enclose_f64};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::count::count_closed;
use crate::trusted::kernel::objective::{
    AuditProof, Judgement, RoughProof, channel_of, judgement, rough_value,
};
use crate::trusted::kernel::{Checked, Failure, PRECISIONS, Work};
use crate::trusted::model::{Channel, Context, Margin, Measure, Requirement, System, Transfer};

/// The first try for the exact value gets one part of the budget in so many.
const PARTS: u64 = 8;
/// The room that a rough bound leaves beyond the estimate, as factors to try in turn.
const ROOMS: [f64; 3] = [1.01, 1.1, 2.0];

/// The kernel's verdict, and the proof that it accepted.
pub(crate) fn judged<R: Real>(
    context: &Context,
    system: &System,
    requirement: &Requirement,
    work: &mut Work,
) -> Checked<(Judgement, AuditProof)> {
    let exactly = |work: &mut Work| {
        with_hints(work, |hints, work| {
            let proof = measures::<R>(system, &[requirement.measure], Some(&requirement.bound), hints, work)?;
            Ok((judgement::<R>(context, system, requirement, &proof, work)?, proof))
        })
    };
    let failure = match work.lend(PARTS, exactly) {
        Ok(found) => return Ok(found),
        Err(failure) => failure,
    };
    if more_bits_may_do(&failure, work) {
        return Err(failure);
    }
    let roughly = work.lend(2, |work| {
        let rough = work.in_doubles(|work| {
            rough_proof(context, &channel_of(system, requirement.measure)?, requirement, work)
        })?;
        let proof = AuditProof { rough: Some(rough), ..AuditProof::default() };
        Ok::<_, Failure>((judgement::<R>(context, system, requirement, &proof, work)?, proof))
    });
    match roughly {
        Ok(found) => Ok(found),
        Err(_) if failure == Failure::Budget => exactly(work),
        Err(_) => Err(failure),
    }
}

/// Whether the exact value deserves another precision before a rough one takes its place.
fn more_bits_may_do(failure: &Failure, work: &Work) -> bool {
    let needed = 128.0 - libm::log2(work.tolerance);
    match failure {
        Failure::Budget => false,
        Failure::Precision(_) => f64::from(work.bits) < needed,
        _ => work.bits == PRECISIONS[0],
    }
}

fn rough_proof(
    context: &Context,
    channel: &Channel,
    requirement: &Requirement,
    work: &mut Work,
) -> Checked<RoughProof> {
    let measure = requirement.measure;
    let required = enclose_f64(&requirement.bound).middle();
    let (estimate, witness) = match measure {
        Measure::Peak(_) => highest_sample(channel, work)?,
        Measure::Margin(Margin::Phase)
        | Measure::DiskMargin
        | Measure::Frequency(_)
        | Measure::Gain(_)
        | Measure::Step(_) => (None, None),
        Measure::Margin(Margin::GainUp | Margin::GainDown)
        | Measure::Margin(Margin::Delay)
        | Measure::DecayRate => {
            let witness = first_unstable(&channel.gain, measure, required, work)?;
            (witness.as_ref().map(|it| it.rational().to_f64()), witness)
        }
    };

    // Bounds from the tightest to the loosest. One that would leave the requirement open is of no use.
    let side = if measure.is_better_large() { 1.0 } else { -1.0 };
    let is_safe_side = requirement.at_least == measure.is_better_large();
    let seems_to_pass = is_safe_side && estimate.is_none_or(|estimate| side * estimate > side * required);
    let mut bounds = Vec::new();
    for bound in estimate.iter().flat_map(|estimate| ROOMS.map(|room| estimate / libm::pow(room, side))) {
        if !seems_to_pass || side * bound > side * required {
            bounds.push(digits(&Interval::<f64>::exactly(bound), 4)?);
        }
    }
    let inward = if measure.is_better_large() { Rounding::Up } else { Rounding::Down };
    let exact = requirement.bound.rational().as_ref().and_then(Decimal::exactly);
    bounds.push(exact.unwrap_or(Decimal::significant(
        &rational(&(required * (1.0 + side * 1e-9)))?,
        6,
        inward,
    )));

    for (place, bound) in bounds.iter().enumerate() {
        let proof = RoughProof { bound: Some(bound.clone()), witness: witness.clone() };
        // A tight bound is an extra, so it leaves most of the budget to the one that is required.
        let parts = if place + 1 == bounds.len() { 2 } else { 16 };
        if work.lend(parts, |work| rough_value::<f64>(context, channel, measure, &proof, work)).is_ok() {
            return Ok(proof);
        }
    }
    Ok(RoughProof { bound: None, witness })
}

/// The highest size that samples of a peak's quotient show, and its frequency.
fn highest_sample(channel: &Channel, work: &mut Work) -> Checked<(Option<f64>, Option<Decimal>)> {
    let quotient = channel.quotient();
    let above = Plain::new(&quotient.numerator);
    let below = Plain::new(&quotient.denominator);
    let size = |omega: f64| above.on_axis(omega).norm() / below.on_axis(omega).norm();

    // With several delays the highest lobe of a neutral loop may come after many turns.
    let fastest = below.scales().into_iter().fold(0.0, f64::max);
    let stride = 0.37 / below.longest_delay();
    let far = (0..5000).map(|k| 30.0 * fastest + stride * f64::from(k));
    let nearby = Estimator { channel: channel.clone() }.peak(None, work).1;
    let places =
        far.chain([nearby, 1e4 * fastest]).filter(|omega| omega.is_finite() && size(*omega).is_finite());
    let Some(top) = places.max_by(|a, b| size(*a).total_cmp(&size(*b))) else { return Ok((None, None)) };
    Ok((Some(size(top)), Some(digits(&Interval::<f64>::exactly(top), 10)?)))
}

/// A factor, an extra delay or a rate just past the nearest at which the loop stops being stable.
fn first_unstable(
    gain: &Transfer,
    measure: Measure,
    required: f64,
    work: &mut Work,
) -> Checked<Option<Decimal>> {
    let pace: f64 = Scale::of(&[&gain.closed()]).frequency(work);
    // The measure at a distance from the edge of stability.
    let value = |distance: f64| match measure {
        Measure::Margin(Margin::GainUp) => 1.0 + distance,
        Measure::Margin(Margin::GainDown) => 1.0 / (1.0 + distance),
        Measure::Margin(Margin::Delay) => distance / pace,
        _ => distance * pace,
    };
    let mut unstable_at = |value: f64| {
        let witness = digits(&Interval::<f64>::exactly(value), 6).ok()?;
        let number = witness.number();
        let changed = match measure {
            Measure::DecayRate => gain.shifted(&-number),
            Measure::Margin(Margin::Delay) => {
                Transfer { numerator: gain.numerator.delayed(&number), ..gain.clone() }
            }
            _ => Transfer { numerator: gain.numerator.scaled(&number), ..gain.clone() },
        };
        let counted = work.lend(40, |work| count_closed::<f64>(&changed, work));
        counted.is_ok_and(|counted| !counted.is_stable()).then_some(witness)
    };
    let mut stable = 0.0;
    let mut found = None;
    for distance in (-12..20).map(|octave| 1.0.scaled(octave)) {
        found = unstable_at(value(distance)).map(|witness| (distance, witness));
        if found.is_some() {
            break;
        }
        stable = distance;
    }
    let Some((mut unstable, mut witness)) = found else { return Ok(unstable_at(required)) };
    for _ in 0..10 {
        let middle = (stable + unstable) / 2.0;
        match unstable_at(value(middle)) {
            Some(nearer) => (unstable, witness) = (middle, nearer),
            None => stable = middle,
        }
    }
    Ok(Some(witness))
}

//! Where the loop gain has size 1, and where the closed loop is 3 dB down.

use super::arc::Arc;
use super::function::{Function, Pair, Points, Stretch};
use super::loop_gain::LoopGain;
use super::tail::Tail;
use super::zeros::Zeros;
use crate::trusted::algebra::{Number, same};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::audit::{Crossover, three_decibels_down};
use crate::trusted::kernel::{Checked, Failure, Value, Work};

/// Where |a| = |b|, ascending, up to so many. `are_equal_at_zero` says that algebra shows this of θ = 0, which is then
/// not listed. It is quickest if b is the larger at high frequencies.
pub(super) fn equal_sizes<R: Real>(
    [a, b]: [&Function<R>; 2],
    are_equal_at_zero: bool,
    most: usize,
    work: &mut Work,
) -> Checked<Vec<Arc<R>>> {
    let mut tail = Tail::new(b, a);
    let mut matters = |arc: &Arc<R>, work: &mut Work| !tail.holds(arc, &R::exactly(1.0), work);
    let sizes = Pair::of_sizes([a, b]);
    let excess = |stretch: &Stretch<R>, work: &mut Work| {
        let [a, b] = sizes.over(stretch, work)?;
        Ok(a.squared_size().less(&Interval::whole(1), &b.squared_size()))
    };
    let mut zeros = Zeros::new(&excess, [are_equal_at_zero, false], work);
    let mut found = Vec::new();
    while found.len() < most
        && let Some(zero) = zeros.next(&mut matters, work)?
    {
        found.push(zero);
    }
    Ok(found)
}

/// Whether |a| > |b| at z = −1.
pub(super) fn is_larger_at_the_end<R: Real>([a, b]: [&Function<R>; 2], work: &Work) -> Checked<bool> {
    let [a, b] = Pair::of_sizes([a, b]).at(&Arc::all(work).end(), work);
    let excess = a.squared_size() - b.squared_size();
    if !excess.abs().is_positive() {
        return Err(Failure::Precision("a size at half the sample rate"));
    }
    Ok(excess.is_positive())
}

fn sizes_of_one<R: Real>(feedback: &LoopGain<R>, work: &mut Work) -> Checked<Vec<Arc<R>>> {
    let excess_at_zero =
        feedback.gain.numerator.value_at_one().power(2) - feedback.gain.denominator.value_at_one().power(2);
    equal_sizes(feedback.sides().each_ref(), excess_at_zero.is_zero(), usize::MAX, work)
}

/// Every crossover of a stable loop above frequency 0, ascending.
///
/// Proof: docs/theory/sampled.md#margins.
pub(crate) fn crossovers<R: Real>(feedback: &LoopGain<R>, work: &mut Work) -> Checked<Vec<Crossover<R>>> {
    let [numerator, denominator] = feedback.sides().each_ref().map(Function::on_unit_circle);
    let mut found = Vec::new();
    for arc in sizes_of_one(feedback, work)? {
        let points = Points::on_unit_circle(&arc, work);
        let product = numerator.at(&points) * denominator.at(&points).conjugate();
        let phase = product.argument().ok_or(Failure::Precision("the phase at a crossover"))?;
        found.push(Crossover { frequency: arc.angles(work) / &feedback.period, phase });
    }
    Ok(found)
}

/// Proof: docs/theory/sampled.md#margins.
pub(crate) fn highest_crossover<R: Real>(feedback: &LoopGain<R>, work: &mut Work) -> Checked<Value> {
    if let Some(highest) = sizes_of_one(feedback, work)?.last() {
        return Ok(Value::within(&(highest.angles(work) / &feedback.period)));
    }
    let stays_above = is_larger_at_the_end(feedback.sides().each_ref(), work)?;
    let is_one_at_zero =
        same(&feedback.gain.numerator.value_at_one(), &feedback.gain.denominator.value_at_one());
    Ok(if stays_above && !is_one_at_zero { Value::infinite(1) } else { Value::exactly(&Number::ZERO, work) })
}

/// Proof: docs/theory/sampled.md#margins.
pub(crate) fn bandwidth<R: Real>(feedback: &LoopGain<R>, work: &mut Work) -> Checked<Value> {
    let path = feedback.setpoint_path(work)?;
    let delta = feedback.characteristic();
    let at_zero = (path.at(&Complex::whole(0)).re / delta.at(&Complex::whole(0)).re).abs();
    if !(at_zero.is_positive() && at_zero.is_bounded()) {
        return Err(Failure::Precision(
            "whether the closed loop is 0 at frequency 0, and so has no bandwidth",
        ));
    }
    let level = delta.scaled(&(at_zero * work.number(&three_decibels_down())));
    Ok(match equal_sizes([&path, &level], false, 1, work)?.first() {
        Some(lowest) => Value::within(&(lowest.angles(work) / &feedback.period)),
        None => Value::infinite(1),
    })
}

//! The greatest size of a closed-loop function on the unit circle.

use super::arc::Arc;
use super::crossover::{equal_sizes, is_larger_at_the_end};
use super::function::{Function, Points, Stretch};
use super::loop_gain::LoopGain;
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::audit::Measurement;
use crate::trusted::kernel::{Checked, Failure, Value, Work};
use crate::trusted::model::{Measure, Peak};

/// A peak or the disk margin of a stable loop.
///
/// Proof: docs/theory/sampled.md#peaks.
pub(crate) fn peak_of<R: Real>(
    feedback: &LoopGain<R>,
    measure: Measure,
    work: &mut Work,
) -> Checked<Measurement> {
    let [numerator, denominator] = feedback.sides();
    let output = match measure {
        Measure::Peak(Peak::Sensitivity) => denominator,
        Measure::Peak(Peak::Complementary) => numerator,
        Measure::Peak(Peak::Control) => feedback.control_path(work)?,
        Measure::Peak(Peak::Load) => feedback.load_path(work)?,
        // S − ½ = (D − N)/(2δ)
        Measure::DiskMargin => (denominator - numerator).scaled(&Interval::exactly(0.5)),
        Measure::Margin(_)
        | Measure::Frequency(_)
        | Measure::DecayRate
        | Measure::Gain(_)
        | Measure::Step(_) => {
            return Err(Failure::Hypothesis("the measure is no peak"));
        }
    };
    let delta = feedback.characteristic();
    let (size, top) = peak(&output, &delta, work)?;
    let frequency = Some(Value::within(&(top.angles(work) / &feedback.period)));
    if measure == Measure::DiskMargin {
        return Ok(Measurement::at(Value::within(&(Interval::whole(1) / size)), frequency));
    }

    // An integrator makes T(1) = 1, and that is the peak if |T| is below 1 everywhere else.
    let may_be_one = measure == Measure::Peak(Peak::Complementary)
        && feedback.gain.denominator.value_at_one().is_zero()
        && size.meets(&Interval::whole(1));
    let sides = [&delta, &output];
    if may_be_one
        && is_larger_at_the_end(sides, work) == Ok(true)
        && equal_sizes(sides, true, 1, work).is_ok_and(|found| found.is_empty())
    {
        return Ok(Measurement::at(
            Value::exactly(&Number::ONE, work),
            Some(Value::exactly(&Number::ZERO, work)),
        ));
    }
    Ok(Measurement::at(Value::within(&size), frequency))
}

/// Encloses the greatest |output/δ|, and gives an angle at which it comes near that.
fn peak<R: Real>(
    output: &Function<R>,
    delta: &Function<R>,
    work: &mut Work,
) -> Checked<(Interval<R>, Arc<R>)> {
    let all = Arc::<R>::all(work);
    if output.is_zero() {
        return Ok((Interval::whole(0), all.start()));
    }
    let output = output.unlagged().on_unit_circle();
    let delta = delta.unlagged().on_unit_circle();

    // The square of a size that is reached, and where.
    let mut reached = R::exactly(0.0);
    let mut top = all.start();
    for end in [all.start(), all.end()] {
        let points = Points::on_unit_circle(&end, work);
        let square = output.at(&points).squared_size() / delta.at(&points).squared_size();
        if square.low > reached {
            reached = square.low;
            top = end;
        }
    }

    // All arcs of one round raise what is reached before any is held against it.
    let mut bound = Interval::whole(0);
    let mut pending = vec![all];
    while !pending.is_empty() {
        let mut round = Vec::new();
        for arc in pending.drain(..) {
            let stretch = Stretch::on_unit_circle(&arc, work);
            let above = output.over(&stretch, work)?.squared_size();
            let below = delta.over(&stretch, work)?.squared_size();
            let square = &above.centre[0] / &below.centre[0];
            if square.low > reached {
                reached = square.low;
                top = arc.middle();
            }
            round.push((arc, stretch.step, above, below));
        }
        let with_room = Interval::point(&reached)
            * (Interval::point(&work.real(1.0)) + Interval::exactly(work.tolerance));
        bound = bound.max(&Interval::point(&with_room.high));
        for (arc, step, above, below) in round {
            // |output|² − bound·|δ|² < 0
            if !above.less(&bound, &below).narrowed(&step).over[0].is_negative() {
                pending.extend(arc.halves("the height of a peak", work)?);
            }
        }
    }
    Ok((Interval::point(&reached).hull(&bound).root(2), top))
}

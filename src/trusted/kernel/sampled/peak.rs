//! The greatest size of a closed-loop function on the unit circle.

use std::collections::BTreeMap;

use super::arc::{Arc, Local};
use super::crossover::{equal_sizes, is_larger_at_the_end};
use super::function::{Function, Pair, Stretch};
use super::loop_gain::LoopGain;
use super::tail::Tail;
use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::audit::Measurement;
use crate::trusted::kernel::{Checked, Failure, PRECISIONS, Value, Work};
use crate::trusted::model::{Measure, Peak};

const UNCLEAR: &str = "the height of a peak";
/// Choosing: the least room above a peak is the tolerance, halved once for so many bits of precision.
const BITS_PER_HALVING: u32 = 5;
/// Choosing: after so many cuts at the level of the top, the room is the whole tolerance.
const FEW_LEVEL_CUTS: usize = 50;
/// The same beyond `f64`, where `verify` looks again at a value that is stated more sharply than it found.
const MANY_LEVEL_CUTS: usize = 1000;
/// Choosing: the most steps of Newton's method towards a top.
const MOST_CLIMBS: usize = 6;

/// The function whose quotient by δ has the peak.
fn output_of<R: Real>(feedback: &LoopGain<R>, measure: Measure, work: &mut Work) -> Checked<Function<R>> {
    let [numerator, denominator] = feedback.sides();
    match measure {
        Measure::Peak(Peak::Sensitivity) => Ok(denominator),
        Measure::Peak(Peak::Complementary) => Ok(numerator),
        Measure::Peak(Peak::Control) => feedback.control_path(work),
        Measure::Peak(Peak::Load) => feedback.load_path(work),
        // S − ½ = (D − N)/(2δ)
        Measure::DiskMargin => Ok((denominator - numerator).scaled(&Interval::exactly(0.5))),
        Measure::Margin(_)
        | Measure::Frequency(_)
        | Measure::DecayRate
        | Measure::Gain(_)
        | Measure::Step(_) => Err(Failure::Hypothesis("the measure is no peak")),
    }
}

/// A peak or the disk margin of a stable loop.
///
/// Proof: docs/theory/sampled.md#peaks.
pub(crate) fn peak_of<R: Real>(
    feedback: &LoopGain<R>,
    measure: Measure,
    work: &mut Work,
) -> Checked<Measurement> {
    let output = output_of(feedback, measure, work)?;
    let delta = feedback.characteristic();

    // An integrator makes T(1) = 1, and that is the peak if |T| is below 1 everywhere else.
    let is_one = measure == Measure::Peak(Peak::Complementary)
        && feedback.gain.denominator.value_at_one().is_zero()
        && is_larger_at_the_end([&delta, &output], work) == Ok(true)
        && work
            .lend(2, |work| equal_sizes([&output, &delta], true, 1, work))
            .is_ok_and(|found| found.is_empty());
    if is_one {
        let frequency = Value::exactly(&Number::ZERO, work);
        return Ok(Measurement::at(Value::exactly(&Number::ONE, work), Some(frequency)));
    }

    let (mut size, top) = peak(&output, &delta, work)?;
    if measure == Measure::DiskMargin {
        size = Interval::whole(1) / size;
    }
    let frequency = top.angles(work) / &feedback.period;
    Ok(Measurement::at(Value::within(&size), Some(Value::within(&frequency))))
}

/// The same peak or disk margin, with its frequency within the `stated` ends if the range of frequencies allows.
/// The value is widened to hold the size there.
///
/// Proof: docs/theory/sampled.md#peaks.
pub(crate) fn peak_within<R: Real>(
    feedback: &LoopGain<R>,
    measure: Measure,
    found: &Measurement,
    stated: &[Decimal; 2],
    work: &mut Work,
) -> Checked<Measurement> {
    let Some(frequency) = &found.frequency else { return Ok(found.clone()) };
    // The end that is nearer to the top.
    let nearer = if frequency.range.low < *stated[0].rational() {
        stated[0].number()
    } else if frequency.range.high > *stated[1].rational() {
        stated[1].number()
    } else {
        return Ok(found.clone());
    };
    let arc = Arc(work.number::<R>(&nearer) * &feedback.period / R::pi(work.bits));
    if arc.0.low.is_negative() || arc.ends_at_half_a_turn() {
        return Ok(found.clone());
    }
    let ratio = Ratio::new(&output_of(feedback, measure, work)?, &feedback.characteristic());
    let mut there = ratio.square_at(&arc, work).abs().root(2);
    if measure == Measure::DiskMargin {
        there = Interval::whole(1) / there;
    }
    let value = Value::within(&found.value.range.hull(&there.to_float()));
    Ok(Measurement::at(value, Some(Value::exactly(&nearer, work))))
}

/// A/δ on the unit circle, as far as its size goes.
struct Ratio<R>(Pair<R>);

/// |A|² and |δ|² on an arc.
struct Squares<R> {
    above: Local<Interval<R>>,
    below: Local<Interval<R>>,
}

impl<R: Real> Squares<R> {
    /// |A/δ|² at the arc's middle.
    fn at_the_middle(&self) -> Interval<R> {
        &self.above.centre[0] / &self.below.centre[0]
    }

    /// |A|² − bound·|δ|².
    fn excess(&self, bound: &Interval<R>) -> Local<Interval<R>> {
        self.above.less(bound, &self.below)
    }
}

impl<R: Real> Ratio<R> {
    fn new(output: &Function<R>, delta: &Function<R>) -> Self {
        Self(Pair::of_sizes([output, delta]))
    }

    fn square_at(&self, arc: &Arc<R>, work: &Work) -> Interval<R> {
        let [above, below] = self.0.at(arc, work);
        above.squared_size() / below.squared_size()
    }

    fn over(&self, stretch: &Stretch<R>, work: &mut Work) -> Checked<Squares<R>> {
        let [above, below] = self.0.over(stretch, work)?;
        Ok(Squares { above: above.squared_size(), below: below.squared_size() })
    }

    /// Choosing: a point of the arc near the greatest size on it, by Newton's method, with the squares at that point.
    fn climb(&self, arc: &Arc<R>, least_gain: &R, work: &mut Work) -> Checked<(Arc<R>, Squares<R>)> {
        let mut point = arc.middle();
        let mut squares = self.over(&Stretch::on_unit_circle(&point, work), work)?;
        for _ in 0..MOST_CLIMBS {
            let [_, slope, bend] = squares.excess(&squares.at_the_middle()).over;
            let newton = &point.0 - &slope / (bend * R::pi(work.bits));
            let next = Arc(newton.centre().max(&arc.start().0).min(&arc.end().0));
            // A step promises half of slope·Δ.
            let promise = slope * next.steps_from(&point, work) / &squares.above.centre[0];
            if promise.low <= *least_gain {
                break;
            }
            point = next;
            squares = self.over(&Stretch::on_unit_circle(&point, work), work)?;
        }
        Ok((point, squares))
    }
}

/// What is known so far of the greatest squared size.
struct Height<R> {
    /// It is at least this at the angle `top`.
    reached: R,
    top: Arc<R>,
    /// What the arcs are held against. It never falls.
    bound: Interval<R>,
    /// Choosing: the share by which the bound is above what is reached,
    room: R,
    /// the most that this may be,
    tolerance: R,
    /// and the share by which a size must be larger to move the top, which keeps it at an end where it belongs.
    least_gain: R,
}

/// value·(1 + share).
fn raised_by<R: Real>(value: &R, share: &R) -> R {
    value.mul_add_up(share, value)
}

impl<R: Real> Height<R> {
    fn new(work: &Work) -> Self {
        let tolerance = work.real::<R>(work.tolerance);
        let room = tolerance.scaled(-((work.bits / BITS_PER_HALVING) as i32));
        let top = Arc::all(work).start();
        let least_gain = room.scaled(-3);
        Self { reached: R::exactly(0.0), top, bound: Interval::whole(0), room, tolerance, least_gain }
    }

    /// Takes note of the squared size at a point.
    fn meet(&mut self, square: &Interval<R>, point: Arc<R>) {
        if square.low > raised_by(&self.reached, &self.least_gain) {
            self.reached = square.low.clone();
            self.top = point;
            // The room must exceed the rounding errors.
            self.widen(square.width().div_up(&square.low).scaled(2));
        }
        self.bound = self.bound.max(&Interval::point(&raised_by(&self.reached, &self.room)));
    }

    fn widen(&mut self, room: R) {
        if room > self.tolerance {
            self.room = self.tolerance.clone();
        } else if room > self.room {
            self.room = room;
        }
    }
}

/// An arc that is not yet shown to stay below the bound.
struct Open<R> {
    arc: Arc<R>,
    /// Holds θ less the angle at the middle.
    step: Interval<R>,
    squares: Squares<R>,
}

/// The work on one peak.
struct Ascent<R> {
    ratio: Ratio<R>,
    tail: Tail<R>,
    height: Height<R>,
    /// By the most that the size may be on them, and then by a count that keeps them apart.
    pending: BTreeMap<(u64, usize), Open<R>>,
    added: usize,
}

impl<R: Real> Ascent<R> {
    /// Whether |A|² < bound·|δ|² from the start of the arc on, by the sizes of the terms.
    fn is_in_the_tail(&mut self, arc: &Arc<R>, work: &mut Work) -> bool {
        let factor = Interval::whole(1) / &self.height.bound;
        self.tail.holds(arc, &factor.high, work)
    }

    fn add(&mut self, arc: Arc<R>, work: &mut Work) -> Checked<()> {
        if self.is_in_the_tail(&arc, work) {
            return Ok(());
        }
        let stretch = Stretch::on_unit_circle(&arc, work);
        let squares = self.ratio.over(&stretch, work)?;
        self.height.meet(&squares.at_the_middle(), arc.middle());
        // Doubles that are not negative are in the order of their bits.
        let rank = (&squares.above.over[0] / &squares.below.over[0]).high.roughly().abs().to_bits();
        self.added += 1;
        self.pending.insert((rank, self.added), Open { arc, step: stretch.step, squares });
        Ok(())
    }

    /// Whether |A|² − bound·|δ|² is negative throughout the arc. The bound may be raised for that.
    fn stays_below(&mut self, Open { arc, step, squares }: &Open<R>, work: &mut Work) -> Checked<bool> {
        let [values, _, bends] = squares.excess(&self.height.bound).narrowed(step).over;
        if values.is_negative() {
            return Ok(true);
        }
        if !bends.is_negative() {
            return Ok(self.is_in_the_tail(arc, work));
        }
        // A concave arc is best seen from its top.
        let (point, at_the_point) = self.ratio.climb(arc, &self.height.least_gain, work)?;
        let step = arc.steps_from(&point, work);
        self.height.meet(&at_the_point.at_the_middle(), point);
        let centre = at_the_point.excess(&self.height.bound).centre;
        let over = squares.excess(&self.height.bound).over;
        Ok(Local { centre, over }.has_a_negative_top(&step))
    }
}

/// Encloses the greatest |output/δ|, and gives an angle at which it comes near that.
///
/// Proof: docs/theory/sampled.md#peaks.
fn peak<R: Real>(
    output: &Function<R>,
    delta: &Function<R>,
    work: &mut Work,
) -> Checked<(Interval<R>, Arc<R>)> {
    let all = Arc::<R>::all(work);
    if output.is_zero() {
        return Ok((Interval::whole(0), all.start()));
    }
    let ratio = Ratio::new(output, delta);
    let mut height = Height::new(work);
    for end in [all.start(), all.end()] {
        height.meet(&ratio.square_at(&end, work), end);
    }
    let mut ascent =
        Ascent { ratio, tail: Tail::new(delta, output), height, pending: BTreeMap::new(), added: 0 };
    for arc in Arc::first_cover(work).into_iter().rev() {
        ascent.add(arc, work)?;
    }

    // The arc that may be highest comes first, so that the others are held against a bound that is nearly final.
    let most_level_cuts = if work.bits == PRECISIONS[0] { FEW_LEVEL_CUTS } else { MANY_LEVEL_CUTS };
    let mut level_cuts = 0;
    while let Some((_, open)) = ascent.pending.pop_last() {
        if ascent.stays_below(&open, work)? {
            continue;
        }
        // Many cuts at the top's own level mean that it is flat, or lost in rounding errors.
        let height = &mut ascent.height;
        let square = open.squares.at_the_middle().high;
        if raised_by(&square, &height.tolerance) > height.reached {
            level_cuts += 1;
        }
        if level_cuts > most_level_cuts {
            height.room = height.tolerance.clone();
            if square > raised_by(&height.reached, &height.tolerance) {
                return Err(Failure::Precision(UNCLEAR));
            }
        }
        for half in open.arc.halves(UNCLEAR, work)? {
            ascent.add(half, work)?;
        }
    }
    let Height { reached, bound, top, .. } = ascent.height;
    Ok((Interval::point(&reached).hull(&bound).root(2), top))
}

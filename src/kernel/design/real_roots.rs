//! The gains for which every root of a polynomial is real.

use rug::Float;

use crate::kernel::axis::polynomial_zeros;
use crate::kernel::sets::Family;
use crate::kernel::{Checked, Failure, Interval, Real, Span, Value, Work};
use crate::model::{Poly, Ring};

const UNDECIDED: Failure = Failure::Precision("the order of the gains at which two roots meet");

fn has_only_negative_roots<R: Real>(poly: &Poly, work: &mut Work) -> Checked<bool> {
    let simple = poly.without_repeats();
    let distinct = crate::kernel::axis::simple_zeros(&work.poly::<R>(&simple.mirrored()), work)?.1.len();
    Ok(distinct == simple.degree())
}

/// The gains at which two negative roots meet, ascending. Those that cannot be told apart are taken
/// together, with how many they are.
fn meetings<R: Real>(fixed: &Poly, moved: &Poly, work: &mut Work) -> Checked<Vec<(Interval<Float>, usize)>> {
    let mut wronskian = fixed.derivative() * moved - fixed * moved.derivative();
    if wronskian.is_zero() {
        return Ok(Vec::new());
    }
    wronskian = wronskian.quotient(&moved.common_divisor(&moved.derivative())).unwrap_or(wronskian);
    let zeros = polynomial_zeros::<R>(&wronskian.mirrored(), work)?.list;
    let mut gains: Vec<_> = zeros
        .iter()
        .map(|(size, _)| (-work.poly::<R>(fixed).at(&-size) / work.poly(moved).at(&-size)).to_float())
        .collect();
    gains.sort_by(|a, b| a.low.total_cmp(&b.low));
    let mut merged: Vec<(Interval<Float>, usize)> = Vec::new();
    for gain in gains {
        match merged.last_mut().filter(|(last, _)| last.meets(&gain)) {
            Some(last) => *last = (last.0.hull(&gain), last.1 + 1),
            None => merged.push((gain, 1)),
        }
    }
    Ok(merged)
}

/// The parts of the `stable` intervals in which every root is real. Roots leave the real axis only by meeting.
pub(crate) fn real_roots<R: Real>(family: &Family, stable: &[Span], work: &mut Work) -> Checked<Vec<Span>> {
    let parts = family.base.polynomial().zip(family.direction(0).polynomial());
    let (fixed, moved) = parts.ok_or(Failure::Hypothesis("the loop has a delay"))?;
    let shared = fixed.common_divisor(&moved);
    let (fixed, moved) = fixed.quotient(&shared).zip(moved.quotient(&shared)).ok_or(UNDECIDED)?;
    if stable.is_empty() || !has_only_negative_roots::<R>(&shared, work)? {
        return Ok(Vec::new());
    }
    let (meetings, mut spans) = (meetings::<R>(&fixed, &moved, work)?, Vec::<Span>::new());
    for Span { from, to } in stable {
        let widened = |end: &Value| {
            meetings
                .iter()
                .filter(|(at, _)| at.meets(&end.range))
                .fold(end.clone(), |end, (at, _)| Value::within(&end.range.hull(at)))
        };
        let (from, to) = (widened(from), widened(to));
        let inside = meetings.iter().filter(|(at, _)| from.range.is_below(at) && at.is_below(&to.range));
        let ends: Vec<_> = [(from.clone(), 0)]
            .into_iter()
            .chain(inside.map(|(at, count)| (Value::within(at), *count)))
            .chain([(to.clone(), 0)])
            .collect();
        let mut was_real = false;
        for pair in ends.windows(2) {
            let ((low, together), (high, _)) = (&pair[0], &pair[1]);
            let between = Interval::new(low.range.high.clone(), high.range.low.clone());
            let beyond = |end: &Float, side: i32| {
                Interval::point(end) + (Interval::point(end).abs() + Interval::whole(1)).signed(side)
            };
            let sample = match (low.is_infinite(), high.is_infinite()) {
                (false, true) => beyond(&between.low, 1),
                (true, false) => beyond(&between.high, -1),
                _ => between.centre(),
            };
            let gain = sample
                .low
                .to_rational()
                .filter(|_| between.low < sample.low && sample.low < between.high)
                .ok_or(UNDECIDED)?;
            let is_real = has_only_negative_roots::<R>(&(&fixed + moved.scaled(&gain.into())), work)?;
            match spans.last_mut() {
                Some(last) if is_real && was_real && *together == 1 => last.to = high.clone(),
                _ if is_real => spans.push(Span { from: low.clone(), to: high.clone() }),
                // Between two meetings that cannot be told apart, a short interval could hide.
                _ if !was_real && *together > 1 => return Err(UNDECIDED),
                _ => {}
            }
            was_real = is_real;
        }
    }
    spans.into_iter().map(|span| span.tight(work)).collect()
}

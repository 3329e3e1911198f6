//! The delays for which P + Q·e^(−τs) is stable.

use crate::kernel::axis::{polynomial_zeros, squared_frequencies};
use crate::kernel::count::{Crossing, by_delay, chain, count, on_axis};
use crate::kernel::{Checked, Failure, Interval, Real, Span, Value, Work};
use crate::model::{Number, Poly, Quasi, Ring, Term};

const UNDECIDED: Failure = Failure::Precision("the order of the delays at which roots cross the axis");

/// Every crossing at a positive delay, also where it is tangential. An angle of 0 is given as 2π.
fn all_crossings<R: Real>(p: &Poly, q: &Poly, work: &mut Work) -> Checked<Vec<Crossing<R>>> {
    let squares = polynomial_zeros::<R>(&(p.squared_size() - q.squared_size()), work)?;
    let undelayed = squared_frequencies::<R>(&(p + q).mirror_factor(), work)?;
    let (p, q, mut before) = (work.poly::<R>(p), work.poly::<R>(q), squares.first);
    let crossing = |(square, after): &(Interval<R>, i32)| {
        let frequency = square.root(2);
        let phase = (on_axis(&q, &frequency) * on_axis(&p, &frequency).conjugate()).argument();
        let is_this = |root: &Interval<R>| {
            root.meets(square) && squares.list.iter().filter(|(other, _)| other.meets(root)).count() == 1
        };
        let phase =
            phase.or_else(|| undelayed.iter().any(is_this).then(|| R::pi(work.bits))).ok_or(UNDECIDED)?;
        let direction = (after - std::mem::replace(&mut before, *after)) / 2;
        Ok(Crossing { frequency, angle: phase + R::pi(work.bits), direction })
    };
    squares.list.iter().map(crossing).collect()
}

/// The stable delays from 0 to `up_to`.
pub(crate) fn stable_delays<R: Real>(delta: &Quasi, up_to: &Number, work: &mut Work) -> Checked<Vec<Span>> {
    let delta = by_delay(delta)?;
    let [Term { poly: p, .. }, Term { poly: q, .. }] = delta.terms() else {
        return Err(Failure::Hypothesis("the loop does not have just one delay"));
    };
    let (zero, end) = (Value::exactly(&Number::ZERO, work), work.number::<R>(up_to));
    if chain(&delta)?.is_some() {
        let stable = (p + q).degree() >= p.degree() && count::<R>(&(p + q).into(), work)?.is_stable();
        return Ok(Vec::from_iter(stable.then(|| Span { from: zero.clone(), to: zero })));
    }
    let shared = Quasi::common_factor([&delta]);
    if delta.at_zero().is_zero() || !count::<R>(&shared.into(), work)?.is_stable() {
        return Ok(Vec::new());
    }
    let crossings = all_crossings::<R>(p, q, work)?;
    let mut next: Vec<_> = crossings.iter().map(|crossing| &crossing.angle / &crossing.frequency).collect();
    let first = next.iter().fold(end.clone(), |least, delay| least.min(delay));
    let sample = first.low.scaled(-1).to_float().to_rational().filter(|delay| *delay > 0).ok_or(UNDECIDED)?;
    let sample = Quasi::from(p.clone()) + Quasi::from(q.clone()).delayed(&sample.into());
    let mut roots = count::<R>(&sample, work)?.right().ok_or(UNDECIDED)?;
    let (mut spans, mut from) = (Vec::new(), zero);
    // Roots come back no faster than they leave, so past this many the loop never recovers.
    while roots <= 2 * crossings.len() as i64 {
        work.spend(2000 + 10 * next.len())?;
        let soonest = (0..next.len())
            .find(|k| (0..next.len()).all(|other| other == *k || next[*k].is_below(&next[other])));
        if next.iter().all(|delay| end.is_below(delay)) {
            spans.extend((roots == 0).then(|| Span { from, to: Value::exactly(up_to, work) }));
            break;
        }
        let k = soonest.ok_or(UNDECIDED)?;
        spans.extend((roots == 0).then(|| Span { from, to: Value::within(&next[k].min(&end)) }));
        roots += 2 * i64::from(crossings[k].direction);
        if roots == 0 && !next[k].is_below(&end) {
            return Err(UNDECIDED);
        }
        from = Value::within(&next[k]);
        next[k] = &next[k] + R::pi(work.bits) * Interval::whole(2) / &crossings[k].frequency;
    }
    spans.into_iter().map(|span| span.tight(work)).collect()
}

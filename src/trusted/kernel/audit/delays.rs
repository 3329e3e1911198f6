//! The delays for which P + Q·e^(−τs) is stable.

use super::coincidence::{UNDECIDED, coincide};
use crate::trusted::algebra::{Number, Poly, Quasi, Term};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{polynomial_zeros, squared_frequencies};
use crate::trusted::kernel::count::{Crossing, by_delay, chain, count, on_axis};
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work};

/// What passing one cluster costs. It is high so that the budget also limits the length of the answer.
const CLUSTER_COST: usize = 2000;
/// What sorting adds to that, for each frequency.
const SORTING_COST: usize = 10;

/// Every stable delay from 0 to `up_to`.
///
/// Proof: docs/theory/roots.md#stable-delays.
pub(crate) fn stable_delays<R: Real>(delta: &Quasi, up_to: &Number, work: &mut Work) -> Checked<Vec<Span>> {
    let delta = by_delay(delta)?;
    let [Term { poly: p, .. }, Term { poly: q, .. }] = delta.terms() else {
        return Err(Failure::Hypothesis("the loop does not have just one delay"));
    };

    // Every positive delay fails the chain rule, which leaves only 0.
    if chain(&delta)?.is_some() {
        let undelayed = p + q;
        let is_well_posed = undelayed.degree() >= p.degree();
        if is_well_posed && count::<R>(&undelayed.into(), work)?.is_stable() {
            let zero = Value::exactly(&Number::ZERO, work);
            return Ok(vec![Span { from: zero.clone(), to: zero }]);
        }
        return Ok(Vec::new());
    }

    // No delay moves a root at 0, or one that P and Q share.
    let shared = Quasi::common_factor([&delta]);
    if delta.at_zero().is_zero() || !count::<R>(&shared.into(), work)?.is_stable() {
        return Ok(Vec::new());
    }

    let spans = between_crossings::<R>(p, q, up_to, work)?;
    spans.into_iter().map(|span| span.tight(work)).collect()
}

/// Lets the delay grow from 0, and keeps count of the unstable roots from one cluster of crossings to the next.
fn between_crossings<R: Real>(p: &Poly, q: &Poly, up_to: &Number, work: &mut Work) -> Checked<Vec<Span>> {
    let end = work.number::<R>(up_to);
    let crossings = all_crossings::<R>(p, q, work)?;

    // Each frequency crosses at the delays (θ + 2πk)/ω. These are the next ones.
    let mut next: Vec<_> = crossings.iter().map(|crossing| &crossing.angle / &crossing.frequency).collect();
    let first = next.iter().fold(end.clone(), |least, delay| least.min(delay));
    let mut roots = roots_before(p, q, &first, work)?;

    // Roots come back no faster than they leave, so past this many the loop never recovers.
    let most_roots = 2 * crossings.len() as i64;
    let mut spans = Vec::new();
    let mut from = Value::exactly(&Number::ZERO, work);
    while roots <= most_roots {
        work.spend(CLUSTER_COST + SORTING_COST * next.len())?;
        if next.iter().all(|delay| end.is_below(delay)) {
            if roots == 0 {
                spans.push(Span { from, to: Value::exactly(up_to, work) });
            }
            break;
        }

        let Cluster { members, at } = Cluster::soonest(&next);
        let pairs_moving =
            |direction: i32| members.iter().filter(|k| crossings[**k].direction == direction).count() as i64;
        let before = roots;
        let fewest = before - 2 * pairs_moving(-1);
        let after = fewest + 2 * pairs_moving(1);

        // Between two unstable stretches, a cluster could hide a stable one unless it is a single delay.
        if before > 0 && after > 0 && fewest <= 0 {
            for other in &members[1..] {
                coincide(p, q, &crossings, [members[0], *other], &at, work)?;
            }
        }
        if before == 0 {
            spans.push(Span { from, to: Value::within(&at.min(&end)) });
        }
        // A stable stretch that starts here must start before the end.
        if after == 0 && !at.is_below(&end) {
            return Err(UNDECIDED);
        }

        roots = after;
        from = Value::within(&at);
        for k in members {
            let period = R::pi(work.bits) * Interval::whole(2) / &crossings[k].frequency;
            next[k] = &next[k] + period;
            // The cluster took each frequency to cross just once.
            if !at.is_below(&next[k]) {
                return Err(UNDECIDED);
            }
        }
    }
    Ok(spans)
}

/// The unstable roots for the positive delays below the `first` crossing, by a count halfway there.
fn roots_before<R: Real>(p: &Poly, q: &Poly, first: &Interval<R>, work: &mut Work) -> Checked<i64> {
    let delay = first.low.scaled(-1).to_float().to_rational().ok_or(UNDECIDED)?;
    if delay <= 0 {
        return Err(UNDECIDED);
    }
    let delta = Quasi::from(p.clone()) + Quasi::from(q.clone()).delayed(&delay.into());
    count::<R>(&delta, work)?.right().ok_or(UNDECIDED)
}

/// Every crossing at a positive delay, also where it is tangential. An angle of 0 is given as 2π.
fn all_crossings<R: Real>(p: &Poly, q: &Poly, work: &mut Work) -> Checked<Vec<Crossing<R>>> {
    // The zeros of W(ω²) = |P|² − |Q|², and those among them at which P + Q itself has a root.
    let squares = polynomial_zeros::<R>(&(p.squared_size() - q.squared_size()), work)?;
    let undelayed = squared_frequencies::<R>(&(p + q).mirror_factor(), work)?;
    let meets_just_one =
        |root: &Interval<R>| squares.list.iter().filter(|(square, _)| square.meets(root)).count() == 1;

    let p = work.poly::<R>(p);
    let q = work.poly::<R>(q);
    let mut sign_before = squares.first;
    let mut crossings = Vec::with_capacity(squares.list.len());
    for (square, sign_after) in &squares.list {
        // θ = π + arg(Q(jω)·P(−jω)). Where P + Q = 0 that product is negative, and its argument is taken as π.
        let frequency = square.root(2);
        let product = on_axis(&q, &frequency) * on_axis(&p, &frequency).conjugate();
        let phase = match product.argument() {
            Some(phase) => phase,
            None if undelayed.iter().any(|root| root.meets(square) && meets_just_one(root)) => {
                R::pi(work.bits)
            }
            None => return Err(UNDECIDED),
        };

        // 1 if W rises through zero, −1 if it falls, and 0 if it only touches.
        let direction = (sign_after - sign_before) / 2;
        sign_before = *sign_after;
        crossings.push(Crossing { frequency, angle: phase + R::pi(work.bits), direction });
    }
    Ok(crossings)
}

/// Crossings whose delays cannot be told apart.
struct Cluster<R> {
    /// Their places in the list of crossings.
    members: Vec<usize>,
    /// The hull of their delays.
    at: Interval<R>,
}

impl<R: Real> Cluster<R> {
    /// The cluster that comes first. All other delays lie above it.
    fn soonest(delays: &[Interval<R>]) -> Self {
        let mut order: Vec<usize> = (0..delays.len()).collect();
        order.sort_by(|a, b| delays[*a].order(&delays[*b]));
        let mut at = delays[order[0]].clone();
        let mut members = Vec::new();
        for k in order {
            if at.is_below(&delays[k]) {
                break;
            }
            at = at.hull(&delays[k]);
            members.push(k);
        }
        Self { members, at }
    }
}

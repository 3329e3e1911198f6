//! The delays for which P + Q·e^(−τs) is stable.

use crate::trusted::algebra::{Number, Poly, Quasi, Term};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{polynomial_zeros, squared_frequencies};
use crate::trusted::kernel::count::{Crossing, by_delay, chain, count, on_axis};
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work};

const UNDECIDED: Failure = Failure::Precision("the order of the delays at which roots cross the axis");

/// Crossings are shown to coincide if their frequencies are as two whole numbers up to this.
const LARGEST_MULTIPLE: i32 = 32;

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
    let mut spans = Vec::new();
    let mut from = zero;
    // Roots come back no faster than they leave, so past this many the loop never recovers.
    while roots <= 2 * crossings.len() as i64 {
        work.spend(2000 + 10 * next.len())?;
        if next.iter().all(|delay| end.is_below(delay)) {
            spans.extend((roots == 0).then(|| Span { from, to: Value::exactly(up_to, work) }));
            break;
        }
        let (cluster, at) = soonest(&next);
        let moving =
            |direction: i32| cluster.iter().filter(|k| crossings[**k].direction == direction).count();
        let before = roots;
        let fewest = before - 2 * moving(-1) as i64;
        roots = fewest + 2 * moving(1) as i64;

        // Between two unstable stretches, a cluster could hide a stable one unless it is a single delay.
        if before > 0 && roots > 0 && fewest <= 0 {
            for other in &cluster[1..] {
                coincide([p, q], &crossings, [cluster[0], *other], &at, work)?;
            }
        }
        if before == 0 {
            spans.push(Span { from, to: Value::within(&at.min(&end)) });
        }
        if roots == 0 && !at.is_below(&end) {
            return Err(UNDECIDED);
        }
        from = Value::within(&at);
        for k in cluster {
            next[k] = &next[k] + R::pi(work.bits) * Interval::whole(2) / &crossings[k].frequency;
            if !at.is_below(&next[k]) {
                return Err(UNDECIDED);
            }
        }
    }
    spans.into_iter().map(|span| span.tight(work)).collect()
}

/// The delays that come first and cannot be told apart, and their hull. All others lie above it.
fn soonest<R: Real>(delays: &[Interval<R>]) -> (Vec<usize>, Interval<R>) {
    let mut order: Vec<usize> = (0..delays.len()).collect();
    order.sort_by(|a, b| delays[*a].order(&delays[*b]));
    let mut hull = delays[order[0]].clone();
    let mut cluster = Vec::new();
    for k in order {
        if hull.is_below(&delays[k]) {
            break;
        }
        hull = hull.hull(&delays[k]);
        cluster.push(k);
    }
    (cluster, hull)
}

/// Proves that two crossings whose delays both lie in `at` happen at the very same delay.
///
/// Their frequencies are m·u and n·u. With z = −P/Q = e^(−jωτ) at each, z₁ⁿ = z₂ᵐ gives
/// m·n·u·(τ₁ − τ₂) = 0 modulo 2π, and `at` is too narrow for a whole turn.
fn coincide<R: Real>(
    [p, q]: [&Poly; 2],
    crossings: &[Crossing<R>],
    pair: [usize; 2],
    at: &Interval<R>,
    work: &mut Work,
) -> Checked<()> {
    let [first, second] = pair.map(|k| &crossings[k].frequency);
    let ratios = (1..=LARGEST_MULTIPLE).flat_map(|m| (1..=LARGEST_MULTIPLE).map(move |n| (m, n)));
    let mut ratios =
        ratios.filter(|(m, n)| (first * Interval::whole(*n)).meets(&(second * Interval::whole(*m))));
    let (m, n) = ratios.next().ok_or(UNDECIDED)?;
    work.spend(2000 * ((m + n) as usize * (p.degree() + 1)).pow(2))?;

    // Each of these polynomials in s vanishes at s = ju.
    let [p_m, q_m, p_n, q_n] =
        [(p, m), (q, m), (p, n), (q, n)].map(|(poly, by)| poly.stretched(&Number::whole(by)));
    let crosses_at_m = p_m.times_mirrored() - q_m.times_mirrored();
    let crosses_at_n = p_n.times_mirrored() - q_n.times_mirrored();
    let in_phase =
        (-p_m).power(n as u32) * q_n.power(m as u32) - (-p_n).power(m as u32) * q_m.power(n as u32);
    let shared = crosses_at_m.common_divisor(&crosses_at_n).common_divisor(&in_phase);

    for square in squared_frequencies::<R>(&shared.mirror_factor(), work)? {
        let unit = square.root(2);
        let is_only = |wanted: usize, multiple: i32| {
            let frequency = &unit * Interval::whole(multiple);
            crossings.iter().enumerate().all(|(k, it)| it.frequency.meets(&frequency) == (k == wanted))
        };
        let spread = &unit * Interval::whole(m * n) * Interval::point(&at.width());
        if is_only(pair[0], m) && is_only(pair[1], n) && spread.is_below(&Interval::whole(1)) {
            return Ok(());
        }
    }
    Err(UNDECIDED)
}

//! The stabilizing values of one gain.

use super::arrangement::Arrangement;
use super::family::Family;
use super::lines::{HARD, Line, Parts, lines};
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Dominance, squared_frequencies};
use crate::trusted::kernel::count::count;
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work, require};

const UNDECIDED: Failure = Failure::Precision("the order of the gains at which roots cross the axis");

/// Lines whose thresholds cannot be told apart.
pub(crate) struct Cluster<'a, R> {
    pub(crate) at: Interval<R>,
    pub(crate) lines: Vec<&'a Line<R>>,
}

impl<R: Real> Line<R> {
    /// The value of the one gain that lies on the line, where algebra gives it.
    pub(crate) fn exact_threshold(&self) -> Option<Number> {
        self.exact.as_ref().and_then(|parts| (-&parts[0]).over(&parts[1])).filter(Number::is_exact)
    }
}

/// The thresholds of the lines that depend on the gain, ascending.
pub(crate) fn clusters<R: Real>(lines: &[Line<R>]) -> Checked<Vec<Cluster<'_, R>>> {
    let mut thresholds = Vec::new();
    for line in lines {
        let [constant, slope, _] = &line.holds.0;
        if slope.is_zero() {
            constant.sign().ok_or(UNDECIDED)?;
        } else {
            slope.sign().ok_or(UNDECIDED)?;
            thresholds.push((-constant / slope, line));
        }
    }
    thresholds.sort_by(|a, b| a.0.order(&b.0));
    let mut clusters: Vec<Cluster<R>> = Vec::new();
    for (at, line) in thresholds {
        match clusters.last_mut().filter(|last| last.at.meets(&at)) {
            Some(last) => {
                last.at = last.at.hull(&at);
                last.lines.push(line);
            }
            None => clusters.push(Cluster { at, lines: vec![line] }),
        }
    }
    Ok(clusters)
}

impl<R: Real> Cluster<'_, R> {
    /// The weight of the lines that are violated above the cluster (`side` 1) or below it (−1).
    fn weight(&self, side: i32) -> i64 {
        self.lines.iter().filter(|line| line.holds.0[1].sign() == Some(-side)).map(|line| line.weight).sum()
    }

    pub(crate) fn is_hard(&self) -> bool {
        self.lines.iter().any(|line| line.weight == HARD)
    }

    /// The threshold, if algebra gives the same one for every line.
    pub(crate) fn exact(&self) -> Option<Number> {
        let first = self.lines.first()?.exact_threshold()?;
        self.lines.iter().all(|line| line.exact_threshold().as_ref() == Some(&first)).then_some(first)
    }

    /// Whether every line passes through exactly this gain: δ then has a polynomial factor that
    /// vanishes at the line's frequency and at that of no other line.
    pub(crate) fn is_at(&self, gain: &Number, family: &Family, all: &[Line<R>], work: &mut Work) -> bool {
        let mirror = Quasi::common_factor([&family.at(std::slice::from_ref(gain))]).mirror_factor();
        let Ok(squares) = squared_frequencies::<R>(&mirror, work) else {
            return false;
        };
        let meets = |line: &Line<R>, square: &Interval<R>| {
            line.frequency.as_ref().is_some_and(|omega| omega.square().meets(square))
        };
        let alone = |square: &Interval<R>| all.iter().filter(|line| meets(line, square)).count() == 1;
        self.lines.iter().all(|line| match line.exact_threshold() {
            Some(threshold) => threshold == *gain,
            None => squares.iter().any(|square| meets(line, square) && alone(square)),
        })
    }

    /// The gain just on this side of the cluster up to which the inner bound is asked for. At the limit
    /// of a chain of roots the bound fails, so it stops short by a share of the tolerance.
    pub(crate) fn approach(&self, side: i32, work: &Work) -> Interval<R> {
        let size = if self.at.sign().is_some() { self.at.abs() } else { Interval::exactly(1e-3) };
        let margin =
            if self.is_hard() { size * Interval::exactly(work.tolerance / 4.0) } else { Interval::whole(0) };
        Interval::point(if side > 0 { &self.at.high } else { &self.at.low }) + margin.signed(side)
    }
}

/// One end of a stable stretch, which lies on this side of the cluster.
fn end<R: Real>(
    cluster: Option<&Cluster<R>>,
    side: i32,
    arrangement: &Arrangement<R>,
    work: &mut Work,
) -> Checked<Value> {
    let Arrangement { family, tail, .. } = arrangement;
    let delay = family.delay();
    let Some(cluster) = cluster else {
        return if delay.is_zero() { Ok(Value::infinite(-side)) } else { Err(Failure::Tail) };
    };
    if let Some(gain) = cluster.exact() {
        let delta = family.at(std::slice::from_ref(&gain));
        if delay.is_zero()
            || Dominance::exact(&delta.part(&Number::ZERO), &[&delta.part(&delay)], work)
                .beyond(tail, work)
                .is_ok()
        {
            return Ok(Value::exactly(&gain, work));
        }
    }
    let reach = cluster.approach(side, work).hull(&cluster.at);
    let inside = Interval::point(if side > 0 { &reach.high } else { &reach.low });
    family.inner_bound(work)(&[inside], tail, work)?;
    Ok(Value::within(&reach))
}

/// Every interval of stabilizing values, ascending.
pub(crate) fn stable_intervals<R: Real>(arrangement: &Arrangement<R>, work: &mut Work) -> Checked<Vec<Span>> {
    let Arrangement { family, lines, offset, .. } = arrangement;
    let clusters = clusters(lines)?;
    let always: i64 = lines
        .iter()
        .filter(|line| line.holds.0[1].is_zero() && line.holds.0[0].is_negative())
        .map(|line| line.weight)
        .sum();
    let mut roots = offset + always + clusters.iter().map(|cluster| cluster.weight(-1)).sum::<i64>();
    let mut spans = Vec::new();
    for index in 0..=clusters.len() {
        let (below, above) = (index.checked_sub(1).map(|below| &clusters[below]), clusters.get(index));
        if roots < 0 {
            return Err(Failure::Tail);
        }
        if roots == 0 {
            let span =
                Span { from: end(below, 1, arrangement, work)?, to: end(above, -1, arrangement, work)? };
            if !span.from.range.is_below(&span.to.range) {
                return Err(UNDECIDED);
            }
            spans.push(span);
        }
        let Some(cluster) = above else { break };
        let (before, fewest) = (roots, roots - cluster.weight(-1));
        roots = fewest + cluster.weight(1);
        // Between two unstable stretches, a cluster could hide a stable one unless it is a single point.
        if fewest <= 0 && before != 0 && roots != 0 {
            let mut guesses =
                cluster.lines.iter().filter_map(|line| line.exact_threshold()).chain([Number::ZERO]);
            guesses.find(|gain| cluster.is_at(gain, family, lines, work)).ok_or(UNDECIDED)?;
        }
    }
    Ok(spans)
}

/// Proves that a family of one gain is stable from 0 to 1, or from 0 on for ever.
pub(crate) fn stable_along<R: Real>(
    family: &Family,
    for_ever: bool,
    tail: &R,
    work: &mut Work,
) -> Checked<()> {
    // The gains come from a proof, which can make them thousands of digits long.
    let bits = family.base.numbers().chain(family.carrier.numbers()).map(Number::size).max().unwrap_or(0);
    work.spend((200 + bits as usize).saturating_mul((family.base.degree() + 2).pow(2)))?;
    require(!for_ever || family.delay().is_zero(), "with a delay, gains cannot grow for ever")?;
    let inner_bound = family.inner_bound::<R>(work);
    [0, 1].into_iter().try_for_each(|gain| inner_bound(&[Interval::whole(gain)], tail, work))?;
    for Line { holds, .. } in lines(family, &Parts::of(family)?, tail, work)? {
        let side = holds.0[0].sign().ok_or(UNDECIDED)?;
        let far =
            if for_ever { holds.0[1].signed(side) } else { holds.at(&[Interval::whole(1)]).signed(side) };
        require(
            far.is_positive() || (for_ever && far.is_zero()),
            "a root crosses the axis between two stabilizing gains",
        )?;
    }
    let stable = family.base.degree() >= family.degree && count::<R>(&family.base, work)?.is_stable();
    require(stable, "gains that are said to stabilize leave roots unstable")
}

//! The delays of the plant in s for which a sampled loop is stable.

use super::boxes::count_over;
use super::symbolic::Symbolic;
use crate::trusted::algebra::{Number, Quasi, Term, enclose_f64};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::{Checked, Failure, Span, Value, Work, require};
use crate::trusted::model::SampledLoop;

/// The symbol for the delay. No name in a spec can be spelled so.
const DELAY: &str = "#delay";
/// The relative width to which an end is enclosed.
const TOLERANCE: f64 = 1e-3;
/// A range of delays is not cut below this share of its size,
const FINEST: f64 = 2e-6;
/// nor below this share of the whole.
const NARROWEST: f64 = 1e-12;
/// Where a root is on the unit circle, others may be outside one that is wider by these shares of 1/(1 + lag).
const WIDENINGS: [f64; 4] = [0.0, 0.2, 1e-2, 1e-4];

const UNCLEAR: Failure =
    Failure::Hypothesis("the loop may be stable for single delays, or for a window too narrow to find");

/// Whether all loops with these delays are stable, or none is.
fn is_stable(symbolic: &Symbolic, delays: &Interval<f64>, work: &mut Work) -> Checked<Option<bool>> {
    let cell = [delays.clone()];
    let Ok(choices) = symbolic.lags(&cell)? else { return Ok(None) };
    let mut verdicts = Vec::new();
    for (lags, part) in choices {
        let branch = symbolic.branch(&part, &lags, work)?;
        let mut verdict = None;
        for widening in WIDENINGS {
            let radius = Interval::exactly(1.0 + widening / (1.0 + lags.iter().sum::<i64>() as f64));
            verdict = match count_over(&branch, &radius, work) {
                Ok(Ok(0)) if widening == 0.0 => Some(true),
                Ok(Ok(roots)) if roots > 0 => Some(false),
                Err(Failure::Budget) => return Err(Failure::Budget),
                Ok(_) | Err(_) => continue,
            };
            break;
        }
        verdicts.push(verdict);
    }
    verdicts.dedup();
    Ok(if let [verdict] = verdicts[..] { verdict } else { None })
}

/// The intervals of the plant's whole delay, from 0 to the end, for which the loop is stable.
///
/// Proof: docs/theory/sampled.md#stable-delays.
pub(crate) fn stable_delays(feedback: &SampledLoop, up_to: &Number, work: &mut Work) -> Checked<Vec<Span>> {
    let [Term { poly, .. }] = feedback.plant_in_s.numerator.terms() else {
        return Err(Failure::Hypothesis("the plant has several delays"));
    };
    let mut structure = feedback.clone();
    structure.plant_in_s.numerator = Quasi::new([Term { delay: Number::symbol(DELAY), poly: poly.clone() }]);
    let symbolic = Symbolic::new(&structure, &Number::ONE, &[DELAY.to_owned()])?;
    let end = enclose_f64(up_to).high;
    require(end > 0.0 && end.is_finite(), "the range is empty")?;

    // The range in order, with neighbours of one verdict joined.
    let mut stretches: Vec<(Interval<f64>, Option<bool>)> = Vec::new();
    let mut pending = vec![Interval::new(0.0, end)];
    while let Some(delays) = pending.pop() {
        let verdict = is_stable(&symbolic, &delays, work)?;
        if verdict.is_none() && delays.width() > FINEST * delays.high && delays.width() > NARROWEST * end {
            pending.extend([
                Interval::new(delays.middle(), delays.high),
                Interval::new(delays.low, delays.middle()),
            ]);
            continue;
        }
        match stretches.last_mut() {
            Some((last, known)) if *known == verdict => last.high = delays.high,
            Some(_) | None => stretches.push((delays, verdict)),
        }
        let is_lost = stretches.last().is_some_and(|(last, known)| {
            known.is_none() && last.width() > TOLERANCE * last.high.max(1e-6 * end)
        });
        if is_lost {
            return Err(UNCLEAR);
        }
    }

    // Each open stretch must be the end of a stable one, or a window could hide in it.
    let verdict_at =
        |place: Option<usize>| place.and_then(|place| stretches.get(place)).and_then(|(_, verdict)| *verdict);
    let mut spans = Vec::new();
    for (place, (delays, verdict)) in stretches.iter().enumerate() {
        let [before, after] = [place.checked_sub(1), Some(place + 1)];
        if verdict.is_none() && (verdict_at(before) == Some(true)) == (verdict_at(after) == Some(true)) {
            return Err(UNCLEAR);
        }
        if *verdict != Some(true) {
            continue;
        }
        let edge = |neighbour: Option<usize>, own: f64, at_the_end: &Number| match neighbour
            .and_then(|place| stretches.get(place))
        {
            Some((open, None)) => Value::within(open),
            Some((_, Some(_))) => Value::within(&Interval::<f64>::exactly(own)),
            None => Value::of(at_the_end),
        };
        spans.push(Span {
            from: edge(before, delays.low, &Number::ZERO),
            to: edge(after, delays.high, up_to),
        });
    }
    Ok(spans)
}

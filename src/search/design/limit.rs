//! A bound for one gain from its stabilizing set. It reaches the gains near 0 that no cell of a tree can rule out.

use super::judge::{Judge, tuned};
use crate::search::estimate::Estimator;
use crate::search::rough::{attempt, digits};
use crate::search::sets::known_spans;
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::boxes::{Plant, Space};
use crate::trusted::kernel::objective::{Limit, limit};
use crate::trusted::kernel::{Checked, Failure, Work};
use crate::trusted::model::{Feedback, Margin, Measure, Peak, Target};

/// A proof that no gains do better than `bound`, or that none meet the requirements, if one is found.
pub(super) fn limit_proof<R: Real>(
    space: &Space,
    judge: &Judge,
    plants: &[Plant],
    bound: Option<Decimal>,
    mut tried: Vec<Vec<f64>>,
    work: &mut Work,
) -> Checked<Option<Limit>> {
    let loops = judge.loops.iter().filter_map(Feedback::as_continuous);
    let (problem, mut claim) = (space.context.problem, Limit { bound, ..Limit::default() });
    for (plant, feedback) in [None].into_iter().chain(plants.iter().cloned().map(Some)).zip(loops) {
        let family =
            judge.aim.candidates(problem, feedback, claim.bound.as_ref().filter(|_| plant.is_none()));
        let Some((set, _)) = attempt(known_spans::<R>(&family, work))? else {
            return Ok(None);
        };
        claim.plants.push((plant, set));
    }
    let aimed = if let Target::Measure(measure) = judge.aim.target {
        Some((measure, judge.aim.weight))
    } else {
        None
    };
    let peaks = judge.requirements.iter().map(|it| (it.measure, None)).chain(aimed);
    // At the edge of stability the sensitivity peaks at a crossover.
    let peaks: Vec<_> = peaks
        .filter_map(|(measure, weight)| match measure {
            Measure::Peak(_) | Measure::DiskMargin => Some((measure, weight)),
            Measure::Margin(Margin::Phase) => Some((Measure::Peak(Peak::Sensitivity), None)),
            Measure::Margin(_)
            | Measure::Frequency(_)
            | Measure::DecayRate
            | Measure::Gain(_)
            | Measure::Step(_) => None,
        })
        .collect();
    work.lend(4, |work| {
        // Each cell that the kernel cannot clear shows one more frequency to look at.
        for _ in 0..if peaks.is_empty() { 1 } else { 60 } {
            for values in &tried {
                for feedback in &judge.loops {
                    for (peak, weight) in &peaks {
                        let Some(channel) =
                            tuned(feedback, values).as_continuous().and_then(|it| it.channel(*peak))
                        else {
                            continue;
                        };
                        let top = Estimator { channel }.peak(*weight, work).1;
                        if top.is_finite() {
                            claim.frequencies.push(digits(&Interval::<f64>::exactly(top), 4)?);
                        }
                    }
                }
            }
            claim.frequencies.sort();
            claim.frequencies.dedup();
            match limit::<R>(space, judge.aim, &claim, work) {
                Ok(()) => return Ok(Some(claim)),
                Err(Failure::Near(values)) if !tried.contains(&values) => tried = vec![values],
                Err(_) => break,
            }
        }
        Ok(None)
    })
}

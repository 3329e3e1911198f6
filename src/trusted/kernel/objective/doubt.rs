//! Answers about a loop whose denominators may share more than algebra found.
//!
//! δ then has a factor too many, which divides both members of a doubtful pair. An answer holds either
//! way if that factor has no root where the answer looks (`docs/theory/structure.md`).

use rug::Float;

use super::Answer;
use super::requirement::Judgement;
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::{Real, Ring};
use crate::trusted::kernel::audit::shifted;
use crate::trusted::kernel::boxes::{Space, stable_throughout};
use crate::trusted::kernel::count::count;
use crate::trusted::kernel::{Checked, Failure, Value, Work};
use crate::trusted::model::{Goal, Measure, Target};

/// Proves that the answer is the same whichever way each doubt falls.
pub(super) fn rests_on_no_guess<R: Real>(
    space: &Space,
    goal: &Goal,
    answer: &Answer,
    work: &mut Work,
) -> Checked<()> {
    let doubts = &space.context.problem.doubts;
    if doubts.is_empty() {
        return Ok(());
    }
    let rate = rate_looked_at(space, goal, answer, work).ok_or(Failure::Doubt)?;
    let rate: Number = rate.max(&Float::exactly(0.0)).to_rational().ok_or(Failure::Doubt)?.into();
    for pair in doubts {
        let is_clear = pair.iter().any(|factor| decays_faster::<R>(space, factor, &rate, work) == Ok(true));
        if !is_clear {
            return Err(Failure::Doubt);
        }
    }
    Ok(())
}

/// Whether the factor is retarded and each of its roots lies left of −`rate`, for every plant.
fn decays_faster<R: Real>(space: &Space, factor: &Quasi, rate: &Number, work: &mut Work) -> Checked<bool> {
    // A neutral factor changes the sum that the chain rule takes, wherever its own roots lie.
    let undelayed = factor.part(&Number::ZERO).degree();
    if factor.terms().iter().any(|term| !term.delay.is_zero() && term.poly.degree() >= undelayed) {
        return Ok(false);
    }
    let factor = shifted(factor, &-rate, work)?;
    if factor.numbers().any(|number| number.mentions(&|_| true)) {
        return stable_throughout(space, &factor, true, work).map(|()| true);
    }
    Ok(count::<R>(&factor, work)?.is_stable())
}

/// A rate σ such that the answer says nothing of roots left of −σ. There is none for one about all of δ.
fn rate_looked_at(space: &Space, goal: &Goal, answer: &Answer, work: &Work) -> Option<Float> {
    let problem = space.context.problem;
    let axis = Float::exactly(0.0);
    let upper_end = |number: &Number| work.number::<Float>(number).high;
    match goal {
        Goal::Stable | Goal::Margins | Goal::Sensitivity { .. } | Goal::StepResponse { .. } => Some(axis),
        Goal::Require(it) if it.measure != Measure::DecayRate => Some(axis),
        Goal::StabilizingSet(set) => Some(set.decay_rate.as_ref().map_or(axis, upper_end)),
        // A factor with a delay would change with the delay.
        Goal::StableDelays { .. } => {
            problem.doubts.iter().flatten().all(|factor| factor.polynomial().is_some()).then_some(axis)
        }
        Goal::Optimum { target, .. } => {
            let is_required = problem.requirements().any(|it| it.measure == Measure::DecayRate);
            (!is_required && *target != Target::Measure(Measure::DecayRate)).then_some(axis)
        }
        Goal::Require(it) => {
            Some(rates_stated(answer).fold(upper_end(&it.bound), |most, rate| most.max(&rate.range.high)))
        }
        Goal::DecayRate => Some(rates_stated(answer).next()?.range.high.clone()),
        Goal::Roots { .. } => {
            let Answer::Roots { right_of, .. } = answer else { return None };
            Some(upper_end(&right_of.negated()))
        }
        Goal::Derivation { .. }
        | Goal::Interlacing { .. }
        | Goal::Placement { .. }
        | Goal::Mid
        | Goal::RealRoots
        | Goal::Tunings { .. } => None,
    }
}

/// The enclosures in an answer about a decay rate.
fn rates_stated(answer: &Answer) -> impl Iterator<Item = &Value> {
    fn value(judgement: &Judgement) -> Option<&Value> {
        judgement.measured.as_ref().ok().map(|margin| &margin.value)
    }
    let mut rates = Vec::new();
    let answer = if let Answer::Tuned(_, answer) = answer { answer } else { answer };
    if let Answer::DecayRate(rate) = answer {
        rates.push(rate);
    }
    if let Answer::Requirement(judgement) = answer {
        rates.extend(value(judgement));
    }
    if let Answer::RobustRequirement(found) = answer {
        rates.extend(value(&found.nominal));
        rates.extend(value(&found.at_plant));
        rates.extend(&found.worst);
    }
    rates.into_iter()
}

//! Answers about a loop whose denominators may share more than algebra found.
//!
//! δ then has a factor too many, which divides both members of a doubtful pair. An answer holds either
//! way if that factor has no root where the answer looks.

use rug::Float;

use super::answer::Answer;
use super::requirement::Judgement;
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::{Real, Ring};
use crate::trusted::kernel::audit::shifted;
use crate::trusted::kernel::boxes::{Space, stable_throughout};
use crate::trusted::kernel::count::count;
use crate::trusted::kernel::{Checked, Failure, Value, Work};
use crate::trusted::model::{Goal, Measure, Problem, Target};

/// Proves that the answer is the same whichever way each doubt falls.
///
/// Proof: docs/theory/structure.md#doubts.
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
    let rate = rate_looked_at(space.context.problem, goal, answer, work).ok_or(Failure::Doubt)?;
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
        stable_throughout(space, &factor, true, work)?;
        return Ok(true);
    }
    Ok(count::<R>(&factor, work)?.is_stable())
}

/// A rate σ such that the answer says nothing of roots left of −σ. There is none for one about all of δ.
fn rate_looked_at(problem: &Problem, goal: &Goal, answer: &Answer, work: &Work) -> Option<Float> {
    let axis = Float::exactly(0.0);
    let upper_end = |number: &Number| work.number::<Float>(number).high;
    match goal {
        Goal::Stable | Goal::Margins | Goal::Sensitivity { .. } | Goal::StepResponse { .. } => Some(axis),
        Goal::Measure(measure) if looks_left_of_axis(*measure) => None,
        Goal::Measure(_) => Some(axis),
        Goal::Region(region) => {
            let by_requirement = problem.requirements().any(|it| looks_left_of_axis(it.measure));
            if by_requirement || region.arguments.decay_rate.is_some() { None } else { Some(axis) }
        }
        Goal::Require(requirement) => {
            if !looks_left_of_axis(requirement.measure) {
                return Some(axis);
            }
            let mut most = upper_end(&requirement.bound);
            for rate in rates_stated(answer) {
                most = most.max(&rate.range.high);
            }
            Some(most)
        }
        Goal::StabilizingSet(set) => match &set.decay_rate {
            Some(rate) => Some(upper_end(rate)),
            None => Some(axis),
        },
        Goal::StableDelays { .. } => {
            // A factor with a delay would change with the delay.
            let has_delay = problem.doubts.iter().flatten().any(|factor| factor.polynomial().is_none());
            if has_delay { None } else { Some(axis) }
        }
        Goal::Optimum { target, .. } => {
            let by_requirement = problem.requirements().any(|it| looks_left_of_axis(it.measure));
            let by_target = match target {
                Target::Measure(measure) => looks_left_of_axis(*measure),
                Target::Step(_) | Target::Iae => false,
            };
            if by_requirement || by_target { None } else { Some(axis) }
        }
        Goal::DecayRate => Some(rates_stated(answer).first()?.range.high.clone()),
        Goal::Roots { .. } => {
            let Answer::Roots { right_of, .. } = answer else { return None };
            Some(upper_end(&right_of.negated()))
        }
        Goal::Derivation { .. }
        | Goal::Interlacing { .. }
        | Goal::Placement { .. }
        | Goal::Mid
        | Goal::RealRoots
        | Goal::RootsOutside { .. }
        | Goal::Tunings { .. } => None,
    }
}

/// Whether a measure depends on where the stable roots of δ lie.
fn looks_left_of_axis(measure: Measure) -> bool {
    match measure {
        Measure::DecayRate => true,
        Measure::Margin(_)
        | Measure::Peak(_)
        | Measure::DiskMargin
        | Measure::Frequency(_)
        | Measure::Gain(_)
        | Measure::Step(_) => false,
    }
}

/// The enclosures in an answer about a decay rate.
fn rates_stated(answer: &Answer) -> Vec<&Value> {
    match answer {
        Answer::Tuned(_, answer) => rates_stated(answer),
        Answer::DecayRate(rate) => vec![rate],
        Answer::Requirement(judgement) => value_of(judgement).into_iter().collect(),
        Answer::RobustRequirement(found) => {
            let rates = [value_of(&found.nominal), value_of(&found.at_plant), found.worst.as_ref()];
            rates.into_iter().flatten().collect()
        }
        Answer::Stable(_)
        | Answer::Derivation(_)
        | Answer::Interlacing(_)
        | Answer::Set(_)
        | Answer::Margins(_)
        | Answer::Measure(..)
        | Answer::Region(_)
        | Answer::StableDelays { .. }
        | Answer::Roots { .. }
        | Answer::RootsOutside { .. }
        | Answer::RobustStable(_)
        | Answer::Placement(_)
        | Answer::Mid(_)
        | Answer::RealRoots(_)
        | Answer::Sensitivity(_)
        | Answer::Unstable(_)
        | Answer::Tunings(_)
        | Answer::Optimum(_) => Vec::new(),
    }
}

fn value_of(judgement: &Judgement) -> Option<&Value> {
    let found = judgement.measured.as_ref().ok()?;
    Some(&found.value)
}

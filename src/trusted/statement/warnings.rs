//! Warnings that the results call for. They rest on the kernel's counts alone, so `verify` finds them too.

use super::checked::Statement;
use super::status::Status;
use crate::trusted::algebra::{Number, enclose_f64, sign_of};
use crate::trusted::arithmetic::Ring;
use crate::trusted::error::Warning;
use crate::trusted::kernel::count::{Count, count, count_closed};
use crate::trusted::kernel::{Answer, Checked, Work};
use crate::trusted::model::{Gain, Goal, Loop, Measure, Problem, System, Target, Transfer};

/// What one count may spend. A warning is an extra, and a loop that needs more goes without.
const BUDGET: u64 = 30_000_000;

fn counted(count: impl Fn(&mut Work) -> Checked<Count>) -> Option<Count> {
    count(&mut Work::rough(1e-6, BUDGET)).ok()
}

/// Whether the nominal loop is stable, if a result says so.
fn stability_in(statement: Statement) -> Option<bool> {
    match (&**statement.answer, &statement.objective.goal) {
        (Answer::Stable(count), _) => Some(count.is_stable()),
        (Answer::Margins(margins), _) => Some(margins.is_ok()),
        (Answer::RobustStable(found), _) => found.counterexample.is_none().then_some(true),
        (Answer::Requirement(found), Goal::Require(it)) if !matches!(it.measure, Measure::Gain(_)) => {
            Some(found.measured.is_ok())
        }
        (Answer::DecayRate(rate), _) => rate.range.sign().map(|sign| sign > 0),
        (Answer::Roots { right_of, roots }, _) => (sign_of(right_of) == Some(-1)
            && roots.iter().all(|root| root.re.range.is_negative()))
        .then_some(true),
        _ => None,
    }
}

/// The warnings about the nominal loop. `source` is the spec's text.
pub(crate) fn of_results<'a>(
    source: &str,
    problem: &Problem,
    mut statements: impl Iterator<Item = Statement<'a>>,
    verdict: Status,
) -> Vec<Warning> {
    let has_free_gains = problem.system.as_loop().is_some_and(|it| !it.controller.free().is_empty());
    let is_unstable = !has_free_gains && problem.doubts.is_empty() && {
        let by_a_count =
            || counted(|work| count_closed::<f64>(&problem.system.loop_gain(), work)).map(Count::is_stable);
        statements.find_map(stability_in).or_else(by_a_count) == Some(false)
    };
    if is_unstable {
        of_an_unstable_loop(source, problem, verdict)
    } else {
        of_a_lasting_offset(source, problem)
    }
}

fn of_an_unstable_loop(source: &str, problem: &Problem, verdict: Status) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let mut warn = |message: &str, help: &str| {
        warnings.push(Warning::at(source, problem.subject.clone(), message, help))
    };
    if verdict != Status::Refuted {
        warn("the loop is not stable, and no objective fails for that", "add require stable");
    }
    let System::Loop(feedback) = &problem.system else { return warnings };
    let gain = feedback.gain();
    if is_unstable_only_at_zero(&gain) {
        let (origin, help) = origin_of_the_root(feedback);
        warn(&format!("the loop is unstable only by a root at 0, which comes from {origin}"), help);
    }
    let turned = Transfer { numerator: -&gain.numerator, denominator: gain.denominator };
    if counted(|work| count_closed::<f64>(&turned, work)).is_some_and(Count::is_stable) {
        warn(
            "the loop is not stable, but it is with the controller's sign turned",
            "check the controller's action: the feedback is negative, and a reverse action needs gains of the other sign",
        );
    }
    warnings
}

/// Whether the numerator and the denominator both vanish at 0, and δ has no other root that is not stable.
fn is_unstable_only_at_zero(gain: &Transfer) -> bool {
    if gain.numerator.is_zero()
        || !gain.numerator.at_zero().is_zero()
        || !gain.denominator.at_zero().is_zero()
    {
        return false;
    }
    let delta = gain.closed();
    let shared = gain.numerator.order_at_zero().min(gain.denominator.order_at_zero());
    // The next root is about as far from 0 as the first two derivatives that do not vanish there say.
    let first = (0..shared).fold(delta.clone(), |function, _| function.derivative());
    let distance =
        (enclose_f64(&first.at_zero()) / enclose_f64(&first.derivative().at_zero())).abs().low.min(1e30);
    let longest = delta.terms().iter().map(|term| enclose_f64(&term.delay).high).fold(0.0, f64::max);
    let lines = [1e-2, 1e-5].map(|share| rug::Rational::from_f64(-share * distance.min(1.0 / longest)));
    lines.into_iter().flatten().map(Number::from).any(|line| {
        counted(|work| count::<f64>(&delta.shifted(&line), work)) == Some(Count::Right(shared as i64))
    })
}

fn origin_of_the_root(feedback: &Loop) -> (&'static str, &'static str) {
    let cancels =
        |part: &Transfer| part.numerator.at_zero().is_zero() && part.denominator.at_zero().is_zero();
    let quotient = "nothing cancels in a quotient: take the common s out, and write a hold (1 - exp(-T*s))/(T*s) \
                    as its approximation delay(T/2)";
    if cancels(&feedback.plant) {
        ("the plant, whose numerator and denominator both vanish there", quotient)
    } else if feedback.controller.value(Gain::Ki).is_some_and(Number::is_zero) {
        ("the integrator, which an uncertain ki keeps at 0 too", "leave ki out for a controller without one")
    } else if cancels(&feedback.controller.transfer()) {
        ("the controller, whose numerator and denominator both vanish there", quotient)
    } else if feedback.plant.numerator.at_zero().is_zero() {
        ("the controller's integrator, which the plant's zero at 0 hides", "leave the integral action out")
    } else {
        (
            "the plant's integrator, which the controller's zero at 0 hides",
            "give the controller a proportional part",
        )
    }
}

fn of_a_lasting_offset(source: &str, problem: &Problem) -> Vec<Warning> {
    let integrates_the_error =
        |goal: &Goal| matches!(goal, Goal::StepResponse { .. } | Goal::Optimum { target: Target::Iae, .. });
    // The error tends to D(0)/δ(0), and no gain is part of D.
    let has_offset =
        || sign_of(&problem.system.loop_gain().denominator.at_zero()).is_some_and(|sign| sign != 0);
    let objectives = problem.objectives.iter().filter(|it| integrates_the_error(&it.goal) && has_offset());
    let warning = |objective: &crate::trusted::model::Objective| {
        Warning::at(
            source,
            objective.span.clone(),
            "the loop has a lasting offset, so the integral of its error grows with the time simulated",
            "add integral action, or judge the loop by another figure",
        )
    };
    objectives.map(warning).collect()
}

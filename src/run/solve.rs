//! Search, then check, at rising precision.

use crate::numeric::in_z::{self, Functions};
use crate::numeric::simulate::{StepResponse, rounded};
use crate::report::{Finding, Outcome};
use crate::search;
use crate::search::audit::judged;
use crate::search::hints::with_hints;
use crate::trusted::algebra::{Number, enclose_f64};
use crate::trusted::arithmetic::Ring;
use crate::trusted::kernel::boxes::Space;
use crate::trusted::kernel::effort::{Allowance, at_rising_precision};
use crate::trusted::kernel::objective::{Gains, count_system, loop_of, with_gains};
use crate::trusted::kernel::sampled::{self, LoopGain};
use crate::trusted::kernel::step::IMPULSE;
use crate::trusted::kernel::{self, Answer, Checked, Failure, Proof, Work, with_real};
use crate::trusted::model::{
    Context, Dynamics, Entry, Gain, Goal, Measure, Objective, Problem, Quantity, SampledLoop, Source, Step,
    System, Target,
};
use crate::trusted::statement::{Statement, Status};

fn attempt(context: &Context, goal: &Goal, gains: Option<&Gains>, work: &mut Work) -> Checked<Outcome> {
    with_hints(work, |hints, work| {
        let proof = search::propose(context, goal, gains, hints, work)?;
        Ok(Outcome::Checked {
            answer: Box::new(kernel::check(context, goal, &proof, work)?),
            proof,
            bits: work.bits,
        })
    })
}

fn prove(context: &Context, goal: &Goal, gains: Option<&Gains>, work: &mut Work) -> Checked<Outcome> {
    at_rising_precision(work, |work| attempt(context, goal, gains, work))
}

/// The findings for a loop whose numbers are only enclosed, if `f64` and a little work settle them all.
pub(crate) fn at_first_precision(problem: &Problem, source: &dyn Source) -> Option<Vec<Finding>> {
    let context = Context { problem, source, progress: &drop };
    let mut allowance = Allowance::small();
    let mut settle = |goal: &Goal| allowance.spend(problem, |work| attempt(&context, goal, None, work)).ok();

    // The margins come first, since they spare `require stable` a second count.
    let mut margins = None;
    if problem.objectives.iter().any(|objective| matches!(objective.goal, Goal::Margins)) {
        margins = Some(settle(&Goal::Margins)?);
    }
    let mut stability = None;
    if let Some(Outcome::Checked { answer, bits, .. }) = &margins
        && let Some(stable) = answer.stability()
    {
        stability = Some(Outcome::Checked { answer: Box::new(stable), proof: Proof::Direct, bits: *bits });
    }

    let mut findings = Vec::with_capacity(problem.objectives.len());
    for objective in &problem.objectives {
        let known = match objective.goal {
            Goal::Margins => margins.take(),
            Goal::Stable => stability.take(),
            _ => None,
        };
        let outcome = known.or_else(|| settle(&objective.goal))?;
        findings.push(Finding { objective: objective.clone(), outcome, note: None });
    }
    Some(findings)
}

/// Each of the two responses gets an objective's budget.
fn with_twice_the_budget<T>(work: &mut Work, simulate: impl FnOnce(&mut u64) -> T) -> T {
    let mut budget = 2 * work.budget;
    let outcome = simulate(&mut budget);
    work.budget = budget / 2;
    outcome
}

/// There is none if the loop is not stable.
fn continuous_response(
    system: &System,
    until: Option<f64>,
    work: &mut Work,
) -> Checked<Option<StepResponse>> {
    let count = at_rising_precision(work, |work| with_real!(work, R => count_system::<R>(system, work)))?;
    if !count.is_stable() {
        return Ok(None);
    }
    let feedback = loop_of(system)?;
    let response = with_twice_the_budget(work, |budget| StepResponse::of(feedback, until, budget));
    response.map(Some).ok_or(Failure::Budget)
}

/// There is none if the loop is not stable.
fn sampled_response(
    feedback: &SampledLoop,
    until: Option<f64>,
    work: &mut Work,
) -> Checked<Option<StepResponse>> {
    let count = at_rising_precision(
        work,
        |work| with_real!(work, R => sampled::count(&LoopGain::<R>::new(feedback, work)?, work)),
    )?;
    if !count.is_stable() {
        return Ok(None);
    }
    let functions = Functions::of(feedback, work)?;
    with_twice_the_budget(work, |budget| StepResponse::of_sampled(feedback, &functions, until, budget))
        .map(Some)
}

/// The response of a stable loop. Of an unstable one there is only the proof that it is.
fn simulate(
    context: &Context,
    goal: &Goal,
    gains: Option<&Gains>,
    until: Option<&Number>,
    work: &mut Work,
) -> Checked<Outcome> {
    let system = &context.problem.system;
    let until = until.map(|until| enclose_f64(until).middle());
    let response = match system.as_sampled() {
        Some(feedback) => {
            sampled_response(&in_z::tuned(feedback, gains).ok_or(Failure::NoGains)?, until, work)?
        }
        None => continuous_response(&with_gains(system.continuous()?.clone(), gains)?, until, work)?,
    };
    match response {
        Some(response) => Ok(Outcome::Estimated { response: Box::new(response), gains: gains.cloned() }),
        None => prove(context, goal, gains, work),
    }
}

/// What a simulation makes of a figure that could not be proved.
fn estimate_in_words(problem: &Problem, figure: Step, work: &mut Work) -> Option<String> {
    let response = match &problem.system {
        Dynamics::Continuous(system) => continuous_response(system, None, work),
        Dynamics::Sampled(feedback) => sampled_response(feedback, None, work),
    };
    let StepResponse { setpoint, disturbance, .. } = response.ok()??;
    let signal = if figure.entry() == Entry::Load { disturbance? } else { setpoint };
    let value = rounded(signal.figure(Target::Step(figure), signal.duration()).value()?);
    let whose = if problem.uncertain.is_empty() { "" } else { " for the nominal plant" };
    let unit = if Measure::Step(figure).quantity() == Quantity::Percentage { "%" } else { "" };
    Some(format!("; a simulation estimates {value}{unit}{whose}, with no proof"))
}

/// Says so if a refutation rests on an integrator or a filter that a gain of 0 has kept.
fn blame_on_a_kept_part(context: &Context, finding: &Finding, work: &mut Work) -> Option<&'static str> {
    let system =
        context.problem.system.as_continuous().filter(|_| finding.objective.goal.step_figure().is_none())?;
    let space = Space::new(context);
    let failing = match finding.answer()? {
        Answer::Stable(_) | Answer::Requirement(_) | Answer::Margins(_) => system.clone(),
        Answer::RobustStable(found) => space.system_at(&found.counterexample.as_ref()?.0, work).ok()?,
        Answer::RobustRequirement(found) => space.system_at(&found.plant, work).ok()?,
        _ => return None,
    };
    let failing = with_gains(failing, finding.gains()).ok()?;
    let feedback = failing.as_loop()?;
    let is_zero = |gain| feedback.controller.value(gain).is_some_and(Number::is_zero);
    let mut smaller = feedback.controller.clone();
    let mut note = None;
    if is_zero(Gain::Kd) && !smaller.filter().is_zero() {
        smaller = smaller.fixing(Gain::Kd, &Number::ZERO);
        note = Some(
            "This rests on the filter, whose pole stays because kd is uncertain. With kd fixed at 0, that loop passes.",
        );
    }
    if is_zero(Gain::Ki) {
        smaller = smaller.fixing(Gain::Ki, &Number::ZERO);
        note = Some(
            "This rests on the integrator, whose root at 0 stays because ki is uncertain. With ki fixed at 0, that loop passes.",
        );
    }
    let note = note?;
    let system = System::Loop(feedback.with(smaller));
    let passes = match &finding.objective.goal {
        Goal::Require(requirement) => judged::<f64>(context, &system, requirement, work).ok()?.0.holds,
        _ => count_system::<f64>(&system, work).ok()?.is_stable(),
    };
    passes.then_some(note)
}

pub(crate) fn all(context: &Context) -> Vec<Finding> {
    let (problem, mut allowance) = (context.problem, Allowance::new());
    let mut settle = |objective: &Objective, tuner: Option<&Finding>| {
        let goal = &objective.goal;
        let outcome = allowance.spend_on(goal, problem, |work| {
            let mut gains = None;
            if let Some(tuner) = tuner.filter(|_| goal.needs_fixed_gains()) {
                gains = Some(tuner.statement().and_then(Statement::chosen_gains).ok_or(Failure::NoGains)?);
            }
            match goal {
                Goal::StepResponse { until } => simulate(context, goal, gains, until.as_ref(), work),
                _ => prove(context, goal, gains, work),
            }
        });
        let mut outcome = outcome.unwrap_or_else(|failure| Outcome::undecided(&failure, problem));
        if let (Outcome::Undecided { reason, .. }, Some(figure), None) =
            (&mut outcome, goal.step_figure(), tuner)
            && reason != IMPULSE
        {
            reason.extend(allowance.spend(problem, |work| estimate_in_words(problem, figure, work)));
        }
        let mut finding = Finding { objective: objective.clone(), outcome, note: None };
        if finding.status() == Status::Refuted {
            finding.note = allowance.spend(problem, |work| blame_on_a_kept_part(context, &finding, work));
        }
        finding
    };
    // The requirements are about the gains of the first optimum or region, wherever its line stands.
    let tuner = problem.tuner().map(|objective| settle(objective, None));
    let finding = |objective: &Objective| {
        tuner
            .clone()
            .filter(|it| it.line() == objective.line)
            .unwrap_or_else(|| settle(objective, tuner.as_ref()))
    };
    problem.objectives.iter().map(finding).collect()
}

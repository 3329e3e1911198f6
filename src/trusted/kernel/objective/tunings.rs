//! `find tunings`: each classical rule's digits, with their verdict and margins.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::gains::Gains;
use super::margins::{AuditProof, Margins, Unstable, margins};
use crate::trusted::algebra::{Number, enclose_f64};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::audit::gain_margins;
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{FirstOrder, Gain, Loop, RULES};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct RuleProof {
    pub(crate) gains: Gains,
    pub(crate) margins: AuditProof,
}

/// A rule's gains with their margins, or why it does not apply.
pub(crate) type Tuning = Result<(Gains, Result<Margins, Unstable>), &'static str>;

/// For each rule its kp, ki and kd, or why none applies.
pub(crate) fn rule_gains<R: Real>(
    feedback: &Loop,
    lambda: Option<&Number>,
    work: &mut Work,
) -> Checked<Result<Vec<[Number; 3]>, &'static str>> {
    const UNSUITED: Failure = Failure::Hypothesis("the plant is not of first order with a delay");
    let plant = match FirstOrder::of(feedback).ok_or(UNSUITED)? {
        Ok(plant) => plant,
        Err(reason) => return Ok(Err(reason)),
    };
    // A loop gain that stays below 1 is stable, so its gain margin leads to the ultimate gain.
    let gentle = Number::fraction(1, 2).over(&plant.gain).ok_or(UNSUITED)?;
    let edge = gain_margins::<R>(&feedback.under([(Gain::Kp, Some(gentle.clone()))]).gain(), work)?.up;
    let period = f64::pi(0) * Interval::whole(2) / edge.frequency.ok_or(UNSUITED)?.range.to_double();
    let ultimate = [Number::Within(edge.value.range.to_double(), 0) * gentle, Number::Within(period, 0)];
    let with_derivative = feedback.controller.has(Gain::Kd)
        || feedback.controller.per_kc().iter().any(|(gain, _)| *gain == Gain::Kd);
    RULES
        .iter()
        .map(|rule| plant.tuned(rule, with_derivative, lambda, &ultimate).ok_or(UNSUITED))
        .collect::<Checked<_>>()
        .map(Ok)
}

impl Gains {
    /// The plant under exactly these gains, in the parallel form without a filter.
    pub(crate) fn on_plant_of(&self, feedback: &Loop) -> Loop {
        feedback.under(self.list().into_iter().map(|(gain, value)| (gain, Some(value.number()))))
    }
}

pub(super) fn tunings<R: Real>(
    feedback: &Loop,
    lambda: Option<&Number>,
    proofs: &BTreeMap<String, RuleProof>,
    work: &mut Work,
) -> Checked<Vec<Tuning>> {
    let all = match rule_gains::<R>(feedback, lambda, work)? {
        Ok(all) => all,
        Err(reason) => return Ok(RULES.map(|_| Err(reason)).into()),
    };
    let tuning = |(rule, exact): (&&str, [Number; 3])| {
        let RuleProof { gains, margins: proof } =
            proofs.get(*rule).ok_or(Failure::Hypothesis("a rule is left out"))?;
        let is_near = |(digits, exact): (&Option<crate::trusted::algebra::Decimal>, &Number)| {
            digits.as_ref().is_some_and(|digits| {
                enclose_f64(&(digits.number() - exact)).abs().high
                    <= (enclose_f64(exact).abs() * Interval::exactly(1e-4)).low
            })
        };
        require(
            gains.kc.is_none() && [&gains.kp, &gains.ki, &gains.kd].into_iter().zip(&exact).all(is_near),
            "a gain is not the one that its rule gives",
        )?;
        Ok(Ok((gains.clone(), margins::<R>(&gains.on_plant_of(feedback).gain(), proof, work)?)))
    };
    RULES.iter().zip(all).map(tuning).collect()
}

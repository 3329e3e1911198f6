//! `find tunings`: each classical rule's digits, with their verdict and margins.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::gains::Gains;
use super::margins::{AuditProof, Margins, Unstable, margins};
use crate::trusted::algebra::{Decimal, Number, enclose_f64};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::audit::gain_margins;
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{FirstOrder, Gain, Loop, RULES};

/// The relative error that a gain's digits may have, which five of them meet.
const ROUNDING: f64 = 1e-4;

const UNSUITED: Failure = Failure::Hypothesis("the plant is not of first order with a delay");

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct RuleProof {
    pub(crate) gains: Gains,
    pub(crate) margins: AuditProof,
}

/// A rule's gains with their margins, or why it does not apply.
pub(crate) type Tuning = Result<(Gains, Result<Margins, Unstable>), &'static str>;

/// For each rule, digits that are within [`ROUNDING`] of its gains, and the margins at exactly those digits.
///
/// Proof: docs/theory/design.md#tunings.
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
    let mut tunings = Vec::new();
    for (rule, [kp, ki, kd]) in RULES.iter().zip(&all) {
        let proof = proofs.get(*rule).ok_or(Failure::Hypothesis("a rule is left out"))?;
        let gains = &proof.gains;
        let are_near = is_near(gains.kp.as_ref(), kp)
            && is_near(gains.ki.as_ref(), ki)
            && is_near(gains.kd.as_ref(), kd);
        require(
            gains.kc.is_none() && gains.named.is_empty() && are_near,
            "a gain is not the one that its rule gives",
        )?;
        let found = margins::<R>(&gains.on_plant_of(feedback).gain(), &proof.margins, work)?;
        tunings.push(Ok((gains.clone(), found)));
    }
    Ok(tunings)
}

/// Whether there are digits, and |digits − exact| ≤ [`ROUNDING`]·|exact|.
fn is_near(digits: Option<&Decimal>, exact: &Number) -> bool {
    let Some(digits) = digits else { return false };
    let error = enclose_f64(&(digits.number() - exact)).abs();
    let allowed = enclose_f64(exact).abs() * Interval::exactly(ROUNDING);
    error.high <= allowed.low
}

/// For each rule its kp, ki and kd, or why none applies.
pub(crate) fn rule_gains<R: Real>(
    feedback: &Loop,
    lambda: Option<&Number>,
    work: &mut Work,
) -> Checked<Result<Vec<[Number; 3]>, &'static str>> {
    let plant = match FirstOrder::of(feedback).ok_or(UNSUITED)? {
        Ok(plant) => plant,
        Err(reason) => return Ok(Err(reason)),
    };
    let ultimate = ultimate_gain_and_period::<R>(feedback, &plant, work)?;
    let controller = &feedback.controller;
    let with_derivative =
        controller.has(Gain::Kd) || controller.per_kc().iter().any(|(gain, _)| *gain == Gain::Kd);
    let mut all = Vec::new();
    for rule in &RULES {
        all.push(plant.tuned(rule, with_derivative, lambda, &ultimate).ok_or(UNSUITED)?);
    }
    Ok(Ok(all))
}

/// The kp at which the plant under a P controller starts to oscillate, and the period of that oscillation.
fn ultimate_gain_and_period<R: Real>(
    feedback: &Loop,
    plant: &FirstOrder,
    work: &mut Work,
) -> Checked<[Number; 2]> {
    // A loop gain that stays below 1 is stable, so its gain margin leads to the ultimate gain.
    let small_kp = Number::fraction(1, 2).over(&plant.gain).ok_or(UNSUITED)?;
    let stable_loop = feedback.under([(Gain::Kp, Some(small_kp.clone()))]);
    let margin = gain_margins::<R>(&stable_loop.gain(), work)?.up;
    // Ku = margin·kp and Tu = 2π/ω
    let omega = margin.frequency.ok_or(UNSUITED)?.range.to_double();
    let gain = Number::Within(margin.value.range.to_double(), 0) * small_kp;
    let period = f64::pi(0) * Interval::whole(2) / omega;
    Ok([gain, Number::Within(period, 0)])
}

impl Gains {
    /// The plant under exactly these gains, in the parallel form without a filter.
    pub(crate) fn on_plant_of(&self, feedback: &Loop) -> Loop {
        feedback.under(self.list().into_iter().map(|(gain, value)| (gain, Some(value.number()))))
    }
}

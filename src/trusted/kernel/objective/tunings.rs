//! `find tunings`: each classical rule's digits, with their verdict and margins.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::gains::Gains;
use super::margins::{AuditProof, Margins, Unstable, margins};
use crate::trusted::algebra::{Decimal, Number, enclose_f64};
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::design::{lags, ultimate};
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::{FirstOrder, Gain, Loop, RULES, Suited, gains_by_rule};

/// The relative error that a gain's digits may have, which five of them meet.
const ROUNDING: f64 = 1e-4;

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
    // A certificate may give no rule at all for a first-order plant that integrates or is not stable.
    if proofs.is_empty()
        && let Some(Err(reason)) = FirstOrder::of(feedback)
    {
        return Ok(RULES.map(|_| Err(reason)).into());
    }
    let mut tunings = Vec::new();
    for (rule, exact) in RULES.iter().zip(&rule_gains::<R>(feedback, lambda, work)?) {
        let [kp, ki, kd] = match exact {
            Ok(gains) => gains,
            Err(reason) => {
                tunings.push(Err(*reason));
                continue;
            }
        };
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

/// For each rule its kp, ki and kd, or why it does not apply.
pub(crate) fn rule_gains<R: Real>(
    feedback: &Loop,
    lambda: Option<&Number>,
    work: &mut Work,
) -> Checked<[Suited<[Number; 3]>; RULES.len()]> {
    let first_order =
        FirstOrder::of(feedback).unwrap_or(Err("it is meant for a first-order plant with a delay"));
    let ultimate = ultimate::<R>(feedback, work)?;
    let lags = lags::<R>(feedback, work)?;
    let controller = &feedback.controller;
    let with_derivative =
        controller.has(Gain::Kd) || controller.per_kc().iter().any(|(gain, _)| *gain == Gain::Kd);
    Ok(gains_by_rule(first_order, ultimate, lags, with_derivative, lambda))
}

impl Gains {
    /// The plant under exactly these gains, in the parallel form without a filter.
    pub(crate) fn on_plant_of(&self, feedback: &Loop) -> Loop {
        feedback.under(self.list().into_iter().map(|(gain, value)| (gain, Some(value.number()))))
    }
}

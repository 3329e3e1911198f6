//! Finding designs and their proofs.

mod bound;
mod evolve;
mod judge;
mod limit;
mod optimum;
mod place;
mod seeds;

use std::collections::BTreeMap;

pub(super) use optimum::optimum;
pub(super) use place::{mid, placement};

use super::audit::{measures, peak};
use super::rough::digits;
use crate::trusted::algebra::{Number, enclose};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::audit::PeakProof;
use crate::trusted::kernel::objective::{
    Gains, RuleProof, has_pole_on_axis, rule_gains, sensitivity_function,
};
use crate::trusted::kernel::{Checked, Failure, Work};
use crate::trusted::model::{Context, Gain, Loop, MARGINS, RULES, System};

pub(super) fn tunings<R: Real>(
    feedback: &Loop,
    lambda: Option<&Number>,
    hints: &[Failure],
    work: &mut Work,
) -> Checked<BTreeMap<String, RuleProof>> {
    let all = rule_gains::<R>(feedback, lambda, work)?;
    let proof = |(rule, exact): (&&str, [Number; 3])| {
        let short =
            |(gain, value): (Gain, &Number)| Ok((gain, digits(&enclose::<rug::Float>(value, 128), 5)?));
        let gains: Gains =
            [Gain::Kp, Gain::Ki, Gain::Kd].into_iter().zip(&exact).map(short).collect::<Checked<_>>()?;
        let margins = measures::<R>(&System::Loop(gains.on_plant_of(feedback)), &MARGINS, None, hints, work)?;
        Ok(((*rule).to_owned(), RuleProof { gains, margins }))
    };
    RULES.iter().zip(all).filter_map(|(rule, exact)| Some((rule, exact.ok()?))).map(proof).collect()
}

pub(super) fn sensitivity<R: Real>(
    context: &Context,
    name: &str,
    hints: &[Failure],
    work: &mut Work,
) -> Checked<Option<PeakProof>> {
    let function = sensitivity_function(context, name)?;
    (!has_pole_on_axis::<R>(&function, work)?).then(|| peak::<R>(&function, hints, None, work)).transpose()
}

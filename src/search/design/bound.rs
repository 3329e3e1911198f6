//! Finding a bound on what any gains can achieve.

use super::judge::Judge;
use super::limit::limit_proof;
use crate::search::regions::none_pass;
use crate::search::rough::digits;
use crate::trusted::algebra::Decimal;
use crate::trusted::arithmetic::{Interval, Real};
use crate::trusted::kernel::boxes::{Plant, Space};
use crate::trusted::kernel::objective::{Beyond, OptimumProof};
use crate::trusted::kernel::{Checked, Failure, Work};

/// How far beyond the best value a bound is tried, in turn. Only the first makes the optimum proved.
const SHARES: [f64; 4] = [8.5e-3, 0.03, 0.1, 0.5];

pub(super) enum Outcome {
    /// A proof with nothing but its bound, which it may lack.
    Bounded(Box<OptimumProof>),
    /// These values seem to do better.
    Beaten(Vec<f64>),
}

pub(super) struct Bounder<'a> {
    pub(super) space: &'a Space<'a>,
    pub(super) judge: &'a Judge<'a>,
    pub(super) plants: &'a [Plant],
    /// Stabilizing values from all over.
    pub(super) tried: Vec<Vec<f64>>,
    /// Whether better values can still be followed up.
    pub(super) may_be_beaten: bool,
}

impl Bounder<'_> {
    /// A bound just beyond the value or, without one, a proof that no gains meet the requirements.
    pub(super) fn bound<R: Real>(&self, value: Option<f64>, work: &mut Work) -> Checked<Outcome> {
        for share in SHARES {
            let side = if self.judge.aim.maximize { 1.0 } else { -1.0 };
            let beyond =
                value.map(|value| digits(&Interval::<f64>::exactly(value + side * share * value.abs()), 4));
            let bound = beyond.transpose()?;
            let question = self.judge.aim.question(self.space, bound.as_ref())?;
            let parts = if share == SHARES[0] { 2 } else { 6 };
            match work.lend(parts, |work| none_pass(&question, self.plants.to_vec(), work)) {
                Ok(outside) => {
                    let beyond = Some(Beyond { bound, outside });
                    return Ok(Outcome::Bounded(Box::new(OptimumProof {
                        beyond,
                        ..OptimumProof::default()
                    })));
                }
                Err(Failure::Near(better))
                    if self.may_be_beaten
                        && self.is_within_reach(&better)
                        && self.judge.responds_as_required(&better, work) =>
                {
                    return Ok(Outcome::Beaten(better));
                }
                Err(_) => {}
            }
            if share == SHARES[0]
                && let Some(proof) = self.by_stabilizing_set::<R>(bound, work)?
            {
                return Ok(Outcome::Bounded(Box::new(proof)));
            }
            if value.is_none() {
                break;
            }
        }
        Ok(Outcome::Bounded(Box::default()))
    }

    fn is_within_reach(&self, values: &[f64]) -> bool {
        values.iter().zip(&self.judge.reaches).all(|(value, reach)| value.abs() < *reach)
    }

    fn by_stabilizing_set<R: Real>(
        &self,
        bound: Option<Decimal>,
        work: &mut Work,
    ) -> Checked<Option<OptimumProof>> {
        let Some(nominal) = self.judge.loops[0].as_continuous() else { return Ok(None) };
        if !nominal.tuned.is_empty() || (bound.is_some() && nominal.controller.free().len() > 1) {
            return Ok(None);
        }
        let limit = limit_proof::<R>(self.space, self.judge, self.plants, bound, self.tried.clone(), work)?;
        Ok(limit.map(|limit| OptimumProof { limit: Some(limit), ..OptimumProof::default() }))
    }
}

//! The proof of an objective, as a certificate holds it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::design::DesignProof;
use super::feasible::RegionProof;
use super::gains::Gains;
use super::limit::Limit;
use super::margins::AuditProof;
use super::robust::BoxProof;
use super::set_proof::SetProof;
use super::step::StepProof;
use super::tunings::RuleProof;
use crate::trusted::algebra::{Decimal, Number, sign_of};
use crate::trusted::kernel::audit::{PeakProof, RootsProof};
use crate::trusted::kernel::regions::Exclusion;
use crate::trusted::kernel::{Checked, Failure, require};
use crate::trusted::model::Measure;

pub(super) const WRONG_KIND: Failure =
    Failure::Hypothesis("the proof is not of the kind that the objective needs");

/// What the kernel needs to settle an objective without searching.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub(crate) enum Proof {
    /// The rules need nothing but the loop.
    Direct,
    /// The range that was picked for an objective that left it open.
    Range {
        end: Decimal,
    },
    Set(Box<SetProof>),
    Audit(Box<AuditProof>),
    Roots(RootsProof),
    Box(Box<BoxProof>),
    Design(Box<DesignProof>),
    Peak {
        peak: Option<PeakProof>,
    },
    Rules {
        rules: BTreeMap<String, RuleProof>,
    },
    Optimum(Box<OptimumProof>),
    Region(Box<RegionProof>),
    Step(Box<StepProof>),
    /// For a sampled loop: the frequencies that a result states for its peaks, which are witnesses. A certificate
    /// holds them in the result alone.
    #[serde(skip)]
    PeaksAt {
        frequencies: Vec<(Measure, [Decimal; 2])>,
        proof: Box<Proof>,
    },
    /// An objective, for the gains that an `optimum` or a `region` recommends.
    Tuned {
        gains: Gains,
        proof: Box<Proof>,
    },
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct OptimumProof {
    /// None if the claim is that no gains meet the requirements.
    pub(crate) recommended: Option<Gains>,
    /// For stability, and then for each `require` line, at those gains.
    pub(crate) requirements: Vec<Proof>,
    pub(crate) value: AuditProof,
    /// A figure of the step response, which nothing checks.
    pub(crate) estimate: Option<f64>,
    /// What the search suspects, which nothing checks.
    pub(crate) warning: Option<String>,
    pub(crate) limit: Option<Limit>,
    /// The same claim as `limit`, for any unknowns.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) beyond: Option<Beyond>,
}

/// That no gains which meet the requirements do as well as the bound or, without one, that there are none.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Beyond {
    pub(crate) bound: Option<Decimal>,
    pub(crate) outside: Exclusion,
}

/// The positive end of a range: the one that the spec asks for, or else the one that the proof picks.
pub(super) fn end_of_range(asked: Option<&Number>, proof: &Proof) -> Checked<Option<Number>> {
    let picked = if let Proof::Range { end } = proof {
        Some(end.number())
    } else if let Proof::Direct = proof {
        None
    } else {
        return Err(WRONG_KIND);
    };
    let end = asked.cloned().or(picked);
    if let Some(end) = &end {
        require(sign_of(end) == Some(1), "the range is empty")?;
    }
    Ok(end)
}

//! `find margins`, and what is said of an unstable loop in its place.

use serde::{Deserialize, Serialize};

use super::rough::RoughProof;
use crate::trusted::algebra::{Decimal, Quasi};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::audit::{self, Crossover, Measurement, PeakProof, Root, RootsProof};
use crate::trusted::kernel::count::{Count, count_closed};
use crate::trusted::kernel::{Checked, Failure, Value, Work};
use crate::trusted::model::{Measure, Peak, Transfer};

/// Each measure uses the fields that it needs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct AuditProof {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) peak_sensitivity: Option<PeakProof>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) peak_complementary: Option<PeakProof>,
    /// For any other peak, and for the disk margin.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) peak: Option<PeakProof>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) decay_rate: Option<[Decimal; 2]>,
    /// For a requirement, in place of the above: a wide enclosure that decides it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) rough: Option<RoughProof>,
    /// For an unstable loop: the roots that lie furthest right.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) rightmost: Option<RootsProof>,
}

#[derive(Clone, Debug)]
pub(crate) struct Unstable {
    pub(crate) count: Count,
    pub(crate) rightmost: Option<Root>,
}

#[derive(Clone, Debug)]
pub(crate) struct Margins {
    /// In the order of [`MARGINS`].
    pub(crate) measures: [Measurement; 6],
    /// The phase margin at each crossover.
    pub(crate) crossovers: Vec<Measurement>,
}

impl AuditProof {
    pub(crate) fn peak(&self, measure: Measure) -> Checked<&PeakProof> {
        let proof = if measure == Measure::Peak(Peak::Sensitivity) {
            &self.peak_sensitivity
        } else if measure == Measure::Peak(Peak::Complementary) {
            &self.peak_complementary
        } else {
            &self.peak
        };
        proof.as_ref().ok_or(Failure::Hypothesis("the bound on a peak is missing"))
    }

    pub(crate) fn set_peak(&mut self, measure: Measure, proof: PeakProof) {
        if measure == Measure::Peak(Peak::Sensitivity) {
            self.peak_sensitivity = Some(proof);
        } else if measure == Measure::Peak(Peak::Complementary) {
            self.peak_complementary = Some(proof);
        } else {
            self.peak = Some(proof);
        }
    }

    /// What is said of a δ that is not stable: its count, and its rightmost root if the proof shows one.
    pub(super) fn unstable<R: Real>(
        &self,
        delta: &Quasi,
        count: Count,
        work: &mut Work,
    ) -> Checked<Unstable> {
        let Some(proof) = &self.rightmost else { return Ok(Unstable { count, rightmost: None }) };
        let roots = audit::roots::<R>(delta, None, proof, work)?;
        Ok(Unstable { count, rightmost: clearly_rightmost(roots) })
    }
}

/// The first root, if all others lie left of it. Where real parts cannot be told apart, none is the rightmost.
fn clearly_rightmost(roots: Vec<Root>) -> Option<Root> {
    let mut roots = roots.into_iter();
    let first = roots.next()?;
    if roots.all(|other| other.re.range.is_below(&first.re.range)) { Some(first) } else { None }
}

/// Encloses each margin and peak of a stable loop to the tolerance, or proves that the loop is not stable.
///
/// Proof: docs/theory/margins.md#margins-and-peaks.
pub(super) fn margins<R: Real>(
    gain: &Transfer,
    proof: &AuditProof,
    work: &mut Work,
) -> Checked<Result<Margins, Unstable>> {
    let count = count_closed::<R>(gain, work)?;
    if count.is_stable() {
        return of_stable_loop::<R>(gain, proof, work).map(Ok);
    }
    // A proof that bounds a peak takes the loop for stable.
    if proof.peak_sensitivity.is_some() {
        return Err(Failure::Unstable);
    }
    proof.unstable::<R>(&gain.closed(), count, work).map(Err)
}

fn of_stable_loop<R: Real>(gain: &Transfer, proof: &AuditProof, work: &mut Work) -> Checked<Margins> {
    let sensitivity =
        audit::peak::<R>(&gain.sensitivity(), proof.peak(Measure::Peak(Peak::Sensitivity))?, work)?;
    let complementary =
        audit::peak::<R>(&gain.complementary(), proof.peak(Measure::Peak(Peak::Complementary))?, work)?;
    let factors = audit::gain_margins::<R>(gain, work)?;
    let crossovers = audit::crossovers::<R>(gain, work)?;
    let phase = audit::phase_margin(&crossovers, work);
    let delay = audit::delay_margin(gain, &crossovers, work)?;

    Margins::tight([factors.up, factors.down, phase, delay, sensitivity, complementary], &crossovers, work)
}

impl Margins {
    /// The margins, if each is enclosed to the tolerance.
    pub(super) fn tight<R: Real>(
        mut measures: [Measurement; 6],
        crossovers: &[Crossover<R>],
        work: &Work,
    ) -> Checked<Self> {
        for measure in &mut measures {
            *measure = measure.clone().tight(work)?;
        }
        let mut at_crossovers = Vec::new();
        for crossover in crossovers {
            let margin = Value::within(&crossover.phase_margin(work));
            let frequency = Value::within(&crossover.frequency).tight(work)?;
            at_crossovers.push(Measurement::at(margin, Some(frequency)).tight(work)?);
        }
        Ok(Self { measures, crossovers: at_crossovers })
    }
}

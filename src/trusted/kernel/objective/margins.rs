//! `find margins`, and what is said of an unstable loop in its place.

use serde::{Deserialize, Serialize};

use super::rough::RoughProof;
use crate::trusted::algebra::{Decimal, Quasi};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::audit::{self, Measurement, PeakProof, Root, RootsProof};
use crate::trusted::kernel::count::{Count, count_closed};
use crate::trusted::kernel::{Checked, Failure, Value, Work};
use crate::trusted::model::{Peak, Transfer};

/// Each measure uses the fields that it needs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct AuditProof {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) peak_sensitivity: Option<PeakProof>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) peak_complementary: Option<PeakProof>,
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
    pub(crate) fn peak(&self, peak: Peak) -> Checked<&PeakProof> {
        let proof = match peak {
            Peak::Sensitivity => &self.peak_sensitivity,
            Peak::Complementary => &self.peak_complementary,
        };
        proof.as_ref().ok_or(Failure::Hypothesis("the bound on a peak is missing"))
    }

    pub(crate) fn set_peak(&mut self, peak: Peak, proof: PeakProof) {
        match peak {
            Peak::Sensitivity => self.peak_sensitivity = Some(proof),
            Peak::Complementary => self.peak_complementary = Some(proof),
        }
    }

    pub(crate) fn unstable<R: Real>(
        &self,
        delta: &Quasi,
        count: Count,
        work: &mut Work,
    ) -> Checked<Unstable> {
        let roots =
            self.rightmost.as_ref().map(|proof| audit::roots::<R>(delta, None, proof, work)).transpose()?;
        let rightmost = roots.and_then(|roots| {
            // Of roots whose real parts cannot be told apart, none can be called the rightmost.
            let is_clear = roots.iter().skip(1).all(|other| other.re.range.is_below(&roots[0].re.range));
            roots.into_iter().next().filter(|_| is_clear)
        });
        Ok(Unstable { count, rightmost })
    }
}

pub(crate) fn margins<R: Real>(
    gain: &Transfer,
    proof: &AuditProof,
    work: &mut Work,
) -> Checked<Result<Margins, Unstable>> {
    let count = count_closed::<R>(gain, work)?;
    if !count.is_stable() {
        return match proof.peak_sensitivity {
            Some(_) => Err(Failure::Unstable),
            None => proof.unstable::<R>(&gain.closed(), count, work).map(Err),
        };
    }
    let mut peak = |peak| audit::peak::<R>(&gain.closed_loop(peak), proof.peak(peak)?, work);
    let (sensitivity, complementary) = (peak(Peak::Sensitivity)?, peak(Peak::Complementary)?);
    let (factors, crossovers) = (audit::gain_margins::<R>(gain, work)?, audit::crossovers::<R>(gain, work)?);
    let (phase, delay) =
        (audit::phase_margin(&crossovers, work), audit::delay_margin(gain, &crossovers, work)?);
    let [a, b, c, d, e, f] =
        [factors.up, factors.down, phase, delay, sensitivity, complementary].map(|margin| margin.tight(work));
    let crossovers = crossovers.iter().map(|it| {
        Measurement::at(
            Value::within(&it.phase_margin(work)),
            Some(Value::within(&it.frequency).tight(work)?),
        )
        .tight(work)
    });
    Ok(Ok(Margins { measures: [a?, b?, c?, d?, e?, f?], crossovers: crossovers.collect::<Checked<_>>()? }))
}

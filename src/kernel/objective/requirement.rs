//! `require` on a measure of one loop, decided as finely as it needs.

use rug::Float;

use super::count_system;
use super::margins::{AuditProof, Unstable};
use crate::kernel::audit::{self, Margin};
use crate::kernel::count::{Count, count_closed};
use crate::kernel::{Checked, Failure, Real, Value, Work, sign_of};
use crate::model::{Measure, Number, Requirement, System, Transfer};

const TIE: Failure = Failure::Precision("a value that is equal, or all but equal, to its bound");

#[derive(Clone, Debug)]
pub(crate) struct Judgement {
    pub(crate) holds: bool,
    pub(crate) measured: Result<Margin, Unstable>,
}

impl Requirement {
    /// Whether a value meets the bound, if its enclosure or its exact form shows that.
    pub(crate) fn judge(&self, value: &Value, work: &Work) -> Option<bool> {
        let side = if self.at_least { 1 } else { -1 };
        if let Some(sign) = value.exact.as_ref().and_then(|exact| sign_of(&(exact - &self.bound))) {
            return Some(sign * side >= 0);
        }
        let (value, bound) = (value.range.signed(side), work.number::<Float>(&self.bound).signed(side));
        if value.low >= bound.high { Some(true) } else { value.is_below(&bound).then_some(false) }
    }
}

/// A measure of a stable loop gain, with the verdict if the enclosure leaves a tie that algebra settles.
fn of_gain<R: Real>(
    gain: &Transfer,
    requirement: &Requirement,
    proof: &AuditProof,
    work: &mut Work,
) -> Checked<(Margin, bool)> {
    let Requirement { measure, bound, at_least, .. } = requirement;
    let settle = |margin: Margin, work: &mut Work, tie: &dyn Fn(&mut Work) -> Checked<bool>| {
        let holds = requirement.judge(&margin.value, work).map_or_else(|| tie(work), Ok)?;
        Ok((margin, holds))
    };
    match measure {
        Measure::GainMargin | Measure::GainMarginDown => {
            let found = audit::gain_margins::<R>(gain, work)?;
            let margin = if *measure == Measure::GainMargin { found.up } else { found.down };
            let range = margin.value.range.clone();
            let mut near = found
                .criticals
                .iter()
                .filter(|it| it.factor.to_float().meets(&range.hull(&work.number(bound))));
            let alone =
                near.next().is_some_and(|it| it.factor.to_float().low <= range.low) && near.next().is_none();
            // If the bound is itself critical, and only one critical factor is near, it is that one.
            // With a delay the list of them ends at the tail, so it could be one that is not listed.
            let is_complete = gain.numerator.polynomial().and(gain.denominator.polynomial()).is_some();
            settle(margin, work, &|work| {
                let scaled = Transfer {
                    numerator: gain.numerator.scaled(bound),
                    denominator: gain.denominator.clone(),
                };
                let is_critical = is_complete
                    && alone
                    && matches!(count_closed::<R>(&scaled, work)?, Count::RightAndOnAxis(_));
                if is_critical { Ok(true) } else { Err(TIE) }
            })
        }
        Measure::PhaseMargin => {
            let crossovers = audit::crossovers::<R>(gain, work)?;
            settle(audit::phase_margin(&crossovers, work), work, &|work| {
                audit::phase_margin_is(gain, &crossovers, bound, work).map(|()| true).ok_or(TIE)
            })
        }
        Measure::DelayMargin => {
            let crossovers = if audit::has_no_delay_margin(gain)? {
                Vec::new()
            } else {
                audit::crossovers::<R>(gain, work)?
            };
            settle(audit::delay_margin(gain, &crossovers, work)?, work, &|_| Err(TIE))
        }
        _ => {
            let (quotient, proof) = (gain.peaked(*measure), proof.peak(*measure)?);
            settle(audit::peak::<R>(&quotient, proof, work)?, work, &|work| {
                let reached =
                    requirement.judge(&audit::reached::<R>(&quotient, proof.frequency.as_ref(), work)?, work);
                match (at_least, reached) {
                    (true, Some(true)) | (false, Some(false)) => Ok(*at_least),
                    (true, _) => Err(TIE),
                    (false, _) => audit::stays_below::<R>(&quotient, bound, work)
                        .map(|()| true)
                        .map_err(|failure| if failure == Failure::Budget { failure } else { TIE }),
                }
            })
        }
    }
}

pub(crate) fn judgement<R: Real>(
    system: &System,
    requirement: &Requirement,
    proof: &AuditProof,
    work: &mut Work,
) -> Checked<Judgement> {
    let feedback = || super::loop_of(system);
    if let Measure::Gain(gain) = requirement.measure {
        let value = feedback()?.controller.parallel().value(gain).cloned().unwrap_or(Number::ZERO);
        let value = Value::exactly(&value, work);
        return Ok(Judgement {
            holds: requirement.judge(&value, work).ok_or(TIE)?,
            measured: Ok(Margin::at(value, None)),
        });
    }
    let (count, delta) = (count_system::<R>(system, work)?, system.characteristic());
    let holds = match requirement.measure {
        Measure::DecayRate if count == Count::IllPosed => !requirement.at_least,
        Measure::DecayRate => {
            audit::decay_meets::<R>(&delta, &requirement.bound, requirement.at_least, work)?
        }
        _ => false,
    };
    if !count.is_stable() {
        return Ok(Judgement { holds, measured: Err(proof.unstable::<R>(&delta, count, work)?) });
    }
    let (margin, holds) = match requirement.measure {
        Measure::DecayRate => {
            (Margin::at(audit::decay_rate::<R>(&delta, proof.decay_rate.as_ref(), work)?, None), holds)
        }
        _ => of_gain::<R>(&feedback()?.gain(), requirement, proof, work)?,
    };
    Ok(Judgement { holds, measured: Ok(margin.tight(work)?) })
}

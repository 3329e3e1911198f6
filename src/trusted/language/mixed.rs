//! Values that have z in them: a function of z, times some held functions of s, times a function of s.

use std::sync::Arc;

use rug::Integer;

use super::evaluated::{Evaluated, SampledPart};
use super::fault::{Fault, Outcome};
use super::fraction::Fraction;
use super::in_z::InZ;
use super::limits::{self, ORDER};
use super::meter::Meter;
use super::tree::Link;
use crate::trusted::algebra::Number;

impl From<InZ> for SampledPart {
    fn from(in_z: InZ) -> Self {
        Self { in_z, held: Vec::new() }
    }
}

impl SampledPart {
    fn hold(&mut self, more: &[Fraction]) -> Outcome<()> {
        self.held.extend_from_slice(more);
        if self.held.len() > ORDER {
            return Err(limits::order_too_high());
        }
        Ok(())
    }
}

impl Evaluated {
    pub(super) fn of_samples(part: SampledPart) -> Self {
        Self { sampled: Some(Arc::new(part)), ..Self::function(Number::ONE.into()) }
    }

    /// Whether it has a part in s that is behind no hold.
    pub(super) fn has_s(&self) -> bool {
        !self.fraction.above.is_constant() || !self.fraction.below.is_constant()
    }

    /// All but its part in s, which is 1 if it has no z.
    pub(super) fn sampled_part(&self) -> SampledPart {
        match &self.sampled {
            Some(part) => SampledPart::clone(part),
            None => InZ::one().into(),
        }
    }

    /// All of a value that has no part in s.
    pub(super) fn as_samples(&self, meter: &mut Meter) -> Outcome<Option<SampledPart>> {
        if self.has_s() {
            return Ok(None);
        }
        if self.powers.hertz < 0 {
            return Err(Fault::new("a time that comes from hertz can be read in two ways")
                .help("write the time itself, as in 0.1 sec"));
        }
        let mut part = self.sampled_part();
        part.in_z = InZ::new(&self.fraction, meter)?.times(&part.in_z, meter)?;
        Ok(Some(part))
    }

    /// The function of z that it is, as a term of a sum or a path of a feedback.
    pub(super) fn in_z_alone(&self, meter: &mut Meter) -> Outcome<InZ> {
        let Some(part) = self.as_samples(meter)? else {
            return Err(Fault::new("a function of s and one of z can only be multiplied").help(
                "write all of it in s or all of it in z; c2d(C, tustin) turns a filter in s into one in z",
            ));
        };
        if !part.held.is_empty() {
            return Err(only_multiplied());
        }
        Ok(part.in_z)
    }

    /// Makes this value the sum of both, of which one at least has z.
    #[inline(never)]
    pub(super) fn add_in_z(&mut self, earlier: &Self, meter: &mut Meter) -> Outcome<()> {
        let left = earlier.in_z_alone(meter)?;
        let right = self.in_z_alone(meter)?;
        self.sampled = Some(Arc::new(left.plus(&right, meter)?.into()));
        self.fraction = Number::ONE.into();
        Ok(())
    }

    /// Multiplies or divides its sampled part by that of a factor.
    #[inline(never)]
    pub(super) fn join_in_z(&mut self, link: Link, factor: &Self, meter: &mut Meter) -> Outcome<()> {
        let Some(other) = &factor.sampled else { return Ok(()) };
        let mut part = self.sampled_part();
        match link {
            Link::Times | Link::Adjacent => {
                part.in_z = part.in_z.times(&other.in_z, meter)?;
                part.hold(&other.held)?;
            }
            Link::Over if other.held.is_empty() => part.in_z = part.in_z.over(&other.in_z, meter)?,
            Link::Over => return Err(only_multiplied()),
        }
        self.sampled = Some(Arc::new(part));
        Ok(())
    }

    /// The power of its sampled part, if it has one.
    pub(super) fn raised_in_z(
        &self,
        exponent: &Integer,
        meter: &mut Meter,
    ) -> Outcome<Option<Arc<SampledPart>>> {
        let Some(base) = &self.sampled else { return Ok(None) };
        let mut power = SampledPart::from(base.in_z.power(exponent, meter)?);
        if !base.held.is_empty() {
            if *exponent < 0 {
                return Err(only_multiplied());
            }
            // The limit on held parts ends this early.
            for _ in 0..exponent.to_usize().unwrap_or(usize::MAX) {
                power.hold(&base.held)?;
            }
        }
        Ok(Some(Arc::new(power)))
    }
}

/// The coefficients of a held function are only enclosed, so algebra could not tell what cancels.
fn only_multiplied() -> Fault {
    Fault::new("a model behind a hold can only be multiplied").help(
        "add inside the call, as in c2d(G + H, zoh); \
         in a quotient or a feedback use c2d(G, tustin), or write the model's coefficients in z",
    )
}

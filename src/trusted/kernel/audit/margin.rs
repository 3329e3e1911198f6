//! Which rule gives which margin.

use super::gain::gain_margins;
use super::measurement::Measurement;
use super::phase::{crossovers, delay_margin, has_no_delay_margin, phase_margin};
use crate::trusted::arithmetic::Real;
use crate::trusted::kernel::{Checked, Work};
use crate::trusted::model::{Margin, Transfer};

/// Encloses a gain, phase or delay margin of a stable loop.
pub(crate) fn margin<R: Real>(gain: &Transfer, margin: Margin, work: &mut Work) -> Checked<Measurement> {
    match margin {
        Margin::GainUp => Ok(gain_margins::<R>(gain, work)?.up),
        Margin::GainDown => Ok(gain_margins::<R>(gain, work)?.down),
        Margin::Phase => Ok(phase_margin(&crossovers::<R>(gain, work)?, work)),
        // The crossovers do not matter then, and may be infinitely many.
        Margin::Delay if has_no_delay_margin(gain)? => delay_margin::<R>(gain, &[], work),
        Margin::Delay => delay_margin(gain, &crossovers::<R>(gain, work)?, work),
    }
}

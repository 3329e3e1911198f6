//! Root counts on a small budget, which may give no answer.

use crate::trusted::algebra::Quasi;
use crate::trusted::kernel::Work;
use crate::trusted::kernel::count::{Count, count, count_closed};
use crate::trusted::model::Transfer;

/// What one count may spend. A warning is an extra, and a loop that needs more goes without.
const BUDGET: u64 = 30_000_000;
/// The default of a spec. No digits of these counts are shown.
const TOLERANCE: f64 = 1e-6;

pub(super) fn roots_of(function: &Quasi) -> Option<Count> {
    count::<f64>(function, &mut Work::rough(TOLERANCE, BUDGET)).ok()
}

pub(super) fn is_stable_when_closed(loop_gain: &Transfer) -> Option<bool> {
    let roots = count_closed::<f64>(loop_gain, &mut Work::rough(TOLERANCE, BUDGET)).ok()?;
    Some(roots.is_stable())
}

//! The warning that `minreal` has taken an unstable mode out of the loop.

use super::fault::{ByteRange, Fault};
use super::scope::Scope;
use crate::trusted::algebra::{Quasi, enclose_f64};
use crate::trusted::arithmetic::Ring;
use crate::trusted::kernel::Work;
use crate::trusted::kernel::boxes::enclosed_gain;
use crate::trusted::kernel::count::count;
use crate::trusted::model::{Transfer, Uncertain};
use crate::trusted::notation::factored::rounded_function;

/// What the count may spend. A factor that needs more is warned of.
const BUDGET: u64 = 3_000_000;
/// No digits of the count are shown.
const TOLERANCE: f64 = 1e-6;

impl Scope<'_> {
    /// Warns unless the factor is proved to be stable for every plant of the box.
    pub(super) fn warn_of_a_lost_mode(&mut self, place: &ByteRange, factor: &Quasi, uncertain: &[Uncertain]) {
        let names: Vec<String> = uncertain.iter().map(|it| it.name.clone()).collect();
        // An input has no range. Each of its values is built, and warned of, by itself.
        let is_an_input = |name: &str| !names.iter().any(|known| known == name);
        if factor.numbers().any(|number| number.mentions(&is_an_input)) {
            return;
        }
        let mut over_the_box = factor.clone();
        if factor.numbers().any(|number| number.mentions(&|_| true)) {
            let ranges: Vec<_> =
                uncertain.iter().map(|it| enclose_f64(&it.low).hull(&enclose_f64(&it.high))).collect();
            let function = Transfer { numerator: factor.clone(), denominator: Quasi::whole(1) };
            over_the_box = enclosed_gain(&function, &names)(&ranges).numerator;
        }
        let verdict = match count::<f64>(&over_the_box, &mut Work::rough(TOLERANCE, BUDGET)) {
            Ok(roots) if roots.is_stable() => return,
            Ok(_) => "is not stable",
            Err(_) => "may not be stable",
        };
        let message = format!("minreal takes out the factor {}, which {verdict}", rounded_function(factor));
        let help =
            "if that mode is in the real loop, no controller can reach it: leave minreal out to keep it";
        self.warnings.add(Fault::at(place, message).help(help));
    }
}

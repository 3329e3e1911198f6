//! Moving the imaginary axis to another line.

use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::kernel::{Checked, Work};

/// Long numbers are paid for by the machine word.
const WORD_BITS: usize = 64;
/// A number of so many words costs twice as much for each word, since products grow faster than their lengths.
const LONG_WORDS: usize = 64;

/// f(s + `by`), paid for in advance: a proof chooses `by`, and its digits pile up with the degree.
pub(crate) fn shifted(function: &Quasi, by: &Number, work: &mut Work) -> Checked<Quasi> {
    let words = function.degree().saturating_mul(by.size() as usize) / WORD_BITS;
    let steps = function.numbers().count() * function.degree();
    work.spend(steps.saturating_mul(words).saturating_mul(1 + words / LONG_WORDS))?;
    let shifted = function.shifted(by);

    // Fractions are cancelled and formulas multiplied out at each step, and only the result shows how long they grew.
    let last_step: u64 = shifted.numbers().map(Number::cost).sum();
    work.charge(last_step.saturating_mul(function.degree() as u64) / 2);
    Ok(shifted)
}

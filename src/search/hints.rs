//! Learning from the ways in which a proposal failed.

use crate::trusted::kernel::{Checked, Failure, Work};

/// Repeats an attempt for as long as its failures tell the next one where to look.
pub(crate) fn with_hints<T>(
    work: &mut Work,
    mut attempt: impl FnMut(&[Failure], &mut Work) -> Checked<T>,
) -> Checked<T> {
    let mut hints = Vec::new();
    loop {
        let failure = match attempt(&hints, work) {
            Err(
                failure @ (Failure::Dips(_) | Failure::Near(_) | Failure::Unfinished(_) | Failure::Unstable),
            ) => failure,
            // What was known when the budget ran out says more than that it did.
            Err(Failure::Budget) => {
                return Err(hints
                    .into_iter()
                    .rfind(|hint| matches!(hint, Failure::Unfinished(_)))
                    .unwrap_or(Failure::Budget));
            }
            outcome => return outcome,
        };
        let is_stuck = hints.iter().filter(|hint| **hint == failure).count()
            > usize::from(matches!(failure, Failure::Near(_)));
        if hints.len() == 40 || is_stuck {
            return Err(if matches!(failure, Failure::Dips(_)) {
                Failure::Precision("how high a peak is")
            } else {
                failure
            });
        }
        hints.push(failure);
    }
}

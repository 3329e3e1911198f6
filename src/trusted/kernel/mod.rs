//! The checks that every "proved" and "refuted" comes from.
//!
//! `docs/theory.md` states and proves each rule. Nothing here depends on how a proof was found.

pub(crate) mod audit;
pub(crate) mod axis;
pub(crate) mod boxes;
pub(crate) mod count;
pub(crate) mod design;
pub(crate) mod effort;
pub(crate) mod objective;
pub(crate) mod regions;
pub(crate) mod sampled;
pub(crate) mod sets;
pub(crate) mod step;
mod value;
mod work;

pub(crate) use axis::doubling;
pub(crate) use objective::{Answer, Proof};
pub(crate) use value::{Span, Value};
pub(crate) use work::{Checked, Failure, PRECISIONS, Work, require, with_real};

use count::Count;

use crate::trusted::model::{Context, Goal};

/// Something that the kernel has checked. No other module can make one.
#[derive(Clone, Debug)]
pub(crate) struct Proved<T>(T);

impl<T> std::ops::Deref for Proved<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl Proved<Answer> {
    /// That the loop is stable, if this gives its margins: those are proved only after its roots are counted.
    pub(crate) fn stability(&self) -> Option<Self> {
        let Answer::Margins(Ok(_)) = self.0 else { return None };
        Some(Proved(Answer::Stable(Count::Right(0))))
    }
}

/// The answer to an objective, if the proof holds at the precision of `work`.
pub(crate) fn check(
    context: &Context,
    goal: &Goal,
    proof: &Proof,
    work: &mut Work,
) -> Checked<Proved<Answer>> {
    with_real!(work, R => objective::answer::<R>(context, goal, proof, work)).map(Proved)
}

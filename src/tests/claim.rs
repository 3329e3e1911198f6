//! The first objective of a spec, with proofs for it that are found, written out or forged.

use serde_json::Value;

use super::{problem, work};
use crate::Spec;
use crate::search::hints::with_hints;
use crate::trusted::kernel::{Answer, Checked, Proof, Work, check};
use crate::trusted::model::Problem;

pub(super) struct Claim {
    spec: Spec,
    problem: Problem,
}

impl Claim {
    pub(super) fn new(text: &str) -> Self {
        Self { spec: Spec::parse(text).unwrap(), problem: problem(text) }
    }

    /// A spec that users would be refused, because its objective does not suit its loop.
    pub(super) fn unsuited(text: &str) -> Self {
        let spec = Spec::parse(text).unwrap();
        Self { problem: spec.source.syntax.build(&[], &[]).unwrap(), spec }
    }

    pub(super) fn check_with(&self, proof: &Value, work: &mut Work) -> Checked<Answer> {
        let proof: Proof = serde_json::from_value(proof.clone()).unwrap();
        let goal = &self.problem.objectives[0].goal;
        Ok(Answer::clone(&*check(&self.spec.source.context(&self.problem), goal, &proof, work)?))
    }

    #[track_caller]
    pub(super) fn check(&self, proof: &Value) -> Checked<Answer> {
        self.check_with(proof, &mut work(53))
    }

    /// The proof that the search finds, once the kernel has accepted it.
    #[track_caller]
    pub(super) fn proof(&self) -> Value {
        let goal = &self.problem.objectives[0].goal;
        let context = &self.spec.source.context(&self.problem);
        let found = with_hints(&mut work(53), |hints, work| {
            let proof = crate::search::propose(context, goal, None, hints, work)?;
            check(context, goal, &proof, work).map(|_| proof)
        });
        serde_json::to_value(found.unwrap()).unwrap()
    }

    /// Each forgery is a JSON pointer into the true proof, what to put there, and why that must fail.
    #[track_caller]
    pub(super) fn assert_rejects(&self, forgeries: &[(&str, Value, &str)]) {
        self.assert_rejects_changes(&self.proof(), forgeries);
    }

    /// The same for a true proof that is given.
    #[track_caller]
    pub(super) fn assert_rejects_changes(&self, proof: &Value, forgeries: &[(&str, Value, &str)]) {
        self.check(proof).unwrap_or_else(|failure| panic!("the true proof is rejected: {failure}"));
        let mut complaints = Vec::new();
        for (pointer, value, reason) in forgeries {
            let mut forged = proof.clone();
            *forged.pointer_mut(pointer).unwrap_or_else(|| panic!("no {pointer} in {proof}")) = value.clone();
            let failure = self.check(&forged).err().map(|failure| failure.to_string());
            if !failure.as_ref().is_some_and(|failure| failure.contains(reason)) {
                complaints.push(format!("{value} at {pointer}: {failure:?}, but expected: {reason}"));
            }
        }
        assert_eq!(complaints, [""; 0]);
    }
}

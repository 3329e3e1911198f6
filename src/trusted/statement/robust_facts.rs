//! The JSON fields of results over an uncertainty box.

use super::audit_facts::requirement;
use super::fact::{Fact, Fields};
use crate::trusted::algebra::Poly;
use crate::trusted::kernel::audit::Measurement;
use crate::trusted::kernel::boxes::Plant;
use crate::trusted::kernel::count::Count;
use crate::trusted::kernel::objective::{RobustJudgement, RobustStability};
use crate::trusted::notation::Notation;
use crate::trusted::notation::formula::poly;

pub(super) fn robust_stability(found: &RobustStability) -> Fields {
    let mut fields = match &found.counterexample {
        Some((failing, _)) => vec![("unstable_roots", Fact::NULL), ("counterexample", plant(failing))],
        None => vec![("unstable_roots", Fact::plain(0))],
    };
    if !found.kharitonov.is_empty() {
        let corners = found.kharitonov.iter().map(|(polynomial, count, _)| corner(polynomial, *count));
        fields.push(("kharitonov", Fact::list(corners)));
    }
    fields
}

/// One of Kharitonov's four polynomials.
fn corner(polynomial: &Poly, count: Count) -> Fact {
    Fact::Object(vec![
        ("polynomial", Fact::plain(poly(polynomial, "s", Notation::Infix))),
        ("stable", Fact::plain(count.is_stable())),
    ])
}

pub(super) fn robust_requirement(found: &RobustJudgement) -> Fields {
    let mut fields = requirement(&found.nominal);
    if let Some(worst) = &found.worst {
        fields.push(("worst", worst.into()));
    }
    if let Ok(Measurement { time: Some(time), .. }) = &found.at_plant.measured {
        fields.push(("time_at_plant", time.into()));
    }
    let name = if found.at_plant.holds { "worst_near" } else { "counterexample" };
    fields.push((name, plant(&found.plant)));
    fields
}

fn plant(plant: &Plant) -> Fact {
    Fact::Named(plant.iter().map(|(name, value)| (name.clone(), value.into())).collect())
}

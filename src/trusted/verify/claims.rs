//! The parts of a proof that its result states, such as vertices and recommended gains.
//!
//! A certificate holds them once, in the result, so the kernel checks the very digits that a reader sees.

use serde_json::Value as Json;

use crate::trusted::kernel::Proof;
use crate::trusted::model::{Goal, MARGINS, Measure};

/// Fields that a proof takes from its result.
pub(crate) const STATED: [&str; 7] = ["kp", "inner", "outer", "window", "recommended", "plant", "gains"];
/// Fields in which a result and its proof have parts side by side.
pub(crate) const NESTED: [&str; 3] = ["slices", "each_gain", "rules"];

/// Completes a proof from its result. Afterwards each stated field of the proof is the result's, or is absent.
///
/// Format: docs/certificates.md#stated-fields.
pub(super) fn insert(proof: &mut Json, result: &Json) {
    let Some(fields) = proof.as_object_mut() else { return };

    // A proof's own copy could differ from what the reader sees.
    fields.retain(|name, _| !STATED.contains(&name.as_str()));
    for (name, parts) in fields.iter_mut() {
        if NESTED.contains(&name.as_str()) {
            insert_in_each(parts, &result[name]);
        }
    }
    for name in STATED {
        if let Some(value) = stated(result, name) {
            fields.insert(name.to_owned(), value.clone());
        }
    }
}

/// Pairs the parts of a list by place, and those of an object by name.
fn insert_in_each(proofs: &mut Json, results: &Json) {
    match proofs {
        Json::Array(proofs) => {
            for (place, proof) in proofs.iter_mut().enumerate() {
                insert(proof, &results[place]);
            }
        }
        Json::Object(proofs) => {
            for (name, proof) in proofs {
                insert(proof, &results[name]);
            }
        }
        Json::Null | Json::Bool(_) | Json::Number(_) | Json::String(_) => {}
    }
}

/// What the result states for the proof's field of this name.
fn stated<'a>(result: &'a Json, name: &str) -> Option<&'a Json> {
    if name == "plant" {
        return result.get("counterexample").or(result.get("worst_near"));
    }
    result.get(name)
}

/// Completes the proof for a sampled loop with the frequencies that its result states for peaks.
///
/// Format: docs/certificates.md#stated-fields.
pub(super) fn with_peak_frequencies(proof: Proof, goal: &Goal, result: &Json) -> Proof {
    if let Proof::Tuned { gains, proof } = proof {
        return Proof::Tuned { gains, proof: Box::new(with_peak_frequencies(*proof, goal, result)) };
    }
    let mut stated = Vec::new();
    if let Goal::Margins = goal {
        stated.extend(MARGINS.map(|measure| (measure, &result["frequencies"][measure.name()])));
    } else if let Goal::Measure(measure) = goal {
        stated.push((*measure, &result["frequency"]));
    } else if let Goal::Require(requirement) = goal {
        stated.push((requirement.measure, &result["frequency"]));
    }
    let mut frequencies = Vec::new();
    for (measure, ends) in stated {
        if matches!(measure, Measure::Peak(_) | Measure::DiskMargin)
            && let Ok(ends) = serde_json::from_value(ends.clone())
        {
            frequencies.push((measure, ends));
        }
    }
    if frequencies.is_empty() { proof } else { Proof::PeaksAt { frequencies, proof: Box::new(proof) } }
}

//! The parts of a proof that its result states, such as vertices and recommended gains.
//!
//! A certificate holds them once, in the result, so the kernel checks the very digits that a reader sees.

use serde_json::Value;

pub(crate) const STATED: [&str; 7] = ["kp", "inner", "outer", "window", "recommended", "plant", "gains"];
/// Fields in which a result and its proof have parts side by side.
pub(crate) const NESTED: [&str; 3] = ["slices", "each_gain", "rules"];

pub(super) fn insert(proof: &mut Value, result: &Value) {
    let Some(fields) = proof.as_object_mut() else { return };
    fields.retain(|name, _| !STATED.contains(&name.as_str()));
    for (name, nested) in fields.iter_mut().filter(|(name, _)| NESTED.contains(&name.as_str())) {
        match nested {
            Value::Array(parts) => {
                parts.iter_mut().enumerate().for_each(|(k, part)| insert(part, &result[name][k]))
            }
            Value::Object(parts) => parts.iter_mut().for_each(|(key, part)| insert(part, &result[name][key])),
            _ => {}
        }
    }
    let stated = |name: &str| {
        if name == "plant" {
            result.get("counterexample").or(result.get("worst_near"))
        } else {
            result.get(name)
        }
    };
    fields.extend(STATED.iter().filter_map(|name| Some(((*name).to_owned(), stated(name)?.clone()))));
}

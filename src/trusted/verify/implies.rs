//! Whether what a certificate states follows from what the kernel derived.

use std::cmp::Ordering;

use rug::{Float, Rational};
use serde_json::Value as Json;

use crate::trusted::algebra::{Decimal, Number};
use crate::trusted::error::harmless;
use crate::trusted::kernel::Value;
use crate::trusted::statement::fact::Fact;

/// A message quotes no more characters of a value, which may be megabytes long.
const MOST_QUOTED: usize = 80;
/// The digits of a derived enclosure in a message: more than a report has by default, so that the difference shows.
const QUOTED_DIGITS: usize = 12;

/// The start of a JSON value, for a message.
pub(super) fn brief(value: &Json) -> String {
    let text = value.to_string();
    let cut = if text.chars().count() > MOST_QUOTED { "…" } else { "" };
    harmless(&format!("{text:.MOST_QUOTED$}{cut}"))
}

/// Succeeds only if all that is stated follows from what is derived, and nothing derived is missing.
/// Otherwise it says which claim is the first to fail, and why. `path` is the place of `stated` in its result.
///
/// Step 4 of docs/certificates.md#what-a-checker-does.
pub(super) fn follows(stated: &Json, derived: &Fact, path: &str) -> Result<(), String> {
    let agrees = match derived {
        Fact::Enclosure(value) => contains(stated, value),
        Fact::Exact(decimal) => is_same_decimal(stated, decimal),
        Fact::Plain(value) => is_same_json(stated, value),
        Fact::List(items) => return items_follow(stated, items, path),
        Fact::Object(fields) => return fields_follow(stated, fields, path),
        Fact::Named(fields) => return fields_follow(stated, fields, path),
    };
    if !agrees {
        let stated = brief(stated);
        let derived = brief(&derived.to_json(QUOTED_DIGITS));
        return Err(format!("{path} is stated as {stated}, but the proof gives {derived}"));
    }
    Ok(())
}

/// Whether `stated` is `[low, high]` with low ≤ value ≤ high.
fn contains(stated: &Json, value: &Value) -> bool {
    let Some(ends) = stated.as_array() else { return false };
    let [low, high] = ends.as_slice() else { return false };
    let exact = value.exact.as_ref().and_then(Number::rational);
    compare_end(low, &value.range.low, exact.as_ref()).is_some_and(Ordering::is_le)
        && compare_end(high, &value.range.high, exact.as_ref()).is_some_and(Ordering::is_ge)
}

/// How a stated end compares with the derived one, if it is a number at all.
fn compare_end(stated: &Json, derived: &Float, exact: Option<&Rational>) -> Option<Ordering> {
    match stated.as_str()? {
        "inf" => f64::INFINITY.partial_cmp(derived),
        "-inf" => f64::NEG_INFINITY.partial_cmp(derived),
        digits => {
            let end: Decimal = digits.parse().ok()?;
            // ["0.1", "0.1"] contains 1/10, but no binary enclosure of it.
            match exact {
                Some(exact) => end.rational().partial_cmp(exact),
                None => end.rational().partial_cmp(derived),
            }
        }
    }
}

fn is_same_decimal(stated: &Json, derived: &Decimal) -> bool {
    let Some(digits) = stated.as_str() else { return false };
    digits.parse::<Decimal>().is_ok_and(|decimal| decimal == *derived)
}

fn is_same_json(stated: &Json, derived: &Json) -> bool {
    // A tool that rewrites the file may spell 2 as 2.0.
    let is_same_number = derived.is_number() && stated.as_f64() == derived.as_f64();
    stated == derived || is_same_number
}

fn items_follow(stated: &Json, derived: &[Fact], path: &str) -> Result<(), String> {
    let Some(items) = stated.as_array().filter(|items| items.len() == derived.len()) else {
        return Err(format!("{path} should be a list of {}, but is {}", derived.len(), brief(stated)));
    };
    for (place, (item, fact)) in items.iter().zip(derived).enumerate() {
        follows(item, fact, &format!("{path}[{place}]"))?;
    }
    Ok(())
}

fn fields_follow(stated: &Json, derived: &[(impl AsRef<str>, Fact)], path: &str) -> Result<(), String> {
    let Some(fields) = stated.as_object() else {
        return Err(format!("{path} should be an object, but is {}", brief(stated)));
    };
    for (name, fact) in derived {
        let path = path_of_field(path, name.as_ref());
        let Some(field) = fields.get(name.as_ref()) else {
            return Err(format!("{path} is missing"));
        };
        follows(field, fact, &path)?;
    }
    for name in fields.keys() {
        let is_derived = derived.iter().any(|(known, _)| known.as_ref() == name);
        if !is_derived {
            let path = Json::String(path_of_field(path, name));
            return Err(format!("nothing proves the field {}", brief(&path)));
        }
    }
    Ok(())
}

fn path_of_field(path: &str, name: &str) -> String {
    if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") }
}

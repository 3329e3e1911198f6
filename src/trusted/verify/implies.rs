//! Whether what a certificate states follows from what the kernel derived.

use rug::{Float, Rational};
use serde_json::Value as Json;

use crate::trusted::algebra::Decimal;
use crate::trusted::kernel::Value;
use crate::trusted::statement::fact::Fact;

/// The start of a JSON value, for a message.
pub(super) fn brief(value: &Json) -> String {
    let text = value.to_string();
    let cut = if text.chars().count() > 80 { "…" } else { "" };
    crate::trusted::error::harmless(&format!("{text:.80}{cut}"))
}

fn contains(stated: &Json, value: &Value) -> Option<bool> {
    let [low, high] = &stated.as_array()?[..] else { return None };
    let exact = value.exact.as_ref().and_then(crate::trusted::algebra::Number::rational);
    let order = |end: &Json, derived: &Float| match end.as_str()? {
        "inf" => f64::INFINITY.partial_cmp(derived),
        "-inf" => f64::NEG_INFINITY.partial_cmp(derived),
        digits => {
            let end: Rational = digits.parse::<Decimal>().ok()?.rational().clone();
            exact.as_ref().map_or_else(|| end.partial_cmp(derived), |exact| end.partial_cmp(exact))
        }
    };
    Some(order(low, &value.range.low)?.is_le() && order(high, &value.range.high)?.is_ge())
}

/// Finds the first stated claim that does not follow, and says which and why.
pub(super) fn follows(stated: &Json, derived: &Fact, path: &str) -> Result<(), String> {
    let agrees = match derived {
        Fact::Enclosure(value) => contains(stated, value) == Some(true),
        Fact::Exact(decimal) => {
            stated.as_str().and_then(|digits| digits.parse::<Decimal>().ok()).as_ref() == Some(decimal)
        }
        Fact::Plain(value) => stated == value || (value.is_number() && stated.as_f64() == value.as_f64()),
        Fact::List(items) => {
            let listed = stated.as_array().filter(|listed| listed.len() == items.len());
            let listed = listed.ok_or_else(|| {
                format!("{path} should be a list of {}, but is {}", items.len(), brief(stated))
            })?;
            return listed
                .iter()
                .zip(items)
                .enumerate()
                .try_for_each(|(k, (stated, item))| follows(stated, item, &format!("{path}[{k}]")));
        }
        Fact::Object(fields) => return has_fields(stated, fields, path),
        Fact::Named(fields) => return has_fields(stated, fields, path),
    };
    if agrees {
        Ok(())
    } else {
        Err(format!(
            "{path} is stated as {}, but the proof gives {}",
            brief(stated),
            brief(&derived.to_json(12))
        ))
    }
}

fn has_fields(stated: &Json, fields: &[(impl AsRef<str>, Fact)], path: &str) -> Result<(), String> {
    let given =
        stated.as_object().ok_or_else(|| format!("{path} should be an object, but is {}", brief(stated)))?;
    let inner = |name: &str| if path.is_empty() { name.to_owned() } else { format!("{path}.{name}") };
    for (name, fact) in fields {
        follows(
            given.get(name.as_ref()).ok_or_else(|| format!("{} is missing", inner(name.as_ref())))?,
            fact,
            &inner(name.as_ref()),
        )?;
    }
    let unknown = given.keys().find(|name| fields.iter().all(|(known, _)| known.as_ref() != *name));
    unknown.map_or(Ok(()), |name| Err(format!("nothing proves the field {}", brief(&inner(name).into()))))
}

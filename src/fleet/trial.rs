//! Whose fault an error is: the spec's, or that of one cell.

use crate::run::Spec;
use crate::trusted::error::Error;
use crate::trusted::language::{SpecSource, check_objectives};

/// No more cells of a row than these are suspected in turn, since each costs a build of the spec.
const SUSPECTS: usize = 32;

fn error_with(spec: &Spec, inputs: &[String], values: &[&str]) -> Option<Error> {
    let set = inputs.iter().zip(values).map(|(name, value)| (name.clone(), (*value).to_owned())).collect();
    SpecSource { set, ..spec.source.clone() }.problem().err()
}

/// Refuses a spec that fails in the same way with symbols for its inputs and with each sample row.
/// Symbols alone do not show that: an order cannot be one, and a zero can make an objective suit.
pub(super) fn check_spec(spec: &Spec, sample: &[Vec<String>]) -> Result<(), Error> {
    let inputs = spec.source.syntax.inputs();
    let generic = spec.source.syntax.build(&[], &inputs);
    let Err(error) = generic.and_then(|problem| check_objectives(spec.source.text(), &problem)) else {
        return Ok(());
    };
    let fails_alike = |values: &Vec<String>| {
        let values: Vec<_> = values.iter().map(String::as_str).collect();
        error_with(spec, &inputs, &values).is_some_and(|other| other.message() == error.message())
    };
    if !sample.is_empty() && sample.iter().all(fails_alike) { Err(error) } else { Ok(()) }
}

/// The input for which another value ends the error, or failing that changes it.
pub(super) fn culprit(
    spec: &Spec,
    inputs: &[String],
    values: &[impl AsRef<str>],
    error: &Error,
) -> Option<usize> {
    let mut changes = None;
    for suspect in 0..inputs.len().min(SUSPECTS) {
        let mut values: Vec<_> = values.iter().map(AsRef::as_ref).collect();
        values[suspect] = if values[suspect].parse() == Ok(1.0) { "2" } else { "1" };
        match error_with(spec, inputs, &values) {
            None => return Some(suspect),
            Some(other) if other.message() != error.message() => changes = changes.or(Some(suspect)),
            Some(_) => {}
        }
    }
    changes
}

//! Whose fault an error is: the spec's, or that of one cell.

use crate::run::Spec;
use crate::table::Values;
use crate::trusted::error::Error;
use crate::trusted::language::check_objectives;

/// So many first rows are tried before a spec is refused.
const SAMPLE_ROWS: usize = 20;
/// No more cells of a row than these are suspected in turn, since each costs a build of the spec.
const SUSPECTS: usize = 32;

pub(super) fn with_values(spec: &Spec, inputs: &[String], values: &Values) -> Spec {
    let mut spec = spec.clone();
    for (name, value) in inputs.iter().zip(values) {
        if let Some(value) = value {
            spec = spec.set(name, value);
        }
    }
    spec
}

fn error_with(spec: &Spec, inputs: &[String], values: &Values) -> Option<Error> {
    with_values(spec, inputs, values).source.problem().err()
}

/// Refuses a spec that fails in the same way with symbols for its inputs and with each sample row.
/// Symbols alone do not show that: an order cannot be one, and a zero can make an objective suit.
pub(super) fn check_spec<'a>(spec: &Spec, rows: impl Iterator<Item = Values<'a>>) -> Result<(), Error> {
    let generic = spec.source.syntax.generic();
    let Err(error) = generic.and_then(|problem| check_objectives(spec.source.text(), &problem)) else {
        return Ok(());
    };
    let inputs = spec.source.syntax.inputs();
    let sample: Vec<Values> = rows.take(SAMPLE_ROWS).collect();
    let fails_alike =
        |values| error_with(spec, &inputs, values).is_some_and(|it| it.message() == error.message());
    if !sample.is_empty() && sample.iter().all(fails_alike) { Err(error) } else { Ok(()) }
}

/// The input for which another value ends the error, or failing that changes it.
pub(super) fn culprit(spec: &Spec, inputs: &[String], values: &Values, error: &Error) -> Option<usize> {
    let mut changes = None;
    for suspect in 0..inputs.len().min(SUSPECTS) {
        let is_one = values[suspect].as_ref().is_some_and(|value| value.parse() == Ok(1.0));
        let mut values = values.clone();
        values[suspect] = Some(if is_one { "2" } else { "1" }.into());
        match error_with(spec, inputs, &values) {
            None => return Some(suspect),
            Some(other) if other.message() != error.message() => changes = changes.or(Some(suspect)),
            Some(_) => {}
        }
    }
    changes
}

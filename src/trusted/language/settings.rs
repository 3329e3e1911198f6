//! The values that `--set` or a table gives to names.

use std::collections::{HashMap, HashSet};

use super::evaluate::{Scope, Value};
use super::fault::{Fault, Outcome, quoted};
use super::statement;
use super::tree::Spec;
use super::warnings::Warnings;
use super::work::Work;
use crate::trusted::algebra::Number;

#[derive(Default)]
pub(super) struct Settings {
    values: HashMap<String, Value>,
    pub(super) warnings: Warnings,
}

impl Settings {
    pub(super) fn read(spec: &Spec, set: &[(String, String)]) -> Outcome<Self> {
        let names: Vec<&str> = spec.definitions.iter().map(|definition| definition.name.as_str()).collect();
        let known: HashSet<&str> = names.iter().copied().collect();
        let mut settings = Self::default();
        let mut work = Work::default();
        for (name, text) in set {
            if !known.contains(name.as_str()) {
                let fault = Fault::new(format!("cannot set {}: the spec has no such name", quoted(name)));
                return Err(fault.help("only an `input` or a `let` can be set").choices(name, &names));
            }
            if text.trim().is_empty() {
                return Err(Fault::new(format!("the value of {} is empty", quoted(name))));
            }
            let described = || format!("value {} for {}", quoted(text), quoted(name));
            let (mut value, warnings) = value_of(spec, text, &mut work)
                .map_err(|fault| fault.elsewhere(&format!("bad {}", described())))?;
            value.origin.given = true;
            settings.warnings.take_from(warnings, || format!("the {}", described()));
            if settings.values.insert(name.clone(), value).is_some() {
                return Err(Fault::new(format!("{} is set twice", quoted(name))));
            }
        }
        Ok(settings)
    }

    pub(super) fn get(&self, name: &str) -> Option<&Value> {
        self.values.get(name)
    }

    /// Sets an uncertain name to a number of the same kind as its middle.
    pub(super) fn pick(&mut self, name: &str, number: &Number, is_percentage: bool) {
        let value = Value { percent: is_percentage, ..Value::number(number.clone()) };
        self.values.insert(name.to_owned(), value);
    }
}

fn value_of(spec: &Spec, text: &str, work: &mut Work) -> Outcome<(Value, Warnings)> {
    let (flat, expr) = statement::setting(text)?;
    let mut scope = Scope { flat: &flat, time_unit: spec.time_unit, ..Scope::default() };
    scope.work = std::mem::take(work);
    let value = scope.numeric(&expr, "it")?;
    *work = scope.work;
    Ok((value, scope.warnings))
}

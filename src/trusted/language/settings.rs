//! The values that `--set` or a table gives to names.

use std::collections::{HashMap, HashSet};

use super::controller::{PARALLEL, STANDARD};
use super::evaluated::Evaluated;
use super::fault::{Fault, Outcome, quoted};
use super::meter::Meter;
use super::scope::Scope;
use super::statement;
use super::tree::Tree;
use super::warnings::Warnings;
use crate::trusted::algebra::Number;
use crate::trusted::model::Uncertain;

#[derive(Default)]
pub(super) struct Settings {
    values: HashMap<String, Evaluated>,
    pub(super) warnings: Warnings,
}

impl Settings {
    pub(super) fn read(tree: &Tree, set: &[(String, String)]) -> Outcome<Self> {
        let names: Vec<&str> = tree.definitions.iter().map(|definition| definition.name.as_str()).collect();
        let known: HashSet<&str> = names.iter().copied().collect();
        let mut settings = Self::default();
        // All the values together are under one limit on work.
        let mut meter = Meter::default();
        for (name, text) in set {
            if !known.contains(name.as_str()) {
                return Err(no_such_name(name, &names));
            }
            if text.trim().is_empty() {
                return Err(Fault::new(format!("the value of {} is empty", quoted(name))));
            }
            let described = || format!("value {} for {}", quoted(text), quoted(name));
            let (mut value, warnings) = value_of(tree, text, &mut meter)
                .map_err(|fault| fault.elsewhere(&format!("bad {}", described())))?;
            value.origin.given = true;
            settings.warnings.take_from(warnings, || format!("the {}", described()));
            let earlier = settings.values.insert(name.clone(), value);
            if earlier.is_some() {
                return Err(Fault::new(format!("{} is set twice", quoted(name))));
            }
        }
        Ok(settings)
    }

    pub(super) fn get(&self, name: &str) -> Option<&Evaluated> {
        self.values.get(name)
    }

    /// Sets an uncertain name to a number of the same kind as its middle.
    pub(super) fn pick(&mut self, range: &Uncertain, number: &Number) {
        let mut value = Evaluated::number(number.clone());
        value.is_percentage = range.is_percentage;
        self.values.insert(range.name.clone(), value);
    }
}

fn no_such_name(name: &str, names: &[&str]) -> Fault {
    let fault = Fault::new(format!("cannot set {}: the spec has no such name", quoted(name)));
    let is_a_setting = PARALLEL.iter().chain(&STANDARD).any(|setting| *setting == name);
    if is_a_setting && !names.iter().any(|own| own.eq_ignore_ascii_case(name)) {
        return fault
            .help(format!("add the line `input {name}`, and write {name} = {name} in the controller"));
    }
    fault.help("only an `input` or a `let` can be set").choices(name, names)
}

/// A value knows the spec's time unit, but none of its names.
fn value_of(tree: &Tree, text: &str, meter: &mut Meter) -> Outcome<(Evaluated, Warnings)> {
    let (flat, expr) = statement::setting(text)?;
    let mut scope = Scope { flat: &flat, time_unit: tree.time_unit, ..Scope::default() };
    scope.meter = std::mem::take(meter);
    let value = scope.numeric(&expr, "it")?;
    *meter = scope.meter;
    Ok((value, scope.warnings))
}

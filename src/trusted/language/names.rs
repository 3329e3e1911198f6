//! Gives names their values.

use std::collections::HashSet;

use super::evaluated::Evaluated;
use super::fault::{Fault, Outcome, brief, quoted};
use super::scope::Scope;
use super::settings::Settings;
use super::tree::{Body, Definition, Expr, Tree, Uncertainty};
use crate::trusted::algebra::Number;
use crate::trusted::model::Uncertain;

/// A name that is declared uncertain.
#[derive(Clone)]
pub(super) struct Declared<'a> {
    pub(super) name: &'a str,
    /// A name that is set may lack one, since its line then need not make sense.
    pub(super) range: Option<Uncertain>,
    pub(super) is_set: bool,
}

impl Declared<'_> {
    /// The range, unless the name is set.
    pub(super) fn open_range(&self) -> Option<Uncertain> {
        if self.is_set { None } else { self.range.clone() }
    }
}

impl<'a> Scope<'a> {
    /// Gives every name its nominal value. Only an input in `symbols` may lack one.
    ///
    /// Returns the names that are declared uncertain, in the order of their bits.
    pub(super) fn define_nominal(
        &mut self,
        tree: &'a Tree,
        settings: &Settings,
        symbols: &HashSet<&str>,
    ) -> Outcome<Vec<Declared<'a>>> {
        let mut declared = Vec::new();
        for definition in &tree.definitions {
            let name = definition.name.as_str();
            let bit = 1 << declared.len();
            let mut value = match (&definition.body, settings.get(name)) {
                (Body::Input | Body::Exact(_) | Body::Tuned(_), Some(setting)) => setting.clone(),
                (Body::Tuned(range), None) => self.tuned_symbol(definition, range)?,
                (Body::Input, None) if definition.may_be_absent() && !symbols.contains(name) => continue,
                (Body::Input, None) => input_as_symbol(definition, symbols)?,
                (Body::Exact(default), None) if definition.is_input() => self.default_value(default)?,
                (Body::Exact(expr), None) => {
                    self.warn_of_seconds(expr);
                    self.value_or_list(expr)?
                }
                (Body::Uncertain(uncertainty), Some(setting)) => {
                    let range = self.range_if_valid(name, uncertainty);
                    if tree.sets_plain_numbers {
                        self.plain |= bit;
                    }
                    declared.push(Declared { name, range, is_set: true });
                    setting.clone()
                }
                (Body::Uncertain(uncertainty), None) => {
                    let (middle, range) = self.middle_and_range(name, uncertainty)?;
                    if range.is_ranging() {
                        self.ranging |= bit;
                    }
                    declared.push(Declared { name, range: Some(range), is_set: false });
                    middle
                }
            };
            if definition.body.is_uncertain() {
                value.origin.uncertain = bit;
            }
            // Further on, only a percentage can be taken for one.
            value.origin.percentage &= value.is_percentage;
            self.define(definition, settings, symbols, value)?;
        }
        Ok(declared)
    }

    /// Like any value of an input, a default is a number that other rows need not share.
    fn default_value(&mut self, expr: &Expr) -> Outcome<Evaluated> {
        self.warn_of_seconds(expr);
        let mut value = self.numeric(expr, "a default")?;
        value.origin.given = true;
        Ok(value)
    }

    /// The range of a name that is set. Its line gives neither faults nor warnings.
    fn range_if_valid(&mut self, name: &str, uncertainty: &Uncertainty) -> Option<Uncertain> {
        let warnings = std::mem::take(&mut self.warnings);
        let outcome = self.middle_and_range(name, uncertainty);
        self.warnings = warnings;
        let (_, range) = outcome.ok()?;
        Some(range)
    }

    /// Gives the names in `symbols` themselves as values, and works out again what follows from them.
    pub(super) fn define_symbolic(
        &mut self,
        tree: &'a Tree,
        settings: &Settings,
        symbols: &HashSet<&str>,
        nominal: &Scope,
    ) -> Outcome<()> {
        self.plain = nominal.plain;
        for range in &nominal.meter.tuned {
            self.meter.tune(range.clone());
        }
        for definition in &tree.definitions {
            let name = definition.name.as_str();
            let Some(known) = nominal.values.get(name) else { continue };
            let value = if symbols.contains(name) {
                Evaluated { fraction: Number::symbol(name).into(), ..known.clone() }
            } else if settings.get(name).is_some() {
                known.clone()
            } else {
                let mut value = self.by_definition(&definition.body, known)?;
                if definition.body.is_uncertain() {
                    value.origin = known.origin;
                }
                value.origin.given |= definition.is_input();
                value
            };
            self.define(definition, settings, symbols, value)?;
        }
        Ok(())
    }

    /// Records a name's value, and its value at the middle of the box.
    fn define(
        &mut self,
        definition: &'a Definition,
        settings: &Settings,
        symbols: &HashSet<&str>,
        value: Evaluated,
    ) -> Outcome<()> {
        let name = definition.name.as_str();
        if self.middles.is_some() {
            let is_certain_symbol = symbols.contains(name) && !value.origin.is_uncertain();
            let is_given = settings.get(name).is_some() || is_certain_symbol;
            // Setting an uncertain name picks a plant of the box. It does not move the box's middle.
            let mut middle = if is_given && !definition.body.is_uncertain() {
                value.clone()
            } else {
                self.at_the_middle(|scope| scope.by_definition(&definition.body, &value))?
            };
            middle.origin.uncertain = 0;
            self.middles.get_or_insert_default().insert(name, middle);
        }
        self.values.insert(name, value);
        Ok(())
    }

    /// The value that a `let` gives, which for an uncertain name is its middle. An input keeps the `known` one.
    fn by_definition(&mut self, body: &Body, known: &Evaluated) -> Outcome<Evaluated> {
        match body {
            Body::Input | Body::Tuned(_) => Ok(known.clone()),
            Body::Exact(expr) => self.value_or_list(expr),
            Body::Uncertain(uncertainty) => self.middle(uncertainty),
        }
    }
}

/// An input that is not set, which must be among the `symbols`.
fn input_as_symbol(input: &Definition, symbols: &HashSet<&str>) -> Outcome<Evaluated> {
    let name = input.name.as_str();
    if !symbols.contains(name) {
        return Err(Fault::at(&input.span, format!("the input {} has no value", quoted(name)))
            .help(format!("give it one with --set {}=VALUE, or in a column of a table", brief(name))));
    }
    let mut value = Evaluated::number(Number::symbol(name));
    value.origin.given = true;
    Ok(value)
}

//! The state in which a spec is worked out.

use std::collections::HashMap;

use super::evaluated::{Evaluated, Origin};
use super::fault::{ByteRange, Outcome, brief};
use super::meter::Meter;
use super::sampling::Sampling;
use super::tree::{Definition, Tree};
use super::unit::Unit;
use super::warnings::Warnings;
use crate::trusted::algebra::Quasi;
use crate::trusted::model::Description;

/// The names of a spec with the values that they have so far.
#[derive(Default)]
pub(super) struct Scope<'a> {
    pub(super) flat: &'a str,
    pub(super) time_unit: Option<Unit>,
    pub(super) frequency_unit: Option<Unit>,
    pub(super) sampling: Sampling<'a>,
    pub(super) definitions: HashMap<&'a str, &'a Definition>,
    pub(super) values: HashMap<&'a str, Evaluated>,
    /// The same names with every uncertain one at its middle, if the spec uses `nominal`.
    pub(super) middles: Option<HashMap<&'a str, Evaluated>>,
    /// The bits of [`Origin::uncertain`] whose names are not set and have more than one value.
    pub(super) ranging: u32,
    /// The bits of those that are set and count as plain numbers.
    pub(super) plain: u32,
    pub(super) warnings: Warnings,
    pub(super) meter: Meter,
    /// The factors that `minreal` has taken out, each with the place of its argument.
    pub(super) cancelled: Vec<(ByteRange, Quasi)>,
    /// How the loop is written, once it is built.
    pub(super) description: Description,
    /// What the expression under way has drawn on so far.
    pub(super) origin: Origin,
}

impl<'a> Scope<'a> {
    pub(super) fn new(tree: &'a Tree) -> Self {
        let definitions =
            tree.definitions.iter().map(|definition| (definition.name.as_str(), definition)).collect();
        let middles = if tree.uses_nominal { Some(HashMap::new()) } else { None };
        let Tree { flat, time_unit, frequency_unit, .. } = tree;
        Self {
            flat,
            time_unit: *time_unit,
            frequency_unit: *frequency_unit,
            sampling: Sampling::new(tree.sample_time.as_ref()),
            definitions,
            middles,
            ..Self::default()
        }
    }

    /// The spec's text, in full.
    pub(super) fn written(&self, span: &ByteRange) -> &'a str {
        &self.flat[span.clone()]
    }

    /// The spec's text, cut short for a message.
    pub(super) fn excerpt(&self, span: &ByteRange) -> String {
        brief(self.written(span))
    }

    pub(super) fn names_a_function(&self, name: &str) -> bool {
        self.values.get(name).is_some_and(|value| value.is_dynamic && value.list.is_none())
    }

    /// What else to do before a time can be written with a unit, as the end of a help.
    pub(super) fn time_unit_advice(&self) -> &'static str {
        if self.time_unit.is_some() { "" } else { " and give the spec a `time_unit`" }
    }

    /// A value that is worked out with every uncertain name at its middle, and so depends on none.
    pub(super) fn at_the_middle(
        &mut self,
        work_out: impl FnOnce(&mut Self) -> Outcome<Evaluated>,
    ) -> Outcome<Evaluated> {
        let Some(middles) = self.middles.take() else { return work_out(self) };
        let values = std::mem::replace(&mut self.values, middles);
        let value = work_out(self);
        let middles = std::mem::replace(&mut self.values, values);
        self.middles = Some(middles);
        value
    }
}

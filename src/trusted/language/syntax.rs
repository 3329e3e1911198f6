//! A spec that is well formed, and the ways to work its numbers out.

use super::build::Built;
use super::guard::Guard;
use super::tree::{Body, Tree};
use super::unit::Unit;
use super::{build, draft};
use crate::trusted::algebra::Number;
use crate::trusted::error::Error;
use crate::trusted::model::Problem;

/// A spec that is well formed. Its numbers are not worked out yet.
#[derive(Clone, Debug)]
pub(crate) struct Syntax {
    text: String,
    tree: Tree,
}

impl Syntax {
    pub(crate) fn parse(text: &str) -> Result<Self, Error> {
        let tree = draft::read(text).map_err(|fault| fault.in_source(text))?;
        Ok(Self { text: text.to_owned(), tree })
    }

    /// The spec as the first release read it with `--set`: a name that is set is a number like any other.
    pub(crate) fn setting_plain_numbers(&self) -> Self {
        let mut syntax = self.clone();
        syntax.tree.sets_plain_numbers = true;
        syntax
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    /// The names on `input` lines.
    pub(crate) fn inputs(&self) -> Vec<String> {
        let inputs = self.tree.definitions.iter().filter(|definition| definition.is_input());
        inputs.map(|definition| definition.name.clone()).collect()
    }

    /// The default of an input, as it is written.
    pub(crate) fn default_of(&self, input: &str) -> Option<&str> {
        let definition = self.tree.definitions.iter().find(|definition| definition.name == input)?;
        Some(self.tree.flat[definition.default.clone()?].trim())
    }

    pub(crate) fn time_unit(&self) -> Option<&'static str> {
        self.tree.time_unit.map(Unit::name)
    }

    /// Works the spec out with these `--set` pairs. The names in `symbols` stay symbols in the loop.
    ///
    /// Bounds, ranges and the arguments of objectives are nominal. Only an input that has no value is a
    /// symbol there too.
    pub(crate) fn build(&self, set: &[(String, String)], symbols: &[String]) -> Result<Problem, Error> {
        let built = build::build(&self.tree, &self.text, set, symbols)
            .map_err(|fault| fault.in_source(&self.text))?;
        Ok(built.problem)
    }

    /// Whether the loop is valid input with these values of its uncertain names.
    pub(crate) fn allows(
        &self,
        set: &[(String, String)],
        plant: &[(String, Number)],
        budget: &mut u64,
    ) -> bool {
        build::check_plant(&self.tree, set, plant, budget).is_ok()
    }

    fn with_inputs_as_symbols(&self) -> Result<Built, Error> {
        // A default would stand for its input in bounds and ranges.
        let mut tree = self.tree.clone();
        for input in tree.definitions.iter_mut().filter(|definition| definition.is_input()) {
            input.body = Body::Input;
        }
        build::build(&tree, &self.text, &[], &self.inputs()).map_err(|fault| fault.in_source(&self.text))
    }

    /// The problem with every input as a symbol.
    pub(crate) fn generic(&self) -> Result<Problem, Error> {
        Ok(self.with_inputs_as_symbols()?.problem)
    }

    /// The same, unless its structure could depend on their values.
    ///
    /// Plain numbers, without `%` or a unit, that pass every guard are valid input, and putting them for
    /// the symbols gives what [`Syntax::build`] gives.
    pub(crate) fn compile(&self) -> Option<(Problem, Vec<Guard>)> {
        let built = self.with_inputs_as_symbols().ok()?;
        Some((built.problem, built.guards?))
    }
}

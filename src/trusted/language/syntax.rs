//! A spec that is well formed, and the ways to work its numbers out.

use super::guard::Guard;
use super::tree::Tree;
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
        let inputs = self.tree.definitions.iter().filter(|definition| definition.body.is_input());
        inputs.map(|definition| definition.name.clone()).collect()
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

    /// The problem with every input as a symbol, unless its structure could depend on their values.
    ///
    /// Plain numbers, without `%` or a unit, that pass every guard are valid input, and putting them for
    /// the symbols gives what [`Syntax::build`] gives.
    pub(crate) fn compile(&self) -> Option<(Problem, Vec<Guard>)> {
        let built = build::build(&self.tree, &self.text, &[], &self.inputs()).ok()?;
        Some((built.problem, built.guards?))
    }
}

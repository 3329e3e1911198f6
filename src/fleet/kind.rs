//! One spec, made ready for the rows that it is run on.

use super::template::Template;
use super::trial;
use crate::report::Report;
use crate::run::{Spec, at_first_precision};
use crate::table::{Origin, Values};
use crate::trusted::error::{Error, Warning};
use crate::trusted::model::Problem;

pub(super) struct Kind {
    pub(super) spec: Spec,
    /// The problem with symbols for its inputs, if it can be built so.
    pub(super) generic: Option<Problem>,
    /// That, or the problem for any values that fit: enough to show its objectives.
    pub(super) typical: Option<Problem>,
    inputs: Vec<String>,
    template: Option<Template>,
}

impl Kind {
    /// The `origins` are those under the first header. Without them, every row is worked out in full.
    pub(super) fn new(spec: Spec, origins: Option<&[Origin]>) -> Result<Self, Error> {
        let syntax = &spec.source.syntax;
        let inputs = syntax.inputs();
        let generic = syntax.generic().ok();
        let ones: Vec<_> = inputs.iter().map(|name| (name.clone(), "1".into())).collect();
        let typical = generic.clone().or_else(|| syntax.build(&ones, &[]).ok());
        let template = origins.and_then(|origins| Template::new(&spec, origins));
        let kind = Self { spec, generic, typical, inputs, template };
        match kind.warnings().iter().find(|warning| warning.is_always_strict || kind.spec.is_strict) {
            Some(refused) => Err(refused.error.clone()),
            None => Ok(kind),
        }
    }

    /// What holds of the spec whatever its inputs are, and so is said once.
    pub(super) fn warnings(&self) -> &[Warning] {
        self.typical.as_ref().map_or(&[], |problem| &problem.warnings)
    }

    fn quickly(&self, values: &Values) -> Option<Result<Report, Error>> {
        let problem = self.template.as_ref()?.filled(values)?;
        let findings = at_first_precision(&problem, &self.spec.source)?;
        Some(self.spec.report(problem, findings))
    }

    pub(super) fn run(&self, values: &Values) -> Result<Report, Error> {
        self.quickly(values).unwrap_or_else(|| trial::with_values(&self.spec, &self.inputs, values).run())
    }

    /// An error of the spec, placed at the cell that it most likely comes from.
    pub(super) fn blamed(&self, error: &Error, line: usize, values: &Values, origins: &[Origin]) -> Error {
        let is_in_a_name = |c: char| c.is_alphanumeric() || c == '_';
        let words = [error.underlined(), error.message()].map(|text| text.split(|c| !is_in_a_name(c)));
        let mut words = words.into_iter().flatten().rev();
        let named = words.find_map(|word| self.inputs.iter().position(|input| input == word));
        let input = trial::culprit(&self.spec, &self.inputs, values, error).or(named);
        let column = input.and_then(|input| origins[input].column.as_ref()).map(|column| column.place + 1);
        let place = error.line().map_or(String::new(), |line| format!(" (line {line} of the spec)"));
        let blamed =
            Error::in_table(line, column, format!("{}{place}", error.message().replace("--set ", "")));
        error.help().into_iter().fold(blamed, Error::with_help)
    }
}

//! The `require` statement, and the objective that it or a `find` becomes.

use super::evaluated::Origin;
use super::fault::{ByteRange, Fault, Outcome, Placed, quoted};
use super::find::Find;
use super::scope::Scope;
use super::tree::{Asks, Bound, Question};
use crate::trusted::algebra::Number;
use crate::trusted::model::{Gain, Goal, Measure, Objective, Quantity, Requirement, Target};

impl Scope<'_> {
    /// `free` holds the controller's free gains.
    pub(super) fn objective(&mut self, question: &Question, free: &[Gain]) -> Outcome<Objective> {
        let span = &question.span;
        let (name, goal) = match &question.asks {
            Asks::Require { word, bound } => self.require(word, bound.as_ref(), span.end).within(span)?,
            Asks::Find(call) => {
                self.origin = Origin::default();
                let found = self.find(call, free).within(span)?;
                self.check_is_not_tuned("an argument", "write a number here", span)?;
                self.warn_of_an_argument(span);
                found
            }
        };
        Ok(Objective { name, line: question.line, span: span.clone(), goal })
    }

    /// The name and the goal of a `require` statement, which stops before the byte `end`.
    fn require(
        &mut self,
        word: &ByteRange,
        bound: Option<&Bound>,
        end: usize,
    ) -> Outcome<(&'static str, Goal)> {
        let name = self.written(word).to_ascii_lowercase();
        if name == "stable" {
            if bound.is_some() {
                return Err(Fault::new("`stable` takes no bound")
                    .help("write require stable, or bound a measure, as in require decay_rate >= 0.1"));
            }
            return Ok(("stable", Goal::Stable));
        }
        let Some(&measure) = Measure::ALL.iter().find(|measure| measure.name() == name) else {
            return Err(no_measure(word, &name));
        };
        let Some(bound) = bound else {
            return Err(Fault::at(word, format!("`{name}` needs a bound"))
                .help(format!("write require {name} >= VALUE, or <= VALUE")));
        };
        let requirement = self.requirement(measure, bound, end)?;
        Ok((measure.name(), Goal::Require(requirement)))
    }

    fn requirement(&mut self, measure: Measure, bound: &Bound, end: usize) -> Outcome<Requirement> {
        let expr = &bound.value;
        self.origin = Origin::default();
        let value = self.quantity(expr, &format!("`{}`", measure.name()), measure.quantity())?;
        self.check_is_not_tuned("a bound", "write a number here", &expr.span)?;
        if self.origin.is_uncertain() {
            return Err(Fault::at(&expr.span, "a bound cannot depend on an uncertain name")
                .help("write the number that every plant must meet"));
        }
        let words: Vec<&str> = self.flat[expr.span.start..end].split_whitespace().collect();
        let written = words.join(" ");
        let mut limit = value.scalar().clone();
        if measure.quantity() == Quantity::Percentage {
            if value.hides_a_percentage() {
                return Err(Fault::at(
                    &expr.span,
                    "this bound can be read as a percentage or as a plain number",
                )
                .help("write it as one percentage, such as 5%"));
            }
            if value.is_percentage {
                limit = limit * Number::Whole(100);
            }
        }
        Ok(Requirement { measure, at_least: bound.at_least, bound: limit, written })
    }
}

fn no_measure(word: &ByteRange, name: &str) -> Fault {
    let fault = Fault::at(word, format!("{} cannot be required", quoted(name)));
    if Find::named(name).is_some() {
        return fault.help(format!("write find {name}"));
    }
    if name == Target::Iae.name() {
        return fault.help("it is only estimated: use find step_response, or find optimum");
    }
    let mut choices = vec!["stable"];
    choices.extend(Measure::ALL.iter().map(|measure| measure.name()));
    fault.choices(name, &choices)
}

//! The names that `tune` leaves to be solved for.

use super::checks::Sign;
use super::evaluated::Evaluated;
use super::fault::{ByteRange, Fault, Outcome, Placed, quoted};
use super::scope::Scope;
use super::tree::{Definition, Uncertainty};
use crate::trusted::algebra::Number;
use crate::trusted::model::{Gain, Loop};

/// The most gains and tuned names that are free at once.
const MOST_UNKNOWNS: usize = 4;

impl Scope<'_> {
    /// The name as a symbol of the same kind as the ends of its range.
    pub(super) fn tuned_symbol(
        &mut self,
        definition: &Definition,
        range: &Uncertainty,
    ) -> Outcome<Evaluated> {
        let span = range.span();
        let (middle, range) = self.middle_and_range(&definition.name, range)?;
        if self.meter.tuned.len() == MOST_UNKNOWNS {
            return Err(too_many().within(&definition.span));
        }
        let width = self.meter.subtract(&range.high, &range.low)?;
        let outcome = self.meter.check(&width, Sign::Positive, "the width of a range to tune").within(&span);
        outcome.map_err(|fault| fault.help(format!("for one value, write let {} = …", definition.name)))?;
        self.meter.tune(range);

        let mut value = Evaluated { fraction: Number::symbol(&definition.name).into(), ..middle };
        value.origin.tuned = true;
        Ok(value)
    }

    /// Refuses what was just read if it holds a tuned name.
    pub(super) fn check_is_not_tuned(&self, what: &str, instead: &str, span: &ByteRange) -> Outcome<()> {
        if self.origin.tuned {
            return Err(Fault::at(span, format!("{what} cannot depend on a tuned name"))
                .help(format!("`tune` is for the controller; {instead}")));
        }
        Ok(())
    }

    /// Gives the loop its tuned names, each of which it must use.
    pub(super) fn with_tuned_names(&self, mut feedback: Loop) -> Outcome<Loop> {
        if self.meter.tuned.is_empty() {
            return Ok(feedback);
        }
        let ones = vec![Number::ONE; feedback.controller.free().len()];
        let gain = feedback.solved(&ones).map_or_else(|| feedback.gain(), |it| it.gain());
        for range in &self.meter.tuned {
            let name = range.name.as_str();
            let place = &self.definitions[name].span;
            let mut numbers = gain.numerator.numbers().chain(gain.denominator.numbers());
            if !numbers.any(|number| number.mentions(&|symbol| symbol == name)) {
                return Err(Fault::at(place, format!("the controller does not depend on {}", quoted(name)))
                    .help("use it in the controller line, or remove this line"));
            }
            // Reports list gains and tuned names together.
            if let Some(gain) = Gain::named(name)
                && feedback.controller.has(gain)
                && feedback.controller.value(gain) != Some(&Number::symbol(name))
            {
                return Err(Fault::at(
                    place,
                    format!("`{name}` is the name of a gain that has another value"),
                )
                .help(format!("write {name} = {name} in the controller, or choose another name")));
            }
        }
        feedback.tuned = self.meter.tuned.clone();
        if feedback.unknowns().len() > MOST_UNKNOWNS {
            return Err(too_many());
        }
        Ok(feedback)
    }
}

fn too_many() -> Fault {
    Fault::new(format!("more gains and tuned names are free than the limit of {MOST_UNKNOWNS}"))
        .help("give one a value")
}

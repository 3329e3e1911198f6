//! Checks of signs. One that symbols leave undecided becomes a guard.

use super::fault::{Fault, Outcome, quoted};
use super::work::{Work, weight};
use crate::trusted::algebra::{Number, Quasi, Recipe, enclose_f64, sign_of};
use crate::trusted::arithmetic::{Interval, Ring};

/// The corners of a box are tried only up to this many names.
const CORNER_NAMES: usize = 8;

/// A condition on the symbols: the number is above zero if `positive`, and otherwise just not zero.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Guard {
    pub(crate) number: Number,
    pub(crate) positive: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sign {
    Positive,
    NotNegative,
    NotZero,
}

pub(super) fn has_symbols(number: &Number) -> bool {
    number.mentions(&|_| true)
}

impl Work {
    pub(super) fn sign(&mut self, number: &Number) -> Outcome<Option<i32>> {
        let irrational = matches!(number, Number::Formula(_)) && !has_symbols(number);
        if irrational {
            // Where doubles do not tell, thousands of bits are tried.
            self.charge(weight(number).saturating_mul(if enclose_f64(number).sign().is_some() {
                4
            } else {
                400
            }))?;
        }
        Ok(sign_of(number))
    }

    /// Checks a sign. `what` names the number in the message.
    pub(super) fn check(&mut self, number: &Number, wanted: Sign, what: &str) -> Outcome<()> {
        let demand = match wanted {
            Sign::Positive => "must be positive",
            Sign::NotNegative => "cannot be negative",
            Sign::NotZero => "cannot be zero",
        };
        match (self.sign(number)?, wanted) {
            (Some(1), _) | (Some(0), Sign::NotNegative) | (Some(-1), Sign::NotZero) => Ok(()),
            (Some(_), _) => Err(Fault::new(format!("{what} {demand}"))),
            (None, _) if !has_symbols(number) => Err(Fault::new(format!("{what} cannot be told from zero"))
                .help("if it is zero, write it more simply")),
            (None, _) => {
                if wanted != Sign::NotZero
                    && let Some(names) = self.negative_in_a_corner(number)?
                {
                    return Err(Fault::new(format!(
                        "{what} {demand}, but the range of {names} makes it negative"
                    ))
                    .help("narrow the range"));
                }
                self.guard(number, wanted != Sign::NotZero);
                Ok(())
            }
        }
    }

    pub(super) fn divisor(&mut self, number: &Number) -> Outcome<()> {
        if number.is_zero() {
            return Err(Fault::new("this divides by zero"));
        }
        self.check(number, Sign::NotZero, "a divisor")
    }

    /// Notes that the loop would be built differently were this number zero.
    pub(super) fn shapes_the_loop(&mut self, number: &Number) {
        if has_symbols(number) {
            self.guard(number, false);
        }
    }

    /// Notes that the function keeps its terms only while no coefficient is zero and no two delays meet.
    pub(super) fn keeps_its_terms(&mut self, function: &Quasi) -> Outcome<()> {
        for (place, term) in function.terms().iter().enumerate() {
            term.poly.coefficients().iter().for_each(|coefficient| self.shapes_the_loop(coefficient));
            for other in &function.terms()[..place] {
                if has_symbols(&term.delay) || has_symbols(&other.delay) {
                    let gap = self.add(&term.delay, &-&other.delay)?;
                    self.shapes_the_loop(&gap);
                }
            }
        }
        Ok(())
    }

    fn guard(&mut self, number: &Number, positive: bool) {
        // A repeat does no harm, so the search for one stays short.
        match self.guards.iter_mut().take(64).find(|known| known.number == *number) {
            Some(known) => known.positive |= positive,
            None => self.guards.push(Guard { number: number.clone(), positive }),
        }
    }

    /// The uncertain names in a number, if it is negative for some choice of their ends.
    fn negative_in_a_corner(&mut self, number: &Number) -> Outcome<Option<String>> {
        let used = self.ranges.iter().filter(|range| number.mentions(&|name| name == range.name));
        let (names, ends): (Vec<String>, Vec<[Number; 2]>) =
            used.map(|range| (range.name.clone(), [range.low.clone(), range.high.clone()])).unzip();
        if names.is_empty() || names.len() > CORNER_NAMES {
            return Ok(None);
        }
        self.charge(
            ends.iter()
                .flatten()
                .map(weight)
                .fold(weight(number).saturating_mul(1 << names.len()), u64::saturating_add),
        )?;
        let ends: Vec<[Interval<f64>; 2]> =
            ends.iter().map(|pair| pair.each_ref().map(enclose_f64)).collect();
        let recipe = Recipe::<f64>::new(number, &names, f64::MANTISSA_DIGITS);
        let negative = (0..1usize << names.len()).any(|corner| {
            let values: Vec<_> =
                ends.iter().enumerate().map(|(k, pair)| pair[corner >> k & 1].clone()).collect();
            recipe.at(&values).is_negative()
        });
        Ok(negative.then(|| names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(" and ")))
    }
}

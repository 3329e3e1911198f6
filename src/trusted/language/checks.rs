//! Checks of signs. One that symbols leave undecided becomes a guard.

use super::fault::{Fault, Outcome, quoted};
use super::meter::{Meter, bounded};
use super::weight::{evaluation_cost, is_formula, weight};
use crate::trusted::algebra::{Number, Quasi, Recipe, enclose_f64, sign_of};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::model::Uncertain;

/// The corners of a box are tried only up to this many names.
const CORNER_NAMES: usize = 8;
/// A sign over tuned ranges is given up after so many halvings of each.
const MOST_HALVINGS: usize = 20;
/// Where doubles do not tell a sign, thousands of bits are tried, at this many times the cost.
const LONG_SIGN_COST: u64 = 100;

#[derive(Clone, Copy)]
pub(super) enum Sign {
    Positive,
    NotNegative,
    NotZero,
}

impl Sign {
    fn admits(self, sign: i32) -> bool {
        match self {
            Sign::Positive => sign > 0,
            Sign::NotNegative => sign >= 0,
            Sign::NotZero => sign != 0,
        }
    }

    fn demand(self) -> &'static str {
        match self {
            Sign::Positive => "must be positive",
            Sign::NotNegative => "cannot be negative",
            Sign::NotZero => "cannot be zero",
        }
    }
}

pub(super) fn has_symbols(number: &Number) -> bool {
    number.mentions(&|_| true)
}

impl Meter {
    /// 1, −1 or 0, unless the number has symbols or cannot be told from zero.
    pub(super) fn sign(&mut self, number: &Number) -> Outcome<Option<i32>> {
        if is_formula(number) && !has_symbols(number) {
            let mut cost = evaluation_cost(number);
            if enclose_f64(number).sign().is_none() {
                cost = cost.saturating_mul(LONG_SIGN_COST);
            }
            self.charge(cost)?;
        }
        Ok(sign_of(number))
    }

    /// Checks that a number has the wanted sign wherever the guards hold. `what` names it in the message.
    pub(super) fn check(&mut self, number: &Number, wanted: Sign, what: &str) -> Outcome<()> {
        let demand = wanted.demand();
        if let Some(sign) = self.sign(number)? {
            if !wanted.admits(sign) {
                return Err(Fault::new(format!("{what} {demand}")));
            }
            return Ok(());
        }
        if !has_symbols(number) {
            return Err(Fault::new(format!("{what} cannot be told from zero"))
                .help("if it is zero, write it more simply"));
        }
        self.check_throughout_tuning(number, wanted, what)?;
        match wanted {
            Sign::NotZero => {
                self.guards.demand_not_zero(number);
            }
            Sign::Positive | Sign::NotNegative => {
                if let Some(names) = self.negative_in_a_corner(number)? {
                    let message = format!("{what} {demand}, but the range of {names} makes it negative");
                    return Err(Fault::new(message).help("narrow the range"));
                }
                self.guards.demand_positive(number);
            }
        }
        Ok(())
    }

    /// Refuses a number with a tuned name unless it has the wanted sign for every value of the names with ranges.
    /// Any of those values may be recommended.
    fn check_throughout_tuning(&mut self, number: &Number, wanted: Sign, what: &str) -> Outcome<()> {
        let is_in = |range: &&Uncertain| number.mentions(&|name| name == range.name);
        let Some(tuned) = self.tuned.iter().find(is_in).map(|range| quoted(&range.name)) else {
            return Ok(());
        };
        let ranges: Vec<Uncertain> = self.ranges.iter().filter(is_in).cloned().collect();
        let names: Vec<String> = ranges.iter().map(|range| range.name.clone()).collect();
        // An input is checked when it has its value.
        if number.mentions(&|symbol| !names.iter().any(|name| name == symbol)) {
            return Ok(());
        }
        // What is linear in each name is least in a corner, and the corners are tried next.
        let is_linear = names.iter().all(|name| number.derivative(name).derivative(name).is_zero());
        if is_linear && matches!(wanted, Sign::NotNegative) && names.len() <= CORNER_NAMES {
            return Ok(());
        }

        let recipe = Recipe::<f64>::new(number, &names, f64::MANTISSA_DIGITS);
        let mut pending = vec![(0, ranges.iter().map(Uncertain::enclosure).collect::<Vec<_>>())];
        while let Some((cuts, cell)) = pending.pop() {
            self.charge(weight(number))?;
            let value = recipe.at(&cell);
            let is_admitted = match wanted {
                Sign::Positive => value.is_positive(),
                Sign::NotNegative => value.low >= 0.0,
                Sign::NotZero => value.is_positive() || value.is_negative(),
            };
            if is_admitted {
                continue;
            }
            if cuts == MOST_HALVINGS * names.len() {
                let message = format!("{what} {}, but the range of {tuned} may break that", wanted.demand());
                return Err(Fault::new(message).help("narrow the range"));
            }
            let axis = cuts % names.len();
            let mut lower = cell.clone();
            let mut upper = cell;
            lower[axis].high = lower[axis].middle();
            upper[axis].low = lower[axis].high;
            pending.extend([(cuts + 1, lower), (cuts + 1, upper)]);
        }
        Ok(())
    }

    pub(super) fn check_divisor(&mut self, number: &Number) -> Outcome<()> {
        if number.is_zero() {
            return Err(Fault::new("this divides by zero"));
        }
        self.check(number, Sign::NotZero, "a divisor")
    }

    pub(super) fn divide(&mut self, a: &Number, b: &Number) -> Outcome<Number> {
        self.check_divisor(b)?;
        self.charge(weight(b).saturating_pow(2))?;
        let inverse = bounded(b.inverse().unwrap_or(Number::ZERO))?;
        self.multiply(a, &inverse)
    }

    /// Notes that the loop would be built differently were this number zero.
    pub(super) fn shapes_the_loop(&mut self, number: &Number) {
        if has_symbols(number) {
            self.guards.demand_not_zero(number);
        }
    }

    /// Notes that the function keeps its terms only while no coefficient is zero and no two delays meet.
    pub(super) fn keeps_its_terms(&mut self, function: &Quasi) -> Outcome<()> {
        let terms = function.terms();
        for (index, term) in terms.iter().enumerate() {
            for coefficient in term.poly.coefficients() {
                self.shapes_the_loop(coefficient);
            }
            for earlier in &terms[..index] {
                if has_symbols(&term.delay) || has_symbols(&earlier.delay) {
                    let gap = self.subtract(&term.delay, &earlier.delay)?;
                    self.shapes_the_loop(&gap);
                }
            }
        }
        Ok(())
    }

    /// The uncertain names in a number, if it is negative for some choice of their ends.
    ///
    /// This only refuses: finding no such corner proves nothing.
    fn negative_in_a_corner(&mut self, number: &Number) -> Outcome<Option<String>> {
        let mut names = Vec::new();
        let mut ends = Vec::new();
        for range in &self.ranges {
            if number.mentions(&|name| name == range.name) {
                names.push(range.name.clone());
                ends.push([range.low.clone(), range.high.clone()]);
            }
        }
        if names.is_empty() || names.len() > CORNER_NAMES {
            return Ok(None);
        }
        let corners = 1usize << names.len();
        let cost_of_corners = weight(number).saturating_mul(corners as u64);
        let cost_of_ends = ends.iter().flatten().map(weight).fold(0, u64::saturating_add);
        self.charge(cost_of_corners.saturating_add(cost_of_ends))?;

        let ends: Vec<[Interval<f64>; 2]> =
            ends.iter().map(|pair| pair.each_ref().map(enclose_f64)).collect();
        let recipe = Recipe::<f64>::new(number, &names, f64::MANTISSA_DIGITS);
        for corner in 0..corners {
            // Bit k of the corner picks the end of name k.
            let values: Vec<_> =
                ends.iter().enumerate().map(|(k, pair)| pair[(corner >> k) & 1].clone()).collect();
            if recipe.at(&values).is_negative() {
                let names: Vec<String> = names.iter().map(|name| quoted(name)).collect();
                return Ok(Some(names.join(" and ")));
            }
        }
        Ok(None)
    }
}

//! The NAME = VALUE lists of controllers and objectives.

use super::checks::Sign;
use super::diagnose::decimal_comma;
use super::fault::{ByteRange, Fault, Outcome, Placed, listed, quoted};
use super::scope::Scope;
use super::tree::{Call, Expr, Kind};
use crate::trusted::algebra::Number;
use crate::trusted::model::Quantity;

/// Names as short as kp and ti are all one slip apart, so none of them is suggested for another.
const SHORT_NAME: usize = 2;

/// Arguments with known names, none of them twice.
#[derive(Default)]
pub(super) struct Arguments<'a> {
    given: Vec<Named<'a>>,
    left_out: Vec<&'static str>,
    /// Whether the first is given by its position.
    pub(super) are_positional: bool,
}

struct Named<'a> {
    key: &'static str,
    /// Where the name stands.
    place: &'a ByteRange,
    value: &'a Expr,
}

impl<'a> Arguments<'a> {
    pub(super) fn read(call: &'a Call, keys: &[&'static str], flat: &str) -> Outcome<Self> {
        let word = flat[call.word.clone()].to_lowercase();
        let owner = quoted(&word);
        let mut found = Self::default();
        // As in MATLAB, `pid` takes its settings in order too.
        if word == "pid" {
            for (argument, key) in call.arguments.iter().take_while(|it| it.key.is_none()).zip(keys) {
                found.given.push(Named { key, place: &argument.value.span, value: &argument.value });
                found.are_positional = true;
            }
        }
        for argument in &call.arguments[found.given.len()..] {
            let value = &argument.value;
            if keys.is_empty() {
                let start = argument.key.as_ref().unwrap_or(&value.span).start;
                let fault = Fault::at(&(start..value.span.end), format!("{owner} takes no arguments"));
                return Err(fault.help("leave the brackets out"));
            }
            let Some(place) = &argument.key else {
                return Err(found.unnamed(value, &owner, keys, flat));
            };
            let word = &flat[place.clone()];
            let Some(key) = keys.iter().find(|key| key.eq_ignore_ascii_case(word)) else {
                return Err(unknown_key(word, place, &owner, keys));
            };
            if found.get(key).is_some() {
                return Err(Fault::at(place, format!("`{key}` is given twice")).help("remove one of the two"));
            }
            found.given.push(Named { key, place, value });
        }
        Ok(found)
    }

    /// The fault for a value without a name after these arguments.
    fn unnamed(&self, value: &Expr, owner: &str, keys: &[&str], flat: &str) -> Fault {
        if let Some(previous) = self.given.last()
            && let Some(fault) = decimal_comma(flat, previous.value.span.end)
        {
            return fault;
        }
        // MATLAB's `pid` takes one after its filter.
        let is_a_word = matches!(value.kind, Kind::Word);
        if self.are_positional && self.given.len() == keys.len() && !is_a_word {
            // Its rules are not the default ones here, so the spec must say which it means.
            return Fault::at(&value.span, "a sample time in `pid` leaves its rules open").help(
                "give it a line such as `sample_time 0.1`; \
                 for MATLAB's default rules write integral = forward, derivative = forward in its place",
            );
        }
        let mut help = format!("write NAME = VALUE, where NAME is {}", listed(keys));
        if owner == "`series`" {
            help += "; for two systems in series, write G*H";
        }
        Fault::at(&value.span, format!("the arguments of {owner} need their names")).help(help)
    }

    /// Treats the arguments with such values as if they were not written.
    pub(super) fn leave_out(&mut self, is_absent: impl Fn(&Expr) -> bool) {
        for argument in std::mem::take(&mut self.given) {
            if is_absent(argument.value) {
                self.left_out.push(argument.key);
            } else {
                self.given.push(argument);
            }
        }
    }

    pub(super) fn is_left_out(&self, key: &str) -> bool {
        self.left_out.contains(&key)
    }

    fn named(&self, key: &str) -> Option<&Named<'a>> {
        self.given.iter().find(|argument| argument.key == key)
    }

    pub(super) fn get(&self, key: &str) -> Option<&'a Expr> {
        Some(self.named(key)?.value)
    }

    /// Where the argument's name stands.
    pub(super) fn place(&self, key: &str) -> Option<&'a ByteRange> {
        Some(self.named(key)?.place)
    }

    /// Refuses two arguments that say the same thing.
    pub(super) fn at_most_one(&self, first: &str, second: &str) -> Outcome<()> {
        if self.get(first).is_some()
            && let Some(place) = self.place(second)
        {
            return Err(Fault::at(place, format!("`{first}` and `{second}` cannot both be given"))
                .help("remove one of the two"));
        }
        Ok(())
    }

    /// The argument's value, if it is given, checked for its unit.
    pub(super) fn number(&self, key: &str, quantity: Quantity, scope: &mut Scope) -> Outcome<Option<Number>> {
        let Some(expr) = self.get(key) else { return Ok(None) };
        let value = scope.quantity(expr, &format!("`{key}`"), quantity)?;
        scope.note_unit(key, &value)?;
        Ok(Some(value.scalar().clone()))
    }

    /// The argument's value, if it is given, checked for its unit and its sign.
    pub(super) fn signed(
        &self,
        key: &str,
        quantity: Quantity,
        sign: Sign,
        scope: &mut Scope,
    ) -> Outcome<Option<Number>> {
        let Some(expr) = self.get(key) else { return Ok(None) };
        let what = format!("`{key}`");
        let value = scope.quantity(expr, &what, quantity)?;
        scope.meter.check(value.scalar(), sign, &what).within(&expr.span)?;
        scope.note_unit(key, &value)?;
        if quantity == Quantity::Frequency {
            scope.warn_of_radians(expr, &value);
        }
        Ok(Some(value.scalar().clone()))
    }

    /// kc, given as itself or as a proportional band.
    pub(super) fn kc(&self, scope: &mut Scope) -> Outcome<Option<Number>> {
        self.at_most_one("kc", "pb")?;
        let Some(expr) = self.get("pb") else { return self.number("kc", Quantity::Ratio, scope) };
        let band = scope.quantity(expr, "`pb`", Quantity::Ratio)?;
        scope.warn_of_a_band(expr, &band);
        // kc = 100%/pb, and a plain number counts in percent.
        let full_band = Number::Whole(if band.is_percentage { 1 } else { 100 });
        scope.meter.check(band.scalar(), Sign::NotZero, "`pb`").within(&expr.span)?;
        let kc = scope.meter.divide(&full_band, band.scalar()).within(&expr.span)?;
        Ok(Some(kc))
    }
}

fn unknown_key(word: &str, place: &ByteRange, owner: &str, keys: &[&str]) -> Fault {
    let fault = Fault::at(place, format!("{owner} has no argument {}", quoted(word)));
    if word.len() <= SHORT_NAME {
        return fault.help(format!("write {}", listed(keys)));
    }
    fault.choices(word, keys)
}

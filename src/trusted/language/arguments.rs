//! The NAME = VALUE lists of controllers and objectives.

use super::checks::Sign;
use super::diagnose::decimal_comma;
use super::evaluate::Scope;
use super::fault::{Fault, Outcome, Span, listed, quoted};
use super::tree::{Call, Expr};
use crate::trusted::algebra::Number;
use crate::trusted::model::Quantity;

/// Arguments with known names, none of them twice.
pub(super) struct Arguments<'a>(Vec<(&'static str, &'a Span, &'a Expr)>);

impl<'a> Arguments<'a> {
    pub(super) fn read(call: &'a Call, keys: &[&'static str], flat: &str) -> Outcome<Self> {
        let owner = quoted(&flat[call.word.clone()].to_lowercase());
        let mut found: Vec<(&str, &Span, &Expr)> = Vec::new();
        for argument in &call.arguments {
            let value = &argument.value;
            if keys.is_empty() {
                let place = argument.key.as_ref().unwrap_or(&value.span).start..value.span.end;
                return Err(
                    Fault::at(&place, format!("{owner} takes no arguments")).help("leave the brackets out")
                );
            }
            let Some(span) = &argument.key else {
                let comma = found.last().and_then(|(_, _, previous)| decimal_comma(flat, previous.span.end));
                return Err(comma.unwrap_or_else(|| {
                    Fault::at(&value.span, format!("the arguments of {owner} need their names"))
                        .help(format!("write NAME = VALUE, where NAME is {}", listed(keys)))
                }));
            };
            let word = &flat[span.clone()];
            let Some(key) = keys.iter().find(|key| key.eq_ignore_ascii_case(word)) else {
                let fault = Fault::at(span, format!("{owner} has no argument {}", quoted(word)));
                // Names as short as kp and ti are all one slip apart.
                return Err(if word.len() > 2 {
                    fault.choices(word, keys)
                } else {
                    fault.help(format!("write {}", listed(keys)))
                });
            };
            if found.iter().any(|(known, ..)| known == key) {
                return Err(Fault::at(span, format!("`{key}` is given twice")).help("remove one of the two"));
            }
            found.push((key, span, value));
        }
        Ok(Self(found))
    }

    pub(super) fn get(&self, key: &str) -> Option<&'a Expr> {
        self.0.iter().find(|(known, ..)| *known == key).map(|(_, _, value)| *value)
    }

    /// Where the argument's name stands.
    pub(super) fn place(&self, key: &str) -> Option<&'a Span> {
        self.0.iter().find(|(known, ..)| *known == key).map(|(_, span, _)| *span)
    }

    /// Refuses two arguments that say the same thing.
    pub(super) fn at_most_one(&self, first: &str, second: &str) -> Outcome<()> {
        match self.place(first).and(self.place(second)) {
            Some(place) => Err(Fault::at(place, format!("`{first}` and `{second}` cannot both be given"))
                .help("remove one of the two")),
            None => Ok(()),
        }
    }

    /// The argument's value, if it is given, checked for its unit and its sign.
    pub(super) fn number(
        &self,
        key: &str,
        quantity: Quantity,
        sign: Option<Sign>,
        scope: &mut Scope,
    ) -> Outcome<Option<Number>> {
        let Some(expr) = self.get(key) else { return Ok(None) };
        let what = format!("`{key}`");
        let number = scope.quantity(expr, &what, quantity)?.scalar().clone();
        if let Some(sign) = sign {
            scope.work.check(&number, sign, &what).map_err(|fault| fault.within(&expr.span))?;
        }
        Ok(Some(number))
    }

    /// kc, given as itself or as a proportional band.
    pub(super) fn kc(&self, scope: &mut Scope) -> Outcome<Option<Number>> {
        self.at_most_one("kc", "pb")?;
        let Some(expr) = self.get("pb") else { return self.number("kc", Quantity::Ratio, None, scope) };
        let band = scope.quantity(expr, "`pb`", Quantity::Ratio)?;
        scope.warn_of_a_band(expr, &band);
        let full = Number::Whole(if band.percent { 1 } else { 100 });
        let checked = scope.work.check(band.scalar(), Sign::NotZero, "`pb`");
        checked
            .and_then(|()| scope.work.divide(&full, band.scalar()))
            .map(Some)
            .map_err(|fault| fault.within(&expr.span))
    }
}

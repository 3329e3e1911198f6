//! Finds the value of a name, and explains the names that have none.

use super::evaluated::{Evaluated, Powers};
use super::fault::{ByteRange, Fault, Outcome, brief, nearest, quoted};
use super::in_z::InZ;
use super::product::Product;
use super::sample_time::GIVE_ONE;
use super::scope::Scope;
use super::tree::Expr;
use super::unit::Unit;
use super::words::Function;
use crate::trusted::algebra::Number;

/// An unknown name is cut in two at no more places than these, so that a long one costs little.
const MOST_CUTS: usize = 64;

impl<'a> Scope<'a> {
    /// A name of the user's hides a built-in one that is spelled with capitals.
    #[inline(never)]
    pub(super) fn look_up(&self, span: &ByteRange) -> Outcome<Evaluated> {
        let name = self.written(span);
        if let Some(value) = self.values.get(name) {
            return Ok(value.clone());
        }
        if self.is_absent(span) {
            return Err(absent(name));
        }
        if let Some(later) = self.definitions.get(name) {
            let message = format!("{} is used before line {} defines it", quoted(name), later.line);
            return Err(Fault::new(message).help("a `let` can use only the names above it"));
        }
        match name.to_ascii_lowercase().as_str() {
            "s" => {
                let s = Product { power: 1, ..Number::ONE.into() };
                Ok(Evaluated::function(s.into()))
            }
            "z" if self.sampling.source.is_some() => Ok(Evaluated::of_samples(InZ::z().into())),
            "pi" | "π" => {
                Ok(Evaluated { powers: Powers { hertz: 0, pi: 1 }, ..Evaluated::number(Number::pi()) })
            }
            _ => Err(self.unknown(span)),
        }
    }

    /// Whether these bytes name an input that has the default `none`, and no value so far.
    pub(super) fn is_absent(&self, span: &ByteRange) -> bool {
        let name = self.written(span);
        let Some(definition) = self.definitions.get(name) else { return false };
        definition.may_be_absent() && !self.values.contains_key(name)
    }

    pub(super) fn is_eulers_number(&self, expr: &Expr) -> bool {
        let name = self.written(&expr.span);
        expr.is_name() && name.eq_ignore_ascii_case("e") && !self.definitions.contains_key(name)
    }

    /// The name that an expression is, if it is a number's.
    pub(super) fn parameter(&self, expr: &Expr) -> Outcome<&'a str> {
        let name = self.written(&expr.span);
        if self.is_absent(&expr.span) {
            return Err(absent(name).within(&expr.span));
        }
        let Some(value) = self.values.get(name) else {
            let message = format!("{} is not the name of a `let` or an `input`", quoted(name));
            let fault = Fault::at(&expr.span, message);
            return Err(match self.nearest_name(name) {
                Some(near) => fault.help(format!("did you mean {}?", quoted(near))),
                None => fault.help("name the number with `let`, and use that name in the loop and here"),
            });
        };
        if value.is_dynamic {
            let kind = if value.list.is_some() { "a list" } else { "a transfer function" };
            let message = format!("{} is {kind}, not a number", quoted(name));
            return Err(Fault::at(&expr.span, message));
        }
        Ok(name)
    }

    fn nearest_name(&self, word: &str) -> Option<&'a str> {
        // In a fixed order, so that messages are the same on every run.
        let mut names: Vec<&str> = self.definitions.keys().copied().collect();
        names.sort_unstable();
        nearest(word, names.into_iter())
    }

    /// The fault for an unknown name, with the first guess at what was meant that fits.
    fn unknown(&self, span: &ByteRange) -> Fault {
        let name = self.written(span);
        let is_called = self.flat[span.end..].starts_with('(');
        let before = self.flat[..span.start].trim_end();
        let follows_a_number = before.ends_with(|c: char| c.is_ascii_digit() || c == '.');
        let noun = if is_called { "function" } else { "name" };
        let fault = Fault::at(span, format!("unknown {noun} {}", quoted(name)));

        if let Some((left, right)) = self.as_two_names(name) {
            return fault.help(format!("write {}*{} for the product", brief(left), brief(right)));
        }
        if follows_a_number && name.starts_with('_') {
            return fault.help("a number cannot hold a _: leave it out");
        }
        if follows_a_number && let Some(unit) = Unit::meant_by(name) {
            return fault.help(format!("the unit is spelled {}", unit.name()));
        }
        // x dB is no multiple of 1 dB.
        if !is_called && Unit::named(name) == Some(Unit::Decibel) {
            return fault.help("a unit follows a number directly: for a level x in dB, write 10^(x/20)");
        }
        if !is_called && Unit::named(name).is_some() {
            return fault.help(format!("a unit follows a number directly: multiply by 1 {name}"));
        }
        if let Some(function) = Function::named(name) {
            return fault.help(format!("a function needs brackets, as in {}", function.example()));
        }
        if let Some(near) = self.nearest_name(name) {
            return fault.help(format!("did you mean {}?", quoted(near)));
        }
        if is_called {
            return fault.choices(name, &Function::names());
        }
        let is_a_whole_setting = self.definitions.is_empty() && span.len() == self.flat.trim().len();
        let after_the_word = self.flat[..span.start].rsplit_once("sample_rate");
        let is_in_the_sample_rate =
            after_the_word.is_some_and(|(_, rest)| rest.trim().parse::<f64>().is_ok());
        match name {
            "e" | "E" => fault.help("write e^(-2*s) for a delay, or exp(1) for the number"),
            "rad" if is_in_the_sample_rate => {
                fault.help("a sample rate counts samples: write it in Hz, or give the `sample_time`")
            }
            "rad" if self.flat[span.end..].starts_with('/') => {
                let advice = self.time_unit_advice();
                fault.help(format!("frequencies are in radians already: for 10 rad/s write 10/sec{advice}"))
            }
            "rad" => fault.help("angles are in degrees: write *180/pi in place of rad"),
            _ if is_a_whole_setting => fault.help("write a number"),
            "z" | "Z" => fault.help(format!("for a sampled loop, {GIVE_ONE}")),
            _ => fault.help(format!("define it with `let {} = …`", brief(name))),
        }
    }

    /// `Ts` as `T` and `s`.
    fn as_two_names(&self, word: &'a str) -> Option<(&'a str, &'a str)> {
        let is_known = |part: &str| part == "s" || self.definitions.contains_key(part);
        for (at, _) in word.char_indices().skip(1).take(MOST_CUTS) {
            let (left, right) = word.split_at(at);
            if is_known(left) && is_known(right) {
                return Some((left, right));
            }
        }
        None
    }
}

fn absent(name: &str) -> Fault {
    Fault::new(format!("the input {} is none here, and this needs a number", quoted(name))).help(format!(
        "none only leaves out a setting that is the input alone, as in ti = {0}; give {0} a value or a number as its default",
        brief(name)
    ))
}

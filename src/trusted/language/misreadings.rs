//! What a spec says and its author may not mean. All this only warns, so an auditor can skip it.

use super::evaluated::Evaluated;
use super::fault::{ByteRange, Fault, quoted};
use super::scope::Scope;
use super::tree::{Expr, Factor, Kind, Link, Literal};
use super::unit::Unit;
use crate::trusted::algebra::{Decimal, Number};

const NOT_A_RANGE: &str = "`+-` makes nothing uncertain here: it is read as a minus";
const DASHES: [char; 5] = ['-', '−', '–', '‐', '‑'];
/// A longer decimal would not help in a message.
const LONGEST_DECIMAL: usize = 20;
/// A longer quotient of two doubles is probably rounded.
const LONGEST_QUOTIENT: usize = 9;

/// A term of a sum, as far as a warning needs it.
pub(super) struct Summand<'a> {
    pub(super) span: &'a ByteRange,
    pub(super) is_dynamic: bool,
    pub(super) unit: Option<Unit>,
}

impl<'a> Scope<'a> {
    /// `2 +- 0.5` outside the `let` that makes a name uncertain, and `6 dB + 10 dB`.
    pub(super) fn warn_of_a_sum(&mut self, terms: &[Summand]) {
        for (left, right) in terms.iter().zip(terms.iter().skip(1)) {
            if !left.is_dynamic && !right.is_dynamic {
                self.warn_of_plus_minus(left.span, right.span);
            } else if !right.is_dynamic
                && right.unit == Some(Unit::Percent)
                && self.is_plus_minus_after(left.span)
            {
                let help = "name the number that is uncertain, as in let T = 4 +- 10%, and use that name";
                self.warnings
                    .add_always_strict(Fault::at(&(left.span.start..right.span.end), NOT_A_RANGE).help(help));
            }
        }
        let mut levels = terms.iter().filter(|term| term.unit == Some(Unit::Decibel));
        let Some(first) = levels.next() else { return };
        let Some(second) = levels.next() else { return };
        let message = "decibels are ratios, so this adds the ratios and not the levels";
        let help = "write the total in dB, or multiply the ratios, as in (6 dB)*(10 dB) for 16 dB; \
                    divide for a difference";
        let both = first.span.start..second.span.end;
        self.warnings.add_always_strict(Fault::at(&both, message).help(help));
    }

    fn is_plus_minus_after(&self, left: &ByteRange) -> bool {
        self.flat[left.end..].trim_start().strip_prefix('+').is_some_and(|rest| rest.starts_with(DASHES))
    }

    /// `+-` between two numbers, in a sum or in a row.
    pub(super) fn warn_of_plus_minus(&mut self, left: &ByteRange, right: &ByteRange) {
        if !self.is_plus_minus_after(left) {
            return;
        }
        let both = left.start..right.end;
        let text = self.excerpt(&both);
        let help =
            format!("for a range, write let X = {text} in the spec and use X; otherwise leave the + out");
        self.warnings.add_always_strict(Fault::at(&both, NOT_A_RANGE).help(help));
    }

    /// What MATLAB or Python reads otherwise in a row.
    pub(super) fn warn_of_a_row(&mut self, row: &[Expr]) {
        let flat = self.flat;
        let has_a_comma = |pair: &[Expr]| flat[pair[0].span.end..pair[1].span.start].contains(',');
        // `[1, a -b]` has two entries in Python.
        if row.windows(2).any(has_a_comma) {
            for pair in row.windows(2).filter(|pair| !has_a_comma(pair)) {
                let second = flat[pair[0].span.end..].trim_start();
                if second.starts_with('+') || second.starts_with(DASHES) {
                    let both = pair[0].span.start..pair[1].span.end;
                    let message = format!("{} is read as two entries", quoted(&self.excerpt(&both)));
                    let help = "put a comma between them, or for one entry a space after the sign";
                    self.warnings.add(Fault::at(&both, message).help(help));
                }
            }
        }
        // `2i` is complex in both, even where i has a value.
        for name in ["i", "j"] {
            let is_imaginary = |part: &Expr| {
                let follows_digits =
                    flat[..part.span.start].ends_with(|c: char| c.is_ascii_digit() || c == '.');
                part.is_name() && &flat[part.span.clone()] == name && follows_digits
            };
            if let Some(entry) = row.iter().find(|entry| entry.holds(&is_imaginary)) {
                let message = format!("`{name}` is a name of yours, so this number is not complex");
                let help = format!("give your `{name}` another name, or write *{name} for the product");
                self.warnings.add(Fault::at(&entry.span, message).help(help));
            }
        }
    }

    /// `1/2 min`. With a unit above the line too, as in `90 sec/1 min`, there is one reading.
    pub(super) fn warn_of_a_unit_below(&mut self, factors: &[Factor]) {
        for (previous, factor) in factors.iter().zip(&factors[1..]) {
            let Factor { link: Link::Over, expr: below } = factor else { continue };
            let Some(Literal { digits, unit: Some(unit), .. }) = below.unsigned().as_literal() else {
                continue;
            };
            if previous.expr.as_literal().is_some_and(|literal| literal.unit.is_some()) {
                continue;
            }
            let start = factors[0].expr.span.start;
            let whole = start..below.span.end;
            let above = self.excerpt(&(start..previous.expr.span.end));
            let divisor = self.excerpt(&below.span);
            let digits = self.excerpt(&(below.span.start..digits.end));
            let other_reading = quotient_in_unit(&above, &digits, *unit);
            let message = format!("{} is read as {above}/({divisor})", quoted(&self.excerpt(&whole)));
            let help = format!(
                "if that is meant, write those brackets; for a quotient that is itself in {}, write {other_reading}",
                unit.name()
            );
            self.warnings.add(Fault::at(&whole, message).help(help));
        }
    }

    /// `let T = 600 s`.
    pub(super) fn warn_of_seconds(&mut self, expr: &Expr) {
        if let Kind::Group(inner) = &expr.kind {
            return self.warn_of_seconds(inner);
        }
        let Kind::Product(factors) = &expr.kind else { return };
        let [Factor { expr: number, .. }, Factor { link: Link::Adjacent, expr: name }] = &factors[..] else {
            return;
        };
        let word = self.written(&name.span);
        let is_s = word.eq_ignore_ascii_case("s") && !self.definitions.contains_key(word);
        let stands_apart = number.span.end < name.span.start;
        if number.unsigned().is_literal_without_unit() && is_s && stands_apart {
            let number = self.excerpt(&number.span);
            let advice = self.time_unit_advice();
            let message = format!("this is {number} times the Laplace variable s");
            let help = format!("for seconds write {number} sec{advice}, and for the product {number}*s");
            self.warnings.add(Fault::at(&expr.span, message).help(help));
        }
    }

    /// `frequency = 50` in a spec that shows hertz.
    pub(super) fn warn_of_radians(&mut self, expr: &Expr, value: &Evaluated) {
        if let Some(unit) = self.frequency_unit
            && !value.origin.hertz
            && value.per.is_none()
        {
            let text = self.excerpt(&expr.span);
            let message =
                format!("{} is read in radians, although frequencies are shown in hertz", quoted(&text));
            let per = self.time_unit.map_or("sec", Unit::name);
            let hertz = unit.name();
            // A unit binds to the one number before it.
            let help = if expr.is_literal_without_unit() {
                format!("write {text} {hertz} for hertz, or {text}/{per} for radians")
            } else {
                format!("write ({text})*1 {hertz} for hertz, or ({text})/{per} for radians")
            };
            self.warnings.add(Fault::at(&expr.span, message).help(help));
        }
    }

    /// `K0 +- 50%*K0`.
    pub(super) fn warn_of_a_spread(&mut self, expr: &Expr, spread: &Evaluated) {
        if !spread.hides_a_percentage() {
            return;
        }
        let reading = if !spread.is_percentage {
            "an amount, not as a share of the middle value".into()
        } else if let Some(percent) = short_decimal(&(spread.scalar() * Number::Whole(100))) {
            format!("{percent}% of the middle value")
        } else {
            "a share of the middle value".into()
        };
        let message = format!("the spread {} is read as {reading}", quoted(&self.excerpt(&expr.span)));
        let help =
            "for a share write a percentage alone, and for an amount write decimals, such as 0.5 for 50%";
        self.warnings.add(Fault::at(&expr.span, message).help(help));
    }

    /// `pb = 10*drift`, where drift is a percentage.
    pub(super) fn warn_of_a_band(&mut self, expr: &Expr, band: &Evaluated) {
        if !band.hides_a_percentage() {
            return;
        }
        let text = self.excerpt(&expr.span);
        let full_band = if band.is_percentage { 1 } else { 100 };
        let percent_per_unit = 100 / full_band;
        let size = match short_decimal(&(band.scalar() * Number::Whole(percent_per_unit))) {
            Some(percent) => format!("a band of {percent}%, which is "),
            None => String::new(),
        };
        let message = format!("{} is read as {size}kc = {full_band}/({text})", quoted(&text));
        let help =
            format!("write that in place of pb, or kc = {percent_per_unit}/({text}) for the other reading");
        self.warnings.add(Fault::at(&expr.span, message).help(help));
    }

    /// An uncertain name in both the plant and the controller. `shared` has the bits of such names.
    pub(super) fn warn_of_retuning(&mut self, shared: u32, controller: &ByteRange) {
        if shared & self.ranging == 0 {
            return;
        }
        let names = self.ranging_names(shared);
        let listed = names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(" and ");
        let calls = names.iter().map(|name| format!("nominal({name})")).collect::<Vec<_>>().join(" and ");
        let message = format!(
            "the controller shares {listed} with the plant, so it is retuned for each plant of the box"
        );
        let help =
            format!("for one fixed tuning, write {calls} in the controller and in the names that it uses");
        self.warnings.add(Fault::at(controller, message).help(help));
    }

    /// An uncertain name in an argument of the objective that was just read.
    pub(super) fn warn_of_an_argument(&mut self, objective: &ByteRange) {
        if self.origin.uncertain & self.ranging == 0 {
            return;
        }
        for name in self.ranging_names(self.origin.uncertain) {
            let message =
                format!("an argument holds the uncertain {}, so its middle was taken", quoted(name));
            let help = format!("write nominal({name}) to say so, or the number that you mean");
            self.warnings.add(Fault::at(objective, message).help(help));
        }
    }

    /// `filter` without a derivative, and `n` without `td`.
    pub(super) fn warn_of_an_idle_filter(&mut self, place: &ByteRange, example: Option<&Expr>) {
        let lag = match example {
            Some(Expr { kind: Kind::Sum(_), span }) => format!("({})", self.excerpt(span)),
            Some(lag) => self.excerpt(&lag.span),
            None => "T".into(),
        };
        let setting = quoted(&self.excerpt(place));
        let message = format!("{setting} is ignored, since it filters the derivative and there is none");
        let help =
            format!("leave it out; a filter on the measurement is a line of its own: sensor 1/({lag}*s + 1)");
        self.warnings.add(Fault::at(place, message).help(help));
    }

    /// The names behind some bits of an origin, if they range over the box, in the order of their lines.
    fn ranging_names(&self, bits: u32) -> Vec<&'a str> {
        let wanted = bits & self.ranging;
        let mut names = Vec::new();
        for (name, definition) in &self.definitions {
            let Some(value) = self.values.get(name) else { continue };
            if definition.body.is_uncertain() && value.origin.uncertain & wanted != 0 {
                names.push(*name);
            }
        }
        names.sort_by_key(|name| self.definitions[name].line);
        names
    }
}

/// How to write above/below with the unit on the whole quotient.
fn quotient_in_unit(above: &str, below: &str, unit: Unit) -> String {
    let name = unit.name();
    if let Ok(dividend) = above.parse::<f64>()
        && let Ok(divisor) = below.parse::<f64>()
    {
        let quotient = (dividend / divisor).to_string();
        if quotient.len() <= LONGEST_QUOTIENT {
            return format!("{quotient} {name}");
        }
    }
    if unit == Unit::Decibel {
        return format!("10^({above}/{below}/20)");
    }
    format!("({above}/{below})*1 {name}")
}

fn short_decimal(number: &Number) -> Option<String> {
    let decimal = Decimal::exactly(&number.rational()?)?.to_string();
    if decimal.len() <= LONGEST_DECIMAL { Some(decimal) } else { None }
}

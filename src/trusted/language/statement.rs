//! Parses one statement, or the value of one `--set`.

use std::cell::Cell;
use std::collections::HashSet;

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;

use super::expression::Reader;
use super::fault::{ByteRange, Fault, Outcome};
use super::grammar::{Grammar, Rule};
use super::tree::{Asks, Body, Bound, Call, Control, Expr, Kind, Uncertainty};
use super::unit::Unit;
use super::{diagnose, lines, spellings};

/// Tokens that say nothing once a statement is parsed.
const PUNCTUATION: [Rule; 6] =
    [Rule::EOI, Rule::quote, Rule::comma, Rule::equals, Rule::within, Rule::plus_minus];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Keyword {
    Title,
    TimeUnit,
    FrequencyUnit,
    SampleTime,
    SampleRate,
    Tolerance,
    Let,
    Input,
    Tune,
    Plant,
    Sensor,
    Controller,
    LoopGain,
    ClosedLoop,
    Characteristic,
    Require,
    Find,
}

impl Keyword {
    pub(super) fn may_repeat(self) -> bool {
        match self {
            Self::Let | Self::Input | Self::Tune | Self::Require | Self::Find => true,
            Self::Title
            | Self::TimeUnit
            | Self::SampleTime
            | Self::SampleRate
            | Self::Tolerance
            | Self::FrequencyUnit
            | Self::Plant
            | Self::Sensor
            | Self::LoopGain
            | Self::ClosedLoop
            | Self::Controller
            | Self::Characteristic => false,
        }
    }
}

/// A kind of statement.
#[derive(Clone, Copy)]
pub(super) struct Statement {
    pub(super) keyword: Keyword,
    pub(super) word: &'static str,
    rule: Rule,
    /// For messages.
    example: &'static str,
}

const fn row(keyword: Keyword, word: &'static str, rule: Rule, example: &'static str) -> Statement {
    Statement { keyword, word, rule, example }
}

const STATEMENTS: [Statement; 17] = [
    row(Keyword::Title, "title", Rule::title, "title \"Reboiler temperature\""),
    row(Keyword::TimeUnit, "time_unit", Rule::time_unit, "time_unit min"),
    row(Keyword::FrequencyUnit, "frequency_unit", Rule::frequency_unit, "frequency_unit Hz"),
    row(Keyword::SampleTime, "sample_time", Rule::sample_time, "sample_time 0.1"),
    row(Keyword::SampleRate, "sample_rate", Rule::sample_rate, "sample_rate 20 kHz"),
    row(Keyword::Tolerance, "tolerance", Rule::tolerance, "tolerance 1e-9"),
    row(Keyword::Let, "let", Rule::definition, "let K = 2, let K = 2 +- 10% or let K in [1, 3]"),
    row(Keyword::Input, "input", Rule::input, "input K, T, L"),
    row(Keyword::Tune, "tune", Rule::tune, "tune Ti in [1, 100]"),
    row(Keyword::Plant, "plant", Rule::plant, "plant 2*exp(-s)/(4*s + 1)"),
    row(Keyword::Controller, "controller", Rule::controller, "controller pi(kp = 1, ki = 0.2)"),
    row(Keyword::Sensor, "sensor", Rule::sensor, "sensor 1/(0.5*s + 1)"),
    row(Keyword::LoopGain, "loop", Rule::loop_gain, "loop 2*exp(-s)/(4*s + 1)"),
    row(Keyword::ClosedLoop, "closed_loop", Rule::closed_loop, "closed_loop 4/(s^2 + 2*s + 4)"),
    row(Keyword::Characteristic, "characteristic", Rule::characteristic, "characteristic s + 1 + 2*exp(-s)"),
    row(Keyword::Require, "require", Rule::require, "require stable or require phase_margin >= 45 deg"),
    row(Keyword::Find, "find", Rule::find, "find margins or find roots(right_of = -2)"),
];

/// A `let` without its keyword.
const ASSIGNMENT: Statement = row(Keyword::Let, "let", Rule::assignment, "G = tf([1], [4 1])");

/// A statement that the grammar has taken.
pub(super) struct Parsed<'a> {
    pub(super) statement: Statement,
    /// Where its first word stands.
    pub(super) place: ByteRange,
    pairs: Vec<Pair<'a, Rule>>,
}

impl<'a> Parsed<'a> {
    /// The statement in these bytes, unless it is one that does nothing.
    pub(super) fn new(flat: &'a str, span: &ByteRange) -> Outcome<Option<Self>> {
        let written = &flat[span.clone()];
        if Grammar::parse(Rule::preamble, written).is_ok() {
            return Ok(None);
        }
        let word = diagnose::first_token(written);
        let place = span.start..span.start + word.len();
        let statement = if written[word.len()..].trim_start().starts_with('=') {
            ASSIGNMENT
        } else if let Some(known) = Statement::of(word) {
            known
        } else {
            return Err(diagnose::no_keyword(written, &place, &STATEMENTS.map(|known| known.word)));
        };
        let pairs = parse(statement.rule, flat, span, statement.example)?;
        Ok(Some(Self { statement, place, pairs }))
    }

    /// The names that it gives values.
    pub(super) fn defined_names(&self) -> Vec<&'a str> {
        if ![Keyword::Let, Keyword::Input, Keyword::Tune].contains(&self.statement.keyword) {
            return Vec::new();
        }
        self.pairs.iter().filter(|pair| pair.as_rule() == Rule::name).map(Pair::as_str).collect()
    }

    pub(super) fn parts(self, reader: Reader<'a>) -> Parts<'a> {
        Parts { pairs: self.pairs, reader }
    }

    pub(super) fn is_an_assignment(&self) -> bool {
        self.statement.rule == Rule::assignment
    }
}

impl Statement {
    /// The statement that starts with this word.
    pub(super) fn of(word: &str) -> Option<Self> {
        STATEMENTS.into_iter().find(|known| known.word.eq_ignore_ascii_case(word))
    }
}

/// The value of a `--set`, with the text that its spans refer to.
pub(super) fn setting(text: &str) -> Outcome<(String, Expr)> {
    let flat = lines::split(text)?.flat;
    let pairs = parse(Rule::setting, &flat, &(0..flat.len()), "2.5, 1/3 or 90 sec")?;
    let reader =
        Reader { text, flat: &flat, offset: 0, own_names: &HashSet::new(), met_nominal: &Cell::new(false) };
    let value = reader.expression(pairs[0].clone())?;
    Ok((flat, value))
}

fn parse<'a>(rule: Rule, flat: &'a str, span: &ByteRange, example: &str) -> Outcome<Vec<Pair<'a, Rule>>> {
    match Grammar::parse(rule, &flat[span.clone()]) {
        Ok(statement) => {
            let pairs = statement.flat_map(Pair::into_inner);
            Ok(pairs.filter(|pair| !PUNCTUATION.contains(&pair.as_rule())).collect())
        }
        Err(error) => {
            let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
            Err(diagnose::stuck(rule, flat, span, span.start + at, example))
        }
    }
}

/// What follows a keyword, without punctuation. The statement's rule says what stands at each index.
pub(super) struct Parts<'a> {
    pairs: Vec<Pair<'a, Rule>>,
    reader: Reader<'a>,
}

impl Parts<'_> {
    pub(super) fn expression(&self, index: usize) -> Outcome<Expr> {
        self.reader.expression(self.pairs[index].clone())
    }

    pub(super) fn first_span(&self) -> ByteRange {
        self.reader.span(&self.pairs[0])
    }

    /// `(NAME DEFAULT?)…`
    pub(super) fn inputs(&self) -> Outcome<Vec<(ByteRange, Option<Expr>)>> {
        let mut inputs: Vec<(ByteRange, Option<Expr>)> = Vec::new();
        for (index, pair) in self.pairs.iter().enumerate() {
            if pair.as_rule() == Rule::name {
                inputs.push((self.reader.span(pair), None));
            } else if let Some((_, default)) = inputs.last_mut() {
                *default = Some(self.expression(index)?);
            }
        }
        Ok(inputs)
    }

    /// `TEXT`
    pub(super) fn title(&self) -> String {
        self.pairs[0].as_str().replace(char::is_control, " ")
    }

    /// `NAME`
    pub(super) fn time_unit(&self) -> Outcome<Unit> {
        Unit::of_time(self.pairs[0].as_str(), &self.first_span())
    }

    /// `NAME`
    pub(super) fn frequency_unit(&self) -> Outcome<Option<Unit>> {
        Unit::of_frequency(self.pairs[0].as_str(), &self.first_span())
    }

    /// `NAME ARGUMENTS?`
    pub(super) fn call(&self) -> Outcome<Call> {
        self.reader.call(&self.pairs[0], self.pairs.get(1).cloned())
    }

    /// `FORM ARGUMENTS?` or `EXPRESSION`
    pub(super) fn control(&self) -> Outcome<Control> {
        if self.pairs[0].as_rule() == Rule::form {
            return Ok(Control::Form { call: self.call()?, factor: None });
        }
        Ok(spellings::control(self.expression(0)?))
    }

    /// `NAME` or `NAME COMPARISON EXPRESSION`
    pub(super) fn requirement(&self) -> Outcome<Asks> {
        let mut bound = None;
        if let Some(comparison) = self.pairs.get(1) {
            let at_least = comparison.as_rule() == Rule::at_least;
            bound = Some(Bound { at_least, value: self.expression(2)? });
        }
        Ok(Asks::Require { word: self.first_span(), bound })
    }

    /// `NAME ROW`, `NAME MIDDLE SPREAD` or `NAME EXPRESSION`
    pub(super) fn body(&self) -> Outcome<Body> {
        let value = self.expression(1)?;
        if self.pairs[1].as_rule() == Rule::row
            && let Kind::List(list) = value.kind
        {
            let ends: Vec<Expr> = list.rows.into_iter().flatten().collect();
            let Ok([low, high]) = <[Expr; 2]>::try_from(ends) else {
                return Err(Fault::at(&value.span, "a range has two ends")
                    .help("write [low, high], with a point in decimals"));
            };
            return Ok(Body::Uncertain(Box::new(Uncertainty::Range { low, high })));
        }
        if self.pairs.len() > 2 {
            let spread = self.expression(2)?;
            return Ok(Body::Uncertain(Box::new(Uncertainty::Spread { middle: value, spread })));
        }
        Ok(Body::Exact(value))
    }
}

//! Gives the parser's flat lists their precedence: sums of products of powers of operands.

use std::cell::Cell;
use std::collections::HashMap;
use std::iter::Peekable;

use pest::iterators::{Pair, Pairs};

use super::ambiguity::check_adjacent;
use super::fault::{ByteRange, Outcome};
use super::grammar::Rule;
use super::tree::{Argument, Call, Expr, Factor, Kind, Link, Literal, Signed};
use super::unit::Unit;

type Tokens<'a> = Peekable<Pairs<'a, Rule>>;

/// Reads the parts of the statement that starts at `offset`.
pub(super) struct Reader<'a> {
    pub(super) flat: &'a str,
    pub(super) offset: usize,
    /// The names that the lines above define, which hide the newer words of the language.
    pub(super) own_names: &'a HashMap<String, usize>,
    pub(super) met_nominal: &'a Cell<bool>,
}

impl Reader<'_> {
    pub(super) fn span(&self, pair: &Pair<Rule>) -> ByteRange {
        let span = pair.as_span();
        self.offset + span.start()..self.offset + span.end()
    }

    pub(super) fn expression(&self, pair: Pair<Rule>) -> Outcome<Expr> {
        if pair.as_rule() == Rule::row {
            return self.row(pair);
        }
        let mut tokens = pair.into_inner().peekable();
        let mut terms = vec![Signed::plus(self.product(&mut tokens)?)];
        while let Some(sign) = tokens.next() {
            let negative = sign.as_rule() == Rule::minus;
            terms.push(Signed { negative, expr: self.product(&mut tokens)? });
        }
        Ok(chain(terms, Kind::Sum))
    }

    pub(super) fn call(&self, word: &Pair<Rule>, list: Option<Pair<Rule>>) -> Outcome<Call> {
        let mut arguments = Vec::new();
        for argument in list.into_iter().flat_map(Pair::into_inner) {
            let mut key = None;
            for part in argument.into_inner() {
                if part.as_rule() == Rule::key {
                    key = Some(self.span(&part));
                } else if part.as_rule() != Rule::equals {
                    arguments.push(Argument { key: key.take(), value: self.expression(part)? });
                }
            }
        }
        Ok(Call { word: self.span(word), arguments })
    }

    fn row(&self, row: Pair<Rule>) -> Outcome<Expr> {
        let span = self.span(&row);
        let mut entries = Vec::new();
        for part in row.into_inner() {
            if part.as_rule() == Rule::entry {
                entries.push(self.expression(part)?);
            }
        }
        Ok(Expr { span, kind: Kind::Row(entries) })
    }

    fn product(&self, tokens: &mut Tokens) -> Outcome<Expr> {
        let mut factors = vec![Factor { link: Link::Times, expr: self.power(tokens)? }];
        while let Some(link) = take_link(tokens) {
            let expr = self.power(tokens)?;
            if link == Link::Adjacent {
                check_adjacent(self.flat, &factors, &expr)?;
            }
            factors.push(Factor { link, expr });
        }
        if factors.len() == 1 {
            return Ok(factors.swap_remove(0).expr);
        }
        let span = factors[0].expr.span.start..factors[factors.len() - 1].expr.span.end;
        Ok(Expr { span, kind: Kind::Product(factors) })
    }

    /// The minus before a base belongs to the whole power: −a^b is −(a^b).
    fn power(&self, tokens: &mut Tokens) -> Outcome<Expr> {
        let start = self.next_start(tokens);
        let base = self.operand(tokens)?;
        let mut levels = vec![Signed::plus(base.expr)];
        while take(tokens, Rule::raise).is_some() {
            levels.push(self.operand(tokens)?);
        }
        let power = chain(levels, Kind::Tower);
        if base.negative {
            return Ok(Expr { span: start..power.span.end, kind: Kind::Negated(Box::new(power)) });
        }
        Ok(power)
    }

    /// An operand with the signs before it and the superscript after it.
    fn operand(&self, tokens: &mut Tokens) -> Outcome<Signed> {
        let start = self.next_start(tokens);
        let mut negative = false;
        while let Some(sign) = tokens.next_if(is_sign) {
            if sign.as_rule() == Rule::minus {
                negative = !negative;
            }
        }
        let token = tokens.next().expect("the grammar puts an operand after every operator");
        let mut expr = self.atom(token, tokens)?;
        // −6 dB is not the negative of 6 dB, so a level takes its signs in.
        if let Kind::Literal(literal) = &mut expr.kind
            && literal.unit == Some(Unit::Decibel)
        {
            expr.span.start = start;
            literal.negative = negative;
            negative = false;
        }
        if let Some(raised) = take(tokens, Rule::superscript) {
            let exponent =
                Expr { span: self.span(&raised), kind: Kind::Superscript(lowered(raised.as_str())) };
            expr = chain(vec![Signed::plus(expr), Signed::plus(exponent)], Kind::Tower);
        }
        Ok(Signed { negative, expr })
    }

    /// A group, a call, a number with its unit, `nominal(…)` or a name.
    fn atom(&self, token: Pair<Rule>, tokens: &mut Tokens) -> Outcome<Expr> {
        let rule = token.as_rule();
        let mut span = self.span(&token);
        let kind = if rule == Rule::group {
            Kind::Group(self.content(token)?)
        } else if rule == Rule::call {
            let mut parts = token.into_inner();
            let word = parts.next().expect("the grammar starts a call with its function");
            Kind::Call(Box::new(self.call(&word, parts.next())?))
        } else if rule == Rule::digits {
            let mut literal = Literal { digits: span.clone(), unit: None, negative: false };
            if let Some(unit) = take(tokens, Rule::unit) {
                span.end = self.span(&unit).end;
                literal.unit = Unit::named(unit.as_str());
            }
            Kind::Literal(literal)
        } else if self.is_nominal(&span)
            && let Some(group) = take(tokens, Rule::group)
        {
            self.met_nominal.set(true);
            span.end = self.span(&group).end;
            Kind::Nominal(self.content(group)?)
        } else {
            Kind::Name
        };
        Ok(Expr { span, kind })
    }

    fn content(&self, group: Pair<Rule>) -> Outcome<Box<Expr>> {
        let content = group.into_inner().next().expect("the grammar puts an expression in a group");
        Ok(Box::new(self.expression(content)?))
    }

    fn is_nominal(&self, name: &ByteRange) -> bool {
        let name = &self.flat[name.clone()];
        name.eq_ignore_ascii_case("nominal") && !self.own_names.contains_key(name)
    }

    fn next_start(&self, tokens: &mut Tokens) -> usize {
        tokens.peek().map_or(self.offset, |token| self.span(token).start)
    }
}

/// The next token, if it is of this rule.
fn take<'a>(tokens: &mut Tokens<'a>, rule: Rule) -> Option<Pair<'a, Rule>> {
    tokens.next_if(|token| token.as_rule() == rule)
}

fn is_sign(token: &Pair<Rule>) -> bool {
    token.as_rule() == Rule::plus || token.as_rule() == Rule::minus
}

/// How the next factor joins, unless the product ends here.
fn take_link(tokens: &mut Tokens) -> Option<Link> {
    if tokens.peek().is_none_or(is_sign) {
        None
    } else if take(tokens, Rule::times).is_some() {
        Some(Link::Times)
    } else if take(tokens, Rule::over).is_some() {
        Some(Link::Over)
    } else {
        Some(Link::Adjacent)
    }
}

/// The parts as one expression. A single part, which has no minus, stands for itself.
fn chain(mut parts: Vec<Signed>, kind: fn(Vec<Signed>) -> Kind) -> Expr {
    if parts.len() == 1 {
        return parts.swap_remove(0).expr;
    }
    let span = parts[0].expr.span.start..parts[parts.len() - 1].expr.span.end;
    Expr { span, kind: kind(parts) }
}

/// The number that a superscript spells.
fn lowered(superscript: &str) -> i32 {
    let mut size = 0i32;
    for c in superscript.chars() {
        if let Some(digit) = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|raised| raised == c) {
            size = size.saturating_mul(10).saturating_add(digit as i32);
        }
    }
    if superscript.starts_with('⁻') { -size } else { size }
}

//! Gives the parser's flat lists their precedence: sums of products of powers of operands.
//!
//! The spec's own names come first: they hide every word that the first release did not have.

use std::cell::Cell;
use std::collections::HashSet;
use std::iter::Peekable;

use pest::iterators::Pair;

use super::ambiguity::check_adjacent;
use super::fault::{ByteRange, Fault, Outcome, Placed, quoted};
use super::grammar::Rule;
use super::rows::ListBuilder;
use super::tree::{Argument, Call, Expr, Factor, Kind, Link, Literal, Signed};
use super::unit::Unit;
use super::words::{Function, is_a_form};
use super::{diagnose, spellings};

type Tokens<'a> = Peekable<std::vec::IntoIter<Pair<'a, Rule>>>;

/// Reads the parts of the statement that starts at `offset`.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    /// The spec with its line ends.
    pub(super) text: &'a str,
    pub(super) flat: &'a str,
    pub(super) offset: usize,
    pub(super) own_names: &'a HashSet<&'a str>,
    pub(super) met_nominal: &'a Cell<bool>,
}

impl Reader<'_> {
    pub(super) fn span(&self, pair: &Pair<Rule>) -> ByteRange {
        let span = pair.as_span();
        self.offset + span.start()..self.offset + span.end()
    }

    pub(super) fn expression(&self, pair: Pair<Rule>) -> Outcome<Expr> {
        if pair.as_rule() == Rule::row {
            return self.list(pair);
        }
        if pair.as_rule() == Rule::word {
            return Ok(Expr { span: self.span(&pair), kind: Kind::Word });
        }
        self.sum(pair.into_inner().collect())
    }

    fn sum(&self, tokens: Vec<Pair<Rule>>) -> Outcome<Expr> {
        let mut tokens = tokens.into_iter().peekable();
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

    fn list(&self, brackets: Pair<Rule>) -> Outcome<Expr> {
        let span = self.span(&brackets);
        let mut builder = ListBuilder::default();
        let mut parts = brackets.into_inner().peekable();
        while let Some(part) = parts.next() {
            if part.as_rule() != Rule::entry {
                builder.punctuate(part.as_rule());
                continue;
            }
            let mut tokens: Vec<_> = part.into_inner().collect();
            // The grammar cannot know that the space in `[75 us]` does not end the entry.
            while tokens.last().is_some_and(|last| last.as_rule() == Rule::digits)
                && let Some(rest) = parts.next_if(|next| self.starts_with_a_unit(next))
            {
                tokens.extend(rest.into_inner());
            }
            builder.add(self.sum(tokens)?, self.text);
        }
        let list = builder.finish().within(&span)?;
        Ok(Expr { span, kind: Kind::List(Box::new(list)) })
    }

    fn starts_with_a_unit(&self, entry: &Pair<Rule>) -> bool {
        entry.clone().into_inner().next().is_some_and(|first| self.is_unit(&first))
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
            let exponent = Expr { span: self.span(&raised), kind: Kind::Whole(lowered(raised.as_str())) };
            expr = chain(vec![Signed::plus(expr), Signed::plus(exponent)], Kind::Tower);
        }
        Ok(Signed { negative, expr })
    }

    /// A number with its unit, a group, a list, a call or a name.
    fn atom<'t>(&self, mut token: Pair<'t, Rule>, tokens: &mut Tokens<'t>) -> Outcome<Expr> {
        let mut span = self.span(&token);
        let has_prefix = token.as_rule() == Rule::prefix;
        if has_prefix {
            token = tokens.next().expect("the grammar puts a name after a prefix");
            span = self.span(&token);
        }
        let rule = token.as_rule();
        if rule == Rule::digits {
            return Ok(self.literal(span, tokens));
        }
        if rule == Rule::row {
            return self.list(token);
        }
        if rule == Rule::arguments {
            return Ok(Expr { span, kind: Kind::Group(self.content(token)?) });
        }
        if rule == Rule::call {
            let mut parts = token.into_inner();
            let word = parts.next().expect("the grammar starts a call with its function");
            let brackets = parts.next().expect("the grammar ends a call with its arguments");
            return self.applied(&word, brackets);
        }
        if let Some(brackets) = tokens.next_if(|next| self.are_arguments(token.as_str(), has_prefix, next)) {
            return self.applied(&token, brackets);
        }
        self.name(span, has_prefix)
    }

    fn literal(&self, digits: ByteRange, tokens: &mut Tokens) -> Expr {
        let mut span = digits.clone();
        let mut literal = Literal { digits, unit: None, negative: false };
        if let Some(unit) = tokens.next_if(|next| self.is_unit(next)) {
            span.end = self.span(&unit).end;
            literal.unit = Unit::named(unit.as_str());
        }
        Expr { span, kind: Kind::Literal(literal) }
    }

    /// Whether the token is a unit, if a number stands before it.
    fn is_unit(&self, token: &Pair<Rule>) -> bool {
        let word = token.as_str();
        let is_free_name = token.as_rule() == Rule::name && !self.own_names.contains(word);
        token.as_rule() == Rule::unit || (is_free_name && Unit::named(word).is_some())
    }

    fn name(&self, span: ByteRange, has_prefix: bool) -> Outcome<Expr> {
        let name = &self.flat[span.clone()];
        let is_own = self.own_names.contains(name);
        if is_own && has_prefix {
            let fault = Fault::at(&span, format!("{} is a name of yours, and no library's", quoted(name)));
            return Err(fault.help("leave the prefix out, or choose another name"));
        }
        let kind = match Unit::named(name) {
            _ if is_own => Kind::Name,
            Some(unit) if unit.is_time() => Kind::Unit(unit),
            _ if name == "j" || name == "i" => Kind::Imaginary,
            Some(_) | None => Kind::Name,
        };
        Ok(Expr { span, kind })
    }

    /// Whether the token holds the arguments of the name before it, and is not the next factor of a product.
    fn are_arguments(&self, name: &str, has_prefix: bool, token: &Pair<Rule>) -> bool {
        if token.as_rule() != Rule::arguments {
            return false;
        }
        if only_expression(token).is_none() {
            // No product has such a factor.
            return true;
        }
        let takes_one_value =
            Function::named(name).is_some() || is_nominal(name) || name.eq_ignore_ascii_case("pid");
        takes_one_value && (has_prefix || !self.own_names.contains(name))
    }

    fn applied(&self, word: &Pair<Rule>, brackets: Pair<Rule>) -> Outcome<Expr> {
        let name = word.as_str();
        let span = self.span(word).start..self.span(&brackets).end;
        let kind = if let Some(function) = Function::named(name) {
            self.check_is_no_product(word, &span)?;
            spellings::call(function, self.call(word, Some(brackets))?, &span, self.flat, self.own_names)?
        } else if is_a_form(name) {
            Kind::Form(Box::new(self.call(word, Some(brackets))?))
        } else if is_nominal(name) {
            self.met_nominal.set(true);
            Kind::Nominal(self.content(brackets)?)
        } else if name == "s" || self.own_names.contains(name) {
            return Err(self.no_group(&brackets));
        } else {
            let has_keys =
                brackets.into_inner().flat_map(Pair::into_inner).any(|it| it.as_rule() == Rule::key);
            return Err(diagnose::no_function(name, &self.span(word), has_keys));
        };
        Ok(Expr { span, kind })
    }

    /// Refuses `Delay(2)` in a spec that has its own `Delay`.
    fn check_is_no_product(&self, word: &Pair<Rule>, span: &ByteRange) -> Outcome<()> {
        let written = word.as_str();
        let name = written.to_ascii_lowercase();
        if word.as_rule() == Rule::function && written != name && self.own_names.contains(written) {
            return Err(Fault::at(span, "this can be read in two ways")
                .help(format!("write {name}(…) for the function, or {written}*(…) for the product")));
        }
        Ok(())
    }

    fn content(&self, group: Pair<Rule>) -> Outcome<Box<Expr>> {
        let Some(content) = only_expression(&group) else { return Err(self.no_group(&group)) };
        Ok(Box::new(self.expression(content)?))
    }

    fn no_group(&self, brackets: &Pair<Rule>) -> Fault {
        let comma = brackets.clone().into_inner().find(|part| part.as_rule() == Rule::comma);
        diagnose::no_group(self.flat, &self.span(brackets), comma.map(|comma| self.span(&comma)))
    }

    fn next_start(&self, tokens: &mut Tokens) -> usize {
        tokens.peek().map_or(self.offset, |token| self.span(token).start)
    }
}

fn is_nominal(name: &str) -> bool {
    name.eq_ignore_ascii_case("nominal")
}

/// The expression in round brackets, if they hold nothing else.
fn only_expression<'a>(brackets: &Pair<'a, Rule>) -> Option<Pair<'a, Rule>> {
    let mut arguments = brackets.clone().into_inner();
    let first = arguments.next()?.into_inner().next()?;
    let is_alone = arguments.next().is_none() && first.as_rule() == Rule::expression;
    if is_alone { Some(first) } else { None }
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

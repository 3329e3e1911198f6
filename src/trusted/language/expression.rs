//! Gives the parser's flat lists their precedence, and refuses what reads in two ways.

use std::cell::Cell;
use std::collections::HashMap;
use std::iter::Peekable;

use pest::iterators::{Pair, Pairs};

use super::fault::{Fault, Outcome, Span, brief};
use super::statement::Rule;
use super::tree::{Argument, Call, Expr, Kind, Link};
use super::units::Unit;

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
    pub(super) fn span(&self, pair: &Pair<Rule>) -> Span {
        self.offset + pair.as_span().start()..self.offset + pair.as_span().end()
    }

    pub(super) fn expression(&self, pair: Pair<Rule>) -> Outcome<Expr> {
        let span = self.span(&pair);
        if pair.as_rule() == Rule::row {
            let entries = pair.into_inner().filter(|part| part.as_rule() == Rule::entry);
            let entries = entries.map(|entry| self.expression(entry)).collect::<Outcome<_>>()?;
            return Ok(Expr { span, kind: Kind::Row(entries) });
        }
        let mut tokens = pair.into_inner().peekable();
        let mut terms = vec![(false, self.product(&mut tokens)?)];
        while let Some(sign) = tokens.next() {
            terms.push((sign.as_rule() == Rule::minus, self.product(&mut tokens)?));
        }
        Ok(chain(terms, Kind::Sum))
    }

    pub(super) fn call(&self, word: &Pair<Rule>, list: Option<Pair<Rule>>) -> Outcome<Call> {
        let mut arguments = Vec::new();
        for argument in list.into_iter().flat_map(Pair::into_inner) {
            let mut key = None;
            for part in argument.into_inner() {
                match part.as_rule() {
                    Rule::key => key = Some(self.span(&part)),
                    Rule::equals => {}
                    _ => arguments.push(Argument { key: key.take(), value: self.expression(part)? }),
                }
            }
        }
        Ok(Call { word: self.span(word), arguments })
    }

    fn product(&self, tokens: &mut Tokens) -> Outcome<Expr> {
        let mut factors = vec![(Link::Times, self.signed(tokens)?)];
        loop {
            let link = match tokens.peek().map(Pair::as_rule) {
                None | Some(Rule::plus | Rule::minus) => return Ok(chain(factors, Kind::Product)),
                Some(Rule::times) => Link::Times,
                Some(Rule::over) => Link::Over,
                Some(_) => Link::Adjacent,
            };
            tokens.next_if(|_| link != Link::Adjacent);
            let factor = self.signed(tokens)?;
            if link == Link::Adjacent {
                self.reads_one_way(&factors, &factor)?;
            }
            factors.push((link, factor));
        }
    }

    fn signed(&self, tokens: &mut Tokens) -> Outcome<Expr> {
        let start = tokens.peek().map_or(self.offset, |token| self.span(token).start);
        let (negative, base) = self.operand(tokens)?;
        let mut levels = vec![(false, base)];
        while tokens.next_if(|token| token.as_rule() == Rule::raise).is_some() {
            levels.push(self.operand(tokens)?);
        }
        let power = chain(levels, Kind::Tower);
        Ok(if negative {
            Expr { span: start..power.span.end, kind: Kind::Negated(Box::new(power)) }
        } else {
            power
        })
    }

    /// An operand, and whether the signs before it come to a minus.
    fn operand(&self, tokens: &mut Tokens) -> Outcome<(bool, Expr)> {
        let start = tokens.peek().map_or(self.offset, |token| self.span(token).start);
        let mut negative = false;
        while let Some(sign) = tokens.next_if(|token| matches!(token.as_rule(), Rule::plus | Rule::minus)) {
            negative ^= sign.as_rule() == Rule::minus;
        }
        let token = tokens.next().expect("the grammar puts an operand after every operator");
        let (rule, mut span) = (token.as_rule(), self.span(&token));
        let mut inside = token.into_inner();
        let kind = match (rule, inside.next()) {
            (Rule::group, Some(content)) => Kind::Group(Box::new(self.expression(content)?)),
            (Rule::call, Some(word)) => Kind::Call(Box::new(self.call(&word, inside.next())?)),
            (Rule::digits, _) => {
                let digits = span.clone();
                let unit = tokens.next_if(|token| token.as_rule() == Rule::unit).and_then(|unit| {
                    span.end = self.span(&unit).end;
                    Unit::named(unit.as_str())
                });
                if unit == Some(Unit::Decibel) {
                    span.start = start;
                }
                Kind::Literal {
                    digits,
                    unit,
                    negative: unit == Some(Unit::Decibel) && std::mem::take(&mut negative),
                }
            }
            _ => match tokens.next_if(|next| next.as_rule() == Rule::group && self.is_nominal(&span)) {
                Some(group) => {
                    self.met_nominal.set(true);
                    span.end = self.span(&group).end;
                    let content =
                        group.into_inner().next().expect("the grammar puts an expression in a group");
                    Kind::Nominal(Box::new(self.expression(content)?))
                }
                None => Kind::Name,
            },
        };
        let mut levels = vec![(false, Expr { span, kind })];
        if let Some(raised) = tokens.next_if(|token| token.as_rule() == Rule::superscript) {
            levels.push((
                false,
                Expr { span: self.span(&raised), kind: Kind::Superscript(lowered(raised.as_str())) },
            ));
        }
        Ok((negative, chain(levels, Kind::Tower)))
    }

    fn is_nominal(&self, name: &Span) -> bool {
        let name = &self.flat[name.clone()];
        name.eq_ignore_ascii_case("nominal") && !self.own_names.contains_key(name)
    }

    /// Checks a factor that follows the others without a `*`.
    fn reads_one_way(&self, factors: &[(Link, Expr)], next: &Expr) -> Outcome<()> {
        let (link, last) = &factors[factors.len() - 1];
        let text = |span: Span| brief(&self.flat[span]);
        let (both, right) = (last.span.start..next.span.end, || text(next.span.clone()));
        let is_number = self.flat[next.span.clone()].starts_with(|c: char| c.is_ascii_digit() || c == '.');
        if is_number && !self.flat[last.span.clone()].ends_with(')') {
            return Err(Fault::at(&both, "an operator is missing before this number")
                .help("put *, ^ or another operator between the two, and no spaces inside a number"));
        }
        if let Kind::Tower(levels) = &last.unsigned().kind
            && self.flat[levels[0].1.span.clone()].eq_ignore_ascii_case("e")
            && matches!(levels[1].1.kind, Kind::Literal { .. } | Kind::Name)
        {
            let (negative, exponent) = &levels[1];
            let exponent =
                format!("{}{}", if *negative { "-" } else { "" }, text(exponent.span.start..last.span.end));
            return Err(Fault::at(&both, "this power can be read in two ways")
                .help(format!("write e^({exponent}*{0}) or e^({exponent})*{0}", right())));
        }
        if *link == Link::Over {
            let above = text(factors[0].1.span.start..factors[factors.len() - 2].1.span.end);
            let below = text(last.span.clone());
            return Err(Fault::at(&both, "this quotient can be read in two ways")
                .help(format!("write {above}/({below}*{0}) or ({above}/{below})*{0}", right())));
        }
        Ok(())
    }
}

/// The parts as one expression. A single part stands for itself.
fn chain<T>(mut parts: Vec<(T, Expr)>, kind: fn(Vec<(T, Expr)>) -> Kind) -> Expr {
    if parts.len() == 1 {
        return parts.swap_remove(0).1;
    }
    Expr { span: parts[0].1.span.start..parts[parts.len() - 1].1.span.end, kind: kind(parts) }
}

fn lowered(superscript: &str) -> i32 {
    let digits = superscript.chars().filter_map(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == c));
    let size = digits.fold(0i32, |size, digit| size.saturating_mul(10).saturating_add(digit as i32));
    if superscript.starts_with('⁻') { -size } else { size }
}

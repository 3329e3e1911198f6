//! Notes how the loop is written, so that the report can show it in the same way. No proof depends on it.

use super::evaluated::Evaluated;
use super::fault::Outcome;
use super::fraction::Fraction;
use super::product::Product;
use super::scope::Scope;
use super::tree::{Body, Expr};
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::{Block, Domain, Factored, WrittenUnit};

/// A longer expression is no help in comparing the loop with a model.
const LONGEST_EXPRESSION: usize = 160;

impl Scope<'_> {
    /// Adds a block of the loop, with its expression if that has names in it.
    pub(super) fn describe(&mut self, label: &'static str, expr: Option<&Expr>, value: &Fraction) {
        let first = self.description.blocks.len();
        self.describe_part(label, Domain::S, value);
        self.describe_as_one(first, expr);
    }

    /// Adds one factor of a block.
    pub(super) fn describe_part(&mut self, label: &'static str, domain: Domain, value: &Fraction) {
        let above = factored(&value.above);
        let below = factored(&value.below);
        self.description.blocks.push(Block {
            label,
            with_names: None,
            above,
            below,
            domain,
            is_continued: true,
        });
    }

    /// Makes the factors from this index on one block.
    pub(super) fn describe_as_one(&mut self, first: usize, expr: Option<&Expr>) {
        let with_names = expr.and_then(|expr| self.with_names(expr));
        if let Some(block) = self.description.blocks.get_mut(first) {
            block.with_names = with_names;
            block.is_continued = false;
        }
    }

    fn with_names<'e>(&'e self, mut expr: &'e Expr) -> Option<String> {
        // `plant G` says less than the line that defines G.
        while expr.is_name()
            && self.names_a_function(self.written(&expr.span))
            && let Body::Exact(defined) = &self.definitions[self.written(&expr.span)].body
        {
            expr = defined;
        }
        let is_own_name =
            |part: &Expr| part.is_name() && self.definitions.contains_key(self.written(&part.span));
        if !expr.holds(&is_own_name) {
            return None;
        }
        let words: Vec<&str> = self.written(&expr.span).split_whitespace().take(LONGEST_EXPRESSION).collect();
        let text = words.join(" ");
        if text.len() <= LONGEST_EXPRESSION { Some(text) } else { None }
    }

    /// Notes the unit of time that a setting is written with.
    pub(super) fn note_unit(&mut self, key: &str, value: &Evaluated) -> Outcome<()> {
        let (suffix, size) = if let Some(unit) = value.per {
            (format!("/{}", unit.name()), self.size_of(unit)?.inverse())
        } else if let Some(unit) = value.unit.filter(|unit| unit.is_time()) {
            (format!(" {}", unit.name()), Some(self.size_of(unit)?))
        } else {
            return Ok(());
        };
        if let Some(size) = size.filter(|size| !size.is_zero()) {
            self.description.style.units.push(WrittenUnit { setting: key.to_owned(), suffix, size });
        }
        Ok(())
    }
}

fn factored(product: &Product) -> Factored {
    let Product { scale, power, delay, factors } = product.clone();
    Factored { scale, power, delay, factors }
}

//! Refuses a product without a `*` that can be read in two ways.

use super::fault::{ByteRange, Fault, Outcome, brief};
use super::tree::{Expr, Factor, Kind, Link};

/// Checks a factor that follows the others, of which there is at least one, without a `*`.
pub(super) fn check_adjacent(flat: &str, factors: &[Factor], next: &Expr) -> Outcome<()> {
    let text = |span: ByteRange| brief(&flat[span]);
    let Factor { link, expr: last } = &factors[factors.len() - 1];
    let both = last.span.start..next.span.end;

    // 2 3
    let is_number = flat[next.span.clone()].starts_with(|c: char| c.is_ascii_digit() || c == '.');
    if is_number && !flat[last.span.clone()].ends_with(')') {
        return Err(Fault::at(&both, "an operator is missing before this number")
            .help("put *, ^ or another operator between the two, and no spaces inside a number"));
    }

    // e^-2s
    if let Kind::Tower(levels) = &last.unsigned().kind
        && let [base, exponent, ..] = &levels[..]
        && flat[base.expr.span.clone()].eq_ignore_ascii_case("e")
        && (exponent.expr.as_literal().is_some() || exponent.expr.is_name())
    {
        let sign = if exponent.negative { "-" } else { "" };
        let size = text(exponent.expr.span.start..last.span.end);
        let right = text(next.span.clone());
        return Err(Fault::at(&both, "this power can be read in two ways")
            .help(format!("write e^({sign}{size}*{right}) or e^({sign}{size})*{right}")));
    }

    // 1/s(s + 1)
    if *link == Link::Over {
        let before_last = &factors[factors.len() - 2].expr;
        let above = text(factors[0].expr.span.start..before_last.span.end);
        let below = text(last.span.clone());
        let right = text(next.span.clone());
        return Err(Fault::at(&both, "this quotient can be read in two ways")
            .help(format!("write {above}/({below}*{right}) or ({above}/{below})*{right}")));
    }
    Ok(())
}

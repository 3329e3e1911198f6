//! The spellings of `c2d`, and the search for a call that gives a sample time.

use std::cell::RefCell;
use std::collections::HashSet;

use super::diagnose::decimal_comma;
use super::fault::{Fault, Outcome, quoted};
use super::tree::{Argument, Call, Expr, Kind};
use super::words::{Function, METHODS, Method};

/// `c2d(G, h)`, `c2d(G, tustin)` or `c2d(G, h, 'tustin')`, with the method moved into the function.
pub(super) fn c2d(mut call: Call, flat: &str, own_names: &HashSet<&str>) -> Outcome<Kind> {
    let mut method = Method::Hold;
    if let [_, .., last] = &mut call.arguments[..] {
        let place = last.value.span.clone();
        let word = &flat[place.clone()];
        let has_its_key = last.key.take_if(|key| &flat[key.clone()] == "method").is_some();
        let is_bare = last.value.is_name() && !has_its_key;
        let is_a_word = matches!(last.value.kind, Kind::Word);
        let has_no_key = last.key.is_none();
        let named = Method::named(word);
        let is_third = call.arguments.len() == 3;
        if is_bare && !is_third && named.is_some() && own_names.contains(word) {
            return Err(Fault::at(&place, format!("`{word}` is both a method and a name of yours"))
                .help(format!("write '{word}' for the method, or ({word}) for the sample time")));
        }
        if has_no_key && (named.is_some() || is_a_word || is_third || has_its_key) {
            let Some(named) = named else {
                let fault = Fault::at(&place, format!("{} is no method of `c2d`", quoted(word)));
                let comma = place.start.saturating_sub(1);
                let slip = if flat.is_char_boundary(comma) { decimal_comma(flat, comma) } else { None };
                return Err(slip.unwrap_or_else(|| fault.choices(word, &METHODS)));
            };
            method = named;
            call.arguments.pop();
        }
    } else {
        return Err(Fault::at(&call.word, "`c2d` needs a sample time or a method")
            .help(format!("write it like {}", Function::C2d(method).example())));
    }
    Ok(Kind::Call(Function::C2d(method), Box::new(call)))
}

/// The sample time of the first call in the expression that has one.
pub(super) fn sample_time_in(expr: &Expr) -> Option<Expr> {
    let found = RefCell::new(None);
    expr.holds(&|part| {
        let time = own_sample_time(part);
        found.replace(time.cloned());
        time.is_some()
    });
    found.into_inner()
}

fn own_sample_time(expr: &Expr) -> Option<&Expr> {
    let Kind::Call(function, call) = &expr.kind else { return None };
    let position = match function {
        Function::Shift => 0,
        Function::InZ | Function::C2d(_) => 1,
        Function::Exp
        | Function::Sqrt
        | Function::Delay
        | Function::Pade
        | Function::Tf
        | Function::Zpk
        | Function::Ss
        | Function::Feedback
        | Function::Minreal
        | Function::Conv
        | Function::Poly
        | Function::Array => return None,
    };
    let Argument { value, .. } = call.arguments.get(position)?;
    Some(value)
}

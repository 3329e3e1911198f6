//! Rewrites what MATLAB and python-control spell in their own ways into the few forms that are evaluated.

use std::collections::HashSet;

use super::fault::{ByteRange, Fault, Outcome, nearest, quoted};
use super::sampled_calls::c2d;
use super::tree::{Argument, Call, Control, Expr, Factor, Kind, Link};
use super::words::Function;

/// With one input and one output, these are all the same delay.
const DELAYS: [&str; 3] = ["InputDelay", "OutputDelay", "IODelay"];
/// MATLAB's name for the sample time, and python-control's.
const SAMPLE_TIMES: [&str; 2] = ["Ts", "dt"];
/// These name a model or its signals, and change nothing of it.
const LABELS: [&str; 5] = ["name", "InputName", "OutputName", "inputs", "outputs"];

/// The call of a function, which fills the bytes of `span`.
pub(super) fn call(
    function: Function,
    mut call: Call,
    span: &ByteRange,
    flat: &str,
    own_names: &HashSet<&str>,
) -> Outcome<Kind> {
    match function {
        Function::C2d(_) => c2d(call, flat, own_names),
        Function::Tf | Function::Zpk | Function::Ss => model(function, call, span, flat),
        Function::Array if is_of_one_value(&call) => Ok(call.arguments.swap_remove(0).value.kind),
        Function::Feedback => Ok(Kind::Call(function, Box::new(with_sign_last(call, flat)))),
        Function::Array
        | Function::Exp
        | Function::Sqrt
        | Function::Delay
        | Function::Pade
        | Function::Minreal
        | Function::Conv
        | Function::Shift
        | Function::InZ
        | Function::Poly => Ok(Kind::Call(function, Box::new(call))),
    }
}

fn is_of_one_value(call: &Call) -> bool {
    matches!(&call.arguments[..], [Argument { key: None, .. }])
}

/// `tf(n, d, 'InputDelay', L)` is tf(n, d)·delay(L), and the conversion `tf(G)` is G.
fn model(function: Function, mut call: Call, span: &ByteRange, flat: &str) -> Outcome<Kind> {
    if let [Argument { key: None, value: variable }, _] = &call.arguments[..]
        && matches!(variable.kind, Kind::Word)
        && &flat[variable.span.clone()] == "z"
    {
        call.arguments.remove(0);
        return Ok(Kind::Call(Function::Shift, Box::new(call)));
    }
    let Options { delays, sample_time } = take_options(function, &mut call, flat)?;
    if let Some(time) = sample_time.or_else(|| take_sample_time(function, &mut call, flat)) {
        return in_z(function, call, time, &delays, span);
    }
    let word = call.word.clone();
    let kind = if is_of_one_value(&call) {
        Kind::Group(Box::new(call.arguments.swap_remove(0).value))
    } else {
        Kind::Call(function, Box::new(call))
    };
    if delays.is_empty() {
        return Ok(kind);
    }
    let mut factors = vec![Factor { link: Link::Times, expr: Expr { span: span.clone(), kind } }];
    for value in delays {
        let span = value.span.clone();
        let delay = Call { word: word.clone(), arguments: vec![Argument { key: None, value }] };
        let expr = Expr { span, kind: Kind::Call(Function::Delay, Box::new(delay)) };
        factors.push(Factor { link: Link::Times, expr });
    }
    Ok(Kind::Product(factors))
}

/// The model of these parts, with z for its variable.
fn in_z(function: Function, parts: Call, time: Expr, delays: &[Expr], span: &ByteRange) -> Outcome<Kind> {
    if let Some(delay) = delays.first() {
        return Err(Fault::at(&delay.span, "the delay of a sampled model can be read in two ways")
            .help("multiply by z^-3 for three samples, or by delay(3) for a time of whole samples"));
    }
    let word = parts.word.clone();
    let model = Expr { span: span.clone(), kind: Kind::Call(function, Box::new(parts)) };
    let arguments = vec![Argument { key: None, value: model }, Argument { key: None, value: time }];
    Ok(Kind::Call(Function::InZ, Box::new(Call { word, arguments })))
}

struct Options {
    delays: Vec<Expr>,
    sample_time: Option<Expr>,
}

/// Takes the options out of the arguments. Each is like `'InputDelay', L` or `InputDelay = L`.
fn take_options(function: Function, call: &mut Call, flat: &str) -> Outcome<Options> {
    let mut sample_time = None;
    let mut delays = Vec::new();
    let mut seen = Vec::new();
    let mut arguments = std::mem::take(&mut call.arguments).into_iter();
    while let Some(argument) = arguments.next() {
        let (place, value) = if let Some(key) = argument.key {
            (key, Some(argument.value))
        } else if let Kind::Word = argument.value.kind {
            (argument.value.span, arguments.next().filter(|next| next.key.is_none()).map(|next| next.value))
        } else {
            call.arguments.push(argument);
            continue;
        };
        let option = &flat[place.clone()];
        let is_a_label = LABELS.iter().any(|label| label.eq_ignore_ascii_case(option));
        if is_a_label && value.as_ref().is_some_and(|value| matches!(value.kind, Kind::Word)) {
            continue;
        }
        if SAMPLE_TIMES.iter().any(|known| known.eq_ignore_ascii_case(option)) {
            if sample_time.is_some() || value.is_none() {
                return Err(Fault::at(&place, "a model takes one sample time")
                    .help(format!("write it like {}", Function::InZ.example())));
            }
            sample_time = value;
            continue;
        }
        let Some(known) = DELAYS.iter().find(|known| known.eq_ignore_ascii_case(option)) else {
            return Err(unknown_option(function, option, &place));
        };
        if seen.contains(&known) {
            return Err(Fault::at(&place, format!("`{known}` is given twice")).help("remove one of the two"));
        }
        seen.push(known);
        let Some(value) = value else {
            return Err(Fault::at(&place, "the delay is missing").help(format!("write '{known}', 1.5")));
        };
        delays.push(value);
    }
    Ok(Options { delays, sample_time })
}

/// Takes out one argument after the parts of a model, which is its sample time.
fn take_sample_time(function: Function, call: &mut Call, flat: &str) -> Option<Expr> {
    let extra = match (function, &call.arguments[..]) {
        (Function::Tf, [_, _, extra])
        | (Function::Zpk, [_, _, _, extra])
        | (Function::Ss, [_, _, _, _, extra]) => &extra.value,
        _ => return None,
    };
    // `tf(2,5, [4 1])` and `zpk([], [-1], 2,5)` have a decimal comma instead.
    let is_whole = flat[extra.span.clone()].bytes().all(|byte| byte.is_ascii_digit());
    let follows_digits = flat[..extra.span.start]
        .strip_suffix(',')
        .is_some_and(|before| before.ends_with(|c: char| c.is_ascii_digit()));
    if matches!(extra.kind, Kind::List(_)) || (is_whole && follows_digits) {
        return None;
    }
    Some(call.arguments.pop()?.value)
}

fn unknown_option(function: Function, option: &str, place: &ByteRange) -> Fault {
    let fault = Fault::at(place, format!("{} is no option of a model", quoted(option)));
    match option.to_ascii_lowercase().as_str() {
        "s" => Fault::at(place, "s is built in").help("write s in place of this call"),
        "z" => {
            Fault::at(place, "z needs its sample time").help(format!("write {}", Function::Shift.example()))
        }
        "timeunit" => fault.help("give the unit a line of its own, such as time_unit min"),
        _ => match nearest(option, DELAYS.into_iter()) {
            Some(delay) => fault.help(format!("did you mean `{delay}`?")),
            None => {
                fault.help(format!("give only the parts, in order and without names: {}", function.example()))
            }
        },
    }
}

/// `feedback(G, sign = 1)` is feedback(G, 1, 1).
fn with_sign_last(mut call: Call, flat: &str) -> Call {
    let Some(last) = call.arguments.last_mut() else { return call };
    let Some(key) = last.key.take_if(|key| &flat[key.clone()] == "sign") else { return call };
    if call.arguments.len() == 2 {
        call.arguments.insert(1, Argument { key: None, value: Expr { span: key, kind: Kind::Whole(1) } });
    }
    call
}

/// The expression of a `controller` line. A form that it is a multiple of keeps its gains.
pub(super) fn control(mut expr: Expr) -> Control {
    let Some(call) = take_form(&mut expr) else { return Control::General(expr) };
    let is_all = matches!(expr.kind, Kind::Whole(1));
    Control::Form { call, factor: if is_all { None } else { Some(expr) } }
}

/// Puts 1 in place of the first form that is a factor of the expression.
fn take_form(expr: &mut Expr) -> Option<Call> {
    match &mut expr.kind {
        Kind::Form(call) => {
            let call = Call::clone(call);
            expr.kind = Kind::Whole(1);
            Some(call)
        }
        Kind::Group(inner) | Kind::Negated(inner) => take_form(inner),
        Kind::Product(factors) => {
            let mut above = factors.iter_mut().filter(|factor| factor.link != Link::Over);
            above.find_map(|factor| take_form(&mut factor.expr))
        }
        Kind::Literal(_)
        | Kind::Whole(_)
        | Kind::Name
        | Kind::Unit(_)
        | Kind::Imaginary
        | Kind::Word
        | Kind::Sum(_)
        | Kind::Tower(_)
        | Kind::Call(..)
        | Kind::Nominal(_)
        | Kind::List(_) => None,
    }
}

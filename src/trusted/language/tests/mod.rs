mod advice;
mod cases;
mod limits;
mod messages;
mod sampled;
mod statements;
mod values;

use super::Syntax;
use crate::trusted::error::Error;
use crate::trusted::model::{Problem, Transfer};
use crate::trusted::notation::{Notation, formula};

fn build(text: &str, set: &[(&str, &str)], symbols: &[&str]) -> Result<Problem, Error> {
    let set: Vec<_> = set.iter().map(|(name, value)| (name.to_string(), value.to_string())).collect();
    let symbols: Vec<_> = symbols.iter().map(|name| name.to_string()).collect();
    Syntax::parse(text)?.build(&set, &symbols)
}

/// The lines, and whichever of a plant, a controller and an objective they lack.
fn completed(lines: &str) -> String {
    let lacks = |keywords: &[&str]| !keywords.iter().any(|keyword| lines.contains(keyword));
    let mut text = lines.to_owned();
    for (keywords, line) in [
        (["plant", "characteristic"], "\nplant exp(-s)/(s + 1)"),
        (["controller", "characteristic"], "\ncontroller pi"),
        (["require", "find"], "\nrequire stable"),
    ] {
        text.extend(lacks(&keywords).then_some(line));
    }
    text
}

fn problem(lines: &str) -> Problem {
    build(&completed(lines), &[], &[]).unwrap()
}

fn shown(transfer: &Transfer) -> String {
    formula::transfer(transfer, Notation::Infix)
}

fn plant(problem: &Problem) -> String {
    shown(&problem.system.as_loop().unwrap().plant)
}

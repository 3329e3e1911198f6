//! Bad specs and what is said about them.

use miette::{GraphicalReportHandler, GraphicalTheme};

use super::cases::{BAD, cases, refusal};
use super::{build, completed};
use crate::trusted::error::Error;

fn rendered(error: Error) -> String {
    let mut text = String::new();
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::unicode_nocolor()).with_width(120);
    handler.render_report(&mut text, &error).unwrap();
    text
}

#[test]
fn bad_specs() {
    let long_line = format!("plant {0}oops + {0}1", "1 + ".repeat(100_000));
    let mut errors: Vec<Error> = BAD.into_iter().flat_map(cases).map(|case| refusal(&case.lines)).collect();
    errors.push(refusal(&long_line));
    errors.push(build(&completed("input gain"), &[("gain", "1"), ("gain", "2")], &[]).unwrap_err());
    insta::assert_snapshot!(errors.into_iter().map(rendered).collect::<Vec<_>>().join("\n"));
}

#[test]
fn columns_count_characters() {
    let error = build(&completed("let τ = 1\r\n\rplant τ·x"), &[], &[]).unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(3), Some(9)));
}

//! The loop as it was understood.

use super::controller::{controller_lines, over_the_box};
use super::page::wrapped;
use super::sampling::{difference_equation, sampling};
use crate::trusted::algebra::{Number, Rounding};
use crate::trusted::arithmetic::Ring;
use crate::trusted::error::{Warning, harmless};
use crate::trusted::kernel::Value;
use crate::trusted::model::{Block, Description, Domain, FACTOR, Factored, Problem, Uncertain};
use crate::trusted::notation::digits::shown_towards;
use crate::trusted::notation::factored::{self, Shown};

/// The column at which the text after a label starts.
const LABEL_WIDTH: usize = 14;
/// The digits of an end of a range, as for a controller's settings.
const RANGE_DIGITS: usize = 6;

/// A range that was proved for, rounded inward.
fn range_line(uncertain: &Uncertain) -> String {
    let low = range_end(uncertain, &uncertain.low, Rounding::Up);
    let high = range_end(uncertain, &uncertain.high, Rounding::Down);
    format!("{} in [{low}, {high}]", uncertain.name)
}

fn range_end(uncertain: &Uncertain, end: &Number, inward: Rounding) -> String {
    // Rounded inward, the ends of a single point would pass each other.
    let rounding = if uncertain.is_ranging() { inward } else { Rounding::Nearest };
    let (scale, unit) = if uncertain.is_percentage { (100, "%") } else { (1, "") };
    let scaled = end * Number::whole(scale);
    shown_towards(&Value::of(&scaled), RANGE_DIGITS, rounding) + unit
}

/// A line that says which loop the results are about.
pub(crate) struct Line {
    pub(crate) label: &'static str,
    pub(crate) text: String,
    /// The formula that the text is, for a page.
    pub(crate) latex: Option<String>,
}

fn line(label: &'static str, text: impl Into<String>) -> Line {
    Line { label, text: text.into(), latex: None }
}

/// The block with the spec's names, and then with their values.
fn block_lines(block: &Block) -> Vec<Line> {
    let Shown { text, latex, is_rounded, is_shortened } = factored::block(block);
    let mut lines = Vec::new();
    let mut label = if block.label == FACTOR { "times" } else { block.label };
    let mut relation = if is_rounded { "≈ " } else { "" };
    if let Some(written) = &block.with_names {
        lines.push(line(label, harmless(written)));
        label = "";
        relation = if is_rounded { "≈ " } else { "= " };
    }
    if block.is_continued {
        label = "  times";
    }
    match block.domain {
        Domain::S | Domain::Z => {
            lines.push(Line {
                label,
                text: format!("{relation}{text}"),
                latex: Some(format!("{relation}{latex}")),
            });
        }
        Domain::Held => lines.push(line(label, format!("{relation}{text}, held and sampled"))),
    }
    if is_shortened {
        let order = |side: &Factored| side.power + side.factors.iter().map(|it| it.degree()).sum::<usize>();
        lines.push(line(
            "",
            format!("of order {} over {}, shortened here", order(&block.above), order(&block.below)),
        ));
    }
    lines
}

/// The blocks and the controller's settings, in the order of the loop.
fn parts(problem: &Problem) -> Vec<Line> {
    let Description { blocks, style, .. } = &problem.description;
    let mut lines: Vec<Line> = blocks.iter().filter(|it| it.label != FACTOR).flat_map(block_lines).collect();
    if let Some(feedback) = problem.system.as_loop() {
        let controller = over_the_box(&feedback.controller, problem);
        let forms = controller_lines(controller, style, &problem.uncertain);
        lines.extend(["controller", ""].into_iter().zip(forms).map(|(label, text)| line(label, text)));
    }
    if let Some(sampled) = problem.system.as_sampled() {
        let forms = controller_lines(&sampled.controller, style, &problem.uncertain);
        lines.extend(["controller", ""].into_iter().zip(forms).map(|(label, text)| line(label, text)));
    }
    lines.extend(blocks.iter().filter(|it| it.label == FACTOR).flat_map(block_lines));
    if let Some(sampled) = problem.system.as_sampled() {
        lines.push(line("sampled", sampling(sampled, problem.time_unit)));
        if let Some(equation) = difference_equation(sampled) {
            lines.push(line("equation", equation));
        }
    }
    lines
}

/// Step 1 of docs/certificates.md#what-a-checker-does.
pub(crate) fn loop_lines(problem: &Problem) -> Vec<Line> {
    let mut lines = parts(problem);
    let set: Vec<_> =
        problem.description.set.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    if !set.is_empty() {
        lines.push(line("set", harmless(&set.join(", "))));
    }
    if !problem.uncertain.is_empty() {
        let ranges: Vec<_> = problem.uncertain.iter().map(range_line).collect();
        lines.push(line("uncertain", ranges.join(", ") + "; formulas above are nominal, at their middles"));
    }
    if let Some(feedback) = problem.system.as_loop()
        && !feedback.tuned.is_empty()
    {
        lines.push(line("tune", feedback.tuned.iter().map(range_line).collect::<Vec<_>>().join(", ")));
    }
    if let Some(tuner) = problem.tuner()
        && problem.objectives.iter().any(|objective| objective.goal.needs_fixed_gains())
    {
        lines.push(line(
            "note",
            format!("what needs fixed gains is taken for those that the {} recommends", tuner.name),
        ));
    }
    if let Some(unit) = problem.time_unit {
        lines.push(line("time", format!("in {unit}")));
    }
    if problem.approximated {
        let pade = "the results are about a Padé approximation; write delay(L) in place of pade(L, n) for the true delay";
        lines.push(line("note", pade));
    }
    lines
}

/// The same as the lines of a report.
pub(crate) fn the_loop(problem: &Problem) -> String {
    let mut written = String::new();
    for Line { label, text, .. } in loop_lines(problem) {
        written += &wrapped(&format!("  {label:<12}"), LABEL_WIDTH, &text);
    }
    written
}

/// Each warning with its line, and a blank line after the last. The `word` is "warning", in colour or not.
pub(crate) fn warnings(warnings: &[Warning], word: &str) -> String {
    let mut text = String::new();
    for warning in warnings {
        text += &wrapped(&format!("  {word}     "), LABEL_WIDTH, &warning.to_string());
    }
    if !text.is_empty() {
        text.push('\n');
    }
    text
}

//! The loop as it was understood.

use super::controller::{controller_lines, over_the_box};
use super::page::wrapped;
use crate::trusted::algebra::{Number, Rounding};
use crate::trusted::arithmetic::Ring;
use crate::trusted::error::Warning;
use crate::trusted::kernel::Value;
use crate::trusted::model::{Goal, Problem, System, Uncertain};
use crate::trusted::notation::Notation;
use crate::trusted::notation::digits::shown_towards;
use crate::trusted::notation::formula::{quasi, transfer};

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

/// Whether the goal is that of a `require` line.
fn is_requirement(goal: &Goal) -> bool {
    match goal {
        Goal::Stable | Goal::Require(_) => true,
        Goal::Derivation { .. }
        | Goal::Interlacing { .. }
        | Goal::StabilizingSet(_)
        | Goal::Margins
        | Goal::StableDelays { .. }
        | Goal::Roots { .. }
        | Goal::DecayRate
        | Goal::Placement { .. }
        | Goal::Mid
        | Goal::RealRoots
        | Goal::Sensitivity { .. }
        | Goal::StepResponse { .. }
        | Goal::Tunings { .. }
        | Goal::Optimum { .. } => false,
    }
}

/// Labels and lines that say which loop the results are about.
///
/// Step 1 of docs/certificates.md#what-a-checker-does.
pub(crate) fn loop_lines(problem: &Problem) -> Vec<(&'static str, String)> {
    let mut lines = Vec::new();
    match &problem.system {
        System::Characteristic(delta) => lines.push(("δ(s)", quasi(delta, Notation::Pretty))),
        System::Loop(feedback) => {
            lines.push(("plant", transfer(&feedback.plant, Notation::Pretty)));
            let controller = over_the_box(&feedback.controller, problem);
            let forms = controller_lines(controller, &problem.uncertain);
            lines.extend(["controller", ""].into_iter().zip(forms));
        }
    }
    if !problem.uncertain.is_empty() {
        let ranges: Vec<_> = problem.uncertain.iter().map(range_line).collect();
        lines.push(("uncertain", ranges.join(", ") + "; formulas above are nominal, at their middles"));
    }
    let has_requirements = problem.objectives.iter().any(|objective| is_requirement(&objective.goal));
    if has_requirements && problem.optimum().is_some() {
        lines.push(("note", "the requirements are taken for the gains that the optimum recommends".into()));
    }
    if let Some(unit) = problem.time_unit {
        lines.push(("time", format!("in {unit}")));
    }
    if problem.approximated {
        let pade = "the results are about a Padé approximation; write delay(L) in place of pade(L, n) for the true delay";
        lines.push(("note", pade.into()));
    }
    lines
}

/// The same as the lines of a report.
pub(crate) fn the_loop(problem: &Problem) -> String {
    let mut text = String::new();
    for (label, line) in loop_lines(problem) {
        text += &wrapped(&format!("  {label:<12}"), LABEL_WIDTH, &line);
    }
    text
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

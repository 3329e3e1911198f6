//! The margins of the gains that a stabilizing set recommends.

use crate::report::Report;
use crate::search::hints::with_hints;
use crate::search::propose;
use crate::trusted::kernel::effort::Allowance;
use crate::trusted::kernel::objective::Gains;
use crate::trusted::kernel::{Answer, check};
use crate::trusted::model::{Goal, MARGINS, Margin, Measure, Peak};
use crate::trusted::statement::text::page::Page;

const SHOWN: [Measure; 3] =
    [Measure::Margin(Margin::GainUp), Measure::Margin(Margin::Phase), Measure::Peak(Peak::Sensitivity)];

/// The kernel's margins in words, if a little work finds them.
fn margins(report: &Report, gains: &Gains) -> Option<String> {
    let context = report.source.context(&report.problem);
    let attempt = |hints: &[_], work: &mut _| {
        check(&context, &Goal::Margins, &propose(&context, &Goal::Margins, Some(gains), hints, work)?, work)
    };
    let proved = Allowance::small().spend(&report.problem, |work| with_hints(work, attempt)).ok()?;
    let Answer::Tuned(_, answer) = &*proved else { return None };
    let Answer::Margins(Ok(found)) = &**answer else { return None };
    let page = Page::new(&report.problem, String::new());
    let shown = MARGINS.into_iter().zip(&found.measures).filter(|(measure, _)| SHOWN.contains(measure));
    let words: Vec<String> = shown
        .map(|(measure, it)| format!("{} {}", measure.label(), page.measure(measure, &it.value)))
        .collect();
    Some(words.join(", "))
}

pub(super) fn remark(report: &Report, gains: &Gains) -> String {
    let plant = if report.problem.uncertain.is_empty() { "" } else { " for the nominal plant" };
    let margins = margins(report, gains)
        .map_or(String::new(), |words| format!(" Their proved margins{plant}: {words}."));
    format!(
        "The recommended gains are merely stable, and no tuning.{margins} For gains that keep margins, add require lines and find region."
    )
}

//! Roots and stable delays in words.

use super::numbers::Ends;
use super::page::{Page, plural};
use super::stability::in_words;
use crate::trusted::algebra::{Number, Rounding};
use crate::trusted::arithmetic::Ring;
use crate::trusted::kernel::audit::Root;
use crate::trusted::kernel::objective::Unstable;
use crate::trusted::kernel::{Span, Value};
use crate::trusted::notation::digits::shown_number;

/// Longer lists of roots are cut short; the JSON report has them whole.
const MOST_ROOTS: usize = 40;

/// A root off the real axis stands for its conjugate too.
fn is_pair(root: &Root) -> bool {
    root.im.range.sign().is_some()
}

fn with_multiplicity(root: &Root) -> usize {
    let multiplicity = usize::from(root.multiplicity);
    if is_pair(root) { 2 * multiplicity } else { multiplicity }
}

impl Page<'_> {
    fn root(&self, root: &Root) -> String {
        let mut text = self.value(&root.re);
        if is_pair(root) {
            text += &format!(" ± {}j", self.value(&root.im));
        }
        if root.multiplicity > 1 {
            text += &format!(" (×{})", root.multiplicity);
        }
        text
    }

    pub(super) fn unstable(&self, found: &Unstable) -> String {
        let mut text = format!("the loop is not stable: {}", in_words(found.count, self.problem));
        if let Some(root) = &found.rightmost {
            text += &format!(", the rightmost at {}", self.root(root));
        }
        text
    }

    /// The headline for what only a stable loop has.
    pub(super) fn none_as_unstable(&mut self, name: &str, found: &Unstable) {
        self.headline(name, &format!("none, as {}", self.unstable(found)));
    }

    pub(super) fn roots(&mut self, right_of: &Number, roots: &[Root]) {
        let count = plural(roots.iter().map(with_multiplicity).sum(), "root");
        self.headline("roots", &format!("exactly {count} right of {}", shown_number(right_of, 6)));
        self.table_of_roots(roots);
    }

    pub(super) fn roots_outside(&mut self, radius: &Number, roots: &[Root]) {
        let count = plural(roots.iter().map(with_multiplicity).sum(), "root");
        self.headline("roots", &format!("exactly {count} with |z| > {}", shown_number(radius, 6)));
        self.table_of_roots(roots);
    }

    fn table_of_roots(&mut self, roots: &[Root]) {
        let rows: Vec<_> = roots.iter().take(MOST_ROOTS).map(|root| vec![self.root(root)]).collect();
        self.table(&rows);
        if roots.len() > MOST_ROOTS {
            self.note(&format!("and {} more, which --json lists", roots.len() - MOST_ROOTS));
        }
    }

    pub(super) fn real_roots(&mut self, spans: &[Span]) {
        let free = self.problem.system.as_loop().and_then(|feedback| feedback.controller.free().pop());
        let name = free.map(|gain| gain.name()).unwrap_or_default();
        let gains = self.spans(name, spans);
        self.headline("real roots", &format!("every root is real and negative for {gains}"));
    }

    pub(super) fn stable_delays(&mut self, up_to: &Number, spans: &[Span]) {
        let end = self.time(&Value::of(up_to), Rounding::Down);
        let summary = match spans {
            [] => format!("none from 0 to {end}"),
            [only] if only.to.range.is_zero() => "only with no delay at all".into(),
            [_, ..] => {
                let windows: Vec<_> = spans.iter().map(|span| self.delays(span)).collect();
                format!("{}; no other from 0 to {end}", windows.join(", "))
            }
        };
        self.headline("stable delays", &summary);
    }

    fn delays(&self, span: &Span) -> String {
        let Ends { from, to } = self.ends(span);
        format!("{from} to {to}{}", self.unit(&span.to, " "))
    }
}

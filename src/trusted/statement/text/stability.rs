//! Stability, the derivation and interlacing in words.

use super::page::{Page, plural};
use crate::trusted::kernel::Value;
use crate::trusted::kernel::count::Count;
use crate::trusted::kernel::objective::Interlacing;
use crate::trusted::model::Derivation;
use crate::trusted::notation::Notation;
use crate::trusted::notation::formula::{axis_parts, quasi};

/// Why a loop is not stable, or that it is.
pub(crate) fn in_words(count: Count) -> String {
    let right = |roots: i64| format!("{} right of the axis", plural(roots as usize, "root"));
    match count {
        Count::Right(0) => "every root lies left of the axis".into(),
        Count::Right(roots) => right(roots),
        Count::RightAndOnAxis(0) => "a root lies on the axis".into(),
        Count::RightAndOnAxis(roots) => format!("{}, and at least one on it", right(roots)),
        Count::RootAtOrigin => "a root lies at 0".into(),
        Count::Infinite => {
            "infinitely many roots right of the axis: the gain at high frequency is above 1".into()
        }
        Count::ChainOnAxis => {
            "a chain of roots approaches the axis, or would after a tiny change of the delays".into()
        }
        Count::Fragile => {
            "arbitrarily small changes of the delays give infinitely many unstable roots".into()
        }
        Count::IllPosed => "the loop gain tends to −1 at high frequency".into(),
    }
}

impl Page<'_> {
    pub(super) fn stability(&mut self, count: Count) {
        self.headline(if count.is_stable() { "stable" } else { "not stable" }, &in_words(count));
    }

    pub(super) fn derivation(&mut self, derivation: &Derivation) {
        self.headline("derivation", "δ(s), and the parts of δ(jω)·e^(jωL)·N(−jω)");
        let (real, imaginary) = axis_parts(&derivation.product, Notation::Pretty);
        for (label, formula) in [
            ("δ(s)", quasi(&derivation.characteristic, Notation::Pretty)),
            ("real", real),
            ("imaginary", imaginary),
        ] {
            self.wrapped(&format!("      {label:<12}"), 18, &formula);
        }
    }

    pub(super) fn interlacing(&mut self, found: &Interlacing) {
        let range = found
            .up_to
            .as_ref()
            .map_or(String::new(), |end| format!(" up to ω = {}", self.frequency(&Value::of(end))));
        let verdict = if found.interlaced {
            "alternate, starting with the real part's"
        } else {
            "do not alternate from the real part's on"
        };
        self.headline("interlacing", &format!("the zeros{range} {verdict}"));
        let mut zeros: Vec<_> =
            (0..2).flat_map(|part| found.zeros[part].iter().map(move |zero| (part, zero))).collect();
        zeros.sort_by(|a, b| a.1.0.range.low.total_cmp(&b.1.0.range.low));
        let mut rows = vec![["ω", "real part", "imaginary part"].map(String::from).to_vec()];
        for (place, (part, (at, other))) in zeros.iter().enumerate() {
            let mut signs = ["0", "0"];
            signs[1 - part] = ["−", "0", "+"][(other + 1) as usize];
            let repeats = place.checked_sub(1).map_or(*part == 1, |before| zeros[before].0 == *part);
            let remark = if repeats { "← out of turn" } else { "" };
            rows.push(vec![self.value(at), signs[0].into(), signs[1].into(), remark.into()]);
        }
        rows[0].push(String::new());
        if !zeros.is_empty() {
            self.table(&rows);
        }
        let Some([left, on_axis, right]) = found.roots else {
            return self.note("With a delay, a stable δ interlaces at all frequencies; require stable decides whether it is stable.");
        };
        let (degree, signature) = (left + on_axis + right, left - right);
        self.note(&format!(
            "signature {}: {left} roots left of the axis, {right} right of it, {on_axis} on it.",
            signature.to_string().replace('-', "−")
        ));
        self.note(&format!(
            "The argument of δ(jω) grows by the signature times 90°. A polynomial is stable exactly when that is its \
             degree, {degree}, and for that it needs {} that alternate; here there are {} in all.",
            plural((degree - 1).max(0) as usize, "zero"),
            zeros.len(),
        ));
    }
}

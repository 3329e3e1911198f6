//! Stability, the derivation and interlacing in words.

use std::cmp::Ordering;

use super::page::{Page, plural};
use crate::trusted::kernel::Value;
use crate::trusted::kernel::count::Count;
use crate::trusted::kernel::objective::Interlacing;
use crate::trusted::model::{Derivation, Dynamics, Problem};
use crate::trusted::notation::Notation;
use crate::trusted::notation::formula::{axis_parts, quasi};

/// Room for the longest label of a derivation.
const LABEL_WIDTH: usize = 12;

/// Why a loop is not stable, or that it is.
pub(crate) fn in_words(count: Count, problem: &Problem) -> String {
    match problem.system {
        Dynamics::Continuous(_) => in_s(count),
        Dynamics::Sampled(_) => in_z(count),
    }
}

fn in_z(count: Count) -> String {
    let outside = |roots: i64| format!("{} outside the unit circle", plural(roots as usize, "root"));
    match count {
        Count::Right(0) => "every root lies inside the unit circle".into(),
        Count::Right(roots) => outside(roots),
        Count::RightAndOnAxis(0) => "a root lies on the unit circle".into(),
        Count::RightAndOnAxis(roots) => format!("{}, and at least one on it", outside(roots)),
        Count::RootAtOrigin => "a root lies at z = 1".into(),
        Count::SomeOutside | Count::IllPosed | Count::Infinite | Count::ChainOnAxis | Count::Fragile => {
            in_s(count)
        }
    }
}

fn in_s(count: Count) -> String {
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
        Count::SomeOutside => "at least one root on or outside the unit circle".into(),
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Real,
    Imaginary,
}

/// A frequency at which one part of δ(jω) vanishes.
pub(super) struct Zero<'a> {
    pub(super) frequency: &'a Value,
    pub(super) part: Part,
    sign_of_other_part: i32,
}

/// The zeros of both parts, by ascending frequency.
pub(super) fn zeros_in_order(found: &Interlacing) -> Vec<Zero<'_>> {
    let [real, imaginary] = &found.zeros;
    let mut zeros = Vec::new();
    for (part, of_part) in [(Part::Real, real), (Part::Imaginary, imaginary)] {
        for (frequency, sign) in of_part {
            zeros.push(Zero { frequency, part, sign_of_other_part: *sign });
        }
    }
    zeros.sort_by(|a, b| a.frequency.range.low.total_cmp(&b.frequency.range.low));
    zeros
}

impl Page<'_> {
    pub(super) fn stability(&mut self, count: Count) {
        let verdict = if count.is_stable() { "stable" } else { "not stable" };
        self.headline(verdict, &in_words(count, self.problem));
    }

    pub(super) fn derivation(&mut self, derivation: &Derivation) {
        let (real, imaginary) = axis_parts(&derivation.product, Notation::Pretty);
        let characteristic = quasi(&derivation.characteristic, Notation::Pretty);
        self.headline("derivation", "δ(s), and the parts of δ(jω)·e^(jωL)·N(−jω)");
        self.labelled("δ(s)", LABEL_WIDTH, &characteristic);
        self.labelled("real", LABEL_WIDTH, &real);
        self.labelled("imaginary", LABEL_WIDTH, &imaginary);
    }

    pub(super) fn interlacing(&mut self, found: &Interlacing) {
        let range = match &found.up_to {
            Some(end) => format!(" up to ω = {}", self.frequency(&Value::of(end))),
            None => String::new(),
        };
        let verdict = if found.interlaced {
            "alternate, starting with the real part's"
        } else {
            "do not alternate from the real part's on"
        };
        self.headline("interlacing", &format!("the zeros{range} {verdict}"));

        let zeros = zeros_in_order(found);
        if !zeros.is_empty() {
            self.table_of_zeros(&zeros);
        }
        match found.roots {
            Some(roots) => self.signature(roots, zeros.len()),
            None => self.note(
                "With a delay, a stable δ interlaces at all frequencies; require stable decides whether it is stable.",
            ),
        }
    }

    fn table_of_zeros(&mut self, zeros: &[Zero]) {
        let mut rows = vec![["ω", "real part", "imaginary part", ""].map(String::from).to_vec()];
        // The imaginary part vanishes at ω = 0, so it is the real part's turn first.
        let mut previous = Part::Imaginary;
        for zero in zeros {
            let other = match zero.sign_of_other_part.cmp(&0) {
                Ordering::Less => "−",
                Ordering::Equal => "0",
                Ordering::Greater => "+",
            };
            let (real, imaginary) = match zero.part {
                Part::Real => ("0", other),
                Part::Imaginary => (other, "0"),
            };
            let remark = if zero.part == previous { "← out of turn" } else { "" };
            rows.push(vec![self.value(zero.frequency), real.into(), imaginary.into(), remark.into()]);
            previous = zero.part;
        }
        self.table(&rows);
    }

    fn signature(&mut self, [left, on_axis, right]: [i64; 3], zeros_found: usize) {
        let signature = (left - right).to_string().replace('-', "−");
        self.note(&format!(
            "signature {signature}: {left} roots left of the axis, {right} right of it, {on_axis} on it."
        ));
        let degree = left + on_axis + right;
        let zeros_needed = plural((degree - 1).max(0) as usize, "zero");
        self.note(&format!(
            "The argument of δ(jω) grows by the signature times 90°. A polynomial is stable exactly when that is its \
             degree, {degree}, and for that it needs {zeros_needed} that alternate; here there are {zeros_found} in all."
        ));
    }
}

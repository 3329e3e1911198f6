//! Heuristics only: where to cut the cells that reach to infinite frequency. Any choice is sound.

use super::enclosure::QuasiEnclosure;
use super::space::{Ranges, Space, centre_of};
use super::sweep::{Cut, least_cut};
use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::Work;
use crate::trusted::kernel::axis::Wave;

/// The first cut is so many octaves below the frequency at which the delays start to turn the functions.
const OCTAVES_BELOW_PACE: i32 = 2;
/// A tail that does not hold so many octaves further up is taken never to hold.
const FAR_OCTAVES: i32 = 24;
/// Frequencies are far up so many octaves above the first cut.
const FAR_UP_OCTAVES: i32 = 4;
/// How far past the rough size of the largest pole the resonances are taken to reach.
const POLE_CLEARANCE: f64 = 8.0;

pub(super) struct Guide<'a> {
    space: &'a Space<'a>,
    /// The positive frequency at which the axis is first cut in two.
    pub(super) first_cut: f64,
    beyond_poles: f64,
    /// For each name, whether a leading coefficient depends on it.
    in_leads: Vec<bool>,
    /// For each name, whether any coefficient does.
    in_coefficients: Vec<bool>,
}

impl<'a> Guide<'a> {
    pub(super) fn new(space: &'a Space<'a>, functions: &[&Quasi], work: &Work) -> Self {
        let polys = || functions.iter().flat_map(|function| function.terms()).map(|term| &term.poly);
        let mut in_leads = Vec::new();
        let mut in_coefficients = Vec::new();
        for name in &space.names {
            let depends = |number: &Number| number.mentions(&|other| other == name);
            in_leads.push(polys().any(|poly| depends(&poly.lead())));
            in_coefficients.push(polys().any(|poly| poly.coefficients().iter().any(depends)));
        }

        let sum = functions.iter().fold(Quasi::whole(0), |sum, function| sum + *function);
        let at_the_centre = QuasiEnclosure::new(&sum, &space.names).over(&centre_of(&space.ranges));
        let first_cut = Wave::pace::<f64>(&at_the_centre, work).scaled(-OCTAVES_BELOW_PACE);
        let beyond_poles = beyond_roots(&work.poly(&at_the_centre.part(&Number::ZERO)));
        Self { space, first_cut, beyond_poles, in_leads, in_coefficients }
    }

    /// Whether the delays have turned the functions several times by these frequencies.
    pub(super) fn is_far_up(&self, frequencies: &Interval<f64>) -> bool {
        frequencies.low >= self.first_cut.scaled(FAR_UP_OCTAVES)
    }

    /// How to cut an unbounded cell that has no tail from its lowest frequency on.
    pub(super) fn cut_tail(&self, cell: &Ranges, has_tail: impl Fn(&Ranges, f64) -> bool) -> Cut {
        let frequency = self.space.names.len();
        let from = cell[frequency].low;
        let far = from.scaled(FAR_OCTAVES);

        // Unless the central plant has its tail with an octave to spare, a smaller cell would not help.
        let centre = centre_of(cell);
        if !has_tail(&centre, from.scaled(-1)) {
            return if has_tail(&centre, far) { Cut::Along(frequency) } else { Cut::GiveUp };
        }
        // Among the resonances, squared sizes with ranges for coefficients are too blunt to be worth refining.
        if from < self.beyond_poles || has_tail(cell, from.scaled(1)) {
            return Cut::Along(frequency);
        }
        // One name may be all that is in the way.
        let is_in_the_way = |axis: usize| {
            let mut narrowed = cell.clone();
            narrowed[axis] = centre[axis].clone();
            self.in_leads[axis] && has_tail(&narrowed, from)
        };
        if let Some(name) = least_cut(self.space, cell, is_in_the_way) {
            return Cut::Along(name);
        }
        // If the tail fails even far up, the leading coefficients are to blame.
        let to_blame = if has_tail(cell, far) { &self.in_coefficients } else { &self.in_leads };
        let name = least_cut(self.space, cell, |axis| to_blame[axis]);
        Cut::Along(name.unwrap_or(frequency))
    }
}

/// Roughly a multiple of max |aₙ₋ₖ/aₙ|^(1/k), which is about the size of the largest root.
fn beyond_roots(poly: &Poly<Interval<f64>>) -> f64 {
    let exponent = |coefficient: &Interval<f64>| coefficient.abs().high.exponent();
    let mut frequency = 0.0;
    for (k, coefficient) in poly.coefficients().iter().rev().enumerate().skip(1) {
        let octaves = (exponent(coefficient) - exponent(&poly.lead())) / k as i32;
        frequency = f64::max(frequency, POLE_CLEARANCE.scaled(octaves));
    }
    frequency
}

//! Refuses `find roots` where there would be infinitely many to list.

use rug::Float;

use super::abscissa::chain_abscissa;
use super::refusal::{Verdict, refuse};
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::kernel::count::{by_delay, chain};
use crate::trusted::kernel::{PRECISIONS, Value, Work};
use crate::trusted::model::System;
use crate::trusted::notation::digits::shown;

/// A message gives the place of a chain of roots to so many digits.
const ABSCISSA_DIGITS: usize = 6;

pub(super) fn finitely_many(system: &System, right_of: Option<&Number>) -> Verdict {
    let delta = system.characteristic();
    let Ok(sorted) = by_delay(&delta) else { return Ok(()) };
    let degree = sorted.degree();
    let is_advanced = sorted.terms().first().is_none_or(|principal| principal.poly.degree() < degree);
    if is_advanced {
        return refuse(
            "infinitely many roots lie right of every line: a chain of them runs off to the right",
            "the loop gain grows with frequency; filter the derivative",
        );
    }
    let is_retarded = sorted.terms().iter().skip(1).all(|term| term.poly.degree() < degree);
    if is_retarded {
        return Ok(());
    }
    // A neutral function is refused only where its chain is proved to be in the way.
    let Some(line) = right_of else { return Ok(()) };
    let Ok(Some(_)) = chain(&sorted.shifted(line)) else { return Ok(()) };
    let place = shown_abscissa(&delta);
    refuse(
        format!("infinitely many roots lie right of this line: a chain of them approaches Re s = {place}"),
        format!("choose right_of above {place}, or leave it out"),
    )
}

fn shown_abscissa(delta: &Quasi) -> String {
    let work = Work { bits: PRECISIONS[1], tolerance: 1e-6, budget: 0 };
    match chain_abscissa::<Float>(delta, &work) {
        Some(abscissa) => shown(&Value::within(&abscissa), ABSCISSA_DIGITS),
        None => "?".into(),
    }
}

//! A complete list of the roots right of a line.

use serde::{Deserialize, Serialize};

use super::disc::{Disc, rouche, square_around};
use super::response::Response;
use super::shift::shifted;
use crate::trusted::algebra::{Decimal, Number, Quasi};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::count::count;
use crate::trusted::kernel::value::SIZE_AT_ZERO;
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};

/// The squares must stay apart when the report rounds them outward, so each radius is stretched by this,
const PADDED_RADIUS: f64 = 1.25;
/// and then grows by this share of the width that the tolerance allows.
const PADDED_SHARE: f64 = 0.1;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct RootsProof {
    /// The line right of which the discs hold every root, if it is not the one that was asked for.
    pub(crate) line: Option<Decimal>,
    /// Rightmost first, without the conjugates.
    pub(crate) discs: Vec<Disc>,
}

#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub(crate) re: Value,
    pub(crate) im: Value,
    pub(crate) multiplicity: u16,
}

/// Every root right of `right_of`, or right of the proof's own line if none was asked for.
/// The steps have the numbers of the proof.
///
/// Proof: docs/theory/roots.md#lists-of-roots.
pub(crate) fn roots<R: Real>(
    delta: &Quasi,
    right_of: Option<&Number>,
    proof: &RootsProof,
    work: &mut Work,
) -> Checked<Vec<Root>> {
    // 1. The count starts no further right than was asked for.
    let line = match (&proof.line, right_of) {
        (Some(own), _) => own.number(),
        (None, Some(asked)) => asked.clone(),
        (None, None) => return Err(Failure::Hypothesis("the line is missing")),
    };
    let counted_line = work.number::<R>(&line);
    let asked_line = work.number::<R>(right_of.unwrap_or(&line));
    if proof.line.is_some() && right_of.is_some() {
        require(
            counted_line.is_below(&asked_line),
            "the roots are counted right of the line that was asked for",
        )?;
    }

    // 2. The discs claim as many roots as there are.
    let Some(counted) = count::<R>(&shifted(delta, &line, work)?, work)?.right() else {
        return Err(Failure::Hypothesis("the roots right of the line cannot be counted"));
    };
    let listed: i64 = proof.discs.iter().map(Disc::roots_with_conjugates).sum();
    require(listed == counted, "the listed roots do not add up to the count")?;
    require(proof.discs.is_sorted_by(|a, b| a.re >= b.re), "the roots are not listed rightmost first")?;

    let mut derivatives = vec![Response::<R>::new(delta, work)];
    let mut padded_squares: Vec<Complex<R>> = Vec::new();
    let mut found = Vec::new();
    for disc in &proof.discs {
        let centre = Complex::new(work.decimal(&disc.re), work.decimal(&disc.im));
        let radius = work.decimal::<R>(&disc.radius);
        let multiplicity = usize::from(disc.multiplicity);
        let is_real = centre.im.is_zero();

        // 3. The disc holds the roots that it claims.
        require((1..delta.numbers().count()).contains(&multiplicity), "a root's multiplicity is impossible")?;
        work.spend((multiplicity + 2) * derivatives[0].cost() + padded_squares.len())?;
        while derivatives.len() < multiplicity + 2 {
            derivatives.push(derivatives[derivatives.len() - 1].derivative());
        }
        rouche(&derivatives, &centre, &radius, multiplicity)?;

        // 4. They are among those that were counted, and are enclosed to the tolerance.
        let square = square_around(&centre, &radius);
        let allowed = allowed_width(&square, work);
        let is_counted = counted_line.is_below(&square.re);
        let is_too_wide = square.re.width() > allowed.low || square.im.width() > allowed.low;

        // 5. No other disc and no mirror image holds them.
        let padded_radius =
            &radius * Interval::exactly(PADDED_RADIUS) + &allowed * Interval::exactly(PADDED_SHARE);
        let padded = square_around(&centre, &padded_radius);
        let meets_a_mirror_image = !is_real && !padded.im.is_positive();
        let meets_another =
            padded_squares.iter().any(|other| other.re.meets(&padded.re) && other.im.meets(&padded.im));
        if !is_counted || is_too_wide || meets_a_mirror_image || meets_another {
            return Err(Failure::Precision("a root's place to within the tolerance"));
        }
        padded_squares.push(padded);

        // 6. They lie right of the line that was asked for, or left of it, or exactly on it.
        if asked_line.is_below(&square.re) {
            // The conjugate of a lone root in a disc on the real axis is that root itself.
            let im = if is_real && multiplicity == 1 { &centre.im } else { &square.im };
            found.push(Root {
                re: Value::within(&square.re),
                im: Value::within(im),
                multiplicity: disc.multiplicity,
            });
            continue;
        }
        if square.re.is_below(&asked_line) {
            continue;
        }
        let holds_the_real_point = is_real && (&asked_line - &centre.re).abs().is_below(&radius);
        let has_every_root = |point: &Number| delta.shifted(point).order_at_zero() == multiplicity;
        if !(holds_the_real_point && right_of.is_some_and(has_every_root)) {
            return Err(Failure::Precision("on which side of the line a root lies"));
        }
    }
    Ok(found)
}

/// The tolerance times the modulus.
fn allowed_width<R: Real>(square: &Complex<R>, work: &Work) -> Interval<R> {
    let avoids_zero = square.squared_size().is_positive();
    let modulus = if avoids_zero { square.size() } else { Interval::exactly(SIZE_AT_ZERO) };
    modulus * Interval::exactly(work.tolerance)
}

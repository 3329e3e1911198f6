//! `find interlacing`: the zeros of the real and imaginary parts of δ(jω)·e^(jωL).

use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{Wave, Zeros, squared_frequencies, zeros};
use crate::trusted::kernel::count::{by_delay, count, roots_on_axis};
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};

#[derive(Clone, Debug)]
pub(crate) struct Interlacing {
    /// For the real part and then the imaginary part: each positive zero, with the other part's sign there.
    pub(crate) zeros: [Vec<(Value, i32)>; 2],
    pub(crate) interlaced: bool,
    /// For a polynomial: its roots left of, on and right of the axis.
    pub(crate) roots: Option<[i64; 3]>,
    pub(crate) up_to: Option<Number>,
}

const UNDECIDED: Failure = Failure::Precision("the order of two zeros");

/// δ·e^(Ls), for its longest delay L.
fn advanced(delta: &Quasi) -> Checked<Quasi> {
    // Mirrored, the longest delay is the shortest, which is the one that sorting divides by.
    Ok(by_delay(&delta.mirrored())?.mirrored())
}

/// Lists every positive zero of the two parts up to `up_to`. Without that, a polynomial's are all listed.
///
/// Proof: docs/theory/zeros.md#interlacing.
pub(super) fn interlacing<R: Real>(
    delta: &Quasi,
    up_to: Option<&Number>,
    work: &mut Work,
) -> Checked<Interlacing> {
    let function = advanced(delta)?;
    let polynomial = function.polynomial();
    require(polynomial.is_some() || up_to.is_some(), "the range of frequencies is missing")?;
    // Where both parts vanish, the mirror factor does.
    let mirror = Quasi::common_factor([&function]).mirror_factor();
    let shared_squares = squared_frequencies::<R>(&mirror, work)?;

    let real = zeros_up_to::<R>(&Wave::real(&function), up_to, work)?;
    let imaginary = zeros_up_to::<R>(&Wave::imaginary(&function), up_to, work)?;
    let real_list = with_signs(real.as_ref(), imaginary.as_ref(), &shared_squares, work)?;
    let imaginary_list = with_signs(imaginary.as_ref(), real.as_ref(), &shared_squares, work)?;
    let interlaced = alternate(&real_list, &imaginary_list);

    let mut roots = None;
    if let Some(polynomial) = &polynomial {
        roots = Some(signature::<R>(polynomial, &function, &mirror, work)?);
    }
    Ok(Interlacing { zeros: [real_list, imaginary_list], interlaced, roots, up_to: up_to.cloned() })
}

/// The zeros of one part in the range, or `None` if it is zero everywhere.
fn zeros_up_to<R: Real>(part: &Wave, up_to: Option<&Number>, work: &mut Work) -> Checked<Option<Zeros<R>>> {
    if part.is_zero() {
        return Ok(None);
    }
    let end = match up_to {
        Some(up_to) => work.number::<R>(up_to),
        None => Interval::exactly(f64::INFINITY),
    };
    let mut found = zeros(part, &end.high, work)?;
    found.list.retain(|(place, _)| !end.is_below(place));

    // A polynomial's zero can be exactly at the end of the range, and then it counts.
    let mut known_at_end = 0;
    if let (Some(in_squares), Some(up_to)) = (part.polynomial(), up_to)
        && in_squares.at(&(up_to * up_to)).is_zero()
    {
        known_at_end = 1;
    }
    let near_end = found.list.iter().filter(|(place, _)| !place.is_below(&end)).count();
    if near_end > known_at_end {
        return Err(UNDECIDED);
    }
    Ok(Some(found))
}

/// Each zero of a part, with the other part's sign there.
fn with_signs<R: Real>(
    part: Option<&Zeros<R>>,
    other: Option<&Zeros<R>>,
    shared_squares: &[Interval<R>],
    work: &mut Work,
) -> Checked<Vec<(Value, i32)>> {
    let Some(part) = part else { return Ok(Vec::new()) };
    let mut list = Vec::new();
    for (place, _) in &part.list {
        let sign = match other {
            None => 0,
            Some(other) => match sign_at(other, place) {
                Some(sign) => sign,
                None if is_shared(part, place, shared_squares) => 0,
                None => return Err(UNDECIDED),
            },
        };
        list.push((Value::within(place).tight(work)?, sign));
    }
    Ok(list)
}

/// A part has the sign that follows its last zero below, unless one of its zeros meets the place.
fn sign_at<R: Real>(part: &Zeros<R>, place: &Interval<R>) -> Option<i32> {
    if part.list.iter().any(|(zero, _)| zero.meets(place)) {
        return None;
    }
    match part.list.iter().rfind(|(zero, _)| zero.is_below(place)) {
        Some((_, sign_after)) => Some(*sign_after),
        None => Some(part.first),
    }
}

/// Whether some zero of the mirror factor can only be this one of the part's zeros.
fn is_shared<R: Real>(part: &Zeros<R>, place: &Interval<R>, shared_squares: &[Interval<R>]) -> bool {
    let zeros_met =
        |square: &Interval<R>| part.list.iter().filter(|(zero, _)| square.meets(&zero.square())).count();
    shared_squares.iter().any(|square| square.meets(&place.square()) && zeros_met(square) == 1)
}

/// Whether the zeros alternate, starting with the real part's, and none is shared.
fn alternate(real: &[(Value, i32)], imaginary: &[(Value, i32)]) -> bool {
    if real.len() != imaginary.len() && real.len() != imaginary.len() + 1 {
        return false;
    }
    let mut in_turn = Vec::new();
    for (index, zero) in real.iter().enumerate() {
        in_turn.push(zero);
        in_turn.extend(imaginary.get(index));
    }
    let ascend = in_turn.is_sorted_by(|(a, _), (b, _)| a.range.is_below(&b.range));
    ascend && in_turn.iter().all(|(_, other_sign)| *other_sign != 0)
}

/// How many roots of a polynomial lie left of, on and right of the axis. `function` is that polynomial.
fn signature<R: Real>(
    polynomial: &Poly,
    function: &Quasi,
    mirror: &Poly,
    work: &mut Work,
) -> Checked<[i64; 3]> {
    let right = count::<R>(function, work)?.right().ok_or(Failure::Precision("the signature"))?;
    let on_axis = roots_on_axis::<R>(mirror, work)? as i64;
    let left = polynomial.degree() as i64 - on_axis - right;
    Ok([left, on_axis, right])
}

//! `find interlacing`: the zeros of the real and imaginary parts of δ(jω)·e^(jωL).

use crate::trusted::algebra::{Number, Quasi};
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
pub(crate) fn advanced(delta: &Quasi) -> Checked<Quasi> {
    // Mirrored, the longest delay is the shortest, which is the one that sorting divides by.
    Ok(by_delay(&delta.mirrored())?.mirrored())
}

/// Without `up_to`, a polynomial's zeros are all listed.
pub(crate) fn interlacing<R: Real>(
    delta: &Quasi,
    up_to: Option<&Number>,
    work: &mut Work,
) -> Checked<Interlacing> {
    let function = advanced(delta)?;
    let polynomial = function.polynomial();
    require(polynomial.is_some() || up_to.is_some(), "the range of frequencies is missing")?;
    let end = up_to.map_or(Interval::exactly(f64::INFINITY), |up_to| work.number::<R>(up_to));
    let mirror = Quasi::common_factor([&function]).mirror_factor();
    let shared = squared_frequencies::<R>(&mirror, work)?;
    let mut parts: Vec<Option<Zeros<R>>> = Vec::new();
    for wave in [Wave::real(&function), Wave::imaginary(&function)] {
        let mut found = (!wave.is_zero()).then(|| zeros(&wave, &end.high, work)).transpose()?;
        if let Some(found) = &mut found {
            // A polynomial's zero can be exactly at the end of the range, and then it counts.
            let at_end =
                wave.polynomial().zip(up_to).is_some_and(|(poly, end)| poly.at(&(end * end)).is_zero());
            found.list.retain(|(place, _)| !end.is_below(place));
            if found.list.iter().filter(|(place, _)| !place.is_below(&end)).count() > usize::from(at_end) {
                return Err(UNDECIDED);
            }
        }
        parts.push(found);
    }
    let mut listed = [Vec::new(), Vec::new()];
    for (part, list) in listed.iter_mut().enumerate() {
        for (place, _) in parts[part].iter().flat_map(|zeros| &zeros.list) {
            let sign = match &parts[1 - part] {
                None => 0,
                Some(other) if other.list.iter().any(|(zero, _)| zero.meets(place)) => {
                    let meeting = |square: &Interval<R>| {
                        parts[part]
                            .iter()
                            .flat_map(|zeros| &zeros.list)
                            .filter(|(zero, _)| square.meets(&zero.square()))
                            .count()
                    };
                    shared
                        .iter()
                        .find(|square| square.meets(&place.square()) && meeting(square) == 1)
                        .map(|_| 0)
                        .ok_or(UNDECIDED)?
                }
                Some(other) => other
                    .list
                    .iter()
                    .rfind(|(zero, _)| zero.is_below(place))
                    .map_or(other.first, |(_, after)| *after),
            };
            list.push((Value::within(place).tight(work)?, sign));
        }
    }
    let [real, imaginary] = &listed;
    let merged: Vec<_> = (0..real.len() + imaginary.len()).map(|k| listed[k % 2].get(k / 2)).collect();
    let ascend = merged.is_sorted_by(|a, b| a.zip(*b).is_some_and(|(a, b)| a.0.range.is_below(&b.0.range)));
    let interlaced = ascend && merged.iter().all(|zero| zero.is_some_and(|(_, sign)| *sign != 0));
    let roots = match &polynomial {
        Some(poly) => {
            let right = count::<R>(&function, work)?.right().ok_or(Failure::Precision("the signature"))?;
            let on_axis = roots_on_axis::<R>(&mirror, work)? as i64;
            Some([poly.degree() as i64 - on_axis - right, on_axis, right])
        }
        None => None,
    };
    Ok(Interlacing { zeros: listed, interlaced, roots, up_to: up_to.cloned() })
}

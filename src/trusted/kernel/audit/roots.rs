//! A complete list of the roots right of a line.

use serde::{Deserialize, Serialize};

use super::response::Response;
use super::shifted;
use crate::trusted::algebra::{Decimal, Number, Quasi};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::count::count;
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Disc {
    pub(crate) re: Decimal,
    pub(crate) im: Decimal,
    pub(crate) radius: Decimal,
    pub(crate) multiplicity: u16,
}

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

/// Proves by Rouché's theorem that a disc holds exactly `multiplicity` roots: on its rim, that term of
/// the Taylor series outweighs the lower ones and the remainder. `derivatives` starts with the function.
pub(crate) fn rouche<R: Real>(
    derivatives: &[Response<R>],
    centre: &Complex<R>,
    radius: &Interval<R>,
    multiplicity: usize,
) -> Checked<()> {
    let square = centre + Complex::new(radius.either_sign(), radius.either_sign());
    let (mut scale, mut excess) = (Interval::whole(1), Interval::whole(0));
    for (order, derivative) in derivatives[..multiplicity + 2].iter().enumerate() {
        let term = derivative.at(if order > multiplicity { &square } else { centre }).size() * &scale;
        excess = if order == multiplicity { excess + term } else { excess - term };
        scale = scale * radius / Interval::whole(order as i32 + 1);
    }
    if radius.is_positive() && excess.is_positive() {
        Ok(())
    } else {
        Err(Failure::Precision("how many roots a disc holds"))
    }
}

/// The roots right of `right_of`, or right of the proof's own line if none was asked for.
pub(crate) fn roots<R: Real>(
    delta: &Quasi,
    right_of: Option<&Number>,
    proof: &RootsProof,
    work: &mut Work,
) -> Checked<Vec<Root>> {
    let line = proof
        .line
        .as_ref()
        .map(Decimal::number)
        .or(right_of.cloned())
        .ok_or(Failure::Hypothesis("the line is missing"))?;
    let (edge, asked) = (work.number::<R>(&line), work.number::<R>(right_of.unwrap_or(&line)));
    require(
        proof.line.is_none() || right_of.is_none() || edge.is_below(&asked),
        "the roots are counted right of the line that was asked for",
    )?;
    let counted = count::<R>(&shifted(delta, &line, work)?, work)?
        .right()
        .ok_or(Failure::Hypothesis("the roots right of the line cannot be counted"))?;
    let weight = |disc: &Disc| i64::from(disc.multiplicity) * if *disc.im.rational() == 0 { 1 } else { 2 };
    require(
        proof.discs.iter().map(weight).sum::<i64>() == counted,
        "the listed roots do not add up to the count",
    )?;
    require(proof.discs.is_sorted_by(|a, b| a.re >= b.re), "the roots are not listed rightmost first")?;
    let mut derivatives = vec![Response::<R>::new(delta, work)];
    let (mut found, mut rounded) = (Vec::new(), Vec::<Complex<R>>::new());
    for disc in &proof.discs {
        let (centre, radius) =
            (Complex::new(work.decimal(&disc.re), work.decimal(&disc.im)), work.decimal::<R>(&disc.radius));
        let multiplicity = usize::from(disc.multiplicity);
        require((1..delta.numbers().count()).contains(&multiplicity), "a root's multiplicity is impossible")?;
        work.spend((multiplicity + 2) * derivatives[0].cost() + rounded.len())?;
        while derivatives.len() < multiplicity + 2 {
            derivatives.push(derivatives[derivatives.len() - 1].derivative());
        }
        rouche(&derivatives, &centre, &radius, multiplicity)?;
        let around = |reach: &Interval<R>| &centre + Complex::new(reach.either_sign(), reach.either_sign());
        let (square, is_real) = (around(&radius), centre.im.is_zero());
        let modulus =
            if square.squared_size().is_positive() { square.size() } else { Interval::exactly(1e-3) };
        let allowed = modulus * Interval::exactly(work.tolerance);
        // The squares must stay apart when the report rounds them outward.
        let padded = around(&(&radius * Interval::exactly(1.25) + &allowed * Interval::exactly(0.1)));
        let is_alone = (is_real || padded.im.is_positive())
            && rounded.iter().all(|other| !(other.re.meets(&padded.re) && other.im.meets(&padded.im)));
        if !is_alone
            || !edge.is_below(&square.re)
            || square.re.width() > allowed.low
            || square.im.width() > allowed.low
        {
            return Err(Failure::Precision("a root's place to within the tolerance"));
        }
        rounded.push(padded);
        if asked.is_below(&square.re) {
            // The conjugate of a lone root in a disc on the real axis is that root itself.
            let im = if is_real && multiplicity == 1 { &centre.im } else { &square.im };
            found.push(Root {
                re: Value::within(&square.re),
                im: Value::within(im),
                multiplicity: disc.multiplicity,
            });
        } else if !square.re.is_below(&asked) {
            let on_the_line = is_real
                && (&asked - &centre.re).abs().is_below(&radius)
                && right_of.is_some_and(|x| delta.shifted(x).order_at_zero() == multiplicity);
            if !on_the_line {
                return Err(Failure::Precision("on which side of the line a root lies"));
            }
        }
    }
    Ok(found)
}

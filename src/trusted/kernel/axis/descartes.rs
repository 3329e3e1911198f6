//! The positive zeros of a polynomial, by Descartes' rule of signs.

use super::refine::{cuts, refine};
use crate::trusted::algebra::Poly;
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::{Checked, Failure, Work};

const UNDECIDED: Failure = Failure::Precision("where a polynomial changes sign");

/// The changes of sign along the coefficients, if each is exactly zero or has a sign.
fn variations<R: Real>(p: &Poly<Interval<R>>) -> Option<usize> {
    let mut signs = p.coefficients().iter().filter(|c| !c.is_zero()).map(Interval::sign);
    let first = signs.next()??;
    signs
        .try_fold((first, 0), |(last, changes), sign| Some((sign?, changes + usize::from(sign? != last))))
        .map(|x| x.1)
}

/// A polynomial whose positive zeros answer to those of `p` strictly inside the range.
fn zoomed<R: Real>(p: &Poly<Interval<R>>, range: &Interval<R>) -> Poly<Interval<R>> {
    let low = Interval::point(&range.low);
    let shifted = if low.is_zero() { p.clone() } else { p.shifted(&low) };
    if !range.high.is_finite() {
        return shifted;
    }
    let width = Interval::point(&range.high) - low;
    shifted.stretched(&width).reversed(p.degree()).shifted(&Interval::whole(1))
}

/// Roughly where a term of the other sign first matches the constant one: no zero lies far below.
fn first_balance<R: Real>(p: &Poly<Interval<R>>, work: &Work) -> Option<R> {
    let (constant, others) = p.coefficients().split_first()?;
    let exponent = |c: &Interval<R>| c.abs().high.exponent();
    let opposed = (1..).zip(others).filter(|(_, c)| c.sign().is_some() && c.sign() != constant.sign());
    let octaves = opposed.map(|(power, c)| (exponent(constant) - exponent(c)) / power).min()?;
    Some(work.real::<R>(0.987_3).scaled(octaves))
}

/// Ascending brackets, each with one simple zero, that hold every zero of `p` above `from`.
/// It also returns the sign of `p` at `from`, which must not be a zero.
fn isolate<R: Real>(
    p: &Poly<Interval<R>>,
    from: R,
    most: usize,
    work: &mut Work,
) -> Checked<(i32, Vec<Interval<R>>)> {
    let first = p.at(&Interval::point(&from)).sign().ok_or(UNDECIDED)?;
    p.lead().sign().ok_or(UNDECIDED)?;
    let mut brackets = Vec::new();
    let mut pending = vec![Interval::new(from, work.real(f64::INFINITY))];
    while let Some(range) = pending.pop() {
        work.spend(2 * (p.degree() + 3).pow(2))?;
        match variations(&zoomed(p, &range)) {
            Some(0) => {}
            Some(1) if brackets.len() == most => return Err(Failure::Tail),
            Some(1) => brackets.push(range),
            _ => {
                let is_whole = !range.low.is_positive() && !range.high.is_finite();
                let guess = is_whole.then(|| first_balance(p, work)).flatten();
                let cut = guess
                    .into_iter()
                    .filter(|cut| cut.is_positive() && cut.is_finite())
                    .chain(cuts(&range.low, &range.high))
                    .find(|cut| p.at(&Interval::point(cut)).sign().is_some());
                let cut = cut.ok_or(UNDECIDED)?;
                pending.extend([Interval::new(cut.clone(), range.high), Interval::new(range.low, cut)]);
            }
        }
    }
    Ok((first, brackets))
}

/// The sign of `p` just above 0, and tight enclosures of its positive zeros, which are all simple.
pub(crate) fn simple_zeros<R: Real>(
    p: &Poly<Interval<R>>,
    work: &mut Work,
) -> Checked<(i32, Vec<Interval<R>>)> {
    let p = p.lowered(p.order_at_zero());
    let (first, brackets) = isolate(&p, work.real(0.0), usize::MAX, work)?;
    let (slope, guess, cost) = (p.derivative(), first_balance(&p, work), 4 * p.degree() + 8);
    let signs = [first, -first].into_iter().cycle();
    let tighten =
        |(bracket, before)| refine(|x| [p.at(x), slope.at(x)], bracket, before, guess.clone(), cost, work);
    Ok((first, brackets.into_iter().zip(signs).map(tighten).collect::<Checked<_>>()?))
}

/// Proves that `p` is positive from `from` on.
pub(crate) fn positive_beyond<R: Real>(p: &Poly<Interval<R>>, from: &R, work: &mut Work) -> Checked<()> {
    if p.is_zero() || p.lead().is_negative() || p.at(&Interval::point(from)).is_negative() {
        return Err(Failure::Tail);
    }
    isolate(p, from.clone(), 0, work).map(drop)
}

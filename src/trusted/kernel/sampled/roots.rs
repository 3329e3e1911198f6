//! The largest roots of δ(z), and the decay rate that they give.

use super::arc::between;
use super::count::{count, outside};
use super::function::Function;
use super::loop_gain::LoopGain;
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::audit::{Disc, Root};
use crate::trusted::kernel::count::Count;
use crate::trusted::kernel::{Checked, Failure, Value, Work, require};

/// A bracket grows, or shrinks towards 0, by this factor. It is not round, so that no circle meets a round root.
const STRIDE: f64 = 3.7;
/// Where any other bracket is cut.
const CUT: f64 = 0.47;
/// No root is looked for below e^(−this) or above e^(this).
const FURTHEST_EXPONENT: f64 = 300.0;

/// Encloses −ln(largest |z|)/h, by counts on circles.
///
/// Proof: docs/theory/sampled.md#roots.
pub(crate) fn decay_rate<R: Real>(feedback: &LoopGain<R>, work: &mut Work) -> Checked<Value> {
    let counted = count(feedback, work)?;
    if counted == Count::IllPosed {
        return Ok(Value::infinite(-1));
    }
    let delta = feedback.characteristic();
    // The rates here are per sample.
    let is_faster_than = |rate: &R, work: &mut Work| -> Checked<bool> {
        require(
            rate.roughly().abs() < FURTHEST_EXPONENT,
            "every root is at 0, or too near it to be told from that",
        )?;
        Ok(outside(&delta, &(-Interval::point(rate)).exp(), work)? == 0)
    };

    // The rate is above the bracket's low end, and at most its high end.
    let side = if counted.is_stable() { 1.0 } else { -1.0 };
    let mut near = work.real::<R>(0.0);
    let mut far = work.real::<R>(side * CUT / (1.0 + delta.unlagged().longest_lag() as f64));
    while is_faster_than(&far, work)? == counted.is_stable() {
        near = far.clone();
        far = far.mul_down(&R::exactly(STRIDE));
    }
    loop {
        let bracket = Interval::point(&near).hull(&Interval::point(&far));
        let value = Value::within(&(&bracket / &feedback.period));
        // Only a root on the circle can leave the rate at 0.
        let has_left_zero = bracket.abs().is_positive();
        if (has_left_zero || counted.right().is_none()) && value.clone().tight(work).is_ok() {
            return Ok(value);
        }
        let cut = between(&near, &far, if has_left_zero { CUT } else { 1.0 / STRIDE });
        if !(bracket.low < cut && cut < bracket.high) {
            return Err(Failure::Precision("the decay rate"));
        }
        if is_faster_than(&cut, work)? == counted.is_stable() {
            near = cut;
        } else {
            far = cut;
        }
    }
}

/// Every root outside the circle, given a disc around each, largest first and without the conjugates.
///
/// Proof: docs/theory/sampled.md#roots.
pub(crate) fn roots_outside<R: Real>(
    feedback: &LoopGain<R>,
    radius: &Interval<R>,
    discs: &[Disc],
    work: &mut Work,
) -> Checked<Vec<Root>> {
    let delta = feedback.characteristic();
    let counted = outside(&delta, radius, work)?;
    work.spend(discs.len() * (10 * discs.len() + 10 * delta.cost()))?;
    let slope = delta.derivative();
    let bend = slope.derivative();

    let mut claimed = 0;
    let mut squares: Vec<Complex<R>> = Vec::new();
    let mut roots = Vec::new();
    for disc in discs {
        require(disc.multiplicity == 1, "a root in z is not simple")?;
        let centre = Complex::new(work.decimal::<R>(&disc.re), work.decimal(&disc.im));
        let reach = work.decimal::<R>(&disc.radius);
        let square = &centre + Complex::new(reach.either_sign(), reach.either_sign());
        holds_one_root([&delta, &slope, &bend], &centre, &square, &reach)?;

        let is_real = *disc.im.rational() == 0;
        require(is_real || square.im.is_positive(), "a disc meets its mirror image")?;
        require(radius.is_below(&square.size()), "a disc is not outside the circle")?;
        for earlier in &squares {
            require(!(earlier.re.meets(&square.re) && earlier.im.meets(&square.im)), "two discs meet")?;
            require(!earlier.size().is_below(&square.size()), "the roots are out of order")?;
        }
        claimed += if is_real { 1 } else { 2 };
        // A lone root in a disc that is its own mirror image is real.
        let im = if is_real { Interval::whole(0) } else { square.im.clone() };
        roots.push(Root {
            re: Value::within(&square.re).tight(work)?,
            im: Value::within(&im).tight(work)?,
            multiplicity: 1,
        });
        squares.push(square);
    }
    require(claimed == counted, "the discs do not hold every root")?;
    Ok(roots)
}

/// Rouché's theorem: on the rim, |f′(c)|·r > |f(c)| + max |f″|·r²/2.
fn holds_one_root<R: Real>(
    [function, slope, bend]: [&Function<R>; 3],
    centre: &Complex<R>,
    square: &Complex<R>,
    reach: &Interval<R>,
) -> Checked<()> {
    let centre = centre - Complex::whole(1);
    let remainder = bend.at(&(square - Complex::whole(1))).size() * reach.square() * Interval::exactly(0.5);
    let excess = slope.at(&centre).size() * reach - function.at(&centre).size() - remainder;
    if reach.is_positive() && excess.is_positive() {
        Ok(())
    } else {
        Err(Failure::Precision("how many roots a disc holds"))
    }
}

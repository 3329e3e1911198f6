//! Finding the roots right of a line by Newton's method, dividing out those already found.

use num_complex::Complex64;

use super::simple_roots::simple_discs;
use crate::numeric::plain::{polynomial_roots, root_exponents, turn};
use crate::search::rough::{digits, within};
use crate::search::scale::Scale;
use crate::trusted::algebra::{Decimal, Number, Quasi, sign_of};
use crate::trusted::arithmetic::{Complex, Interval, Real, Ring};
use crate::trusted::kernel::audit::{Disc, Response, RootsProof, rouche};
use crate::trusted::kernel::axis::{Dominance, doubling};
use crate::trusted::kernel::count::{Count, by_delay, count};
use crate::trusted::kernel::{Checked, Failure, PRECISIONS, Work};

const CROWDED: Failure = Failure::Precision("where roots lie that are close together");
const MOST_ROOTS: i64 = 20_000;

struct Hunt<R> {
    derivatives: Vec<Response<R>>,
    line: Interval<R>,
    /// The longest delay.
    delay: Interval<R>,
    /// The roots so far, on either side of the line, without their conjugates.
    found: Vec<Complex<R>>,
    /// How many of them lie right of the line, with their conjugates.
    right: i64,
}

/// The size of a point, as the tolerance sees it.
fn modulus<R: Real>(s: &Complex<R>) -> Interval<R> {
    if s.is_zero() { Interval::exactly(1e-3) } else { s.size() }
}

impl<R: Real> Hunt<R> {
    /// Where Newton's method ends from this start, if it does.
    fn newton(&self, mut s: Complex<R>, work: &mut Work) -> Checked<Option<Complex<R>>> {
        let fine = Interval::exactly(work.tolerance / 400.0);
        let too_far_left = &self.line - Interval::whole(6) / &self.delay;
        for _ in 0..60 + 25 * self.derivatives[0].0[0].1.degree() {
            work.spend(2 * self.derivatives[0].cost() + 60 * self.found.len())?;
            if s.re.is_below(&too_far_left) {
                break;
            }
            let (value, slope) = (self.derivatives[0].at(&s), self.derivatives[1].at(&s));
            if !(value.size().is_bounded() && slope.size().is_bounded()) {
                break;
            }
            if !value.squared_size().is_positive() {
                return if (value.size() / slope.size()).high < (modulus(&s) * fine * Interval::whole(60)).low
                {
                    Ok(Some(s))
                } else {
                    Err(CROWDED)
                };
            }
            let known = self
                .found
                .iter()
                .flat_map(|root| [Some(root.clone()), (!root.im.is_zero()).then(|| root.conjugate())])
                .flatten();
            let rate = known
                .fold(slope.centre() / value.centre(), |rate, root| rate - Complex::whole(1) / (&s - root));
            let step = Complex::whole(1) / rate.centre();
            if !step.size().is_bounded() {
                break;
            }
            s = (s - &step).centre();
            if step.size().is_below(&(s.size() * &fine)) {
                return Ok(Some(s));
            }
        }
        Ok(None)
    }

    /// Tries one start again and again, for as long as it yields roots that matter.
    fn from(&mut self, start: &Complex<R>, wanted: i64, work: &mut Work) -> Checked<()> {
        while self.right < wanted {
            let Some(root) = self.newton(start.clone(), work)? else { break };
            let close = modulus(&root) * Interval::exactly(work.tolerance / 5.0);
            let im = if root.im.abs().is_below(&close) { Interval::whole(0) } else { root.im.abs() };
            // A root that is within reach of the line is taken to lie on it, unless it is plainly right of it.
            let counts = (&root.re - &self.line - close * Interval::exactly(0.06)).is_positive()
                || (work.bits > 128 && self.line.is_below(&root.re));
            self.right += if counts { 2 - i64::from(im.is_zero()) } else { 0 };
            self.found.push(Complex::new(root.re, im));
            if !counts && !self.delay.is_zero() {
                break;
            }
        }
        Ok(())
    }

    /// Starts on the circles where the polynomials have roots, and along the line up to `height`.
    fn starts(
        &self,
        height: &Interval<R>,
        round: i32,
        work: &Work,
    ) -> impl Iterator<Item = Complex<R>> + use<R> {
        let (line, delay, height) = (self.line.clone(), self.delay.clone(), height.clone());
        let sum = self.derivatives[0]
            .0
            .iter()
            .fold(crate::trusted::algebra::Poly::whole(0), |sum, (_, poly)| sum + poly);
        let polys = [&sum]
            .into_iter()
            .chain(self.derivatives[0].0.iter().map(|(_, poly)| poly).take(1 + round as usize));
        let mut exponents: Vec<_> = polys.flat_map(|poly| root_exponents(poly.coefficients())).collect();
        exponents.extend(exponents.is_empty().then_some(0));
        exponents.sort_unstable();
        exponents.dedup();
        let one = work.real::<R>(1.0);
        let circles = exponents.into_iter().flat_map(move |exponent| {
            let (radius, angles) = (
                Interval::point(&one.scaled(exponent)),
                [2.3, 0.4, 3.05].map(|angle| turn(angle - 0.37 * f64::from(round))),
            );
            angles.map(|z| {
                Complex::new(Interval::exactly(z.re), Interval::exactly(z.im)).scaled(&radius).centre()
            })
        });
        let spacing = (Interval::exactly(3.0 / f64::from(1 << (round / 2))) / &delay).centre();
        let re = (line + Interval::exactly([0.5, 2.0, 0.02][round as usize % 3]) / &delay).centre();
        let rungs = (0..).map(move |rung| {
            Complex::new(re.clone(), (&spacing * Interval::exactly(f64::from(rung) + 0.21)).centre())
        });
        // Where the delayed terms are weak, roots stay near those of the undelayed one.
        let principal = &self.derivatives[0].0[0].1;
        let principal: Vec<_> = principal.coefficients()[principal.order_at_zero()..]
            .iter()
            .map(|c| c.middle().roughly())
            .collect();
        let exactly = |x: f64| Interval::point(&work.real::<R>(x));
        let near_poles = polynomial_roots(&principal)
            .into_iter()
            .filter(|z| z.is_finite() && z.im >= 0.0)
            .map(|z| z * Complex64::new(1.0, 1e-4 * f64::from(1 + round).powi(3)));
        let near_poles: Vec<_> = near_poles.map(|z| Complex::new(exactly(z.re), exactly(z.im))).collect();
        near_poles
            .into_iter()
            .chain(circles)
            .chain(rungs.take_while(move |start| !delay.is_zero() && start.im.is_below(&height)))
    }

    /// The roots right of the line, with those that the tolerance cannot tell apart taken together.
    fn discs(mut self, work: &mut Work) -> Checked<Vec<Disc>> {
        self.found.sort_by(|a, b| b.re.order(&a.re));
        let (mut discs, mut left, mut missing) = (Vec::new(), self.found, self.right);
        while missing > 0 && !left.is_empty() {
            work.spend(20 * left.len())?;
            let (first, allowed) = (left[0].clone(), modulus(&left[0]) * Interval::exactly(work.tolerance));
            let reach = (&allowed * Interval::exactly(0.45)).square();
            let (cluster, rest): (Vec<_>, Vec<_>) =
                left.into_iter().partition(|root| (root - &first).squared_size().is_below(&reach));
            let is_real = cluster.iter().any(|root| root.im.is_zero());
            let multiplicity =
                cluster.iter().map(|root| 1 + usize::from(is_real && !root.im.is_zero())).sum::<usize>();
            let mean = cluster
                .iter()
                .fold(Complex::whole(0), |sum, root| sum + root)
                .scaled(&(Interval::whole(1) / Interval::whole(cluster.len() as i32)))
                .centre();
            let mean = if is_real { Complex::new(mean.re, Interval::whole(0)) } else { mean };
            while self.derivatives.len() < multiplicity + 2 {
                self.derivatives.push(self.derivatives[self.derivatives.len() - 1].derivative());
            }
            let clearance = (&mean.re - &self.line) * Interval::exactly(0.5);
            let radii = [0.01, 0.08, 0.4, 1e-4]
                .map(|share| (&allowed * Interval::exactly(share)).min(&clearance).centre());
            let fits = |radius: &&Interval<R>| {
                rouche(&self.derivatives, &mean, &(*radius * Interval::exactly(0.7)), multiplicity).is_ok()
            };
            let radius = radii.iter().find(fits).ok_or(CROWDED)?;
            let slack = radius * Interval::exactly(0.02);
            discs.push(Disc {
                re: within(&mean.re, &slack)?,
                im: within(&mean.im, &slack)?,
                radius: digits(radius, 2)?,
                multiplicity: multiplicity as u16,
            });
            (left, missing) = (rest, missing - multiplicity as i64 * if is_real { 1 } else { 2 });
        }
        discs.sort_by(|a, b| b.re.cmp(&a.re).then_with(|| a.im.cmp(&b.im)));
        Ok(discs)
    }
}

/// Discs around the `wanted` roots that lie right of a line.
pub(crate) fn discs<R: Real>(
    delta: &Quasi,
    line: &Number,
    wanted: i64,
    work: &mut Work,
) -> Checked<Vec<Disc>> {
    if wanted > MOST_ROOTS {
        return Err(Failure::Budget);
    }
    let sorted = by_delay(delta)?;
    let is_ordinary = work.bits == PRECISIONS[0] && !delta.at_zero().is_zero();
    if let Some(discs) = is_ordinary.then(|| simple_discs(&sorted, line, wanted, work.tolerance)).flatten() {
        return Ok(discs);
    }
    let function = Response::<R>::new(&sorted, work);
    let delay = function.0.last().map_or(Interval::whole(0), |(delay, _)| delay.clone());
    let mut height = Interval::whole(0);
    if let [principal, delayed @ ..] = sorted.shifted(line).terms()
        && !delayed.is_empty()
    {
        let dominance = Dominance::<R>::exact(
            &principal.poly,
            &delayed.iter().map(|term| &term.poly).collect::<Vec<_>>(),
            work,
        );
        let tail = doubling(Scale::of(&[&sorted]).frequency::<R>(work).scaled(3), work, |from, work| {
            dominance.beyond(from, work)
        })?;
        height = Interval::point(&tail) + Interval::whole(4) / &delay;
    }
    let derivatives = vec![function.clone(), function.derivative()];
    // Newton's method has no relative accuracy at 0, so the roots there are divided out from the start.
    let at_zero = delta.order_at_zero();
    let right = if sign_of(line) == Some(-1) { at_zero as i64 } else { 0 };
    let found = vec![Complex::whole(0); at_zero];
    let mut hunt = Hunt { derivatives, line: work.number(line), delay, found, right };
    if right == wanted {
        return hunt.discs(work);
    }
    for round in 0..8 {
        for start in hunt.starts(&height, round, work) {
            hunt.from(&start, wanted, work)?;
            if hunt.right >= wanted {
                return if hunt.right == wanted { hunt.discs(work) } else { Err(CROWDED) };
            }
        }
    }
    Err(Failure::Precision("where the last of the roots lie"))
}

/// A proof of the roots right of a line that was asked for.
pub(crate) fn right_of<R: Real>(delta: &Quasi, asked: &Number, work: &mut Work) -> Checked<RootsProof> {
    let (mut line, mut counted) = (None, count::<R>(&delta.shifted(asked), work)?);
    if counted == Count::RootAtOrigin {
        let step = Interval::point(&Scale::of(&[delta]).frequency::<R>(work)) * Interval::exactly(1e-3);
        let moved: Decimal = within(&(work.number::<R>(asked) - &step), &(step * Interval::exactly(0.1)))?;
        (counted, line) = (count::<R>(&delta.shifted(&moved.number()), work)?, Some(moved));
    }
    let wanted = counted.right().ok_or(Failure::Hypothesis("infinitely many roots lie right of the line"))?;
    let discs = discs::<R>(delta, &line.as_ref().map_or(asked.clone(), Decimal::number), wanted, work)?;
    Ok(RootsProof { line, discs })
}

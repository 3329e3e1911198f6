//! The lines for a whole slab of kp.
//!
//! The imaginary part is q₁ + kp·q₂, which vanishes where kp = K(ω) = −q₁/q₂. Between two breakpoints
//! K is monotonic, so that branch has one line if the signs at its ends differ, and none otherwise.

use super::arrangement::Frame;
use super::cover::Field;
use super::family::Family;
use super::lines::{HARD, HalfPlane, Line, Parts, chain_limits};
use super::pencil::{Pencil, wronskian};
use super::per_kp::PerKp;
use crate::trusted::algebra::{Number, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::{EnclosedWave, Wave, refine, zeros};
use crate::trusted::kernel::{Checked, Failure, Work, require};

/// 0, an extremum or a pole of K, or infinity.
pub(crate) struct Breakpoint<R> {
    at: Interval<R>,
    /// A positive multiple of q₁ and q₂ there, or in the limit.
    pub(crate) parts: [Interval<R>; 2],
}

impl<R: Real> Breakpoint<R> {
    /// The sign of the imaginary part, if it is the same throughout the slab.
    pub(crate) fn sign(&self, slab: &Interval<R>) -> Option<i32> {
        (&self.parts[0] + &self.parts[1] * slab).sign()
    }
}

pub(crate) struct Branches<R> {
    /// The first gain is kp.
    pub(crate) family: Family,
    pub(crate) breakpoints: Vec<Breakpoint<R>>,
    parts: Parts,
    per_kp: Wave,
    imaginary: [EnclosedWave<R>; 2],
    imaginary_degree: usize,
    pencil: Pencil<R>,
    limits: Vec<Vec<Number>>,
    /// If K is constant: the lines at positive frequencies, which kp does not move, where breakpoint 0 is positive.
    unmoved: Vec<Line<R>>,
    /// The offset plus the number of branches that have a line, which does not depend on kp.
    level: i64,
}

/// The two functions that must only turn left beyond the last breakpoint: then every later maximum of
/// K is positive and every later minimum negative.
pub(crate) fn turnings(family: &Family) -> [Wave; 2] {
    let (principal, per_kp) = (Quasi::from(family.base.part(&Number::ZERO)), family.direction(0));
    let conjugate = per_kp.mirrored();
    [&principal * &conjugate, wronskian(&principal, &per_kp) * &conjugate * &conjugate]
        .map(|f| Wave::turning(&f))
}

fn breakpoints<R: Real>(
    q: &[Wave; 2],
    slope: &Wave,
    up_to: &R,
    work: &mut Work,
) -> Checked<Vec<Breakpoint<R>>> {
    let enclosed = q.each_ref().map(|wave| wave.enclosed::<R>(work));
    let start = Wave::deflated(q);
    let mut all =
        vec![Breakpoint { at: Interval::whole(0), parts: [0, 1].map(|k| work.number(&start[k].at_zero())) }];
    for (at, _) in zeros(&q[1], up_to, work)?.list {
        all.push(Breakpoint { parts: [enclosed[0].value(&at), Interval::whole(0)], at });
    }
    if slope.is_zero() {
        all.truncate(1);
        return Ok(all);
    }
    for (at, _) in zeros(slope, up_to, work)?.list {
        all.push(Breakpoint { parts: enclosed.each_ref().map(|wave| wave.value(&at)), at });
    }
    all.sort_by(|a, b| a.at.order(&b.at));
    if let [Some(fixed), Some(per_kp)] = q.each_ref().map(Wave::polynomial) {
        let degree = fixed.degree().max(per_kp.degree());
        let parts = [fixed, per_kp].map(|poly| work.number(&poly.coefficient(degree)));
        all.push(Breakpoint { at: Interval::exactly(f64::INFINITY), parts });
    }
    let apart = all.windows(2).all(|pair| pair[0].at.is_below(&pair[1].at));
    if apart { Ok(all) } else { Err(Failure::Precision("the order of the extrema in frequency")) }
}

/// With a constant K the imaginary part is (kp − K)·q₂, so its zeros are those of q₂. These are their
/// lines for a kp at which it starts out positive.
fn unmoved_lines<R: Real>(per_kp: &Parts, work: &mut Work) -> Checked<Vec<Line<R>>> {
    require(per_kp.imaginary.polynomial().is_some(), "with a delay, kp cannot act alike at every frequency")?;
    let (lines, zeros) = per_kp.crossing_lines(&work.real::<R>(1.0), work)?;
    let above_zero =
        lines.into_iter().filter(|line| line.frequency.as_ref().is_some_and(Interval::is_positive));
    let lines: Vec<_> = above_zero.map(|line| line.signed(zeros.first)).collect();
    require(lines.len() == zeros.list.len(), "a zero of the plant cannot be told from 0")?;
    Ok(lines)
}

impl<R: Real> Branches<R> {
    /// For a regular family of kp and one or two more gains.
    pub(crate) fn new(family: Family, frame: &Frame, work: &mut Work) -> Checked<Self> {
        work.spend(2000 * (family.base.degree() + 2).pow(2))?;
        require(family.leads_with_kp(), "kp is not the first of several gains")?;
        let (others, multiplier, delay) =
            (family.with_shapes(&family.shapes[1..]), family.multiplier().0, family.delay());
        let (parts, per_kp) = (Parts::of(&others)?, family.direction(0) * &multiplier);
        require(Wave::new(&per_kp, parts.odd).is_zero(), "kp moves both parts of δ")?;
        let q = [parts.imaginary.clone(), Parts::imaginary_part(&per_kp, parts.odd)];
        let slope = Wave::new(&wronskian(&(&family.base * &multiplier), &per_kp), true);
        let mut branches = Self {
            breakpoints: breakpoints(&q, &slope, &frame.tail(work)?, work)?,
            imaginary: q.each_ref().map(|wave| wave.enclosed(work)),
            imaginary_degree: q[0].function().degree().max(q[1].function().degree()),
            pencil: Pencil::new(&others, &parts, work),
            limits: chain_limits(&family)?,
            unmoved: if slope.is_zero() {
                unmoved_lines(&parts.with_imaginary(q[1].clone()), work)?
            } else {
                Vec::new()
            },
            per_kp: q[1].clone(),
            level: 0,
            parts,
            family,
        };
        let kp = work.decimal::<R>(frame.anchor.first().ok_or(Failure::Hypothesis("the anchor has no kp"))?);
        let last = branches.last();
        if !delay.is_zero() {
            let fixed_gains =
                (&branches.family.base - Quasi::from(branches.family.base.part(&Number::ZERO))) * &multiplier;
            require(
                Parts::imaginary_part(&fixed_gains, branches.parts.odd).is_zero(),
                "a fixed gain acts like kp",
            )?;
            if !last.at.is_positive() || last.sign(&kp.hull(&Interval::whole(0))).is_none() {
                return Err(Failure::Tail);
            }
            turnings(&branches.family)
                .iter()
                .try_for_each(|wave| wave.positive_tail(work)(&last.at.low, work))?;
        }
        let signs = branches.signs(&kp);
        signs
            .iter()
            .try_for_each(|sign| sign.map(drop))
            .ok_or(Failure::Precision("the lines at the anchor"))?;
        let (mut lines, missing) = branches.lines(&kp, &signs, work)?;
        lines.retain(|line| line.weight > 0);
        branches.level = frame.offset(&branches.family, &lines, &branches.tail(), work)? - missing;
        Ok(branches)
    }

    fn last(&self) -> &Breakpoint<R> {
        &self.breakpoints[self.breakpoints.len() - 1]
    }

    /// With a delay, the frequency up to which lines are drawn.
    pub(crate) fn tail(&self) -> R {
        self.last().at.low.clone()
    }

    pub(crate) fn signs(&self, slab: &Interval<R>) -> Vec<Option<i32>> {
        self.breakpoints.iter().map(|breakpoint| breakpoint.sign(slab)).collect()
    }

    /// A lower bound on the offset for every kp at which the breakpoints have these signs.
    pub(crate) fn offset(&self, signs: &[Option<i32>]) -> i64 {
        self.level - signs.windows(2).filter(|ends| ends[0].is_none() || ends[0] != ends[1]).count() as i64
    }

    /// Where on a branch the imaginary part can change from the sign `before`, for this kp.
    fn zero(&self, branch: usize, before: i32, kp: &R, work: &mut Work) -> Checked<Interval<R>> {
        let (left, right) = (&self.breakpoints[branch], &self.breakpoints[branch + 1]);
        let (gain, between) =
            (Interval::point(kp), Interval::new(left.at.high.clone(), right.at.low.clone()));
        if let Some(end) = [left, right].into_iter().find(|end| gain.is_zero() && end.parts[0].is_zero()) {
            // K is exactly 0 there.
            return Ok(end.at.clone());
        }
        let signs = if kp.is_finite() {
            [left.sign(&gain), right.sign(&gain)]
        } else {
            let inside = if between.is_bounded() {
                between.centre()
            } else {
                Interval::point(&between.low) + Interval::whole(1)
            };
            [self.imaginary[1].value(&inside).signed(if kp.is_positive() { 1 } else { -1 }).sign(); 2]
        };
        match signs.map(|sign| sign.map(|sign| sign == before)) {
            [Some(true), Some(true)] => Ok(right.at.clone()),
            [Some(false), Some(false)] => Ok(left.at.clone()),
            [Some(true), Some(false)] => {
                let imaginary = |omega: &Interval<R>| {
                    let [fixed, per_kp] = self.imaginary.each_ref().map(|wave| wave.at::<2>(omega));
                    [0, 1].map(|order| &fixed[order] + &per_kp[order] * &gain)
                };
                let bracket = Interval::new(between.low.carrying(work.bits), between.high);
                let found = refine(imaginary, bracket, before, None, 4 * self.imaginary[0].curve.cost, work)?;
                // The sign at a pole holds at the pole alone: a large kp puts the zero inside its enclosure.
                let touched = [left, right].into_iter().filter(|end| end.at.meets(&found));
                Ok(touched.fold(found.clone(), |range, end| range.hull(&end.at)))
            }
            _ => Ok(left.at.hull(&right.at)),
        }
    }

    /// One line for 0, one for each branch and one for infinity, with no weight where it is absent or
    /// unknown, then the limits of the chain. Also the offset.
    fn lines(
        &self,
        slab: &Interval<R>,
        signs: &[Option<i32>],
        work: &mut Work,
    ) -> Checked<(Vec<Line<R>>, i64)> {
        let absent =
            || Line { holds: HalfPlane::unknown(), weight: 0, frequency: None, sign: 0, exact: None };
        let mut lines =
            vec![signs[0].and_then(|sign| self.parts.line_at_zero(sign, work)).unwrap_or_else(absent)];
        for (branch, ends) in signs.windows(2).enumerate() {
            work.spend(20)?;
            lines.push(match *ends {
                [Some(before), Some(sign)] if before != sign => {
                    work.spend(8 * self.imaginary[0].curve.expansion_cost())?;
                    let low = self.zero(branch, before, &slab.low, work)?;
                    let range = if slab.low == slab.high {
                        low
                    } else {
                        low.hull(&self.zero(branch, before, &slab.high, work)?)
                    };
                    Line {
                        holds: self.pencil.real(&range).signed(sign),
                        weight: 2,
                        frequency: Some(range),
                        sign,
                        exact: None,
                    }
                }
                _ => absent(),
            });
        }
        let mut last_sign = signs[signs.len() - 1];
        for line in &self.unmoved {
            lines.push(signs[0].map_or_else(absent, |sign| line.signed(sign)));
            last_sign = signs[0].map(|sign| sign * line.sign);
        }
        let far = last_sign.filter(|_| self.family.delay().is_zero());
        lines.push(
            far.and_then(|sign| self.parts.line_at_infinity((self.imaginary_degree, sign), work))
                .unwrap_or_else(absent),
        );
        for limit in &self.limits {
            let constant = work.number::<R>(&limit[0]) + work.number(&limit[1]) * slab;
            let holds =
                HalfPlane::new([constant].into_iter().chain(limit[2..].iter().map(|part| work.number(part))));
            lines.push(Line { holds, weight: HARD, ..absent() });
        }
        Ok((lines, self.offset(signs)))
    }

    /// Adds this plant's lines in the other gains divided by kp, for the kp of a slab that all have this sign.
    pub(crate) fn add_per_kp_to(
        &self,
        field: &mut Field<R>,
        slab: &Interval<R>,
        sign: i32,
        work: &mut Work,
    ) -> Checked<()> {
        work.spend(2000 * (self.family.base.degree() + 2).pow(2))?;
        let sign_at = |breakpoint: &Breakpoint<R>| match breakpoint.parts[0].is_zero() {
            true => breakpoint.parts[1].signed(sign).sign(),
            false => breakpoint.sign(slab),
        };
        let signs: Vec<_> = self.breakpoints.iter().map(sign_at).collect();
        let (mut lines, offset) = self.lines(slab, &signs, work)?;
        let per_kp = PerKp::new(&self.family.with_shapes(&self.family.shapes[1..]), &self.per_kp, work)?;
        for line in &mut lines {
            line.holds = per_kp.holds(line, slab, sign);
        }
        field.add_plant(&lines, offset);
        Ok(())
    }

    /// Adds this plant's lines for the kp of the slab at which the breakpoints have these signs.
    pub(crate) fn add_to<'a>(
        &'a self,
        field: &mut Field<'a, R>,
        slab: &Interval<R>,
        signs: &[Option<i32>],
        work: &mut Work,
    ) -> Checked<()> {
        let (lines, offset) = self.lines(slab, signs, work)?;
        field.add_plant(&lines, offset);
        field.slopes.push(Box::new(|first, second, sign| {
            let top = second.frequency.as_ref().map_or(R::exactly(f64::INFINITY), |range| range.high.clone());
            let range = Interval::new(first.frequency.as_ref()?.low.clone(), top);
            self.pencil.falling(&range, sign).filter(|_| second.weight > 0)
        }));
        Ok(())
    }
}

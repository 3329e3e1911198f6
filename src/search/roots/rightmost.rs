//! Finding a line with only a few roots right of it, and so the rightmost root and the decay rate.

use super::discs::discs;
use crate::numeric::plain::root_exponents;
use crate::search::rough::within;
use crate::search::scale::Scale;
use crate::trusted::algebra::{Decimal, Quasi};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::audit::{Response, RootsProof, shifted};
use crate::trusted::kernel::count::count;
use crate::trusted::kernel::{Checked, Failure, PRECISIONS, Work};
use crate::trusted::language::chain_abscissa;

/// One line gets one part of the budget in so many.
const PROBES: u64 = 60;

/// The sizes of the smallest and the largest root if there were no delays, and of the inverse delay.
fn scales<R: Real>(delta: &Quasi, work: &Work) -> Interval<R> {
    let Response(terms) = Response::<R>::new(delta, work);
    let exponents = terms.iter().flat_map(|(delay, poly)| {
        root_exponents(poly.coefficients()).into_iter().chain(delay.sign().map(|_| -delay.high.exponent()))
    });
    exponents
        .map(|exponent| Interval::point(&work.real::<R>(1.0).scaled(exponent)))
        .reduce(|a, b| a.hull(&b))
        .unwrap_or_else(|| Interval::whole(1))
}

/// The roots right of a line near `x`, which is returned too. They are `None` if they are past counting.
fn probe<R: Real>(
    delta: &Quasi,
    x: &Interval<R>,
    slack: &Interval<R>,
    work: &mut Work,
) -> Checked<(Decimal, Option<i64>)> {
    // At a high order or precision every line is dear, so there a dear one says nothing.
    let is_wary = work.bits == PRECISIONS[0] && delta.degree() < 20;
    let mut outcome = (Decimal::default(), None);
    for share in [0.0, 0.63, -0.41] {
        let line = within(
            &(x + slack * Interval::exactly(share)),
            &(slack * Interval::exactly(if share == 0.0 { 0.5 } else { 0.01 })),
        )?;
        let function = shifted(delta, &line.number(), work)?;
        // Beside a chain, or far left, the roots are too many to count, and one line must not take all the work.
        let counted = work.lend(if is_wary { PROBES } else { 3 }, |work| count::<R>(&function, work));
        if counted == Err(Failure::Budget) {
            return Ok((line, None));
        }
        let counted = counted.ok();
        outcome = (
            line,
            counted.and_then(|counted| {
                counted.right().filter(|roots| counted == crate::trusted::kernel::count::Count::Right(*roots))
            }),
        );
        if outcome.1.is_some() {
            break;
        }
    }
    Ok(outcome)
}

/// A line with a few roots right of it, or with none if it is as near a chain as the tolerance asks.
fn line_with_few<R: Real>(delta: &Quasi, work: &mut Work) -> Checked<(Decimal, i64)> {
    let chain = chain_abscissa::<R>(delta, work);
    let mut step = Interval::point(&scales::<R>(delta, work).low) * Interval::exactly(0.3);
    let (mut crowded, mut clear) = (chain.clone(), None::<Interval<R>>);
    let mut fewest = None;
    for tries in 0..3000 {
        let (x, slack) = match (&crowded, &clear) {
            (Some(crowded), Some(clear)) => {
                let size =
                    if crowded.hull(clear).sign().is_some() { clear.abs() } else { Interval::exactly(1e-3) };
                let width = clear - crowded;
                if width.is_below(&(size * Interval::exactly(work.tolerance / 3.0))) {
                    break;
                }
                (
                    crowded
                        + &width
                            * Interval::exactly(if chain.as_ref() == Some(crowded) && tries > 4 {
                                0.1
                            } else {
                                0.5
                            }),
                    width * Interval::exactly(0.04),
                )
            }
            (Some(crowded), None) => {
                (crowded.max(&Interval::whole(0)) + &step, &step * Interval::exactly(0.2))
            }
            (None, Some(clear)) => (clear - &step, &step * Interval::exactly(0.2)),
            (None, None) => (-&step, &step * Interval::exactly(0.2)),
        };
        let (line, roots) = probe(delta, &x, &slack, work)?;
        *if roots == Some(0) { &mut clear } else { &mut crowded } = Some(work.decimal::<R>(&line).centre());
        match roots {
            Some(roots @ 1..=6) => return Ok((line, roots)),
            Some(roots) if roots > 0 || fewest.as_ref().is_none_or(|(_, known)| *known == 0) => {
                fewest = Some((line, roots))
            }
            _ => {}
        }
        step = step * Interval::whole(2);
    }
    fewest
        .filter(|(_, roots)| *roots > 0 || crowded == chain)
        .ok_or(Failure::Precision("where the rightmost root lies"))
}

/// The few roots that lie furthest right. There are none if a chain does.
pub(crate) fn rightmost<R: Real>(delta: &Quasi, work: &mut Work) -> Checked<RootsProof> {
    let (line, roots) = line_with_few::<R>(delta, work)?;
    Ok(RootsProof { discs: discs::<R>(delta, &line.number(), roots, work)?, line: Some(line) })
}

/// Bounds on a finite decay rate.
pub(crate) fn decay_bounds<R: Real>(delta: &Quasi, work: &mut Work) -> Checked<[Decimal; 2]> {
    // The tolerance of a root is relative to its modulus, which can be far larger than its real part.
    let mut finer = work.clone();
    let found = loop {
        let found = rightmost::<R>(delta, &mut finer);
        work.budget = finer.budget;
        let found = found?;
        let Some(disc) = found.discs.first() else { break found };
        let (re, radius) = (work.decimal::<R>(&disc.re).abs(), work.decimal::<R>(&disc.radius));
        let size = if radius.is_below(&re) { re } else { Interval::exactly(1e-3) };
        if radius.is_below(
            &(size * Interval::exactly(work.tolerance * if disc.multiplicity > 1 { 0.45 } else { 0.25 })),
        ) || finer.tolerance < work.tolerance * 1e-12
        {
            break found;
        }
        finer.tolerance /= 100.0;
    };
    let place =
        found.discs.first().map(|disc| work.decimal::<R>(&disc.re)).or_else(|| chain_abscissa(delta, work));
    let rate = -place.ok_or(Failure::Precision("where the rightmost root lies"))?;
    let size = if rate.abs().is_below(&Interval::exactly(work.tolerance * 1e-4))
        && !scales::<R>(delta, work).is_below(&Interval::exactly(1e-3))
    {
        Interval::exactly(1e-3)
    } else {
        rate.abs()
    };
    let room = size * Interval::exactly(work.tolerance * 0.4);
    let slack = &room * Interval::exactly(0.12);
    Ok([within(&(&rate - &room), &slack)?, within(&(rate + room), &slack)?])
}

/// The roots that matter most: all of a polynomial's, or else the rightmost and the next few.
pub(crate) fn roots_that_matter<R: Real>(delta: &Quasi, work: &mut Work) -> Checked<RootsProof> {
    let scales = scales::<R>(delta, work);
    let (mut line, mut roots);
    if delta.terms().len() == 1 {
        let beyond = Interval::point(&scales.high) * Interval::whole(-8);
        (line, roots) = (within(&beyond, &(&beyond * Interval::exactly(0.3)))?, delta.degree() as i64);
    } else {
        (line, roots) = line_with_few::<R>(delta, work)?;
        let (start, chain) = (work.decimal::<R>(&line), chain_abscissa::<R>(delta, work));
        let pace = Interval::point(&Scale::of(&[delta]).frequency::<R>(work));
        let reach = start.abs() + pace * Interval::whole(4);
        let reach =
            chain.map_or(reach.clone(), |chain| reach.min(&((&start - chain) * Interval::exactly(0.8))));
        for share in [1.0, 0.5, 0.25, 0.1] {
            let step = &reach * Interval::exactly(share);
            if let (further, Some(more @ ..=24)) =
                probe(delta, &(&start - &step), &(&step * Interval::exactly(0.2)), work)?
            {
                (line, roots) = (further, more);
                break;
            }
        }
    }
    Ok(RootsProof { discs: discs::<R>(delta, &line.number(), roots, work)?, line: Some(line) })
}

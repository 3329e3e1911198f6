//! Claims about every plant of a box at every frequency.

use super::condition::Condition;
use super::separated::Separated;
use super::shortfall::cell_by_cell;
use super::space::{Blurred, Ranges, Space};
use super::sweep::{Cut, least_cut, sweep};
use super::tail::Outweighs;
use crate::trusted::algebra::{Number, Quasi, enclose_f64};
use crate::trusted::arithmetic::{Interval, Real, Ring};
use crate::trusted::kernel::axis::Wave;
use crate::trusted::kernel::count::count;
use crate::trusted::kernel::{Checked, Failure, Work, require};
use crate::trusted::model::Transfer;

/// Proves the condition at all frequencies. Any one of the `tails` implies it from where that holds.
fn throughout(
    space: &Space,
    functions: &[&Quasi],
    condition: &Condition,
    tails: &[Outweighs],
    work: &mut Work,
) -> Checked<()> {
    let size: u64 =
        functions.iter().flat_map(|function| function.numbers()).map(|number| 12 + number.size() / 30).sum();
    let cost = (size as usize + 150) * (space.names.len() + 2) / 2;
    work.budget = work.budget.checked_sub(300 * cost as u64).ok_or(Failure::Unfinished(0.0))?;
    // A bounded derivative does not rule out a jump: that of √(x²)/x is plainly zero.
    for function in functions.iter().map(|function| space.prepared(function)) {
        if !function.is_continuous(&space.ranges) {
            cell_by_cell(space, cost, |ranges| function.is_continuous(ranges), work)?;
        }
    }
    let frequency = space.names.len();
    let in_leads = |axis: usize| {
        let leads = functions.iter().flat_map(|function| function.terms()).map(|term| term.poly.lead());
        leads.into_iter().any(|lead| lead.mentions(&|name| name == space.names[axis]))
    };
    let in_leads: Vec<bool> = (0..frequency).map(in_leads).collect();
    let in_polys = |axis: usize| {
        functions
            .iter()
            .flat_map(|f| f.terms())
            .flat_map(|term| term.poly.coefficients())
            .any(|c| c.mentions(&|name| name == space.names[axis]))
    };
    let in_polys: Vec<bool> = (0..frequency).map(in_polys).collect();
    let centre: Ranges = space.ranges.iter().map(Interval::centre).collect();
    let sum = functions.iter().fold(Quasi::whole(0), |sum, function| sum + *function);
    let middle = Blurred::new(&[&sum], &space.names).over(0, &centre);
    let start = Wave::pace::<f64>(&middle, work).scaled(-2);
    let differentiated: Vec<_> =
        functions.iter().map(|function| Separated::new(function, space, start)).collect();
    let cost = 200 + 60 * space.names.len() + differentiated.iter().map(Separated::cost).sum::<usize>();
    // Among the resonances, squared sizes with ranges for coefficients are too blunt to be worth refining.
    let principal = work.poly::<f64>(&middle.part(&Number::ZERO));
    let ratio = |(below, c): (i32, &Interval<f64>)| {
        8.0.scaled((c.abs().high.exponent() - principal.lead().abs().high.exponent()) / below)
    };
    let beyond_poles =
        (0..).zip(principal.coefficients().iter().rev()).skip(1).map(ratio).fold(0.0, f64::max);
    let test = |cell: &Ranges| {
        if !cell[frequency].is_bounded() {
            let (from, centre): (f64, Ranges) =
                (cell[frequency].low, cell.iter().map(Interval::centre).collect());
            let holds = |ranges: &Ranges, from: f64| tails.iter().any(|tail| tail.holds(ranges, from));
            if holds(cell, from) {
                return Cut::Done;
            }
            if !holds(&centre, from.scaled(-1)) {
                return if holds(&centre, from.scaled(24)) { Cut::Along(frequency) } else { Cut::Fails };
            }
            let axis = match () {
                () if from < beyond_poles || holds(cell, from.scaled(1)) => None,
                () if holds(cell, from.scaled(24)) => least_cut(space, cell, |axis| in_polys[axis]),
                () => least_cut(space, cell, |axis| in_leads[axis]),
            };
            return Cut::Along(axis.unwrap_or(frequency));
        }
        let jets: Vec<_> = differentiated.iter().map(|function| function.over(cell)).collect();
        condition.test(&jets)
    };
    sweep(
        space,
        &[vec![Interval::new(start, f64::INFINITY)], vec![Interval::new(0.0, start)]],
        cost,
        test,
        work,
    )
}

/// Proves that every plant's δ is stable: one is, and no root can reach the axis or come from infinity.
/// With `may_vanish`, a plant at which δ loses its leading term is no ill-posed loop.
pub(crate) fn stable_throughout(
    space: &Space,
    delta: &Quasi,
    may_vanish: bool,
    work: &mut Work,
) -> Checked<()> {
    let centre: Ranges = space.ranges.iter().map(Interval::centre).collect();
    let delays = space.prepared(delta).over(&centre).0.into_iter().map(|(delay, _)| delay.low);
    let shortest = delta
        .terms()
        .iter()
        .zip(delays)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map_or(Number::ZERO, |(term, _)| term.delay.clone());
    let delta = delta.delayed(&-shortest);
    let prepared = space.prepared(&delta);
    let is_causal = |ranges: &Ranges| prepared.over(ranges).0.iter().all(|(delay, _)| delay.low >= 0.0);
    require(
        is_causal(&space.ranges) || work.lend(10, |work| cell_by_cell(space, 1000, is_causal, work)).is_ok(),
        "a delay may be negative in the box",
    )?;
    let mut plain = Work::rough(work.tolerance, work.budget);
    let counted = count::<f64>(&Blurred::new(&[&delta], &space.names).over(0, &centre), &mut plain);
    work.budget = plain.budget;
    if !counted.is_ok_and(|counted| counted.is_stable()) {
        return Err(Failure::Near(centre.iter().map(Interval::middle).collect()));
    }
    throughout(
        space,
        &[&delta],
        &Condition::NotZero,
        &[Outweighs::new(&delta, &Quasi::whole(0), space).vanishing(may_vanish)],
        work,
    )
}

/// Proves that |above| < bound·|δ| everywhere, where `above` is the loop gain's denominator or numerator.
pub(crate) fn peak_below(
    space: &Space,
    gain: &Transfer,
    of_denominator: bool,
    bound: &Number,
    work: &mut Work,
) -> Checked<()> {
    require(enclose_f64(bound).is_positive(), "a peak's bound is not positive")?;
    let (Transfer { numerator, denominator }, delta) = (gain, gain.closed().scaled(bound));
    let (above, rest) = if of_denominator { (denominator, numerator) } else { (numerator, denominator) };
    let mut tails = vec![Outweighs::new(&delta, above, space)];
    // M·|D + N| ≥ M·|D| − M·|N|, which keeps the terms that the two sides share together.
    if !of_denominator {
        tails.push(Outweighs::new(
            &denominator.scaled(bound),
            &numerator.scaled(&(bound + Number::ONE)),
            space,
        ));
    } else if enclose_f64(&(bound - Number::ONE)).is_positive() {
        tails.push(Outweighs::new(
            &denominator.scaled(&(bound - Number::ONE)),
            &numerator.scaled(bound),
            space,
        ));
    }
    tails.reverse();
    throughout(space, &[above, rest], &Condition::Below(enclose_f64(bound)), &tails, work)
}

/// Proves that each crossover is more than so many degrees from −1. Past 180, there is no crossover.
pub(crate) fn phase_margin_above(
    space: &Space,
    gain: &Transfer,
    degrees: &Number,
    work: &mut Work,
) -> Checked<()> {
    let angle = enclose_f64(degrees).max(&Interval::whole(0)) / Interval::whole(180);
    let cosine = (angle.high < 1.0).then(|| (angle * f64::pi(0)).sin_cos().1);
    let Transfer { numerator, denominator } = gain;
    let tails =
        [Outweighs::new(denominator, numerator, space), Outweighs::new(numerator, denominator, space)];
    throughout(space, &[denominator, numerator], &Condition::Clear(cosine), &tails, work)
}

//! Claims about every plant of a box at every frequency.

use super::jet::{Differentiated, Jet};
use super::shortfall::cell_by_cell;
use super::space::{Blurred, Prepared, Ranges, Space};
use super::sweep::{Cut, least_cut, sweep};
use crate::kernel::audit::Response;
use crate::kernel::axis::{Dominance, Wave};
use crate::kernel::count::count;
use crate::kernel::{Checked, Complex, Failure, Interval, PRECISIONS, Real, Work, near, require};
use crate::model::{Number, Quasi, Ring, Transfer};

/// The claim that the first function's undelayed term outweighs its other terms and those of the second.
struct Outweighs {
    principal: Prepared,
    others: [Prepared; 2],
    /// Whether the leading coefficient may reach zero, as a lag does, if the next one can take its place.
    may_vanish: bool,
}

impl Outweighs {
    fn new(first: &Quasi, second: &Quasi, space: &Space) -> Self {
        let principal = Quasi::from(first.part(&Number::ZERO));
        Self {
            others: [&(first - &principal), second].map(|rest| space.prepared(rest)),
            principal: space.prepared(&principal),
            may_vanish: true,
        }
    }

    /// Whether it holds from a frequency on for every plant of the ranges, with leading terms to match.
    fn holds(&self, ranges: &[Interval<f64>], from: f64) -> bool {
        let (Response(principal), others) =
            (self.principal.over(ranges), self.others.each_ref().map(|other| other.over(ranges)));
        let (Some((_, principal)), others) =
            (principal.first(), || others.iter().flat_map(|other| &other.0).map(|(_, poly)| poly))
        else {
            return false;
        };
        // Right of the axis |c·s + a| ≥ |a| unless c and a have opposite signs.
        let next = principal.coefficient(principal.degree().saturating_sub(1)).sign();
        let vanishes = principal.lead().sign().is_none()
            && next.is_some_and(|sign| principal.lead().signed(sign).low >= 0.0);
        let degree = principal.degree() - usize::from(self.may_vanish && vanishes);
        let excess = others().fold(principal.coefficient(degree).abs(), |excess, other| {
            excess - other.coefficient(degree).abs()
        });
        let mut work = Work {
            bits: PRECISIONS[0],
            tolerance: 1.0,
            budget: 100 * (principal.degree() as u64 + 5).pow(2),
        };
        let leads = excess.is_positive() && others().all(|other| other.degree() <= degree);
        leads && Dominance::new(principal, others()).at_its_weakest().beyond(&from, &mut work).is_ok()
    }
}

/// What must hold at one frequency, as a function of the jets there.
enum Condition {
    /// The one function is not zero.
    NotZero,
    /// The first function is larger in size than the second.
    Larger,
    /// Wherever the denominator and the numerator are equal in size, their quotient's real part is
    /// above minus this cosine. Without one, they are never equal.
    Clear(Option<Interval<f64>>),
}

impl Condition {
    fn test(&self, jets: &[Jet]) -> Cut {
        let (west, east) = (Complex::whole(-1), Complex::whole(1));
        let north = Complex::new(Interval::whole(0), Interval::whole(1));
        let excess = || jets[0].along(&jets[0]).plus(&west, &jets[1].along(&jets[1]));
        let (holds, tested) = match self {
            Condition::NotZero => {
                (jets[0].directions().any(|direction| jets[0].leans(&direction)), jets[0].clone())
            }
            Condition::Larger => {
                let excess = excess();
                if excess.centre.re.is_negative() {
                    return Cut::Fails;
                }
                (excess.leans(&east), excess)
            }
            Condition::Clear(None) => {
                let excess = excess();
                (excess.leans(&east) || excess.leans(&west), excess)
            }
            Condition::Clear(Some(cosine)) => {
                let room = jets[0].along(&jets[1]).plus(&east.scaled(cosine), &jets[0].along(&jets[0]));
                // excess + j·room must avoid the ray that runs down from 0.
                let both = excess().plus(&north, &room);
                let upward = both.directions().filter(|direction| direction.im.is_positive());
                let holds =
                    [east, west, north].into_iter().chain(upward).any(|direction| both.leans(&direction));
                (holds, both)
            }
        };
        let spread = |axis: &usize| tested.slopes[*axis].squared_size().high;
        let widest = || (0..tested.slopes.len()).max_by(|a, b| spread(a).total_cmp(&spread(b)));
        if holds { Cut::Done } else { widest().map_or(Cut::Fails, Cut::Along) }
    }
}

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
    let differentiated: Vec<_> =
        functions.iter().map(|function| Differentiated::new(function, space)).collect();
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
    let middle = Blurred::new(functions, &space.names).over(0, &centre);
    let start = Wave::pace::<f64>(&middle, work).scaled(-2);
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
    require(
        space.prepared(&delta).over(&space.ranges).0.iter().all(|(delay, _)| delay.low >= 0.0),
        "a delay may be negative in the box",
    )?;
    let mut plain = Work { bits: PRECISIONS[0], ..work.clone() };
    let counted = count::<f64>(&Blurred::new(&[&delta], &space.names).over(0, &centre), &mut plain);
    work.budget = plain.budget;
    if !counted.is_ok_and(|counted| counted.is_stable()) {
        return Err(Failure::Near(centre.iter().map(Interval::middle).collect()));
    }
    throughout(
        space,
        &[&delta],
        &Condition::NotZero,
        &[Outweighs { may_vanish, ..Outweighs::new(&delta, &Quasi::whole(0), space) }],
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
    require(near(bound).is_positive(), "a peak's bound is not positive")?;
    let (Transfer { numerator, denominator }, delta) = (gain, gain.closed().scaled(bound));
    let above = if of_denominator { denominator } else { numerator };
    let mut tails = vec![Outweighs::new(&delta, above, space)];
    // M·|D + N| ≥ M·|D| − M·|N|, which keeps the terms that the two sides share together.
    if !of_denominator {
        tails.push(Outweighs::new(
            &denominator.scaled(bound),
            &numerator.scaled(&(bound + Number::ONE)),
            space,
        ));
    } else if near(&(bound - Number::ONE)).is_positive() {
        tails.push(Outweighs::new(
            &denominator.scaled(&(bound - Number::ONE)),
            &numerator.scaled(bound),
            space,
        ));
    }
    tails.reverse();
    throughout(space, &[&delta, above], &Condition::Larger, &tails, work)
}

/// Proves that each crossover is more than so many degrees from −1. Past 180, there is no crossover.
pub(crate) fn phase_margin_above(
    space: &Space,
    gain: &Transfer,
    degrees: &Number,
    work: &mut Work,
) -> Checked<()> {
    let angle = near(degrees).max(&Interval::whole(0)) / Interval::whole(180);
    let cosine = (angle.high < 1.0).then(|| (angle * f64::pi(0)).sin_cos().1);
    let Transfer { numerator, denominator } = gain;
    let tails =
        [Outweighs::new(denominator, numerator, space), Outweighs::new(numerator, denominator, space)];
    throughout(space, &[denominator, numerator], &Condition::Clear(cosine), &tails, work)
}

//! The middle and the two ends of an uncertain name.

use super::checks::Sign;
use super::evaluated::{Evaluated, Origin};
use super::fault::{Fault, Outcome, Placed};
use super::meter::bounded;
use super::scope::Scope;
use super::tree::{Expr, Uncertainty};
use super::unit::Unit;
use crate::trusted::algebra::Number;
use crate::trusted::arithmetic::Ring;
use crate::trusted::model::Uncertain;

struct Extent {
    middle: Evaluated,
    low: Number,
    high: Number,
}

impl Scope<'_> {
    /// The middle alone, for a line that has been checked.
    pub(super) fn middle(&mut self, uncertainty: &Uncertainty) -> Outcome<Evaluated> {
        match uncertainty {
            Uncertainty::Spread { middle, .. } => self.numeric(middle, "an uncertain value"),
            Uncertainty::Range { low, high } => Ok(self.between(low, high)?.middle),
        }
    }

    /// The middle, and ends that are in order and depend on no uncertain name.
    pub(super) fn middle_and_range(
        &mut self,
        name: &str,
        uncertainty: &Uncertainty,
    ) -> Outcome<(Evaluated, Uncertain)> {
        let span = uncertainty.span();
        self.origin = Origin::default();
        let extent = match uncertainty {
            Uncertainty::Spread { middle, spread } => self.around(middle, spread),
            Uncertainty::Range { low, high } => self.between_ordered(low, high),
        };
        let Extent { middle, low, high } = extent.within(&span)?;
        self.check_is_not_tuned("a range", "write a number here", &span)?;
        if self.origin.is_uncertain() {
            return Err(Fault::at(&span, "a range cannot depend on an uncertain name")
                .help("give the name a range of its own, and multiply or add the two where they are used"));
        }
        let range = Uncertain { name: name.to_owned(), low, high, is_percentage: middle.is_percentage };
        Ok((middle, range))
    }

    /// middle ± spread, or middle ± spread·|middle| if the spread is a percentage.
    fn around(&mut self, middle: &Expr, spread_expr: &Expr) -> Outcome<Extent> {
        let middle = self.numeric(middle, "an uncertain value")?;
        let spread = self.numeric(spread_expr, "the uncertainty")?;
        if spread.unit == Some(Unit::Decibel) {
            return Err(Fault::at(&spread_expr.span, "an uncertainty in dB has no middle")
                .help("write the two ends, as in let K in [2*(-3 dB), 2*(3 dB)]"));
        }
        self.meter.check(spread.scalar(), Sign::NotNegative, "the uncertainty").within(&spread_expr.span)?;
        self.warn_of_a_spread(spread_expr, &spread);

        let mut radius = spread.scalar().clone();
        if spread.is_percentage {
            let size = self.absolute_value(middle.scalar())?;
            radius = self.meter.multiply(&radius, &size)?;
        }
        let low = self.meter.subtract(middle.scalar(), &radius)?;
        let high = self.meter.add(middle.scalar(), &radius)?;
        Ok(Extent { middle, low, high })
    }

    fn absolute_value(&mut self, number: &Number) -> Outcome<Number> {
        match self.meter.sign(number)? {
            Some(-1) => Ok(-number),
            Some(_) => Ok(number.clone()),
            // |x| = √(x²), whatever the sign.
            None => bounded(self.meter.multiply(number, number)?.root(2)),
        }
    }

    fn between_ordered(&mut self, low: &Expr, high: &Expr) -> Outcome<Extent> {
        let extent = self.between(low, high)?;
        let width = self.meter.subtract(&extent.high, &extent.low)?;
        self.meter
            .check(&width, Sign::NotNegative, "the width of a range")
            .map_err(|fault| fault.help("write the lower end first"))?;
        Ok(extent)
    }

    /// The middle is (low + high)/2, and of the upper end's kind: a percentage, a time or a plain number.
    fn between(&mut self, low: &Expr, high: &Expr) -> Outcome<Extent> {
        let lower = self.numeric(low, "the end of a range")?;
        let upper = self.numeric(high, "the end of a range")?;
        let low = lower.scalar().clone();
        let high = upper.scalar().clone();
        let sum = self.meter.add(&low, &high)?;
        let mean = self.meter.multiply(&sum, &Number::fraction(1, 2))?;
        let mut middle = Evaluated { fraction: mean.into(), ..upper };
        middle.origin.join(lower.origin);
        middle.is_plain_percentage &= lower.is_plain_percentage || low.is_zero();
        Ok(Extent { middle, low, high })
    }
}

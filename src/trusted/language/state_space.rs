//! The transfer function of a state-space model, exactly and with every mode.

use rug::{Integer, Rational};

use super::evaluated::{Evaluated, Numbers};
use super::fault::{Fault, Outcome, Placed};
use super::fraction::Fraction;
use super::limits::{self, ORDER};
use super::lists::real;
use super::meter::Meter;
use super::scope::Scope;
use super::tree::{Expr, Layout};
use crate::trusted::algebra::{Number, Poly, Quasi};

/// By rows.
type Matrix = Vec<Vec<Number>>;

/// x′ = A·x + B·u and y = C·x + D·u.
struct StateSpace {
    a: Matrix,
    b: Vec<Number>,
    c: Vec<Number>,
    d: Number,
}

impl Scope<'_> {
    #[inline(never)]
    pub(super) fn state_space(&mut self, [a, b, c, d]: [&Expr; 4]) -> Outcome<Evaluated> {
        let (dynamics, _) = self.matrix(a)?;
        let states = dynamics.len();
        if dynamics.iter().any(|row| row.len() != states) {
            let fault = Fault::at(&a.span, format!("A must be square, and is {}", size_of(&dynamics)));
            return Err(fault.help("end each row with a semicolon, as in [0 1; -2 -3]"));
        }
        if states > ORDER {
            return Err(limits::order_too_high().within(&a.span));
        }
        let b = self.vector(b, "B", [states, 1])?;
        let c = self.vector(c, "C", [1, states])?;
        let d = self.vector(d, "D", [1, 1])?.swap_remove(0);
        let model = StateSpace { a: dynamics, b, c, d };
        Ok(Evaluated::function(model.transfer(&mut self.meter)?))
    }

    fn matrix(&mut self, expr: &Expr) -> Outcome<(Matrix, Layout)> {
        let numbers = self.numbers(expr, "an entry of a matrix")?;
        let Numbers::Entries(list) = &*numbers else {
            return Err(Fault::at(&expr.span, "these are coefficients, not a matrix").help("give them to tf"));
        };
        let rows: Matrix =
            list.rows.iter().map(|row| real(row)).collect::<Outcome<_>>().within(&expr.span)?;
        if rows.iter().any(|row| row.len() != rows[0].len()) {
            return Err(Fault::at(&expr.span, "the rows of this matrix differ in length"));
        }
        Ok((rows, list.layout))
    }

    /// The entries of B, C or D, which must have so many rows and columns.
    fn vector(&mut self, expr: &Expr, name: &str, [height, width]: [usize; 2]) -> Outcome<Vec<Number>> {
        let (rows, layout) = self.matrix(expr)?;
        let entries = rows.concat();
        let has_its_shape = rows.len() == height || layout == Layout::Commas;
        if entries.len() == height * width && has_its_shape {
            return Ok(entries);
        }
        let help = if entries.len() == height * width {
            "write a column as [0; 1] and a row as [1 0]"
        } else if entries.len() < height * width {
            "give B and C one entry for each state, and D one entry"
        } else {
            "a loop has one input and one output: keep one column of B, one row of C and their entry of D"
        };
        let message = format!("{name} must be {height} by {width} to fit A, and is {}", size_of(&rows));
        Err(Fault::at(&expr.span, message).help(help))
    }
}

fn size_of(matrix: &Matrix) -> String {
    format!("{} by {}", matrix.len(), matrix.first().map_or(0, Vec::len))
}

impl StateSpace {
    /// (C·adj(sI − A)·B + D·det(sI − A)) / det(sI − A), by the recurrence of Faddeev and LeVerrier.
    ///
    /// Proof: docs/theory/structure.md#state-space.
    fn transfer(&self, meter: &mut Meter) -> Outcome<Fraction> {
        let states = self.a.len();
        // Whole numbers multiply far faster than fractions, so the recurrence runs on W = q·A.
        let q = common_denominator(&self.a, meter)?;
        let mut w = Matrix::new();
        for row in &self.a {
            w.push(row.iter().map(|entry| meter.multiply(entry, &q)).collect::<Outcome<_>>()?);
        }

        // From the highest power of s down. `columns` are those of Mₖ, and `scale` is q^(1 − k).
        let mut denominator = vec![Number::ONE];
        let mut numerator = vec![self.d.clone()];
        let mut columns = vec![vec![Number::ZERO; states]; states];
        let mut coefficient = Number::ONE;
        let mut scale = Number::ONE;
        for k in 1..=states {
            // Mₖ = W·Mₖ₋₁ + cₖ₋₁·I
            for (place, column) in columns.iter_mut().enumerate() {
                column[place] = meter.add(&column[place], &coefficient)?;
            }
            let c_m = applied(&columns, &self.c, meter)?;
            let c_m_b = meter.dot(c_m.iter().zip(&self.b))?;
            let through_states = meter.multiply(&c_m_b, &scale)?;

            // cₖ = −trace(W·Mₖ)/k
            let mut trace = Number::ZERO;
            for (place, column) in columns.iter_mut().enumerate() {
                *column = applied(&w, column, meter)?;
                trace = meter.add(&trace, &column[place])?;
            }
            coefficient = meter.multiply(&trace, &Number::fraction(-1, k as i32))?;

            scale = meter.divide(&scale, &q)?;
            let of_a = meter.multiply(&coefficient, &scale)?;
            let direct = meter.multiply(&self.d, &of_a)?;
            numerator.push(meter.add(&through_states, &direct)?);
            denominator.push(of_a);
        }
        numerator.reverse();
        denominator.reverse();
        Ok(Fraction {
            above: Quasi::from(Poly::new(numerator)).into(),
            below: Quasi::from(Poly::new(denominator)).into(),
        })
    }
}

/// The product of each row with the vector.
fn applied(rows: &Matrix, vector: &[Number], meter: &mut Meter) -> Outcome<Vec<Number>> {
    rows.iter().map(|row| meter.dot(row.iter().zip(vector))).collect()
}

/// A heuristic: any number but 0 would do.
fn common_denominator(matrix: &Matrix, meter: &mut Meter) -> Outcome<Number> {
    let mut multiple = Integer::from(1);
    for entry in matrix.iter().flatten().filter_map(Number::rational) {
        meter.charge(1 + u64::from(multiple.significant_bits() / 64))?;
        multiple.lcm_mut(entry.denom());
    }
    Ok(Rational::from(multiple).into())
}

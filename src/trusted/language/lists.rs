//! Lists of numbers: coefficients, roots and matrices.

use std::sync::Arc;

use super::evaluated::{Entry, Evaluated, Numbers};
use super::fault::{Fault, Outcome, Placed, quoted};
use super::limits::{self, ORDER};
use super::product::Product;
use super::scope::Scope;
use super::tree::{Expr, Factor, Kind, Layout, Link, List};
use crate::trusted::algebra::{Number, Poly, Quasi};
use crate::trusted::arithmetic::Ring;
use crate::trusted::notation::digits::shown_number;

/// The digits of a root in a message.
const DIGITS: usize = 6;
const NO_ARITHMETIC: &str = "a list takes no arithmetic: scale each entry, or the model, as in 2*tf(…)";

impl Scope<'_> {
    #[inline(never)]
    pub(super) fn list(&mut self, list: &List<Expr>) -> Outcome<Evaluated> {
        let mut rows = Vec::new();
        for row in &list.rows {
            self.warn_of_a_row(row);
            for pair in row.windows(2) {
                self.warn_of_plus_minus(&pair[0].span, &pair[1].span);
            }
            rows.push(row.iter().map(|entry| self.entry(entry)).collect::<Outcome<_>>()?);
        }
        Ok(Evaluated::list(Numbers::Entries(List { rows, layout: list.layout })))
    }

    /// A real number, or sums and products of such with j.
    fn entry(&mut self, expr: &Expr) -> Outcome<Entry> {
        if !expr.holds(&|part| matches!(part.kind, Kind::Imaginary)) {
            return Ok(Entry { re: self.real_entry(expr)?, im: Number::ZERO });
        }
        match &expr.kind {
            Kind::Imaginary => Ok(Entry { re: Number::ZERO, im: Number::ONE }),
            Kind::Group(inner) => self.entry(inner),
            Kind::Negated(inner) => Ok(negated(self.entry(inner)?)),
            Kind::Sum(terms) => {
                let mut sum = Entry { re: Number::ZERO, im: Number::ZERO };
                for term in terms {
                    let entry = self.entry(&term.expr)?;
                    let Entry { re, im } = if term.negative { negated(entry) } else { entry };
                    sum = Entry { re: self.meter.add(&sum.re, &re)?, im: self.meter.add(&sum.im, &im)? };
                }
                Ok(sum)
            }
            Kind::Product(factors) => self.complex_product(factors),
            Kind::Literal(_)
            | Kind::Whole(_)
            | Kind::Name
            | Kind::Unit(_)
            | Kind::Word
            | Kind::Tower(_)
            | Kind::Call(..)
            | Kind::Form(_)
            | Kind::Nominal(_)
            | Kind::List(_) => {
                Err(Fault::at(&expr.span, "a complex number can only be added and multiplied")
                    .help("write its two parts, as in -1+2j"))
            }
        }
    }

    fn real_entry(&mut self, expr: &Expr) -> Outcome<Number> {
        let value = self.evaluate(expr)?;
        if !value.is_dynamic {
            return Ok(value.scalar().clone());
        }
        let fault = self.not_a_number(expr, "an entry of a list");
        // Textbooks group with square brackets too, as in 1/[s(s + 1)].
        if expr.holds(&|part| matches!(part.kind, Kind::Sum(_))) {
            return Err(fault.help("group with round brackets"));
        }
        Err(fault)
    }

    fn complex_product(&mut self, factors: &[Factor]) -> Outcome<Entry> {
        let mut a = Number::ONE;
        let mut b = Number::ZERO;
        for Factor { link, expr } in factors {
            let Entry { re: mut c, im: d } = self.entry(expr)?;
            let meter = &mut self.meter;
            if *link == Link::Over {
                if !d.is_zero() {
                    return Err(Fault::at(&expr.span, "this divides by a complex number")
                        .help("write its two parts, as in -1+2j"));
                }
                c = meter.divide(&Number::ONE, &c).within(&expr.span)?;
            }
            // (a + jb)(c + jd) = ac − bd + j(ad + bc)
            let re = meter.dot([(&a, &c), (&-&b, &d)])?;
            b = meter.dot([(&a, &d), (&b, &c)])?;
            a = re;
        }
        Ok(Entry { re: a, im: b })
    }

    /// The list that an argument gives. A number alone is a list of one.
    pub(super) fn numbers(&mut self, expr: &Expr, what: &str) -> Outcome<Arc<Numbers>> {
        let value = self.value_or_list(expr)?;
        if let Some(list) = value.list {
            return Ok(list);
        }
        if value.is_dynamic {
            return Err(self.not_a_number(expr, what));
        }
        let rows = vec![vec![Entry { re: value.scalar().clone(), im: Number::ZERO }]];
        Ok(Arc::new(Numbers::Entries(List { rows, layout: Layout::Commas })))
    }

    /// The polynomial of a list of coefficients, which starts at the highest power.
    pub(super) fn with_coefficients(&mut self, expr: &Expr) -> Outcome<Product> {
        let numbers = self.numbers(expr, "a coefficient")?;
        let list = match &*numbers {
            Numbers::Coefficients(polynomial) => return Ok(polynomial.clone()),
            Numbers::Entries(list) => list,
        };
        let mut coefficients = real(&in_order(list).within(&expr.span)?).within(&expr.span)?;
        if coefficients.is_empty() {
            let fault = Fault::at(&expr.span, "this row has no coefficients");
            return Err(fault.help("write [1] for a constant of 1"));
        }
        coefficients.reverse();
        let poly = Poly::new(coefficients);
        if poly.degree() > ORDER {
            return Err(limits::order_too_high().within(&expr.span));
        }
        Ok(Quasi::from(poly).into())
    }

    /// ∏(s − root) over a list.
    pub(super) fn with_roots(&mut self, expr: &Expr) -> Outcome<Product> {
        let numbers = self.numbers(expr, "a zero or a pole")?;
        let Numbers::Entries(list) = &*numbers else {
            return Err(Fault::at(&expr.span, "these are coefficients, not roots").help("give them to tf"));
        };
        let mut roots = in_order(list).within(&expr.span)?;
        let mut product = Product::from(Number::ONE);
        while !roots.is_empty() {
            let Entry { re, im } = roots.remove(0);
            let mut coefficients = vec![-&re, Number::ONE];
            if !im.is_zero() {
                let is_twin = |other: &Entry| {
                    (&other.re - &re).is_zero_in_disguise() && (&other.im + &im).is_zero_in_disguise()
                };
                self.meter.charge(roots.len() as u64)?;
                let Some(twin) = roots.iter().position(is_twin) else {
                    return Err(no_twin(&re, &im).within(&expr.span));
                };
                roots.remove(twin);
                // (s − a − jb)(s − a + jb) = s² − 2a·s + a² + b²
                coefficients =
                    vec![self.meter.dot([(&re, &re), (&im, &im)])?, re * Number::Whole(-2), Number::ONE];
            }
            product = product.times(&Quasi::from(Poly::new(coefficients)).into(), &mut self.meter)?;
        }
        Ok(product)
    }

    /// The fault for a list where one value must stand.
    pub(super) fn misplaced_list(&self, expr: &Expr) -> Fault {
        if !expr.is_name() {
            return Fault::at(&expr.span, "a list cannot stand here")
                .help(format!("group with round brackets; {NO_ARITHMETIC}"));
        }
        let name = self.excerpt(&expr.span);
        Fault::at(&expr.span, format!("{} is a list, and this needs one value", quoted(&name))).help(format!(
            "for a range write let {name} in […], and for a polynomial tf({name}, 1); {NO_ARITHMETIC}"
        ))
    }
}

fn negated(entry: Entry) -> Entry {
    Entry { re: -entry.re, im: -entry.im }
}

/// The entries of one row or one column.
fn in_order(list: &List<Entry>) -> Outcome<Vec<Entry>> {
    let is_a_matrix = list.rows.len() > 1 && list.rows.iter().any(|row| row.len() > 1);
    if list.layout == Layout::Rows && is_a_matrix {
        return Err(
            Fault::new("this needs one row, and has a matrix").help("a loop has one input and one output")
        );
    }
    Ok(list.rows.concat())
}

pub(super) fn real(entries: &[Entry]) -> Outcome<Vec<Number>> {
    if entries.iter().any(|entry| !entry.im.is_zero()) {
        return Err(Fault::new("these numbers must be real").help("complex roots go into zpk"));
    }
    Ok(entries.iter().map(|entry| entry.re.clone()).collect())
}

fn no_twin(re: &Number, im: &Number) -> Fault {
    let fault = Fault::new("a complex root needs its conjugate");
    if re.mentions(&|_| true) || im.mentions(&|_| true) {
        return fault.help("write both with the same names, as in [-a + b*j, -a - b*j]");
    }
    let re = shown_number(re, DIGITS).replace('−', "-");
    let im = format!("+{}", shown_number(&-im, DIGITS)).replace("+−", "-");
    fault.help(format!("add {re}{im}j to the list"))
}

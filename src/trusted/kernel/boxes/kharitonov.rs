//! Interval polynomials, which four of their members decide.

use super::linear::Linear;
use super::space::Space;
use crate::trusted::algebra::{Number, Poly, Quasi, sign_of};
use crate::trusted::arithmetic::Ring;

#[derive(Clone, Copy)]
enum End {
    Low,
    High,
}

/// For each of the four, the ends that the coefficients of 1, s, s², s³ and so on take in turn.
const PATTERNS: [[End; 4]; 4] = {
    use End::{High, Low};
    [[Low, Low, High, High], [High, High, Low, Low], [Low, High, High, Low], [High, Low, Low, High]]
};

/// One of Kharitonov's polynomials, and for each name that it depends on whether that is at its upper end.
pub(crate) type Corner = (Poly, Vec<(String, bool)>);

/// The exact range of a coefficient over the box.
struct Coefficient<'a> {
    low: Number,
    high: Number,
    /// The one name that it depends on, unless it is constant.
    name: Option<&'a str>,
    /// Whether it grows with that name.
    rises: bool,
}

impl<'a> Coefficient<'a> {
    /// For a number that is constant, or linear in one name.
    fn new(number: &Number, space: &'a Space) -> Option<Self> {
        let uncertain = &space.context.problem.uncertain;
        let Some(only) = uncertain.iter().find(|it| number.mentions(&|name| name == it.name)) else {
            return Some(Self { low: number.clone(), high: number.clone(), name: None, rises: false });
        };
        let linear = Linear::in_name(number, &only.name)?;
        let mut low = linear.at(&only.low);
        let mut high = linear.at(&only.high);
        if !linear.rises {
            std::mem::swap(&mut low, &mut high);
        }
        Some(Self { low, high, name: Some(&only.name), rises: linear.rises })
    }
}

/// The four polynomials, if each coefficient is linear in a name of its own and the leading one keeps its sign.
/// Every plant is stable exactly if these are.
///
/// Proof: docs/theory/boxes.md#kharitonovs-polynomials.
pub(crate) fn kharitonov(space: &Space, delta: &Quasi) -> Option<[Corner; 4]> {
    let poly = delta.polynomial()?;
    let mut coefficients: Vec<Coefficient> = Vec::new();
    for number in poly.coefficients() {
        let coefficient = Coefficient::new(number, space)?;
        if coefficient.name.is_some() && coefficients.iter().any(|other| other.name == coefficient.name) {
            return None;
        }
        coefficients.push(coefficient);
    }
    let lead = coefficients.last()?;
    if sign_of(&lead.low.times(&lead.high))? <= 0 {
        return None;
    }
    Some(PATTERNS.map(|pattern| corner(&coefficients, pattern)))
}

fn corner(coefficients: &[Coefficient], pattern: [End; 4]) -> Corner {
    let mut numbers = Vec::new();
    let mut names = Vec::new();
    for (coefficient, end) in coefficients.iter().zip(pattern.into_iter().cycle()) {
        let (number, is_name_high) = match end {
            End::Low => (&coefficient.low, !coefficient.rises),
            End::High => (&coefficient.high, coefficient.rises),
        };
        numbers.push(number.clone());
        if let Some(name) = coefficient.name {
            names.push((name.to_owned(), is_name_high));
        }
    }
    (Poly::new(numbers), names)
}

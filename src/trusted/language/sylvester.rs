//! Polynomials that have no common root.

use rug::Float;

use super::sample::Sample;
use crate::trusted::algebra::{Poly, plainly_coprime};
use crate::trusted::arithmetic::{Interval, Ring};

/// Rational polynomials have had their test modulo a prime, so a larger matrix is not worth its cost.
const LARGEST_RATIONAL_MATRIX: usize = 48;

type Row = Vec<Interval<Float>>;

/// True only if two polynomials are coprime at the sample: modulo a prime, or as Sylvester's matrix is regular.
///
/// Proof: docs/theory/structure.md#different-factors.
pub(super) fn are_coprime(a: &Poly, b: &Poly, sample: &Sample) -> bool {
    if plainly_coprime(a, b) {
        return true;
    }
    let size = a.degree() + b.degree();
    if is_rational(a) && is_rational(b) && size > LARGEST_RATIONAL_MATRIX {
        return false;
    }
    if size == 0 {
        return sample.has_a_sign(&a.lead()) || sample.has_a_sign(&b.lead());
    }
    // The rows are sᵏ·a for k < deg b, and sᵏ·b for k < deg a.
    let mut rows = shifted_rows(a, b.degree(), size, sample);
    rows.extend(shifted_rows(b, a.degree(), size, sample));
    is_regular(rows)
}

fn is_rational(poly: &Poly) -> bool {
    poly.coefficients().iter().all(|coefficient| coefficient.rational().is_some())
}

fn shifted_rows(poly: &Poly, count: usize, width: usize, sample: &Sample) -> Vec<Row> {
    let coefficients: Row = poly.coefficients().iter().map(|it| sample.enclose(it)).collect();
    let mut rows = Vec::new();
    for shift in 0..count {
        let mut row = vec![Interval::whole(0); width];
        row[shift..shift + coefficients.len()].clone_from_slice(&coefficients);
        rows.push(row);
    }
    rows
}

/// Gaussian elimination, in which each pivot has a sign.
fn is_regular(mut rows: Vec<Row>) -> bool {
    let size = rows.len();
    for column in 0..size {
        let Some(chosen) = choose_pivot(&rows, column) else { return false };
        let pivot = rows.swap_remove(chosen);
        if pivot[column].sign().is_none() {
            return false;
        }
        for row in &mut rows {
            eliminate(row, &pivot, column);
        }
    }
    true
}

/// `row − (row[column]/pivot[column])·pivot`, right of the column. The rest is not read again.
fn eliminate(row: &mut Row, pivot: &Row, column: usize) {
    if row[column].is_zero() {
        return;
    }
    let ratio = &row[column] / &pivot[column];
    for k in column + 1..pivot.len() {
        if !pivot[k].is_zero() {
            row[k] = &row[k] - &ratio * &pivot[k];
        }
    }
}

/// A heuristic: the row whose entry is furthest from zero.
fn choose_pivot(rows: &[Row], column: usize) -> Option<usize> {
    let least_size = |row: usize| rows[row][column].abs().low;
    (0..rows.len()).max_by(|&a, &b| least_size(a).total_cmp(&least_size(b)))
}

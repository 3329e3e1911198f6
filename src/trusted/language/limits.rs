//! The limits on a spec, and the messages that name them.

use super::fault::Fault;

/// One megabyte, which bounds the time to parse.
pub(crate) const SPEC_BYTES: usize = 1 << 20;
/// Brackets inside each other. The parser recurses this deep.
pub(super) const BRACKETS: usize = 100;
/// The degree in s of a numerator or a denominator.
pub(super) const ORDER: usize = 200;
/// Distinct delays in one function, whose number can double with each factor.
pub(super) const DELAYS: usize = 64;
/// Whole samples in one delay of a sampled loop. They do not count toward the order.
pub(crate) const SAMPLES: u32 = 5_000_000;
/// The digits of a written number.
pub(super) const DIGITS: usize = 1000;
/// The size of a decimal exponent, written or computed.
pub(super) const EXPONENT: u32 = 1000;
/// Uncertain names. Each takes one bit of a `u32`.
pub(super) const UNCERTAIN: usize = 16;
/// A computed number may be longer than a written one: the coefficients of (1.2345·s + 1)²⁰⁰ are.
pub(super) const COMPUTED_BITS: u64 = 1 << 16;
/// Roots, exponentials and reciprocals inside each other. Whatever reads a formula recurses this deep.
pub(super) const NESTING: usize = 100;
/// About one unit for each product of two short fractions.
pub(super) const WORK: u64 = 3_000_000;

pub(super) fn spec_too_large() -> Fault {
    Fault::new("the spec is larger than the limit of 1 MB")
}

pub(super) fn order_too_high() -> Fault {
    Fault::new(format!("the order is above the limit of {ORDER}"))
}

pub(super) fn too_many_delays() -> Fault {
    Fault::new(format!("this multiplies out to more distinct delays than the limit of {DELAYS}"))
}

pub(super) fn too_many_digits() -> Fault {
    Fault::new("this number is longer than the limit of 1,000 digits")
}

pub(super) fn out_of_range() -> Fault {
    Fault::new("the decimal exponent of this number is beyond the limit of ±1,000")
}

pub(super) fn too_intricate() -> Fault {
    Fault::new("the exact value of this is far longer than the limit of 1,000 digits for a number")
}

pub(super) fn too_much_work() -> Fault {
    Fault::new("multiplying this out exactly goes beyond the limit on the work for one spec")
        .help("use fewer or shorter numbers, or decimals in place of irrational constants")
}

pub(super) fn too_many_samples() -> Fault {
    Fault::new("this delay is longer than the limit of 5,000,000 samples")
}

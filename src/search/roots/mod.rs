//! Finding roots, and with them the decay rate.

mod discs;
mod rightmost;
mod simple_roots;

pub(super) use discs::right_of;
pub(super) use rightmost::{decay_bounds, rightmost, roots_that_matter};

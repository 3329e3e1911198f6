//! Interval polynomials, which four of their members decide.

use super::space::Space;
use crate::trusted::algebra::{Number, Poly, Quasi, sign_of};
use crate::trusted::arithmetic::Ring;

/// For each of the four, whether the coefficients of 1, s, s², s³ and so on in turn are at their upper ends.
const PATTERNS: [[bool; 4]; 4] = [
    [false, false, true, true],
    [true, true, false, false],
    [false, true, true, false],
    [true, false, false, true],
];

/// One of Kharitonov's polynomials, and for each name that it depends on whether that is at its upper end.
pub(crate) type Corner = (Poly, Vec<(String, bool)>);

/// The four polynomials, if each coefficient is linear in a name of its own and the leading one keeps its sign.
pub(crate) fn kharitonov(space: &Space, delta: &Quasi) -> Option<[Corner; 4]> {
    let (poly, mut used) = (delta.polynomial()?, Vec::new());
    let mut ends = |coefficient: &Number| {
        let mut names =
            space.context.problem.uncertain.iter().filter(|it| coefficient.mentions(&|name| name == it.name));
        let Some(only) = names.next() else {
            return Some(([coefficient.clone(), coefficient.clone()], None));
        };
        let slope = coefficient.derivative(&only.name);
        let (rises, rest) = (sign_of(&slope)? > 0, coefficient - &slope * Number::symbol(&only.name));
        if rest.mentions(&|_| true) || used.contains(&&only.name) {
            return None;
        }
        used.push(&only.name);
        let [first, second] = [&only.low, &only.high].map(|end| &rest + &slope * end);
        Some((if rises { [first, second] } else { [second, first] }, Some((only.name.clone(), rises))))
    };
    let all: Vec<_> = poly.coefficients().iter().map(&mut ends).collect::<Option<_>>()?;
    let [low, high] = &all.last()?.0;
    (sign_of(&low.times(high))? > 0).then(|| {
        PATTERNS.map(|pattern| {
            let coefficients =
                all.iter().enumerate().map(|(k, (ends, _))| ends[usize::from(pattern[k % 4])].clone());
            let names = all.iter().enumerate().filter_map(|(k, (_, name))| {
                name.clone().map(|(name, rises)| (name, rises == pattern[k % 4]))
            });
            (Poly::new(coefficients.collect()), names.collect())
        })
    })
}

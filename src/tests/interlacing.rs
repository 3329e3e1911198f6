//! The zeros of the two parts of δ on the axis.

use super::{assert_rejected, decimal, problem, work};
use crate::trusted::kernel::objective::Interlacing;
use crate::trusted::kernel::{Answer, Checked, Proof, check};

fn interlacing(function: &str, end: Option<&str>) -> Checked<Interlacing> {
    let problem = problem(&format!("characteristic {function}\nfind interlacing"));
    let proof = end.map_or(Proof::Direct, |end| Proof::Range { end: decimal(end) });
    let spec = crate::Spec::parse(&format!("characteristic {function}\nfind interlacing")).unwrap();
    let context = spec.source.context(&problem);
    let answer = check(&context, &problem.objectives[0].goal, &proof, &mut work(53))?;
    match Answer::clone(&answer) {
        Answer::Interlacing(found) => Ok(found),
        other => panic!("{other:?}"),
    }
}

#[test]
fn known_functions_have_their_signs() {
    for (function, end, signs, interlaced, roots) in [
        ("(s + 1)^3", None, [&[1][..], &[-1]], true, Some([3, 0, 0])),
        ("s^3 + s^2 + s + 4", None, [&[-1], &[1]], false, Some([1, 0, 2])),
        ("s^3 + s^2 + s + 4", Some("1"), [&[], &[1]], false, Some([1, 0, 2])),
        ("(s^2 + 2)*(s + 1)", None, [&[0], &[0]], false, Some([1, 2, 0])),
        ("s + exp(-s)", Some("3"), [&[1, -1], &[-1]], true, None),
    ] {
        let found = interlacing(function, end).unwrap();
        let listed = found.zeros.each_ref().map(|part| part.iter().map(|zero| zero.1).collect::<Vec<_>>());
        assert_eq!(listed, signs, "{function}");
        assert_eq!((found.interlaced, found.roots), (interlaced, roots), "{function}");
    }
}

#[test]
fn each_hypothesis_is_needed() {
    assert_rejected(interlacing("s + exp(-s)", None), "is missing");
    assert_rejected(interlacing("s + exp(-s)", Some("0")), "is empty");
    assert_rejected(interlacing("s^2 + s + 1 + 1e-30", Some("1")), "order of two zeros");
    assert_rejected(interlacing("s^3 + s^2 + s + 1 + 1e-30", None), "order of two zeros");
}

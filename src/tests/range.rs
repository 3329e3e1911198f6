//! The range of kp.

use proptest::prelude::*;
use rug::Float;

use super::floating::Floating;
use super::sets::{is_stable, plants};
use super::{Solved, assert_rejected, decimal, decimals, family, seeded, work};
use crate::trusted::algebra::{Number, Poly};
use crate::trusted::arithmetic::{Interval, Ring};
use crate::trusted::kernel::objective::{SetProof, Shape};
use crate::trusted::kernel::sets::{
    Arrangement, Branches, Exclusion, Family, Frame, Line, Piece, Reason, Segment, Step, field, slab,
    spans_of,
};
use crate::trusted::kernel::{Checked, Span};

fn branches(family: Family, anchor: &str, tail: &str) -> Checked<Branches<f64>> {
    Branches::new(family, &Frame { anchor: decimals(anchor), tail: decimal(tail) }, &mut work(53))
}

fn kp(solved: &Solved) -> &[Span] {
    match &solved.set.shape {
        Shape::Range { kp, .. } => kp,
        _ => panic!("the set is no range"),
    }
}

fn unstable() -> Reason {
    Reason::Excluded(Exclusion { unsure: Vec::new(), cases: vec![vec![Step::Unstable]] })
}

/// Pieces from words such as `:0` and `0=1`: excluded around a colon, stable around an equals sign.
fn pieces(words: &str) -> Vec<Piece> {
    let piece = |word: &str| {
        let (from, to) = word.split_once([':', '=']).unwrap();
        let stable = Reason::Stable(Segment { start: Vec::new(), step: Vec::new(), tail: 1.into() });
        let because = if word.contains('=') { stable } else { unstable() };
        Piece { from: from.parse().ok(), to: to.parse().ok(), because }
    };
    words.split_whitespace().map(piece).collect()
}

#[test]
fn pieces_join_into_spans() {
    let infinity = f64::INFINITY;
    for (words, expected) in [
        (":", vec![]),
        (":0 0:", vec![]),
        (":0 1=2 2=3 4:", vec![[0.0, 1.0, 3.0, 4.0]]),
        ("=0 1=", vec![[-infinity, -infinity, 0.0, 1.0], [0.0, 1.0, infinity, infinity]]),
    ] {
        let ends = |Span { from, to }: &Span| {
            [&from.range.low, &from.range.high, &to.range.low, &to.range.high].map(Float::to_f64)
        };
        let found: Vec<_> = spans_of(&pieces(words), &work(53)).unwrap().iter().map(ends).collect();
        assert_eq!(found, expected, "{words}");
    }
    for (words, reason) in [
        ("", "reach infinity"),
        (":0", "reach infinity"),
        ("0:", "out of order"),
        (":1 0:", "out of order"),
        (": 0:", "out of order"),
        (":0 :", "out of order"),
        (":0 0:0 0:", "is empty"),
        (":0 1:", "left undecided"),
    ] {
        assert_rejected(spans_of(&pieces(words), &work(53)), reason);
    }
}

#[test]
fn branches_must_meet_each_hypothesis() {
    let delayed = || family("exp(-s)/(s + 1)", "pi");
    assert_eq!(branches(delayed(), "0.1 0.1", "10").map(|found| found.breakpoints.len()), Ok(4));
    assert_rejected(branches(delayed(), "", "10"), "has no kp");
    assert_rejected(branches(delayed(), "0.1", "10"), "a value for each gain");
    assert_rejected(branches(delayed(), "0.1 0.1", "1"), "high frequencies");
    assert_rejected(branches(delayed(), "0.1 200", "10"), "high frequencies");
    assert_rejected(branches(delayed(), "-1 0.1", "10"), "lines at the anchor");
    assert_rejected(branches(family("exp(-s)/(s + 1)", "pid(kp = 1)"), "0.1 0.1", "10"), "not the first");
    let mixed = delayed().with_shapes(&[Poly::monomial(1) + Poly::whole(1), Poly::whole(1)]);
    assert_rejected(branches(mixed, "0.1 0.1", "10"), "kp moves both");
    let hidden = Family { base: delayed().at(&[Number::ONE]), ..delayed() };
    assert_rejected(branches(hidden, "0.1 0.1", "10"), "acts like kp");
    assert_rejected(branches(family("(s^2 + 1)/(s^2 + 1)", "pi"), "0.1 0.1", "10"), "side of a line");
    // A resonance, or a pole of K, lies beyond the frequencies that were searched.
    assert_rejected(branches(family("exp(-s)/(s^2 - s + 400)", "pi"), "0.1 0.1", "10"), "high frequencies");
    assert_rejected(
        branches(family("(s^2 + 400)*exp(-s)/(s + 1)^3", "pi"), "1e-4 1e-4", "10"),
        "a polynomial changes sign",
    );
}

#[test]
fn a_line_beside_a_pole_holds_its_frequency() {
    let plant = [branches(family("(s^2 + 2)/(s + 1)^3", "pi"), "0.1 0.1", "1").unwrap()];
    // At such a kp the zero is within 1e-28 of the pole at √2.
    let pole = Float::with_val(200, 2).sqrt();
    for kp in [1e30, -1e30] {
        let lines = field(&plant, &Interval::exactly(kp), &[], 0, &mut work(53)).unwrap().lines;
        let mut frequencies = lines.iter().filter_map(|(_, line)| line.frequency.as_ref());
        assert!(frequencies.any(|range| range.low < pole && pole < range.high), "{kp}");
    }
}

#[test]
fn plants_have_their_known_ranges() {
    for (plant, controller, expected) in [
        ("1/(s + 1)^3", "pi", [-1.0, 8.0]),
        ("exp(-s)/s", "pi", [0.0, std::f64::consts::FRAC_PI_2]),
        ("exp(-s)/s", "pid", [0.0, 1.819_705_741]),
        ("1/(s - 1)", "pi", [1.0, f64::INFINITY]),
    ] {
        let solved = Solved::new(plant, controller, "(slices = 1)").unwrap();
        let [span] = kp(&solved) else { panic!("{plant}: {:?}", kp(&solved)) };
        for (end, known) in [&span.from, &span.to].into_iter().zip(expected) {
            assert!(end.range.low <= known + 1e-9 && end.range.high >= known - 1e-9, "{plant}: {end:?}");
        }
    }
}

fn segment(proof: &mut SetProof) -> &mut Segment {
    let mut segments = proof.pieces.iter_mut().filter_map(|piece| match &mut piece.because {
        Reason::Stable(segment) => Some(segment),
        Reason::Excluded(_) | Reason::ExcludedPerKp(_) => None,
    });
    segments.next().unwrap()
}

fn exclusion(proof: &mut SetProof) -> &mut Exclusion {
    match &mut proof.pieces[0].because {
        Reason::Excluded(exclusion) => exclusion,
        other => panic!("very negative kp are {other:?}"),
    }
}

#[test]
fn forged_ranges_are_rejected() {
    Solved::new("exp(-s)/(s + 1)", "pi", "(slices = 2)").unwrap().assert_rejects(&[
        (|proof| proof.pieces = pieces(":"), "may be stable"),
        (|proof| segment(proof).start.clear(), "does not span"),
        (|proof| segment(proof).start[0] = 9.into(), "does not span"),
        (|proof| segment(proof).step[0] = 9.into(), "does not span"),
        (|proof| segment(proof).tail = 0.into(), "not positive"),
        (|proof| segment(proof).tail = decimal("1e-9"), "high frequencies"),
        (|proof| exclusion(proof).cases.clear(), "case of signs is missing"),
        (|proof| exclusion(proof).unsure.push((0, 0)), "case of signs is missing"),
        (|proof| exclusion(proof).unsure = vec![(0, 0); 64], "case of signs is missing"),
        (|proof| proof.slices.truncate(1), "slice is missing"),
        (|proof| proof.slices.reverse(), "out of order"),
        (|proof| proof.slices[0].kp = None, "has no kp"),
        (|proof| proof.slices[0].frame = None, "are missing"),
    ]);
    Solved::new("1/(s + 1)^3", "pi", "(slices = 1)").unwrap().assert_rejects(&[(
        |proof| {
            let stable = proof.pieces.iter().position(|piece| matches!(piece.because, Reason::Stable(_)));
            proof.pieces.truncate(stable.unwrap() + 1);
            proof.pieces.last_mut().unwrap().to = None;
        },
        "crosses the axis",
    )]);
    Solved::new("1/(1 - s)", "pi", "(slices = 1)").unwrap().assert_rejects(&[
        (|proof| segment(proof).step[0] = 0.into(), "does not span"),
        (|proof| segment(proof).start[0] = (-1000).into(), "does not span"),
    ]);
    Solved::new("1/(s - 1)", "pi", "(slices = 1)").unwrap().assert_rejects(&[
        (
            |proof| {
                proof
                    .pieces
                    .retain(|piece| piece.from.is_none() || matches!(piece.because, Reason::Stable(_)));
                proof.pieces[0].to = Some((-100).into());
            },
            "tolerance",
        ),
        (
            |proof| {
                let Reason::Stable(ray) = &mut proof.pieces.last_mut().unwrap().because else { panic!() };
                ray.step[0] = 0.into();
            },
            "does not span",
        ),
    ]);
}

#[test]
fn a_line_that_reaches_infinite_frequency_holds_the_line_at_each_kp() {
    for (plant, controller) in
        [("1/(s + 1)^2", "pid"), ("1/(s + 1)^3", "pi"), ("(s + 3)/(s^2*(s + 1))", "pid")]
    {
        let anchor = if controller == "pi" { "0.1 0.1" } else { "0.1 0.1 0.1" };
        let all = [branches(family(plant, controller), anchor, "1").unwrap()];
        let lines = |slab| field(&all, &slab, &[], 0, &mut work(53)).unwrap().lines;
        let wide = lines(Interval::new(9.0, f64::INFINITY));
        let mut decided = 0;
        for kp in [9.0, 12.0, 100.0] {
            for ((_, wide), (_, narrow)) in wide.iter().zip(lines(Interval::exactly(kp))) {
                let sizes = [-900.0, -8.0, -1.5, -0.3, 0.3, 1.5, 7.0, 900.0].map(Interval::exactly);
                for point in sizes.iter().flat_map(|x| sizes.iter().map(|y| [x.clone(), y.clone()])) {
                    let Some(side) = wide.holds.at(&point).sign().filter(|_| wide.weight == 2) else {
                        continue;
                    };
                    assert_eq!(narrow.holds.at(&point).sign(), Some(side), "{plant} at {kp}, {point:?}");
                    decided += 1;
                }
            }
        }
        assert!(decided > 0, "{plant}");
    }
}

#[test]
fn a_slope_holds_the_gains_at_which_the_real_part_changes_sign() {
    // Beyond the zero at √2, ki moves the real part the other way.
    for (plant, controller) in
        [("exp(-s)/(s + 1)^2", "pi"), ("exp(-s)/(s + 1)^2", "pd"), ("(s^2 + 2)/(s + 1)^3", "pi")]
    {
        let family = family(plant, controller);
        let all = [branches(family.clone(), "0.1 0.1", "20").unwrap()];
        let field = field(&all, &Interval::exactly(0.1), &[], 0, &mut work(53)).unwrap();
        let [fixed, moved, multiplier] =
            [&family.base, &family.direction(1), &family.multiplier().0].map(Floating::new);
        let real = |f: &Floating, omega: f64| {
            let product = f.at(omega) * multiplier.at(omega);
            if controller == "pd" { product.im } else { product.re }
        };
        let line = |omega: f64| Line {
            frequency: Some(Interval::exactly(omega)),
            weight: 2,
            ..field.lines[0].1.clone()
        };
        for omega in [0.3, 0.9, 1.7, 2.9, 4.5, 6.1] {
            let gain = -real(&fixed, omega) / real(&moved, omega);
            let (low, high) = (omega - 1e-4, omega + 1e-4);
            let sign = (real(&fixed, low) + gain * real(&moved, low)).signum() as i32;
            let side = |sign| {
                field.slopes[0](&line(low), &line(high), sign).unwrap().at(&[Interval::exactly(gain)]).sign()
            };
            assert_eq!((side(sign), side(-sign)), (Some(1), Some(-1)), "{plant}, {controller} at {omega}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn no_stable_gains_lie_outside_the_range(
        plant in plants(), controller in prop::sample::select(vec!["pi", "pd", "pid"]),
    ) {
        let solved = Solved::new(&plant, controller, "(slices = 1)");
        prop_assume!(solved.is_ok());
        let (solved, family) = (solved.unwrap(), family(&plant, controller));
        let near_ends = kp(&solved).iter().flat_map(|span| [span.from.range.low.to_f64() - 0.02, span.to.range.high.to_f64() + 0.02]);
        for gain in near_ends.chain([-2.1, -0.3, 0.1, 0.7, 3.3]).filter(|gain| gain.is_finite()) {
            if kp(&solved).iter().any(|span| span.from.range.low <= gain && span.to.range.high >= gain) {
                continue;
            }
            for others in ["0.01 0", "-0.01 0", "0.1 0.3", "0.5 -0.1", "1.1 0.9", "-0.3 -0.7"] {
                prop_assert_ne!(is_stable(&family, &decimals(&format!("{gain:.6} {others}"))), Some(true));
            }
        }
    }

    #[test]
    fn a_slab_holds_the_lines_and_the_offset_at_each_kp(plant in plants(), tenths in -20..20i32) {
        let several = family(&plant, "pi");
        let (from, to) = (decimal(&format!("{tenths}.1e-1")), decimal(&format!("{}.1e-1", tenths + 1)));
        let fixed = Family { base: several.at(&[from.number()]), ..several.with_shapes(&several.shapes[1..]) };
        let frame = Frame { anchor: decimals("0.0013"), tail: 400.into() };
        let (Ok(all), Ok(one)) =
            (branches(several, "0.0011 0.0013", "400"), Arrangement::<f64>::new(fixed, &frame, &mut work(53)))
        else {
            return Err(TestCaseError::reject("the frame does not suit"));
        };
        let (all, slab) = ([all], slab::<f64>(Some(&from), Some(&to), &work(53)));
        prop_assume!(!all[0].signs(&slab).contains(&None));
        let field = field(&all, &slab, &[], 0, &mut work(53)).unwrap();
        let lines = || field.lines.iter().map(|(_, line)| line).filter(|line| line.weight == 2);
        for (wide, narrow) in lines().zip(one.lines.iter().filter(|line| line.weight == 2)) {
            prop_assert!(wide.frequency.as_ref().unwrap().meets(narrow.frequency.as_ref().unwrap()));
            let threshold = |line: &Line<f64>| &line.holds.0[0] / &line.holds.0[1];
            prop_assert!(wide.sign == narrow.sign && threshold(wide).meets(&threshold(narrow)));
        }
        prop_assert_eq!(field.offsets[0], one.offset);
    }
}

//! For each rule: what it accepts, what it rejects, and a comparison with an independent computation.

mod arithmetic;
mod boxes;
mod claim;
mod counting;
mod cover;
mod design;
mod design_optimum;
mod farkas;
mod floating;
mod formulas;
mod interlacing;
mod itf1788;
mod margins;
mod measures;
mod plain_loop;
mod polygon;
mod range;
mod region_proofs;
mod region_rules;
mod regions;
mod roots;
mod rough;
mod sets;
mod step;
mod suitability;
mod ties;
mod zeros;

use proptest::test_runner::{Config, RngSeed};

use crate::Spec;
use crate::trusted::algebra::{Decimal, Number, Poly, Quasi};
use crate::trusted::arithmetic::Interval;
use crate::trusted::kernel::effort::at_rising_precision;
use crate::trusted::kernel::objective::{Set, SetProof};
use crate::trusted::kernel::sets::Family;
use crate::trusted::kernel::{Answer, Checked, Proof, Work, check};
use crate::trusted::model::{Loop, Problem};

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1788), failure_persistence: None, ..Config::default() }
}

fn work(bits: u32) -> Work {
    Work { bits, tolerance: 1e-6, budget: 200_000_000 }
}

fn penniless() -> Work {
    Work { budget: 0, ..work(53) }
}

fn problem(text: &str) -> Problem {
    Spec::parse(text).and_then(|spec| spec.source.problem()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn quasi(expression: &str) -> Quasi {
    problem(&format!("characteristic {expression}\nrequire stable"))
        .system
        .as_continuous()
        .unwrap()
        .characteristic()
}

fn poly(coefficients: &[i32]) -> Poly {
    Poly::new(coefficients.iter().copied().map(Number::Whole).collect())
}

fn feedback(plant: &str, controller: &str) -> Loop {
    let text = format!("plant {plant}\ncontroller {controller}\nfind derivation");
    problem(&text).system.as_loop().unwrap().clone()
}

fn family(plant: &str, controller: &str) -> Family {
    Family::of(&feedback(plant, controller), None)
}

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

fn decimals(texts: &str) -> Vec<Decimal> {
    texts.split_whitespace().map(decimal).collect()
}

/// Whether the interval is narrow and lies at the expected value, which is known to about nine digits.
fn is_near(range: &Interval<f64>, expected: f64) -> bool {
    [range.low, range.high].iter().all(|end| *end == expected || (end - expected).abs() < 1e-8)
}

#[track_caller]
fn assert_rejected<T>(outcome: Checked<T>, reason: &str) {
    let failure = outcome.err().unwrap_or_else(|| panic!("accepted, but expected: {reason}")).to_string();
    assert!(failure.contains(reason), "rejected because {failure}, but expected: {reason}");
}

/// A stabilizing set with the proof that the search finds for it.
struct Solved {
    spec: Spec,
    problem: Problem,
    proof: SetProof,
    set: Set,
}

/// A change to a true proof, and part of the reason for which it must then be rejected.
type Forgery = (fn(&mut SetProof), &'static str);

impl Solved {
    fn new(plant: &str, controller: &str, arguments: &str) -> Checked<Self> {
        let text = format!("plant {plant}\ncontroller {controller}\nfind stabilizing_set{arguments}");
        let (spec, problem) = (Spec::parse(&text).unwrap(), problem(&text));
        let goal = &problem.objectives[0].goal;
        let context = spec.source.context(&problem);
        let found = at_rising_precision(&mut work(53), |work| {
            let proof = crate::search::propose(&context, goal, None, &[], work)?;
            Ok((Answer::clone(&*check(&context, goal, &proof, work)?), proof))
        })?;
        let (Answer::Set(set), Proof::Set(proof)) = found else { panic!("the answer is no set") };
        Ok(Self { spec, problem, proof: *proof, set })
    }

    fn check(&self, proof: &Proof, work: &mut Work) -> Checked<()> {
        let goal = &self.problem.objectives[0].goal;
        check(&self.spec.source.context(&self.problem), goal, proof, work).map(drop)
    }

    #[track_caller]
    fn assert_rejects(&self, forgeries: &[Forgery]) {
        for (forge, reason) in forgeries {
            let mut proof = self.proof.clone();
            forge(&mut proof);
            assert_rejected(self.check(&Proof::Set(Box::new(proof)), &mut work(53)), reason);
        }
    }
}

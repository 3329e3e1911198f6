//! The sets under `specs/papers/` against the root count, so that their snapshots are more than a record.

use crate::support::claims::confirm;
use crate::support::files::{in_project, read};
use crate::support::plant::Plant;
use crate::support::random::Random;
use crate::support::report::{json, list, run};

#[test]
fn the_sets_of_the_papers_agree_with_the_root_count() {
    let two_intervals = Plant::new(&[1.0, 4.0, 23.0, 46.0, -12.0], &[1.0, 2.0, 23.0, 44.0, 97.0, 98.0], 0.1);
    let fifth_order = |delay| Plant::new(&[1.0, -4.0, 1.0, 2.0], &[1.0, 8.0, 32.0, 46.0, 46.0, 17.0], delay);
    let first_order = |lag, delay| Plant::new(&[1.0], &[lag, 1.0], delay);
    let unstable = Plant::new(&[1.0, -1.0], &[1.0, 0.8, -0.2], 0.0);
    let pade = Plant::new(&[-1.0, 2.0], &[5.0, 11.0, 2.0], 0.0);
    let (free, kp) = ([0.0; 3], |kp| [kp, 0.0, 0.0]);
    let mut random = Random::seeded(13);
    for (name, plant, fixed) in [
        ("two-gain-intervals", two_intervals, vec![free]),
        ("fifth-order-pid", fifth_order(1.0), vec![kp(1.0)]),
        ("fifth-order-complete-set", fifth_order(1.0), vec![free]),
        ("delay-free-fifth-order", fifth_order(0.0), vec![free, kp(1.0)]),
        ("first-order-pi", first_order(4.0, 1.0), vec![free]),
        ("first-order-three-shapes", first_order(4.0, 1.0), vec![free, kp(0.5), kp(1.0), kp(3.0)]),
        ("first-order-unstable", first_order(-4.0, 0.8), vec![free, kp(-4.0)]),
        ("delay-free-unstable-p", unstable.clone(), vec![free]),
        ("delay-free-unstable-pid", unstable, vec![free]),
        ("pade-first-order", pade, vec![free, kp(4.0), [4.0, 0.7, 0.0]]),
        ("pade-true-delay", first_order(5.0, 1.0), vec![free]),
    ] {
        let report = json(&run(&read(&in_project(&format!("specs/papers/{name}.pid")))).to_json());
        let sets = list(&report["results"]).iter().filter(|result| result["objective"] == "stabilizing_set");
        assert_eq!(sets.clone().count(), fixed.len(), "{name}");
        for (set, fixed) in sets.zip(fixed) {
            assert!(confirm(&plant, set, fixed, &mut random) > 0, "{name}");
        }
    }
}

//! First-order plants against their closed form.

use crate::support::closed_form::FirstOrder;
use crate::support::random::Random;
use crate::support::report::{answer, area, contains, encloses, list, polygons};

fn random_plant(random: &mut Random) -> FirstOrder {
    let sign = if random.one_in(2) { -1.0 } else { 1.0 };
    let (gain, lag, delay) = (random.decimal(0.2, 5.0), random.decimal(0.2, 6.0), random.decimal(0.1, 5.0));
    FirstOrder { gain, lag: sign * lag, delay }
}

/// It returns whether any gains stabilize the plant.
fn assert_kp_range(plant: FirstOrder) -> bool {
    let set = answer(&plant.plant().spec("pid", "find stabilizing_set(slices = 1)"));
    let (found, expected) = (list(&set["kp_range"]), plant.kp_range());
    assert_eq!(found.len(), expected.iter().len(), "{plant:?}: {set}");
    for (span, [from, to]) in found.iter().zip(expected) {
        assert!(
            encloses(&span["from"], from) && encloses(&span["to"], to),
            "{plant:?}: {span}, {from}, {to}"
        );
    }
    expected.is_some()
}

#[test]
fn the_range_of_kp_is_that_of_the_theorems() {
    let mut random = Random::seeded(1);
    let stabilizable = (0..80).filter(|_| assert_kp_range(random_plant(&mut random))).count();
    assert!((50..80).contains(&stabilizable), "{stabilizable}");
}

#[test]
fn an_unstable_plant_needs_a_lag_above_half_its_delay() {
    for (lag, stabilizable) in [(-0.49, false), (-0.5, false), (-0.51, true), (-1.0, true)] {
        assert_eq!(assert_kp_range(FirstOrder { gain: 1.0, lag, delay: 1.0 }), stabilizable);
    }
}

#[test]
fn the_closed_form_lies_between_the_inner_and_the_outer_polygon() {
    let (mut random, mut shapes) = (Random::seeded(2), 0);
    while shapes < 200 {
        let plant = random_plant(&mut random);
        let Some([low, high]) = plant.kp_range() else { continue };
        let kp = low + (high - low) * random.decimal(0.02, 0.98);
        let spec = plant.plant().spec(&format!("pid(kp = {kp})"), "find stabilizing_set");
        let (set, exact) = (answer(&spec), plant.polygon(kp));
        let ([inner], [outer]) = (&polygons(&set["inner"])[..], &polygons(&set["outer"])[..]) else {
            panic!("{spec} should have one polygon: {set}");
        };
        assert!(inner.iter().all(|vertex| contains(&exact, *vertex)), "{spec}{inner:?} is not in {exact:?}");
        assert!(exact.iter().all(|vertex| contains(outer, *vertex)), "{spec}{exact:?} is not in {outer:?}");
        assert!(area(outer) <= 1.0001 * area(inner), "{spec}");
        shapes += 1;
    }
}

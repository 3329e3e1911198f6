//! Answers about a box, checked against its plants one at a time.

use pidcert::{Spec, Status};

use crate::support::program::{Outcome, command, pidcert};
use crate::support::random::Random;
use crate::support::report::{answer, run};

const REQUIREMENTS: [&str; 7] = [
    "stable",
    "gain_margin >= 2.5",
    "phase_margin >= 50",
    "delay_margin >= 1.5",
    "peak_sensitivity <= 1.8",
    "peak_complementary <= 1.2",
    "decay_rate >= 0.08",
];

fn spec(gain: &str, delay: &str, kp: f64, requirement: &str) -> String {
    format!(
        "let K {gain}\nlet L {delay}\nplant K*exp(-L*s)/(4*s + 1)\n\
         controller ideal(kc = {kp}, ti = 4)\nrequire {requirement}"
    )
}

#[test]
fn no_plant_of_a_proved_box_fails_and_every_counterexample_does() {
    let mut random = Random::seeded(61);
    for requirement in REQUIREMENTS {
        let mut statuses = Vec::new();
        for kp in [random.decimal(0.7, 1.0), random.decimal(1.3, 2.5), random.decimal(4.6, 5.0)] {
            let text = spec("in [0.8, 1.2]", "in [0.8, 1.2]", kp, requirement);
            let found = answer(&text);
            if let Some(plant) = found["counterexample"].as_object() {
                let [gain, delay] =
                    ["K", "L"].map(|name| format!("{name}={}", plant[name].as_str().unwrap()));
                let alone = pidcert(&["run", "-", "--set", &gain, "--set", &delay], &text);
                assert_eq!(alone.code, Some(1), "{text}\n{alone:?}");
            } else {
                for _ in 0..10 {
                    let [gain, delay] = [(); 2].map(|()| random.decimal(0.8, 1.2).to_string());
                    let alone = Spec::parse(&text).unwrap().set("K", &gain).set("L", &delay).run().unwrap();
                    assert_eq!(alone.verdict(), Status::Proved, "{text}\n{alone}");
                }
            }
            statuses.push(found["status"].clone());
        }
        assert!(statuses[0] == "proved" && statuses[2] == "refuted", "{requirement}: {statuses:?}");
    }
}

#[test]
fn a_box_of_zero_width_gives_the_nominal_answer() {
    for requirement in REQUIREMENTS {
        for kp in [1.0, 3.0, 9.0] {
            let flat = answer(&spec("in [1, 1]", "= 1 +- 0", kp, requirement));
            assert_eq!(flat, answer(&spec("= 1", "= 1", kp, requirement)));
        }
    }
}

#[test]
fn kharitonov_agrees_with_the_general_method() {
    let (mut random, mut verdicts) = (Random::seeded(62), Vec::new());
    for _ in 0..12 {
        let [a, b, c] = [(2.5, 5.0), (4.0, 8.0), (1.0, 6.0)].map(|(low, high)| random.decimal(low, high));
        let names = format!("let A = {a} +- 15%\nlet B = {b} +- 15%\nlet C = {c} +- 15%");
        // A stable factor changes no verdict, but puts each name in two coefficients.
        let [interval, general] = ["1", "(s + 1)"].map(|factor| {
            answer(&format!(
                "{names}\ncharacteristic {factor}*(s^4 + A*s^3 + B*s^2 + 5*s + C)\nrequire stable"
            ))
        });
        assert!(interval["kharitonov"].is_array() && general["kharitonov"].is_null());
        assert_eq!(interval["status"], general["status"], "{names}");
        verdicts.push(general["status"] == "proved");
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false));
}

#[test]
fn the_number_of_threads_changes_no_byte() {
    let text = spec("= 1 +- 20%", "= 1 +- 20%", 1.5, "stable\nrequire peak_sensitivity <= 1.5");
    let [one, two] = ["1", "2"].map(|threads| {
        let mut program = command(&["run", "-", "--json"], &text);
        Outcome::from(program.env("RAYON_NUM_THREADS", threads).output().unwrap()).out
    });
    assert_eq!(one, two);
    assert_eq!(one.trim_end(), run(&text).to_json().trim_end());
}

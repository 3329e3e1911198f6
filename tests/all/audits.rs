//! Margins, roots and ties of one tuning, each checked against another objective.

use pidcert::Status;

use crate::support::random::Random;
use crate::support::report::{answer, list, pair, run};

fn verdict(spec: &str) -> Status {
    run(spec).verdict()
}

#[test]
fn a_loop_is_stable_just_inside_each_margin_and_not_just_outside() {
    let (mut random, mut lower_margins) = (Random::seeded(51), 0);
    for case in 0..12 {
        let (delay, kp) = (random.decimal(0.05, 0.2), random.decimal(1.6, 2.5));
        let (pole, ki) = (if case % 2 == 0 { 1 } else { -1 }, random.decimal(0.1, 0.5));
        let spec = |change: &str, objective: &str| {
            let plant = format!("{change}*exp(-{delay}*s)/((s + {pole})*(0.1*s + 1))");
            format!("plant {plant}\ncontroller pi(kp = {kp}, ki = {ki})\n{objective}")
        };
        let found = answer(&spec("1", "find margins"));
        let [up, down, extra] =
            ["gain_margin", "gain_margin_down", "delay_margin"].map(|it| pair(&found[it]));
        let mut changes = vec![
            [format!("{}*0.99999", up[0]), format!("{}*1.00001", up[1])],
            [format!("exp(-{}*0.99999*s)", extra[0]), format!("exp(-{}*1.00001*s)", extra[1])],
        ];
        // With one crossover, the phase margin is the lag that some extra delay adds there.
        let [crossover] = list(&found["crossovers"]) else { panic!("{found}") };
        let lag = pair(&found["phase_margin"])[0].to_radians() / pair(&crossover["frequency"])[0];
        changes.push([0.9999, 1.0001].map(|share| format!("exp(-{}*s)", lag * share)));
        if down[0] > 0.0 {
            changes.push([format!("{}*1.00001", down[1]), format!("{}*0.99999", down[0])]);
            lower_margins += 1;
        }
        for [inside, outside] in
            changes.iter().map(|both| both.each_ref().map(|it| spec(it, "require stable")))
        {
            assert_eq!((verdict(&inside), verdict(&outside)), (Status::Proved, Status::Refuted), "{inside}");
        }
    }
    assert_eq!(lower_margins, 6);
}

#[test]
fn the_three_controller_forms_agree_after_conversion() {
    let mut random = Random::seeded(52);
    for _ in 0..8 {
        let [kc, ti, td] = [(0.3, 1.5), (3.0, 8.0), (0.2, 1.0)].map(|(low, high)| random.decimal(low, high));
        let head = format!(
            "let F = {td}/10\nlet P = {kc}*(1 + ({td} - F)/{ti})\nlet I = {kc}/{ti}\n\
             let D = {kc}*{td} - P*F\nplant exp(-0.5*s)/((4*s + 1)*(s + 1))"
        );
        let [series, parallel, ideal, written] = [
            format!("series(kc = {kc}, ti = {ti}, td = {td}, n = 10)"),
            "pid(kp = P, ki = I, kd = D, filter = F)".into(),
            "ideal(kc = P, ti = P/I, td = D/P, n = D/(P*F))".into(),
            format!("{kc}*(1 + 1/({ti}*s))*({td}*s + 1)/(F*s + 1)"),
        ]
        .map(|controller| answer(&format!("{head}\ncontroller {controller}\nfind margins")));
        assert_eq!((&series, &series), (&parallel, &ideal));
        let ([a, b], [c, d]) = (pair(&series["phase_margin"]), pair(&written["phase_margin"]));
        assert!(a <= d && c <= b, "{series}\n{written}");
    }
}

#[test]
fn the_listed_roots_add_up_to_the_count() {
    let mut random = Random::seeded(53);
    for _ in 0..12 {
        let (gain, delay) = (random.decimal(3.0, 30.0), random.decimal(1.0, 3.0));
        let spec = format!("characteristic (s - 1)*(s + 2) - {gain}*exp(-{delay}*s) + exp(-0.3*s)");
        let weight = |root: &serde_json::Value| {
            root["multiplicity"].as_u64().unwrap() * if pair(&root["im"])[0] > 0.0 { 2 } else { 1 }
        };
        let found = answer(&format!("{spec}\nfind roots(right_of = 0)"));
        let total: u64 = list(&found["roots"]).iter().map(weight).sum();
        assert_eq!(answer(&format!("{spec}\nrequire stable"))["unstable_roots"], total, "{spec}");
    }
}

#[test]
fn algebra_settles_exact_ties() {
    for (plant, measure, value) in [
        ("1/(s + 1)^3", "gain_margin", "8"),
        ("0.5*(s + 1)*exp(-s)/(s + 2)", "gain_margin", "2"),
        ("2*exp(-0.1*s)/(s - 1)", "gain_margin_down", "0.5"),
        ("1/s", "phase_margin", "90"),
        ("1/s", "peak_complementary", "1"),
        ("0.25*exp(-s)/s", "peak_complementary", "1"),
        ("2/(s*(s + 3))", "decay_rate", "1"),
        ("5/(s*(s + 2))", "decay_rate", "1"),
    ] {
        for (bound, status) in [
            (format!(">= {value}"), "proved"),
            (format!("<= {value}"), "proved"),
            (format!(">= {value} + 1e-20"), "refuted"),
            (format!("<= {value} - 1e-20"), "refuted"),
        ] {
            let spec = format!("plant {plant}\ncontroller p(kp = 1)\nrequire {measure} {bound}");
            assert_eq!(answer(&spec)["status"], status, "{spec}");
        }
    }
}

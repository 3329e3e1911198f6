//! Proved step responses, against closed forms, exact arithmetic and a plain simulation.

use std::f64::consts::PI;

use rug::Rational;
use serde_json::{Value, json};

use crate::support::program::pidcert;
use crate::support::random::Random;
use crate::support::report::{answer, certified, encloses, json, list, number, pair, run};

const FIGURES: &str = "find overshoot\nfind undershoot\nfind rise_time\nfind settling_time\nfind load_peak\n";
const PI_LOOP: &str = "plant exp(-s)/(4*s + 1)\ncontroller pi(kp = 2, ki = 0.5)\n";
const BOX: &str =
    "let K = 2 +- 10%\nlet L = 1 +- 20%\nplant K*exp(-L*s)/(5*s + 1)\ncontroller pi(kp = 1.1, ki = 0.22)\n";

/// The figure is enclosed, and as sharply as the manual says.
#[track_caller]
fn assert_is(spec: &str, figure: &str, expected: f64) {
    let value = answer(&format!("{spec}\nfind {figure}"))["value"].take();
    let [low, high] = pair(&value);
    let allowed = if figure.ends_with("shoot") { 0.02 } else { 2e-4 * expected };
    assert!(
        encloses(&value, expected) && high - low <= allowed,
        "{spec}: {figure} is {expected}, not {value}"
    );
}

#[test]
fn a_first_order_loop_has_its_closed_forms_in_any_unit_and_with_either_sign() {
    // K = −0.5 under kp = 1 has a negative final value.
    for (gain, lag) in [(3.0, 2.0), (3.0, 2e-6), (-0.5, 7200.0)] {
        let spec = format!("plant {gain}/({lag}*s + 1)\ncontroller p(kp = 1)");
        let closed = lag / (1.0 + gain);
        assert_is(&spec, "overshoot", 0.0);
        assert_is(&spec, "undershoot", 0.0);
        assert_is(&spec, "rise_time", closed * 9f64.ln());
        assert_is(&spec, "settling_time", closed * 50f64.ln());
        assert_is(&spec, "load_peak", f64::abs(gain / (1.0 + gain)));
    }
}

#[test]
fn a_second_order_loop_overshoots_as_its_damping_says() {
    for zeta in [0.02f64, 0.3, 0.7, 0.9] {
        let spec = format!("closed_loop 1/(s^2 + 2*{zeta}*s + 1)");
        assert_is(&spec, "overshoot", 100.0 * (-PI * zeta / (1.0 - zeta * zeta).sqrt()).exp());
    }
}

#[test]
fn an_inverse_response_has_its_undershoot() {
    // y = 1 − e^(−t)·(1 + 3t), which is least at t = 2/3.
    assert_is("closed_loop (1 - 2*s)/(s + 1)^2", "undershoot", 100.0 * (3.0 * (-2f64 / 3.0).exp() - 1.0));
}

#[test]
fn an_overshoot_is_found_long_after_the_response_seems_to_have_settled() {
    // y = 1 − e^(−t) + 0.015·(e^(−t/2e5) − e^(−t/1e5)), whose second part peaks at a quarter of that.
    let spec = "closed_loop 1/(s + 1) + 0.015*(1/(1e5*s + 1) - 1/(2e5*s + 1))";
    assert_is(spec, "overshoot", 0.375);
    let refuted = answer(&format!("{spec}\nrequire overshoot <= 0.3%"));
    assert_eq!(refuted["status"], "refuted");
    assert!(number(&refuted["time"][0]) > 1e5, "{refuted}");
}

#[test]
fn a_delay_agrees_with_the_method_of_steps_in_fractions() {
    // y′(t) = k·(1 − y(t − 1)) for k = 4/5. On each unit of time, y is a polynomial in the time since its start.
    let mut piece = vec![Rational::new()];
    let mut highest = 0.0f64;
    for _ in 0..6 {
        let mut next = vec![piece.iter().sum::<Rational>()];
        for (power, coefficient) in piece.iter().enumerate() {
            let error = Rational::from(u8::from(power == 0)) - coefficient;
            next.push(error * Rational::from((4, 5 * (power as u32 + 1))));
        }
        piece = next;
        let at = |t: f64| piece.iter().rev().fold(0.0, |sum, c| sum * t + c.to_f64());
        highest = (0..=100_000).map(|k| at(f64::from(k) * 1e-5)).fold(highest, f64::max);
    }
    assert_is("plant exp(-s)/s\ncontroller p(kp = 0.8)", "overshoot", 100.0 * (highest - 1.0));
}

#[test]
fn a_response_of_jumps_has_its_figures() {
    // y = ⅓·(1 − (−½)ᵏ) from time 0.1·k on.
    let spec = "plant exp(-0.1*s)\ncontroller p(kp = 0.5)";
    assert_is(spec, "overshoot", 50.0);
    assert_is(spec, "settling_time", 0.6);

    // Both paths jump at each whole time: y = 0, ½, ½, ⅜, … towards 3/7.
    assert_is("plant exp(-s) + 0.5*exp(-2*s)\ncontroller p(kp = 0.5)", "overshoot", 50.0 / 3.0);

    let deadbeat = "sample_time 1\nplant z^-1\ncontroller z/(z - 1)";
    assert_is(deadbeat, "settling_time", 1.0);
    assert_is(deadbeat, "load_peak", 1.0);
}

#[test]
fn a_weight_may_be_the_only_name_of_a_box() {
    let spec = "let B in [0.5, 1]\nplant exp(-s)/(4*s + 1)\ncontroller pi(kp = 2, ki = 0.5, b = B)";
    assert_eq!(answer(&format!("{spec}\nrequire overshoot <= 4.1"))["status"], "proved");
}

/// K·(e^(−L₁s) + second·e^(−L₂s))/((T1·s + 1)(T2·s + 1)) under a filtered PID with weights.
#[derive(Debug)]
struct Case {
    lags: [f64; 2],
    delays: [f64; 2],
    second: f64,
    gains: [f64; 3],
    weights: [f64; 2],
    period: Option<f64>,
}

const STEP: f64 = 5e-4;
const FILTER: f64 = 0.2;

impl Case {
    fn spec(&self) -> String {
        let Self { lags: [t1, t2], delays: [l1, l2], second, gains: [kp, ki, kd], weights: [b, c], .. } =
            self;
        let sampling = self.period.map_or(String::new(), |period| format!("sample_time {period}\n"));
        format!(
            "{sampling}plant (exp(-{l1}*s) + {second}*exp(-{l2}*s))/(({t1}*s + 1)*({t2}*s + 1))\n\
             controller pid(kp = {kp}, ki = {ki}, kd = {kd}, filter = {FILTER}, b = {b}, c = {c})\n"
        )
    }

    /// The output at each step. The plant's input is constant over a step, at its value in the middle.
    fn simulated(&self, setpoint: f64, load: f64) -> Vec<f64> {
        let ([kp, ki, kd], [b, c]) = (self.gains, self.weights);
        let lag = |state: f64, input: f64, time: f64| input + (state - input) * (-STEP / time).exp();
        let (mut inputs, mut outputs) = (Vec::new(), vec![0.0]);
        let (mut inner, mut integral, mut filtered, mut control) = (0.0, 0.0, 0.0, 0.0);
        for step in 0..400_000usize {
            let delayed =
                |delay: f64| step.checked_sub((delay / STEP).round() as usize).map_or(0.0, |k| inputs[k]);
            let next_inner =
                lag(inner, delayed(self.delays[0]) + self.second * delayed(self.delays[1]), self.lags[0]);
            let output = outputs[step];
            outputs.push(lag(output, (inner + next_inner) / 2.0, self.lags[1]));
            inner = next_inner;
            match self.period {
                None => {
                    let middle = (output + outputs[step + 1]) / 2.0;
                    let next_filtered = lag(filtered, c * setpoint - middle, FILTER);
                    control = kp * (b * setpoint - middle)
                        + ki * (integral + STEP / 2.0 * (setpoint - middle))
                        + kd * (next_filtered - filtered) / STEP;
                    integral += STEP * (setpoint - middle);
                    filtered = next_filtered;
                }
                Some(period) if step % (period / STEP).round() as usize == 0 => {
                    integral += period * (setpoint - output);
                    let rate = (c * setpoint - output - filtered) / (FILTER + period);
                    filtered += period * rate;
                    control = kp * (b * setpoint - output) + ki * integral + kd * rate;
                }
                Some(_) => {}
            }
            inputs.push(control + load);
        }
        outputs
    }

    fn figures(&self) -> [f64; 5] {
        let outputs = self.simulated(1.0, 0.0);
        let highest =
            |values: &[f64], height: fn(f64) -> f64| values.iter().copied().map(height).fold(0.0, f64::max);
        let reaching = |level: f64| STEP * outputs.iter().position(|y| *y >= level).unwrap() as f64;
        [
            100.0 * highest(&outputs, |y| y - 1.0),
            100.0 * highest(&outputs, |y| -y),
            reaching(0.9) - reaching(0.1),
            STEP * outputs.iter().rposition(|y| (y - 1.0).abs() > 0.02).unwrap() as f64,
            highest(&self.simulated(0.0, 1.0), f64::abs),
        ]
    }
}

#[test]
fn each_enclosure_of_a_random_loop_holds_a_fine_simulation_of_it() {
    let mut random = Random::seeded(20);
    for place in 0..30 {
        let case = Case {
            lags: [random.decimal(1.0, 4.0), random.decimal(0.1, 1.0)],
            delays: [random.decimal(0.05, 0.8), random.decimal(0.9, 1.5)],
            second: if place % 3 == 0 { random.decimal(-0.3, 0.5) } else { 0.0 },
            gains: [random.decimal(0.3, 1.0), random.decimal(0.2, 0.45), random.decimal(0.05, 0.4)],
            weights: [random.decimal(-0.5, 1.0), random.decimal(0.0, 1.0)],
            period: (place % 2 == 1).then(|| *random.pick(&[0.01, 0.1, 0.5])),
        };
        let found = certified(&(case.spec() + FIGURES + "find step_response"));
        let slack = [2e-4, 2e-4, 1.5 * STEP, 1.5 * STEP, 2e-6];
        for ((result, expected), slack) in list(&found["results"]).iter().zip(case.figures()).zip(slack) {
            let [low, high] = pair(&result["value"]);
            assert!(
                low - slack <= expected && expected <= high + slack,
                "{case:?}: {expected}, but {result}"
            );
        }
        // The estimate knows of the weights too.
        let estimate = found["results"][5]["setpoint"]["rise_time"].as_f64().unwrap();
        assert!((estimate / number(&found["results"][2]["value"][0]) - 1.0).abs() < 2e-3, "{case:?}");
    }
}

#[test]
fn the_weights_change_no_frequency_measure_and_are_those_of_the_parallel_form() {
    let with = |controller: &str, objectives: &str| {
        certified(&format!("plant exp(-s)/(4*s + 1)^2\ncontroller {controller}\n{objectives}"))["results"]
            .take()
    };
    let frequencies = "find margins\nfind bandwidth";
    assert_eq!(with("pi(kp = 1, ki = 0.2, b = 0)", frequencies), with("pi(kp = 1, ki = 0.2)", frequencies));
    let series = with("series(kc = 1, ti = 4, td = 1, b = 0.5, c = 0)", "find overshoot");
    let parallel = with("pid(kp = 1.25, ki = 0.25, kd = 1, b = 0.5, c = 0)", "find overshoot");
    assert!(number(&series[0]["value"][0]) > 1.0);
    assert_eq!(series, parallel);
}

#[test]
fn a_box_is_proved_just_above_its_worst_plant_and_refuted_just_below() {
    for figure in ["overshoot", "rise_time", "settling_time", "load_peak"] {
        let mut worst = 0.0f64;
        for gain in [1.8, 1.9, 2.0, 2.1, 2.2] {
            for delay in [0.8, 0.9, 1.0, 1.1, 1.2] {
                let plant =
                    format!("plant {gain}*exp(-{delay}*s)/(5*s + 1)\ncontroller pi(kp = 1.1, ki = 0.22)");
                worst = worst.max(number(&answer(&format!("{plant}\nfind {figure}"))["value"][0]));
            }
        }
        let proved = answer(&format!("{BOX}require {figure} <= {:.4}", 1.05 * worst));
        assert!(proved["status"] == "proved" && number(&proved["worst"][1]) >= worst, "{proved}");
        let refuted = answer(&format!("{BOX}require {figure} <= {:.4}", 0.99 * worst));
        assert!(refuted["counterexample"].is_object() && refuted["time_at_plant"].is_array(), "{refuted}");
    }
}

#[test]
fn a_worst_plant_inside_the_box_is_not_missed() {
    // The damping is least at a = 1.3, where the overshoot is 25.383%.
    let spec = "let a in [0, 2]\nclosed_loop 1/(s^2 + (0.8 + (a - 1.3)^2)*s + 1)\nrequire overshoot <=";
    assert_eq!(answer(&format!("{spec} 25.3"))["status"], "refuted");
    assert_eq!(answer(&format!("{spec} 26"))["status"], "proved");
}

#[test]
fn an_optimum_meets_a_requirement_on_its_response() {
    let results = certified("plant exp(-s)/(4*s + 1)\ncontroller pi(kp = 2)\nrequire overshoot <= 4.052\nfind optimum(maximize = ki)")["results"].take();
    assert_eq!(results[0]["status"], "proved");
    assert!((0.495..=0.5001).contains(&number(&results[1]["recommended"]["ki"])), "{results}");
}

#[test]
fn what_cannot_be_proved_is_undecided_with_an_estimate_and_its_advice_works() {
    let calm = "plant exp(-s)/(4*s + 1)\ncontroller pi(kp = 1, ki = 0.2)\nrequire overshoot <=";
    let open = json(&run(&format!("{calm} 0")).to_json())["results"][0].take();
    assert!(open["reason"].as_str().unwrap().contains("estimates 0%, with no proof"), "{open}");
    assert!(open["help"].as_str().unwrap().contains("0.01%"), "{open}");
    assert_eq!(answer(&format!("{calm} 0.01%"))["status"], "proved");
    assert_eq!(
        answer("plant exp(-s)/(s + 1)\ncontroller p(kp = 3)\nrequire overshoot >= 0")["status"],
        "refuted"
    );
}

#[test]
fn a_table_and_a_page_show_the_figures() {
    let folder = tempfile::tempdir().unwrap();
    let [spec, page] = ["loop.pid", "page.html"].map(|name| folder.path().join(name).display().to_string());
    std::fs::write(
        &spec,
        "input b\nplant exp(-s)/(4*s + 1)\ncontroller pi(kp = 2, ki = 0.5, b = b)\nrequire overshoot <= 3%",
    )
    .unwrap();
    let rows = pidcert(&["audit", &spec, "-", "--json"], "tag,b\nA,1\nB,0.5\n").out;
    let verdicts: Vec<Value> = rows.lines().map(|line| json(line)["verdict"].take()).collect();
    assert_eq!(verdicts, ["refuted", "proved"]);

    pidcert(&["run", "-", "--html", &page], format!("{BOX}require overshoot <= 8"));
    let drawn = std::fs::read_to_string(&page).unwrap();
    for part in ["class=\"spread", "the plant that fails", "overshoot ≤ 8%"] {
        assert!(drawn.contains(part), "{part}");
    }
}

#[track_caller]
fn assert_rejected(honest: &Value, place: &str, forge: fn(&mut Value), reason: &str) {
    let mut forged = honest.clone();
    forge(forged.pointer_mut(place).unwrap_or_else(|| panic!("there is no {place}")));
    let verification = pidcert::verify(forged.to_string().as_bytes()).unwrap();
    assert!(
        verification.flaws().iter().any(|flaw| flaw.contains(reason)),
        "{place}: {:?}",
        verification.flaws()
    );
}

fn entries(list: &mut Value) -> &mut Vec<Value> {
    list.as_array_mut().unwrap()
}

#[test]
fn a_forged_response_is_rejected() {
    const TOO_WIDE: &str = "cannot be told from its bound";
    let honest = certified(&format!("{PI_LOOP}require overshoot <= 4.06"));
    let response = "/proofs/0/nominal/response";
    let slightly_off = |states: &mut Value| {
        for piece in entries(states).iter_mut().flat_map(entries) {
            entries(piece).iter_mut().for_each(|it| *it = json!(it.as_f64().unwrap() * 0.999));
        }
    };
    // It stops before its peak, so it seems to have no overshoot.
    let early_tail = |response: &mut Value| {
        entries(&mut response["lengths"]).truncate(3);
        entries(&mut response["states"]).iter_mut().for_each(|state| entries(state).truncate(3));
    };
    assert_rejected(&honest, &format!("{response}/states"), slightly_off, TOO_WIDE);
    assert_rejected(&honest, response, early_tail, TOO_WIDE);
    assert_rejected(&honest, &format!("{response}/ticks"), |it| *it = json!("1000"), TOO_WIDE);
    assert_rejected(&honest, &format!("{response}/ticks"), |it| *it = json!("-1"), "a tick has no length");
    assert_rejected(&honest, &format!("{response}/lengths/1"), |it| *it = json!(0), "a piece has no length");
    assert_rejected(&honest, &format!("{response}/lengths/1"), |it| *it = json!(i64::MAX), "ends too late");
    assert_rejected(&honest, &format!("{response}/states"), |it| entries(it).truncate(2), "lacks a state");
    assert_rejected(&honest, &format!("{response}/states/0"), |it| entries(it).truncate(2), "lacks a piece");

    let sampled = "sample_time 0.25\nplant exp(-1.1*s)/(4*s + 1)\ncontroller pi(kp = 1.5, ki = 0.45)";
    let honest = certified(&format!("{sampled}\nrequire overshoot <= 8.18"));
    assert_rejected(&honest, &format!("{response}/states"), slightly_off, TOO_WIDE);

    let honest = certified(&format!("{PI_LOOP}find settling_time\nfind rise_time"));
    assert_rejected(&honest, "/proofs/0/nominal/time", |it| *it = json!("7"), "may be within its band");
    assert_rejected(&honest, "/proofs/1/nominal/time", |it| *it = json!("4"), "may have risen");
}

#[test]
fn a_forged_box_is_rejected() {
    let honest = certified(&format!("{BOX}require overshoot <= 11"));
    let cells = "/proofs/0/cells";
    assert_rejected(&honest, &format!("{cells}/cuts"), |it| drop(entries(it).pop()), "do not cover the box");
    assert_rejected(
        &honest,
        &format!("{cells}/cuts"),
        |it| entries(it).push(Value::Null),
        "belongs to no cell",
    );
    assert_rejected(&honest, &format!("{cells}/cuts"), |it| *it = json!([null]), "past its bound");
    assert_rejected(
        &honest,
        &format!("{cells}/corners"),
        |it| drop(entries(it).remove(0)),
        "has no response",
    );
    assert_rejected(&honest, &format!("{cells}/corners/0/at/0"), |it| *it = json!(-1), "outside the box");
    assert_rejected(&honest, &format!("{cells}/decay"), |it| *it = json!("2"), "could not be settled");
    assert_rejected(&honest, &format!("{cells}/decay"), |it| *it = json!("0"), "not positive");
}

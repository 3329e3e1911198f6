//! Sampled loops, against a recursion of the closed loop's own states that shares nothing with the kernel.

use num_complex::Complex64;
use pidcert::Spec;
use serde_json::Value;

type Matrix = Vec<Vec<f64>>;

fn results(spec: &str) -> Vec<Value> {
    let report =
        Spec::parse(spec).and_then(|spec| spec.run()).unwrap_or_else(|error| panic!("{spec}: {error}"));
    let json: Value = serde_json::from_str(&report.certificate()).unwrap();
    assert!(verifies(&json), "{spec}");
    json["results"].as_array().unwrap().clone()
}

fn verifies(certificate: &Value) -> bool {
    pidcert::verify(certificate.to_string().as_bytes()).is_ok_and(|found| found.holds())
}

fn ends(enclosure: &Value) -> [f64; 2] {
    [0, 1].map(|end| enclosure[end].as_str().unwrap_or_else(|| panic!("{enclosure}")).parse().unwrap())
}

#[track_caller]
fn assert_near(enclosure: &Value, expected: f64, share: f64) {
    let [low, high] = ends(enclosure);
    let slack = share * expected.abs();
    assert!(low - slack <= expected && expected <= high + slack, "{enclosure} misses {expected}");
}

struct Random(u64);

impl Random {
    /// A number of three decimals.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (1e3 * (low + (high - low) * (self.0 >> 11) as f64 / (1u64 << 53) as f64)).round() / 1e3
    }
}

fn product(a: &Matrix, b: &Matrix) -> Matrix {
    let entry = |row: &[f64], column: usize| row.iter().zip(b).map(|(x, other)| x * other[column]).sum();
    a.iter().map(|row| (0..b.len()).map(|column| entry(row, column)).collect()).collect()
}

/// (b0 + b1·s + b2·s²)·e^(−delay·s)/(a0 + a1·s + s²) under a backward PI.
#[derive(Clone, Copy)]
struct Model {
    above: [f64; 3],
    below: [f64; 2],
    delay: f64,
    period: f64,
    kp: f64,
    ki: f64,
}

impl Model {
    fn random(random: &mut Random) -> Self {
        let through = if random.between(0.0, 1.0) < 0.3 { random.between(-0.3, 0.3) } else { 0.0 };
        Self {
            above: [random.between(0.3, 2.0), random.between(-0.3, 0.6), through],
            below: [random.between(0.2, 3.0), random.between(0.1, 4.0)],
            delay: random.between(0.01, 1.2),
            period: random.between(0.15, 1.0),
            kp: random.between(0.05, 2.5),
            ki: random.between(0.02, 0.5),
        }
    }

    fn plant(&self, delay: &str) -> String {
        let Self { above: [b0, b1, b2], below: [a0, a1], period, .. } = self;
        format!(
            "sample_time {period}\nplant ({b0} + ({b1})*s + ({b2})*s^2)*exp(-{delay}*s)/({a0} + {a1}*s + s^2)\n"
        )
    }

    fn spec(&self, objectives: &str) -> String {
        format!(
            "{}controller pi(kp = {}, ki = {})\n{objectives}",
            self.plant(&self.delay.to_string()),
            self.kp,
            self.ki
        )
    }

    /// The plant's state after a time with a constant input, by Runge and Kutta's method.
    fn flow(&self, mut x: [f64; 2], input: f64, time: f64) -> [f64; 2] {
        let slope = |x: [f64; 2]| [x[1], input - self.below[0] * x[0] - self.below[1] * x[1]];
        let moved = |x: [f64; 2], by: [f64; 2], step: f64| [x[0] + step * by[0], x[1] + step * by[1]];
        let step = time / 400.0;
        for _ in 0..400 {
            let a = slope(x);
            let b = slope(moved(x, a, step / 2.0));
            let c = slope(moved(x, b, step / 2.0));
            let d = slope(moved(x, c, step));
            x = moved(x, [0, 1].map(|k| a[k] + 2.0 * b[k] + 2.0 * c[k] + d[k]), step / 6.0);
        }
        x
    }

    /// One sample of the closed loop. The state is the plant's, the integral, and the past outputs, latest first.
    fn step(&self, state: &[f64]) -> Vec<f64> {
        let whole = (self.delay / self.period).ceil() as usize;
        let late = self.delay - (whole - 1) as f64 * self.period;
        let [b0, b1, b2] = self.above;
        let old = state[2 + whole];
        let output = (b0 - b2 * self.below[0]) * state[0] + (b1 - b2 * self.below[1]) * state[1] + b2 * old;
        let integral = state[2] - self.period * output;
        let mut outputs = vec![self.ki * integral - self.kp * output];
        outputs.extend(&state[3..2 + whole]);
        let plant =
            self.flow(self.flow([state[0], state[1]], old, late), outputs[whole - 1], self.period - late);
        [&plant[..], &[integral], &outputs].concat()
    }

    /// −ln(spectral radius)/h, by squaring the closed loop's matrix.
    fn decay_rate(&self) -> f64 {
        let order = 3 + (self.delay / self.period).ceil() as usize;
        let unit = |place: usize| (0..order).map(|k| f64::from(k == place)).collect::<Vec<_>>();
        let mut power: Matrix = (0..order).map(|place| self.step(&unit(place))).collect();
        let mut logarithm = 0.0;
        for squarings in 0..45 {
            let size = power.iter().flatten().fold(0.0, |most: f64, entry| most.max(entry.abs()));
            logarithm += size.ln() / 2f64.powi(squarings);
            power.iter_mut().flatten().for_each(|entry| *entry /= size);
            power = product(&power, &power);
        }
        -logarithm / self.period
    }

    fn scaled(&self, factor: f64) -> Self {
        Self { kp: self.kp * factor, ki: self.ki * factor, ..*self }
    }

    /// The loop gain at z = e^(jθ), from the plant's response to one held pulse.
    fn loop_gain(&self) -> impl Fn(f64) -> Complex64 + use<> {
        let open = Self { kp: 0.0, ki: 0.0, ..*self };
        let order = 3 + (self.delay / self.period).ceil() as usize;
        let mut state = vec![0.0; order];
        // The pulse is the integral's doing for one sample.
        state[2] = 1.0;
        state = Self { ki: 1.0, ..open }.step(&state);
        let mut pulse = Vec::new();
        while pulse.len() < 20 || state[..2].iter().any(|x| x.abs() > 1e-13) {
            let next = open.step(&state);
            pulse.push((state[2] - next[2]) / self.period);
            state = next;
            state[2] = 0.0;
        }
        let Self { kp, ki, period, .. } = *self;
        move |angle| {
            let back = Complex64::from_polar(1.0, -angle);
            let plant = pulse.iter().rev().fold(Complex64::ZERO, |sum, value| (sum + value) * back);
            (kp + ki * period / (1.0 - back)) * plant
        }
    }
}

#[test]
fn stability_rates_and_roots_agree_with_the_recursion() {
    let mut random = Random(1);
    let mut stable = 0;
    for _ in 0..60 {
        let model = Model::random(&mut random);
        let found = results(&model.spec("require stable\nfind decay_rate\nfind roots(outside = 0.2)"));
        let rate = model.decay_rate();
        assert_eq!(found[0]["status"], if rate > 0.0 { "proved" } else { "refuted" });
        assert_near(&found[1]["value"], rate, 1e-6);
        let largest = &found[2]["roots"][0];
        let size = ends(&largest["re"])[0].hypot(ends(&largest["im"])[0]);
        assert!((size - (-rate * model.period).exp()).abs() < 1e-5, "{largest}");
        stable += usize::from(rate > 0.0);
    }
    assert!((8..55).contains(&stable), "{stable}");
}

#[test]
fn margins_agree_with_the_recursion_and_the_pulse_response() {
    let mut random = Random(2);
    let models = std::iter::repeat_with(|| Model::random(&mut random));
    for model in models.filter(|model| model.below[1] > 0.8 && model.decay_rate() > 0.0).take(20) {
        let found = results(&model.spec("find margins\nfind disk_margin\nfind bandwidth"));
        let [low, high] = ends(&found[0]["gain_margin"]);
        assert!(
            model.scaled(0.999 * low).decay_rate() > 0.0 && model.scaled(1.001 * high).decay_rate() < 0.0
        );

        let gain = model.loop_gain();
        let angles = (0..=6000).map(|k| std::f64::consts::PI * 1e-4f64.powf(f64::from(k) / 6000.0));
        let gains: Vec<Complex64> = angles.map(&gain).collect();
        let peak = |size: fn(&Complex64) -> f64| gains.iter().map(size).fold(0.0, f64::max);
        assert_near(&found[0]["peak_sensitivity"], peak(|gain| 1.0 / (1.0 + gain).norm()), 5e-3);
        assert_near(&found[0]["peak_complementary"], peak(|gain| (gain / (1.0 + gain)).norm()), 5e-3);
        assert_near(&found[1]["value"], 1.0 / peak(|gain| (1.0 / (1.0 + gain) - 0.5).norm()), 5e-3);

        let crossovers = found[0]["crossovers"].as_array().unwrap();
        assert_eq!(
            crossovers.len(),
            gains.windows(2).filter(|it| (it[0].norm() > 1.0) != (it[1].norm() > 1.0)).count()
        );
        for crossover in crossovers {
            let there = gain(ends(&crossover["frequency"])[0] * model.period);
            assert!((there.norm() - 1.0).abs() < 1e-4);
            assert_near(&crossover["phase_margin"], 180.0 - there.arg().abs().to_degrees(), 1e-3);
        }
        let bandwidth = ends(&found[2]["value"])[0];
        if bandwidth.is_finite() {
            let there = gain(bandwidth * model.period);
            assert!(((there / (1.0 + there)).norm() - 10f64.powf(-0.15)).abs() < 1e-4);
        }
    }
}

#[test]
fn sets_delays_and_boxes_end_where_the_recursion_turns_unstable() {
    let mut random = Random(3);
    let models = std::iter::repeat_with(|| Model::random(&mut random));
    let mut boxes = [0, 0];
    for model in models.filter(|model| model.above[2] == 0.0 && model.decay_rate() > 0.02).take(8) {
        let plant = model.plant(&model.delay.to_string());
        let set = &results(&format!("{plant}controller pi(ki = {})\nfind stabilizing_set", model.ki))[0];
        let last = set["intervals"].as_array().unwrap().last().unwrap();
        let with_kp = |kp: f64| Model { kp, ..model }.decay_rate();
        assert!(with_kp(ends(&last["to"])[0] - 1e-4) > 0.0 && with_kp(ends(&last["to"])[1] + 1e-4) < 0.0);

        let delays = &results(&model.spec("find stable_delays(up_to = 3)"))[0];
        let spans = delays["intervals"].as_array().unwrap_or_else(|| panic!("{delays}"));
        let is_stable = |delay: f64| Model { delay, ..model }.decay_rate() > 0.0;
        for delay in (0..15).map(|k| 0.0731 + 0.2 * f64::from(k)) {
            let is_listed =
                spans.iter().any(|span| ends(&span["from"])[1] < delay && delay < ends(&span["to"])[0]);
            assert_eq!(is_listed, is_stable(delay), "{delay} in {delays}");
        }

        // The delay passes several multiples of the sample time.
        let controller = format!("controller pi(kp = {}, ki = {})", model.kp, model.ki);
        let found =
            &results(&format!("let L in [0.1, 2.5]\n{}{controller}\nrequire stable", model.plant("L")))[0];
        let is_inside = spans.iter().any(|span| ends(&span["from"])[1] < 0.1 && 2.5 < ends(&span["to"])[0]);
        assert_eq!(found["status"], if is_inside { "proved" } else { "refuted" });
        boxes[usize::from(is_inside)] += 1;
    }
    assert!(boxes[0] > 0 && boxes[1] > 0, "{boxes:?}");
}

#[test]
fn stability_agrees_with_jurys_test_on_whole_numbers() {
    // z² + a·z + b, with a and b in tenths, is stable just if |b| < 1 and |a| < 1 + b.
    for a in (-25..=25i32).step_by(3) {
        for b in (-13..=13i32).step_by(2).filter(|b| a.abs() != 10 + b) {
            let spec = format!(
                "sample_time 1\nplant 1/(z^2 + ({a}/10)*z + ({b}/10) - 2)\ncontroller p(kp = 2)\nrequire stable"
            );
            let is_stable = b.abs() < 10 && a.abs() < 10 + b;
            assert_eq!(results(&spec)[0]["status"], if is_stable { "proved" } else { "refuted" }, "{spec}");
        }
    }
}

#[test]
fn margins_approach_the_continuous_ones() {
    // Repeated poles, an integrator, and lags six decades apart.
    for plant in
        ["exp(-0.37*s)/(s + 1)^4", "0.3/(s*(s + 1)^2)", "exp(-s)/((10*s + 1)*(s + 1)*(0.00001*s + 1))"]
    {
        let spec = format!("plant {plant}\ncontroller pi(kp = 0.5, ki = 0.04)\nfind margins");
        let continuous = &results(&spec)[0];
        for (period, share) in [(1e-2, 3e-2), (1e-5, 3e-5)] {
            let sampled = &results(&format!("sample_time {period}\n{spec}"))[0];
            for name in
                ["gain_margin", "phase_margin", "delay_margin", "peak_sensitivity", "peak_complementary"]
            {
                assert_near(&sampled[name], ends(&continuous[name])[0], share);
            }
        }
    }
}

#[test]
fn ties_at_the_ends_of_the_range() {
    let lag = "sample_time 0.2\nplant 1/(s + 1)\n";
    // The root e^(−h) − k·(1 − e^(−h)) leaves through z = −1.
    let limit = 1.0 / 0.1f64.tanh();
    // The loop gain has size 1 at frequency 0.
    assert_near(&results(&format!("{lag}controller p(kp = 1)\nfind margins"))[0]["gain_margin"], limit, 1e-9);
    let cases = [
        ("controller pi(kp = 1, ki = 0.3)\nrequire peak_complementary <= 1", "proved"),
        ("controller pi(kp = 1, ki = 3)\nrequire peak_complementary <= 1", "refuted"),
        ("controller p(kp = -1)\nrequire stable", "refuted"),
        ("controller p(kp = 10.03)\nrequire stable", "proved"),
        ("controller p(kp = 10.04)\nrequire stable", "refuted"),
    ];
    for (lines, status) in cases {
        assert_eq!(results(&format!("{lag}{lines}"))[0]["status"], status, "{lines}");
    }
}

#[test]
fn a_box_meets_a_bound_just_if_its_worst_plant_does() {
    let feedback = "sample_time 1\nplant K*exp(-L*s)/(8*s + 1)\ncontroller pi(kp = 0.9, ki = 0.11)\n";
    let measures = [
        ("gain_margin", true),
        ("phase_margin", true),
        ("disk_margin", true),
        ("peak_sensitivity", false),
        ("peak_control", false),
    ];
    for (measure, at_least) in measures {
        let worst =
            ends(&results(&format!("let K = 2.3\nlet L = 2.4\n{feedback}find {measure}"))[0]["value"])[0];
        for (share, is_below) in [(0.98, true), (1.02, false)] {
            let line =
                format!("require {measure} {} {:.4}", if at_least { ">=" } else { "<=" }, share * worst);
            let found = &results(&format!("let K in [1.7, 2.3]\nlet L in [0.6, 2.4]\n{feedback}{line}"))[0];
            assert_eq!(found["status"], if is_below == at_least { "proved" } else { "refuted" }, "{line}");
        }
    }
}

#[test]
fn forged_proofs_are_rejected() {
    let certificate = |spec: &str| -> Value {
        serde_json::from_str(&Spec::parse(spec).unwrap().run().unwrap().certificate()).unwrap()
    };
    let plant = "sample_time 1\nplant 2*exp(-L*s)/(8*s + 1)\n";
    let tuned = format!("{plant}controller pi(kp = 0.9, ki = 0.11)\n");

    // A true proof, under a spec of which its claim is false.
    let swaps = [
        (format!("let L in [0.6, 2.4]\n{tuned}require stable"), "2.4]", "9.4]"),
        (format!("let L in [0.6, 2.4]\n{tuned}require phase_margin >= 40"), "[0.6, 2.4]", "[0.6, 4.4]"),
        (format!("let L = 2.4\n{tuned}find margins"), "sample_time 1", "sample_time 2"),
        (format!("let L = 2.4\n{tuned}find roots(outside = 0.3)"), "0.11", "0.12"),
    ];
    for (spec, old, new) in swaps {
        let honest = certificate(&spec);
        assert!(verifies(&honest));
        assert!(!verifies(&serde_json::from_str(&honest.to_string().replace(old, new)).unwrap()), "{spec}");
    }

    let roots = certificate(&format!("let L = 2.4\n{tuned}find roots(outside = 0.3)"));
    let mut short = roots.clone();
    short["results"][0]["roots"].as_array_mut().unwrap().pop();
    let proof = short["proofs"].as_array_mut().unwrap().first_mut().unwrap();
    let holder = if proof.get("discs").is_some() { proof } else { &mut proof["proof"] };
    holder["discs"].as_array_mut().unwrap().pop();
    assert!(verifies(&roots) && !verifies(&short));
}

#[test]
fn regions_and_optima_agree_with_the_recursion() {
    let model =
        Model { above: [1.5, 0.2, 0.0], below: [1.0, 2.5], delay: 0.7, period: 0.5, kp: 0.0, ki: 0.0 };
    let opening = format!("{}controller pi\nrequire decay_rate >= 0.05\n", model.plant("0.7"));
    let found = results(&format!("{opening}find region\nfind optimum(maximize = ki)"));
    assert!(found.iter().all(|result| result["status"] == "proved"), "{found:?}");

    let number = |value: &Value| value.as_f64().unwrap_or_else(|| value.as_str().unwrap().parse().unwrap());
    let holds = |polygons: &Value, [x, y]: [f64; 2]| {
        let mut is_inside = false;
        for polygon in polygons.as_array().unwrap() {
            let vertices: Vec<_> =
                polygon.as_array().unwrap().iter().map(|it| [number(&it[0]), number(&it[1])]).collect();
            for ([x0, y0], [x1, y1]) in vertices.iter().zip(vertices.iter().cycle().skip(1)) {
                is_inside ^= (*y0 > y) != (*y1 > y) && x < x0 + (y - y0) * (x1 - x0) / (y1 - y0);
            }
        }
        is_inside
    };
    let mut random = Random(4);
    let mut passing = 0;
    for _ in 0..300 {
        let point = [random.between(-1.0, 3.5), random.between(-0.1, 1.2)];
        let passes = Model { kp: point[0], ki: point[1], ..model }.decay_rate() >= 0.05;
        assert!(
            if passes { holds(&found[1]["outer"], point) } else { !holds(&found[1]["inner"], point) },
            "{point:?}"
        );
        assert!(!passes || point[1] < number(&found[2]["bound"]));
        passing += usize::from(passes);
    }
    assert!((30..270).contains(&passing), "{passing}");
}

#[test]
fn hard_shapes_are_decided() {
    let status = |spec: &str| results(&format!("sample_time 0.5\n{spec}"))[0]["status"].clone();
    // A fast pole, with a delay on both sides of a whole sample.
    let stiff = "plant exp(-L*s)/((2*s + 1)*(0.04*s + 1))\ncontroller pi(kp = 1, ki = 0.5)\nrequire stable";
    assert_eq!(status(&format!("let L in [0.4, 0.6]\n{stiff}")), "proved");
    // The box holds a plant that needs a future sample.
    assert_ne!(
        status("let a in [0, 0.2]\nplant z/(a*z + 0.5)\ncontroller p(kp = 5)\nrequire stable"),
        "proved"
    );

    // δ = z² + (k/4 − 1)·z + k/4, in which the gain's path has a zero at z = −1.
    let set = &results("sample_time 0.5\nplant exp(-0.25*s)/s\ncontroller p\nfind stabilizing_set")[0];
    assert_eq!(set["intervals"].as_array().map(Vec::len), Some(1), "{set}");
    assert_near(&set["intervals"][0]["to"], 4.0, 1e-9);
}

#[test]
fn a_resonance_far_above_the_crossover_is_not_passed_over() {
    let mut random = Random(7);
    let mut at_the_resonance = 0;
    for _ in 0..30 {
        // Poles of size 0.98, at an angle between 1 and 3.
        let middle = random.between(-1.05, 1.94);
        let gain = random.between(0.001, 0.012);
        let lag = random.between(1.0, 9.0) as i32;
        let resonance = format!("{gain}*z/(z^2 + ({middle})*z + 0.9604)");
        let found =
            results(&format!("sample_time 1\nloop (0.04/(z - 1) + {resonance})*z^-{lag}\nfind margins"));
        if found[0]["status"] != "proved" {
            continue;
        }
        let at = |angle: f64| {
            let z = Complex64::from_polar(1.0, angle);
            (0.04 / (z - 1.0) + gain * z / (z * z + middle * z + 0.9604)) * z.powi(-lag)
        };
        let gains: Vec<_> =
            (1..=60_000).map(|k| at(std::f64::consts::PI * f64::from(k) / 60_000.0)).collect();

        let sensitivity = gains.iter().map(|gain| 1.0 / (1.0 + gain).norm()).fold(0.0, f64::max);
        assert_near(&found[0]["peak_sensitivity"], sensitivity, 1e-3);
        let complementary = gains.iter().map(|gain| (gain / (1.0 + gain)).norm()).fold(1.0, f64::max);
        assert_near(&found[0]["peak_complementary"], complementary, 1e-3);
        let top = ends(&found[0]["frequencies"]["peak_sensitivity"])[0];
        assert_near(&found[0]["peak_sensitivity"], 1.0 / (1.0 + at(top)).norm(), 1e-9);
        at_the_resonance += usize::from(top > 0.9);

        let crossings = gains.windows(2).filter(|it| it[0].im * it[1].im < 0.0);
        let largest = crossings.map(|it| -it[0].re).fold(0.0, f64::max);
        assert_near(&found[0]["gain_margin"], 1.0 / largest, 1e-2);
        let crossovers = gains.windows(2).filter(|it| (it[0].norm() > 1.0) != (it[1].norm() > 1.0));
        assert_eq!(found[0]["crossovers"].as_array().unwrap().len(), crossovers.count());
    }
    assert!(at_the_resonance >= 5, "{at_the_resonance}");
}

#[test]
fn any_frequency_at_which_the_size_is_within_the_value_may_be_stated() {
    let spec = "sample_time 1\nloop 0.5/(z*(z - 1))\nfind peak_sensitivity";
    let honest: Value =
        serde_json::from_str(&Spec::parse(spec).unwrap().run().unwrap().certificate()).unwrap();
    let size = |angle: f64| {
        let z = Complex64::from_polar(1.0, angle);
        1.0 / (1.0 + 0.5 / (z * (z - 1.0))).norm()
    };
    let stating = |frequency: f64, low: f64| {
        let mut changed = honest.clone();
        changed["results"][0]["frequency"] = vec![frequency.to_string(); 2].into();
        changed["results"][0]["value"][0] = low.to_string().into();
        verifies(&changed)
    };
    for frequency in [0.3, 0.8, 1.2, 3.0] {
        assert!(stating(frequency, 0.999_999 * size(frequency)), "{frequency}");
        assert!(!stating(frequency, 1.000_001 * size(frequency)), "{frequency}");
    }
    // These are outside the range of frequencies.
    assert!(!stating(-0.8, 0.0) && !stating(5.0, 0.0));
}

#[test]
fn a_second_path_many_samples_late_has_the_gain_margin_of_its_formula() {
    for lag in [14, 30, 60, 64, 66] {
        let found = results(&format!(
            "sample_time 1\nplant (0.1 + 0.05*z^-{lag})/(z - 0.9)\ncontroller pi(kp = 0.5, ki = 0.03)\nfind gain_margin\nfind overshoot"
        ));
        // An even lag adds both paths at z = −1, where the controller is 0.515.
        assert_near(&found[0]["value"], 1.9 / (0.15 * 0.515), 1e-9);

        let (mut outputs, mut inputs) = (vec![0.0f64], Vec::new());
        let mut sum = 0.0;
        for k in 0..4000usize {
            sum += 1.0 - outputs[k];
            inputs.push(0.5 * (1.0 - outputs[k]) + 0.03 * sum);
            outputs.push(
                0.9 * outputs[k]
                    + 0.1 * inputs[k]
                    + k.checked_sub(lag).map_or(0.0, |then| 0.05 * inputs[then]),
            );
        }
        let overshoot = 100.0 * (outputs.into_iter().fold(1.0, f64::max) - 1.0);
        let [low, high] = ends(&found[1]["value"]);
        assert!(low - 1e-9 <= overshoot && overshoot <= high + 1e-9, "{lag}: {overshoot}");
    }
}

//! Each way to write a model gives the loop of its plain spelling.

use pidcert::Spec;
use serde_json::Value;

use crate::support::plant::product;
use crate::support::random::Random;
use crate::support::report::{answer, certified, encloses, run};

/// δ, as text, and the margins.
fn meaning(lines: &str) -> (Value, Value) {
    let mut results = certified(&format!("{lines}\nfind derivation\nfind margins"))["results"].take();
    results[1].as_object_mut().unwrap().remove("line");
    (results[0]["characteristic"].take(), results[1].take())
}

fn assert_same(written: &str, plain: &str) {
    assert_eq!(meaning(written), meaning(plain), "{written}\nagainst\n{plain}");
}

fn refusal(lines: &str) -> String {
    let spec = format!("{lines}\nrequire stable");
    Spec::parse(&spec).and_then(|spec| spec.run()).expect_err(&spec).message().to_owned()
}

fn row(numbers: &[f64]) -> String {
    numbers.iter().map(f64::to_string).collect::<Vec<_>>().join(" ")
}

fn matrix(rows: &[Vec<f64>]) -> String {
    format!("[{}]", rows.iter().map(|it| row(it)).collect::<Vec<_>>().join("; "))
}

#[test]
fn a_companion_matrix_in_any_basis_is_its_transfer_function() {
    let mut random = Random::seeded(71);
    for _ in 0..40 {
        let n = random.draw(1..7usize);
        let mut whole = |count| (0..count).map(|_| f64::from(random.draw(-9..10))).collect::<Vec<_>>();
        let (below, mut c, direct) = (whole(n), whole(n), whole(1)[0]);
        c[0] = 11.0;
        let mut a = vec![vec![0.0; n]; n];
        (1..n).for_each(|k| a[k - 1][k] = 1.0);
        a[n - 1] = below.iter().map(|it| -it).collect();
        let mut b = vec![0.0; n];
        b[n - 1] = 1.0;
        let reversed = |list: &[f64]| row(&list.iter().rev().copied().collect::<Vec<_>>());
        let plain = format!("loop (tf([{}], [1 {}]) + {direct})/100", reversed(&c), reversed(&below));

        // x_i += t·x_j changes the basis and keeps every entry exact.
        for _ in 0..2 * (n - 1) {
            let (i, t) = (random.draw(0..n), f64::from(random.draw(-3..4)) / 2.0);
            let j = (i + random.draw(1..n)) % n;
            let other = a[j].clone();
            a[i].iter_mut().zip(other).for_each(|(entry, added)| *entry += t * added);
            a.iter_mut().for_each(|line| line[j] -= t * line[i]);
            b[i] += t * b[j];
            c[j] -= t * c[i];
        }
        assert_same(&format!("loop ss({}, [{}]', [{}], {direct})/100", matrix(&a), row(&b), row(&c)), &plain);
    }
}

#[test]
fn thirty_dense_states_are_within_the_limit_on_work() {
    let mut random = Random::seeded(72);
    let mut entry = |i, j| random.draw(-1.0..1.0) - if i == j { 8.0 } else { 0.0 };
    let a: Vec<Vec<f64>> = (0..30).map(|i| (0..30).map(|j| entry(i, j)).collect()).collect();
    let ones = row(&[1.0; 30]);
    let report =
        run(&format!("loop ss({}, [{ones}]', [{ones}], 0)/100\nrequire stable", matrix(&a))).to_string();
    assert!(report.contains("PROVED") && report.contains("of order 29 over 30, shortened here"), "{report}");
    assert!(report.lines().count() < 12, "{report}");
}

#[test]
fn feedback_is_the_quotient_and_parts_are_their_product() {
    let mut random = Random::seeded(73);
    for _ in 0..20 {
        let (g, h) = (random.plant(3), random.plant(2));
        let [gn, gd, hn, hd] = [&g.numerator, &g.denominator, &h.numerator, &h.denominator];
        let tf = |above: &[f64], below: &[f64]| format!("tf([{}], [{}])", row(above), row(below));
        let names = format!("G = {}; H = {}; E = delay({})\n", tf(gn, gd), tf(hn, hd), g.delay);
        let polynomial = |a, b| tf(&product(a, b), &[1.0]);
        let [above, open, around] = [polynomial(gn, hd), polynomial(gd, hd), polynomial(gn, hn)];
        assert_same(
            &format!("{names}loop feedback(G*E, H)"),
            &format!("{names}loop {above}*E/({open} + {around}*E)"),
        );
        assert_same(
            &format!("{names}loop feedback(G, H, sign = 1)"),
            &format!("loop {above}/({open} - {around})"),
        );

        let plain = format!("{names}plant G*E*H\ncontroller pi(kp = 0.1, ki = 0.01)");
        assert_same(&format!("{names}plant G*E\nsensor H\ncontroller pi(kp = 0.1, ki = 0.01)"), &plain);
        assert_same(&format!("{names}plant G*E\ncontroller H*pi(kp = 0.1, ki = 0.01)"), &plain);
        assert_same(&format!("{names}loop pid(0.1, 0.01)*G*E*H"), &plain);
    }
}

#[test]
fn hertz_are_radians_in_every_unit_of_time() {
    let mut random = Random::seeded(74);
    for (unit, seconds) in
        [("usec", "1e-6"), ("ms", "1e-3"), ("seconds", "1"), ("minutes", "60"), ("hours", "3600")]
    {
        let (corner, late) = (random.decimal(1.0, 900.0), random.decimal(1.0, 90.0));
        assert_same(
            &format!("time_unit {unit}\nloop 2*delay({late} µs)/tf([1/({corner} Hz), 1], 1)"),
            &format!("loop 2*delay({late}e-6/{seconds})/(s/(2*pi*{corner}*{seconds}) + 1)"),
        );
    }
    // |2/(jf/100 + 1)| = 1 at f = 100·√3.
    let report = run("time_unit ms\nfrequency_unit Hz\nloop 2/(s/(100 Hz) + 1)\nfind margins").to_string();
    assert!(report.contains("at 173.21 Hz"), "{report}");
}

#[test]
fn other_spellings_mean_the_plain_one() {
    let lag = "plant exp(-s)/(60*s + 1)\ncontroller";
    for (written, plain) in [
        (
            "loop zpk([-2], [-1+2j, -4, -1-2i], 10)".to_owned(),
            "loop 10*(s + 2)/((s^2 + 2*s + 5)*(s + 4))".to_owned(),
        ),
        (
            "w = 2\nloop zpk([], [w*(-1 + j*sqrt(3))/2; w*(-1 - j*sqrt(3))/2], 1)".into(),
            "loop 1/(s^2 + 2*s + 4)".into(),
        ),
        (
            "loop ss([-1 0\n 0 -2], [1\n 1], [1 1], 0, InputDelay = 1)".into(),
            "loop (2*s + 3)*exp(-s)/(s^2 + 3*s + 2)".into(),
        ),
        ("loop tf(1, [1 2\n 3])".into(), "loop 1/(s^2 + 2*s + 3)".into()),
        ("loop minreal(tf([1 1], poly([-1 -2])))".into(), "loop 1/(s + 2)".into()),
        ("closed_loop 4/(s^2 + 2*s + 4)".into(), "loop 4/(s^2 + 2*s)".into()),
        (
            format!("time_unit sec\n{lag} ideal(pb = 50, repeats = 2/min, td = 2, alpha = 0.1)"),
            format!("{lag} ideal(kc = 2, ti = 30, td = 2, n = 10)"),
        ),
        (
            format!("{lag} series(kc = 2, repeats = 0, td = 1, alpha = 0)"),
            format!("{lag} pd(kp = 2, kd = 2)"),
        ),
        (format!("time_unit min\n{lag} pi(kp = 2, ki = 0.002/sec)"), format!("{lag} pi(kp = 2, ki = 0.12)")),
        // A name that a later line defines is the spec's own too.
        ("loop ss(2 us)/(s + 1)\nlet ss = 3\nlet us = 5".into(), "loop 30/(s + 1)".into()),
        ("loop pi(2)/(s + 1)".into(), "loop 2*pi/(s + 1)".into()),
    ] {
        assert_same(&written, &plain);
    }
}

#[test]
fn a_sensor_is_in_the_loop_and_not_in_the_output() {
    // y/r = 2/(s + 1 + 2·0.5) and y/d = 1/(s + 2), whose sensitivity to H at 0 is −2H/(1 + 2H).
    let parts = "H = 0.5\nplant 1/(s + 1)\nsensor H\ncontroller p(kp = 4)/2";
    let response = answer(&format!("{parts}\nfind step_response"));
    assert_eq!(response["setpoint"]["final_value"], 1.0);
    assert_eq!(response["disturbance"]["final_value"], 0.5);
    assert!(encloses(&answer(&format!("{parts}\nfind sensitivity(to = H)"))["static"], -0.5));
    assert!(answer("loop 1/s\nfind step_response")["disturbance"].is_null());
}

#[test]
fn only_minreal_loses_a_mode_and_it_says_so() {
    let hidden = "ss([-1 0; 0 2], [1; 0], [1 1], 0)";
    assert_eq!(answer(&format!("loop {hidden}\nrequire stable"))["unstable_roots"], 1);
    assert_eq!(answer("loop feedback(1/(s - 2), (s - 2)/(s + 9))\nrequire stable")["unstable_roots"], 1);
    let warning =
        |lines: &str| certified(&format!("{lines}\nrequire stable"))["warnings"][0]["message"].to_string();
    assert!(warning(&format!("loop minreal({hidden})")).contains("s − 2, which is not stable"));
    assert!(
        warning("let a in [-1, 3]\nloop minreal((s + a)/((s + a)*(s + 9)))").contains("may not be stable")
    );
    assert_eq!(warning("let a in [1, 3]\nloop minreal((s + a)/((s + a)*(s + 9)))"), "null");
    // The two factors are equal at the middle alone, so the box keeps its unstable pole.
    let spec = "let a in [0, 2]\nloop minreal((s - a)/((s - 1)*(s + 9)))\nfind margins";
    assert_eq!(answer(spec)["unstable_roots"], 1);
    assert!(run(spec).to_string().contains("= (s − 1) / ((s − 1)(s + 9))"));
}

#[test]
fn what_has_two_readings_is_refused() {
    for (lines, message) in [
        ("time_unit sec\nf = 5 Hz\nturn = 2*pi\nloop 1/(s/(turn*f) + 1)", "hertz times pi"),
        ("time_unit sec\nf = 5 Hz\nloop 1/(s/f/2/pi + 1)", "hertz times pi"),
        ("time_unit sec\nT = 1/(5 Hz)\nloop exp(-1.5*T*s)/s", "comes from hertz"),
        ("time_unit sec\nplant 1/s\ncontroller ideal(kc = 1, ti = 2/min)", "this is a rate"),
        ("plant 1/s\nsensor = 1/(s + 1)\ncontroller 1", "which nothing uses"),
        ("loop tf(2*[1, 3], [1, 2, 3])", "a list cannot stand here"),
        ("loop tf([1 2; 3 4], [1 2 3 4 5])", "has a matrix"),
        ("loop zpk([], [-1+2j, -1-2j, -1+2j], 1)", "needs its conjugate"),
        ("loop ss([0 1; -2 -3], [0 1], [1 0], 0)", "B must be 2 by 1"),
        ("loop ss([0 1; -2 -3], [0; 1], [1; 0], 0)", "C must be 1 by 2"),
        ("loop ss([0 1 -2 -3], [0; 1], [1 0], 0)", "A must be square"),
        ("loop pi(kp = 1)/s", "needs every gain"),
        ("e = 2\nloop np.e/s", "a name of yours"),
    ] {
        let found = refusal(lines);
        assert!(found.contains(message), "{lines}\n{found}");
    }
}

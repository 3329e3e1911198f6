//! `pidcert fit`, on tests that are simulated here by plain small steps, and the rules that tune what it gives.

use serde_json::Value;

use crate::support::files::{in_project, read};
use crate::support::program::pidcert;
use crate::support::random::Random;
use crate::support::report::{answer, json, list, number, run};
use crate::support::workbook::Book;

/// a·y″ + b·y′ + c·y = gain·u(t − delay)
#[derive(Clone, Copy)]
struct Plant {
    gain: f64,
    below: [f64; 3],
    delay: f64,
}

const FIRST_ORDER: Plant = Plant { gain: 1.8, below: [0.0, 30.0, 1.0], delay: 7.4 };

fn up_and_back(row: usize) -> f64 {
    if (30..220).contains(&row) { 45.0 } else { 40.0 }
}

/// The input and the output at each of 400 rows, one unit of time apart. The noise keeps `memory` of itself.
fn test_of(
    plant: Plant,
    input: fn(usize) -> f64,
    noise: f64,
    memory: f64,
    random: &mut Random,
) -> Vec<[f64; 2]> {
    const STEPS: usize = 200;
    let [a, b, c] = plant.below;
    let [mut output, mut rate, mut error] = [0.0f64; 3];
    let mut rows: Vec<[f64; 2]> = Vec::new();
    for row in 0..400 {
        let fresh: f64 = (0..3).map(|_| random.draw(-1.0..1.0)).sum();
        error = memory * error + (1.0 - memory * memory).sqrt() * noise * fresh;
        rows.push([input(row), 60.0 + output + error]);
        for step in 0..STEPS {
            let then = row as f64 + (step as f64 + 0.5) / STEPS as f64 - plant.delay;
            let force = plant.gain * (input(then.max(0.0) as usize) - input(0)) - c * output;
            rate = if a == 0.0 { force / b } else { rate + (force - b * rate) / a / STEPS as f64 };
            output += rate / STEPS as f64;
        }
    }
    rows
}

fn table(header: &str, rows: &[[f64; 2]], line: impl Fn(usize, f64, f64) -> String) -> String {
    let lines = rows.iter().enumerate().map(|(row, [input, output])| line(row, *input, *output) + "\n");
    format!("{header}\n{}", lines.collect::<String>())
}

fn plain(rows: &[[f64; 2]]) -> String {
    table("Time (s),OP,PV", rows, |row, input, output| format!("{row},{input},{output:.4}"))
}

fn usual() -> Vec<[f64; 2]> {
    test_of(FIRST_ORDER, up_and_back, 0.1, 0.0, &mut Random::seeded(21))
}

fn fit(data: impl AsRef<[u8]>, flags: &[&str]) -> Value {
    json(&pidcert(&[&["fit", "-", "--json"], flags].concat(), data).out)
}

fn holds(fit: &Value, truth: &[(&str, f64)]) -> bool {
    let end =
        |name: &str, end: &str| fit["parameters"][name][end].as_f64().unwrap_or_else(|| panic!("{fit}"));
    truth.iter().all(|(name, value)| (end(name, "from")..=end(name, "to")).contains(value))
}

#[track_caller]
fn assert_says(fit: &Value, words: &str) {
    assert!(format!("{} {}", fit["warnings"], fit["error"]).contains(words), "{words}: {fit}");
}

#[test]
fn each_model_is_told_from_the_others_and_its_spec_is_proved_without_a_warning() {
    type Truth = &'static [(&'static str, f64)];
    let cases: [(&str, Plant, Truth); 5] = [
        ("first_order", FIRST_ORDER, &[("K", 1.8), ("T", 30.0), ("L", 7.4)]),
        (
            "first_order",
            Plant { gain: -0.9, below: [0.0, 25.0, 1.0], delay: 0.0 },
            &[("K", -0.9), ("T", 25.0), ("L", 0.0)],
        ),
        (
            "two_lags",
            Plant { gain: 2.0, below: [300.0, 40.0, 1.0], delay: 4.5 },
            &[("K", 2.0), ("T1", 30.0), ("T2", 10.0), ("L", 4.5)],
        ),
        (
            "oscillating",
            Plant { gain: 1.2, below: [64.0, 4.8, 1.0], delay: 3.3 },
            &[("K", 1.2), ("T", 8.0), ("zeta", 0.3), ("L", 3.3)],
        ),
        (
            "integrating",
            Plant { gain: -0.01, below: [0.0, 1.0, 0.0], delay: 9.7 },
            &[("K", -0.01), ("L", 9.7)],
        ),
    ];
    let mut random = Random::seeded(2);
    for (model, plant, truth) in cases {
        let data = plain(&test_of(plant, up_and_back, 0.05, 0.0, &mut random));
        let found = fit(&data, &[]);
        assert!(
            found["model"] == model && holds(&found, truth) && list(&found["warnings"]).is_empty(),
            "{found}"
        );

        let spec = pidcert(&["fit", "-"], &data).out;
        let report = json(&run(&spec).to_json());
        assert!(report["verdict"] == "proved" && report["warnings"].is_null(), "{spec}{report}");
        let gains = &list(&report["results"]).last().unwrap()["recommended"];
        assert!(number(&gains["kp"]) > 0.0 && number(&gains["ki"]) > 0.0, "{spec}{gains}");
    }
}

#[test]
fn the_box_holds_the_true_plant_under_noise_with_memory_and_a_coarse_sensor() {
    let mut random = Random::seeded(3);
    let mut held = 0;
    for place in 0..40 {
        let mut rows = test_of(FIRST_ORDER, up_and_back, [0.2, 0.02][place % 2], 0.85, &mut random);
        if place % 2 == 1 {
            let offset: f64 = random.draw(0.0..0.5);
            rows.iter_mut().for_each(|row| row[1] = (2.0 * (row[1] + offset)).round() / 2.0);
        }
        held += usize::from(holds(
            &fit(plain(&rows), &["--model", "first_order"]),
            &[("K", 1.8), ("T", 30.0), ("L", 7.4)],
        ));
    }
    assert!(held >= 36, "{held} of 40");
}

#[test]
fn an_input_may_move_at_every_row() {
    let wandering = |row: usize| {
        if row < 20 { 40.0 } else { 40.0 + 3.0 * (row as f64 / 17.0).sin() + (row as f64 / 3.0).cos() }
    };
    let found = fit(plain(&test_of(FIRST_ORDER, wandering, 0.05, 0.0, &mut Random::seeded(4))), &[]);
    assert!(holds(&found, &[("K", 1.8), ("T", 30.0), ("L", 7.4)]), "{found}");
}

#[test]
fn every_way_to_export_a_trend_gives_the_same_fit() {
    let rows = usual();
    let expected = fit(plain(&rows), &[]);
    // From 23:57:00 on, so the rows pass midnight.
    let stamp = |row: usize, days: [&str; 2]| {
        let second = 86_220 + row;
        format!(
            "{}{:02}:{:02}:{:02}",
            days[second / 86_400],
            second / 3600 % 24,
            second / 60 % 60,
            second % 60
        )
    };
    let dated = |header: &str, days: [&str; 2], zone: &str| {
        table(header, &rows, |row, u, y| format!("{}{zone},{u},{y:.4}", stamp(row, days)))
    };
    let mut newest_first: Vec<&str> = Vec::new();
    let ascending = plain(&rows);
    newest_first.extend(ascending.lines().take(1).chain(ascending.lines().rev().take(rows.len())));
    let exports = [
        dated("Timestamp,FC1.OP,FC1.PV", ["2026-03-31T", "2026-04-01T"], "+02:00"),
        dated("DateTime,FC1_CO,FC1_PV", ["3/31/2026 ", "4/1/2026 "], ""),
        dated("when,MV,PV", ["31-Dec-26 ", "01-Jan-27 "], ".000"),
        dated("time,u,y", ["03/04/2026 ", "04/04/2026 "], ""),
        dated("Date,Time,OP,PV", ["31.03.2026,", "01.04.2026,"], ""),
        dated("Time,input,output", ["", ""], ""),
        table("Export\n\nZeit;PV;SP;OP\n[s];[°C];[°C];[%]", &rows, |row, u, y| {
            format!("{row};{y:.4};61;{u}").replace('.', ",")
        }),
        table("time_s\tOP\tPV", &rows, |row, u, y| format!("{}\t{u}\t{y:.4}", 1_800_000_000 + row)),
        newest_first.join("\r\n"),
    ];
    for export in exports {
        let found = fit(&export, &[]);
        assert_eq!(
            (&found["parameters"], &found["time_unit"]),
            (&expected["parameters"], &"sec".into()),
            "{export:.200}{found}"
        );
    }
    let bare = table("", &rows, |row, u, y| format!("{y:.4},{row},{u}"));
    assert_says(&fit(&bare, &[]), "the columns are 1 (starts with ");
    let found = fit(&bare, &["--time", "2", "--input", "3", "--output", "1"]);
    assert_eq!((&found["parameters"], &found["time_unit"]), (&expected["parameters"], &Value::Null));
    assert_eq!(
        fit(Book::of(&plain(&rows).replace(',', "|")).bytes(), &[])["parameters"],
        expected["parameters"]
    );
}

#[test]
fn data_that_support_no_model_are_refused_with_the_reason() {
    let rows = usual();
    let mut random = Random::seeded(5);
    let deaf = Plant { gain: 0.0, ..FIRST_ORDER };
    let late = |row: usize| format!("0{}/02/2026 10:00:00", 1 + row / 200);
    for (data, words) in [
        (String::new(), "no row with a time"),
        (plain(&rows[..25]), "never moves"),
        (plain(&rows[..35]), "only 4 times"),
        (plain(&test_of(deaf, up_and_back, 0.2, 0.0, &mut random)), "does not follow"),
        (plain(&test_of(deaf, up_and_back, 0.2, 0.97, &mut random)), "does not follow"),
        (plain(&rows).replace("\n200,", "\n20,"), "line 202, column 1: the time goes backward"),
        (table("Time,OP,A.PV,B.PV", &rows, |row, u, y| format!("{row},{u},{y},{y}")), "3 A.PV, 4 B.PV"),
        (
            table("Time,OP,PV", &rows, |row, u, y| format!("{},{u},{y}", late(row))),
            "day first or with the month first",
        ),
    ] {
        let found = fit(data, &[]);
        assert_eq!(found["verdict"], "error", "{words}");
        assert_says(&found, words);
    }
    assert_says(&fit(plain(&rows), &["--model", "third"]), "the models are first_order");
}

#[test]
fn a_doubtful_test_is_warned_of_in_the_spec_and_on_standard_error() {
    let rows = usual();
    let changed = |by: fn(f64) -> f64| -> Vec<[f64; 2]> {
        (0..).zip(&rows).map(|(row, [u, y])| [*u, y + by(f64::from(row))]).collect()
    };
    for (data, words) in [
        (plain(&rows[..85]), "stops before the response settles"),
        (plain(&changed(|time| -3.0 * (-time / 30.0).exp())), "already moving"),
        (plain(&changed(|time| if time > 300.0 { 1.5 } else { 0.0 })), "leaves much unexplained"),
        (plain(&rows).replace("\n100,45,", "\n100,I/O Timeout,"), "from `I/O Timeout` on line 102"),
    ] {
        let outcome = pidcert(&["fit", "-"], &data);
        assert!(outcome.code == Some(0) && outcome.err.contains(words), "{words}: {}", outcome.err);
        assert!(outcome.out.contains("# Warning: "), "{}", outcome.out);
    }
}

#[test]
fn a_title_cannot_add_a_statement_or_markup() {
    let folder = tempfile::tempdir().unwrap();
    let page = folder.path().join("fit.html");
    let data = plain(&usual()).replace("OP", "\"<b>\nfind margins\"");
    let spec = pidcert(&["fit", "-", "--input", "2", "--html", page.to_str().unwrap()], data).out;
    assert!(spec.contains("find margins") && !spec.contains("\nfind margins"), "{spec}");
    let page = read(&page);
    assert!(page.contains("The residuals") && page.contains("class=\"spread") && !page.contains("<b>\n"));
}

#[test]
fn the_manual_shows_the_spec_of_its_example() {
    let spec = pidcert(&["fit", in_project("examples/bump.csv").to_str().unwrap()], "").out;
    assert!(read(&in_project("docs/fit.md")).contains(&format!("```pid\n{spec}```")), "{spec}");
}

fn rule(plant: &str, controller: &str, name: &str) -> Value {
    answer(&format!("plant {plant}\ncontroller {controller}\nfind tunings"))["rules"][name].take()
}

#[test]
fn the_ultimate_and_the_half_rule_apply_beyond_first_order() {
    let period = std::f64::consts::TAU / 3f64.sqrt();
    for (plant, controller, name, expected) in [
        // Ku = 8 at ω = √3, and Ku = π/2 at ω = π/2.
        ("1/(s + 1)^3", "pi", "ziegler_nichols_ultimate", [3.6, 3.6 * 1.2 / period, 0.0]),
        ("-exp(-s)/s", "pi", "ziegler_nichols_ultimate", [-0.70686, -0.70686 * 0.3, 0.0]),
        // T = 12 and L = 1 + 2 + 1; for PID, T1 = 10, T2 = 4.5 and L = 1.5.
        ("2*exp(-s)/((10*s + 1)*(4*s + 1)*(s + 1))", "pi", "simc", [0.75, 0.0625, 0.0]),
        ("2*exp(-s)/((10*s + 1)*(4*s + 1)*(s + 1))", "pid", "simc", [14.5 / 6.0, 1.0 / 6.0, 7.5]),
        ("1/(s + 1)^4", "pi", "simc", [0.3, 0.2, 0.0]),
        ("0.5*exp(-s)/(s*(2*s + 1))", "pi", "simc", [0.5, 0.5 / 16.0, 0.0]),
    ] {
        let gains = rule(plant, controller, name)["gains"].take();
        for (gain, expected) in ["kp", "ki", "kd"].into_iter().zip(expected) {
            assert!((number(&gains[gain]) - expected).abs() <= 1e-4 * f64::abs(expected), "{plant}: {gains}");
        }
    }
    for (plant, name, reason) in [
        ("1/(s + 1)^2", "ziegler_nichols_ultimate", "no higher kp makes this plant oscillate"),
        ("exp(-s)/(s^2 + s + 1)", "simc", "complex or not stable"),
        ("(1 - s)/(s + 1)^3", "simc", "without zeros"),
        ("1/(s + 1)^3", "amigo", "first-order plant with a delay"),
    ] {
        let found = rule(plant, "pi", name);
        assert!(found["reason"].as_str().is_some_and(|it| it.contains(reason)), "{plant}: {found}");
    }
}

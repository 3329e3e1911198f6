//! `pidcert audit`, on tables as they are really saved.

use std::fs;

use serde_json::Value;

use crate::support::audit::{assert_one_error, audit, audit_in, reports};
use crate::support::files::{in_project, read};
use crate::support::program::{Outcome, command, pidcert};
use crate::support::random::Random;
use crate::support::report::{json, list, pair};

const SPEC: &str = "time_unit sec\ninput K, T, L\nplant K*exp(-L*s)/(T*s + 1)\n\
                    controller pi(kp = 1, ki = 0.02)\nrequire stable\nrequire phase_margin >= 45\n";
const MIXED: &str = "tag,K,T,L\ngood,1,50,2\nslim,1,50,45\nwild,20,50,10\nslimmer,1,50,60\nbad,1,n/a,2\n";

fn results(table: impl AsRef<[u8]>) -> Vec<Value> {
    let results = |mut report: Value| {
        assert_ne!(report["verdict"], "error", "{report}");
        report["results"].take()
    };
    reports(SPEC, table).into_iter().map(results).collect()
}

/// Each row as its tag and its verdict, or the line and column of its error.
fn fates(table: impl AsRef<[u8]>) -> Vec<String> {
    let fate = |report: &Value| {
        let (tag, error) = (report["columns"]["tag"].as_str().unwrap(), &report["error"]);
        match report["verdict"].as_str().unwrap() {
            "error" => format!("{tag} {}:{}", error["line"], error["column"]),
            verdict => format!("{tag} {verdict}"),
        }
    };
    reports(SPEC, table).iter().map(fate).collect()
}

fn written(spec: &str, table: &str, separator: u8) -> Vec<csv::StringRecord> {
    let folder = tempfile::tempdir().unwrap();
    audit_in(folder.path(), spec, table, &["--out", "out.csv"]);
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader.delimiter(separator).has_headers(false).from_path(folder.path().join("out.csv"));
    reader.unwrap().into_records().map(Result::unwrap).collect()
}

fn workbook(name: &str) -> Vec<u8> {
    fs::read(in_project(&format!("tests/fixtures/tables/{name}.xlsx"))).unwrap()
}

#[test]
fn every_saved_form_gives_the_same_results() {
    let mut random = Random::seeded(8);
    let row = |k| {
        let (gain, lag, delay) =
            (random.decimal(0.5, 2.0), random.decimal(30.0, 90.0), random.decimal(1.0, 5.0));
        format!("Kühler-{k},{gain:.3},{lag:.3},{delay:.3}\n")
    };
    let rows: String = (0..20).map(row).collect();
    let clean = format!("tag,K,T,L\n{rows}");
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<_>>();
    let texts = [
        format!("\u{feff}{clean}"),
        clean.replace(',', "\t"),
        clean.replace(',', ";"),
        clean.replace(',', ";").replace('.', ","),
        format!("sep=|\n{}", clean.replace(',', "|")),
        clean.replace('\n', "\r"),
        clean.replace('\n', "\r\n"),
        clean.replace(',', " , "),
        format!("\"{}\"", clean.trim().replace(',', "\", \"").replace('\n', "\"\n\"").replace('.', ",")),
        format!("Loops of unit 4, by K\n\n{clean}"),
        clean.replace('\n', "\n\n,,,\n"),
        format!("TAG,k,t,l\n{rows}"),
        format!("tag,K,T,L\n{}", rows.replace('\n', ",\n")),
    ];
    let encoded = [
        utf16(&format!("\u{feff}{clean}"), u16::to_le_bytes),
        utf16(&clean, u16::to_be_bytes),
        encoding_rs::WINDOWS_1252.encode(&clean).0.into_owned(),
    ];
    let expected = results(&clean);
    assert_eq!(expected.len(), 20);
    for table in &encoded {
        assert_eq!(fates(table)[0], "Kühler-0 proved");
    }
    for table in texts.map(String::into_bytes).into_iter().chain(encoded) {
        assert_eq!(results(&table), expected, "{}", String::from_utf8_lossy(&table));
    }
}

#[test]
fn a_cell_may_have_a_unit_in_any_usual_spelling() {
    let found = results("K,T,L\n50%,90 sec,2\n0.5,1.5 min,2s\n0.5,90 Seconds,2000 ms\n0.5,2.5e-2 h,2\n");
    assert_eq!(found, vec![found[0].clone(); 4]);
    assert!(agree(&found[0], &results("K,T,L\n0.5,90,2\n")[0]));
    assert_eq!(fates("tag,K,T,L\na,1,20 pi,2\nb,1,2-3,2\n"), ["a 2:3", "b 3:3"]);
}

#[test]
fn a_workbook_is_read_from_the_sheet_that_has_the_columns() {
    let found = reports(SPEC, workbook("loops"));
    assert_eq!(found[0]["columns"]["L"], "0.3");
    assert_eq!(found[0]["results"], results("K,T,L\n1.5,20,0.3\n")[0]);
    assert_eq!(fates(workbook("loops")), ["TC-1 proved", "TC-2 refuted", "TC-3 7:3"]);
    assert_eq!(audit(SPEC, workbook("false-count"), &["--json"]).out.lines().count(), 1);
    assert_eq!(fates(workbook("long-row")), ["a 2:1", "b proved"]);
}

#[test]
fn a_workbook_that_is_unclear_or_damaged_is_refused() {
    assert_one_error(SPEC, workbook("two-sheets"), "the sheets S1 and S2");
    assert_one_error(SPEC, &workbook("loops")[..500], "not a readable .xlsx");
}

#[test]
fn an_ambiguous_number_is_settled_by_its_column_or_refused() {
    let expected = results("K,T,L\n1.234,50.5,2\n0.5,50.5,2\n");
    assert_eq!(results("K;T;L\n1,234;50.5;2\n0,5;50.5;2\n"), expected);
    assert_eq!(results("K;T;L\n1,234;50,5;2\n")[0], expected[0]);
    for table in
        ["K,T,L\n1,\"1,234\",2\n", "K;T;L\n1;1.234;2\n", "K;T;L\n0,5;1.234;2\n", "K;T;L\n0,5;1,234;2.5\n"]
    {
        assert_one_error(SPEC, table, "234 is ambiguous");
    }
}

#[test]
fn an_unclear_header_is_one_error() {
    assert_one_error(SPEC, "K,k,T,L\n1,1,50,2\n", "K and k differ only in letter case");
    assert_one_error(SPEC, "K,T,T,L\n1,1,50,2\n", "two columns are named T");
    assert_one_error(SPEC, "tag,K,T,Lag\na,1,50,2\n", "no column L");
    assert_one_error(SPEC, "K,T,L\n", "no rows");
    assert_one_error(SPEC, "", "empty");
}

#[test]
fn a_spec_that_is_wrong_for_every_row_is_one_error() {
    assert_one_error(&SPEC.replace("T*s", "Tau*s"), MIXED, "unknown name `Tau`");
    assert_one_error(&SPEC.replace("/(T", "*(T"), MIXED, "not proper");
    assert_one_error(&SPEC.replace("kp = 1, ", ""), MIXED, "needs every gain fixed");
    assert_one_error(&SPEC.replace("input K, T, L", "let K = 1\nlet T = 50\nlet L = 2"), MIXED, "no inputs");
}

#[test]
fn a_spec_that_needs_its_numbers_is_not_refused() {
    let order = "input n\nplant 1/(s + 1)^n\ncontroller p(kp = 5)\nrequire stable";
    assert_eq!(audit(order, "n\n3\n4\n", &[]).out.lines().next(), Some("2 loops: 1 refuted, 1 proved"));
    let no_delay = "input L\nplant exp(-L*s)/(s*(s + 1))\ncontroller p\nfind real_roots";
    assert_eq!(audit(no_delay, "L\n0\n", &[]).code, Some(0));
}

#[test]
fn a_bad_row_is_placed_and_the_others_go_on() {
    let table =
        "Title\ntag,K,T,L\na,0,50,2\n\nb,1,50,-2\nc,1\nd,1,50,2,5\n\"e\ne\",1,50,2\nf,1,1e2000,2\ng,1,50,2\n";
    assert_eq!(fates(table), ["a 3:2", "b 5:4", "c 6:3", "d 7:5", "e\ne proved", "f 10:3", "g proved"]);
}

#[test]
fn a_decimal_comma_without_quotes_does_not_shift_the_inputs() {
    assert_eq!(
        fates("tag,K,T,L,note\na,1,50,2,\nb,1,5,50,2,\nc,1,50,2,7\n"),
        ["a proved", "b 3:6", "c proved"]
    );
}

#[test]
fn a_stray_quote_swallows_no_rows() {
    for last in ["", "\"fine\"", "6\""] {
        let table = format!("tag,K,T,L,note\na,1,50,2,\"open\nb,20,50,10,\nc,1,50,2,{last}\n");
        assert_eq!(fates(table), ["a 2:5", "b refuted", "c proved"], "{last}");
    }
    let note = "tag,K,T,L,note\na,1,50,2,\"valve, pump,\nline 4, tank, drain, vent, 2\"\n";
    assert_eq!(fates(note), ["a proved"]);
}

#[test]
fn a_row_past_the_limit_is_one_bad_row() {
    let table = format!("tag,K,T,L,note\na,1,50,2,{}\nb,1,50,2,\n", "x".repeat(1 << 20));
    assert_eq!(fates(&table), ["a 2:1", "b proved"]);
    assert!(audit(SPEC, table, &[]).out.contains("limit of 1 MB"));
}

#[test]
fn a_huge_header_hides_no_rows() {
    let table = format!("tag,K,T,L{}\na,1,50,2\n", ",".repeat(400_000));
    assert_eq!(audit(SPEC, table, &[]).out, "1 loop: 1 proved\n");
}

#[test]
fn rows_keep_their_order_across_batches_and_jobs() {
    let rows: String = (1..=1100).map(|k| format!("{k},{}\n", k % 7 - 3)).collect();
    let spec = "input a\ncharacteristic s + a\nrequire stable";
    let outcome = audit(spec, format!("tag,a\n{rows}"), &["--json", "--jobs", "3"]);
    assert_eq!(outcome.out.lines().count(), 1100);
    for (k, report) in (1..).zip(outcome.out.lines().map(json)) {
        assert!(report["row"] == k && report["columns"]["tag"] == k.to_string().as_str(), "{report}");
        assert_eq!(report["verdict"] == "proved", k % 7 > 3, "{report}");
    }
}

#[test]
fn the_summary_leads_with_the_worst_loops() {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(in_project("tests/snapshots"));
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    let summary = audit(SPEC, MIXED, &[]).out;
    settings.bind(|| insta::assert_snapshot!("audit-summary", summary));
    let manual = read(&in_project("docs/tables.md"));
    assert!(manual.contains(MIXED) && manual.contains(SPEC) && manual.contains(&summary));
}

#[test]
fn the_exit_code_is_that_of_the_worst_row_even_on_a_closed_pipe() {
    let folder = tempfile::tempdir().unwrap();
    let spec = folder.path().join("loop.pid");
    fs::write(&spec, SPEC).unwrap();
    for (lines, code) in [(2, 0), (5, 1), (6, 2)] {
        let table: String = MIXED.split_inclusive('\n').take(lines).collect();
        for flag in ["--json", "--jobs=1"] {
            let (reader, writer) = std::io::pipe().unwrap();
            drop(reader);
            let mut closed = command(&["audit", spec.to_str().unwrap(), "-", flag], &table);
            let outcome = Outcome::from(closed.stdout(writer).output().unwrap());
            assert_eq!((outcome.code, outcome.err.as_str()), (Some(code), ""));
        }
    }
}

#[test]
fn added_measures_are_rounded_to_the_safe_side() {
    let spec =
        "input K\nplant exp(-s)/(3*s + 1)\ncontroller p(kp = K*sqrt(2))\nrequire kp <= 2\nfind margins";
    let (sheet, report) = (written(spec, "tag;K\na;1,5\n", b';'), &reports(spec, "K\n1.5\n")[0]);
    let added = |name: &str| {
        let cell = &sheet[1][sheet[0].iter().position(|column| column == name).unwrap()];
        assert!(cell.contains(','), "{name}: {cell}");
        cell.replace(',', ".").parse::<f64>().unwrap()
    };
    let ends = |name: &str| pair(&report["results"][1][name]);
    let gaps = [
        added("kp") - 1.5 * 2f64.sqrt(),
        ends("phase_margin")[1] - added("phase_margin"),
        ends("gain_margin")[1] - added("gain_margin"),
        added("peak_sensitivity") - ends("peak_sensitivity")[0],
    ];
    assert!(gaps.iter().all(|gap| (0.0..1e-3).contains(gap)), "{gaps:?}");
}

#[test]
fn a_formula_is_written_as_text() {
    let sheet = written(SPEC, "=tag,K,T,L,verdict\n=1+1,-1.5,50,2,@x\n+A1,1,50,2,-2+3\n", b',');
    assert_eq!([&sheet[0][0], &sheet[0][5]], ["'=tag", "pidcert_verdict"]);
    assert_eq!([&sheet[1][0], &sheet[1][1], &sheet[1][4], &sheet[1][5]], ["'=1+1", "-1.5", "'@x", "refuted"]);
    assert_eq!([&sheet[2][0], &sheet[2][4]], ["'+A1", "'-2+3"]);
}

#[test]
fn the_written_table_never_replaces_an_input() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("./loops.csv", MIXED), ("loop.pid", SPEC)] {
        let outcome = audit_in(folder.path(), SPEC, MIXED, &["--out", name]);
        assert!(outcome.code == Some(2) && outcome.err.contains("over an input"), "{outcome:?}");
        assert_eq!(read(&folder.path().join(name)), text);
    }
}

#[test]
fn each_certificate_stays_in_its_folder_and_verifies() {
    let folder = tempfile::tempdir().unwrap();
    let tags = ["../up", "a/b", "..\\up", "..", "twin", "twin", "", &"x".repeat(300)];
    let rows: String = tags.iter().zip(1..).map(|(tag, k)| format!("{tag},{},50,10 sec\n", k * k)).collect();
    audit_in(folder.path(), SPEC, format!("tag,K,T,L\n{rows}"), &["--certificates", "kept"]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
    let kept: Vec<_> =
        fs::read_dir(folder.path().join("kept")).unwrap().map(|it| it.unwrap().path()).collect();
    assert_eq!(kept.len(), tags.len());
    for path in kept {
        assert!(pidcert::verify(&fs::read(&path).unwrap()).unwrap().holds(), "{}", path.display());
    }
}

#[test]
fn no_control_character_reaches_the_terminal() {
    let table = "tag,K,T,L\n\u{1b}[2Ja\u{9b}2J\u{7},20,50,10\nb,\u{1b}[31m\u{9d},50,2\n";
    for flags in [&[][..], &["--json"]] {
        let out = audit(SPEC, table, flags).out;
        assert!(out.contains("2Ja") && !out.contains(|c: char| c.is_control() && c != '\n'), "{out:?}");
    }
}

/// Equal, except that enclosures need only overlap.
fn agree(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Array(ends), Value::Array(_)) if ends.len() == 2 && ends[0].is_string() => {
            pair(a)[0] <= pair(b)[1] && pair(b)[0] <= pair(a)[1]
        }
        (Value::Array(a), _) => a.len() == list(b).len() && a.iter().zip(list(b)).all(|(a, b)| agree(a, b)),
        (Value::Object(a), Value::Object(b)) => {
            a.keys().eq(b.keys()) && a.iter().all(|(key, a)| agree(a, &b[key]))
        }
        _ => a == b,
    }
}

#[test]
fn a_row_gives_what_run_gives_for_its_values() {
    let mut random = Random::seeded(9);
    let cells = ["1", "2", "0.5", "0.5", "0.1", "-1", "0", "50%"];
    for lines in [
        "plant K*exp(-L*s)/(T*s + 1)\ncontroller pid(kp = 1, ki = 0.1, kd = a)\nrequire stable\nfind margins",
        "plant K*exp(-L*s)/(T*s + 1)\ncontroller p(kp = a)\nrequire gain_margin >= 2\nrequire kp <= 0.5",
        "plant K/(T*s + 1) + a*exp(-L*s)/(2*s + 1)\ncontroller p(kp = 1)\nrequire stable",
        "sample_time L/10\nplant K*exp(-L*s)/(T*s + 1)\ncontroller pi(kp = a, ki = 0.1)\nrequire stable\nfind margins",
        "sample_time 0.25\nplant K*exp(-L*s)/(T*s + 1)\ncontroller p(kp = a)\nfind gain_margin\nfind crossover",
        "sample_time L\nplant K*(T*s + 2)*exp(-a*s)/(T*s + 1)\ncontroller p(kp = 0.3)\nfind gain_margin",
        "characteristic T*s^2 + a*s + K + 0.5*exp(-L*s)\nrequire stable",
    ] {
        let spec = format!("time_unit sec\ninput K, T, L, a\n{lines}");
        let mut rows: Vec<[&str; 4]> =
            (0..25).map(|_| std::array::from_fn(|_| *random.pick(&cells))).collect();
        rows.extend([["1", "1.5 min", "2 sec", "0.5"], ["1", "0", "1", "0.5"], ["-0.5", "1", "1", "1"]]);
        let found =
            reports(&spec, rows.iter().fold("K,T,L,a".to_owned(), |all, row| all + "\n" + &row.join(",")));
        assert_eq!(found.len(), rows.len());
        for (row, report) in rows.iter().zip(found) {
            let set: Vec<_> =
                "KTLa".chars().zip(row).map(|(name, value)| format!("--set={name}={value}")).collect();
            let exact =
                json(&pidcert(&["run", "-", "--json", &set[0], &set[1], &set[2], &set[3]], &spec).out);
            assert_eq!(report["verdict"], exact["verdict"], "{row:?} in {spec}");
            assert!(agree(&report["results"], &exact["results"]), "{report}\n{exact}");
        }
    }
}

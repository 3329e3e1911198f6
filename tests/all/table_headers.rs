//! Headers, units, defaults and tables of several kinds of loop.

use std::fs;

use crate::support::audit::{ECHO, assert_one_error, assert_read, audit, echoes};
use crate::support::program::{Outcome, command, pidcert};
use crate::support::report::json;

#[test]
fn a_time_or_a_rate_in_the_header_is_converted_and_a_label_is_not() {
    for header in [
        "tag,K (%/min),T [h],L (°C/%)",
        "tag,k (rep/min),\"T, hours\",L (-)",
        "tag,K,T,L\n,1/min,h,%",
        "tag,K,T,L\n\nunits,[per min],(h),",
        ",min^-1,h,%/%\ntag,K,T,L",
        ",Gain (%/min),Lag (h),Delay\ntag,K,T,L",
        "tag,K,T,L\n,Gain (%/min),Lag (h),Delay",
    ] {
        assert_read(format!("{header}\na,6,2,3\nb,2/s,90 s,3\n"), &[], &["0.1 7200 3", "2 90 3"]);
    }
}

#[test]
fn a_header_that_is_exactly_the_name_wins() {
    assert_read("K,T,L (min),L\n1,2,3,4\n", &[], &["1 2 4"]);
    assert_read("K,T,L (min),L (s)\n1,2,3,4\n", &[], &["unclear which gives L"]);
    assert_read("K,T,L (min),L (s)\n1,2,3,4\n", &["--column", "L=L (min)"], &["1 2 180"]);
}

#[test]
fn a_unit_that_cannot_be_converted_is_an_error_whose_advice_works() {
    for (table, words) in [
        ("tag,K,T,L (scans)\na,1,2,3\n", "is in scans"),
        ("tag,K,T,L\n,,,scans\na,1,2,3\n", "is in scans"),
        ("tag,K (m3/h/%),T,L\na,1,2,3\n", "may be a flow's"),
        ("tag,K (dB),T,L\na,1,2,3\n", "is in dB"),
    ] {
        let error = json(&audit(ECHO, table, &["--json"]).out)["error"].take();
        assert!(error["message"].as_str().unwrap().contains(words), "{error}");
        let advised = error["help"].as_str().unwrap().split('"').nth(1).unwrap();
        assert_read(table, &["--column", advised], &["1 2 3"]);
    }
    assert_one_error(&ECHO.replace("time_unit sec\n", ""), "K,T,L (min)\n1,2,3\n", "no `time_unit`");
    assert_one_error(ECHO, "tag,K,T,L (min)\n,,s,s\na,1,2,3\n", "has the unit s too");
    assert_one_error(ECHO, "tag,Gain,Times (min),\n,K,T,L\na,1,2,3\n", "may or may not stand under");
    assert_read("K (%/min),T,L\n5%,2,3\n", &[], &["does not suit the column's unit"]);
}

#[test]
fn a_time_with_colons_needs_three_fields_or_a_header() {
    assert_read("K,T,L\n1,0:01:30,01:30.5\n1,1:30,3\n", &[], &["1 90 90.5", "can be minutes and seconds"]);
    assert_read("K,T (mm:ss),L (h:mm)\n1,1:30,1:30\n1,2,1:30\n", &[], &["1 90 5400", "does not suit"]);
}

#[test]
fn a_mapped_column_keeps_its_unit_or_is_given_one() {
    let table = "Loop,Process gain,Tau (min),Dead_min,K\na,1,2,3,9\n";
    let flags = |delay| ["--column", "K=process gain", "--column", "T=Tau", "--column", delay];
    assert_read(table, &flags("L=Dead_min"), &["may or may not be in min"]);
    assert_read(table, &flags("L=Dead_min (min)"), &["1 120 180"]);
    assert_read(table, &flags("L=Dead_min (-)"), &["1 120 3"]);
    assert_read(table, &flags("L=Delay"), &["no column Delay"]);
    assert_read(table, &flags("X=Tau"), &["which is no input"]);
    let groups = "tag,Process,Valve,,\n,Gain,Gain,T,L\na,1,9,2,3\n";
    assert_read(groups, &["--column", "K=Process Gain"], &["1 2 3"]);
}

#[test]
fn a_column_is_suggested_only_for_a_name_that_may_be_misspelt() {
    let table = "tag,Kp,Gain,T,L,Deadtime\na,9,1,2,3,9\n";
    assert_eq!(echoes(ECHO, table, &[]), ["line 1: the table has no column K"]);
    assert_read(table, &["--column", "K=Gian"], &["the nearest is Gain"]);
    assert_read(table, &["--column", "K=Gain"], &["1 2 3"]);
}

#[test]
fn a_unit_in_the_table_cannot_be_overruled_and_the_errors_say_so() {
    let table = "K,T,L (Sek.)\n1,2,3\n";
    assert!(audit(ECHO, table, &[]).err.contains("to have it converted"));
    assert_read(
        table,
        &["--column", "L=L (s)"],
        &["L (Sek.) has a unit, and --column cannot change it to s"],
    );
}

#[test]
fn columns_of_one_name_are_told_apart_by_their_groups() {
    let table = "tag,Process,Valve,,\n,Gain,Gain,T,L\na,1,9,2,3\n";
    let error = json(&audit(ECHO, table, &["--column", "K=Gain", "--json"]).out)["error"].take();
    assert_eq!(error["help"], r#"choose one: --column "K=Process Gain" or --column "K=Valve Gain""#);
    let written = audit(ECHO, table, &["--column", "K=Process Gain", "--out", "-"]);
    assert!(written.err.contains(r#"column 2 "Process Gain""#), "{written:?}");
    assert_read(written.out, &["--column", "K=Process Gain"], &["1 2 3"]);
}

#[test]
fn the_rows_below_a_second_header_are_read_by_it() {
    let table = "tag,K,T,L\na,1,2,3\n\nUnit 2\nL (min),tag,K,T\n1,b,2,3\n,,s,min\n1,c,2,3\n";
    assert_read(table, &[], &["1 2 3", "2 3 60", "2 180 60"]);
    let pages = "tag,K,T,L\n,,s,min\na,1,2,3\ntag,K,T,L\nb,1,2,3\n";
    assert_read(pages, &[], &["1 2 180", "1 2 180"]);
    assert_read("K,T,L (min)\n1,2,3\nT,K,L\n1,2,3\n", &[], &["1 2 180", "has no unit here"]);
    let foreign = "tag,K,T,L\na,1,2,3\ntag,Tau,Gain,Delay\nb,1,2,3\ntag,K,T,L\nc,4,5,6\n";
    assert_read(foreign, &[], &["1 2 3", "no column K", "no column K", "4 5 6"]);
}

#[test]
fn no_loop_vanishes_into_a_header() {
    assert_read("a,1,2,3\ntag,K,T,L\nb,4,5,6\n", &[], &["no header above it", "4 5 6"]);
    assert_read(
        "tag,K,T,L\na,-,-,-\nb,n/a,n/a,n/a\ntag,T,K,L\nc,1,2,3\n",
        &[],
        &["line 2", "line 3", "2 1 3"],
    );
    assert_read("tag,K,T,L\nK,1,1,1\nmin,1,1,1\n", &[], &["1 1 1", "1 1 1"]);
}

#[test]
fn a_default_serves_an_empty_cell_a_missing_column_and_a_missing_setting() {
    let spec = ECHO.replace("K, T, L", "K, T = 1 min, L = T/4");
    assert_eq!(
        echoes(&spec, "K,T\n1,8\n2,\n,8\n", &[]),
        ["1 8 2", "2 60 15", "line 4, column 1: K: the cell is empty"]
    );
    let bound = "input K, least = 9\nplant 1/(s + 1)\ncontroller p(kp = K)\nrequire kp >= least";
    assert!(audit(bound, "K,least\n2,1\n2,\n", &[]).out.starts_with("2 loops: 1 refuted, 1 proved"));

    let results = |controller: &str, set: &str| {
        let spec = format!(
            "input K, Ti = none, Td = none\nplant exp(-s)/(s + 1)\ncontroller {controller}\nfind margins"
        );
        let mut report = json(&pidcert(&["run", "-", "--json", "--strict", "--set=K=1", set], spec).out);
        report["results"].take()
    };
    let general = "ideal(kc = K, ti = Ti, td = Td, n = 10)";
    assert_eq!(results(general, "--set=Ti=3"), results("ideal(kc = 1, ti = 3)", "--set=Ti=9"));
    assert_eq!(results(general, "--set=Td=0"), results("p(kp = 1)", "--set=Ti=9"));
    assert!(results(general, "--set=Ti=3").is_array());
    let in_a_formula =
        pidcert(&["run", "-"], "input T = none\nplant 1/(T*s + 1)\ncontroller p(kp = 1)\nrequire stable");
    assert!(in_a_formula.err.contains("`T` is none here"), "{in_a_formula:?}");
}

#[test]
fn each_row_runs_the_spec_that_its_cell_names() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("specs")).unwrap();
    let level = "input K\nplant K*exp(-s)/s\ncontroller p(kp = 1)\nrequire stable";
    for (name, text) in
        [("specs/flow", ECHO), ("specs/Level", level), ("specs/broken", "plant"), ("outside", level)]
    {
        fs::write(folder.path().join(format!("{name}.pid")), text).unwrap();
    }
    let table = "tag,Type,K,T,L\na,FLOW,2,1,1\nb,level,2,,\nc,../outside,1,1,1\nd,,1,1,1\ne,broken,1,1,1\n";
    let arguments = ["audit", "specs", "-", "--spec-column", "type", "--json", "--html", "page.html"];
    let outcome = Outcome::from(command(&arguments, table).current_dir(folder.path()).output().unwrap());
    let verdicts: Vec<_> = outcome.out.lines().map(|line| json(line)["verdict"].take()).collect();
    assert_eq!(verdicts, ["proved", "refuted", "error", "error", "error"]);
    assert!(outcome.out.contains("no spec ../outside") && outcome.out.contains("broken.pid, line 1"));
    let page = fs::read_to_string(folder.path().join("page.html")).unwrap();
    assert!(page.contains("The spec Level.pid") && page.contains("row 1, for flow.pid"));
}

//! What an audit writes, and how files are replaced.

use std::fs;
use std::io::Read;

use calamine::{Data, Reader, Xlsx};

use crate::support::audit::{ECHO, audit, audit_in, reports};
use crate::support::files::{in_project, read};
use crate::support::workbook::Book;

const TABLE: &str = "tag,K,T,L\na,1,2,3\n";

/// The rows of the written workbook as another reader has them, and the XML of its sheet.
fn workbook(spec: &str, table: impl AsRef<[u8]>) -> (Vec<Vec<Data>>, String) {
    let folder = tempfile::tempdir().unwrap();
    audit_in(folder.path(), spec, table, &["--out", "out.XLSX"]);
    let file = || fs::File::open(folder.path().join("out.XLSX")).unwrap();
    let rows = Xlsx::new(file()).unwrap().worksheet_range("Verdicts").unwrap();
    let mut xml = String::new();
    zip::ZipArchive::new(file())
        .unwrap()
        .by_name("xl/worksheets/sheet1.xml")
        .unwrap()
        .read_to_string(&mut xml)
        .unwrap();
    (rows.rows().map(<[Data]>::to_vec).collect(), xml)
}

#[test]
fn a_workbook_has_numbers_as_numbers_and_text_as_text() {
    let (rows, xml) = workbook(ECHO, "tag;K;T;L;note\n007;1,5;2;3;=1+1\nb\u{1b};-9;2;3;-5%\n");
    let text = |text: &str| Data::String(text.into());
    assert_eq!(
        rows[1][..7],
        [text("007"), 1.5.into(), 2.0.into(), 3.0.into(), text("=1+1"), text("proved"), rows[1][6].clone()]
    );
    assert!(matches!(rows[1][6], Data::Float(kp) if (1.4999..=1.5).contains(&kp)));
    assert_eq!([&rows[2][0], &rows[2][4], &rows[2][5]], [&text("b "), &Data::Float(-0.05), &text("refuted")]);
    assert!(
        xml.contains("state=\"frozen\"") && xml.contains("<autoFilter ref=\"A1:J3\"") && !xml.contains("<f>")
    );
    let style = |cell: &str| xml.split(&format!("<c r=\"{cell}\"")).nth(1).unwrap().starts_with(" s=");
    assert!(style("A3") && !style("A2"));
}

#[test]
fn cells_that_pass_through_keep_their_values() {
    let book =
        Book::of("K|T|L|at|for|change|on\n1|2|3|0.75@h:mm|1.5@[h]:mm:ss|-0.05@0%|45351@d-mmm-yy").bytes();
    assert!(
        audit(ECHO, &book, &["--out", "-"]).out.contains("\n1,2,3,18:00:00,36:00:00,-5%,2024-02-29,proved,")
    );
    let number = |cell: &Data| match cell {
        Data::DateTime(moment) => (moment.as_f64(), true),
        Data::Float(number) => (*number, false),
        other => panic!("{other:?}"),
    };
    let passed: Vec<_> = workbook(ECHO, &book).0[1][3..7].iter().map(number).collect();
    assert_eq!(passed, [(0.75, true), (1.5, true), (-0.05, false), (45351.0, true)]);
}

#[test]
fn a_written_table_reads_as_the_one_that_it_came_from() {
    let table = "\u{feff}sep=;\ntag;K;T;L\n;;s;min\na;1,5;2;3\nL (h);K;T (s)\n1;2;3\n";
    let outcome = audit(ECHO, table, &["--out", "-"]);
    assert!(outcome.out.starts_with("\u{feff}sep=;\ntag;K;T (s);L (min);verdict;"), "{outcome:?}");
    assert!(outcome.err.starts_with("2 loops: 2 proved"));
    let results =
        |table: &str| reports(ECHO, table).into_iter().map(|mut it| it["results"].take()).collect::<Vec<_>>();
    assert_eq!(results(&outcome.out), results(table));
}

#[test]
fn an_uncalculated_input_is_still_bad_in_the_written_table() {
    let spec = ECHO.replace("input K, T, L", "input K, T, L = 0");
    let mut book = Book::of("tag|K|T|L\na|1|2|=\nb|1|2|=3\nc|1|2|3");
    book.asks_to_be_recalculated = true;
    let written = audit(&spec, book.bytes(), &["--out", "-"]).out;
    let verdicts: Vec<_> = reports(&spec, written).into_iter().map(|mut it| it["verdict"].take()).collect();
    assert_eq!(verdicts, ["error", "error", "proved"]);
}

#[test]
fn another_format_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["out.xls", "out.ods", "out.json", "out.html"] {
        assert!(
            audit_in(folder.path(), ECHO, TABLE, &["--out", name]).err.contains("cannot write the format")
        );
        assert!(!folder.path().join(name).exists());
    }
    assert_eq!(audit(ECHO, TABLE, &["--out", "-", "--json"]).code, Some(2));
}

#[test]
fn recommended_gains_and_estimates_get_columns() {
    let written = |spec: &str| {
        let out = audit(spec, "T\n4\n", &["--out", "-"]).out;
        let rows: Vec<Vec<String>> =
            out.lines().map(|line| line.split(',').map(String::from).collect()).collect();
        move |name: &str| rows[1][rows[0].iter().position(|it| it == name).unwrap()].clone()
    };
    let design =
        "input T\nplant exp(-s)/(T*s + 1)\ncontroller pi\nfind stabilizing_set(slices = 1)\nfind tunings";
    let (cell, report) = (written(design), &reports(design, "T\n4\n")[0]);
    assert_eq!(report["results"][0]["recommended"]["ki"], cell("recommended_ki"));
    // kp = T/(2L), and the integral time is T.
    assert_eq!([cell("simc_kp"), cell("simc_ki")], ["2", "0.5"]);
    // The closed loop is 1/(Ts + 1).
    let cell = written("input T\nplant 1/(T*s)\ncontroller p(kp = 1)\nfind step_response");
    assert!((cell("estimated_rise_time").parse::<f64>().unwrap() - 4.0 * 9f64.ln()).abs() < 1e-2);
}

#[test]
fn the_manuals_export_gives_the_summary_that_it_shows() {
    let manual = read(&in_project("docs/tables.md"));
    let blocks: Vec<&str> =
        manual.split("```").skip(1).step_by(2).map(|it| it.split_once('\n').unwrap().1).collect();
    let place = blocks.iter().position(|block| block.contains("--column")).unwrap();
    let flags =
        ["--column", "K=Gain", "--column", "T=Tau", "--column", "L=Dead time", "--out", "verdicts.xlsx"];
    assert_eq!(audit(blocks[place - 1], blocks[place - 2], &flags).out, blocks[place + 1]);
}

#[cfg(unix)]
mod replacing {
    use std::io::Write;
    use std::os::unix::fs::{FileTypeExt, PermissionsExt};
    use std::os::unix::process::ExitStatusExt;
    use std::process::{Command, Stdio};

    use super::*;
    use crate::support::program::command;

    const SPEC: &str = "plant 1/(s + 1)\ncontroller p(kp = 1)\nrequire stable";

    /// Each flag that writes a file, with the words of its command and the input to that.
    fn writers(folder: &std::path::Path) -> [(Vec<&'static str>, &'static str); 4] {
        fs::write(folder.join("loop.pid"), ECHO).unwrap();
        [
            (vec!["audit", "loop.pid", "-", "--out"], TABLE),
            (vec!["audit", "loop.pid", "-", "--html"], TABLE),
            (vec!["run", "-", "--certificate"], SPEC),
            (vec!["run", "-", "--html"], SPEC),
        ]
    }

    #[test]
    fn a_file_keeps_its_permissions_and_a_stream_is_written_to() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        assert!(Command::new("mkfifo").arg(path("pipe")).status().unwrap().success());
        for (words, input) in writers(folder.path()) {
            let write = |target: &str, out: Stdio| {
                let mut command = command(&[&words[..], &[target]].concat(), input);
                assert!(
                    command.current_dir(folder.path()).stdout(out).status().unwrap().success(),
                    "{words:?}"
                );
            };
            fs::write(path("kept"), "old").unwrap();
            fs::set_permissions(path("kept"), fs::Permissions::from_mode(0o640)).unwrap();
            write("kept", Stdio::null());
            assert_eq!(fs::metadata(path("kept")).unwrap().permissions().mode() & 0o777, 0o640);
            let whole = read(&path("kept"));

            fs::write(path("log"), "earlier\n").unwrap();
            write("/dev/stdout", fs::File::options().append(true).open(path("log")).unwrap().into());
            assert!(read(&path("log")).starts_with(&format!("earlier\n{whole}")));

            let pipe = path("pipe");
            let reader = std::thread::spawn(move || read(&pipe));
            write("pipe", Stdio::null());
            assert_eq!(reader.join().unwrap(), whole);
            assert!(fs::metadata(path("pipe")).unwrap().file_type().is_fifo());
        }
    }

    #[test]
    fn an_interrupt_leaves_the_old_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("loop.pid"), ECHO).unwrap();
        fs::write(folder.path().join("out.csv"), "old").unwrap();
        let mut audit = command(&["audit", "loop.pid", "-", "--out", "out.csv", "--json"], "");
        let mut audit =
            audit.current_dir(folder.path()).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        // The table does not end while this is open.
        let mut table = audit.stdin.take().unwrap();
        table.write_all(format!("{TABLE}{}", "b,1,2,3\n".repeat(3000)).as_bytes()).unwrap();
        audit.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
        assert!(
            Command::new("sh").args(["-c", &format!("kill -INT {}", audit.id())]).status().unwrap().success()
        );
        assert_eq!(audit.wait().unwrap().signal(), Some(2));
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
        assert_eq!(read(&folder.path().join("out.csv")), "old");
    }
}

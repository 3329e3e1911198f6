//! The pages of `--html`, as files and in a browser.

use std::fs;

use serde_json::json;

use crate::support::browser::probe;
use crate::support::files::{files_under, in_project, read};
use crate::support::program::pidcert;

const HOSTILE: &str = "</title></svg></pre><img src=x onerror=alert(1)><script>alert(2)</script>&amp;";
const FLEET: &str = "input K\nplant K*exp(-s)/(4*s + 1)\ncontroller pi(kp = 1, ki = 0.25)\n";

/// The page that a command writes with the given standard input.
fn page(arguments: &[&str], input: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    let outcome = pidcert(&[arguments, &["--html", path.to_str().unwrap()]].concat(), input);
    assert_eq!(outcome.err, "");
    read(&path)
}

fn page_of(spec: &str) -> String {
    page(&["run", "-"], spec)
}

fn audit_page(objective: &str, table: &str, flags: &[&str]) -> String {
    let spec = tempfile::NamedTempFile::new().unwrap();
    fs::write(&spec, format!("{FLEET}{objective}")).unwrap();
    page(&[&["audit", spec.path().to_str().unwrap(), "-"], flags].concat(), table)
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

#[test]
fn every_spec_gives_a_small_page_whose_labels_can_be_read() {
    let mut sections = String::new();
    for path in files_under("specs", "pid") {
        let page = page_of(&read(&path));
        assert!(page.len() < 2_000_000, "{} gives {} bytes", path.display(), page.len());
        assert!(!page.contains("NaN") && !page.contains("are left out"), "{}", path.display());
        sections += between(&page, "<main>", "</main>");
    }
    let all = page_of("characteristic s + 1\nrequire stable").replace("</main>", &(sections + "</main>"));
    let flaws = probe(
        &all,
        r#"document.documentElement.className = "";
        const plots = [...document.querySelectorAll("svg")];
        const meet = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
        const flaws = plots.flatMap((plot) => {
          const frame = plot.getBoundingClientRect();
          const labels = [...plot.querySelectorAll("text")];
          const boxes = labels.map((label) => label.getBoundingClientRect());
          const isFlawed = (box, k) => box.left < frame.left || box.right > frame.right
            || boxes.slice(0, k).some((other) => meet(box, other));
          const flawed = labels.filter((_, k) => isFlawed(boxes[k], k)).map((label) => label.textContent);
          if (plot.querySelectorAll("text.middle:not(.name)").length < 2) flawed.push("no scale");
          return flawed.map((flaw) => `${plot.ariaLabel}: ${flaw}`);
        });
        return [plots.length > 50, flaws];"#,
    );
    assert_eq!(flaws, json!([true, []]));
}

#[test]
fn the_slider_shows_one_slice_and_without_scripts_all_show() {
    let page = page_of("plant exp(-s)/(4*s + 1)\ncontroller pid\nfind stabilizing_set(slices = 5)");
    let seen = probe(
        &page,
        r#"const slider = document.querySelector("input");
        const visible = () => [...document.querySelectorAll(".slice")]
          .flatMap((slice, k) => slice.querySelector("svg").checkVisibility() ? [k] : []);
        const seen = [visible()];
        slider.value = 4;
        slider.dispatchEvent(new Event("input"));
        seen.push(visible());
        document.documentElement.className = "";
        return [...seen, visible()];"#,
    );
    assert_eq!(seen, json!([[2], [4], [0, 1, 2, 3, 4]]));
}

#[test]
fn the_table_starts_with_the_worst_and_sorts_and_filters() {
    let table = "tag,K\nmild,1\nwild,20\nbrisk,3\ncalm,0.5\n";
    let seen = probe(
        &audit_page("require gain_margin >= 3", table, &["--json"]),
        r##"const tags = () => [...document.querySelectorAll("tbody tr")].map((row) => row.cells[1].textContent);
        const sorted = () => (document.querySelectorAll("th button")[3].click(), tags());
        const filtered = (id, value) => {
          const control = document.querySelector("#" + id);
          control.value = value;
          control.dispatchEvent(new Event("input"));
          return tags();
        };
        return [tags(), sorted(), sorted(), filtered("find", "ILD"), filtered("verdict", "proved")];"##,
    );
    let expected = json!([
        ["wild", "brisk", "mild", "calm"],
        ["brisk", "mild", "calm", "wild"],
        ["calm", "mild", "brisk", "wild"],
        ["mild", "wild"],
        ["mild"]
    ]);
    assert_eq!(seen, expected);
}

#[test]
fn loops_that_pass_are_ranked_by_their_room() {
    let page = audit_page("require gain_margin >= 2", "tag,K\ncalm,0.5\nclose,3\nusual,1\n", &[]);
    let script =
        r#"return [...document.querySelector("tbody").rows].map((row) => row.cells[1].textContent);"#;
    assert_eq!(probe(&page, script), json!(["close", "usual", "calm"]));
}

#[test]
fn a_large_fleet_keeps_its_worst_rows_and_lays_out_few() {
    let table = format!("tag,K\n{}last,20\n", "fine,1\n".repeat(10_050));
    let page = audit_page("require stable", &table, &[]);
    assert!(page.contains("Only the worst 10000 of 10051 loops"));
    assert_eq!(page.matches("<tr><td>").count(), 10_000);
    let script = r#"const rows = document.querySelector("tbody").rows;
        return [rows.length, rows[0].cells[1].textContent];"#;
    assert_eq!(probe(&page, script), json!([200, "last"]));
}

#[test]
fn markup_in_a_title_a_comment_and_a_tag_stays_text() {
    let script = |selector: &str| {
        format!("return [document.images.length, document.querySelector('{selector}').textContent];")
    };
    let spec = format!("title \"{HOSTILE}\"\n# {HOSTILE}\ncharacteristic s + 1\nrequire stable");
    assert_eq!(probe(&page_of(&spec), &script("h1")), json!([0, HOSTILE]));
    let fleet = audit_page("require stable", &format!("tag,K\n{HOSTILE},{HOSTILE}\n"), &[]);
    assert_eq!(probe(&fleet, &script("td + td")), json!([0, HOSTILE]));
}

#[test]
fn formulas_are_mathml_and_a_name_is_only_a_name() {
    let page = page_of(
        "let script_a = 2\nplant exp(-s)/(script_a*s^2 + 1)\ncontroller p\nfind derivation(script_a)",
    );
    assert!(page.contains("<mfrac><mrow><msup><mi>e</mi><mrow><mo>−</mo><mi>s</mi></mrow></msup></mrow>"));
    assert!(page.contains("<mi>script</mi></mrow><mrow><mi>a</mi></mrow></msub>"));
}

#[test]
fn a_narrow_resonance_is_drawn_at_its_height() {
    let page = page_of("plant 0.001/(s^2 + 0.000001*s + 1.2345)\ncontroller p(kp = 1)\nrequire stable");
    // The peak is at 59 dB, and a grid alone would stay below 0 dB.
    assert!(between(&page, "Bode plot: magnitude", "</svg>").contains(">50</text>"));
}

#[test]
fn a_sliver_gets_a_close_up_without_its_slope() {
    let spec = read(&in_project("specs/papers/fifth-order-complete-set.pid"));
    let page = page_of(&format!("{spec}find stabilizing_set(kp = 4.633)"));
    assert!(between(&page, "<h3>Close-up</h3>", "</figure>").contains("·ki</text>"));
}

#[test]
fn a_page_is_never_written_over_an_input() {
    let spec = tempfile::NamedTempFile::new().unwrap();
    fs::write(&spec, format!("{FLEET}require stable")).unwrap();
    let path = spec.path().to_str().unwrap();
    for command in [&["run", path, "--set", "K=1"][..], &["audit", path, "-"]] {
        let outcome = pidcert(&[command, &["--html", path]].concat(), "K\n1\n");
        assert_eq!(outcome.code, Some(2));
        assert!(outcome.err.contains("over an input"), "{}", outcome.err);
    }
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let page = page_of(&read(&in_project("specs/papers/fifth-order-pid.pid")));
    let (attributes, shapes) = between(&page, "<svg", "</svg>").split_once('>').unwrap();
    let style = between(&page, "<style id=\"plot-style\">", "</style>");
    let picture = format!("<svg{attributes}>\n<style>\n{style}\n</style>{shapes}</svg>\n");
    let path = in_project("docs/region.svg");
    if std::env::var_os("REDRAW").is_some() {
        fs::write(&path, &picture).unwrap();
    }
    assert!(read(&path) == picture, "run this test with REDRAW=1 to draw docs/region.svg again");
}

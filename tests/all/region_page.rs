//! What the pages draw for regions, tuned names and single measures, read off their own axes.

use std::fs;

use serde_json::{Value, json};

use crate::support::browser::probe;
use crate::support::files::read;
use crate::support::program::pidcert;

const LAG: &str = "plant exp(-s)/(4*s + 1)\n";
const MARGINS: &str = "require gain_margin >= 2.5\nrequire phase_margin >= 45\n";
const TUNED: &str = "time_unit min\ntune Ti in [200, 900]\nplant 0.002*exp(-90*s)/(600*s + 1)\n\
    controller ideal(kc = 1000, ti = Ti)\nrequire phase_margin >= 60\nfind region\n";

/// Reads a plot as a person would: places from the ticks, and meanings from the legend.
const READER: &str = r#"
const titles = [...document.querySelectorAll("svg")].map((svg) => svg.ariaLabel);
const plot = (title) => {
  const svg = document.querySelectorAll("svg")[titles.indexOf(title)];
  const texts = (selector) => [...svg.querySelectorAll(selector)].map((it) => it.textContent);
  const scale = (selector, side, shift) => {
    const ticks = [...svg.querySelectorAll(selector)]
      .map((it) => [+it.textContent.replace("−", "-"), it.getAttribute(side) - shift]);
    const [a, b] = [ticks[0], ticks.at(-1)];
    return a ? (value) => a[1] + (value - a[0]) * (b[1] - a[1]) / (b[0] - a[0]) : () => 34;
  };
  const [across, up] = [scale("text.middle:not(.name)", "x", 0), scale("text.end", "y", 4)];
  const legend = texts(".legend");
  const paths = [...svg.querySelectorAll("path")];
  const samples = paths.splice(paths.length - legend.length);
  const named = (test) => legend.filter((_, k) =>
    paths.some((path) => path.classList.value == samples[k].classList.value && test(path)));
  const isArea = (path) => getComputedStyle(path).fill != "none";
  const at = (x, y) => new DOMPoint(across(x), up(y));
  const isNear = (path, point) => {
    Object.assign(path.style, { strokeWidth: 8, strokeDasharray: "none" });
    return path.isPointInStroke(point);
  };
  return {
    legend, ticks: texts("text.middle:not(.name), text.end"), names: texts(".name"), notice: texts(".notice"),
    caption: svg.nextElementSibling.textContent,
    under: (x, y) => named((path) => isArea(path) && path.isPointInFill(at(x, y))),
    lines: (x, y) => named((path) => !isArea(path) && isNear(path, at(x, y))),
  };
};
"#;

/// The page that a command writes, and its standard output.
fn page(arguments: &[&str], input: &str) -> (String, String) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.html");
    let outcome = pidcert(&[arguments, &["--html", path.to_str().unwrap()]].concat(), input);
    assert_eq!(outcome.err, "");
    (read(&path), outcome.out)
}

/// What a script returns on a spec's page. It has the JSON report's `results` too.
fn seen(spec: &str, script: &str) -> Value {
    let (page, json) = page(&["run", "-", "--json"], spec);
    probe(&page, &format!("const results = ({json}).results;{READER}{script}"))
}

#[test]
fn each_edge_of_a_region_has_its_cause_and_the_stabilizing_set_lies_around_it() {
    let spec = format!("{LAG}controller pi\n{MARGINS}find region\nfind optimum(maximize = ki)");
    let script = r#"const near = plot("Where (kp, ki) meets the requirements");
        const far = plot("Inside the stabilizing set");
        const marks = results.slice(2).map(({ recommended }) => near.under(+recommended.kp, +recommended.ki).at(-1));
        return [near.names, marks, near.lines(1, 0), near.lines(2.66, 0.305), near.lines(1.046, 0.587),
          near.under(2, 0.1), far.under(5, 1), far.under(7.3, 0.5), far.under(0, 1.5),
          near.caption.includes("only sampled")];"#;
    let expected = json!([
        ["proportional gain kp", "integral gain ki"],
        ["recommended", "optimum"],
        ["edge of stability"],
        ["gain margin ≥ 2.5"],
        ["phase margin ≥ 45°"],
        ["stabilizing, sampled", "proved to pass", "proved outer bound"],
        ["stabilizing, sampled"],
        [],
        [],
        true
    ]);
    assert_eq!(seen(&spec, script), expected);
}

#[test]
fn a_tuned_name_has_its_unit_and_the_end_of_its_range() {
    let script = r#"const line = plot("Where Ti meets the requirements");
        const start = +results[1].intervals[0].from[0];
        return [line.names, line.lines(start), line.lines(900), line.under(880), line.under(220)];"#;
    let expected = json!([
        ["integral time Ti (min)"],
        ["phase margin ≥ 60°"],
        ["end of a tune range"],
        ["stabilizing, sampled", "proved to pass"],
        ["stabilizing, sampled"]
    ]);
    assert_eq!(seen(TUNED, script), expected);
}

#[test]
fn with_no_gain_free_each_has_a_number_line() {
    let spec = format!("{LAG}controller pi(kp = 1.5, ki = 0.4)\n{MARGINS}find region");
    let script =
        r#"return [plot("How far kp may move").under(1.5).at(-1), plot("How far ki may move").lines(0)];"#;
    assert_eq!(seen(&spec, script), json!(["your gain", ["edge of stability"]]));
}

#[test]
fn slices_share_their_axes_and_one_holds_the_recommended_gains() {
    let spec = format!(
        "{LAG}controller pid(filter = 0.3)\nrequire peak_sensitivity <= 1.6\nfind region(slices = 3)"
    );
    let script = r#"const slices = results[1].slices.map((it) => plot(`At kp = ${it.value}`.replace("-", "−")));
        const marked = results[1].slices.filter((_, k) => slices[k].legend.includes("recommended"));
        return [new Set(slices.map((it) => it.ticks.join())).size, marked.map((it) => it.value == results[1].recommended.kp)];"#;
    assert_eq!(seen(&spec, script), json!([1, [true]]));
}

#[test]
fn an_optimum_in_another_plane_says_where_it_lies() {
    let spec = format!("{LAG}controller pi\n{MARGINS}find region(kp = 1)\nfind optimum(maximize = ki)");
    let script = r#"return plot("Where ki meets the requirements").legend.at(-1).split(" = ")[0];"#;
    assert_eq!(seen(&spec, script), json!("optimum, which lies at kp"));
}

#[test]
fn empty_and_clipped_regions_look_so() {
    let empty =
        "plant exp(-s)/(s - 1)\ncontroller pd(filter = 0.05)\nrequire peak_complementary <= 2\nfind region";
    let script = r#"const it = plot(titles[0]); return [it.notice, it.legend.includes("proved to pass")];"#;
    assert_eq!(seen(empty, script), json!([["proved empty"], false]));

    let clipped =
        "plant 1/(s + 1)\ncontroller pi\nrequire peak_complementary <= 1.1\nfind region(window = 10)";
    let script =
        r#"const it = plot(titles.at(-1)); return [it.lines(10, 5), it.caption.includes("up to 10:")];"#;
    assert_eq!(seen(clipped, script), json!([["clipped by the window"], true]));
}

#[test]
fn a_filtered_stabilizing_set_has_nothing_sampled() {
    let spec = format!("{LAG}controller pid(filter = 0.3)\nfind stabilizing_set(kp = 1)");
    let script = r#"const it = plot("Stabilizing (ki, kd)"); return [it.under(1, 1), it.caption.includes("sampled")];"#;
    assert_eq!(seen(&spec, script), json!([["proved stable", "proved outer bound"], false]));
}

#[test]
fn what_needs_fixed_gains_is_drawn_for_the_recommended_ones() {
    let spec = format!(
        "{TUNED}find step_response\nfind margins\nfind roots\nfind interlacing\nfind stable_delays\n\
         find peak_load\nfind peak_control"
    );
    let script = r#"const wanted = ["Setpoint step", "Nyquist plot", "Roots of the closed loop", "Interlacing",
          "Stable delays", "Load to the output", "Noise to the actuator"];
        return [wanted.filter((title) => !titles.includes(title)), results[2].gains.Ti == results[1].recommended.Ti,
          plot("Nyquist plot").caption.includes("for the recommended gains")];"#;
    assert_eq!(seen(&spec, script), json!([[], true, true]));
}

#[test]
fn each_new_measure_is_marked_on_its_own_function() {
    let spec = format!(
        "{LAG}controller pi(kp = 1.5, ki = 0.4)\nrequire disk_margin >= 0.5\nrequire bandwidth >= 0.1\n\
         require crossover >= 0.1\nrequire peak_control <= 9\nrequire peak_load <= 9"
    );
    let script = r#"const marked = (name) => titles.filter((title) => plot(title).legend.some((it) => it.startsWith(name)));
        const margin = +results[0].value[0];
        const edge = plot("Nyquist plot").lines(-(2 - margin) / (2 + margin), 0);
        return [edge.some((it) => it.startsWith("disk margin")), ...["bandwidth", "peak control", "peak load"].map(marked)];"#;
    let expected = json!([true, ["Sensitivity"], ["Noise to the actuator"], ["Load to the output"]]);
    assert_eq!(seen(&spec, script), expected);
}

#[test]
fn a_fleet_lists_the_recommended_values_and_says_where_there_are_none() {
    let spec = tempfile::NamedTempFile::new().unwrap();
    let text = "input K\ntune Ti in [2, 9]\nplant K*exp(-s)/(4*s + 1)\ncontroller ideal(kc = 1, ti = Ti)\n\
        require disk_margin >= 0.8\nfind region";
    fs::write(&spec, text).unwrap();
    let (page, _) = page(&["audit", spec.path().to_str().unwrap(), "-"], "tag,K\nmild,1\nwild,20\n");
    let script = r#"const [head, wild, mild] = [...document.querySelectorAll("tr")]
          .map((row) => [...row.cells].map((cell) => cell.textContent.trim()));
        return [head[5], mild[3] >= 0.8, mild[5] >= 2 && mild[5] <= 9, wild[5], wild[6]];"#;
    assert_eq!(
        probe(&page, script),
        json!(["Ti recommended", true, true, "", "no gains meet every requirement"])
    );
}

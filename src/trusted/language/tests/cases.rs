//! The specs under `tests/fixtures/advice`, which are bad or doubtful, each with what its advice leads to.

use std::path::Path;

use crate::Spec;
use crate::trusted::error::Error;

/// Those that are refused. The file `warnings` has those that run.
pub(super) const BAD: [&str; 8] =
    ["expressions", "statements", "models", "controllers", "objectives", "settings", "regions", "sampled"];

pub(super) struct Case {
    /// Lines of a spec, and lines such as `--set K=2`.
    pub(super) lines: String,
    pub(super) mends: Vec<Mend>,
}

/// One way to follow the advice.
#[derive(Default)]
pub(super) struct Mend {
    /// Words that the advice must hold.
    pub(super) told: Vec<String>,
    /// The lines once it is followed.
    pub(super) mended: String,
    /// What their author meant, written plainly.
    pub(super) meant: String,
}

/// The format is described in the folder's README.
pub(super) fn cases(name: &str) -> Vec<Case> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/fixtures/advice/{name}.txt"));
    let text = std::fs::read_to_string(path).unwrap();
    let mut cases: Vec<Case> = Vec::new();
    let mut mend = Mend::default();
    for line in text.lines().filter(|line| !line.is_empty()) {
        let (word, rest) = line.split_once(' ').unwrap();
        let rest = rest.trim_start().replace("\\n", "\n").replace("\\r", "\r").replace("\\e", "\u{1b}");
        match word {
            "spec" => {
                assert!(mend.told.is_empty(), "the mend before `{line}` has no meaning");
                mend.mended = rest.clone();
                cases.push(Case { lines: rest, mends: Vec::new() });
            }
            "told" => mend.told.push(rest),
            "write" | "edit" => {
                let (old, new) = rest.split_once("=>").unwrap();
                let old = old.trim_matches(' ');
                let new = new.trim_matches(' ');
                assert!(mend.mended.contains(old), "{line}");
                mend.mended = mend.mended.replacen(old, new, 1);
                if word == "write" {
                    mend.told.push(new.trim().to_owned());
                }
            }
            "means" => {
                let case = cases.last_mut().unwrap();
                let next = Mend { mended: case.lines.clone(), ..Mend::default() };
                case.mends.push(Mend { meant: rest, ..std::mem::replace(&mut mend, next) });
            }
            _ => panic!("{line}"),
        }
    }
    cases
}

/// The spec of these lines with whatever part they lack, unless they end in `# whole`.
pub(super) fn spec(lines: &str) -> Result<Spec, Error> {
    let (settings, own): (Vec<&str>, Vec<&str>) =
        lines.split('\n').partition(|line| line.starts_with("--set"));
    let mut text = own.join("\n");
    let has = |words: &[&str]| lines.ends_with("# whole") || words.iter().any(|word| lines.contains(word));
    if !has(&["plant", "loop", "characteristic"]) {
        text += "\nplant exp(-s)/(s + 1)";
    }
    if !has(&["controller", "loop", "characteristic"]) {
        text += "\ncontroller pi(kp = 0.2, ki = 0.1)";
    }
    if !has(&["require", "find"]) {
        text += "\nrequire stable";
    }
    let mut spec = Spec::parse(&text)?;
    for setting in settings {
        let (name, value) = setting["--set ".len()..].split_once('=').unwrap();
        spec = spec.set(name, value);
    }
    Ok(spec)
}

pub(super) fn refusal(lines: &str) -> Error {
    spec(lines).and_then(|spec| spec.run()).expect_err(lines)
}

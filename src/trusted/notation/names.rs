//! Names as a textbook sets them.

/// The Greek letters as a spec spells them, in the order of [`GREEK_LETTERS`].
pub(crate) const GREEK: &str =
    "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi rho sigma tau phi chi psi omega";
pub(crate) const GREEK_LETTERS: &str = "αβγδεζηθκλμνξρστφχψω";

/// `tau`, `T1`, `kp` and `K_m` in LaTeX.
pub(super) fn latex_name(name: &str) -> String {
    let (stem, index) = stem_and_index(name);
    if stem.is_empty() || index.is_empty() {
        return latex_word(name);
    }
    format!("{}_{{{}}}", latex_word(stem), latex_word(index))
}

/// The index is a gain's second letter, what follows the first underscore, or the digits at the end.
fn stem_and_index(name: &str) -> (&str, &str) {
    if ["kp", "ki", "kd", "kc"].contains(&name) {
        return name.split_at(1);
    }
    if let Some(parts) = name.split_once('_') {
        return parts;
    }
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    name.split_at(stem.len())
}

fn latex_word(word: &str) -> String {
    for (spelled, letter) in GREEK.split(' ').zip(GREEK_LETTERS.chars()) {
        if word == spelled || word.chars().eq([letter]) {
            return format!("\\{spelled}");
        }
    }
    let is_letter = word.chars().count() == 1 && word != "_";
    let is_numeral = word.bytes().all(|c| c.is_ascii_digit());
    if is_letter || is_numeral {
        return word.into();
    }
    format!("\\mathrm{{{}}}", word.replace('_', "\\_"))
}

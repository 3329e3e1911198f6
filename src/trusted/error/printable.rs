//! Text from the input, made safe to show.

/// The text with a space for each character that would move the cursor or reorder the line.
pub(crate) fn harmless(text: &str) -> String {
    text.chars().map(printable).collect()
}

pub(super) fn printable(character: char) -> char {
    // Unicode's line and paragraph separators, and its embeddings, overrides and isolates of direction.
    let reorders = matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if character.is_control() || reorders { ' ' } else { character }
}

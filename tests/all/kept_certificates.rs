//! Certificates that were written in format 1 must verify for ever.

use crate::support::files::{files_under, read};
use crate::support::report::json;

#[test]
fn certificates_of_format_1_still_verify() {
    for path in files_under("tests/fixtures/format-1", "json") {
        let text = read(&path);
        let (stated, verification) = (json(&text), pidcert::verify(text.as_bytes()).unwrap());
        assert_eq!(verification.flaws(), [""; 0], "{}", path.display());
        assert!(stated["format"] == 1 && stated["verdict"] == verification.verdict().unwrap().to_string());
    }
}

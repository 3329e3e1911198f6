//! Text from the bytes that editors and spreadsheets save.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::limits::{self, SPEC_BYTES};
use crate::trusted::error::Error;

/// Reads UTF-8 or UTF-16, and anything else as Windows-1252. A byte order mark is dropped.
pub(crate) fn decode(bytes: &[u8]) -> Result<String, Error> {
    if bytes.len() > SPEC_BYTES {
        return Err(limits::spec_too_large().in_source(""));
    }
    decode_any_size(bytes)
}

pub(crate) fn decode_any_size(bytes: &[u8]) -> Result<String, Error> {
    let (encoding, mark) = encoding_of(bytes);
    match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
        Some(text) if !text.contains('\0') => Ok(text.into_owned()),
        Some(_) => Err(Error::new("the file is not text").with_help("save it as plain text, in UTF-8")),
        None => Err(Error::new(format!("the file starts as {} but is damaged", encoding.name()))
            .with_help("save it again, in UTF-8")),
    }
}

/// The encoding of a file that starts with these bytes, and the length of its byte order mark.
pub(crate) fn encoding_of(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0))
}

fn unmarked(bytes: &[u8]) -> &'static Encoding {
    // Keywords and numbers are ASCII, which in UTF-16 has a zero in every other byte.
    let zeros = |first: usize| bytes.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    let stands_out = |first: usize| zeros(first) > bytes.len() / 8 && zeros(first) > 4 * zeros(1 - first);
    if stands_out(1) {
        UTF_16LE
    } else if stands_out(0) {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

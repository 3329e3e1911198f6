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
    let Some(text) = encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) else {
        return Err(Error::new(format!("the file starts as {} but is damaged", encoding.name()))
            .with_help("save it again, in UTF-8"));
    };
    if text.contains('\0') {
        return Err(Error::new("the file is not text").with_help("save it as plain text, in UTF-8"));
    }
    Ok(text.into_owned())
}

/// The encoding of a file that starts with these bytes, and the length of its byte order mark.
pub(crate) fn encoding_of(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked(bytes), 0))
}

/// A guess at the encoding of a file without a byte order mark.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    // Keywords and numbers are ASCII, which in UTF-16 has a zero in every other byte.
    let zeros_from = |first: usize| bytes.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    let even_zeros = zeros_from(0);
    let odd_zeros = zeros_from(1);
    // More than a quarter of the characters, and more than four times the zeros in the other bytes.
    let stand_out = |zeros: usize, others: usize| zeros > bytes.len() / 8 && zeros > 4 * others;
    if stand_out(odd_zeros, even_zeros) {
        UTF_16LE
    } else if stand_out(even_zeros, odd_zeros) {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

//! Where the point and the exponent go among a number's digits.

use std::iter::repeat_n;
use std::ops::RangeInclusive;

/// Sizes from 10⁻⁵ to below 10¹² read well without an exponent.
const PLAIN_EXPONENTS: RangeInclusive<i32> = -4..=12;
/// Room for a sign, a point, and the zeros or the exponent of most numbers.
const SPARE_BYTES: usize = 12;

/// Writes ±0.`digits`·10^`exponent` without needless zeros, and plainly unless it is very large or small.
pub(crate) fn spell(negative: bool, digits: &str, exponent: i32) -> String {
    let digits = digits.trim_end_matches('0');
    if digits.is_empty() {
        return "0".into();
    }
    let mut text = String::with_capacity(digits.len() + SPARE_BYTES);
    if negative {
        text.push('-');
    }
    if PLAIN_EXPONENTS.contains(&exponent) {
        push_plain(&mut text, digits, exponent);
    } else {
        // 0.ddd·10ᵉ = d.dd·10ᵉ⁻¹
        push_plain(&mut text, digits, 1);
        text.push('e');
        text.push_str(&(exponent - 1).to_string());
    }
    text
}

/// Appends 0.`digits`·10^`exponent`, written out.
fn push_plain(text: &mut String, digits: &str, exponent: i32) {
    let shift = exponent.unsigned_abs() as usize;
    if exponent <= 0 {
        // 0.00ddd
        text.push_str("0.");
        text.extend(repeat_n('0', shift));
        text.push_str(digits);
    } else if shift < digits.len() {
        // dd.d
        let (whole, fraction) = digits.split_at(shift);
        text.push_str(whole);
        text.push('.');
        text.push_str(fraction);
    } else {
        // ddd00
        text.push_str(digits);
        text.extend(repeat_n('0', shift - digits.len()));
    }
}

//! Lists of field elements as snarkjs writes them: JSON lists of decimal strings.
//!
//! A verifier's public values come in this form, so it is stricter than a table: nothing is
//! skipped, and no value is reduced.

use ecfft_lde::dynamic::{BigUint, Column, Field};
use serde_json::value::RawValue;

const MAX_DIGITS: usize = 1000;

/// A limit for a file of `count` values, with room for UTF-16 and any indentation.
pub fn max_bytes(count: usize) -> u64 {
    (1 << 20) + 4 * MAX_DIGITS as u64 * count as u64
}

/// Whether a file begins as a JSON list or object does, in UTF-8 or UTF-16.
pub fn is_likely(bytes: &[u8]) -> bool {
    let is_skipped =
        |byte: &&u8| byte.is_ascii_whitespace() || b"\0\xef\xbb\xbf\xfe\xff".contains(byte);
    bytes.iter().find(|byte| !is_skipped(byte)).is_some_and(|byte| b"[{".contains(byte))
}

/// Numbers need no quotes, and a string may be `0x` hex.
pub fn read_values(text: &str, field: &Field) -> Result<Column, String> {
    if text.trim_start().starts_with('{') {
        return Err("this is a JSON object, as a circuit's inputs are; give the list of values that is computed from them".into());
    }
    let values: Vec<&RawValue> =
        serde_json::from_str(text).map_err(|error| format!("this is no JSON list: {error}"))?;
    let mut words =
        Column::zeros(field, values.len()).map_err(|error| error.to_string())?.into_words();
    for (index, (value, words)) in values.iter().zip(words.chunks_mut(field.words())).enumerate() {
        let digits = value.get().trim_matches('"').trim();
        let (digits, radix) = digits.strip_prefix("0x").map_or((digits, 10), |digits| (digits, 16));
        let is_plain =
            digits.len() <= MAX_DIGITS && digits.chars().all(|digit| digit.is_digit(radix));
        let Some(integer) =
            is_plain.then(|| BigUint::parse_bytes(digits.as_bytes(), radix)).flatten()
        else {
            let shown: String = value.get().chars().take(40).collect();
            let shown = shown.replace('\n', " ");
            return Err(format!(
                "value {index}, {shown}, is no whole number from 0 up; write its decimal digits"
            ));
        };
        if integer >= *field.modulus() {
            return Err(format!("value {index} is not below the prime; reduce it"));
        }
        words.iter_mut().zip(integer.iter_u64_digits()).for_each(|(to, from)| *to = from);
    }
    Column::from_words(field, words).map_err(|error| error.to_string())
}

/// A value a line, indented by one space.
pub fn write_values(values: &Column) -> String {
    let lines: Vec<_> = values.integers().map(|value| format!("\n \"{value}\"")).collect();
    format!("[{}{}]\n", lines.join(","), if lines.is_empty() { "" } else { "\n" })
}

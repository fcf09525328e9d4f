//! Between digits and integers of 64-bit words, lowest first. A large table spends most of its time
//! here, so nothing allocates, and decimal digits go eight at a time, as the bytes of one word.

/// The words of a 1,024-bit integer.
const MAX_WORDS: usize = 16;

/// The largest power of ten in a word, and its number of zeros.
const GROUP: u64 = 10_000_000_000_000_000_000;
const GROUP_DIGITS: usize = 19;

/// A 1 in every byte.
const ONES: u64 = u64::MAX / 0xff;

/// Each byte's value as a hex digit, or 0xff.
const HEX_VALUES: [u8; 256] = {
    let (mut values, mut byte) = ([0xff; 256], 0);
    while byte < 128 {
        if let Some(value) = (byte as u8 as char).to_digit(16) {
            values[byte] = value as u8;
        }
        byte += 1;
    }
    values
};

/// Reads digits in radix 10 or 16. Fails if one is no digit, or the integer does not fit `words`.
pub fn parse(digits: &str, radix: u32, words: &mut [u64]) -> Option<()> {
    words.fill(0);
    match radix {
        16 => parse_hex(digits.as_bytes(), words),
        _ => parse_decimal(digits.as_bytes(), words),
    }
}

fn parse_hex(digits: &[u8], words: &mut [u64]) -> Option<()> {
    let (mut groups, mut all_values) = (digits.rchunks(16), 0);
    for (word, group) in words.iter_mut().zip(&mut groups) {
        *word = group.iter().fold(0, |word, &digit| {
            let value = HEX_VALUES[usize::from(digit)];
            all_values |= value;
            word << 4 | u64::from(value)
        });
    }
    (all_values < 16 && groups.flatten().all(|&digit| digit == b'0')).then_some(())
}

fn parse_decimal(digits: &[u8], words: &mut [u64]) -> Option<()> {
    let (head, groups) = digits.as_rchunks::<16>();
    words[0] = head.iter().try_fold(0, |sum, digit| {
        digit.is_ascii_digit().then(|| 10 * sum + u64::from(digit - b'0'))
    })?;
    for group in groups {
        let bytes = u128::from_le_bytes(*group);
        let mut carry =
            parse_eight(bytes as u64)? * 100_000_000 + parse_eight((bytes >> 64) as u64)?;
        for word in words.iter_mut() {
            (*word, carry) = word.carrying_mul(10u64.pow(16), carry);
        }
        if carry != 0 {
            return None;
        }
    }
    Some(())
}

/// The first digit is the lowest byte. Neighbours merge into 4 lanes of two digits, then 2, then 1.
fn parse_eight(bytes: u64) -> Option<u64> {
    let values = bytes ^ (ONES * u64::from(b'0'));
    // Adding 0x76 sets the top bit of a byte from 10 on.
    if (values | values.wrapping_add(ONES * 0x76)) & (ONES * 0x80) != 0 {
        return None;
    }
    let pairs = (10 * values + (values >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (100 * pairs + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some((10_000 * fours + (fours >> 32)) & 0xffff_ffff)
}

/// The digits of a value below 10^8, by the reverse of `parse_eight`. Within a lane's range,
/// `x·10486 >> 20` is `x / 100`, and `x·103 >> 10` is `x / 10`.
fn eight_digits(value: u64) -> [u8; 8] {
    let fours = (value / 10_000) | ((value % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x0000_007f_0000_007f;
    let pairs = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((pairs * 103) >> 10) & 0x000f_000f_000f_000f;
    (tens | ((pairs - 10 * tens) << 8) | (ONES * u64::from(b'0'))).to_le_bytes()
}

/// The quotient and remainder of `high·2^64 + low` by `GROUP`, where `high < GROUP`. It multiplies by
/// a reciprocal (Möller and Granlund, "Improved division by invariant integers").
fn divide_by_group(high: u64, low: u64) -> (u64, u64) {
    const RECIPROCAL: u128 = u128::MAX / GROUP as u128 - (1 << 64);
    let estimate = RECIPROCAL * u128::from(high) + (u128::from(high) << 64 | u128::from(low));
    let quotient = ((estimate >> 64) as u64).wrapping_add(1);
    let remainder = low.wrapping_sub(quotient.wrapping_mul(GROUP));
    // This happens about half of the time, so a branch would be mispredicted.
    let excess = u64::from(remainder > estimate as u64);
    let (quotient, remainder) =
        (quotient.wrapping_sub(excess), remainder.wrapping_add(excess * GROUP));
    if remainder >= GROUP { (quotient + 1, remainder - GROUP) } else { (quotient, remainder) }
}

pub fn write_decimal(words: &[u64], out: &mut Vec<u8>) {
    let (mut rest, mut len) = ([0; MAX_WORDS], words.len());
    rest[..len].copy_from_slice(words);
    let mut digits = [0; GROUP_DIGITS * (MAX_WORDS + 1)];
    let mut start = digits.len();
    while len > 0 {
        let mut group = 0;
        for word in rest[..len].iter_mut().rev() {
            (*word, group) = divide_by_group(group, *word);
        }
        start -= GROUP_DIGITS;
        let own = &mut digits[start..start + GROUP_DIGITS];
        own[..3].copy_from_slice(&eight_digits(group / 10u64.pow(16))[5..]);
        own[3..11].copy_from_slice(&eight_digits(group / 100_000_000 % 100_000_000));
        own[11..].copy_from_slice(&eight_digits(group % 100_000_000));
        len = rest[..len].iter().rposition(|&word| word != 0).map_or(0, |top| top + 1);
    }
    out.extend_from_slice(without_leading_zeros(&digits[start..]));
}

pub fn write_hex(words: &[u64], out: &mut Vec<u8>) {
    let mut digits = [[0; 16]; MAX_WORDS];
    for (own, word) in digits.iter_mut().zip(words.iter().rev()) {
        own.copy_from_slice(word.to_be_bytes().map(hex_pair).as_flattened());
    }
    out.extend_from_slice(without_leading_zeros(digits[..words.len()].as_flattened()));
}

pub fn hex_pair(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 15].map(|value| b"0123456789abcdef"[usize::from(value)])
}

/// Zero keeps one digit.
fn without_leading_zeros(digits: &[u8]) -> &[u8] {
    digits.iter().position(|&digit| digit != b'0').map_or(b"0", |first| &digits[first..])
}

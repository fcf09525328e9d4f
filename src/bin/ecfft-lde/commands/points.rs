//! The user's own points, from `--points`. They are taken modulo the prime.

use std::path::Path;

use ecfft_lde::dynamic::{BigUint, Column, Field};
use num_bigint::{BigInt, Sign};

use super::Result;
use super::tables::Tables;

pub enum Points {
    /// Consecutive integers. Without a count, there are as many as the command needs.
    Range {
        first: BigUint,
        count: Option<usize>,
    },
    Listed(Column),
}

impl Points {
    pub fn read(flag: Option<&Path>, tables: &mut Tables) -> Result<Option<Self>> {
        let Some(flag) = flag else { return Ok(None) };
        let text = flag.to_str().unwrap_or_default();
        let ends = text.split_once("..").and_then(|(first, end)| Some((integer(first)?, end)));
        // A file of the same name wins over every form but a range of unsigned integers.
        let is_unsigned_range = ends.as_ref().is_some_and(|(_, end)| {
            !text.contains('-') && (end.is_empty() || integer(end).is_some())
        });
        if is_unsigned_range || !flag.exists() || flag.is_dir() {
            if let Some((first, end)) = ends {
                return Self::range(first, end, tables.field()).map(Some);
            } else if let Some(points) = list(text)? {
                let residues = points.iter().map(|point| residue(point, tables.field()));
                return Ok(Some(Self::Listed(Column::from_integers(tables.field(), residues)?)));
            }
        }
        Ok(Some(Self::Listed(tables.read_points(flag)?)))
    }

    fn range(first: BigInt, end: &str, field: &Field) -> Result<Self> {
        if end.is_empty() {
            return Ok(Self::Range { first: residue(&first, field), count: None });
        }
        let end = integer(end).ok_or("--points has no integer for its end; write A.. or A..B")?;
        if end <= first {
            return Err("--points is empty; A..B ends at B - 1, so make B larger than A".into());
        }
        let count = (end - &first).try_into().map_err(|_| "--points is too long for memory")?;
        Ok(Self::Range { first: residue(&first, field), count: Some(count) })
    }

    pub fn count(&self) -> Option<usize> {
        match self {
            Self::Range { count, .. } => *count,
            Self::Listed(points) => Some(points.len()),
        }
    }

    /// Fails unless the points can serve `rows` rows.
    pub fn check_count(&self, rows: usize) -> Result<()> {
        match self.count().filter(|&count| count != rows) {
            Some(count) => {
                Err(format!("--points has {count} points for {rows} rows; give one a row").into())
            }
            None => Ok(()),
        }
    }

    /// An open range gets a point for each of `rows`.
    pub fn into_column(self, field: &Field, rows: usize) -> Result<Column> {
        match self {
            Self::Range { first, count } => {
                let steps = 0..count.unwrap_or(rows);
                Ok(Column::from_integers(field, steps.map(|i| (&first + i) % field.modulus()))?)
            }
            Self::Listed(points) => Ok(points),
        }
    }
}

/// The points of `1,3,4` or `[1, 3, 4]`, or `None` if the text can only be a file's name.
fn list(text: &str) -> Result<Option<Vec<BigInt>>> {
    let inside = text.trim().strip_prefix('[').and_then(|text| text.strip_suffix(']'));
    let items = inside.unwrap_or(text).trim();
    let items = items.strip_suffix(',').unwrap_or(items);
    match items.split(',').map(|item| integer(item).ok_or(item)).collect() {
        Ok(points) => Ok(Some(points)),
        Err(item) if text.contains(',') && !text.contains(['/', '\\']) => Err(format!(
            "--points names no file, and `{}` in it is no integer; write points in place in decimal, or in hex after 0x",
            item.trim().escape_debug()
        )
        .into()),
        Err(_) => Ok(None),
    }
}

fn integer(text: &str) -> Option<BigInt> {
    let text = text.trim();
    let (sign, text) =
        text.strip_prefix('-').map_or((Sign::Plus, text), |rest| (Sign::Minus, rest));
    let hex = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    let radix = if hex.is_some() { 16 } else { 10 };
    Some(BigInt::from_biguint(sign, BigUint::parse_bytes(hex.unwrap_or(text).as_bytes(), radix)?))
}

fn residue(integer: &BigInt, field: &Field) -> BigUint {
    let (modulus, size) = (field.modulus(), integer.magnitude() % field.modulus());
    if integer.sign() == Sign::Minus { (modulus - size) % modulus } else { size }
}

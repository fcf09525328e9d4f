//! The user's own points, from `--points`.

use std::path::Path;

use ecfft_lde::dynamic::{BigUint, Column, Field};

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
        let ends = flag.to_str().and_then(|text| text.split_once(".."));
        match ends.and_then(|(first, end)| Some((integer(first)?, end))) {
            Some((first, end)) => Self::range(first, end, tables.field()).map(Some),
            None => Ok(Some(Self::Listed(tables.read_points(flag)?))),
        }
    }

    fn range(first: BigUint, end: &str, field: &Field) -> Result<Self> {
        if first >= *field.modulus() {
            return Err("--points starts at or past the modulus; start below it".into());
        } else if end.is_empty() {
            return Ok(Self::Range { first, count: None });
        }
        let end = integer(end).ok_or("--points has no integer for its end; write A.. or A..B")?;
        if end <= first {
            return Err("--points is empty; A..B ends at B - 1, so make B larger than A".into());
        }
        let count = (end - &first).try_into().map_err(|_| "--points is too long for memory")?;
        Ok(Self::Range { first, count: Some(count) })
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

fn integer(text: &str) -> Option<BigUint> {
    let hex = text.strip_prefix("0x").or(text.strip_prefix("0X"));
    BigUint::parse_bytes(hex.unwrap_or(text).as_bytes(), if hex.is_some() { 16 } else { 10 })
}

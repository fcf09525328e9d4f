//! What a trace of a built AIR gets wrong, in the AIR's own names.

use core::fmt;

use num_bigint::BigUint;

/// A message shows no more of the values than this.
const MAX_SHOWN: usize = 12;

/// One constraint, lookup or use of a bus that fails on one row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    pub(super) name: String,
    pub(super) row: usize,
    pub(super) cause: Cause,
    pub(super) values: Vec<(String, BigUint)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    Constraint,
    NotInTable { tuple: Vec<BigUint>, table: &'static str },
    Unbalanced { tuple: Vec<BigUint>, bus: &'static str, sent: u64, received: u64 },
}

impl Failure {
    /// The name that it was declared with, after those of its scopes.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its own row, counted from 0.
    pub fn row(&self) -> usize {
        self.row
    }

    /// Each cell and public input that it reads, with its value. A cell is named as `x` or `x[+1]`.
    pub fn values(&self) -> impl Iterator<Item = (&str, &BigUint)> {
        self.values.iter().map(|(name, value)| (name.as_str(), value))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed =
            |tuple: &[BigUint]| tuple.iter().map(BigUint::to_string).collect::<Vec<_>>().join(", ");
        write!(f, "row {}: `{}` ", self.row, self.name)?;
        match &self.cause {
            Cause::Constraint => write!(f, "is not 0")?,
            Cause::NotInTable { tuple, table } => {
                write!(f, "finds no ({}) in `{table}`", listed(tuple))?
            }
            Cause::Unbalanced { tuple, bus, sent, received } => {
                write!(
                    f,
                    "has ({}), of which `{bus}` has {sent} sent and {received} received",
                    listed(tuple)
                )?;
            }
        }
        for (index, (name, value)) in self.values().take(MAX_SHOWN).enumerate() {
            write!(f, "{}{name} = {value}", if index == 0 { ", with " } else { ", " })?;
        }
        match self.values.len().saturating_sub(MAX_SHOWN) {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

/// Each on a line of its own.
pub(super) fn one_a_line(failures: &[Failure]) -> String {
    failures.iter().map(|failure| format!("\n  {failure}")).collect()
}

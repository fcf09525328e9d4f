//! The paper's algorithms on *tables*: a polynomial's values on a domain.
//!
//! The recursive ones run level by level: a level's many small tables lie one after another, and
//! the kernel takes them as columns.

mod basis;
mod crt;
mod degree;
mod enter;
mod exit;
mod fractions;
mod level;
mod method;
mod modulus;
mod monic;
mod power_sums;
mod reducer;

pub(crate) use crt::ChineseRemainder;
pub(super) use enter::{grow_table, table_of};
pub(crate) use exit::splitter;
pub(super) use exit::{LevelSplitter, exit, exit_monic};
pub(super) use level::{LeadingMonomial, monomial};
pub(crate) use level::{Level, leading_monomial};
pub(crate) use method::{Conversion, Direction};
pub(crate) use modulus::Modulus;
pub(super) use monic::{EvenVanishingOnOdd, even_vanishing_on_odd};

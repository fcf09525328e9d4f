//! Lookups and buses, by logarithmic derivatives.
//!
//! Each row of each *term* adds one fraction, with `+` for a sender or a lookup, and `−` for a
//! receiver or a table:
//!
//! ```text
//! ± multiplicity / (λ − tag − γ·t_1 − γ²·t_2 − …)        for the tuple (t_1, t_2, …)
//! ```
//!
//! The challenges `λ` and `γ` come after the tuples and multiplicities are committed. Then the sum
//! of all fractions is 0 only if every tuple goes onto its bus as often as it comes off.
//!
//! As many terms as the degree allows are added into one fraction `N/D`. The last auxiliary column
//! is the running sum `s`, which takes one such fraction itself. Each other has a helper column `h`:
//!
//! ```text
//! h·D = N                  on its terms' rows, and h = 0 on the other usable rows
//! s = 0                    on the first row
//! (s′ − s − Σ h)·D = N     between rows
//! (0 − s − Σ h)·D = N      on the last usable row
//! ```

use std::collections::BTreeMap;

use super::expression::{Column, Expr, Form, Kind};
use super::offsets::Offsets;
use super::rule::{MAX_RULE_DEGREE, Rows, Rule};
use crate::stark::ProofOptions;

/// `λ` and `γ`.
pub(super) const CHALLENGES: usize = 2;

/// The rows of a table, which [lookups](super::AirBuilder::lookup) must be among.
#[derive(Clone, Copy, Debug)]
pub struct Table(pub(super) Channel);

/// A channel on which every tuple that is [sent](super::AirBuilder::send) must be
/// [received](super::AirBuilder::receive) as often, on any rows and in any order.
#[derive(Clone, Copy, Debug)]
pub struct Bus(pub(super) Channel);

/// A table or a bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Channel {
    pub tag: usize,
    pub name: &'static str,
    pub width: usize,
    pub is_table: bool,
}

/// How often a row sends or receives its tuple.
///
/// The library constrains it to a small range. Otherwise a prover could send a tuple once and −1
/// times, which is not at all.
#[derive(Clone, Debug)]
pub struct Multiplicity {
    pub(super) times: Expr,
    /// `None` for the constant 1.
    pub(super) most: Option<u8>,
}

impl Multiplicity {
    /// Once on every row.
    pub fn once() -> Self {
        Self { times: 1.into(), most: None }
    }

    /// Once where `selector` is 1, and not where it is 0. It may be nothing else.
    pub fn bit(selector: impl Into<Expr>) -> Self {
        Self::up_to(selector, 1)
    }

    /// As often as `times` says, from 0 to `most`. That takes a constraint of `most + 1` times its
    /// degree, so `most` is at most 7.
    pub fn up_to(times: impl Into<Expr>, most: u8) -> Self {
        Self { times: times.into(), most: Some(most) }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// A lookup is one too.
    Sender,
    Receiver,
    /// It receives each row's tuple as often as this column says.
    Table(Column),
}

#[derive(Clone)]
pub(super) struct Term {
    pub name: String,
    pub channel: Channel,
    pub role: Role,
    pub tuple: Vec<Expr>,
    /// For a table, what is 1 on the rows that belong to it.
    pub times: Expr,
}

impl Term {
    pub fn offsets(&self) -> Offsets {
        self.tuple.iter().fold(self.times.offsets(), |all, entry| all | entry.offsets())
    }

    fn fraction(&self) -> Fraction {
        let [lambda, gamma] = [0, 1].map(|index| Expr::new(Form::Challenge(index)));
        let entries = self.tuple.iter().rev().cloned();
        let compressed =
            entries.reduce(|sum, entry| sum * &gamma + entry).unwrap_or_else(|| 0.into());
        let numerator = match self.role {
            Role::Sender => self.times.clone(),
            Role::Receiver => -&self.times,
            Role::Table(count) => -count,
        };
        let denominator = lambda - self.channel.tag - compressed * gamma;
        Fraction { name: self.name.clone(), numerator, denominator, offsets: self.offsets() }
    }
}

/// A sum of terms that are on the same rows.
pub(super) struct Fraction {
    /// That of its first term.
    name: String,
    pub numerator: Expr,
    pub denominator: Expr,
    pub offsets: Offsets,
}

impl Fraction {
    fn plus(&self, other: &Self) -> Self {
        Self {
            name: self.name.clone(),
            numerator: &self.numerator * &other.denominator + &other.numerator * &self.denominator,
            denominator: &self.denominator * &other.denominator,
            offsets: self.offsets | other.offsets,
        }
    }

    /// The constraint that `value` is this fraction.
    fn equals(&self, value: Expr, rows: Rows) -> Rule {
        Rule { name: self.name.clone(), rows, zero: value * &self.denominator - &self.numerator }
    }

    /// That of such a constraint.
    fn degree(&self) -> usize {
        self.numerator.degree().max(self.denominator.degree().saturating_add(1))
    }
}

/// One fraction for each auxiliary column. The last is the running sum's own, on every row.
pub(super) struct Sums(pub Vec<Fraction>);

impl Sums {
    /// A higher degree takes fewer auxiliary columns, but more for the quotient. This finds the
    /// fewest in all that the blowup allows, where the AIR's own constraints have `degree`.
    pub fn plan(terms: &[Term], degree: usize, options: ProofOptions) -> Self {
        let least = terms.iter().map(|term| term.fraction().degree()).fold(degree, usize::max);
        let least = least.clamp(2, MAX_RULE_DEGREE).next_power_of_two();
        let higher =
            [4, 8].into_iter().filter(|&degree| least < degree && degree <= options.blowup());
        let plans = [least].into_iter().chain(higher).map(|degree| {
            let sums = Self::of_degree(terms, degree);
            (sums.0.len() + if options.is_hiding() { 2 * degree } else { degree }, sums)
        });
        plans.min_by_key(|plan| plan.0).expect("there is a plan").1
    }

    fn of_degree(terms: &[Term], degree: usize) -> Self {
        let mut by_reach = BTreeMap::<_, Vec<Fraction>>::new();
        for fraction in terms.iter().map(Term::fraction) {
            let group = by_reach.entry(fraction.offsets.reach()).or_default();
            match group.last().map(|last| last.plus(&fraction)).filter(|sum| sum.degree() <= degree)
            {
                Some(sum) => *group.last_mut().expect("it was added to") = sum,
                None => group.push(fraction),
            }
        }
        let own = by_reach.get_mut(&(0, 0)).and_then(Vec::pop).or_else(|| {
            let (numerator, denominator, offsets) = (0.into(), 1.into(), Offsets::OWN_ROW);
            Some(Fraction { name: terms.first()?.name.clone(), numerator, denominator, offsets })
        });
        Self(by_reach.into_values().flatten().chain(own).collect())
    }

    pub fn rules(&self, usable_rows: usize) -> Vec<Rule> {
        let Some((own, helpers)) = self.0.split_last() else { return Vec::new() };
        let column = |index| Column { kind: Kind::Aux, index, name: "bus" };
        let is_zero =
            |index, rows| Rule { name: own.name.clone(), rows, zero: column(index).into() };
        let mut rules = Vec::new();
        for (index, fraction) in helpers.iter().enumerate() {
            let (before, after) = fraction.offsets.reach();
            rules.push(fraction.equals(column(index).into(), Rows::Within(fraction.offsets)));
            rules.extend((before > 0).then(|| is_zero(index, Rows::First(before))));
            rules.extend((after > 0).then(|| is_zero(index, Rows::Last(after))));
        }
        let sum = column(helpers.len());
        let all_but_own: Expr = (0..=helpers.len()).map(column).sum();
        rules.push(is_zero(sum.index, Rows::First(1)));
        if usable_rows > 1 {
            rules.push(own.equals(sum.next() - &all_but_own, Rows::Within(Offsets::with(1))));
        }
        rules.push(own.equals(-all_but_own, Rows::Last(1)));
        rules
    }
}

//! Declaring an AIR: its columns, constraints, tables and buses.

use core::fmt;
use std::collections::BTreeSet;

use super::bus::{Bus, Channel, Multiplicity, Role, Table, Term};
use super::expression::{Column, Expr, Form, Kind};
use super::lowering::Variables;
use super::rule::{Rows, Rule};
use super::value::Value;
use crate::dynamic::{Curve, Field};
use crate::kernel::fork::ForkSafeMutex;

/// An AIR that is being written. A *gadget* is any function that takes one and adds to it.
///
/// Each constraint is an expression that must be 0 on the rows that its method names. Names serve
/// only error messages, and need not be unique. Declaring never fails: [`build`](Self::build) reports
/// the first mistake, by name. See the [module](super) for an example.
///
/// So that [`Column`]s can be `Copy` and still print their names, each distinct name of a column, a
/// public input, a table or a bus is kept until the program ends.
pub struct AirBuilder {
    pub(super) name: String,
    pub(super) field: Field,
    pub(super) curve: Option<Curve>,
    scope: String,
    pub(super) variables: Variables,
    /// Of each fixed column.
    pub(super) contents: Vec<Contents>,
    pub(super) rules: Vec<Rule>,
    channels: Vec<Channel>,
    pub(super) terms: Vec<Term>,
    pub(super) first_mistake: Option<String>,
}

pub(super) enum Contents {
    OfRow(Box<dyn Fn(usize) -> Value + Send + Sync>),
    /// A table's entries, of which the last fills the remaining rows.
    Listed(Vec<Value>),
}

fn kept_forever(name: String) -> &'static str {
    static NAMES: ForkSafeMutex<BTreeSet<&str>> = ForkSafeMutex::new(BTreeSet::new());
    let mut names = NAMES.lock();
    let kept = names.get(name.as_str()).copied().unwrap_or_else(|| name.leak());
    names.insert(kept);
    kept
}

fn expressions(tuple: impl IntoIterator<Item: Into<Expr>>) -> Vec<Expr> {
    tuple.into_iter().map(Into::into).collect()
}

impl AirBuilder {
    /// An empty AIR over `field`, whose prime needs 250 bits or more. A proof made under one `name`
    /// fails under any other.
    ///
    /// It lies on the field's [default curve](Curve::default_for). For a prime with no built-in
    /// curve that carries `2^16` points, which bounds the trace's height times the blowup.
    pub fn new(name: &str, field: &Field) -> Self {
        let (scope, variables, contents, rules, channels, terms, first_mistake) =
            Default::default();
        let (name, field, curve) = (name.into(), field.clone(), None);
        Self {
            name,
            field,
            curve,
            scope,
            variables,
            contents,
            rules,
            channels,
            terms,
            first_mistake,
        }
    }

    /// As [`new`](Self::new), on a curve of your own.
    pub fn on_curve(name: &str, curve: &Curve) -> Self {
        Self { curve: Some(curve.clone()), ..Self::new(name, curve.field()) }
    }

    /// The field of the cells.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// Runs `gadget`, and puts `name/` before every name that it declares.
    pub fn scope<T>(&mut self, name: &str, gadget: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        self.scope = self.scoped(name) + "/";
        let result = gadget(self);
        self.scope.truncate(outer);
        result
    }

    fn scoped(&self, name: &str) -> String {
        [&self.scope, name].concat()
    }

    fn note_mistake(&mut self, name: &str, cause: &str) {
        let name = self.scoped(name);
        self.first_mistake.get_or_insert_with(|| format!("`{name}` {cause}"));
    }

    fn declare(&mut self, name: &str, kind: Kind) -> Column {
        let name = kept_forever(self.scoped(name));
        let columns = match kind {
            Kind::Fixed => &mut self.variables.fixed,
            Kind::Witness => &mut self.variables.witness,
            Kind::Count | Kind::Aux => &mut self.variables.counts,
        };
        columns.push(Column { kind, index: columns.len(), name });
        columns[columns.len() - 1]
    }

    /// A column that the prover fills.
    pub fn column(&mut self, name: &str) -> Column {
        self.declare(name, Kind::Witness)
    }

    /// A public column that has `value_on(row)` on each row. It is committed once, in the keys, so
    /// its contents cost the verifier nothing.
    pub fn fixed<V: Into<Value>>(
        &mut self,
        name: &str,
        value_on: impl Fn(usize) -> V + Send + Sync + 'static,
    ) -> Column {
        self.contents.push(Contents::OfRow(Box::new(move |row| value_on(row).into())));
        self.declare(name, Kind::Fixed)
    }

    /// A value that prover and verifier are given with each proof, in the order of these calls. A
    /// proof is bound to it even if no constraint reads it, so it may be a message's hash.
    pub fn public(&mut self, name: &str) -> Expr {
        let (index, name) = (self.variables.public.len(), kept_forever(self.scoped(name)));
        self.variables.public.push(name);
        Expr::new(Form::Public(index, name))
    }

    fn constrain(&mut self, name: &str, rows: Rows, zero: Expr) {
        if zero.degree() == 0 {
            self.note_mistake(
                name,
                "reads no column, so it says nothing about the trace; remove it",
            );
        }
        self.rules.push(Rule { name: self.scoped(name), rows, zero });
    }

    /// `zero` is 0 on every row. It reads only its own row.
    pub fn every_row(&mut self, name: &str, zero: impl Into<Expr>) {
        self.constrain(name, Rows::Every, zero.into());
    }

    /// `zero` is 0 on each row from which all the cells that it reads exist. If it reads `a` rows
    /// back and `b` on, that leaves out the first `a` rows and the last `b`. Nothing wraps round.
    pub fn between_rows(&mut self, name: &str, zero: impl Into<Expr>) {
        let zero = zero.into();
        self.constrain(name, Rows::Within(zero.offsets()), zero);
    }

    /// `zero` is 0 on the first row. It may read later rows.
    pub fn first_row(&mut self, name: &str, zero: impl Into<Expr>) {
        self.constrain(name, Rows::First(1), zero.into());
    }

    /// `zero` is 0 on the last usable row. It may read earlier rows.
    pub fn last_row(&mut self, name: &str, zero: impl Into<Expr>) {
        self.constrain(name, Rows::Last(1), zero.into());
    }

    /// `zero` is 0 on this row. Each row that is named costs the prover part of a column, so for many
    /// rows multiply by a [fixed](Self::fixed) selector instead.
    pub fn on_row(&mut self, name: &str, row: usize, zero: impl Into<Expr>) {
        self.constrain(name, Rows::One(row), zero.into());
    }

    fn channel(&mut self, name: &str, width: usize, is_table: bool) -> Channel {
        if width == 0 {
            self.note_mistake(name, "is empty; give it at least one entry of one value");
        }
        let (tag, name) = (self.channels.len(), kept_forever(self.scoped(name)));
        self.channels.push(Channel { tag, name, width, is_table });
        self.channels[tag]
    }

    /// A table of these tuples, in fixed columns. The AIR needs at least as many rows as it has.
    pub fn fixed_table(
        &mut self,
        name: &str,
        tuples: impl IntoIterator<Item: IntoIterator<Item: Into<Value>>>,
    ) -> Table {
        let mut columns: Vec<Vec<Value>> = Vec::new();
        for (row, tuple) in tuples.into_iter().enumerate() {
            let tuple: Vec<_> = tuple.into_iter().map(Into::into).collect();
            if row == 0 {
                columns.resize(tuple.len(), Vec::new());
            } else if tuple.len() != columns.len() {
                self.note_mistake(name, "has tuples of different lengths; make them equal");
            }
            columns.iter_mut().zip(tuple).for_each(|(column, value)| column.push(value));
        }
        let declare = |(index, values)| {
            self.contents.push(Contents::Listed(values));
            self.declare(&format!("{name}.{index}"), Kind::Fixed)
        };
        let columns: Vec<_> = columns.into_iter().enumerate().map(declare).collect();
        self.table(name, columns)
    }

    /// A table that has `tuple` on each row. With the prover's columns in it, it holds whatever the
    /// constraints on those allow.
    pub fn table(&mut self, name: &str, tuple: impl IntoIterator<Item: Into<Expr>>) -> Table {
        self.add_table(name, None, expressions(tuple))
    }

    /// As [`table`](Self::table), of only the rows where `selector` is 1.
    pub fn table_if(
        &mut self,
        name: &str,
        selector: impl Into<Expr>,
        tuple: impl IntoIterator<Item: Into<Expr>>,
    ) -> Table {
        self.add_table(name, Some(selector.into()), expressions(tuple))
    }

    fn add_table(&mut self, name: &str, selector: Option<Expr>, tuple: Vec<Expr>) -> Table {
        let channel = self.channel(name, tuple.len(), true);
        let count = self.declare(&format!("{name}.count"), Kind::Count);
        let times = selector.clone().unwrap_or_else(|| 1.into());
        let term =
            Term { name: self.scoped(name), channel, role: Role::Table(count), tuple, times };
        if let Some(selector) = selector {
            let (name, rows) = (term.name.clone(), Rows::Within(term.offsets()));
            self.rules.push(Rule { name, rows, zero: (selector - 1) * count });
        }
        self.terms.push(term);
        Table(channel)
    }

    /// On every row, `tuple` is in `table`. If it reads other rows, that is on the rows of
    /// [`between_rows`](Self::between_rows), as it is for tables and buses.
    pub fn lookup(&mut self, name: &str, table: Table, tuple: impl IntoIterator<Item: Into<Expr>>) {
        self.add_term(name, table.0, Role::Sender, expressions(tuple), Multiplicity::once());
    }

    /// As [`lookup`](Self::lookup), on the rows where `selector` is 1. It must be 0 on the others,
    /// and on rows from which the tuple's cells do not exist. A prover can switch the lookup off unless
    /// the selector is fixed, or your constraints decide it.
    pub fn lookup_if(
        &mut self,
        name: &str,
        selector: impl Into<Expr>,
        table: Table,
        tuple: impl IntoIterator<Item: Into<Expr>>,
    ) {
        self.add_term(name, table.0, Role::Sender, expressions(tuple), Multiplicity::bit(selector));
    }

    /// A bus for tuples of `width` values.
    pub fn bus(&mut self, name: &str, width: usize) -> Bus {
        Bus(self.channel(name, width, false))
    }

    /// Each row puts `tuple` on `bus`, so many `times`.
    pub fn send(
        &mut self,
        name: &str,
        bus: Bus,
        tuple: impl IntoIterator<Item: Into<Expr>>,
        times: Multiplicity,
    ) {
        self.add_term(name, bus.0, Role::Sender, expressions(tuple), times);
    }

    /// Each row takes `tuple` off `bus`, so many `times`.
    pub fn receive(
        &mut self,
        name: &str,
        bus: Bus,
        tuple: impl IntoIterator<Item: Into<Expr>>,
        times: Multiplicity,
    ) {
        self.add_term(name, bus.0, Role::Receiver, expressions(tuple), times);
    }

    fn add_term(
        &mut self,
        name: &str,
        channel: Channel,
        role: Role,
        tuple: Vec<Expr>,
        times: Multiplicity,
    ) {
        let Channel { name: target, width, .. } = channel;
        if self.channels.get(channel.tag) != Some(&channel) {
            self.note_mistake(
                name,
                &format!("uses `{target}`, which is another AIR's; declare it in this one"),
            );
        } else if tuple.len() != width {
            self.note_mistake(
                name,
                &format!("has {} values, but `{target}` takes {width}", tuple.len()),
            );
        }
        let term = Term { name: self.scoped(name), channel, role, tuple, times: times.times };
        if let Some(most) = times.most {
            let (own, wider) = (term.times.offsets(), term.offsets());
            let mut constrain = |rows, zero| {
                self.rules.push(Rule { name: format!("{}.multiplicity", term.name), rows, zero });
            };
            constrain(Rows::Within(wider), (0..=most).map(|n| &term.times - n).product());
            // Where the tuple's cells do not all exist, nothing goes on the bus. A multiplicity that
            // said otherwise there would count a tuple that nobody checked.
            if term.times.degree() > 0 && own.reach().0 < wider.reach().0 {
                constrain(Rows::Before { own, wider }, term.times.clone());
            }
            if term.times.degree() > 0 && own.reach().1 < wider.reach().1 {
                constrain(Rows::After { own, wider }, term.times.clone());
            }
        }
        self.terms.push(term);
    }
}

impl fmt::Debug for AirBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AirBuilder").field("name", &self.name).finish_non_exhaustive()
    }
}

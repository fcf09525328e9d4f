//! The claims and the exempt rows' values in `C`, as `Σ selector·(Σ weight·column) − constant`.
//!
//! Every selector must be extended, so claims share one by their rows, or by their column if that
//! takes fewer.

use std::collections::BTreeMap;

use crate::field::{Cells, CellsMut, Grid, GridMut, Order, Scalar};
use crate::kernel::Term;
use crate::stark::protocol::{Composition, weighted_sum};
use crate::stark::statement::{Claim, Statement};

/// For fewer rows than this, compiling a formula for the kernel costs more than it saves.
const MIN_VECTOR_ROWS: usize = 16;

/// Claims that share a selector, each with its weight `β`.
type Group<'a> = Vec<(&'a Claim, &'a Scalar)>;

pub(super) struct Boundary<'a> {
    statement: &'a Statement,
    groups: Vec<Group<'a>>,
    /// Then the weights are in the formula, and otherwise in the selectors.
    shares_rows: bool,
    exempt_values: &'a [Scalar],
}

impl<'a> Boundary<'a> {
    /// `None` if there is nothing to add to `C`.
    pub fn new(
        statement: &'a Statement,
        claims: &'a [Claim],
        composition: &'a Composition,
    ) -> Option<Self> {
        let (mut by_rows, mut by_column) =
            (BTreeMap::<_, Group>::new(), BTreeMap::<_, Group>::new());
        for (claim, weight) in claims.iter().zip(&composition.claim_weights) {
            by_rows.entry((claim.first, claim.stride)).or_default().push((claim, weight));
            by_column.entry((claim.column, 0)).or_default().push((claim, weight));
        }
        let (shares_rows, exempt_values) =
            (by_rows.len() <= by_column.len(), &composition.exempt_values);
        let groups = if shares_rows { by_rows } else { by_column }.into_values().collect();
        (claims.len() + exempt_values.len() > 0).then_some(Self {
            statement,
            groups,
            shares_rows,
            exempt_values,
        })
    }

    /// The constant and the selectors.
    pub fn width(&self) -> usize {
        1 + self.groups.len()
    }

    /// Writes them to `columns`, which are zero.
    pub fn write_columns<'c>(&self, mut columns: impl Iterator<Item = CellsMut<'c>>) {
        let field = self.statement.field();
        let (mut constant, one) =
            (columns.next().expect("it has room"), field.list(&[field.one()]));
        let exempt_rows = constant.len() - self.exempt_values.len()..;
        exempt_rows.zip(self.exempt_values).for_each(|(row, value)| constant.set(row, value));
        for (group, mut selector) in self.groups.iter().zip(columns) {
            for &(claim, weight) in group {
                self.add_on_rows(constant.reborrow(), claim, claim.values.cells(), weight);
                if !self.shares_rows {
                    self.add_on_rows(selector.reborrow(), claim, one.cells(), weight);
                }
            }
            if self.shares_rows {
                self.add_on_rows(selector, group[0].0, one.cells(), &field.one());
            }
        }
    }

    /// Adds `weight·values` on a claim's rows. There is one value for each of them, or one for all.
    fn add_on_rows(&self, mut column: CellsMut, claim: &Claim, values: Cells, weight: &Scalar) {
        let (kernel, spread) = (self.statement.kernel(), self.statement.spread);
        let (first, stride) = (claim.first * spread, claim.stride * spread);
        if column.len() / stride < MIN_VECTOR_ROWS {
            for (row, value) in (first..column.len()).step_by(stride).zip((0..values.len()).cycle())
            {
                column.reborrow().range(row..).add_multiple(values.range(value..=value), weight);
            }
            return;
        }
        let rows = [GridMut::column(column).part(first, stride, Order::Natural)];
        match values.len() {
            1 => kernel.update(rows, [], |[sum], []| [sum + &(values.get(0) * weight)]),
            _ => {
                kernel.update(rows, [Grid::column(values)], |[sum], [value]| [sum + value * weight])
            }
        }
    }

    /// From the trace's row, and that of the columns above.
    pub fn evaluate<'t>(&self, row: &[Term<'t>], public: &[Term<'t>]) -> Term<'t> {
        self.groups.iter().zip(&public[1..]).fold(-public[0], |sum, (group, &selector)| {
            let cells = match self.shares_rows {
                true => {
                    weighted_sum(group.iter().map(|&(claim, weight)| (&row[claim.column], weight)))
                }
                false => row[group[0].0.column],
            };
            sum + selector * cells
        })
    }
}

//! A small transfer, written out as its Lagrange coefficients.

use crate::Error;
use crate::domain::Once;
use crate::field::{Cells, CellsMut, Column, Grid, GridMut, Scalar};
use crate::kernel::{Formula, Kernel, Program};

/// From this many columns on, compiling a formula pays.
const MIN_FORMULA_COLUMNS: usize = 8;

pub(super) struct Matrix {
    kernel: Kernel,
    targets: usize,
    /// For each known point, its Lagrange polynomial on the targets.
    entries: Column,
    program: Once<Program>,
}

impl Matrix {
    /// All points differ.
    pub fn new(kernel: &Kernel, known: Cells, targets: Cells) -> Result<Self, Error> {
        let (field, known) = (kernel.field(), known.iter().collect::<Vec<_>>());
        let times = |product: Scalar, factor: Scalar| product * factor;
        let derivative = |own: &Scalar| {
            known
                .iter()
                .filter(|&other| other != own)
                .map(|other| own - other)
                .fold(field.one(), times)
        };
        let weights =
            kernel.inverses(field.list(&known.iter().map(derivative).collect::<Vec<_>>()))?;
        let weights: Vec<_> = weights.cells().iter().collect();
        let mut entries = field.zeros(known.len() * targets.len())?;
        for (target, x) in targets.iter().enumerate() {
            // The product of all differences but one, from those before it and those after.
            let (mut row, mut product) = (Vec::with_capacity(known.len()), field.one());
            for (point, weight) in known.iter().zip(&weights) {
                row.push(weight * &product);
                product = product * (&x - point);
            }
            product = field.one();
            for (index, entry) in row.into_iter().enumerate().rev() {
                entries.set(index * targets.len() + target, &(entry * &product));
                product = product * (&x - &known[index]);
            }
        }
        Ok(Self {
            kernel: kernel.clone(),
            targets: targets.len(),
            entries,
            program: Once::default(),
        })
    }

    pub fn write(&self, columns: &[Cells], outputs: Vec<CellsMut>) -> Result<(), Error> {
        if columns.len() >= MIN_FORMULA_COLUMNS {
            let program = self.program.get_or_build(|| Ok(self.compile()))?;
            let known = Grid::of_columns(columns.iter().copied());
            let rows: Vec<_> = (0..known.rows()).map(|row| known.row_range(row..row + 1)).collect();
            self.kernel.run(program, &rows, &mut GridMut::of_columns(outputs).row_chunks(1));
            return Ok(());
        }
        for (values, mut out) in columns.iter().zip(outputs) {
            let mut sums = self.kernel.field().zeros(self.targets)?;
            for (entries, value) in self.entries.cells().chunks(self.targets).zip(values.iter()) {
                sums.cells_mut().add_multiple(entries, &value);
            }
            out.copy_from(sums.cells());
        }
        Ok(())
    }

    fn compile(&self) -> Program {
        let known = self.entries.len() / self.targets;
        self.kernel.compile(&Formula::record(self.kernel.field(), known, &mut |values| {
            let row = |target| {
                let entries = self.entries.cells().chunks(self.targets).map(|of| of.get(target));
                let terms = values.iter().zip(entries).map(|(&value, entry)| value * &entry);
                terms.reduce(|sum, term| sum + term).expect("a message has a value")
            };
            (0..self.targets).map(row).collect()
        }))
    }
}

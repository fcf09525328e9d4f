//! The linear map from a codeword's values at `k` known positions to those at some targets.

use super::Points;
use super::integers::Convolution;
use super::layout::MAX_SPARSENESS;
use super::matrix::Matrix;
use crate::Error;
use crate::field::{Cells, CellsMut, Column};
use crate::kernel::threads::share_each;
use crate::memory::{collected, ensure_room};
use crate::poly::{PointSet, PolyRing};

/// The map is written out if that takes up to about this many multiplications.
const MAX_MATRIX_COST: usize = 1024;

/// Up to this length, threads share the columns; past it, the work within each.
const MAX_SHARED_LEN: usize = 1 << 12;

/// What a column costs for each of its values, in multiplications.
const COST: usize = 16;

pub(crate) struct Transfer {
    ring: PolyRing,
    /// The known positions and the targets together.
    len: usize,
    method: Method,
}

enum Method {
    NoTargets,
    Matrix(Matrix),
    Convolution(Convolution),
    Trees { known: PointSet, targets: PointSet },
}

impl Transfer {
    /// Both lists increase, and share no position.
    pub fn new(
        ring: &PolyRing,
        points: &Points,
        known: &[usize],
        targets: &[usize],
    ) -> Result<Self, Error> {
        let (len, select) = (known.len() + targets.len(), |at| points.select(ring.kernel(), at));
        let span =
            || known[known.len() - 1].max(targets[targets.len() - 1]) - known[0].min(targets[0]);
        let method = if targets.is_empty() {
            Method::NoTargets
        } else if known.len().saturating_mul(len) <= MAX_MATRIX_COST {
            Method::Matrix(Matrix::new(
                ring.kernel(),
                select(known)?.cells(),
                select(targets)?.cells(),
            )?)
        } else if matches!(points, Points::From(_)) && span() / MAX_SPARSENESS < len {
            Method::Convolution(Convolution::new(ring, known, targets)?)
        } else {
            let set = |positions| PointSet::prepared(ring, select(positions)?.cells());
            Method::Trees { known: set(known)?, targets: set(targets)? }
        };
        Ok(Self { ring: ring.clone(), len, method })
    }

    /// Each column of known values, followed by its values at the targets.
    pub fn complete(&self, columns: &[Cells]) -> Result<Vec<Column>, Error> {
        ensure_room(
            self.ring.field().bytes(self.len) * columns.len() as u128 + self.scratch_bytes(),
        )?;
        let mut words: Vec<_> =
            columns.iter().map(|column| column.padded(self.len)).collect::<Result<_, _>>()?;
        let outputs =
            words.iter_mut().zip(columns).map(|(word, known)| word.range_mut(known.len()..));
        self.write(columns, collected(outputs)?)?;
        Ok(words)
    }

    /// An error leaves `word` as it was.
    pub fn complete_into(&self, known: Cells, word: CellsMut) -> Result<(), Error> {
        ensure_room(self.scratch_bytes())?;
        let [mut start, rest] = word.split_at(known.len());
        self.write(&[known], vec![rest])?;
        start.copy_from(known);
        Ok(())
    }

    /// The trees check their own.
    fn scratch_bytes(&self) -> u128 {
        if let Method::Convolution(convolution) = &self.method {
            convolution.scratch_bytes()
        } else {
            0
        }
    }

    fn write(&self, columns: &[Cells], outputs: Vec<CellsMut>) -> Result<(), Error> {
        if let Method::Matrix(matrix) = &self.method {
            return matrix.write(columns, outputs);
        }
        let cost = if self.len <= MAX_SHARED_LEN { COST * self.len } else { 0 };
        share_each(columns.iter().zip(outputs), cost, |(&values, mut out)| match &self.method {
            Method::Convolution(convolution) => convolution.write(values, out),
            Method::Trees { known, targets } => {
                known.extend(values, targets).map(|found| out.copy_from(found.cells()))
            }
            Method::NoTargets | Method::Matrix(_) => Ok(()),
        })
    }
}

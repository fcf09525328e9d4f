//! Weights that are a tensor product, and so are described by two numbers a variable.

use crate::Error;
use crate::domain::ceil_log2;
use crate::field::{Cells, CellsMut, Column, Field, Grid, GridMut, Scalar};
use crate::kernel::{Formula, Kernel, Term};

/// Tensors that are expanded together. The interpreter reads this many adjoining columns at once.
const TENSOR_GROUP: usize = 96;

/// Columns that one formula writes or combines, so that its registers stay in cache.
const COLUMN_GROUP: usize = 32;

/// Entry `i` is `scale·Π pairs[k][bit k of i]`. An index with a higher bit set has the entry 0.
#[derive(Clone)]
pub(crate) struct Tensor {
    scale: Scalar,
    pairs: Vec<[Scalar; 2]>,
}

impl Tensor {
    /// `⊗(1, x_k)`: entry `i` is the product of the `x_k` that `i`'s bits select.
    pub fn of_monomials(field: &Field, xs: impl IntoIterator<Item = Scalar>) -> Self {
        Self { scale: field.one(), pairs: xs.into_iter().map(|x| [field.one(), x]).collect() }
    }

    /// `eq(point, ·) = ⊗(1 − x_k, x_k)`. Its inner product with a vector is the value at `point` of
    /// the multilinear polynomial that takes the vector's values on the cube.
    pub fn at_point(field: &Field, point: &[Scalar]) -> Self {
        let pairs = point.iter().map(|x| [field.one() - x, x.clone()]).collect();
        Self { scale: field.one(), pairs }
    }

    pub fn scaled(self, factor: &Scalar) -> Self {
        Self { scale: self.scale * factor, ..self }
    }

    fn pair(&self, bit: usize) -> [Scalar; 2] {
        let field = self.scale.field();
        self.pairs.get(bit).cloned().unwrap_or_else(|| [field.one(), field.zero()])
    }

    pub fn entry(&self, index: usize) -> Scalar {
        let bits = self.pairs.len().max(ceil_log2(index + 1) as usize);
        (0..bits).fold(self.scale.clone(), |entry, bit| entry * &self.pair(bit)[index >> bit & 1])
    }

    /// For each of `columns` columns of `2^log_height` entries, the factor that its entries share.
    pub fn column_factors(&self, log_height: u32, columns: usize) -> Vec<Scalar> {
        let end = self.pairs.len().max((log_height + ceil_log2(columns)) as usize);
        let mut factors = vec![self.scale.clone()];
        for bit in log_height as usize..end {
            let [low, high] = self.pair(bit);
            let upper: Vec<_> =
                factors.iter().take(columns - factors.len()).map(|factor| factor * &high).collect();
            factors = factors.into_iter().map(|factor| factor * &low).chain(upper).collect();
        }
        factors
    }

    /// The first `2^log_len` entries, but for their column's factor.
    pub fn row_factors(&self, kernel: &Kernel, log_len: u32) -> Result<Column, Error> {
        let pairs: Vec<_> = (0..log_len as usize).rev().map(|bit| self.pair(bit).into()).collect();
        kernel.tensor(&pairs)
    }

    /// The inner product with a vector of whole columns of `2^log_height` entries.
    pub fn dot(&self, kernel: &Kernel, vector: Cells, log_height: u32) -> Result<Scalar, Error> {
        let columns = Grid::column_major(vector, 1 << log_height);
        let sums = kernel.dot(columns, self.row_factors(kernel, log_height)?.cells())?;
        Ok(inner_product(&self.column_factors(log_height, sums.len()), sums.cells().iter()))
    }

    /// Sets the variables from `log_height` up to `point`. That is the sum of the columns, each
    /// times its entry of `eq(point, ·)`.
    pub fn bind_columns(&mut self, log_height: u32, point: &[Scalar]) {
        for (bit, x) in (log_height as usize..).zip(point) {
            let [low, high] = self.pair(bit);
            self.scale = &self.scale * ((high - &low) * x + low);
        }
        self.pairs.truncate(log_height as usize);
    }

    /// Tensors whose sum has this one's first `len` entries, and zeros after them.
    ///
    /// An index is below `len` if it has `len`'s bits above some set bit of `len`, and 0 there.
    pub fn truncated(&self, len: usize) -> Vec<Self> {
        let zero = self.scale.field().zero();
        let bits = self.pairs.len().max(ceil_log2(len) as usize);
        if len >> bits > 0 {
            return vec![self.clone()];
        }
        let differing_at = |first: usize| {
            let pair = |bit: usize| match (bit, self.pair(bit)) {
                (bit, pair) if bit < first => pair,
                (bit, [_, high]) if bit > first && len >> bit & 1 == 1 => [zero.clone(), high],
                (_, [low, _]) => [low, zero.clone()],
            };
            Self { scale: self.scale.clone(), pairs: (0..bits).map(pair).collect() }
        };
        (0..bits).filter(|bit| len >> bit & 1 == 1).map(differing_at).collect()
    }
}

/// Of equally many scalars, one or more.
pub(crate) fn inner_product(left: &[Scalar], right: impl IntoIterator<Item = Scalar>) -> Scalar {
    left.iter().zip(right).fold(left[0].field().zero(), |sum, (a, b)| sum + b * a)
}

/// Whether a vector's present entries are kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Write {
    Replace,
    Add,
}

/// Writes the sum of one or more tensors to `vector`, or adds it.
///
/// Seen as a matrix, each tensor is its row factors times its column factors. So the sum is a
/// product of two matrices, and costs one multiplication for each tensor and entry.
pub(crate) fn write_tensors(
    kernel: &Kernel,
    tensors: &[Tensor],
    mut vector: CellsMut,
    mut write: Write,
) -> Result<(), Error> {
    let log_height = balanced_log_height(vector.len());
    let (height, columns) = (1 << log_height, vector.len() >> log_height);
    for tensors in tensors.chunks(TENSOR_GROUP) {
        let row_factors = row_factors_side_by_side(kernel, tensors, log_height)?;
        let inputs = Grid::row_major(&row_factors, tensors.len()).each_column();
        let column_factors: Vec<_> =
            tensors.iter().map(|tensor| tensor.column_factors(log_height, columns)).collect();
        let mut outputs = GridMut::column_major(vector.reborrow(), height).each_column();
        for (group, outputs) in outputs.chunks_mut(COLUMN_GROUP).enumerate() {
            let formula = Formula::record(kernel.field(), inputs.len() + outputs.len(), &mut |t| {
                let (rows, present) = t.split_at(inputs.len());
                let mut sums: Vec<_> =
                    present.iter().map(|&entry| (write == Write::Add).then_some(entry)).collect();
                for (&row, factors) in rows.iter().zip(&column_factors) {
                    for (sum, factor) in sums.iter_mut().zip(&factors[group * COLUMN_GROUP..]) {
                        accumulate(sum, row * factor);
                    }
                }
                sums.into_iter().flatten().collect()
            });
            kernel.run(&kernel.compile(&formula), &inputs, outputs);
        }
        write = Write::Add;
    }
    Ok(())
}

/// A column factor is a constant of the formula, and costs as much as 64 row factors or so.
fn balanced_log_height(len: usize) -> u32 {
    ((len.ilog2() + 7) / 2).min(len.trailing_zeros())
}

/// The cells that [`write_tensors`] allocates for a vector of this length, at most.
pub(super) fn tensor_scratch_cells(len: usize) -> usize {
    TENSOR_GROUP << balanced_log_height(len)
}

/// Row `i` holds each tensor's row factor `i`. The lanes go across the tensors.
fn row_factors_side_by_side(
    kernel: &Kernel,
    tensors: &[Tensor],
    log_height: u32,
) -> Result<Column, Error> {
    let (field, count) = (kernel.field(), tensors.len());
    let mut table = field.zeros(count << log_height)?;
    (0..count).for_each(|index| table.set(index, &field.one()));
    let doubling =
        kernel.compile(&Formula::record(field, 4, &mut |t| vec![t[2] * t[0], t[2] * t[1]]));
    for bit in 0..log_height as usize {
        let (low, high): (Vec<_>, Vec<_>) = tensors.iter().map(|t| t.pair(bit).into()).unzip();
        let pairs = [field.list(&low), field.list(&high)];
        let halves = table.range_mut(..count << (bit + 1)).split_at(count << bit);
        let mut halves = halves.map(|half| GridMut::column_major(half, count));
        kernel.run(&doubling, &pairs.each_ref().map(Grid::column), &mut halves);
    }
    Ok(table)
}

/// Writes `Σ factors[c]·columns[c]` to `sum`, or adds it.
pub(crate) fn write_combination(
    kernel: &Kernel,
    columns: &[Grid],
    factors: &[Scalar],
    mut sum: CellsMut,
    mut write: Write,
) {
    for (columns, factors) in columns.chunks(COLUMN_GROUP).zip(factors.chunks(COLUMN_GROUP)) {
        let formula = Formula::record(kernel.field(), columns.len() + 1, &mut |t| {
            let mut sum = (write == Write::Add).then_some(t[columns.len()]);
            let products = t[..columns.len()].iter().zip(factors).map(|(&t, factor)| t * factor);
            products.for_each(|product| accumulate(&mut sum, product));
            sum.into_iter().collect()
        });
        kernel.run(&kernel.compile(&formula), columns, &mut [GridMut::column(sum.reborrow())]);
        write = Write::Add;
    }
}

/// A sum starts as `None`, since a formula would spend an instruction on adding to 0.
pub(super) fn accumulate<'a>(sum: &mut Option<Term<'a>>, addend: Term<'a>) {
    *sum = Some(sum.map_or(addend, |sum| sum + addend));
}

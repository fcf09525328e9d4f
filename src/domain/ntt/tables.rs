//! The networks of one transform.
//!
//! A network that runs forward takes bit-reversed rows to natural ones, and one that runs inverse
//! does the opposite. The DFT's matrix is symmetric, so with the right tables either direction can
//! evaluate or interpolate. On the coset `o·⟨ω⟩` of `n` points:
//!
//! | values | coefficients | to evaluate | to interpolate, before the factor `1/n` |
//! |---|---|---|---|
//! | natural | bit-reversed | forward, twiddles of `(o, ω)` | inverse, twiddles of `(1/o, 1/ω)` |
//! | bit-reversed | natural | weights `o^i`, then inverse, twiddles of `(1, ω)` | forward, twiddles of `(1, 1/ω)`, then weights `o^−i` |

use std::sync::Arc;

use super::Form;
use crate::domain::blocks::Inverse;
use crate::domain::cache::Once;
use crate::domain::kept::{self, kept_tables};
use crate::domain::radix2::network_on_coset;
use crate::domain::reverse_bits;
use crate::field::{Field, Scalar};
use crate::kernel::{DenseTransform, Kernel, Network};
use crate::memory::ensure_room;
use crate::{Backend, Error};

#[derive(Clone, PartialEq)]
pub(super) struct NttShape {
    pub input_rows: usize,
    pub output_rows: usize,
    /// The output is evaluated in blocks of this many rows.
    pub block_rows: usize,
    pub backend: Backend,
    pub field: Field,
    /// Its order is `output_rows`.
    pub root: Scalar,
    pub from: Form<Scalar>,
    pub to: Form<Scalar>,
    /// Whether it runs as a [`DenseTransform`].
    pub is_dense: bool,
}

impl kept::Key for NttShape {
    type Tables = Arc<Once<Tables>>;

    /// One proof may transform matrices of many heights, each on several cosets.
    const MAX_KEPT: usize = 256;
}

pub(super) enum Tables {
    General(Networks),
    Dense(DenseTransform),
}

pub(super) struct Networks {
    /// From the input's values to coefficients.
    pub interpolation: Option<Inverse>,
    /// From coefficients to each block of the output's values, in the order of their first rows.
    pub evaluations: Vec<Network>,
}

impl NttShape {
    /// Calls `work` with the tables, which it takes from the cache or builds.
    pub fn with_tables(&self, kernel: &Kernel, work: impl FnOnce(&Tables)) -> Result<(), Error> {
        let input_rows = if self.from.has_values() { self.input_rows } else { 0 };
        let entry = kept_tables(Self { input_rows, ..self.clone() }, &|| {
            let bytes = self.table_bytes(kernel);
            ensure_room(bytes + self.field.bytes(self.block_rows))?;
            Ok((Arc::default(), bytes))
        })?;
        entry.get_or_build(|| self.build(kernel)).map(work)
    }

    fn table_bytes(&self, kernel: &Kernel) -> u128 {
        let bytes = |form: &Form<Scalar>, rows| match form.offset {
            None => 0,
            Some(_) if self.is_dense => DenseTransform::table_bytes(&self.field, rows),
            Some(_) => kernel.table_bytes(rows) * (1 + u128::from(form.is_bit_reversed)),
        };
        bytes(&self.from, self.input_rows) + bytes(&self.to, self.output_rows)
    }

    fn root_of_order(&self, order: usize) -> Scalar {
        self.root.pow(&[(self.output_rows / order) as u64])
    }

    /// The offset of each block's coset, in the order of their first rows.
    fn block_offsets(&self) -> Vec<Scalar> {
        let Some(offset) = &self.to.offset else { return Vec::new() };
        let (blocks, is_reversed) = (self.output_rows / self.block_rows, self.to.is_bit_reversed);
        let first = |block| if is_reversed { reverse_bits(block, blocks.ilog2()) } else { block };
        (0..blocks).map(|block| self.root.pow(&[first(block) as u64]) * offset).collect()
    }

    fn build(&self, kernel: &Kernel) -> Result<Tables, Error> {
        let (root, offsets) = (self.root_of_order(self.block_rows), self.block_offsets());
        if self.is_dense {
            let from = self.from.offset.as_ref();
            return DenseTransform::new(kernel, &root, self.block_rows, from, &offsets)
                .map(Tables::Dense);
        }
        let interpolation = self.from.offset.as_ref().map(|offset| {
            let (rows, is_reversed) = (self.input_rows, self.from.is_bit_reversed);
            let coset = [offset.inverted(), self.root_of_order(rows).inverted()];
            let network = network(kernel, rows, coset, is_reversed)?.into();
            Ok::<_, Error>(Inverse { network, scale: self.field.integer(rows as u64).inverse() })
        });
        let evaluation = |offset| {
            network(kernel, self.block_rows, [offset, root.clone()], self.to.is_bit_reversed)
        };
        Ok(Tables::General(Networks {
            interpolation: interpolation.transpose()?,
            evaluations: offsets.into_iter().map(evaluation).collect::<Result<_, _>>()?,
        }))
    }
}

fn network(
    kernel: &Kernel,
    rows: usize,
    [offset, root]: [Scalar; 2],
    has_reversed_values: bool,
) -> Result<Network, Error> {
    if !has_reversed_values || offset.is_one() {
        return network_on_coset(kernel, rows, offset, root);
    }
    let one = kernel.field().one();
    let network = network_on_coset(kernel, rows, one.clone(), root)?;
    let mut weights = kernel.field().zeros(rows)?;
    kernel.write_powers(&one, &offset, weights.cells_mut());
    kernel.weighted(network, weights.cells())
}

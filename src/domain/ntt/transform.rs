//! The steps of one transform.
//!
//! An output of `B·n` values splits into `B` *blocks*, each a coset of the `n`-th roots of unity. In
//! natural order their rows interleave, and in bit-reversed order they follow each other. Block 0,
//! the *home* block, holds the coefficients on the way, so that no scratch space is needed:
//!
//! 1. Interpolate, if the input is values.
//! 2. Reorder the coefficients, if they are not in the order that step 3 starts from.
//! 3. Evaluate each block, the home block last.
//!
//! From natural values to natural values, the kernel fuses steps 1 and 3.
//!
//! A row-major matrix over a small prime may take the kernel's [`DenseTransform`]. That knows only
//! natural coefficients and bit-reversed values, so there any reordering comes first.

use core::fmt;
use std::sync::Arc;

use super::Form;
use super::tables::{Networks, NttShape, Tables};
use crate::Error;
use crate::domain::blocks::Inverse;
use crate::domain::radix2::roots_of_unity;
use crate::domain::reorder::reverse_rows;
use crate::error::check_log_size;
use crate::field::{Cells, CellsMut, Grid, GridMut, Order, Scalar};
use crate::kernel::{DenseTransform, Kernel, Network};
use crate::memory::ensure_room;

/// Each block has tables of its own, so a short input is padded until there are at most this many.
const MAX_BLOCKS: usize = 32;

/// Where a transform's input lies.
pub(crate) enum Input<'a> {
    Apart(Grid<'a>),
    /// In the output's first rows.
    InPlace {
        rows: usize,
    },
}

/// A kernel, and a choice of its field's roots of unity.
#[derive(Clone)]
pub(crate) struct Ntt {
    kernel: Kernel,
    /// Entry `k` has order `2^k`.
    roots: Arc<[Scalar]>,
}

impl Ntt {
    /// `root` has order `2^log_order`.
    pub fn new(kernel: Kernel, root: Scalar, log_order: u32) -> Result<Self, Error> {
        Ok(Self { kernel, roots: roots_of_unity(root, log_order)? })
    }

    pub fn kernel(&self) -> &Kernel {
        &self.kernel
    }

    pub fn with_kernel(&self, kernel: Kernel) -> Self {
        Self { kernel, roots: self.roots.clone() }
    }

    /// A separate input must have as many columns as the output. After an error, nothing is written.
    pub fn transform(
        &self,
        input: Input,
        from: Form<Scalar>,
        mut output: GridMut,
        to: Form<Scalar>,
    ) -> Result<(), Error> {
        let rows = match &input {
            Input::Apart(grid) => grid.rows(),
            Input::InPlace { rows } => *rows,
        };
        let mut shape = self.shape((rows, from), (output.rows(), to))?;
        let is_in_home_block =
            rows == shape.output_rows || (rows == shape.block_rows && shape.to.is_bit_reversed);
        let mut copy;
        let mut source = match input {
            Input::Apart(grid) => Some(grid),
            Input::InPlace { .. } if is_in_home_block => None,
            Input::InPlace { .. } => {
                let (field, columns) = (self.kernel.field(), output.read().columns());
                ensure_room(field.bytes(rows * columns))?;
                copy = field.zeros(rows * columns)?;
                if rows > 0 {
                    let leading = output.reborrow().leading_rows(rows);
                    self.kernel.copy(leading.read(), GridMut::row_major(&mut copy, columns));
                }
                Some(Grid::row_major(&copy, columns))
            }
        };
        let matrices: Vec<_> = source.iter().cloned().chain([output.read()]).collect();
        shape.is_dense = self.is_dense(&shape, &matrices);
        shape.with_tables(&self.kernel, |tables| match tables {
            Tables::General(tables) => {
                Steps { kernel: &self.kernel, shape: &shape, tables }.run(source, output)
            }
            Tables::Dense(transform) => {
                if shape.from.has_reversed_coefficients() {
                    reverse_rows(source.take(), output.reborrow().leading_rows(rows));
                }
                transform.run(source, output);
            }
        })
    }

    /// [`transform`](Self::transform) of the row-major matrix in `cells`, which is replaced by the
    /// output. A cell is `parts` of `T`. After an error, the vector holds what it did.
    pub fn transform_vec<T: Copy + Default + Send + Sync + 'static>(
        &self,
        cells: &mut Vec<T>,
        [width, parts]: [usize; 2],
        from: Form<Scalar>,
        (output_rows, to): (usize, Form<Scalar>),
    ) -> Result<(), Error> {
        let (field, input_len) = (self.kernel.field(), cells.len());
        let rows = input_len / (width * parts);
        let mut shape = self.shape((rows, from.clone()), (output_rows, to.clone()))?;
        let len = output_rows.saturating_mul(width * parts);
        let input = Grid::row_major(Cells::new(field, cells), width);
        if cells.capacity() < len {
            // Growing the vector would copy the input, and fresh pages are zero already.
            ensure_room(field.bytes(len / parts))?;
            let mut output = field.zeros(len / parts)?;
            self.transform(Input::Apart(input), from, GridMut::row_major(&mut output, width), to)?;
            *cells = output.into_vec();
            return Ok(());
        }
        shape.is_dense = self.is_dense(&shape, &[input]);
        if !shape.is_dense {
            cells.resize(len, T::default());
            let output = GridMut::row_major(CellsMut::new(field, cells), width);
            let outcome = self.transform(Input::InPlace { rows }, from, output, to);
            return outcome.inspect_err(|_| cells.truncate(input_len));
        }
        shape.with_tables(&self.kernel, |tables| {
            let Tables::Dense(transform) = tables else { unreachable!("the shape is dense") };
            if shape.from.has_reversed_coefficients() {
                reverse_rows(None, GridMut::row_major(CellsMut::new(field, cells), width));
            }
            transform.run_growing(cells);
        })
    }

    fn is_dense(&self, shape: &NttShape, matrices: &[Grid]) -> bool {
        let rows = shape.block_rows;
        shape.input_rows == rows
            && (shape.from.has_values() || shape.to.has_values())
            && !shape.to.has_reversed_coefficients()
            && DenseTransform::suits(
                &self.kernel,
                &self.roots[rows.ilog2() as usize],
                rows,
                matrices,
            )
    }

    fn shape(
        &self,
        (input_rows, from): (usize, Form<Scalar>),
        (output_rows, to): (usize, Form<Scalar>),
    ) -> Result<NttShape, Error> {
        let may_be_ragged = from == Form::coefficients();
        if !output_rows.is_power_of_two() {
            return Err(Error::NotPowerOfTwo { size: output_rows });
        } else if !input_rows.is_power_of_two() && !may_be_ragged {
            return Err(Error::NotPowerOfTwo { size: input_rows });
        } else if input_rows > output_rows {
            return Err(Error::TooManyCoefficients { count: input_rows, size: output_rows });
        }
        let log_size = output_rows.ilog2();
        check_log_size(log_size, self.roots.len() as u32 - 1)?;
        if from.offset.iter().chain(&to.offset).any(Scalar::is_zero) {
            return Err(Error::CollidingOffset { log_size });
        }
        let least_block = if to.has_values() { output_rows / MAX_BLOCKS } else { output_rows };
        Ok(NttShape {
            input_rows,
            output_rows,
            block_rows: input_rows.next_power_of_two().max(least_block),
            backend: self.kernel.backend(),
            field: self.kernel.field().clone(),
            root: self.roots[log_size as usize].clone(),
            from,
            to,
            is_dense: false,
        })
    }
}

impl fmt::Debug for Ntt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ntt")
            .field("characteristic", self.kernel.field().characteristic())
            .field("log_order", &(self.roots.len() - 1))
            .field("backend", &self.kernel.backend())
            .finish_non_exhaustive()
    }
}

/// In all of these, a `source` of `None` means that the data is in the view that is written.
struct Steps<'a> {
    kernel: &'a Kernel,
    shape: &'a NttShape,
    tables: &'a Networks,
}

impl Steps<'_> {
    fn run(&self, source: Option<Grid>, output: GridMut) {
        let &NttShape { input_rows, output_rows, block_rows, ref from, ref to, .. } = self.shape;
        let mut blocks = match to.is_bit_reversed {
            true => output.row_chunks(block_rows),
            false => output.parts(output_rows / block_rows, Order::Natural),
        };
        let has_natural_values = |form: &Form<_>| form.has_values() && !form.is_bit_reversed;
        if has_natural_values(from) && has_natural_values(to) && input_rows == block_rows {
            return self.evaluate(source, self.tables.interpolation.as_ref(), blocks);
        }
        let source = self.coefficients(source, blocks[0].reborrow());
        self.evaluate(source, None, blocks);
    }

    /// Steps 1 and 2. Returns `source` if step 3 can read it as it is, and else fills `home`.
    fn coefficients<'a>(
        &self,
        mut source: Option<Grid<'a>>,
        mut home: GridMut,
    ) -> Option<Grid<'a>> {
        let &NttShape { input_rows, block_rows, ref from, ref to, .. } = self.shape;
        let wants_reversed = to.has_reversed_coefficients();
        let is_padded = input_rows < block_rows;
        if is_padded {
            let zero = self.kernel.field().zero();
            self.kernel.update([home.reborrow()], [], |[cell], []| [cell.constant(&zero)]);
        }
        if !input_rows.is_power_of_two() {
            if let Some(source) = source.filter(|_| input_rows > 0) {
                self.kernel.copy(source, home.reborrow().leading_rows(input_rows));
            }
            if wants_reversed {
                reverse_rows(None, home);
            }
            return None;
        }

        // Padding adds the high coefficients, which in bit-reversed order lie between the others.
        let mut place = match wants_reversed {
            true => home.part(0, block_rows / input_rows, Order::Natural),
            false => home.leading_rows(input_rows),
        };
        if let Some(Inverse { network, scale }) = &self.tables.interpolation {
            let (inverse, forward) = directions(network, !from.is_bit_reversed);
            let target = (place.reborrow(), forward);
            self.kernel.transform(source.take(), inverse, scale.as_ref(), vec![target]);
        }
        if from.has_reversed_coefficients() != wants_reversed {
            reverse_rows(source.take(), place.reborrow());
        } else if let Some(source) = source.take_if(|_| is_padded || !to.has_values()) {
            self.kernel.copy(source, place);
        }
        source
    }

    /// Step 3, after `interpolation` if there is one.
    fn evaluate(
        &self,
        source: Option<Grid>,
        interpolation: Option<&Inverse>,
        blocks: Vec<GridMut>,
    ) {
        let mut targets: Vec<_> =
            blocks.into_iter().zip(self.tables.evaluations.iter().map(Some)).collect();
        if targets.is_empty() {
            return;
        }
        targets.rotate_left(1);
        if !self.shape.to.is_bit_reversed {
            let inverse = interpolation.map(|inverse| &*inverse.network);
            let scale = interpolation.and_then(|inverse| inverse.scale.as_ref());
            return self.kernel.transform(source, inverse, scale, targets);
        }
        let (home, home_network) = targets.pop().expect("there is a block");
        for (block, network) in targets {
            let coefficients = source.clone().unwrap_or_else(|| home.read());
            self.kernel.transform(Some(coefficients), network, None, vec![(block, None)]);
        }
        self.kernel.transform(source, home_network, None, vec![(home, None)]);
    }
}

/// `network` as the inverse network of a run or as its forward one, by the order of its input.
fn directions(network: &Network, has_natural_input: bool) -> (Option<&Network>, Option<&Network>) {
    if has_natural_input { (Some(network), None) } else { (None, Some(network)) }
}

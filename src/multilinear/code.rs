//! The Reed–Solomon code of the commitment: the forward network alone, with no weights.
//!
//! A message `c` of `h` elements is the function `Σ c_i·Π t_k`, where the product is over the set
//! bits `k` of `i`, and `t_k` is the twiddle of the layer that joins rows `2^k` apart. So a symbol
//! is the inner product of `c` with the tensor `⊗(1, t_k)` at its point. On a curve, the highest bit
//! has `(x + b)/(x − b)`. On roots of unity it has `x`, the next `x²`, and so on.
//!
//! A codeword of `B·h` symbols lies in `B` blocks. Row `b·h + j` is at the domain's point `b + B·j`.

use super::plan::{Dimensions, LOG_BLOWUPS, Plan};
use super::spares::Spares;
use super::tensor::{Tensor, tensor_scratch_cells};
use crate::commit::{Transcript, encode_scalars};
use crate::curve::Curve;
use crate::domain::{Once, PolyDomain, twiddles_on_coset};
use crate::field::{Cells, Column, Field, Grid, GridMut, Scalar};
use crate::kernel::{Kernel, Network};
use crate::{Error, dynamic};

/// The codes of every size over one field, with their tables and their working memory.
pub(crate) struct Code {
    field: dynamic::Field,
    points: Points,
    max_log_size: u32,
    /// For each height and rate.
    tables: Vec<Tables>,
    pub spares: Spares,
}

enum Points {
    /// The powers of this root, whose order is `2^max_log_size`.
    RootsOfUnity(Scalar),
    /// It is searched for when it is first needed.
    DefaultCurve,
    Curve(dynamic::Curve),
}

#[derive(Default)]
struct Tables {
    /// Those of the whole domain. Block `b`'s entry `e` is entry `B·e + b` here.
    twiddles: Once<Column>,
    /// One for each block. A verifier never needs them.
    networks: Once<Vec<Network>>,
}

impl Code {
    /// On roots of unity if the prime has `2^wanted_log_size` of them, or as many as its default
    /// curve has points. Otherwise on that curve.
    pub fn for_prime(field: &dynamic::Field, wanted_log_size: u32) -> Result<Self, Error> {
        let (units, two_adicity) = (field.modulus() - 1u8, field.handle().two_adicity());
        if two_adicity < wanted_log_size {
            let curve_log_size = dynamic::Curve::default_max_log_size(field)?;
            if two_adicity < curve_log_size {
                return Ok(Self::new(field, Points::DefaultCurve, curve_log_size));
            }
        }
        let exponent = (&units >> 1u8).to_u64_digits();
        let mut integers = (2..).map(|integer| field.handle().integer(integer));
        let non_square =
            integers.find(|x| !x.pow(&exponent).is_one()).expect("half are not squares");
        let root = non_square.pow(&(units >> two_adicity).to_u64_digits());
        Ok(Self::new(field, Points::RootsOfUnity(root), two_adicity))
    }

    pub fn on_curve(curve: &dynamic::Curve) -> Self {
        Self::new(curve.field(), Points::Curve(curve.clone()), curve.max_log_size())
    }

    fn new(field: &dynamic::Field, points: Points, max_log_size: u32) -> Self {
        let count = max_log_size.min(usize::BITS) as usize * LOG_BLOWUPS.len();
        let tables = (0..count).map(|_| Tables::default()).collect();
        Self {
            field: field.clone(),
            points,
            max_log_size,
            tables,
            spares: Spares::new(field.handle()),
        }
    }

    pub fn kernel(&self) -> &Kernel {
        &self.field.kernel
    }

    pub fn field(&self) -> &Field {
        self.field.handle()
    }

    /// A codeword has at most `2^max_log_size` symbols.
    pub fn max_log_size(&self) -> u32 {
        self.max_log_size
    }

    fn curve(&self) -> Result<Curve, Error> {
        match &self.points {
            Points::Curve(curve) => Ok(curve.inner.clone()),
            _ => Ok(dynamic::Curve::default_for(&self.field)?.inner),
        }
    }

    /// Absorbs the prime, and then the root of unity or the curve.
    pub fn describe(&self, transcript: &mut Transcript) -> Result<(), Error> {
        transcript.absorb(&self.field().characteristic().to_bytes_le());
        transcript.absorb(&match &self.points {
            Points::RootsOfUnity(root) => encode_scalars(core::slice::from_ref(root)),
            _ => encode_scalars(&self.curve()?.numbers().map(Scalar::clone)),
        });
        Ok(())
    }

    fn tables(&self, matrix: Dimensions) -> &Tables {
        let rate = LOG_BLOWUPS.iter().position(|&known| known == matrix.log_blowup);
        &self.tables[matrix.log_height as usize * LOG_BLOWUPS.len() + rate.expect("a plan's rate")]
    }

    /// The bytes of a committed matrix, with its tables.
    pub fn memory(&self, matrix: Dimensions) -> u128 {
        let size = 1 << matrix.log_size();
        let tables = self.field().bytes(size) + self.kernel().table_bytes(size);
        tables + matrix.memory(self.field().format().size())
    }

    /// The same for all matrices but the first, with the tensors that their weights are made from.
    pub fn later_memory(&self, plan: &Plan) -> u128 {
        let tensors = self.field().bytes(tensor_scratch_cells(plan.first().height()));
        tensors + plan.rounds[1..].iter().map(|round| self.memory(round.matrix)).sum::<u128>()
    }

    fn twiddles(&self, matrix: Dimensions) -> Result<&Column, Error> {
        let log_size = matrix.log_size();
        self.tables(matrix).twiddles.get_or_build(|| match &self.points {
            Points::RootsOfUnity(root) => {
                let root =
                    (log_size..self.max_log_size).fold(root.clone(), |root, _| root.square());
                twiddles_on_coset(self.kernel(), 1 << log_size, self.field().one(), root)
            }
            _ => PolyDomain::new(&self.curve()?, 1 << log_size)?.twiddles(),
        })
    }

    fn networks(&self, matrix: Dimensions) -> Result<&Vec<Network>, Error> {
        self.tables(matrix).networks.get_or_build(|| {
            let twiddles = self.twiddles(matrix)?.cells();
            let of_block = |block: usize| {
                let entries =
                    (0..matrix.height()).map(|entry| (entry << matrix.log_blowup) + block);
                self.kernel().network(twiddles.select(entries)?.cells(), None)
            };
            (0..1 << matrix.log_blowup).map(of_block).collect()
        })
    }

    /// The codewords of the vector's columns, row by row.
    pub fn encode(&self, matrix: Dimensions, vector: Cells) -> Result<Column, Error> {
        let networks = self.networks(matrix)?;
        let mut rows = self.spares.any(matrix.len() << matrix.log_blowup)?;
        let blocks = rows.cells_mut().chunks(matrix.len()).zip(networks);
        let targets = blocks
            .map(|(block, network)| (GridMut::row_major(block, matrix.columns), Some(network)))
            .collect();
        self.kernel().transform(
            Some(Grid::column_major(vector, matrix.height())),
            None,
            None,
            targets,
        );
        Ok(rows)
    }

    /// For each of `rows`, the tensor whose inner product with a column is its symbol in that row.
    pub fn symbols(&self, matrix: Dimensions, rows: &[usize]) -> Result<Vec<Tensor>, Error> {
        let twiddles = self.twiddles(matrix)?;
        let twiddle = |row: usize, distance: usize| {
            let (block, entry) = (row >> matrix.log_height, distance + (row & (distance - 1)));
            let twiddle = twiddles.get((entry << matrix.log_blowup) + block);
            // A butterfly gives `u + t·v` to its lower row, and `u − t·v` to its upper one.
            if row & distance == 0 { twiddle } else { -twiddle }
        };
        let symbol = |&row: &usize| {
            Tensor::of_monomials(self.field(), (0..matrix.log_height).map(|k| twiddle(row, 1 << k)))
        };
        Ok(rows.iter().map(symbol).collect())
    }

    /// Draws a tensor over all of the matrix's entries. Two different vectors almost never have the
    /// same inner product with it, so an answer picks one from the list that a commitment allows.
    pub fn random_tensor(&self, matrix: Dimensions, transcript: &mut Transcript) -> Tensor {
        let variables = matrix.log_height + matrix.column_variables();
        Tensor::of_monomials(self.field(), transcript.scalars(self.field(), variables as usize))
    }
}

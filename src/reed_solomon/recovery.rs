//! A codeword's first block, from exactly `k` of its values.
//!
//! Let `Λ` vanish on the unknown points of a domain that holds the known ones. Then `P·Λ` is known
//! on that whole domain and has a degree below its size. Extend it to a disjoint *probe* domain,
//! where `Λ` has no roots, divide, and extend `P` back.

use super::ReedSolomon;
use crate::domain::{Extension, Pair};
use crate::kernel::memory::{ensure_room, zeros};
use crate::kernel::{Grid, GridMut, Order};
use crate::poly::{ALGORITHM_ROOM, vanishing_table};
use crate::{EcfftField, Error, Lde, PointSet, PolyDomain, PolyRing};

pub(super) enum Recovery<F> {
    /// The known values are the first block.
    Direct,
    Locator(Box<Locator<F>>),
    /// On a curve's largest domain there may be no room for a probe.
    Interpolation(PointSet<F>),
}

pub(super) struct Locator<F> {
    domain: PolyDomain<F>,
    /// Where each known value lies in the domain.
    indices: Vec<usize>,
    /// `Λ` on the domain, and `1/Λ` on as much of the probe as the first block has points.
    values: Vec<F>,
    inverses: Vec<F>,
    to_probe: Extension<F>,
    to_first_block: Extension<F>,
}

impl<F: EcfftField> Recovery<F> {
    /// `known` are `k` increasing positions.
    pub fn new(code: &ReedSolomon<F>, known: &[usize]) -> Result<Self, Error> {
        let (block, domain) = (&code.first_block, code.domain_holding(known[known.len() - 1] + 1));
        if known.len() == domain.size() {
            return Ok(Self::Direct);
        }
        ensure_room::<F>(domain.size(), ALGORITHM_ROOM)?;
        let indices: Vec<usize> =
            known.iter().map(|&position| code.index_in(&domain, position)).collect();
        let points = domain.points();
        if domain.curve().collides(domain.offset(), domain.log_size() + 1) {
            let known: Vec<F> = indices.iter().map(|&index| points[index]).collect();
            return PointSet::new(&PolyRing::beside(block), &known).map(Self::Interpolation);
        }

        let mut unknown: Vec<Option<F>> = points.iter().copied().map(Some).collect();
        indices.iter().for_each(|&index| unknown[index] = None);
        let values = vanishing_table(&domain, &unknown.into_iter().flatten().collect::<Vec<_>>());
        let (probe, mut on_probe) = (domain.block(1, 1), zeros(domain.size()));
        let to_probe = domain.extension_to(&probe);
        to_probe.apply(Grid::column(&values), GridMut::column(&mut on_probe));
        let needed = on_probe.into_iter().step_by(domain.size() / block.size()).collect();
        let inverses = domain.kernel().inverses(needed);
        let to_first_block = probe.resized(block.log_size()).extension_to(block);
        Ok(Self::Locator(Box::new(Locator {
            domain,
            indices,
            values,
            inverses,
            to_probe,
            to_first_block,
        })))
    }

    /// Each column holds the values at the known positions.
    pub fn first_blocks(&self, columns: &[impl AsRef<[F]>]) -> Result<Vec<Vec<F>>, Error> {
        let columns = columns.iter().map(AsRef::as_ref);
        match self {
            Self::Direct => Ok(columns.map(Vec::from).collect()),
            Self::Locator(locator) => Ok(locator.first_blocks(columns)),
            Self::Interpolation(points) => {
                columns.map(|column| points.interpolate_table(column)).collect()
            }
        }
    }
}

impl<F: EcfftField> Locator<F> {
    fn first_blocks<'a>(&self, columns: impl ExactSizeIterator<Item = &'a [F]>) -> Vec<Vec<F>> {
        let (kernel, size, block) = (self.domain.kernel(), self.domain.size(), self.inverses.len());
        let mut blocks: Vec<Vec<F>> = (0..columns.len()).map(|_| zeros(block)).collect();
        if blocks.is_empty() {
            return blocks;
        }
        let mut products = zeros(size * columns.len());
        for (product, column) in products.chunks_mut(size).zip(columns) {
            self.indices.iter().zip(column).for_each(|(&index, &value)| product[index] = value);
        }
        let mut products = GridMut::column_major(&mut products, size);
        kernel.update([products.reborrow()], [Grid::column(&self.values)], |[p], [locator]| {
            [p * locator]
        });
        self.to_probe.apply_in_place(products.reborrow());
        let mut out = GridMut::of_columns(blocks.iter_mut().map(Vec::as_mut_slice));
        let inputs =
            [products.read().part(0, size / block, Order::Natural), Grid::column(&self.inverses)];
        kernel.map(inputs, [out.reborrow()], |[product, inverse]| [product * inverse]);
        self.to_first_block.apply_in_place(out);
        blocks
    }
}

//! A codeword's first block, from exactly `k` of its values.
//!
//! Let `Λ` vanish on the unknown points of a domain that holds the known ones. Then `P·Λ` is known
//! on that whole domain and has a degree below its size. Extend it to a disjoint *probe* domain,
//! where `Λ` has no roots, divide, and extend `P` back.

use super::CurveLayout;
use crate::Error;
use crate::domain::{Blocks, Extension, Pair, PolyDomain};
use crate::field::{Cells, Column, Grid, GridMut, Order};
use crate::memory::{collected, ensure_room, filled};
use crate::poly::{TableSet, Tables, vanishing_table};

pub(crate) enum Recovery {
    /// The known values are the first block.
    Direct,
    Locator(Box<Locator>),
    /// On a curve's largest domain there may be no room for a probe.
    Interpolation(Box<TableSet>),
}

pub(crate) struct Locator {
    domain: PolyDomain,
    /// Where each known value lies in the domain.
    indices: Vec<usize>,
    /// `Λ` on the domain, and `1/Λ` on as much of the probe as the first block has points.
    values: Column,
    inverses: Column,
    to_probe: Extension,
    to_first_block: Extension,
}

impl Recovery {
    /// `known` are `k` increasing positions.
    pub fn new(layout: &CurveLayout, known: &[usize]) -> Result<Self, Error> {
        let (block, domain) =
            (&layout.first_block, layout.domain_holding(known[known.len() - 1] + 1));
        if known.len() == domain.size() {
            return Ok(Self::Direct);
        }
        domain.ensure_room(
            if domain.has_inverse() { 4 } else { 14 },
            &[Tables::Upward, Tables::Vanishing],
        )?;
        let indices = collected(known.iter().map(|&position| layout.index_in(&domain, position)))?;
        let points = domain.points()?;
        if domain.curve().collides(domain.offset(), domain.log_size() + 1) {
            let known = points.cells().select(indices.into_iter())?;
            return Ok(Self::Interpolation(TableSet::new(block.clone(), known.cells())?.into()));
        }

        let mut is_known = filled(domain.size(), false)?;
        indices.iter().for_each(|&index| is_known[index] = true);
        let unknown = collected((0..domain.size()).filter(|&index| !is_known[index]))?;
        let values = vanishing_table(&domain, points.cells().select(unknown.into_iter())?.cells())?;
        let (probe, mut on_probe) = (domain.block(1, 1), domain.field().zeros(domain.size())?);
        let to_probe = (&domain, &probe).extension()?;
        to_probe.apply(Grid::column(&values), GridMut::column(&mut on_probe));
        let needed =
            on_probe.cells().select((0..domain.size()).step_by(domain.size() / block.size()))?;
        let inverses = domain.kernel().inverses(needed)?;
        let to_first_block = (&probe.resized(block.log_size()), block).extension()?;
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
    pub fn first_blocks(&self, columns: &[Cells]) -> Result<Vec<Column>, Error> {
        match self {
            Self::Direct => columns.iter().map(|column| column.to_column()).collect(),
            Self::Locator(locator) => locator.first_blocks(columns),
            Self::Interpolation(points) => {
                columns.iter().map(|&column| points.interpolate_table(column)).collect()
            }
        }
    }
}

impl Locator {
    fn first_blocks(&self, columns: &[Cells]) -> Result<Vec<Column>, Error> {
        let (kernel, size, block) = (self.domain.kernel(), self.domain.size(), self.inverses.len());
        ensure_room(kernel.field().bytes(size + block) * columns.len() as u128)?;
        let mut blocks: Vec<_> =
            columns.iter().map(|_| kernel.field().zeros(block)).collect::<Result<_, _>>()?;
        if blocks.is_empty() {
            return Ok(blocks);
        }
        let mut products = kernel.field().zeros(size * columns.len())?;
        for (mut product, &column) in products.cells_mut().chunks(size).zip(columns) {
            product.copy_each(column, self.indices.iter().copied().zip(0..));
        }
        let mut products = GridMut::column_major(&mut products, size);
        kernel.update([products.reborrow()], [Grid::column(&self.values)], |[p], [locator]| {
            [p * locator]
        });
        self.to_probe.apply_in_place(products.reborrow());
        let mut out = GridMut::of_columns(&mut blocks);
        let inputs =
            [products.read().part(0, size / block, Order::Natural), Grid::column(&self.inverses)];
        kernel.map(inputs, [out.reborrow()], |[product, inverse]| [product * inverse]);
        self.to_first_block.apply_in_place(out);
        Ok(blocks)
    }
}

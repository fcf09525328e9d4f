//! The points of a code on the curve, and encoding.

use super::recovery::Recovery;
use crate::Error;
use crate::curve::Curve;
use crate::domain::{
    Blocks, Input, Once, PolyDomain, ceil_log2, extend_blocks, is_staged, reverse_bits,
    write_blocks,
};
use crate::field::{Cells, CellsMut, Column, Field, Grid, GridMut, Scalar};
use crate::memory::{collected, ensure_room};

/// With `K` for `k` rounded up to a power of two, position `c·K + i` belongs to point
/// `i·B + reverse(c)` of the standard domain of `B·K` points. This layout can never change.
pub(crate) struct CurveLayout {
    message_size: usize,
    size: usize,
    /// The domain of the first `K` positions.
    pub first_block: PolyDomain,
    /// Fills that block from the message.
    completion: Once<Recovery>,
}

impl CurveLayout {
    pub fn new(curve: &Curve, message_size: usize, size: usize) -> Result<Self, Error> {
        let first_block = PolyDomain::new(curve, size)?.resized(ceil_log2(message_size));
        Ok(Self { message_size, size, first_block, completion: Once::default() })
    }

    fn field(&self) -> &Field {
        self.first_block.field()
    }

    pub fn point(&self, position: usize) -> Scalar {
        let domain = self.domain_holding(position + 1);
        domain.point(self.index_in(&domain, position))
    }

    /// `positions` increase.
    pub fn points(&self, positions: &[usize]) -> Result<Column, Error> {
        let domain = self.domain_holding(positions.last().map_or(0, |last| last + 1));
        domain.ensure_room(3, &[])?;
        let indices = positions.iter().map(|&position| self.index_in(&domain, position));
        domain.points()?.cells().select(indices)
    }

    pub fn encode(&self, messages: &[Cells]) -> Result<Vec<Column>, Error> {
        self.ensure_room_to_spread(self.size, messages.len())?;
        if self.message_size == self.first_block.size() {
            return self.spread(messages, self.size);
        }
        let blocks = self.completion()?.first_blocks(messages)?;
        self.spread(&blocks.iter().map(Column::cells).collect::<Vec<_>>(), self.size)
    }

    /// Whole blocks go straight to `codeword`.
    pub fn encode_into(&self, message: Cells, mut codeword: CellsMut) -> Result<(), Error> {
        let (size, log_blowup) = (self.first_block.size(), self.log_blowup(self.size));
        if !self.size.is_multiple_of(size) || is_staged(self.first_block.log_size(), log_blowup) {
            codeword.copy_from(self.encode(&[message])?[0].cells());
            return Ok(());
        }
        self.ensure_room_to_spread(self.size, 0)?;
        let completed = match message.len() < size {
            true => self.completion()?.first_blocks(&[message])?.pop(),
            false => None,
        };
        let block = completed.as_ref().map_or(message, Column::cells);
        let [mut first, later] = codeword.split_at(size);
        self.write_later_blocks(Grid::column(block), GridMut::column(later))?;
        first.copy_from(block);
        Ok(())
    }

    fn completion(&self) -> Result<&Recovery, Error> {
        self.completion.get_or_build(|| Recovery::new(self, &collected(0..self.message_size)?))
    }

    fn log_blowup(&self, len: usize) -> u32 {
        self.domain_holding(len).log_size() - self.first_block.log_size()
    }

    fn write_later_blocks(&self, first: Grid, later: GridMut) -> Result<(), Error> {
        let (block, size) = (&self.first_block, self.first_block.size());
        let log_blowup = self.log_blowup(size + later.rows());
        let indices = (1..).map(|c| reverse_bits(c, log_blowup));
        let input = Input::Values { values: first, coefficients: None };
        write_blocks(block, input, log_blowup, indices.zip(later.row_chunks(size)))
    }

    pub fn ensure_room_to_spread(&self, len: usize, columns: usize) -> Result<(), Error> {
        let (block, whole) = (&self.first_block, self.domain_holding(len));
        let (log_blowup, blocks) =
            (whole.log_size() - block.log_size(), len.div_ceil(block.size()));
        let last = reverse_bits(blocks - 1, log_blowup);
        let others = if is_staged(block.log_size(), log_blowup) {
            block.lde_table_bytes(log_blowup) + self.field().bytes(whole.size())
        } else {
            block.network_bytes(if blocks == 1 || block.has_block_network(log_blowup, last) {
                0
            } else {
                blocks
            })
        };
        ensure_room(self.field().bytes(blocks * block.size()) * columns as u128 + others)
    }

    /// The smallest domain that holds the first block and the first `len` positions.
    pub fn domain_holding(&self, len: usize) -> PolyDomain {
        self.first_block.resized(ceil_log2(len).max(self.first_block.log_size()))
    }

    pub fn index_in(&self, domain: &PolyDomain, position: usize) -> usize {
        let log_block = self.first_block.log_size();
        let log_blowup = domain.log_size() - log_block;
        (position % (1 << log_block)) << log_blowup
            | reverse_bits(position >> log_block, log_blowup)
    }

    /// The first `len` positions of each codeword, from its first block.
    pub fn spread(&self, first_blocks: &[Cells], len: usize) -> Result<Vec<Column>, Error> {
        let (block, whole) = (&self.first_block, self.domain_holding(len));
        let (size, log_blowup) = (block.size(), whole.log_size() - block.log_size());
        let sources = first_blocks.iter().copied();
        if is_staged(block.log_size(), log_blowup) {
            let reorder = |source: Cells| {
                let mut natural = self.field().zeros(whole.size())?;
                extend_blocks(block, Grid::column(source), GridMut::column(&mut natural), None)?;
                natural.cells().select((0..len).map(|position| self.index_in(&whole, position)))
            };
            return sources.map(reorder).collect();
        }
        let blocks = len.div_ceil(size);
        let mut words: Vec<_> =
            sources.clone().map(|source| source.padded(blocks * size)).collect::<Result<_, _>>()?;
        if blocks > 1 && !words.is_empty() {
            let later = GridMut::of_columns(words.iter_mut().map(|word| word.range_mut(size..)));
            self.write_later_blocks(Grid::of_columns(sources), later)?;
        }
        words.iter_mut().for_each(|word| word.truncate(len));
        Ok(words)
    }
}

//! The code's points, and encoding.

use core::fmt;
use std::sync::Arc;

use super::Decoder;
use super::recovery::Recovery;
use crate::Error;
use crate::curve::Curve;
use crate::domain::{
    Blocks, Input, Once, PolyDomain, ceil_log2, extend_blocks, is_staged, reverse_bits,
    write_blocks,
};
use crate::error::{check_columns, check_index, check_length};
use crate::field::{Cells, Column, Field, Grid, GridMut, Scalar};
use crate::memory::{collected, ensure_room};

/// With `K` for `k` rounded up to a power of two, position `c·K + i` belongs to point
/// `i·B + reverse(c)` of the standard domain of `B·K` points. This layout can never change.
#[derive(Clone)]
pub(crate) struct ReedSolomon {
    message_size: usize,
    size: usize,
    /// The domain of the first `K` positions.
    pub(super) first_block: PolyDomain,
    /// Fills that block from the message.
    completion: Arc<Once<Recovery>>,
}

impl ReedSolomon {
    pub fn new(curve: &Curve, message_size: usize, size: usize) -> Result<Self, Error> {
        if !(1..=size).contains(&message_size) {
            return Err(Error::InvalidCode { message_size, size });
        }
        let first_block = PolyDomain::new(curve, size)?.resized(ceil_log2(message_size));
        Ok(Self { message_size, size, first_block, completion: Arc::default() })
    }

    pub fn field(&self) -> &Field {
        self.first_block.field()
    }

    pub fn message_size(&self) -> usize {
        self.message_size
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn point(&self, position: usize) -> Result<Scalar, Error> {
        check_index(position, self.size)?;
        let domain = self.domain_holding(position + 1);
        Ok(domain.point(self.index_in(&domain, position)))
    }

    pub fn encode(&self, messages: &[Cells]) -> Result<Vec<Column>, Error> {
        check_columns(self.message_size, messages.iter().map(|message| message.len()))?;
        if self.size == self.message_size {
            ensure_room(self.field().bytes(self.size) * messages.len() as u128)?;
            return messages.iter().map(|message| message.to_column()).collect();
        }
        self.ensure_room_to_spread(self.size, messages.len())?;
        if self.message_size == self.first_block.size() {
            return self.spread(messages, self.size);
        }
        let prepare = || Recovery::new(self, &collected(0..self.message_size)?);
        let blocks = self.completion.get_or_build(prepare)?.first_blocks(messages)?;
        self.spread(&blocks.iter().map(Column::cells).collect::<Vec<_>>(), self.size)
    }

    pub fn is_codeword(&self, word: Cells) -> Result<bool, Error> {
        check_length(self.size, word.len())?;
        Ok(self.encode(&[word.range(..self.message_size)])?[0].cells() == word)
    }

    pub fn decoder(&self, survivors: &[usize]) -> Result<Decoder, Error> {
        Decoder::new(self, survivors)
    }

    pub(super) fn ensure_room_to_spread(&self, len: usize, columns: usize) -> Result<(), Error> {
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
    pub(super) fn domain_holding(&self, len: usize) -> PolyDomain {
        self.first_block.resized(ceil_log2(len).max(self.first_block.log_size()))
    }

    pub(super) fn index_in(&self, domain: &PolyDomain, position: usize) -> usize {
        let log_block = self.first_block.log_size();
        let log_blowup = domain.log_size() - log_block;
        (position % (1 << log_block)) << log_blowup
            | reverse_bits(position >> log_block, log_blowup)
    }

    /// The first `len` positions of each codeword, from its first block.
    pub(super) fn spread(&self, first_blocks: &[Cells], len: usize) -> Result<Vec<Column>, Error> {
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
            let indices = (1..blocks).map(|c| reverse_bits(c, log_blowup));
            let input = Input::Values { values: Grid::of_columns(sources), coefficients: None };
            write_blocks(block, input, log_blowup, indices.zip(later.row_chunks(size)))?;
        }
        words.iter_mut().for_each(|word| word.truncate(len));
        Ok(words)
    }
}

impl fmt::Debug for ReedSolomon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ReedSolomon")
            .field("message_size", &self.message_size)
            .field("size", &self.size)
            .finish_non_exhaustive()
    }
}

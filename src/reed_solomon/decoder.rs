//! Decoding under one pattern of erasures.

use core::fmt;

use super::ReedSolomon;
use super::recovery::Recovery;
use crate::Error;
use crate::error::{check_columns, check_index};
use crate::field::{Cells, Column};
use crate::memory::collected;
use crate::poly::check_distinct;

pub(crate) struct Decoder {
    code: ReedSolomon,
    /// (position, index in the caller's order), by position. The first `k` give the message, and
    /// the others check it.
    survivors: Vec<(usize, usize)>,
    recovery: Recovery,
}

impl Decoder {
    pub(super) fn new(code: &ReedSolomon, positions: &[usize]) -> Result<Self, Error> {
        positions.iter().try_for_each(|&position| check_index(position, code.size()))?;
        let mut survivors = collected(positions.iter().copied().zip(0..))?;
        survivors.sort_unstable();
        if survivors.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            check_distinct(positions.iter())?;
        }
        let needed = code.message_size();
        let chosen = survivors
            .get(..needed)
            .ok_or(Error::TooFewSurvivors { survivors: positions.len(), needed })?;
        let recovery = Recovery::new(code, &collected(chosen.iter().map(|survivor| survivor.0))?)?;
        Ok(Self { code: code.clone(), survivors, recovery })
    }

    pub fn code(&self) -> &ReedSolomon {
        &self.code
    }

    /// Each column has the surviving values, in the order of their positions as given.
    pub fn decode(&self, columns: &[Cells]) -> Result<Vec<Column>, Error> {
        check_columns(self.survivors.len(), columns.iter().map(|column| column.len()))?;
        let (chosen, spare) = self.survivors.split_at(self.code.message_size());
        let len = spare.last().map(|&(position, _)| position + 1);
        len.map_or(Ok(()), |len| self.code.ensure_room_to_spread(len, columns.len()))?;

        let choose = |column: &Cells| column.select(chosen.iter().map(|&(_, index)| index));
        let known: Vec<_> = columns.iter().map(choose).collect::<Result<_, _>>()?;
        let mut messages =
            self.recovery.first_blocks(&known.iter().map(Column::cells).collect::<Vec<_>>())?;
        drop(known);
        if let Some(len) = len {
            let words =
                self.code.spread(&messages.iter().map(Column::cells).collect::<Vec<_>>(), len)?;
            let disagrees = |(word, column): (&Column, &Cells)| {
                spare.iter().any(|&(position, index)| {
                    word.range(position..=position) != column.range(index..=index)
                })
            };
            if let Some(column) = words.iter().zip(columns).position(disagrees) {
                return Err(Error::InconsistentSurvivors { column });
            }
        }
        messages.iter_mut().for_each(|message| message.truncate(chosen.len()));
        Ok(messages)
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("code", &self.code)
            .field("survivors", &self.survivors.len())
            .finish_non_exhaustive()
    }
}

//! Recovering chosen positions under one pattern of erasures.

use core::fmt;
use std::sync::Arc;

use super::ReedSolomon;
use super::code::Layout;
use super::curve::Recovery;
use super::own::Transfer;
use crate::Error;
use crate::error::{check_columns, check_index, check_length};
use crate::field::{Cells, CellsMut, Column};
use crate::memory::{collected, ensure_room};
use crate::poly::check_distinct;

/// A position, and the index of its value in the caller's order.
pub(super) type Survivor = (usize, usize);

/// Its route leads from the first `k` survivors to a column of values, whose places are *slots*.
pub(crate) struct Decoder {
    code: ReedSolomon,
    route: Route,
    /// The indices of those survivors, unless they are a column's first, as they usually are.
    chosen: Option<Vec<usize>>,
    /// The slot and the index of each other survivor, which must agree.
    checks: Vec<(usize, usize)>,
    wanted: Wanted,
}

enum Route {
    /// The slots are the first `len` positions.
    Curve { recovery: Recovery, len: usize },
    /// The slots are the chosen positions, and then the others that are needed.
    Own(Arc<Transfer>),
}

/// Positions, or slots.
pub(super) enum Wanted {
    First(usize),
    Listed(Vec<usize>),
}

impl Wanted {
    fn iter(&self) -> impl Iterator<Item = usize> {
        let (first, listed) = match self {
            Self::First(count) => (0..*count, &[][..]),
            Self::Listed(listed) => (0..0, &listed[..]),
        };
        first.chain(listed.iter().copied())
    }

    fn len(&self) -> usize {
        self.iter().size_hint().0
    }
}

impl ReedSolomon {
    /// Prepares to recover the message.
    pub fn decoder(&self, survivors: &[usize]) -> Result<Decoder, Error> {
        Decoder::new(self, &self.sorted(survivors)?, Wanted::First(self.message_size()))
    }

    /// Prepares to recover the values at `wanted`, in that order.
    pub fn repairer(&self, survivors: &[usize], wanted: &[usize]) -> Result<Decoder, Error> {
        wanted.iter().try_for_each(|&position| check_index(position, self.size()))?;
        let wanted = Wanted::Listed(collected(wanted.iter().copied())?);
        Decoder::new(self, &self.sorted(survivors)?, wanted)
    }

    /// Checks the survivors, and puts them in the order of their positions.
    pub(super) fn sorted(&self, positions: &[usize]) -> Result<Vec<Survivor>, Error> {
        positions.iter().try_for_each(|&position| check_index(position, self.size()))?;
        let mut survivors = collected(positions.iter().copied().zip(0..))?;
        survivors.sort_unstable();
        if survivors.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            check_distinct(positions.iter())?;
        }
        let needed = self.message_size();
        if survivors.len() < needed {
            return Err(Error::TooFewSurvivors { survivors: survivors.len(), needed });
        }
        Ok(survivors)
    }
}

impl Decoder {
    /// `survivors` are sorted, and enough.
    pub(super) fn new(
        code: &ReedSolomon,
        survivors: &[Survivor],
        mut wanted: Wanted,
    ) -> Result<Self, Error> {
        let (chosen, spare) = survivors.split_at(code.message_size());
        let known = collected(chosen.iter().map(|survivor| survivor.0))?;
        let mut checks = collected(spare.iter().copied())?;
        ensure_room(code.field().bytes(wanted.len()))?;
        let needed = wanted.iter().chain(spare.iter().map(|survivor| survivor.0));
        let route = match &*code.layout {
            Layout::Curve(layout) => {
                let len = needed.max().map_or(0, |last| last + 1);
                Route::Curve { recovery: Recovery::new(layout, &known)?, len }
            }
            Layout::Own(layout) => {
                let mut targets = collected(needed.filter(|p| known.binary_search(p).is_err()))?;
                targets.sort_unstable();
                targets.dedup();
                let slot = |position: usize| {
                    let later = |_| known.len() + targets.partition_point(|&p| p < position);
                    known.binary_search(&position).unwrap_or_else(later)
                };
                checks.iter_mut().for_each(|check| check.0 = slot(check.0));
                wanted = Wanted::Listed(collected(wanted.iter().map(slot))?);
                Route::Own(layout.transfer(&known, &targets, code.size())?)
            }
        };
        let indices = chosen.iter().map(|survivor| survivor.1);
        let is_in_order = indices.clone().eq(0..chosen.len());
        let chosen = if is_in_order { None } else { Some(collected(indices)?) };
        Ok(Self { code: code.clone(), route, chosen, checks, wanted })
    }

    pub fn code(&self) -> &ReedSolomon {
        &self.code
    }

    /// Each column has the surviving values, in the order of their positions as given.
    pub fn decode(&self, columns: &[Cells]) -> Result<Vec<Column>, Error> {
        self.check_shape(columns)?;
        let results = self.recover(columns)?.into_iter().enumerate();
        results
            .map(|(column, result)| result.ok_or(Error::InconsistentSurvivors { column }))
            .collect()
    }

    pub fn decode_into(&self, values: Cells, mut out: CellsMut) -> Result<(), Error> {
        self.check_shape(&[values])?;
        check_length(self.wanted.len(), out.len())?;
        let slots = self.slots(&[values])?.remove(0);
        if !self.agrees(&slots, values) {
            return Err(Error::InconsistentSurvivors { column: 0 });
        }
        out.copy_each(slots.cells(), self.wanted.iter().enumerate());
        Ok(())
    }

    fn survivors(&self) -> usize {
        self.code.message_size() + self.checks.len()
    }

    fn check_shape(&self, columns: &[Cells]) -> Result<(), Error> {
        check_columns(self.survivors(), columns.iter().map(|c| c.len()))
    }

    /// The wanted values of each column whose survivors agree.
    pub(super) fn recover(&self, columns: &[Cells]) -> Result<Vec<Option<Column>>, Error> {
        let pick = |(mut slots, &column): (Column, &Cells)| match &self.wanted {
            _ if !self.agrees(&slots, column) => Ok(None),
            Wanted::First(count) => {
                slots.truncate(*count);
                Ok(Some(slots))
            }
            Wanted::Listed(listed) => slots.cells().select(listed.iter().copied()).map(Some),
        };
        self.slots(columns)?.into_iter().zip(columns).map(pick).collect()
    }

    fn agrees(&self, slots: &Column, values: Cells) -> bool {
        let is_equal = |&(slot, index)| slots.range(slot..=slot) == values.range(index..=index);
        self.checks.iter().all(is_equal)
    }

    fn slots(&self, columns: &[Cells]) -> Result<Vec<Column>, Error> {
        fn cells(columns: &[Column]) -> Vec<Cells<'_>> {
            columns.iter().map(Column::cells).collect()
        }
        let (count, mut copies) = (self.code.message_size(), Vec::new());
        let known = if let Some(chosen) = &self.chosen {
            ensure_room(self.code.field().bytes(count) * columns.len() as u128)?;
            for column in columns {
                copies.push(column.select(chosen.iter().copied())?);
            }
            cells(&copies)
        } else {
            columns.iter().map(|column| column.range(..count)).collect()
        };
        match (&self.route, &*self.code.layout) {
            (Route::Own(transfer), _) => transfer.complete(&known),
            (&Route::Curve { ref recovery, len }, Layout::Curve(layout)) if len > count => {
                layout.ensure_room_to_spread(len, columns.len())?;
                let blocks = recovery.first_blocks(&known)?;
                layout.spread(&cells(&blocks), len)
            }
            (Route::Curve { recovery, .. }, _) => recovery.first_blocks(&known),
        }
    }
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("code", &self.code)
            .field("survivors", &self.survivors())
            .finish_non_exhaustive()
    }
}

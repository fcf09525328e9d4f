//! The points of such a code, and its encoder.

use std::sync::Arc;

use super::Transfer;
use crate::Error;
use crate::domain::Once;
use crate::field::{Cells, Column, Scalar};
use crate::kernel::Kernel;
use crate::memory::{collected, ensure_room};
use crate::poly::{PolyRing, consecutive};

/// A run of positions is worth computing whole if at least one in this many is needed.
pub(super) const MAX_SPARSENESS: usize = 16;

pub(crate) enum Points {
    /// This one, and each next one more.
    From(Scalar),
    Listed(Column),
}

impl Points {
    /// There must be a point.
    pub fn of(kernel: &Kernel, points: Cells) -> Result<Self, Error> {
        // A copy, and the table that finds repeats.
        ensure_room(kernel.field().bytes(points.len()) + 128 * points.len() as u128)?;
        let (first, last) = (points.get(0), points.len() - 1);
        let is_run = points.get(last) - &first == kernel.field().integer(last as u64)
            && consecutive(kernel, &first, points.len())?.cells() == points;
        Ok(if is_run { Self::From(first) } else { Self::Listed(points.to_column()?) })
    }

    pub fn get(&self, position: usize) -> Scalar {
        match self {
            Self::From(first) => first + first.field().integer(position as u64),
            Self::Listed(points) => points.get(position),
        }
    }

    /// `positions` increase.
    pub fn select(&self, kernel: &Kernel, positions: &[usize]) -> Result<Column, Error> {
        match (self, positions) {
            (Self::Listed(points), _) => points.cells().select(positions.iter().copied()),
            (_, &[first, .., last]) if last - first < 2 * positions.len() => {
                let run = consecutive(kernel, &self.get(first), last - first + 1)?;
                run.cells().select(positions.iter().map(|position| position - first))
            }
            _ => {
                let mut points = kernel.field().zeros(positions.len())?;
                positions.iter().enumerate().for_each(|(i, &at)| points.set(i, &self.get(at)));
                Ok(points)
            }
        }
    }
}

pub(crate) struct OwnLayout {
    ring: PolyRing,
    pub points: Points,
    encoder: Once<Arc<Transfer>>,
}

impl OwnLayout {
    pub fn new(ring: &PolyRing, points: Points) -> Self {
        Self { ring: ring.clone(), points, encoder: Once::default() }
    }

    /// From the message to the rest of the codeword.
    pub fn encoder(&self, message_size: usize, size: usize) -> Result<&Arc<Transfer>, Error> {
        self.encoder.get_or_build(|| {
            ensure_room(self.ring.field().bytes(size) + size as u128 * size_of::<usize>() as u128)?;
            let positions = collected(0..size)?;
            let (known, targets) = positions.split_at(message_size);
            Transfer::new(&self.ring, &self.points, known, targets).map(Arc::new)
        })
    }

    /// Both lists increase, and share no position. Where they are the encoder's, so is the result.
    pub fn transfer(
        &self,
        known: &[usize],
        targets: &[usize],
        size: usize,
    ) -> Result<Arc<Transfer>, Error> {
        if known[known.len() - 1] < known.len() && known.len() + targets.len() == size {
            return self.encoder(known.len(), size).cloned();
        }
        Transfer::new(&self.ring, &self.points, known, targets).map(Arc::new)
    }
}

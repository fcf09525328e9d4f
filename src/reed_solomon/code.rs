//! A code on any kind of points: its construction, and encoding.

use core::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

use super::curve::CurveLayout;
use super::own::{OwnLayout, Points};
use crate::Error;
use crate::curve::Curve;
use crate::error::{check_columns, check_index, check_length};
use crate::field::{Cells, CellsMut, Column, Field, Scalar};
use crate::memory::ensure_room;
use crate::poly::{PolyRing, check_distinct};

/// Clones share their tables.
#[derive(Clone)]
pub(crate) struct ReedSolomon {
    message_size: usize,
    size: usize,
    pub(super) ring: PolyRing,
    pub(super) layout: Arc<Layout>,
}

pub(super) enum Layout {
    Curve(CurveLayout),
    Own(OwnLayout),
}

fn check_sizes(message_size: usize, size: usize) -> Result<(), Error> {
    let is_valid = (1..=size).contains(&message_size);
    if is_valid { Ok(()) } else { Err(Error::InvalidCode { message_size, size }) }
}

fn check_supply(count: usize, available: &BigUint) -> Result<(), Error> {
    match usize::try_from(available) {
        Ok(available) if count > available => Err(Error::TooManyPoints { count, available }),
        _ => Ok(()),
    }
}

impl ReedSolomon {
    pub fn new(curve: &Curve, message_size: usize, size: usize) -> Result<Self, Error> {
        check_sizes(message_size, size)?;
        let layout = CurveLayout::new(curve, message_size, size)?;
        let ring = match curve.field().has_integer_cells() {
            true => PolyRing::without_curve(curve.kernel()),
            false => PolyRing::beside(&layout.first_block),
        };
        Ok(Self { message_size, size, ring, layout: Layout::Curve(layout).into() })
    }

    /// The code on `first, first + 1, …`
    pub fn on_integers(
        ring: &PolyRing,
        first: Scalar,
        message_size: usize,
        size: usize,
    ) -> Result<Self, Error> {
        check_sizes(message_size, size)?;
        check_supply(size, ring.field().characteristic())?;
        Ok(Self::on(ring, Points::From(first), message_size, size))
    }

    pub fn on_points(ring: &PolyRing, points: Cells, message_size: usize) -> Result<Self, Error> {
        check_sizes(message_size, points.len())?;
        check_supply(points.len(), &ring.field().order())?;
        let listed = Points::of(ring.kernel(), points)?;
        match listed {
            Points::From(_)
                if check_supply(points.len(), ring.field().characteristic()).is_ok() => {}
            _ => check_distinct((0..points.len()).map(|index| points.stored(index)))?,
        }
        Ok(Self::on(ring, listed, message_size, points.len()))
    }

    fn on(ring: &PolyRing, points: Points, message_size: usize, size: usize) -> Self {
        let layout = Layout::Own(OwnLayout::new(ring, points)).into();
        Self { message_size, size, ring: ring.clone(), layout }
    }

    pub fn field(&self) -> &Field {
        self.ring.field()
    }

    pub fn message_size(&self) -> usize {
        self.message_size
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn point(&self, position: usize) -> Result<Scalar, Error> {
        check_index(position, self.size)?;
        Ok(match &*self.layout {
            Layout::Curve(layout) => layout.point(position),
            Layout::Own(layout) => layout.points.get(position),
        })
    }

    /// `positions` increase.
    pub(super) fn points(&self, positions: &[usize]) -> Result<Column, Error> {
        match &*self.layout {
            Layout::Curve(layout) => layout.points(positions),
            Layout::Own(layout) => layout.points.select(self.ring.kernel(), positions),
        }
    }

    pub fn encode(&self, messages: &[Cells]) -> Result<Vec<Column>, Error> {
        check_columns(self.message_size, messages.iter().map(|message| message.len()))?;
        if self.size == self.message_size {
            ensure_room(self.field().bytes(self.size).saturating_mul(messages.len() as u128))?;
            return messages.iter().map(|message| message.to_column()).collect();
        }
        match &*self.layout {
            Layout::Curve(layout) => layout.encode(messages),
            Layout::Own(layout) => layout.encoder(self.message_size, self.size)?.complete(messages),
        }
    }

    pub fn encode_into(&self, message: Cells, mut codeword: CellsMut) -> Result<(), Error> {
        check_length(self.message_size, message.len())?;
        check_length(self.size, codeword.len())?;
        match &*self.layout {
            _ if self.size == self.message_size => codeword.copy_from(message),
            Layout::Curve(layout) => layout.encode_into(message, codeword)?,
            Layout::Own(layout) => {
                layout.encoder(self.message_size, self.size)?.complete_into(message, codeword)?;
            }
        }
        Ok(())
    }

    pub fn is_codeword(&self, word: Cells) -> Result<bool, Error> {
        check_length(self.size, word.len())?;
        Ok(self.encode(&[word.range(..self.message_size)])?[0].cells() == word)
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

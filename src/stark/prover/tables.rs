//! What a proving key keeps between proofs, beside the networks that the domain itself caches.

use std::sync::Arc;

use super::commitment::{Commitment, extend_segment};
use super::quotient::public_blocks;
use super::rows::public_width;
use crate::Error;
use crate::commit::{Digest, LdeRows};
use crate::domain::{Blocks, Once};
use crate::field::{Cells, Column};
use crate::kernel::Network;
use crate::memory::ensure_room;
use crate::stark::fri::later_networks;
use crate::stark::statement::Statement;

/// More selectors than this are extended again for each proof, one block at a time.
const MAX_KEPT_SELECTORS: usize = 16;

/// All proofs that share these must have one domain and the same options.
#[derive(Default)]
pub(crate) struct Tables {
    /// The fixed segment, and its coefficients.
    pub(super) fixed: Option<(Arc<Commitment>, Vec<Arc<Column>>)>,
    pub(super) selector_blocks: Option<Vec<Column>>,
    /// This and the next are built by the first proof that needs them.
    block_points: Once<[Column; 2]>,
    fri_networks: Once<Vec<Network>>,
}

impl Tables {
    /// For proofs that all have this very statement, and these fixed columns.
    pub fn for_key(statement: &Statement, fixed: &[Cells]) -> Result<Self, Error> {
        let mut tables = Self::default();
        if !fixed.is_empty() {
            LdeRows::ensure_room(&statement.domain, fixed.len(), statement.options().blowup(), 2)?;
            let (rows, coefficients) = extend_segment(statement, fixed, &|_| Ok(()))?;
            let commitment = Commitment::new(statement.kernel(), rows, None)?;
            tables.fixed = Some((commitment.into(), coefficients));
        }
        if let bytes @ 1.. = Self::selector_bytes(statement) {
            ensure_room(2 * bytes + statement.domain.network_bytes(statement.quotient_blocks + 1))?;
            tables.selector_blocks = Some(public_blocks(statement)?);
        }
        Ok(tables)
    }

    /// What [`for_key`](Self::for_key) keeps of the selectors.
    pub fn selector_bytes(statement: &Statement) -> u128 {
        let kept = Some(public_width(statement)).filter(|&width| width <= MAX_KEPT_SELECTORS);
        let columns = kept.unwrap_or(0) * statement.quotient_blocks;
        statement.field().bytes(statement.domain.size()) * columns as u128
    }

    pub fn fixed_root(&self) -> Option<Digest> {
        self.fixed.as_ref().map(|(commitment, _)| commitment.root())
    }

    /// The first half of the points of the LDE's block 0.
    pub fn block_points(&self, statement: &Statement) -> Result<&[Column; 2], Error> {
        self.block_points.get_or_build(|| statement.domain.block_points(statement.log_blowup(), 0))
    }

    pub fn fri_networks(&self, statement: &Statement) -> Result<&[Network], Error> {
        Ok(self.fri_networks.get_or_build(|| later_networks(statement))?)
    }
}

//! What a proving key keeps between proofs, beside the networks that the domain itself caches.

use crate::Error;
use crate::domain::Once;
use crate::field::Column;
use crate::kernel::Network;
use crate::stark::fri::later_networks;
use crate::stark::statement::Statement;

/// Each is built by the first proof that needs it. All proofs must have one domain and the same
/// options.
#[derive(Default)]
pub(crate) struct Tables {
    block_points: Once<[Column; 2]>,
    fri_networks: Once<Vec<Network>>,
}

impl Tables {
    /// The first half of the points of the LDE's block 0.
    pub fn block_points(&self, statement: &Statement) -> Result<&[Column; 2], Error> {
        self.block_points.get_or_build(|| statement.domain.block_points(statement.log_blowup(), 0))
    }

    pub fn fri_networks(&self, statement: &Statement) -> Result<&[Network], Error> {
        Ok(self.fri_networks.get_or_build(|| later_networks(statement))?)
    }
}

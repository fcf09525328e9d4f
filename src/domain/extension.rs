//! EXTEND: the linear map from values on one domain to values on another of the same size.

use std::sync::Arc;

use super::Blocks;
use crate::Error;
use crate::field::{Grid, GridMut, Scalar};
use crate::kernel::{Kernel, Network};

/// A source and a target, as `(&source, &target)`.
pub(crate) trait Pair {
    fn source(&self) -> &dyn Blocks;

    /// Fails unless values can move between the two.
    fn check(&self) -> Result<(), Error>;

    /// The target's forward network, in the form of the source's backend.
    fn forward_network(&self) -> Result<Arc<Network>, Error>;

    fn has_forward_network(&self) -> bool;

    /// The peak bytes of the tables that are still lacking.
    fn table_bytes(&self) -> u128 {
        let is_built = [self.source().has_inverse(), self.has_forward_network()];
        self.source().network_bytes(is_built.iter().filter(|&built| !built).count())
    }

    fn extension(&self) -> Result<Extension, Error> {
        let (kernel, inverse) = (self.source().geometry().kernel.clone(), self.source().inverse()?);
        let (inverse, scale) = (inverse.network.clone(), inverse.scale.clone());
        Ok(Extension { kernel, inverse, scale, forward: self.forward_network()? })
    }
}

/// The tables of one EXTEND. It holds no domain, so it can itself be cached.
pub(crate) struct Extension {
    kernel: Kernel,
    inverse: Arc<Network>,
    scale: Option<Scalar>,
    forward: Arc<Network>,
}

impl Extension {
    pub fn apply(&self, from: Grid, to: GridMut) {
        self.run(Some(from), to);
    }

    pub fn apply_in_place(&self, values: GridMut) {
        self.run(None, values);
    }

    fn run(&self, from: Option<Grid>, to: GridMut) {
        let targets = vec![(to, Some(&*self.forward))];
        self.kernel.transform(from, Some(&self.inverse), self.scale.as_ref(), targets);
    }

    /// The transposed map: the same tables with their roles exchanged.
    pub fn transposed(self) -> Self {
        Self { inverse: self.forward, forward: self.inverse, ..self }
    }
}

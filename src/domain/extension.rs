//! EXTEND: the linear map from values on one domain to values on another of the same size.

use std::sync::Arc;

use crate::EcfftField;
use crate::kernel::{Grid, GridMut, Kernel, Network};

/// The tables of one EXTEND. It holds no domain, so it can itself be cached.
#[allow(missing_debug_implementations, reason = "only sealed traits name it")]
pub struct Extension<F> {
    pub(super) kernel: Kernel<F>,
    pub(super) inverse: Arc<Network<F>>,
    pub(super) scale: Option<F>,
    pub(super) forward: Arc<Network<F>>,
}

impl<F: EcfftField> Extension<F> {
    pub(crate) fn apply(&self, from: Grid<F>, to: GridMut<F>) {
        self.run(Some(from), to);
    }

    pub(crate) fn apply_in_place(&self, values: GridMut<F>) {
        self.run(None, values);
    }

    fn run(&self, from: Option<Grid<F>>, to: GridMut<F>) {
        self.kernel.transform(
            from,
            Some(&self.inverse),
            self.scale,
            vec![(to, Some(&self.forward))],
        );
    }

    /// The transposed map: the same tables with their roles exchanged.
    pub(crate) fn transposed(self) -> Self {
        Self { inverse: self.forward, forward: self.inverse, ..self }
    }
}

//! REDC and MOD: Montgomery's reduction for polynomials, with `Z`, the vanishing polynomial of one
//! moiety, as the radix.
//!
//! For a modulus `A` with no root in that *radix* moiety, extend `G = P/A` from there to the
//! *other* moiety. Then `H = (P − G·A)/Z` is a polynomial with `H·Z ≡ P (mod A)`, known on the
//! other moiety. A second reduction of `H·C` gives `P·C/Z² mod A`, fully reduced if `deg C < deg A`.

use std::sync::Arc;

use super::level::inverse_sibling_vanishing;
use crate::domain::{Extension, Pair};
use crate::kernel::{Grid, GridMut, Kernel};
use crate::{EcfftField, PolyDomain};

/// Something given on both moieties.
#[derive(Clone)]
pub(super) struct Halves<T> {
    pub radix: T,
    pub other: T,
}

pub(super) struct Reducer<F> {
    kernel: Kernel<F>,
    to_other: Extension<F>,
    pub to_radix: Extension<F>,
    /// `1/A` on the radix moiety.
    pub inverse_modulus: Vec<F>,
    /// `A` and `1/Z` on the other.
    pub modulus: Arc<Vec<F>>,
    pub inverse_radix: Arc<Vec<F>>,
}

impl<F: EcfftField> Reducer<F> {
    pub fn new(moieties: Halves<&PolyDomain<F>>, modulus: Halves<Arc<Vec<F>>>) -> Self {
        let kernel = moieties.radix.kernel().clone();
        Self {
            to_other: moieties.radix.extension_to(moieties.other),
            to_radix: moieties.other.extension_to(moieties.radix),
            inverse_modulus: kernel.inverses(modulus.radix.to_vec()),
            modulus: modulus.other,
            inverse_radix: inverse_sibling_vanishing(moieties.radix, moieties.other),
            kernel,
        }
    }

    /// Writes `H` on the other moiety, for each column.
    pub fn reduce(&self, table: Halves<Grid<F>>, mut out: GridMut<F>) {
        let inputs = [table.radix, Grid::column(&self.inverse_modulus)];
        self.kernel.map(inputs, [out.reborrow()], |[p, inverse]| [p * inverse]);
        self.to_other.apply_in_place(out.reborrow());
        let inputs = [table.other, Grid::column(&self.modulus), Grid::column(&self.inverse_radix)];
        self.kernel.update([out], inputs, |[g], [p, a, inverse]| [(p - g * a) * inverse]);
    }

    /// Writes `P·C/Z² mod A` on the other moiety, for each column. `scratch` has `out`'s shape.
    pub fn reduce_twice(
        &self,
        table: Halves<Grid<F>>,
        factor: Halves<Grid<F>>,
        mut out: GridMut<F>,
        mut scratch: GridMut<F>,
    ) {
        self.reduce(table, scratch.reborrow());
        self.to_radix.apply(scratch.read(), out.reborrow());
        let inputs = [factor.radix, Grid::column(&self.inverse_modulus)];
        self.kernel.update([out.reborrow()], inputs, |[h], [c, inverse]| [h * c * inverse]);
        self.to_other.apply_in_place(out.reborrow());
        let (modulus, inverse) = (Grid::column(&self.modulus), Grid::column(&self.inverse_radix));
        let inputs = [scratch.read(), factor.other, modulus, inverse];
        self.kernel.update([out], inputs, |[g], [h, c, a, inverse]| [(h * c - g * a) * inverse]);
    }
}

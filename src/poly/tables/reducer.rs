//! REDC and MOD: Montgomery's reduction for polynomials, with `Z`, the vanishing polynomial of one
//! moiety, as the radix.
//!
//! For a modulus `A` with no root in that *radix* moiety, extend `G = P/A` from there to the
//! *other* moiety. Then `H = (P − G·A)/Z` is a polynomial with `H·Z ≡ P (mod A)`, known on the
//! other moiety. A second reduction of `H·C` gives `P·C/Z² mod A`, fully reduced if `deg C < deg A`.

use std::sync::Arc;

use super::level::inverse_sibling_vanishing;
use crate::Error;
use crate::domain::{Extension, Pair, PolyDomain};
use crate::field::{Column, Grid, GridMut};
use crate::kernel::Kernel;

/// Something given on both moieties.
#[derive(Clone)]
pub(crate) struct Halves<T> {
    pub radix: T,
    pub other: T,
}

pub(crate) struct Reducer {
    kernel: Kernel,
    to_other: Extension,
    pub to_radix: Extension,
    /// `1/A` on the radix moiety.
    pub inverse_modulus: Column,
    /// `A` and `1/Z` on the other.
    pub modulus: Arc<Column>,
    pub inverse_radix: Arc<Column>,
}

impl Reducer {
    pub fn new(moieties: Halves<&PolyDomain>, modulus: Halves<Arc<Column>>) -> Result<Self, Error> {
        let kernel = moieties.radix.kernel().clone();
        Ok(Self {
            to_other: (moieties.radix, moieties.other).extension()?,
            to_radix: (moieties.other, moieties.radix).extension()?,
            inverse_modulus: kernel.inverses(modulus.radix.cells().to_column()?)?,
            modulus: modulus.other,
            inverse_radix: inverse_sibling_vanishing(moieties.radix, moieties.other)?,
            kernel,
        })
    }

    /// Writes `H` on the other moiety, for each column.
    pub fn reduce(&self, table: Halves<Grid>, mut out: GridMut) {
        let inputs = [table.radix, Grid::column(&self.inverse_modulus)];
        self.kernel.map(inputs, [out.reborrow()], |[p, inverse]| [p * inverse]);
        self.to_other.apply_in_place(out.reborrow());
        let inputs = [table.other, Grid::column(&self.modulus), Grid::column(&self.inverse_radix)];
        self.kernel.update([out], inputs, |[g], [p, a, inverse]| [(p - g * a) * inverse]);
    }

    /// Writes `P·C/Z² mod A` on the other moiety, for each column. `scratch` has `out`'s shape.
    pub fn reduce_twice(
        &self,
        table: Halves<Grid>,
        factor: Halves<Grid>,
        mut out: GridMut,
        mut scratch: GridMut,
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

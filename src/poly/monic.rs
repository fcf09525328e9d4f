//! MEXTEND: extending a monic polynomial whose degree is the domain's size.
//!
//! It differs from the polynomial of lower degree with the same table by the vanishing polynomial.

use super::level::{Level, vanishing_on};
use crate::kernel::{Grid, GridMut};
use crate::{Domain, EcfftField, Error, Lde, PolyDomain};

impl<F: EcfftField> PolyDomain<F> {
    /// The values on `target` of the *monic* polynomial of degree `size` with these values here
    /// (the paper's MEXTEND), in `O(n·log n)`.
    ///
    /// # Errors
    /// As for [`extend`](Domain::extend).
    ///
    /// ```
    /// # use ark_secp256k1::Fq;
    /// # use ecfft_lde::{Domain, PolyDomain};
    /// let [even, odd] = PolyDomain::<Fq>::new(4)?.moieties().unwrap();
    /// let squares: Vec<Fq> = even.elements().map(|x| x * x).collect();
    /// assert!(odd.elements().map(|x| x * x).eq(even.extend_monic(&squares, &odd)?));
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn extend_monic(&self, values: &[F], target: &Self) -> Result<Vec<F>, Error> {
        let mut extended = self.extend(values, target)?;
        // On the target, `U_k − c·V_k` is a multiple of `V_k`, whichever domain `c` comes from.
        let denominators = target.cached("denominators", || {
            target.kernel().compute([&target.points()], |[x]| {
                target.curve().descend(x, target.log_size()).denominator
            })
        });
        let multiple = self.vanishing(target.offset().x()) / denominators[0];
        self.kernel().update(
            [GridMut::column(&mut extended)],
            [Grid::column(&denominators)],
            |[value], [denominator]| [value + denominator * multiple],
        );
        Ok(extended)
    }
}

/// MEXTEND from the even moiety to the odd one, for each column.
pub(super) fn extend_monic_columns<F: EcfftField>(
    level: &Level<F>,
    even: Grid<F>,
    mut odd: GridMut<F>,
) {
    level.even_to_odd().apply(even, odd.reborrow());
    let vanishing =
        level.whole.cached("even vanishing on odd", || vanishing_on(&level.even, &level.odd));
    level.whole.kernel().update([odd], [Grid::column(&vanishing)], |[value], [z]| [value + z]);
}

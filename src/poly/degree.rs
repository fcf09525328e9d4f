//! DEGREE: the degree of a table's polynomial, in `O(n·log n)`.

use super::level::{Level, inverse_sibling_vanishing};
use crate::domain::{Pair, TABLE_ROOM};
use crate::error::check_length;
use crate::kernel::memory::{ensure_room, zeros};
use crate::kernel::{Grid, GridMut};
use crate::{EcfftField, Error, Lde, PolyDomain};

impl<F: EcfftField> PolyDomain<F> {
    /// The degree of the polynomial with these values, or `None` for the zero polynomial (the
    /// paper's DEGREE). It costs about one [`extend`](crate::Domain::extend).
    ///
    /// # Errors
    /// [`Error::LengthMismatch`] unless there is one value a point.
    ///
    /// ```
    /// # use ark_secp256k1::Fq;
    /// # use ecfft_lde::{Domain, PolyDomain};
    /// let domain = PolyDomain::<Fq>::new(8)?;
    /// let cubes: Vec<Fq> = domain.elements().map(|x| x * x * x).collect();
    /// assert_eq!(domain.degree(&cubes)?, Some(3));
    /// assert_eq!(domain.degree(&[Fq::from(0); 8])?, None);
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn degree(&self, values: &[F]) -> Result<Option<usize>, Error> {
        check_length(self.size(), values.len())?;
        ensure_room::<F>(self.size(), 3 * TABLE_ROOM)?;
        let (mut degree, mut smaller) = (0, None::<Vec<F>>);
        for level in Level::all(self).rev() {
            // Divide by the odd moiety's vanishing polynomial; the remainder is known there.
            let [even, odd] = Grid::column(smaller.as_deref().unwrap_or(values)).even_odd_rows();
            let mut quotient = zeros(level.half());
            level.odd.extension_to(&level.even).apply(odd, GridMut::column(&mut quotient));
            let inverse = inverse_sibling_vanishing(&level.odd, &level.even);
            self.kernel().update(
                [GridMut::column(&mut quotient)],
                [even.clone(), Grid::column(&inverse)],
                |[remainder], [value, inverse]| [(value - remainder) * inverse],
            );
            if quotient.iter().all(F::is_zero) {
                self.kernel().copy(even, GridMut::column(&mut quotient));
            } else {
                degree += level.half();
            }
            smaller = Some(quotient);
        }
        Ok((!smaller.as_deref().unwrap_or(values)[0].is_zero()).then_some(degree))
    }
}

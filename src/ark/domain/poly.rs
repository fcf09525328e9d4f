//! The domain of polynomials on a curve, with the paper's algorithms that need nothing prepared.

use core::fmt;

use super::polynomials::HasPolynomials;
use super::{Domain, HasBlocks, Lde};
use crate::domain::{self, Blocks, Pair};
use crate::field::{Cells, Column};
use crate::poly::{Direction, Polynomials};
use crate::{Curve, EcfftField, Error, Point};

/// A domain for polynomials of degree below its size `n = 2^k`: the paper's *basic set*.
///
/// Point `i` is the x-coordinate of `offset + i·g_k`, where `g_k` is the curve's generator doubled
/// down to order `n`. Every second point gives the domain of half the size, so row `blowup·i` of
/// an LDE is row `i` of its input. No domain contains 0.
///
/// Most methods come from [`Domain`](crate::Domain) and [`Lde`]. Clones, moieties and LDE domains
/// share one set of tables, built on demand and freed when the last of them is dropped.
///
/// ```
/// use ark_secp256k1::Fq;
/// use ecfft_lde::{Domain, Lde, PolyDomain};
///
/// let domain = PolyDomain::<Fq>::new(4)?;
/// let extended = domain.lde(&[3, 1, 4, 1].map(Fq::from), 2)?;
/// assert_eq!(extended[4], Fq::from(4));
/// # Ok::<(), ecfft_lde::Error>(())
/// ```
#[derive(Clone)]
pub struct PolyDomain<F> {
    pub(crate) inner: domain::PolyDomain,
    curve: Curve<F>,
}

impl<F: EcfftField> PolyDomain<F> {
    /// `inner` must be over `F`'s handle.
    pub(crate) fn typed(inner: domain::PolyDomain) -> Self {
        Self { curve: Curve::typed(inner.curve().clone()), inner }
    }

    /// The smallest domain on `curve` with at least `min_size` points. For a built-in curve,
    /// [`Domain::new`](crate::Domain::new) is shorter.
    ///
    /// # Errors
    /// [`Error::DomainTooLarge`] if the curve does not carry that many.
    pub fn with_curve(curve: &Curve<F>, min_size: usize) -> Result<Self, Error> {
        domain::PolyDomain::new(&curve.inner, min_size).map(Self::typed)
    }

    /// The domain of the same size at another offset: another tree of the paper's FFForest.
    /// It has tables of its own.
    ///
    /// # Errors
    /// If `offset` is not on the curve, or makes points collide.
    ///
    /// ```
    /// # use ark_secp256k1::Fq;
    /// # use ecfft_lde::{Domain, PolyDomain};
    /// let domain = PolyDomain::<Fq>::new(8)?;
    /// let offset = (1..).find_map(|x: u64| domain.curve().point_with_x(x.into())).unwrap();
    /// assert_eq!(domain.coset(offset)?.element(0), offset.x());
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn coset(&self, offset: Point<F>) -> Result<Self, Error> {
        self.inner.coset(offset.untyped(self.handle())).map(Self::typed)
    }

    /// The domains of the even and of the odd points, or `None` for a single point.
    pub fn moieties(&self) -> Option<[Self; 2]> {
        Some(self.inner.moieties()?.map(Self::typed))
    }

    /// The curve that the domain lies on.
    pub fn curve(&self) -> &Curve<F> {
        &self.curve
    }

    /// The curve point whose x-coordinate is point 0.
    pub fn offset(&self) -> Point<F> {
        Point::typed(self.inner.offset())
    }

    /// The paper's ENTER: the values on the domain of the polynomial with these coefficients.
    ///
    /// [`fft`](Domain::fft) has the same result, by whichever method is fastest.
    ///
    /// # Errors
    /// [`Error::TooManyCoefficients`] if there are more coefficients than points.
    ///
    /// ```
    /// # use ark_secp256k1::Fq;
    /// # use ecfft_lde::{Domain, PolyDomain};
    /// let domain = PolyDomain::<Fq>::new(4)?;
    /// let values = domain.enter(&[0, 0, 1].map(Fq::from))?;
    /// assert!(domain.elements().map(|x| x * x).eq(values.iter().copied()));
    /// assert_eq!(domain.exit(&values)?, [0, 0, 1, 0].map(Fq::from));
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn enter(&self, coefficients: &[F]) -> Result<Vec<F>, Error> {
        let input = Cells::new(self.handle(), coefficients);
        self.inner.transformed_as_in_paper(Direction::Evaluate, input).map(Column::into_vec)
    }

    /// The paper's EXIT: the `size` coefficients of the polynomial with these values. Short input
    /// is padded with zeros.
    ///
    /// [`ifft`](Domain::ifft) has the same result, by whichever method is fastest. Over a prime
    /// field that is seldom this one, whose tables cost several calls.
    ///
    /// # Errors
    /// [`Error::LengthMismatch`] if there are more values than points.
    pub fn exit(&self, values: &[F]) -> Result<Vec<F>, Error> {
        let input = Cells::new(self.handle(), values);
        self.inner.transformed_as_in_paper(Direction::Interpolate, input).map(Column::into_vec)
    }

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
        self.inner.degree(Cells::new(self.handle(), values))
    }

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
        self.inner
            .extend_monic(Cells::new(self.handle(), values), &target.inner)
            .map(Column::into_vec)
    }

    /// The values of the product of two polynomials, given by their values here, on the domain of
    /// twice the size (the paper's MULT), in `O(n·log n)`.
    ///
    /// # Errors
    /// As for [`lde`](Lde::lde) by 2.
    ///
    /// ```
    /// # use ark_secp256k1::Fq;
    /// # use ecfft_lde::{Domain, Lde, PolyDomain};
    /// let domain = PolyDomain::<Fq>::new(2)?;
    /// let x: Vec<Fq> = domain.elements().collect();
    /// assert!(domain.lde_domain(2)?.elements().map(|x| x * x).eq(domain.mul(&x, &x)?));
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn mul(&self, a: &[F], b: &[F]) -> Result<Vec<F>, Error> {
        self.inner
            .mul(Cells::new(self.handle(), a), Cells::new(self.handle(), b))
            .map(Column::into_vec)
    }
}

impl<F: EcfftField> HasBlocks<F> for PolyDomain<F> {
    fn blocks(&self) -> &dyn Blocks {
        &self.inner
    }

    fn grown(&self, log_blowup: u32) -> Self {
        Self::typed(self.inner.grown(log_blowup))
    }
}

impl<F> HasPolynomials for PolyDomain<F> {
    fn polynomials(&self) -> &dyn Polynomials {
        &self.inner
    }

    fn batches(&self) -> Box<dyn Iterator<Item = Column> + Send> {
        self.inner.clone().element_batches()
    }

    fn pair<'a>(&'a self, target: &'a Self) -> impl Pair + 'a {
        (&self.inner, &target.inner)
    }
}

impl<F: EcfftField> Lde<F> for PolyDomain<F> {}

impl<F: EcfftField> Domain<F> for PolyDomain<F> {
    fn new(min_size: usize) -> Result<Self, Error> {
        Self::with_curve(&Curve::builtin()?, min_size)
    }
}

impl<F: EcfftField> PartialEq for PolyDomain<F> {
    fn eq(&self, other: &Self) -> bool {
        self.inner == other.inner
    }
}

impl<F: EcfftField> Eq for PolyDomain<F> {}

impl<F: EcfftField> fmt::Debug for PolyDomain<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PolyDomain")
            .field("size", &self.size())
            .field("offset", &self.offset())
            .finish_non_exhaustive()
    }
}

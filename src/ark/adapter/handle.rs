//! A `Copy` handle to a polynomial domain.

use core::fmt;
use core::hash::{Hash, Hasher};

use ark_serialize::{
    CanonicalDeserialize, CanonicalSerialize, Compress, Read, SerializationError, Valid, Validate,
    Write,
};

use super::registry;
use crate::domain::ceil_log2;
use crate::error::check_log_size;
use crate::field::Format;
use crate::kernel::Kernel;
use crate::{Backend, Curve, EcfftField, Error, PolyDomain};

/// A [`PolyDomain`] that implements [`ark_poly::EvaluationDomain`], so that `Evaluations`,
/// `evaluate_over_domain` and `interpolate` work in existing code.
///
/// # Four ark-poly helpers give wrong answers
///
/// They hard-code `Xⁿ − 1`, which is not this domain's vanishing polynomial, and no domain can
/// intercept them.
///
/// | helper | wrong | use |
/// |---|---|---|
/// | `DensePolynomial::mul_by_vanishing_poly` | always | [`Domain::mul_by_vanishing_polynomial`](crate::Domain::mul_by_vanishing_polynomial), on [`to_poly_domain`](Self::to_poly_domain) |
/// | `DensePolynomial::divide_by_vanishing_poly` | always | [`Domain::divide_by_vanishing_polynomial`](crate::Domain::divide_by_vanishing_polynomial), likewise |
/// | `DensePolynomial::evaluate_over_domain_by_ref` | with more coefficients than points | this type's own `fft`, which takes any number |
/// | `DenseOrSparsePolynomial::evaluate_over_domain` | the same, on a borrowed dense polynomial | the same |
///
/// Clippy can forbid them. In `clippy.toml`:
///
/// ```toml
/// disallowed-methods = [
///     "ark_poly::polynomial::univariate::DensePolynomial::mul_by_vanishing_poly",
///     "ark_poly::polynomial::univariate::DensePolynomial::divide_by_vanishing_poly",
///     "ark_poly::polynomial::univariate::DensePolynomial::evaluate_over_domain_by_ref",
///     "ark_poly::polynomial::univariate::DenseOrSparsePolynomial::evaluate_over_domain",
/// ]
/// ```
///
/// # The points are no multiplicative group
///
/// Code that multiplies a point by a root of unity to reach another point, or that moves to a coset
/// to make the vanishing polynomial constant, cannot run here. `coset_offset` is 1, and `get_coset`
/// and `new_coset` give `None` for any other offset. **ark-groth16 unwraps that `None`, and
/// panics.** For values on disjoint points, use [`Domain::extend`](crate::Domain::extend) between
/// the [`moieties`](PolyDomain::moieties) of the domain of twice the size.
///
/// `filter_polynomial` is 1 on the subdomain and 0 on the other points, as on roots of unity. But its
/// degree may be `n − 1`, where theirs is `n − m` for a subdomain of `m` points. Allow for that in
/// a quotient's degree bound.
///
/// Coefficients of the field's own type take the fast kernel; others, such as curve points, take
/// plain code.
///
/// The trait demands `Copy`, so the tables of the 16 curves last used stay in a registry.
/// Deserializing adds nothing to it. [`PolyDomain`] frees its tables on drop.
///
/// # Panics
///
/// The trait has no way to return errors, so these panic, each with its remedy:
///
/// - `group_gen`, `group_gen_inv` and `coset_offset_pow_size`, which have no meaning here;
/// - `distribute_powers` by `element(1)` of a domain, which circom-style code takes for a shift;
/// - `fft_in_place`, `ifft` and `ifft_in_place` on more input than points, and through them
///   `evaluate_over_domain`;
/// - a subdomain that is none, an index past the end, and running out of memory.
///
/// ```
/// use ark_poly::{DenseUVPolynomial, EvaluationDomain, Polynomial, univariate::DensePolynomial};
/// use ark_secp256k1::Fq;
/// use ecfft_lde::ArkDomain;
///
/// let domain = ArkDomain::<Fq>::new(4).unwrap();
/// let polynomial = DensePolynomial::from_coefficients_slice(&[2, 7, 1].map(Fq::from));
/// let evaluations = polynomial.clone().evaluate_over_domain(domain);
/// assert_eq!(evaluations[3], polynomial.evaluate(&domain.element(3)));
/// assert_eq!(evaluations.interpolate(), polynomial);
/// ```
#[derive(Clone, Copy)]
pub struct ArkDomain<F: 'static> {
    /// The curve, whole, so that no handle depends on the registry.
    numbers: [F; 6],
    log_order: u32,
    backend: Backend,
    pub(super) log_size: u32,
}

impl<F: EcfftField> ArkDomain<F> {
    /// The smallest domain on `curve` with at least `min_size` points.
    ///
    /// # Errors
    /// [`Error::DomainTooLarge`] if the curve does not carry that many.
    pub fn with_curve(curve: &Curve<F>, min_size: usize) -> Result<Self, Error> {
        Self::with_log_size(curve, ceil_log2(min_size))
    }

    fn with_log_size(curve: &Curve<F>, log_size: u32) -> Result<Self, Error> {
        check_log_size(log_size, curve.max_log_size())?;
        let (numbers, log_order, backend) = (curve.numbers(), curve.log_order(), curve.backend());
        Ok(Self { numbers, log_order, backend, log_size })
    }

    /// Makes `EvaluationDomain::new`, which takes no context, use `curve` for the rest of the
    /// process. Without this it gives `None` over a field that has no built-in curve.
    ///
    /// # Errors
    /// [`Error::DefaultCurveTaken`] if another curve is built in for the field, or was set before.
    /// The built-in curves of `p256-scalar`, `ed25519-scalar` and `p521` give way to yours.
    ///
    /// ```
    /// use ark_poly::EvaluationDomain;
    /// use ecfft_lde::{ArkDomain, Curve};
    ///
    /// ArkDomain::set_default_curve(&Curve::<ark_bn254::Fr>::search(10, 0)?)?;
    /// assert_eq!(ArkDomain::<ark_bn254::Fr>::new(1000).unwrap().size(), 1024);
    /// # Ok::<(), ecfft_lde::Error>(())
    /// ```
    pub fn set_default_curve(curve: &Curve<F>) -> Result<(), Error> {
        if curve.inner.was_always_builtin() {
            return if Curve::builtin()? == *curve {
                Ok(())
            } else {
                Err(Error::DefaultCurveTaken)
            };
        }
        registry::set_default_curve(&curve.inner)
    }

    pub(super) fn default_curve() -> Option<Curve<F>> {
        let registered = registry::default_curve(Kernel::of::<F>().ok()?.field());
        registered.map(Curve::typed).or_else(|| Curve::builtin().ok())
    }

    pub(super) fn is_on_curve_of(&self, other: &Self) -> bool {
        self.numbers == other.numbers
    }

    /// The same domain with this crate's own interface, sharing the tables.
    pub fn to_poly_domain(self) -> PolyDomain<F> {
        let is_wanted = |curve: &crate::curve::Curve| {
            curve.field().format() == Format::of::<F>()
                && curve.kernel().backend() == self.backend
                && curve
                    .numbers()
                    .iter()
                    .zip(self.numbers)
                    .all(|(theirs, own)| theirs.to::<F>() == own)
        };
        let make = || {
            let curve = Curve::from_numbers(self.log_order, self.numbers);
            curve.expect("the numbers are a curve's").inner.with_backend(self.backend)
        };
        PolyDomain::typed(registry::family(&is_wanted, &make).domain.resized(self.log_size))
    }
}

impl<F: EcfftField> PartialEq for ArkDomain<F> {
    fn eq(&self, other: &Self) -> bool {
        self.is_on_curve_of(other) && self.log_size == other.log_size
    }
}

impl<F: EcfftField> Eq for ArkDomain<F> {}

/// For any `F`, since `EcfftField` does not imply `Unpin`.
impl<F: 'static> Unpin for ArkDomain<F> {}

impl<F: EcfftField> Hash for ArkDomain<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.numbers, self.log_size).hash(state);
    }
}

impl<F: EcfftField> fmt::Debug for ArkDomain<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ArkDomain").field(&self.to_poly_domain()).finish()
    }
}

/// The curve's own versioned form, then the size's logarithm as a `u32`.
impl<F: EcfftField> CanonicalSerialize for ArkDomain<F> {
    fn serialize_with_mode<W: Write>(
        &self,
        mut writer: W,
        mode: Compress,
    ) -> Result<(), SerializationError> {
        self.to_poly_domain().curve().serialize_with_mode(&mut writer, mode)?;
        self.log_size.serialize_with_mode(writer, mode)
    }

    fn serialized_size(&self, mode: Compress) -> usize {
        self.to_poly_domain().curve().serialized_size(mode) + size_of::<u32>()
    }
}

impl<F: EcfftField> Valid for ArkDomain<F> {
    fn check(&self) -> Result<(), SerializationError> {
        Ok(())
    }
}

impl<F: EcfftField> CanonicalDeserialize for ArkDomain<F> {
    fn deserialize_with_mode<R: Read>(
        reader: R,
        mode: Compress,
        validate: Validate,
    ) -> Result<Self, SerializationError> {
        let (curve, log_size) = <(Curve<F>, u32)>::deserialize_with_mode(reader, mode, validate)?;
        Self::with_log_size(&curve, log_size).map_err(|_| SerializationError::InvalidData)
    }
}

//! A `Copy` handle to a polynomial domain, and the registry that it points into.

use core::any::Any;
use core::fmt;
use core::hash::{Hash, Hasher};
use std::sync::{Mutex, MutexGuard, PoisonError};

use ark_serialize::{
    CanonicalDeserialize, CanonicalSerialize, Compress, Read, SerializationError, Valid, Validate,
    Write,
};

use crate::domain::ceil_log2;
use crate::{Curve, EcfftField, Error, PolyDomain};

/// A [`PolyDomain`] that implements [`ark_poly::EvaluationDomain`], so that `Evaluations`,
/// `evaluate_over_domain` and `interpolate` work in existing code.
///
/// # Three ark-poly helpers give wrong answers
///
/// They hard-code `Xⁿ − 1`, which is not this domain's vanishing polynomial, and no domain can
/// intercept them.
///
/// | method of `DensePolynomial` | wrong | use, on [`to_poly_domain`](Self::to_poly_domain) |
/// |---|---|---|
/// | `mul_by_vanishing_poly` | always | [`Domain::mul_by_vanishing_polynomial`](crate::Domain::mul_by_vanishing_polynomial) |
/// | `divide_by_vanishing_poly` | always | [`Domain::divide_by_vanishing_polynomial`](crate::Domain::divide_by_vanishing_polynomial) |
/// | `evaluate_over_domain_by_ref` | with more coefficients than points | this type's own `fft`, which takes any number |
///
/// Clippy can forbid them. In `clippy.toml`:
///
/// ```toml
/// disallowed-methods = [
///     "ark_poly::polynomial::univariate::DensePolynomial::mul_by_vanishing_poly",
///     "ark_poly::polynomial::univariate::DensePolynomial::divide_by_vanishing_poly",
///     "ark_poly::polynomial::univariate::DensePolynomial::evaluate_over_domain_by_ref",
/// ]
/// ```
///
/// # Differences from a radix-2 domain
///
/// `coset_offset` is 1, and `get_coset` gives `None` for any other offset. Coefficients of the
/// field's own type take the fast kernel; others, such as curve points, take plain code.
///
/// The trait demands `Copy`, so a curve's tables stay in a registry until the process ends. Every
/// distinct curve that is deserialized joins it. [`PolyDomain`] frees its tables on drop.
///
/// # Panics
///
/// The trait has no way to return errors, so these panic: `group_gen` and `group_gen_inv`, which
/// have no meaning here; `fft_in_place`, `ifft` and `ifft_in_place` on more input than points, and
/// through them `evaluate_over_domain`; a subdomain that is none; and running out of memory.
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
    /// The registry's one-point domain on this curve, which owns the tables.
    family: &'static PolyDomain<F>,
    pub(super) log_size: u32,
}

/// Each entry is a `PolyDomain`, and whether it is its field's default.
type Registry = Vec<(&'static (dyn Any + Sync), bool)>;

fn registry() -> MutexGuard<'static, Registry> {
    static REGISTRY: Mutex<Registry> = Mutex::new(Vec::new());
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

fn find<F: EcfftField>(
    registry: &Registry,
    wanted: impl Fn(&Curve<F>, bool) -> bool,
) -> Option<&'static PolyDomain<F>> {
    registry.iter().find_map(|&(entry, is_default)| {
        let entry: &'static dyn Any = entry;
        entry.downcast_ref::<PolyDomain<F>>().filter(|family| wanted(family.curve(), is_default))
    })
}

fn register<F: EcfftField>(
    registry: &mut Registry,
    curve: &Curve<F>,
) -> Result<&'static PolyDomain<F>, Error> {
    if let Some(family) =
        find(registry, |known, _| known == curve && known.backend() == curve.backend())
    {
        return Ok(family);
    }
    let family: &'static _ = Box::leak(Box::new(PolyDomain::with_curve(curve, 1)?));
    registry.push((family, false));
    Ok(family)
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
        let family = register(&mut registry(), curve)?;
        family.check_size(log_size).map(|()| Self { family, log_size })
    }

    /// Makes `EvaluationDomain::new`, which takes no context, use `curve` for the rest of the
    /// process. Without this it gives `None` over a field that has no built-in curve.
    ///
    /// # Errors
    /// [`Error::DefaultCurveTaken`] if another curve is built in for the field, or was set before.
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
        let builtin = Curve::builtin().ok();
        let mut registry = registry();
        match builtin.or_else(|| Self::registered_default(&registry)) {
            Some(default) if default == *curve => Ok(()),
            Some(_) => Err(Error::DefaultCurveTaken),
            None => register(&mut registry, curve).map(|family| registry.push((family, true))),
        }
    }

    fn registered_default(registry: &Registry) -> Option<Curve<F>> {
        find(registry, |_, is_default| is_default).map(|family| family.curve().clone())
    }

    pub(super) fn default_curve() -> Option<Curve<F>> {
        Curve::builtin().ok().or_else(|| Self::registered_default(&registry()))
    }

    /// The same domain with this crate's own interface, sharing the tables.
    pub fn to_poly_domain(self) -> PolyDomain<F> {
        self.family.resized(self.log_size)
    }
}

impl<F: EcfftField> PartialEq for ArkDomain<F> {
    fn eq(&self, other: &Self) -> bool {
        (self.family, self.log_size) == (other.family, other.log_size)
    }
}

impl<F: EcfftField> Eq for ArkDomain<F> {}

impl<F: EcfftField> Hash for ArkDomain<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.family.offset(), self.log_size).hash(state);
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
        self.family.curve().serialize_with_mode(&mut writer, mode)?;
        self.log_size.serialize_with_mode(writer, mode)
    }

    fn serialized_size(&self, mode: Compress) -> usize {
        self.family.curve().serialized_size(mode) + size_of::<u32>()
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

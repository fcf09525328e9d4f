//! The handle of an ark type, made only if the type computes like a field.

use ark_ff::PrimeField;
use num_bigint::BigUint;

use super::foreign::OwnCode;
use super::handle::integer_of;
use super::primality::is_prime;
use super::storage::IntegerFormat;
use super::{Cells, CellsMut, EcfftField, Field, Operator, Sampler, Scalar};
use crate::Error;

/// Results of the type's own code that are compared with the library's.
const SAMPLES: usize = 64;

pub(crate) fn characteristic<F: EcfftField>() -> BigUint {
    integer_of(F::characteristic())
}

impl Field {
    /// It takes about a millisecond, so callers keep the result.
    pub fn of<F: EcfftField>() -> Result<Self, Error> {
        let p = characteristic::<F>();
        if !p.bit(0)
            || !is_prime(&p)
            || (!F::IS_MONTGOMERY && has_overflowing_product::<F::BasePrimeField>(&p))
        {
            return Err(Error::NotAField);
        }
        // The conditions are constants, so that a type compiles only the path that it takes.
        let field = if F::IS_MONTGOMERY {
            Self::of_integer_type::<F>(&p).ok_or(Error::NotAField)?
        } else {
            // A hand-written config might store logarithms, say.
            let adds_integers = |field: &Self| field.agrees_with::<F>(Operator::Add, |a, b| a + b);
            match Self::of_integer_type::<F>(&p).filter(adds_integers) {
                Some(field) => field,
                None => {
                    let code = Box::new(OwnCode::<F>::default());
                    Self::of_foreign(p, F::extension_degree() as usize, code)
                }
            }
        };
        let is_sound = field.agrees_with::<F>(Operator::Mul, |a, b| a * b)
            && (field.has_integer_cells() || field.meets_eulers_criterion());
        if is_sound { Ok(field) } else { Err(Error::NotAField) }
    }

    /// `==` on ark's types compares what is stored, so this also shows that results are reduced.
    fn agrees_with<F: EcfftField>(&self, operator: Operator, theirs: fn(F, F) -> F) -> bool {
        let mut sampler = Sampler(0);
        (0..SAMPLES).all(|_| {
            let (a, b) = (sampler.element(self), sampler.element(self));
            theirs(a.to(), b.to()) == a.apply(operator, &b).to()
        })
    }

    /// The field that `F` is if it stores `x·R mod p`, unless it clearly does not.
    fn of_integer_type<F: EcfftField>(p: &BigUint) -> Option<Self> {
        let format = IntegerFormat::of::<F>().filter(|_| !F::IS_FOREIGN)?;
        let unscaled = Self::of_integers(p, format, &1u8.into());
        let stored_one = integer_of(&Cells::new(&unscaled, &[F::ONE]).stored(0));
        (stored_one.bits() > 0 && stored_one < *p)
            .then(|| Self::of_integers(p, format, &stored_one))
            .filter(|field| field.zero().to::<F>() == F::ZERO)
    }

    /// On a few elements, among them a non-square. It exposes a reducible extension or faulty
    /// arithmetic, with which the search for a non-square would never end.
    fn meets_eulers_criterion(&self) -> bool {
        const MIN_SAMPLES: usize = 8;
        const MAX_SAMPLES: usize = 256;
        let (exponent, mut sampler) = ((self.order() >> 1u8).to_u64_digits(), Sampler(0));
        let mut seen_non_square = false;
        for count in 1..=MAX_SAMPLES {
            let element = sampler.element(self);
            let symbol = element.pow(&exponent);
            seen_non_square |= (-&symbol).is_one();
            if !element.is_zero() && !symbol.square().is_one() {
                return false;
            } else if seen_non_square && count >= MIN_SAMPLES {
                return true;
            }
        }
        false
    }

    /// It panics unless this is `F`'s handle.
    pub fn scalar<F: EcfftField>(&self, value: F) -> Scalar {
        Cells::new(self, &[value]).get(0)
    }
}

impl Scalar {
    /// It panics unless the scalar is of `F`'s handle.
    pub fn to<F: EcfftField>(&self) -> F {
        let mut value = [F::ZERO];
        CellsMut::new(self.field(), &mut value).set(0, self);
        value[0]
    }
}

/// ark's Montgomery product on 32 bits adds `a·b < p²` and `k·p < 2^32·p` in 64 bits, which can
/// overflow when `p·(p + 2^32) > 2^64`. Near that bound it does so too rarely for samples to show.
/// So a type past the bound is refused, unless it is right on a pair that ark's formula is not:
/// then its product is hand-written.
fn has_overflowing_product<F: PrimeField>(p: &BigUint) -> bool {
    let Some(p) = u32::try_from(p).ok().map(u64::from).filter(|_| size_of::<F>() == 4) else {
        return false;
    };
    p.checked_mul(p + (1 << 32)).is_none()
        && overflowing_pair(p).is_none_or(|[x, y]| {
            // In a debug build the overflow is a panic.
            let product = std::panic::catch_unwind(|| (F::from(x) * F::from(y)).into_bigint());
            product.ok() != Some((x * y % p).into())
        })
}

/// Two integers whose Montgomery forms overflow ark's product.
fn overflowing_pair(p: u64) -> Option<[u64; 2]> {
    // Newton's iteration doubles the correct bits each round.
    let refine = |x: u32, _| x.wrapping_mul(2u32.wrapping_sub((p as u32).wrapping_mul(x)));
    let negated_inverse = (0..5).fold(1, refine).wrapping_neg();
    let multiple = |value: u64| u64::from((value as u32).wrapping_mul(negated_inverse)) * p;
    let mut pairs = (p - 1024..p).flat_map(|a| (a..p).map(move |b| [a, b]));
    let stored = pairs.find(|[a, b]| (a * b).checked_add(multiple(a * b)).is_none())?;
    Some(stored.map(|value| (value + multiple(value)) >> 32))
}

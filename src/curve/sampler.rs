//! A fixed pseudo-random stream of field elements. Search results depend on every detail of it.

use ark_ff::{Field, PrimeField};

/// SplitMix64, with the constants of Steele, Lea and Flood.
pub(super) struct Sampler(pub u64);

impl Sampler {
    fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    pub fn element<F: Field>(&mut self) -> F {
        let words = F::BasePrimeField::MODULUS_BIT_SIZE.div_ceil(64) + 1;
        let radix = F::BasePrimeField::from(1u64 << 32).square();
        from_components(|| {
            (0..words).fold(0u8.into(), |high: F::BasePrimeField, _| {
                high * radix + F::BasePrimeField::from(self.word())
            })
        })
    }
}

/// The element whose components are the digits of `index` in base `p`, so that the indices below
/// the field's order give each element once.
pub(super) fn numbered<F: Field>(mut index: u64) -> F {
    let (low, high) = (F::characteristic()[0], &F::characteristic()[1..]);
    let radix = if high.iter().all(|&word| word == 0) { low } else { u64::MAX };
    from_components(|| {
        let digit = index % radix;
        index /= radix;
        digit.into()
    })
}

fn from_components<F: Field>(mut component: impl FnMut() -> F::BasePrimeField) -> F {
    F::from_base_prime_field_elems((0..F::extension_degree()).map(|_| component()))
        .expect("there is one component a degree")
}

//! A fixed pseudo-random stream of field elements. Search results depend on every detail of it.

use super::handle::integer_of;
use super::{Field, Scalar};

/// SplitMix64, with the constants of Steele, Lea and Flood.
pub(crate) struct Sampler(pub u64);

impl Sampler {
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// Each component is one word more than the characteristic has, highest first, reduced.
    pub fn element(&mut self, field: &Field) -> Scalar {
        let modulus = field.characteristic();
        let component = |_| {
            let mut words: Vec<u64> =
                (0..=modulus.bits().div_ceil(64)).map(|_| self.word()).collect();
            words.reverse();
            integer_of(&words) % modulus
        };
        field
            .element(&(0..field.degree()).map(component).collect::<Vec<_>>())
            .expect("it is reduced")
    }
}

impl Field {
    /// The element whose components are the digits of `index` in base `p`, so that the indices
    /// below the field's order give each element once.
    pub fn numbered(&self, mut index: u64) -> Scalar {
        let radix = u64::try_from(self.characteristic()).unwrap_or(u64::MAX);
        if index < radix {
            return self.integer(index);
        }
        let digit = |_| {
            let digit = index % radix;
            index /= radix;
            digit.into()
        };
        self.element(&(0..self.degree()).map(digit).collect::<Vec<_>>()).expect("it is reduced")
    }
}

//! The built-in curves. Stored codewords and proofs depend on them, so they can never change.

use core::any::{Any, TypeId};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use super::Curve;
use crate::field::{order, parse_decimal};
use crate::{EcfftField, Error};

impl<F: EcfftField> Curve<F> {
    /// The built-in curve for `F`. It is found by the modulus, so any ark type for one of these
    /// primes has it: the base and scalar fields of secp256k1, the base fields of P-256, P-384,
    /// BN254, BLS12-381 and Curve25519, `2^31 − 1` and `2^61 − 1`.
    ///
    /// # Errors
    /// [`Error::NoBuiltinCurve`] for any other field; use [`Curve::search`] there.
    pub fn builtin() -> Result<Self, Error> {
        static LOADED: Mutex<BTreeMap<TypeId, Box<dyn Any + Send>>> = Mutex::new(BTreeMap::new());
        let loaded = || LOADED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(curve) = loaded().get(&TypeId::of::<F>()).and_then(|c| c.downcast_ref::<Self>())
        {
            return Ok(curve.clone());
        }
        let order = order::<F>().to_string();
        let Some(stored) = CURVES.iter().find(|stored| stored.modulus == order) else {
            return Err(Error::NoBuiltinCurve { order });
        };
        let parse = |text| F::from_base_prime_field(parse_decimal(text).expect("it is reduced"));
        let curve = Self::from_numbers(stored.log_order, stored.numbers.map(parse))?;
        loaded().insert(TypeId::of::<F>(), Box::new(curve.clone()));
        Ok(curve)
    }
}

struct Stored {
    modulus: &'static str,
    log_order: u32,
    /// `a2`, `a4`, the generator and the offset.
    numbers: [&'static str; 6],
}

/// `docs/curves.md` gives the command that found each.
const CURVES: &[Stored] = &[
    // secp256k1: the curve, generator and offset published with the `ecfft` crate.
    Stored {
        modulus: "115792089237316195423570985008687907853269984665640564039457584007908834671663",
        log_order: 36,
        numbers: [
            "31172306031375832341232376275243462303334845584808513005362718476441963632613",
            "45508371059383884471556188660911097844526467659576498497548207627741160623272",
            "41293412487153066667050767300223451435019201659857889215769525847559135483332",
            "73754924733368840065089190002333366411120578552679996887076912271884749237510",
            "105623886150579165427389078198493427091405550492761682382732004625374789850161",
            "7709812624542158994629670452026922591039826164720902911013234773380889499231",
        ],
    },
];

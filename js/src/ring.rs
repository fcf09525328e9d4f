//! The proof that one of many keys signed a message.

use ecfft_lde_signatures::{Curve, Error, PublicKey, Setting, parse, ring};
use wasm_bindgen::prelude::*;

use crate::failure::{Failure, Result};
use crate::randomness::generator;

/// The keys of one or more files.
#[wasm_bindgen]
pub struct Members {
    curve: Curve,
    keys: Vec<PublicKey>,
    notes: Vec<String>,
}

#[wasm_bindgen]
pub struct Statement {
    inner: ring::Statement,
    notes: Vec<String>,
}

/// Puts the argument's name before an error.
fn in_argument(name: &str) -> impl Fn(Error) -> Failure {
    move |error| match error.into() {
        Failure::Refused(cause) => Failure::Refused(format!("{name}: {cause}")),
        out_of_memory => out_of_memory,
    }
}

#[wasm_bindgen]
impl Members {
    pub fn on(curve: &str) -> Result<Self> {
        let unknown = || format!("curve must be \"secp256k1\" or \"p256\", not {curve:?}");
        let curve = Curve::from_name(curve).ok_or_else(|| Failure::Refused(unknown()))?;
        Ok(Self { curve, keys: Vec::new(), notes: Vec::new() })
    }

    /// Adds the keys in `file`, which is the argument `name`.
    pub fn read(&mut self, name: &str, file: &[u8]) -> Result<()> {
        let listing = parse::keys(self.curve, file).map_err(in_argument(name))?;
        if listing.items().is_empty() {
            let remedy = "give public keys themselves, not their paths or addresses";
            return Err(Failure::Refused(format!("{name} holds no key; {remedy}")));
        }
        self.notes.extend(listing.notes().iter().map(|note| format!("{name}: {note}")));
        self.keys.extend(listing.items());
        Ok(())
    }
}

#[wasm_bindgen]
impl Statement {
    /// `signed` is the message, or with `is_digest` its hash.
    pub fn read(members: &Members, signed: &[u8], is_digest: bool, context: &[u8]) -> Result<Self> {
        let inner = if is_digest {
            let digest = parse::digest(signed).map_err(in_argument("digest"))?;
            ring::Statement::from_digest(&members.keys, digest, context)
        } else {
            ring::Statement::new(&members.keys, signed, context)
        };
        Ok(Self { inner: inner.map_err(in_argument("keys"))?, notes: members.notes.clone() })
    }

    pub fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }

    #[wasm_bindgen(js_name = distinctKeys)]
    pub fn distinct_keys(&self) -> usize {
        self.inner.distinct_keys()
    }

    pub fn prove(&self, signature: &[u8], is_compact: bool, seed: &[u8]) -> Result<Vec<u8>> {
        let signature = parse::signature(signature).map_err(in_argument("signature"))?;
        let setting = if is_compact { Setting::Compact } else { Setting::Fast };
        Ok(self.inner.prove_with_rng(&signature, setting, &mut generator(seed))?.as_bytes().into())
    }

    pub fn verify(&self, proof: &[u8]) -> Result<()> {
        self.inner.verify(proof)?;
        Ok(())
    }
}

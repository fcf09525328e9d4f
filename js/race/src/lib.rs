//! EXTEND and ark-poly's radix-2 FFT in one module, for the example page and the benchmark to time.
//! It is no part of the npm package.

#[path = "../../../examples/support/radix2.rs"]
mod radix2;

use ecfft_lde::{Domain, EcfftField, Error, Lde, PolyDomain};
use wasm_bindgen::prelude::*;

use crate::radix2::Radix2Lde;

/// An [`Extension`] over any field.
trait Contestant {
    fn run(&mut self) -> Result<(), Error>;
    fn is_right(&self) -> bool;
}

/// Takes a polynomial from one half of a domain to the other.
struct Extension<F: EcfftField> {
    halves: [PolyDomain<F>; 2],
    values: Vec<F>,
    extended: Vec<F>,
}

/// `(x + c)^(size − 1)`, which is dense and of full degree, but cheap to evaluate.
fn polynomial<F: EcfftField>(x: F, size: usize) -> F {
    (x + F::from(0x9e37_79b9_7f4a_7c15u64)).pow([size as u64 - 1])
}

impl<F: EcfftField> Extension<F> {
    fn new(size: usize) -> Result<Self, Error> {
        let halves = PolyDomain::new(2 * size)?.moieties().expect("it has two points or more");
        let values = halves[0].elements().map(|x| polynomial(x, size)).collect();
        Ok(Self { halves, values, extended: vec![F::ZERO; size] })
    }
}

impl<F: EcfftField> Contestant for Extension<F> {
    fn run(&mut self) -> Result<(), Error> {
        self.halves[0].extend_into(&self.values, &self.halves[1], &mut self.extended)
    }

    fn is_right(&self) -> bool {
        let (target, size) = (&self.halves[1], self.halves[1].size());
        let mut sampled = (0..size).step_by(size / 64 + 1);
        sampled.all(|index| self.extended[index] == polynomial(target.element(index), size))
    }
}

/// Both sides turn a polynomial's values at `2^log_size` points into those at as many others.
#[wasm_bindgen]
pub struct Race {
    ours: Box<dyn Contestant>,
    baseline: Radix2Lde,
}

#[wasm_bindgen]
impl Race {
    /// `field` is `secp256k1` or `bn254`, and `log_size` is at most 20.
    #[wasm_bindgen(constructor)]
    pub fn new(field: &str, log_size: u32) -> Result<Self, JsError> {
        let size = 1usize.checked_shl(log_size).filter(|&size| size <= 1 << 20);
        let size = size.ok_or_else(|| JsError::new("a race has at most 2^20 points"))?;
        let ours: Box<dyn Contestant> = match field {
            "secp256k1" => Box::new(Extension::<ark_secp256k1::Fq>::new(size)?),
            "bn254" => Box::new(Extension::<ark_bn254::Fq>::new(size)?),
            _ => return Err(JsError::new("a race is over secp256k1 or bn254")),
        };
        Ok(Self { ours, baseline: Radix2Lde::new(size, 1, 1) })
    }

    /// Runs EXTEND. The first call also builds its tables.
    pub fn extend(&mut self) -> Result<(), JsError> {
        Ok(self.ours.run()?)
    }

    /// Runs ark-poly's inverse FFT and coset FFT over BN254's scalar field.
    pub fn radix2(&mut self) {
        self.baseline.run();
    }

    /// Whether the last EXTEND gave the polynomial's values, at some 64 points.
    #[wasm_bindgen(js_name = isRight)]
    pub fn is_right(&self) -> bool {
        self.ours.is_right()
    }
}

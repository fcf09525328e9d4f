//! The entry for `run.mjs`, and what only wasm32 lacks: address space, and randomness.

use ark_secp256k1::Fq;
use ark_std::rand::SeedableRng;
use ark_std::rand::rngs::StdRng;
use ecfft_lde::stark::StarkError;
use ecfft_lde::{Domain, Error, Lde, PolyDomain};

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    fn fill_random(start: *mut u8, length: usize);
    fn write(stream: u32, start: *const u8, length: usize);
}

fn print(stream: u32, bytes: &[u8]) {
    // SAFETY: the host reads only these bytes.
    unsafe { write(stream, bytes.as_ptr(), bytes.len()) }
}

#[unsafe(no_mangle)]
extern "C" fn run() {
    std::panic::set_hook(Box::new(|panic| print(2, format!("{panic}\n").as_bytes())));
    crate::run_all();

    let (domain, values) = (PolyDomain::<Fq>::new(4).unwrap(), [Fq::from(1); 4]);
    assert!(matches!(domain.lde(&values, 1 << 30), Err(Error::DomainTooLarge { .. })));
    assert!(matches!(domain.lde(&values, 1 << 29), Err(Error::OutOfMemory { .. })));
    assert!(matches!(domain.lde_rows(&[values; 64], 1 << 24), Err(Error::OutOfMemory { .. })));

    let refusal = crate::proof::prove_with_system_randomness();
    assert!(matches!(refusal, Err(StarkError::NoRandomness(_))));
    let mut seed = [0; 32];
    // SAFETY: the host writes only these bytes.
    unsafe { fill_random(seed.as_mut_ptr(), seed.len()) };
    print(1, crate::proof::prove_with(&mut StdRng::from_seed(seed)).unwrap().as_bytes());
}

//! WebAssembly has no randomness of its own, so each call that needs some brings a fresh seed.

use ecfft_lde_signatures::rand::SeedableRng;
use ecfft_lde_signatures::rand::rngs::StdRng;

/// A cryptographic generator. `seed` is 32 bytes of `crypto.getRandomValues`.
pub fn generator(seed: &[u8]) -> StdRng {
    StdRng::from_seed(seed.try_into().expect("a seed has 32 bytes"))
}

//! NEON's doubles follow the register FPCR, which a host program may have changed.

use core::arch::asm;

use ark_std::rand::Rng;

use crate::kernel::Backend;
use crate::kernel::convolution::Convolver;

/// Rounding up, rounding down, and rounding to zero with subnormals flushed.
const MODES: [u64; 3] = [1 << 22, 2 << 22, 7 << 22];

fn replace_mode(mode: u64) -> u64 {
    let previous;
    // SAFETY: in another mode, this thread does its floating-point work only through the kernel.
    unsafe { asm!("mrs {}, fpcr", "msr fpcr, {}", out(reg) previous, in(reg) mode) };
    previous
}

#[test]
fn a_product_is_exact_in_every_mode_and_leaves_the_mode_as_it_was() {
    const PRIME: u64 = (1 << 61) - 1;
    let rng = &mut ark_std::test_rng();
    let factor: Vec<u64> = (0..300).map(|_| rng.gen_range(0..PRIME)).collect();
    let mut square = vec![0; 2 * factor.len() - 1];
    for (i, &a) in factor.iter().enumerate() {
        for (sum, &b) in square[i..].iter_mut().zip(&factor) {
            *sum = ((u128::from(a) * u128::from(b) + u128::from(*sum)) % u128::from(PRIME)) as u64;
        }
    }
    let [factor, square] = [factor, square]
        .map(|words| words.into_iter().flat_map(u64::to_ne_bytes).collect::<Vec<_>>());

    for mode in MODES {
        let (mut out, standard) = (vec![0; square.len()], replace_mode(mode));
        let convolver = Convolver::new(&PRIME.into(), 8, &1u8.into(), Backend::Neon);
        let result = convolver.multiply(&factor, &factor, 0, &mut out);
        assert_eq!(replace_mode(standard), mode);
        assert!(result.is_ok() && out == square, "mode {mode:#x}");
    }
}

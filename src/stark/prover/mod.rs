//! The prover.

mod commitment;
mod masks;
mod memory;
mod quotient;
mod steps;
mod trace_check;

use ark_std::rand::{CryptoRng, RngCore};
pub(crate) use masks::{Key, Masks};
#[cfg(test)]
pub(crate) use masks::{Mask, salts};
pub use memory::prover_memory;
pub(crate) use steps::Prover;
pub use trace_check::check_trace;

use self::trace_check::columns_of;
use crate::stark::{Air, ColMatrix, Felt, Proof, ProofOptions, StarkError};

/// Proves that `trace`, the main segment, satisfies `air`.
///
/// A [hiding](ProofOptions::with_hiding) proof takes its randomness from the operating system. Any
/// other is the same every time, whatever the number of threads and the backend.
///
/// # Errors
/// [`StarkError::ConstraintBroken`] or [`StarkError::AssertionBroken`] if it does not, in release
/// builds too; if the AIR is unusable with this field, trace or options; or if
/// [`prover_memory`] is not available. [`StarkError::NoRandomness`] for a hiding proof where there
/// is no operating system, as on `wasm32-unknown-unknown`: use [`prove_with_rng`] there.
pub fn prove<A: Air>(
    air: &A,
    trace: &ColMatrix<Felt<A::Field>>,
    options: ProofOptions,
) -> Result<Proof, StarkError> {
    prove_from_seed(air, trace, options, &mut masks::seed_from_system)
}

/// As [`prove`], but a hiding proof takes its randomness, 32 bytes, from `rng`. Any other proof
/// leaves `rng` alone. The traits are those of rand 0.8, which `ark_std::rand` re-exports.
///
/// Whoever can predict `rng` can test guesses of the trace against the proof.
///
/// # Errors
/// As for [`prove`]; [`StarkError::NoRandomness`] only if `rng` fails.
pub fn prove_with_rng<A: Air, R: RngCore + CryptoRng + ?Sized>(
    air: &A,
    trace: &ColMatrix<Felt<A::Field>>,
    options: ProofOptions,
    rng: &mut R,
) -> Result<Proof, StarkError> {
    prove_from_seed(air, trace, options, &mut || {
        let mut seed = Key::default();
        let filled = rng.try_fill_bytes(&mut seed);
        filled.map(|()| seed).map_err(|error| StarkError::NoRandomness(error.to_string()))
    })
}

fn prove_from_seed<A: Air>(
    air: &A,
    trace: &ColMatrix<Felt<A::Field>>,
    options: ProofOptions,
    seed: &mut dyn FnMut() -> Result<Key, StarkError>,
) -> Result<Proof, StarkError> {
    let mut prover = Prover::new(air, options)?;
    if options.is_hiding() {
        let columns = columns_of(&prover.statement, 0, trace)?;
        let (statement, kernel) =
            (prover.sender.transcript.clone().seed(), prover.statement.domain.kernel());
        prover.masks = Some(Masks::derive(&seed()?, &statement, &kernel, &columns)?);
    }
    let composition = prover.commit_traces(air, trace)?;
    prover.commit_quotient(&composition)?;
    let openings = prover.open_at_random_point()?;
    let deep = prover.deep_coefficients(&openings)?;
    Ok(prover.finish(deep)?)
}

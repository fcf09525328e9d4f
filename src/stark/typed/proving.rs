//! Proving an [`Air`], and checking its trace.

use core::fmt;
use core::marker::PhantomData;

use ark_ff::PrimeField;
use ark_std::rand::{CryptoRng, RngCore};

use super::binding::BoundAir;
use super::record::{add_late_claims, record};
use super::{Air, ColMatrix, Felt};
use crate::commit::Transcript;
use crate::domain::TraceDomain;
use crate::error::{check_length, check_width};
use crate::field::{Cells, Column};
use crate::stark::error::require;
use crate::stark::prover::{
    self, SeedSource, Tables, combined_on_rows, find_defect, peak_bytes, seed_from_rng,
    seed_from_system,
};
use crate::stark::statement::Instance;
use crate::stark::{Proof, ProofOptions, StarkError};
use crate::{EcfftField, Error};

/// Proves that `trace`, the main segment, satisfies `air`.
///
/// It builds its tables anew; a [`ProvingKey`] keeps them.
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
    prove_bound(air, &record(air, options)?, &Tables::default(), trace, &mut seed_from_system)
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
    prove_bound(air, &record(air, options)?, &Tables::default(), trace, &mut || seed_from_rng(rng))
}

/// Checks that `trace` satisfies `air` without proving it, for testing an AIR. An auxiliary segment
/// is built from fixed randomness. [`prove`](crate::stark::prove) makes the same check.
///
/// # Errors
/// As for [`prove`](crate::stark::prove) with the default options.
pub fn check_trace<A: Air>(air: &A, trace: &ColMatrix<Felt<A::Field>>) -> Result<(), StarkError> {
    let bound = record(air, ProofOptions::default())?;
    let (statement, mut columns) = (&bound.statement, main_columns(&bound, trace)?);
    let (mut instance, mut transcript, aux) =
        (bound.instance.clone(), bound.transcript.clone(), &mut Vec::new());
    if statement.system.aux_width > 0 {
        statement.draw_challenges(&mut instance, &mut transcript);
        *aux = build_aux(air, &bound, trace, &mut instance, &mut transcript)?;
        columns.extend(aux.iter().map(Column::cells));
    }
    let weights = transcript.scalars(statement.field(), statement.system.constraints.len());
    let combined = combined_on_rows(statement, &instance.parameters, &weights, &columns)?;
    find_defect(statement, &instance, &columns, combined.cells())
}

/// The most bytes that [`prove`](crate::stark::prove) holds at once for this AIR and these options,
/// on rayon's current pool. It is an upper bound, and a close one for long traces.
///
/// It counts the auxiliary segment, but neither the main one, which the caller holds already, nor
/// what the AIR's own methods need while they run.
///
/// # Errors
/// If the AIR is unusable with this field or these options.
pub fn prover_memory<A: Air>(air: &A, options: ProofOptions) -> Result<u64, StarkError> {
    let bound = record(air, options)?;
    Ok(peak_bytes(&bound.statement, &bound.instance).try_into().unwrap_or(u64::MAX))
}

/// The tables that proofs of one length, curve and options have in common. They hold about as much
/// as two or three columns of the LDE.
///
/// The key's first proof builds them. It serves any AIR with that length and curve, whatever its
/// constraints and public inputs, and makes the same proofs as [`prove`]. Threads may share it.
pub struct ProvingKey<F> {
    domain: TraceDomain,
    rows: usize,
    options: ProofOptions,
    tables: Tables,
    field: PhantomData<F>,
}

impl<F: EcfftField + PrimeField> ProvingKey<F> {
    /// A key for AIRs as long as `air`, and on its curve.
    ///
    /// # Errors
    /// If the AIR is unusable with this field or these options.
    pub fn new<A: Air<Field = F>>(air: &A, options: ProofOptions) -> Result<Self, StarkError> {
        let statement = record(air, options)?.statement;
        let (rows, domain) = (statement.system.height, statement.domain);
        Ok(Self { domain, rows, options, tables: Tables::default(), field: PhantomData })
    }

    /// As [`prove`], with the key's options.
    ///
    /// # Errors
    /// As for [`prove`]; [`StarkError::InvalidAir`] also if the AIR has another length or curve.
    pub fn prove<A: Air<Field = F>>(
        &self,
        air: &A,
        trace: &ColMatrix<Felt<F>>,
    ) -> Result<Proof, StarkError> {
        prove_bound(air, &self.record(air)?, &self.tables, trace, &mut seed_from_system)
    }

    /// As [`prove_with_rng`], with the key's options.
    ///
    /// # Errors
    /// As for [`prove`](Self::prove).
    pub fn prove_with_rng<A: Air<Field = F>, R: RngCore + CryptoRng + ?Sized>(
        &self,
        air: &A,
        trace: &ColMatrix<Felt<F>>,
        rng: &mut R,
    ) -> Result<Proof, StarkError> {
        prove_bound(air, &self.record(air)?, &self.tables, trace, &mut || seed_from_rng(rng))
    }

    /// The AIR, on the domain whose cache holds the key's networks.
    fn record<A: Air<Field = F>>(&self, air: &A) -> Result<BoundAir, StarkError> {
        let mut bound = record(air, self.options)?;
        let fits =
            bound.statement.system.height == self.rows && bound.statement.domain == self.domain;
        require(fits, || {
            format!("the key is for {} rows on one curve; make another key", self.rows)
        })?;
        bound.statement.domain = self.domain.clone();
        Ok(bound)
    }
}

impl<F> fmt::Debug for ProvingKey<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ProvingKey")
            .field("rows", &self.rows)
            .field("options", &self.options)
            .finish()
    }
}

fn prove_bound<A: Air>(
    air: &A,
    bound: &BoundAir,
    tables: &Tables,
    trace: &ColMatrix<Felt<A::Field>>,
    seed: SeedSource,
) -> Result<Proof, StarkError> {
    let (instance, transcript) = (bound.instance.clone(), bound.transcript.clone());
    let aux =
        |instance: &mut _, transcript: &mut _| build_aux(air, bound, trace, instance, transcript);
    prover::prove(
        &bound.statement,
        tables,
        instance,
        transcript,
        &main_columns(bound, trace)?,
        &aux,
        seed,
    )
}

pub(in crate::stark) fn main_columns<'a, F: EcfftField + PrimeField>(
    bound: &'a BoundAir,
    trace: &'a ColMatrix<Felt<F>>,
) -> Result<Vec<Cells<'a>>, Error> {
    let (system, field) = (&bound.statement.system, bound.statement.field());
    check_width(system.main_width, trace.num_cols())?;
    check_length(system.height, trace.num_rows())?;
    Ok(trace.columns().map(|column| Cells::new(field, Felt::as_ark_slice(column))).collect())
}

pub(in crate::stark) fn build_aux<A: Air>(
    air: &A,
    bound: &BoundAir,
    trace: &ColMatrix<Felt<A::Field>>,
    instance: &mut Instance,
    transcript: &mut Transcript,
) -> Result<Vec<Column>, StarkError> {
    let (system, field) = (&bound.statement.system, bound.statement.field());
    let challenges = add_late_claims(air, bound, instance, transcript, false)?;
    let aux = air.build_aux_trace(trace, &challenges)?;
    check_width(system.aux_width, aux.num_cols())?;
    check_length(system.height, aux.num_rows())?;
    let column = |column| Column::from_vec(field, Felt::into_ark_vec(column));
    Ok(aux.into_columns().into_iter().map(column).collect())
}

//! How a computation is described.

use ark_ff::PrimeField;

use super::{AirContext, Assertion, AuxAssertion, ColMatrix, Expression, Felt, Frame};
use crate::stark::StarkError;
use crate::{Curve, EcfftField, Error};

/// An algebraic intermediate representation: the constraints that a valid trace meets.
///
/// It follows winterfell's trait of the same name. One value is one statement, public inputs
/// included, and the verifier builds its own: nothing about the statement is read from a proof.
/// A proof is bound to the constraints as they are written, so rewriting one, even into an equal
/// polynomial, invalidates earlier proofs.
///
/// ```
/// use ark_secp256k1::Fq;
/// use ecfft_lde::stark::*;
///
/// /// Starting from 2, squaring 15 times gives `result`.
/// struct Squarings {
///     shape: TraceInfo,
///     result: Felt<Fq>,
/// }
///
/// impl Air for Squarings {
///     type Field = Fq;
///
///     fn context(&self) -> AirContext {
///         AirContext::new("squarings", self.shape.clone(), vec![2])
///     }
///
///     fn evaluate_transition<E: Expression<Fq>>(&self, frame: &Frame<E>, _: &[E], result: &mut [E]) {
///         result[0] = frame.next()[0] - frame.current()[0].square();
///     }
///
///     fn get_public_inputs(&self) -> Vec<Felt<Fq>> {
///         vec![self.result]
///     }
///
///     fn get_assertions(&self) -> Vec<Assertion<Felt<Fq>>> {
///         vec![Assertion::single(0, 0, 2u32.into()), Assertion::single(0, 15, self.result)]
///     }
/// }
///
/// let squares = std::iter::successors(Some(Felt::from(2u32)), |&x| Some(x * x));
/// let column: Vec<Felt<Fq>> = squares.take(16).collect();
/// let air = Squarings { shape: checked::trace_info(1, 16)?, result: column[15] };
/// let trace = checked::col_matrix(vec![column])?;
/// let proof = prove(&air, &trace, ProofOptions::default())?;
/// verify(&air, &Proof::from_bytes(proof.as_bytes())?, 100)?;
///
/// // With 100 proven bits, and nothing revealed about the trace.
/// let security = Security::proven(100).and_hiding().and_bound_assertions();
/// let proof = prove(&air, &trace, ProofOptions::default().meeting(security, 16)?)?;
/// verify_with(&air, &proof, security)?;
/// assert!(verify_with(&Squarings { result: 5u32.into(), ..air }, &proof, security).is_err());
/// # Ok::<(), StarkError>(())
/// ```
#[allow(unused_variables)]
pub trait Air {
    /// The ark field, of 250 bits or more. Values are [`Felt`]s over it.
    type Field: EcfftField + PrimeField;

    /// The trace's shape and the constraints' degrees.
    fn context(&self) -> AirContext;

    /// Sets `result`, one entry a declared degree, to polynomials that are zero on valid frames.
    fn evaluate_transition<E: Expression<Self::Field>>(
        &self,
        frame: &Frame<E>,
        periodic_values: &[E],
        result: &mut [E],
    );

    /// Cells of the main segment with known values: single, periodic or in a sequence.
    fn get_assertions(&self) -> Vec<Assertion<Felt<Self::Field>>>;

    /// Public inputs to bind into the proof before its first challenge.
    ///
    /// The constraints with their constants, the periodic columns and the assertions are bound
    /// already, except those of the deprecated [`get_aux_assertions`](Self::get_aux_assertions).
    fn get_public_inputs(&self) -> Vec<Felt<Self::Field>>;

    /// One cycle of each periodic column. Its length is a power of two from 2 to the trace's length.
    fn get_periodic_column_values(&self) -> Vec<Vec<Felt<Self::Field>>> {
        Vec::new()
    }

    /// Builds the auxiliary segment from the verifier's randomness. Only the prover calls it, and
    /// only if the [`TraceInfo`](crate::stark::TraceInfo) declares such a segment.
    ///
    /// Where a hiding proof's seed could ever repeat, the result must follow from the main segment,
    /// the statement and the randomness alone.
    ///
    /// # Errors
    /// Unless it is overridden, [`StarkError::InvalidAir`].
    fn build_aux_trace(
        &self,
        main_trace: &ColMatrix<Felt<Self::Field>>,
        aux_rand_elements: &[Felt<Self::Field>],
    ) -> Result<ColMatrix<Felt<Self::Field>>, StarkError> {
        Err(StarkError::InvalidAir(
            "it declares an auxiliary segment; implement `build_aux_trace`".into(),
        ))
    }

    /// As [`evaluate_transition`](Self::evaluate_transition), for the auxiliary constraints.
    fn evaluate_aux_transition<E: Expression<Self::Field>>(
        &self,
        main_frame: &Frame<E>,
        aux_frame: &Frame<E>,
        periodic_values: &[E],
        aux_rand_elements: &[E],
        result: &mut [E],
    ) {
    }

    /// Assertions on the auxiliary segment, if there is one, as polynomials in its randomness. Like
    /// the constraints, they are recorded and bound into the proof before that is drawn.
    fn evaluate_aux_assertions<E: Expression<Self::Field>>(
        &self,
        aux_rand_elements: &[E],
    ) -> Vec<AuxAssertion<E>> {
        Vec::new()
    }

    /// Assertions on the auxiliary segment, whose columns count from 0 here.
    ///
    /// They exist only after the randomness is drawn. So unless **every value that they use is
    /// among the [public inputs](Self::get_public_inputs)**, a prover can choose that value to fit
    /// and prove a false statement. A verifier can
    /// [refuse](crate::stark::Security::and_bound_assertions) such an AIR. Moving them to the
    /// method above invalidates earlier proofs.
    #[deprecated(note = "implement `evaluate_aux_assertions`, which binds the values that it uses")]
    fn get_aux_assertions(
        &self,
        aux_rand_elements: &[Felt<Self::Field>],
    ) -> Vec<Assertion<Felt<Self::Field>>> {
        Vec::new()
    }

    /// The curve that the trace lies on. Override it for a field with no built-in one.
    ///
    /// # Errors
    /// As for [`Curve::builtin`].
    fn curve(&self) -> Result<Curve<Self::Field>, Error> {
        Curve::builtin()
    }
}

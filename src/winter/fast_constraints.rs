//! winterfell's `ConstraintCommitment`, on any of its fields.

use core::fmt;
use core::marker::PhantomData;

use winter_air::PartitionOptions;
use winter_air::proof::Queries;
use winter_prover::crypto::{ElementHasher, VectorCommitment};
use winter_prover::math::FieldElement;
use winter_prover::{CompositionPoly, CompositionPolyTrace, ConstraintCommitment, StarkDomain};

use super::codec::Integers;
use super::segment::{Committed, Plan};
use super::tables::integer_domain;

/// A faster `DefaultConstraintCommitment`: change the name in your `Prover`, and its proofs stay the
/// same byte for byte.
///
/// It takes the same fields, hashers and vector commitments as
/// [`FastTraceLde`](super::FastTraceLde), and shares its tables.
///
/// # Panics
/// `query` panics, as the default does, on an empty or repeating list or a position past the end.
pub struct FastConstraintCommitment<E: FieldElement, H, V> {
    codec: Integers<E::BaseField>,
    columns: Committed<V>,
    hasher: PhantomData<fn() -> H>,
}

impl<E, H, V> FastConstraintCommitment<E, H, V>
where
    E: FieldElement,
    H: ElementHasher<BaseField = E::BaseField>,
    V: VectorCommitment<H>,
{
    /// Splits the composition polynomial into columns and commits to their LDE, with the arguments
    /// and results of `DefaultConstraintCommitment::new`.
    ///
    /// # Panics
    /// If the polynomial has too few values for that many columns, and as
    /// [`FastTraceLde::new`](super::FastTraceLde::new) does.
    pub fn new(
        composition_poly_trace: CompositionPolyTrace<E>,
        num_constraint_composition_columns: usize,
        domain: &StarkDomain<E::BaseField>,
        partition_options: PartitionOptions,
    ) -> (Self, CompositionPoly<E>) {
        // This is the type's only constructor, so the interpolation has to be winterfell's.
        let polynomial = CompositionPoly::new(
            composition_poly_trace,
            domain,
            num_constraint_composition_columns,
        );
        assert_eq!(
            polynomial.num_columns(),
            num_constraint_composition_columns,
            "FastConstraintCommitment: the polynomial needs a trace's length of values a column"
        );
        let (codec, blowup) = (Integers::new(), domain.trace_to_lde_blowup());
        let columns = integer_domain(&codec, domain)
            .and_then(|rows| {
                let plan =
                    Plan { codec: &codec, domain: &rows, blowup, partitions: partition_options };
                plan.commit_to_coefficients::<E, H, V>(polynomial.data())
            })
            .unwrap_or_else(|error| panic!("FastConstraintCommitment: {error}"));
        (Self { codec, columns, hasher: PhantomData }, polynomial)
    }
}

impl<E, H, V> ConstraintCommitment<E> for FastConstraintCommitment<E, H, V>
where
    E: FieldElement,
    H: ElementHasher<BaseField = E::BaseField>,
    V: VectorCommitment<H>,
{
    type HashFn = H;
    type VC = V;

    fn commitment(&self) -> H::Digest {
        self.columns.root::<H>()
    }

    fn query(self, positions: &[usize]) -> Queries {
        self.columns.query::<_, E, H>(&self.codec, positions)
    }
}

impl<E: FieldElement, H, V> fmt::Debug for FastConstraintCommitment<E, H, V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FastConstraintCommitment").finish_non_exhaustive()
    }
}

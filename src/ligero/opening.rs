//! What ark-poly-commit's `check` leaves unchecked: an opening's shape, and its Merkle paths.
//!
//! The fields of its commitments and proofs are private, so they are read from their serialization.

use core::borrow::Borrow;

use ark_crypto_primitives::crh::CRHScheme;
use ark_crypto_primitives::merkle_tree::{Config, Path};
use ark_ff::PrimeField;
use ark_poly_commit::Error;
use ark_poly_commit::linear_codes::{LinCodePCProof, LinCodeParametersInfo};
use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};

use super::Parameters;
use crate::EcfftField;

/// The contents of a commitment.
pub(super) struct Header<C: Config> {
    rows: usize,
    row_len: usize,
    codeword_len: usize,
    root: C::InnerDigest,
}

/// The paths, the rows combined for the point, the columns, and the rows combined at random.
type Opening<F, C> = (Vec<Path<C>>, Vec<F>, Vec<Vec<F>>, Option<Vec<F>>);

fn reread<T: CanonicalDeserialize>(value: &impl CanonicalSerialize) -> Result<T, Error> {
    let mut bytes = Vec::with_capacity(value.uncompressed_size());
    value.serialize_uncompressed(&mut bytes).map_err(|_| Error::InvalidCommitment)?;
    T::deserialize_uncompressed_unchecked(&bytes[..]).map_err(|_| Error::InvalidCommitment)
}

impl<C: Config> Header<C> {
    pub fn of(commitment: &impl CanonicalSerialize) -> Result<Self, Error> {
        let (rows, row_len, codeword_len, root) = reread(commitment)?;
        Ok(Self { rows, row_len, codeword_len, root })
    }

    /// A polynomial of fewer values than the shortest row is padded to it, which hides its size.
    pub fn check_variables(&self, variables: usize, shortest_row: usize) -> Result<(), Error> {
        let len = self.rows.checked_mul(self.row_len).filter(|len| len.is_power_of_two());
        let len = len.ok_or(Error::InvalidCommitment)?;
        let poly_nv = len.ilog2() as usize;
        if variables == poly_nv || (variables < poly_nv && len == shortest_row) {
            Ok(())
        } else {
            Err(Error::MismatchedNumVars { poly_nv, point_nv: variables })
        }
    }

    /// Fails unless every length is as the parameters say and every column belongs to the root.
    pub fn check_opening<F, H>(
        &self,
        parameters: &Parameters<F, C, H>,
        proof: &LinCodePCProof<F, C>,
    ) -> Result<(), Error>
    where
        F: EcfftField + PrimeField,
        H: CRHScheme<Output: Into<C::Leaf>>,
        Vec<F>: Borrow<H::Input>,
        C::Leaf: Sized,
    {
        let codes = parameters.rows()?;
        let (paths, for_point, columns, at_random) = reread::<Opening<F, C>>(proof)?;
        let has_shape =
            codes.code(self.row_len).is_some_and(|code| code.size() == self.codeword_len)
                && [paths.len(), columns.len()] == [codes.opened_columns(self.codeword_len); 2]
                && for_point.len() == self.row_len
                && at_random.is_some_and(|row| row.len() == self.row_len);
        let (leaf_hash, node_hash) =
            (parameters.leaf_hash_param(), parameters.two_to_one_hash_param());
        let is_committed = |(path, column): (&Path<C>, Vec<F>)| {
            column.len() == self.rows
                && path.auth_path.len() + 1 == self.codeword_len.ilog2() as usize
                && H::evaluate(parameters.col_hash_params(), column)
                    .and_then(|hash| {
                        path.verify::<C::Leaf>(leaf_hash, node_hash, &self.root, hash.into())
                    })
                    .is_ok_and(|reaches_root| reaches_root)
        };
        if has_shape && paths.iter().zip(columns).all(is_committed) {
            Ok(())
        } else {
            Err(Error::InvalidCommitment)
        }
    }
}

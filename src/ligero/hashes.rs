//! BLAKE3 in the three places where Ligero hashes. Each has a key of its own, so that no digest can
//! pass for another kind.

use core::borrow::Borrow;
use core::marker::PhantomData;

use ark_crypto_primitives::Error;
use ark_crypto_primitives::crh::{ByteDigest, CRHScheme, TwoToOneCRHScheme};
use ark_crypto_primitives::merkle_tree::{Config, IdentityDigestConverter};
use ark_ff::PrimeField;
use ark_std::rand::Rng;

const COLUMN_KEY: &[u8; 32] = b"ecfft-lde Ligero v1: column hash";
const LEAF_KEY: &[u8; 32] = b"ecfft-lde Ligero v1: Merkle leaf";
const NODE_KEY: &[u8; 32] = b"ecfft-lde Ligero v1: Merkle node";

type Digest = ByteDigest<32>;

/// The hash of a column: keyed BLAKE3 of its elements, as ark serializes each.
#[derive(Clone, Copy, Debug)]
pub struct Blake3Columns<F>(PhantomData<F>);

impl<F: PrimeField> CRHScheme for Blake3Columns<F> {
    type Input = Vec<F>;
    type Output = Vec<u8>;
    type Parameters = ();

    fn setup<R: Rng>(_: &mut R) -> Result<(), Error> {
        Ok(())
    }

    fn evaluate<T: Borrow<Vec<F>>>((): &(), column: T) -> Result<Vec<u8>, Error> {
        let column = column.borrow();
        let mut bytes = Vec::with_capacity(column.len() * F::ZERO.compressed_size());
        column.iter().try_for_each(|element| element.serialize_compressed(&mut bytes))?;
        Ok(blake3::keyed_hash(COLUMN_KEY, &bytes).as_bytes().to_vec())
    }
}

/// The Merkle tree over the columns' hashes, on keyed BLAKE3. It is its own leaf and node hash.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Blake3Tree;

impl Config for Blake3Tree {
    type Leaf = Vec<u8>;
    type LeafDigest = Digest;
    type LeafInnerDigestConverter = IdentityDigestConverter<Digest>;
    type InnerDigest = Digest;
    type LeafHash = Self;
    type TwoToOneHash = Self;
}

impl CRHScheme for Blake3Tree {
    type Input = Vec<u8>;
    type Output = Digest;
    type Parameters = ();

    fn setup<R: Rng>(_: &mut R) -> Result<(), Error> {
        Ok(())
    }

    fn evaluate<T: Borrow<Vec<u8>>>((): &(), leaf: T) -> Result<Digest, Error> {
        Ok(ByteDigest(blake3::keyed_hash(LEAF_KEY, leaf.borrow()).into()))
    }
}

impl TwoToOneCRHScheme for Blake3Tree {
    type Input = Digest;
    type Output = Digest;
    type Parameters = ();

    fn setup<R: Rng>(_: &mut R) -> Result<(), Error> {
        Ok(())
    }

    fn evaluate<T: Borrow<Digest>>((): &(), left: T, right: T) -> Result<Digest, Error> {
        Self::compress(&(), left, right)
    }

    fn compress<T: Borrow<Digest>>((): &(), left: T, right: T) -> Result<Digest, Error> {
        let children = [left.borrow().0, right.borrow().0];
        Ok(ByteDigest(blake3::keyed_hash(NODE_KEY, children.as_flattened()).into()))
    }
}

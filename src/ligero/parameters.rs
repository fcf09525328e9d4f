//! The parameters, which are also the committer's and the verifier's key.

use core::borrow::Borrow;
use core::fmt;
use std::sync::Arc;

use ark_crypto_primitives::crh::{CRHScheme, TwoToOneCRHScheme};
use ark_crypto_primitives::merkle_tree::{Config, DigestConverter, LeafParam, TwoToOneParam};
use ark_ff::PrimeField;
use ark_poly_commit::linear_codes::LinCodeParametersInfo;
use ark_poly_commit::{Error, PCCommitterKey, PCUniversalParams, PCVerifierKey};
use ark_serialize::{
    CanonicalDeserialize, CanonicalSerialize, Compress, Read, SerializationError, Valid, Validate,
    Write,
};

use super::rows::{RowCodes, invalid};
use super::{Blake3Columns, Blake3Tree};
use crate::{Curve, EcfftField};

const FORMAT_VERSION: u32 = 1;

/// What stock Ligero's `setup` asks for.
const DEFAULT_SECURITY_BITS: usize = 128;

pub(super) type Hashes<C, H> = (LeafParam<C>, TwoToOneParam<C>, <H as CRHScheme>::Parameters);

/// Ligero's parameters and both its keys: a curve, a level of security, a rate, and the parameters
/// of the tree `C` and the column hash `H`.
///
/// `setup` asks for 128 bits at stock Ligero's rates, 1/4 for univariate and 1/2 for multilinear
/// polynomials, on [`Curve::default_for_field`]. [`new`](Self::new) takes
/// any others, and [`security_bits`](Self::security_bits) tells what they give.
/// They serve polynomials of any size, and clones share their tables.
///
/// A row has a power of two of values, `k`, and a codeword `n`. Two codewords differ in at least
/// `n − k + 1` places, so `distance` reports `1 − k/n`, the most that holds for rows of every length.
///
/// Serialized, they are the version, the security and the inverse rate as `u32`s, then the curve and
/// the three hashes' parameters. Reading checks them as [`new`](Self::new) does.
pub struct Parameters<F, C: Config = Blake3Tree, H: CRHScheme = Blake3Columns<F>> {
    /// `LinearEncode::setup` cannot fail, so parameters may hold the reason why they are unusable.
    rows: Result<Arc<RowCodes<F>>, String>,
    hashes: Hashes<C, H>,
}

impl<F: EcfftField + PrimeField, C: Config, H: CRHScheme> Parameters<F, C, H> {
    /// `hashes` are the parameters of the leaf hash, the node hash and the column hash. For the
    /// default types they are `((), (), ())`.
    ///
    /// # Errors
    /// `InvalidParameters` unless `inverse_rate` is 2, 4, 8, … and `security_bits` from 2 to 512,
    /// or if the field or the curve is too small for them. The prime needs about 10 bits more than
    /// the security, and another for each doubling of the longest row.
    pub fn new(
        curve: &Curve<F>,
        security_bits: usize,
        inverse_rate: usize,
        hashes: (LeafParam<C>, TwoToOneParam<C>, H::Parameters),
    ) -> Result<Self, Error> {
        Ok(Self { rows: Ok(RowCodes::new(curve, security_bits, inverse_rate)?.into()), hashes })
    }

    /// The bits of security that these parameters give, which may be fewer than were asked for.
    ///
    /// - A digest of `2b` bits binds with `b`, so the default hashes give at most 128. For a hash of
    ///   your own, this counts the bytes of its digest, and takes it to be as strong as that allows.
    /// - ark's sponges draw challenges of one bit fewer than the prime. That can cost a bit where the
    ///   prime is barely large enough.
    ///
    /// `sec_param` is the level that was asked for: ark-poly-commit derives from it how many columns
    /// a proof opens.
    ///
    /// ```
    /// use ark_secp256k1::Fq;
    /// use ecfft_lde::{Curve, ligero::Parameters};
    ///
    /// let parameters = Parameters::<Fq>::new(&Curve::builtin()?, 200, 4, ((), (), ()))?;
    /// assert_eq!(parameters.security_bits(), 128);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn security_bits(&self) -> usize
    where
        Vec<F>: Borrow<H::Input>,
        H::Output: Into<C::Leaf>,
        C::Leaf: Sized,
    {
        let statistical_bits = self.rows().map_or(0, RowCodes::statistical_bits);
        statistical_bits.min(self.shortest_digest().map_or(0, |bytes| bytes * 8 / 2))
    }

    /// The fewest bytes in a digest of a column, a leaf or a node, from one sample of each.
    fn shortest_digest(&self) -> Result<usize, ark_crypto_primitives::Error>
    where
        Vec<F>: Borrow<H::Input>,
        H::Output: Into<C::Leaf>,
        C::Leaf: Sized,
    {
        let (leaf_hash, node_hash, column_hash) = &self.hashes;
        let column = H::evaluate(column_hash, vec![F::ONE])?;
        let column_len = digest_len(&column);
        let leaf = C::LeafHash::evaluate(leaf_hash, Into::<C::Leaf>::into(column))?;
        let child = || C::LeafInnerDigestConverter::convert(leaf.clone());
        let node = C::TwoToOneHash::evaluate(node_hash, child()?, child()?)?;
        Ok(column_len.min(digest_len(&leaf)).min(digest_len(&node)))
    }

    pub(super) fn standard(inverse_rate: usize, hashes: Hashes<C, H>) -> Self {
        let bits = F::MODULUS_BIT_SIZE;
        let curve = if bits as usize <= DEFAULT_SECURITY_BITS {
            Err(format!(
                "a prime of {bits} bits cannot give {DEFAULT_SECURITY_BITS} bits of security; give \
                 `Parameters::new` fewer"
            ))
        } else {
            Curve::default_for_field().map_err(|error| error.to_string())
        };
        let rows = curve.and_then(|curve| {
            RowCodes::new(&curve, DEFAULT_SECURITY_BITS, inverse_rate)
                .map_err(|error| error.to_string())
        });
        Self { rows: rows.map(Arc::new), hashes }
    }

    pub(super) fn rows(&self) -> Result<&RowCodes<F>, Error> {
        self.rows.as_deref().map_err(invalid)
    }
}

impl<F: EcfftField + PrimeField, C: Config, H: CRHScheme> LinCodeParametersInfo<C, H>
    for Parameters<F, C, H>
{
    /// The level that was asked for. [`Parameters::security_bits`] is the level that holds.
    fn sec_param(&self) -> usize {
        self.rows().map_or(0, |rows| rows.requested_bits)
    }

    fn distance(&self) -> (usize, usize) {
        self.rows().map_or((0, 1), |rows| (rows.inverse_rate - 1, rows.inverse_rate))
    }

    fn check_well_formedness(&self) -> bool {
        true
    }

    fn compute_dimensions(&self, len: usize) -> (usize, usize) {
        self.rows().map_or((1, len), |rows| rows.dimensions(len))
    }

    fn leaf_hash_param(&self) -> &LeafParam<C> {
        &self.hashes.0
    }

    fn two_to_one_hash_param(&self) -> &TwoToOneParam<C> {
        &self.hashes.1
    }

    fn col_hash_params(&self) -> &H::Parameters {
        &self.hashes.2
    }
}

/// There may be any number of rows. ark-poly-commit takes a degree of 0 for a refusal.
macro_rules! degree_limits {
    ($($name:ident { $($method:ident),+ }),+) => {$(
        impl<F: EcfftField + PrimeField, C: Config, H: CRHScheme> $name for Parameters<F, C, H> {
            $(fn $method(&self) -> usize {
                if self.rows.is_ok() { usize::MAX } else { 0 }
            })+
        }
    )+};
}

degree_limits!(
    PCUniversalParams { max_degree },
    PCCommitterKey { max_degree, supported_degree },
    PCVerifierKey { max_degree, supported_degree }
);

impl<F, C: Config, H: CRHScheme> Clone for Parameters<F, C, H> {
    fn clone(&self) -> Self {
        Self { rows: self.rows.clone(), hashes: self.hashes.clone() }
    }
}

impl<F: EcfftField + PrimeField, C: Config, H: CRHScheme> fmt::Debug for Parameters<F, C, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parameters")
            .field("curve", &self.rows.as_ref().map(|rows| &rows.curve))
            .field("requested_bits", &self.sec_param())
            .field("distance", &self.distance())
            .finish_non_exhaustive()
    }
}

/// The bytes of a digest, without the count that ark writes before a `Vec`'s.
fn digest_len<D: CanonicalSerialize>(digest: &D) -> usize {
    let is_vector = typeid::of::<D>() == typeid::of::<Vec<u8>>();
    digest.compressed_size() - if is_vector { size_of::<u64>() } else { 0 }
}

fn invalid_data(cause: impl ToString) -> SerializationError {
    std::io::Error::new(std::io::ErrorKind::InvalidData, cause.to_string()).into()
}

impl<F: EcfftField + PrimeField, C: Config, H: CRHScheme> CanonicalSerialize
    for Parameters<F, C, H>
{
    fn serialize_with_mode<W: Write>(
        &self,
        mut writer: W,
        compress: Compress,
    ) -> Result<(), SerializationError> {
        let rows = self.rows.as_ref().map_err(invalid_data)?;
        let numbers = [FORMAT_VERSION, rows.requested_bits as u32, rows.inverse_rate as u32];
        numbers.serialize_with_mode(&mut writer, compress)?;
        rows.curve.serialize_with_mode(&mut writer, compress)?;
        self.hashes.serialize_with_mode(writer, compress)
    }

    fn serialized_size(&self, compress: Compress) -> usize {
        let curve = self.rows().map_or(0, |rows| rows.curve.serialized_size(compress));
        3 * size_of::<u32>() + curve + self.hashes.serialized_size(compress)
    }
}

impl<F: EcfftField + PrimeField, C: Config, H: CRHScheme> Valid for Parameters<F, C, H> {
    fn check(&self) -> Result<(), SerializationError> {
        self.rows.as_ref().map_err(invalid_data)?;
        self.hashes.check()
    }
}

impl<F: EcfftField + PrimeField, C: Config, H: CRHScheme> CanonicalDeserialize
    for Parameters<F, C, H>
{
    fn deserialize_with_mode<R: Read>(
        mut reader: R,
        compress: Compress,
        validate: Validate,
    ) -> Result<Self, SerializationError> {
        let version = u32::deserialize_compressed(&mut reader)?;
        if version != FORMAT_VERSION {
            return Err(invalid_data(format!(
                "Ligero's parameters are of version {version}, not {FORMAT_VERSION}; use a newer library"
            )));
        }
        let (security_bits, inverse_rate, curve, hashes): (u32, u32, Curve<F>, Hashes<C, H>) =
            CanonicalDeserialize::deserialize_with_mode(reader, compress, validate)?;
        Self::new(&curve, security_bits as usize, inverse_rate as usize, hashes)
            .map_err(invalid_data)
    }
}

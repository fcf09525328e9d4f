//! The scheme as ark-poly-commit's `PolynomialCommitment`.

use core::fmt;
use core::marker::PhantomData;
use std::io::{Read, Write};
use std::sync::Arc;

use ark_crypto_primitives::sponge::CryptographicSponge;
use ark_ff::PrimeField;
use ark_poly::DenseMultilinearExtension;
use ark_poly_commit::{
    BatchLCProof, Error, Evaluations, LabeledCommitment, LabeledPolynomial, LinearCombination,
    PCCommitment, PCCommitmentState, PCCommitterKey, PCUniversalParams, PCVerifierKey,
    PolynomialCommitment, QuerySet,
};
use ark_serialize::{
    CanonicalDeserialize, CanonicalSerialize, Compress, SerializationError, Valid, Validate,
};
use ark_std::rand::RngCore;

use super::plan::DEFAULT_BITS;
use super::{Committed, Encoded, LinearForm, MultilinearError, Rejection, Scheme};
use crate::ark::queries::{self, check_count};
use crate::domain::Once;
use crate::dynamic::Field;

/// Of a stored key or state.
const VERSION: u8 = 1;

/// [`Scheme`] for ark-poly's `DenseMultilinearExtension`, as a `PolynomialCommitment`.
///
/// ```
/// use ark_poly::{DenseMultilinearExtension, MultilinearExtension};
/// use ark_poly_commit::{LabeledPolynomial, PolynomialCommitment};
/// use ark_secp256k1::Fq;
/// use ecfft_lde::{ligero::Transcript, multilinear::ArkScheme};
///
/// type Pc = ArkScheme<Fq>;
/// let rng = &mut ark_std::test_rng();
/// let (ck, vk) = Pc::trim(&Pc::setup(1, Some(10), rng)?, 1, 0, None)?;
/// let f = LabeledPolynomial::new("f".into(), DenseMultilinearExtension::rand(10, rng), None, None);
/// let (commitments, states) = Pc::commit(&ck, [&f], None)?;
///
/// let (z, sponge) = (vec![Fq::from(7); 10], || Transcript::new(b"my protocol"));
/// let proof = Pc::open(&ck, [&f], &commitments, &z, &mut sponge(), &states, None)?;
/// assert!(Pc::check(&vk, &commitments, &z, [f.evaluate(&z)], &proof, &mut sponge(), None)?);
/// # Ok::<(), ark_poly_commit::Error>(())
/// ```
///
/// `setup` gives 100 proven bits, and [`ArkKey::new`] any other number. A polynomial may have fewer
/// variables than the key. Each polynomial has a proof of its own, and `check` gives `Ok(false)` if
/// one fails. The scheme hides nothing, so a hiding bound is an error.
pub struct ArkScheme<F>(PhantomData<F>);

/// The parameters of an [`ArkScheme`], and both of its keys. Clones share their tables.
pub struct ArkKey<F> {
    field: Field,
    bits: u32,
    /// For each number of variables, up to the key's.
    schemes: Arc<[Once<Scheme>]>,
    element: PhantomData<F>,
}

/// What the prover keeps of a commitment. It serializes to one byte, the version, and `open`
/// commits again if it must.
#[derive(Clone, Debug, Default)]
pub struct ArkState(Option<Arc<Committed>>);

fn refusal(error: impl Into<MultilinearError>) -> Error {
    Error::InvalidParameters(error.into().to_string())
}

impl<F: PrimeField> ArkKey<F> {
    /// The key for polynomials of up to `variables` variables, with `bits` of proven security.
    ///
    /// # Errors
    /// `InvalidParameters`, with the message of [`Scheme::new`]'s error.
    pub fn new(variables: usize, bits: u32) -> Result<Self, Error> {
        if variables >= usize::BITS as usize {
            return Err(Error::InvalidNumberOfVariables);
        }
        let field = Field::of_ark::<F>().map_err(refusal)?;
        let schemes = (0..=variables).map(|_| Once::default()).collect();
        let key = Self { field, bits, schemes, element: PhantomData };
        key.scheme(variables)?;
        Ok(key)
    }

    fn scheme(&self, variables: usize) -> Result<&Scheme, Error> {
        let slot = self.schemes.get(variables).ok_or(Error::InvalidNumberOfVariables)?;
        if let Some(scheme) = slot.get() {
            return Ok(scheme);
        }
        let scheme = Scheme::new(&self.field, 1 << variables, self.bits).map_err(refusal)?;
        slot.get_or_build(|| Ok(scheme)).map_err(refusal)
    }

    fn commit(&self, polynomial: &DenseMultilinearExtension<F>) -> Result<Arc<Committed>, Error> {
        let vector = self.field.column_of_ark(&[&polynomial.evaluations]).map_err(refusal)?;
        Ok(Arc::new(self.scheme(polynomial.num_vars)?.commit(&vector).map_err(refusal)?))
    }
}

/// A proof is bound to the sponge's state, and the sponge then takes the proof. So the caller's
/// later challenges depend on it.
fn context(sponge: &mut impl CryptographicSponge) -> Vec<u8> {
    sponge.squeeze_bytes(32)
}

fn absorb_proof(sponge: &mut impl CryptographicSponge, proof: &Encoded) {
    sponge.absorb(&blake3::hash(proof.as_ref()).as_bytes().as_slice());
}

type Labeled<F> = LabeledPolynomial<F, DenseMultilinearExtension<F>>;

impl<F: PrimeField> PolynomialCommitment<F, DenseMultilinearExtension<F>> for ArkScheme<F> {
    type UniversalParams = ArkKey<F>;
    type CommitterKey = ArkKey<F>;
    type VerifierKey = ArkKey<F>;
    type Commitment = Encoded;
    type CommitmentState = ArkState;
    type Proof = Vec<Encoded>;
    type BatchProof = Vec<Self::Proof>;
    type Error = Error;

    fn setup<R: RngCore>(
        _: usize,
        variables: Option<usize>,
        _: &mut R,
    ) -> Result<ArkKey<F>, Error> {
        ArkKey::new(variables.ok_or(Error::InvalidNumberOfVariables)?, DEFAULT_BITS)
    }

    fn trim(
        key: &ArkKey<F>,
        _: usize,
        _: usize,
        _: Option<&[usize]>,
    ) -> Result<(ArkKey<F>, ArkKey<F>), Error> {
        Ok((key.clone(), key.clone()))
    }

    fn commit<'a>(
        key: &ArkKey<F>,
        polynomials: impl IntoIterator<Item = &'a Labeled<F>>,
        _: Option<&mut dyn RngCore>,
    ) -> Result<(Vec<LabeledCommitment<Encoded>>, Vec<ArkState>), Error> {
        let commit = |polynomial: &Labeled<F>| {
            if let Some(bound) = polynomial.degree_bound() {
                return Err(Error::UnsupportedDegreeBound(bound));
            } else if polynomial.is_hiding() {
                let cause = "this commitment hides nothing; give the polynomial no hiding bound";
                return Err(Error::InvalidParameters(cause.into()));
            }
            let committed = key.commit(polynomial)?;
            let (label, commitment) = (polynomial.label().clone(), committed.commitment().to_vec());
            Ok((LabeledCommitment::new(label, commitment.into(), None), ArkState(Some(committed))))
        };
        polynomials.into_iter().map(commit).collect()
    }

    fn open<'a>(
        key: &ArkKey<F>,
        polynomials: impl IntoIterator<Item = &'a Labeled<F>>,
        commitments: impl IntoIterator<Item = &'a LabeledCommitment<Encoded>>,
        point: &'a Vec<F>,
        sponge: &mut impl CryptographicSponge,
        states: impl IntoIterator<Item = &'a ArkState>,
        _: Option<&mut dyn RngCore>,
    ) -> Result<Vec<Encoded>, Error> {
        let (polynomials, commitments) = (Vec::from_iter(polynomials), Vec::from_iter(commitments));
        let states = Vec::from_iter(states);
        check_count((polynomials.len(), "polynomials"), (commitments.len(), "commitments"))?;
        check_count((states.len(), "states"), (commitments.len(), "commitments"))?;
        let coordinates = key.field.column_of_ark(&[point]).map_err(refusal)?;
        let mut proofs = Vec::new();
        for ((polynomial, commitment), state) in
            polynomials.into_iter().zip(commitments).zip(states)
        {
            if polynomial.num_vars != point.len() {
                return Err(Error::MismatchedNumVars {
                    poly_nv: polynomial.num_vars,
                    point_nv: point.len(),
                });
            }
            let committed = state.0.clone().map_or_else(|| key.commit(polynomial), Ok)?;
            if committed.commitment() != commitment.commitment().as_ref() {
                return Err(Error::InvalidCommitment);
            }
            let forms = [LinearForm::Point(coordinates.view())];
            let opening = key.scheme(point.len())?.open(&committed, &forms, &context(sponge));
            proofs.push(opening.map_err(refusal)?.1.into());
            absorb_proof(sponge, &proofs[proofs.len() - 1]);
        }
        Ok(proofs)
    }

    fn check<'a>(
        key: &ArkKey<F>,
        commitments: impl IntoIterator<Item = &'a LabeledCommitment<Encoded>>,
        point: &'a Vec<F>,
        values: impl IntoIterator<Item = F>,
        proofs: &Vec<Encoded>,
        sponge: &mut impl CryptographicSponge,
        _: Option<&mut dyn RngCore>,
    ) -> Result<bool, Error> {
        let (commitments, values) = (Vec::from_iter(commitments), Vec::from_iter(values));
        check_count((values.len(), "values"), (commitments.len(), "commitments"))?;
        check_count((proofs.len(), "proofs"), (commitments.len(), "commitments"))?;
        let (scheme, point) =
            (key.scheme(point.len())?, key.field.column_of_ark(&[point]).map_err(refusal)?);
        for ((commitment, value), proof) in commitments.into_iter().zip(values).zip(proofs) {
            if let Some(bound) = commitment.degree_bound() {
                return Err(Error::UnsupportedDegreeBound(bound));
            }
            let (commitment, forms) =
                (commitment.commitment().as_ref(), [LinearForm::Point(point.view())]);
            let value = key.field.column_of_ark(&[&[value]]).map_err(refusal)?;
            match scheme.verify(commitment, &forms, &value, proof.as_ref(), &context(sponge)) {
                Ok(()) => absorb_proof(sponge, proof),
                Err(error @ MultilinearError::Rejected(Rejection::UnknownVersion(_))) => {
                    return Err(refusal(error));
                }
                Err(MultilinearError::Rejected(_)) => return Ok(false),
                Err(error) => return Err(refusal(error)),
            }
        }
        Ok(true)
    }

    fn batch_check<'a, R: RngCore>(
        key: &ArkKey<F>,
        commitments: impl IntoIterator<Item = &'a LabeledCommitment<Encoded>>,
        queries: &QuerySet<Vec<F>>,
        values: &Evaluations<Vec<F>, F>,
        proofs: &Self::BatchProof,
        sponge: &mut impl CryptographicSponge,
        rng: &mut R,
    ) -> Result<bool, Error> {
        queries::check_batch(
            commitments,
            queries,
            values,
            proofs,
            |commitments, point, values, proof| {
                Self::check(key, commitments, point, values, proof, sponge, Some(rng))
            },
        )
    }

    fn check_combinations<'a, R: RngCore>(
        key: &ArkKey<F>,
        combinations: impl IntoIterator<Item = &'a LinearCombination<F>>,
        commitments: impl IntoIterator<Item = &'a LabeledCommitment<Encoded>>,
        queries: &QuerySet<Vec<F>>,
        claimed: &Evaluations<Vec<F>, F>,
        proof: &BatchLCProof<F, Self::BatchProof>,
        sponge: &mut impl CryptographicSponge,
        rng: &mut R,
    ) -> Result<bool, Error> {
        queries::check_combinations(
            combinations,
            queries,
            claimed,
            proof.evals.as_deref(),
            |queries, values| {
                Self::batch_check(key, commitments, queries, values, &proof.proof, sponge, rng)
            },
        )
    }
}

impl PCCommitment for Encoded {
    fn empty() -> Self {
        Self::default()
    }

    fn has_degree_bound(&self) -> bool {
        false
    }
}

impl PCCommitmentState for ArkState {
    type Randomness = ();

    fn empty() -> Self {
        Self::default()
    }

    fn rand<R: RngCore>(_: usize, _: bool, _: Option<usize>, _: &mut R) {}
}

impl CanonicalSerialize for ArkState {
    fn serialize_with_mode<W: Write>(
        &self,
        writer: W,
        _: Compress,
    ) -> Result<(), SerializationError> {
        VERSION.serialize_uncompressed(writer)
    }

    fn serialized_size(&self, _: Compress) -> usize {
        1
    }
}

impl Valid for ArkState {
    fn check(&self) -> Result<(), SerializationError> {
        Ok(())
    }
}

impl CanonicalDeserialize for ArkState {
    fn deserialize_with_mode<R: Read>(
        reader: R,
        _: Compress,
        _: Validate,
    ) -> Result<Self, SerializationError> {
        let is_known = u8::deserialize_uncompressed(reader)? == VERSION;
        is_known.then(Self::default).ok_or(SerializationError::InvalidData)
    }
}

/// The total degree of a multilinear polynomial is at most its number of variables.
impl<F: PrimeField> PCUniversalParams for ArkKey<F> {
    fn max_degree(&self) -> usize {
        self.schemes.len() - 1
    }
}

macro_rules! key_degrees {
    ($($key:ident),*) => {$(
        impl<F: PrimeField> $key for ArkKey<F> {
            fn max_degree(&self) -> usize {
                PCUniversalParams::max_degree(self)
            }

            fn supported_degree(&self) -> usize {
                PCUniversalParams::max_degree(self)
            }
        }
    )*};
}

key_degrees!(PCCommitterKey, PCVerifierKey);

/// Three bytes: the version, the variables and the bits.
impl<F: PrimeField> CanonicalSerialize for ArkKey<F> {
    fn serialize_with_mode<W: Write>(
        &self,
        mut writer: W,
        _: Compress,
    ) -> Result<(), SerializationError> {
        Ok(writer.write_all(&[VERSION, self.schemes.len() as u8 - 1, self.bits as u8])?)
    }

    fn serialized_size(&self, _: Compress) -> usize {
        3
    }
}

impl<F: PrimeField> Valid for ArkKey<F> {
    fn check(&self) -> Result<(), SerializationError> {
        Ok(())
    }
}

impl<F: PrimeField> CanonicalDeserialize for ArkKey<F> {
    fn deserialize_with_mode<R: Read>(
        reader: R,
        _: Compress,
        _: Validate,
    ) -> Result<Self, SerializationError> {
        let [VERSION, variables, bits] = <[u8; 3]>::deserialize_uncompressed(reader)? else {
            return Err(SerializationError::InvalidData);
        };
        Self::new(variables.into(), bits.into()).map_err(|_| SerializationError::InvalidData)
    }
}

impl<F> Clone for ArkKey<F> {
    fn clone(&self) -> Self {
        Self { field: self.field.clone(), schemes: self.schemes.clone(), ..*self }
    }
}

impl<F> fmt::Debug for ArkKey<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("ArkKey");
        fields.field("variables", &(self.schemes.len() - 1)).field("bits", &self.bits).finish()
    }
}

impl<F> fmt::Debug for ArkScheme<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("ArkScheme")
    }
}

//! "I know the secret key of one leaf of this tree, and this is its nullifier for this election."
//!
//! A leaf is a public key's x-coordinate, as in BIP 340. Many integers give that coordinate: `k`,
//! `n − k`, and either plus the group's order `n`. Each would hash to another nullifier, and let one
//! member act several times. So the circuit takes only the least of them: the one in `1..=(n − 1)/2`.

use ark_crypto_primitives::sponge::constraints::CryptographicSpongeVar;
use ark_crypto_primitives::sponge::poseidon::constraints::PoseidonSpongeVar;
use ark_ec::PrimeGroup;
use ark_ff::{BigInteger, BigInteger256, PrimeField};
use ark_r1cs_std::fields::fp::FpVar;
use ark_r1cs_std::groups::curves::short_weierstrass::ProjectiveVar;
use ark_r1cs_std::prelude::*;
use ark_relations::gr1cs::{ConstraintSynthesizer, ConstraintSystemRef, Result};
use ark_secp256k1::{Config, Fq, Fr, Projective};

use crate::tree::{DEPTH, POSEIDON, Path, Purpose, hash};

/// The public values. The verifier must fix `root` and `election` itself, and take only the nullifier
/// from the member, who could otherwise have a new one for each election that they make up.
#[derive(Clone, Copy, Default)]
pub struct Claim {
    pub root: Fq,
    /// The context in which a member may act once.
    pub election: Fq,
    /// The same each time for one key and election.
    pub nullifier: Fq,
}

impl Claim {
    pub fn values(self) -> [Fq; 3] {
        [self.root, self.election, self.nullifier]
    }
}

/// The default value serves for the set-up, which reads only the constraints.
#[derive(Clone, Default)]
pub struct Membership {
    pub claim: Claim,
    pub secret: BigInteger256,
    pub path: Path,
}

impl Membership {
    pub fn new(key: Fr, path: Path, root: Fq, election: Fq) -> Self {
        Self::with_secret(key.min(-key).into_bigint(), path, root, election)
    }

    pub fn with_secret(secret: BigInteger256, path: Path, root: Fq, election: Fq) -> Self {
        let nullifier =
            hash(Purpose::Nullifier, Fq::from_le_bytes_mod_order(&secret.to_bytes_le()), election);
        Self { claim: Claim { root, election, nullifier }, secret, path }
    }
}

/// [`hash`], as constraints.
fn hash_gadget(purpose: Purpose, left: FpVar<Fq>, right: FpVar<Fq>) -> Result<FpVar<Fq>> {
    let mut sponge = PoseidonSpongeVar::new(left.cs().or(right.cs()), &POSEIDON);
    sponge.state[0] = FpVar::constant(purpose.tag());
    sponge.absorb(&vec![left, right])?;
    Ok(sponge.squeeze_field_elements(1)?.remove(0))
}

impl ConstraintSynthesizer<Fq> for Membership {
    fn generate_constraints(self, cs: ConstraintSystemRef<Fq>) -> Result<()> {
        let [root, election, nullifier] =
            self.claim.values().map(|x| FpVar::new_input(cs.clone(), || Ok(x)));

        let bits = Vec::<Boolean<Fq>>::new_witness(cs.clone(), || Ok(self.secret.to_bits_le()))?;
        Boolean::enforce_smaller_or_equal_than_le(&bits, Fr::MODULUS_MINUS_ONE_DIV_TWO)?;
        let generator = ProjectiveVar::<Config, FpVar<Fq>>::constant(Projective::generator());
        let key = generator.scalar_mul_le(bits.iter())?.to_affine()?;
        // The gadget gives the point at infinity the coordinate 0, which an empty leaf has too.
        key.infinity.enforce_equal(&Boolean::FALSE)?;

        let mut node = key.x;
        for level in 0..DEPTH {
            let sibling = FpVar::new_witness(cs.clone(), || Ok(self.path.siblings[level]))?;
            let is_right =
                Boolean::new_witness(cs.clone(), || Ok(self.path.index >> level & 1 == 1))?;
            let left = is_right.select(&sibling, &node)?;
            let right = node + sibling - &left;
            node = hash_gadget(Purpose::Node, left, right)?;
        }
        node.enforce_equal(&root?)?;

        // The top bit is 0, so the others are the whole secret, which is below the field's prime.
        let secret = Boolean::le_bits_to_fp(&bits[..255])?;
        hash_gadget(Purpose::Nullifier, secret, election?)?.enforce_equal(&nullifier?)
    }
}

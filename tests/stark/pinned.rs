//! Proofs that release 0.2 made, for every feature of an AIR.
//!
//! `data/proofs-0.2.txt` has each proof's name, length and BLAKE3 hash. It is never regenerated.

use ark_ff::PrimeField;
use ark_std::rand::SeedableRng;
use ark_std::rand::rngs::StdRng;
use ecfft_lde::stark::*;
use ecfft_lde::{Curve, EcfftField};
use support::airs::Mixed;

use crate::common::Secp;
use crate::prime_field;

const RELEASED: &str = include_str!("../data/proofs-0.2.txt");

/// Checks the proofs with and without hiding.
fn pin<A: Air>(name: &str, air: &A, trace: &ColMatrix<Felt<A::Field>>, options: ProofOptions) {
    for hiding in [false, true] {
        let mut rng = StdRng::seed_from_u64(2);
        let outcome = match prove_with_rng(air, trace, options.with_hiding(hiding), &mut rng) {
            Ok(proof) => {
                assert_eq!(verify(air, &proof, 0), Ok(()), "{name}");
                format!("{} bytes, {}", proof.as_bytes().len(), blake3::hash(proof.as_bytes()))
            }
            Err(refusal) => refusal.to_string(),
        };
        let line = format!("{name}{}: {outcome}", if hiding { ", hiding" } else { "" });
        assert!(RELEASED.lines().any(|released| released == line), "{line}");
    }
}

fn pin_mixed<F: EcfftField + PrimeField>(name: &str, air: Mixed<F>, options: ProofOptions) {
    pin(name, &air, &air.trace(), options);
}

fn options(queries: usize, blowup: usize, folding: usize, remainder: usize) -> ProofOptions {
    ProofOptions::new(queries, blowup, 4).unwrap().with_fri(folding, remainder).unwrap()
}

#[test]
fn every_feature_of_an_air() {
    let (base, small) = (Mixed::<Secp>::new(32, 3), options(5, 4, 4, 2));
    let extra_assertions = (0..32).map(|row| (3, row, row as u32)).collect();
    for (name, air) in [
        ("deprecated auxiliary assertions", base.clone()),
        ("bound auxiliary assertions", Mixed { binds_aux: true, ..base.clone() }),
        ("no auxiliary segment", Mixed { with_aux: false, public_input: 9, ..base.clone() }),
        ("3 exemptions", Mixed { exemptions: 3, ..base.clone() }),
        ("16 exemptions", Mixed { exemptions: 16, ..base.clone() }),
        ("a period of 2", Mixed { cycle: vec![0, 9], ..base.clone() }),
        ("a period of 32", Mixed { cycle: (0..32).collect(), ..base.clone() }),
        ("an assertion on each row", Mixed { extra_assertions, ..base.clone() }),
        ("a declared degree above the true one", Mixed { declared: 4, ..base.clone() }),
        ("a searched curve", Mixed { curve: Curve::search(9, 1), ..base.clone() }),
    ] {
        pin_mixed(name, air, small);
    }
    for degree in [1, 2, 4, 5, 8, 9] {
        pin_mixed(&format!("degree {degree}"), Mixed::<Secp>::new(16, degree), options(3, 8, 2, 1));
    }
}

#[test]
fn every_kind_of_option() {
    for (name, rows, options) in [
        ("no round of FRI", 8, options(2, 2, 16, 256)),
        ("255 queries", 8, options(255, 2, 8, 4)),
        ("blowup 128", 16, options(4, 128, 16, 1)),
        ("the default options", 512, ProofOptions::default()),
        ("pruned trees", 4096, options(40, 32, 2, 8)),
    ] {
        pin_mixed(name, Mixed::<Secp>::new(rows, 2), options);
    }
}

prime_field!(
    P521,
    P521Config,
    9,
    "6864797660130609714981900799081393217269435300143305409394463459185543183397656052122559640661454554977296311391480858037121987999716643812574028291115057151",
    "3"
);

// 2^1279 − 1, which is past the library's own arithmetic.
prime_field!(
    P1279,
    P1279Config,
    20,
    "10407932194664399081925240327364085538615262247266704805319112350403608059673360298012239441732324184842421613954281007791383566248323464908139906605677320762924129509389220345773183349661583550472959420547689811211693677147548478866962501384438260291732348885311160828538416585028255604666224831890918801847068222203140521026698435488732958028878050869736186900714720710555703168729087",
    "5"
);

fn on_searched_curve<F: EcfftField + PrimeField>() -> Mixed<F> {
    Mixed { curve: Curve::search(7, 0), binds_aux: true, ..Mixed::new(16, 3) }
}

#[test]
fn every_width_of_field() {
    let small = options(2, 4, 4, 2);
    pin_mixed("bn254", Mixed::<ark_bn254::Fq>::new(16, 3), small);
    pin_mixed("bls12-381", Mixed::<ark_bls12_381::Fq>::new(16, 3), small);
    pin_mixed("521 bits", on_searched_curve::<P521>(), small);
    pin_mixed("1279 bits", on_searched_curve::<P1279>(), small);
}

/// Constraints that a recorder might simplify, and so hash differently. They hold cyclically: column
/// 0 alternates between 1 and 2, and the auxiliary column is its multiple.
struct Identities;

impl Air for Identities {
    type Field = Secp;

    fn context(&self) -> AirContext {
        let info = TraceInfo::new_multi_segment(1, 1, 2, 16, b"metadata".to_vec());
        AirContext::new_multi_segment("identities", info, vec![2; 14], vec![1])
            .set_num_transition_exemptions(0)
    }

    #[allow(clippy::eq_op, reason = "`x − x` is one of the cases")]
    fn evaluate_transition<E: Expression<Secp>>(
        &self,
        frame: &Frame<E>,
        cycles: &[E],
        out: &mut [E],
    ) {
        let (x, next, [two, three]) = (frame.current()[0], frame.next()[0], [2, 3].map(E::from));
        let zero = x + next - three;
        let mut assigned = x;
        assigned *= E::ONE;
        assigned += next;
        assigned -= two + E::ONE;
        out.copy_from_slice(&[
            zero + E::ZERO,
            E::ZERO + zero,
            zero - E::ZERO,
            E::ZERO - zero,
            -(-zero),
            zero * E::ONE,
            (three - two) * zero,
            x * E::ZERO,
            E::ZERO * x + zero * (two * three - E::from(6)),
            x - x,
            x * next - two * two * E::from(Felt::from(1u32) / Felt::from(2u32)),
            zero.double() + x.square() - cycles[0].square() + (-E::ONE).cube() + E::ONE,
            assigned,
            cycles[1] * zero,
        ]);
    }

    fn get_assertions(&self) -> Vec<Assertion<Felt<Secp>>> {
        vec![Assertion::periodic(0, 1, 2, 2u32.into())]
    }

    fn get_public_inputs(&self) -> Vec<Felt<Secp>> {
        vec![0u32.into(), -Felt::from(1u32)]
    }

    fn get_periodic_column_values(&self) -> Vec<Vec<Felt<Secp>>> {
        vec![(1..3u32).map(Felt::from).collect(), (0..8u32).map(Felt::from).collect()]
    }

    fn build_aux_trace(
        &self,
        main: &ColMatrix<Felt<Secp>>,
        random: &[Felt<Secp>],
    ) -> Result<ColMatrix<Felt<Secp>>, StarkError> {
        let cell = |&x: &Felt<Secp>| (x - Felt::from(1u32)) * random[0] * random[1];
        checked::col_matrix(vec![main.get_column(0).iter().map(cell).collect()])
    }

    fn evaluate_aux_transition<E: Expression<Secp>>(
        &self,
        main: &Frame<E>,
        aux: &Frame<E>,
        _: &[E],
        random: &[E],
        out: &mut [E],
    ) {
        out[0] = aux.next()[0] - (main.next()[0] - E::ONE) * (random[0] * random[1] + E::ZERO);
    }

    fn evaluate_aux_assertions<E: Expression<Secp>>(&self, random: &[E]) -> Vec<AuxAssertion<E>> {
        let product = random[0] * E::ONE * random[1];
        vec![
            AuxAssertion::single(0, 0, E::ZERO),
            AuxAssertion::periodic(0, 1, 4, product),
            AuxAssertion::sequence(0, 0, 1, [random[0] * E::ZERO, product].repeat(8)),
        ]
    }

    fn get_aux_assertions(&self, random: &[Felt<Secp>]) -> Vec<Assertion<Felt<Secp>>> {
        vec![Assertion::sequence(0, 3, 8, vec![random[0] * random[1]; 2])]
    }
}

#[test]
fn constraints_are_hashed_as_they_were() {
    let trace = checked::col_matrix(vec![[1u32, 2].map(Felt::from).repeat(8)]).unwrap();
    pin("identities", &Identities, &trace, options(3, 4, 4, 2));
}

//! A whole winterfell proof whose constraints are a real share of the work: a chain of hashes in the
//! style of Rescue, over `f128`. The constants only have the right size, and are no vetted hash.
//!
//! A round takes the state `x` to `M·(M·x^5 + c)^(1/5) + d`, and each row of the trace is one round.
//! Every 16th step keeps the digest, the first half of the state, and clears the rest.

use std::array::from_fn;
use std::sync::LazyLock;

use ecfft_lde::winter::{FastConstraintCommitment, FastTraceLde};
use support::stock_prover::options_over;
use support::timing::{medians, time};
use winterfell::crypto::hashers::Blake3_256;
use winterfell::crypto::{DefaultRandomCoin, MerkleTree};
use winterfell::math::fields::f128::BaseElement as Base;
use winterfell::math::{FieldElement, StarkField, ToElements};
use winterfell::matrix::ColMatrix;
use winterfell::*;

use crate::Times;

const ROWS: usize = 1 << 16;
const WIDTH: usize = 4;
const DIGEST: usize = 2;
const CYCLE: usize = 16;

type Hash = Blake3_256<Base>;
type Square = [[Base; WIDTH]; WIDTH];

fn constant(index: usize) -> Base {
    Base::new(index as u128 + 2).exp(1 << 20)
}

/// `c` and then `d`.
fn round_constant(round: usize, place: usize) -> Base {
    constant(WIDTH + 2 * WIDTH * round + place)
}

/// `M` and its inverse. `M` multiplies by a quaternion, so its inverse is its transpose over the norm.
static MIXING: LazyLock<[Square; 2]> = LazyLock::new(|| {
    let [a, b, c, d] = from_fn(constant);
    let matrix = [[a, -b, -c, -d], [b, a, -d, c], [c, d, a, -b], [d, -c, b, a]];
    let norm = a * a + b * b + c * c + d * d;
    [matrix, from_fn(|row| from_fn(|column| matrix[column][row] / norm))]
});

fn mix<E: FieldElement<BaseField = Base>>(matrix: &Square, state: [E; WIDTH]) -> [E; WIDTH] {
    matrix.map(|row| row.iter().zip(state).fold(E::ZERO, |sum, (&m, x)| sum + x.mul_base(m)))
}

fn fifth_power<E: FieldElement>(x: E) -> E {
    x.square().square() * x
}

fn trace() -> TraceTable<Base> {
    // The exponent `(k·(p − 1) + 1)/5` undoes the fifth power, for the `k` that makes it whole.
    let (quotient, remainder) = ((Base::MODULUS - 1) / 5, (Base::MODULUS - 1) % 5);
    let k = (1..5).find(|k| (k * remainder + 1) % 5 == 0).unwrap();
    let fifth_root = k * quotient + (k * remainder + 1) / 5;

    let mut trace = TraceTable::new(WIDTH, ROWS);
    let start = |state: &mut [Base]| state.copy_from_slice(&[1, 2, 0, 0].map(Base::new));
    trace.fill(start, |step, state| {
        let round = step % CYCLE;
        if round == CYCLE - 1 {
            return state[DIGEST..].fill(Base::ZERO);
        }
        let middle = mix(&MIXING[0], from_fn(|i| fifth_power(state[i])));
        let roots = from_fn(|i| (middle[i] + round_constant(round, i)).exp(fifth_root));
        for (i, value) in mix(&MIXING[0], roots).into_iter().enumerate() {
            state[i] = value + round_constant(round, WIDTH + i);
        }
    });
    trace
}

struct LastDigest([Base; DIGEST]);

impl LastDigest {
    fn of(trace: &TraceTable<Base>) -> Self {
        Self(from_fn(|column| trace.get(column, ROWS - 1)))
    }
}

impl ToElements<Base> for LastDigest {
    fn to_elements(&self) -> Vec<Base> {
        self.0.to_vec()
    }
}

struct ChainAir(AirContext<Base>, LastDigest);

impl Air for ChainAir {
    type BaseField = Base;
    type PublicInputs = LastDigest;

    fn new(info: TraceInfo, digest: LastDigest, options: ProofOptions) -> Self {
        let degrees = vec![TransitionConstraintDegree::with_cycles(5, vec![CYCLE]); WIDTH];
        Self(AirContext::new(info, degrees, WIDTH, options), digest)
    }

    fn context(&self) -> &AirContext<Base> {
        &self.0
    }

    /// The round constants, and then 1 on the steps that are rounds.
    fn get_periodic_column_values(&self) -> Vec<Vec<Base>> {
        let constants = |place| (0..CYCLE).map(|round| round_constant(round, place)).collect();
        let is_round = (0..CYCLE).map(|step| Base::new((step < CYCLE - 1).into())).collect();
        (0..2 * WIDTH).map(constants).chain([is_round]).collect()
    }

    /// A round is checked in its middle, from both ends: `M·x^5 + c = (M⁻¹·(next − d))^5`.
    fn evaluate_transition<E: FieldElement<BaseField = Base>>(
        &self,
        frame: &EvaluationFrame<E>,
        periodic: &[E],
        result: &mut [E],
    ) {
        let (state, next, is_round) = (frame.current(), frame.next(), periodic[2 * WIDTH]);
        let forward = mix(&MIXING[0], from_fn(|i| fifth_power(state[i])));
        let backward = mix(&MIXING[1], from_fn(|i| next[i] - periodic[WIDTH + i]));
        for i in 0..WIDTH {
            let round = forward[i] + periodic[i] - fifth_power(backward[i]);
            let restart = if i < DIGEST { next[i] - state[i] } else { next[i] };
            result[i] = restart + is_round * (round - restart);
        }
    }

    fn get_assertions(&self) -> Vec<Assertion<Base>> {
        let assertion = |column| match self.1.0.get(column) {
            Some(&value) => Assertion::single(column, ROWS - 1, value),
            None => Assertion::single(column, 0, Base::ZERO),
        };
        (0..WIDTH).map(assertion).collect()
    }
}

macro_rules! chain_prover {
    ($name:ident, $trace_lde:ident, $constraints:ident) => {
        struct $name(ProofOptions);

        impl Prover for $name {
            type Air = ChainAir;
            type Trace = TraceTable<Base>;

            support::prover_parts!(Base, Hash, $trace_lde<E, Hash, MerkleTree<Hash>>, $constraints);

            fn get_pub_inputs(&self, trace: &TraceTable<Base>) -> LastDigest {
                LastDigest::of(trace)
            }
        }
    };
}

chain_prover!(Stock, DefaultTraceLde, DefaultConstraintCommitment);
chain_prover!(Plugged, FastTraceLde, FastConstraintCommitment);

/// 4,096 hashes, with both plug-ins and with the defaults. Neither side builds the trace.
pub fn prove() -> Times {
    let (options, trace) = (options_over(FieldExtension::None, 34, 8, 0), trace());
    let ours = |trace| Plugged(options.clone()).generate_proof::<Base>(trace).unwrap();
    let theirs = |trace| Stock(options.clone()).generate_proof::<Base>(trace).unwrap();
    let (proof, acceptable) =
        (ours(trace.clone()), AcceptableOptions::OptionSet(vec![options.clone()]));
    assert!(proof.to_bytes() == theirs(trace.clone()).to_bytes());
    let digest = LastDigest::of(&trace);
    verify::<ChainAir, Hash, DefaultRandomCoin<Hash>, MerkleTree<Hash>>(proof, digest, &acceptable)
        .unwrap();

    medians(|| {
        let [first, second] = [trace.clone(), trace.clone()];
        [time(|| ours(first)), time(|| theirs(second))]
    })
}

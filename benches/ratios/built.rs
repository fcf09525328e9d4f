//! AIRs from the builder, 2^16 rows high, at 100 proven bits. Both sides keep their keys.

use ark_ff::{AdditiveGroup, batch_inversion};
use ecfft_lde::stark::builder::{self, AirBuilder, Trace};
use ecfft_lde::stark::*;
use support::cubes;
use support::timing::compare;

use crate::stark::{Cubes, ROWS, WIDTH};
use crate::{Secp, Times};

const PLAIN: Security = Security::proven(100).and_bound_assertions();
const HIDING: Security = PLAIN.and_hiding();

/// The entries of the table in [`lookup`].
const RANGE: usize = 1 << 12;

fn new_air(name: &str) -> AirBuilder {
    AirBuilder::new(name, &"secp256k1".parse().unwrap())
}

/// On all the usable rows.
fn build(air: &AirBuilder) -> builder::ProvingKey {
    let options = air.options_meeting(ProofOptions::default(), HIDING, ROWS / 2).unwrap();
    air.build(air.usable_rows(ROWS, options).unwrap(), options).unwrap()
}

fn key_for<A: Air<Field = Secp>>(air: &A, security: Security) -> ProvingKey<Secp> {
    ProvingKey::new(air, ProofOptions::default().meeting(security, ROWS).unwrap()).unwrap()
}

/// The AIR of `stark-prove` with a random tail. The baseline is our fastest proof without hiding,
/// which is that of the trait `Air`.
pub fn hiding_tail() -> Times {
    let mut air = new_air("cubes");
    let columns: Vec<_> = (0..WIDTH).map(|index| air.column(&format!("x{index}"))).collect();
    for (index, &x) in columns.iter().enumerate() {
        air.first_row("start", x - (index + 2));
        air.between_rows("step", x.next() - (x.pow(3) + columns[(index + 1) % WIDTH]));
    }
    let result = air.public("result");
    air.last_row("end", columns[0] - result);

    let (key, matrix) = (build(&air), cubes::trace::<Secp>(ROWS, WIDTH));
    let mut trace = key.new_trace().unwrap();
    for (&column, values) in columns.iter().zip(matrix.columns()) {
        trace.fill(column, Felt::as_ark_slice(&values[..trace.rows()]).iter().copied()).unwrap();
    }
    let public = [matrix.get(0, trace.rows() - 1).into_ark().into()];
    let ours = || key.prove(&trace, &public).unwrap();
    key.verifying_key().verify(&ours(), &public, HIDING).unwrap();

    let plain = Cubes(matrix.get(0, ROWS - 1));
    let plain_key = key_for(&plain, PLAIN);
    compare(ours, || plain_key.prove(&plain, &matrix).unwrap())
}

fn looked_up(row: usize, range: usize) -> usize {
    row.wrapping_mul(2_654_435_761) >> 7 & (range - 1)
}

/// Every row's value is below `range`.
fn range_check(range: usize, values_below: usize) -> (builder::ProvingKey, Trace) {
    let mut air = new_air("range");
    let (value, table) =
        (air.column("value"), air.fixed_table("range", (0..range).map(|entry| [entry])));
    air.lookup("in range", table, [value]);
    let key = build(&air);
    let mut trace = key.new_trace().unwrap();
    trace.fill(value, (0..trace.rows()).map(|row| looked_up(row, values_below))).unwrap();
    (key, trace)
}

/// The same by hand, with a periodic table and a sum that closes cyclically. A helper column keeps
/// the degree at 2, which takes the fewest columns.
struct RangeByHand;

impl Air for RangeByHand {
    type Field = Secp;

    fn context(&self) -> AirContext {
        let info = checked::multi_segment_trace_info(2, 2, 1, ROWS, Vec::new()).unwrap();
        AirContext::new_multi_segment("range", info, vec![], vec![2, 2])
            .set_num_transition_exemptions(0)
    }

    fn evaluate_transition<E: Expression<Secp>>(&self, _: &Frame<E>, _: &[E], _: &mut [E]) {}

    fn evaluate_aux_transition<E: Expression<Secp>>(
        &self,
        main: &Frame<E>,
        aux: &Frame<E>,
        table: &[E],
        random: &[E],
        result: &mut [E],
    ) {
        let [value, count, helper, sum] =
            [main.current()[0], main.current()[1], aux.current()[0], aux.current()[1]];
        result[0] = helper * (random[0] - value) - E::ONE;
        result[1] = (aux.next()[1] - sum - helper) * (random[0] - table[0]) + count;
    }

    fn get_assertions(&self) -> Vec<Assertion<Felt<Secp>>> {
        Vec::new()
    }

    fn get_public_inputs(&self) -> Vec<Felt<Secp>> {
        Vec::new()
    }

    fn get_periodic_column_values(&self) -> Vec<Vec<Felt<Secp>>> {
        vec![(0..RANGE as u32).map(Felt::from).collect()]
    }

    fn build_aux_trace(
        &self,
        main: &ColMatrix<Felt<Secp>>,
        random: &[Felt<Secp>],
    ) -> Result<ColMatrix<Felt<Secp>>, StarkError> {
        let mut inverses: Vec<_> =
            (0..RANGE as u32).map(|entry| random[0].into_ark() - Secp::from(entry)).collect();
        batch_inversion(&mut inverses);
        let helper: Vec<_> = (0..ROWS).map(|row| inverses[looked_up(row, RANGE)]).collect();
        let step = |sum: &mut Secp, row: usize| {
            let term = helper[row] - main.get(1, row).into_ark() * inverses[row % RANGE];
            Some(std::mem::replace(sum, *sum + term))
        };
        let sums = (0..ROWS).scan(Secp::ZERO, step).collect();
        checked::col_matrix([helper, sums].map(Felt::from_ark_vec).into())
    }
}

/// The baseline's multiplicities are counted beforehand, and ours in each proof.
pub fn lookup() -> Times {
    let (key, trace) = range_check(RANGE, RANGE);
    let ours = || key.prove(&trace, &[]).unwrap();
    key.verifying_key().verify(&ours(), &[], HIDING).unwrap();

    let (values, mut counts) =
        ((0..ROWS).map(|row| looked_up(row, RANGE) as u32), vec![0u32; ROWS]);
    values.clone().for_each(|value| counts[value as usize] += 1);
    let columns =
        vec![values.map(Felt::from).collect(), counts.into_iter().map(Felt::from).collect()];
    let (matrix, by_hand) = (checked::col_matrix(columns).unwrap(), key_for(&RangeByHand, HIDING));
    let baseline = || by_hand.prove(&RangeByHand, &matrix).unwrap();
    verify_with(&RangeByHand, &baseline(), HIDING).unwrap();
    compare(ours, baseline)
}

/// A table of 2^15 entries against one of 16, for the same trace.
pub fn verify_fixed() -> Times {
    let [large, small] = [1 << 15, 16].map(|range| {
        let (key, trace) = range_check(range, 16);
        let (proof, key) = (key.prove(&trace, &[]).unwrap(), key.verifying_key().clone());
        move || key.verify(&Proof::from_bytes(proof.as_bytes()).unwrap(), &[], HIDING).unwrap()
    });
    compare(large, small)
}

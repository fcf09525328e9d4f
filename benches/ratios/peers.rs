//! Races against other libraries' transforms, over fields of the same size as ours.

use ark_ff::FftField;
use ecfft_lde::{Domain, Lde, Radix2Domain, TraceDomain};
use halo2curves::bn256::Fr;
use halo2curves::ff::{Field, PrimeField};
use halo2curves::fft::best_fft;
use p3_circle::{CircleDomain, CircleEvaluations};
use p3_dft::{Radix2Bowers, Radix2DFTSmallBatch, Radix2DitParallel, TwoAdicSubgroupDft};
use p3_field::{PrimeField64, TwoAdicField};
use p3_koala_bear::KoalaBear;
use p3_matrix::Matrix;
use p3_matrix::dense::RowMajorMatrix;
use p3_mersenne_31::Mersenne31;
use p3_monty_31::dft::RecursiveDft;
use support::timing::{medians, time};

use crate::lde::{Sample, check_trace, extend_against, moieties, wide_trace};
use crate::{M31, Secp, Times};

ark_ff::define_field!(modulus = "18446744069414584321", generator = "7", name = Goldilocks);

/// Plonky3 chooses its vectors when it is compiled, so a plain build would flatter us.
pub fn warn_if_scalar() {
    #[cfg(target_arch = "x86_64")]
    if !cfg!(target_feature = "avx2") && is_x86_feature_detected!("avx2") {
        eprintln!("warning: Plonky3 is not at its best without RUSTFLAGS=\"-C target-cpu=native\"");
    }
}

fn by_rows<F: ark_ff::PrimeField, P: p3_field::Field>(columns: &[Vec<F>]) -> RowMajorMatrix<P> {
    let convert = |value: F| P::from_u64(value.into_bigint().as_ref()[0]);
    let row = |row| columns.iter().map(move |column| convert(column[row]));
    RowMajorMatrix::new((0..columns[0].len()).flat_map(row).collect(), columns.len())
}

/// Plonky3's LDE onto the generator's coset, in a buffer that is already mapped.
struct CosetLde<P> {
    input: RowMajorMatrix<P>,
    log_blowup: usize,
    buffer: Vec<P>,
}

impl<P: TwoAdicField> CosetLde<P> {
    fn new(input: RowMajorMatrix<P>, log_blowup: usize) -> Self {
        warn_if_scalar();
        Self { input, log_blowup, buffer: Vec::new() }
    }

    /// Copying the input in and putting the output in natural order are not counted.
    fn time(&mut self, dft: &impl TwoAdicSubgroupDft<P>) -> f64 {
        self.buffer.clone_from(&self.input.values);
        let matrix = RowMajorMatrix::new(std::mem::take(&mut self.buffer), self.input.width);
        let mut result = None;
        let elapsed =
            time(|| result = Some(dft.coset_lde_batch(matrix, self.log_blowup, P::GENERATOR)));
        self.buffer = result.unwrap().to_row_major_matrix().values;
        elapsed
    }
}

pub fn against_fastest(times: &[f64]) -> Times {
    [times[0], times[1..].iter().copied().fold(f64::INFINITY, f64::min)]
}

/// Plonky3's EXTEND of one column is quickest over KoalaBear, another prime of 31 bits.
pub fn extend_m31() -> Times {
    let [even, odd] = moieties::<M31>(20, None);
    let (sample, mut out) = (Sample::new(&even), vec![M31::from(0); even.size()]);
    let mut theirs = CosetLde::<KoalaBear>::new(by_rows(std::slice::from_ref(&sample.values)), 0);
    let (recursive, small_batch) = (RecursiveDft::default(), Radix2DFTSmallBatch::default());
    let times = medians(|| {
        let ours = time(|| even.extend_into(&sample.values, &odd, &mut out).unwrap());
        [ours, theirs.time(&recursive), theirs.time(&small_batch)]
    });
    sample.check(&odd, &out);
    against_fastest(&times)
}

/// Both sides allocate their result. Plonky3 reads and writes rows in its transform's own order.
pub fn trace_m31() -> Times {
    warn_if_scalar();
    let (domain, columns) = (TraceDomain::<M31>::new(1 << 16).unwrap(), wide_trace::<M31>());
    let values =
        CircleEvaluations::evaluate(CircleDomain::standard(16), by_rows::<_, Mersenne31>(&columns));
    check_trace(&domain, &columns, &domain.lde_rows(&columns, 8).unwrap());
    medians(|| {
        let input = values.clone();
        [
            time(|| domain.lde_rows(&columns, 8).unwrap()),
            time(|| input.extrapolate(CircleDomain::standard(19))),
        ]
    })
}

pub fn trace_goldilocks() -> Times {
    let domain =
        Radix2Domain::new(1 << 16).unwrap().with_lde_offset(Goldilocks::GENERATOR).unwrap();
    let (columns, mut out) = (wide_trace::<Goldilocks>(), vec![Goldilocks::from(0); 32 << 19]);
    let mut theirs = CosetLde::<p3_goldilocks::Goldilocks>::new(by_rows(&columns), 3);
    let (parallel, small_batch) = (Radix2DitParallel::default(), Radix2DFTSmallBatch::default());
    let times = medians(|| {
        let ours = time(|| domain.lde_rows_into(&columns, 8, &mut out).unwrap());
        [ours, theirs.time(&parallel), theirs.time(&Radix2Bowers), theirs.time(&small_batch)]
    });
    // Both take 7 as the generator, and its powers as their roots of unity.
    let expected = theirs.buffer.iter().map(|value| Goldilocks::from(value.as_canonical_u64()));
    assert!(expected.eq(out));
    against_fastest(&times)
}

/// The baseline is an inverse transform, one pass that scales and shifts, and a forward transform.
pub fn extend_halo2curves() -> Times {
    let root = Fr::ROOT_OF_UNITY.pow_vartime([1 << (Fr::S - 20)]);
    let powers =
        |first, ratio| std::iter::successors(Some(first), move |&x| Some(x * ratio)).take(1 << 20);
    let shifts: Vec<Fr> =
        powers(Fr::TWO_INV.pow_vartime([20]), Fr::MULTIPLICATIVE_GENERATOR).collect();
    let (mut values, inverse_root): (Vec<Fr>, _) =
        (powers(root, Fr::DELTA).collect(), root.invert().unwrap());
    extend_against(moieties::<Secp>(20, None), || {
        best_fft(&mut values, inverse_root, 20);
        values.iter_mut().zip(&shifts).for_each(|(value, shift)| *value *= shift);
        best_fft(&mut values, root, 20);
    })
}

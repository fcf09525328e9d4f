//! Each method against Plonky3's own transforms.

use ecfft_lde_plonky3::FastDft;
use p3_baby_bear::BabyBear;
use p3_dft::{Layout, NaiveDft, Radix2Dit, TwoAdicSubgroupDft};
use p3_field::extension::{BinomialExtensionField, Complex};
use p3_field::{PrimeCharacteristicRing, TwoAdicField};
use p3_goldilocks::Goldilocks;
use p3_koala_bear::KoalaBear;
use p3_matrix::Matrix;
use p3_matrix::dense::{RowMajorMatrix, RowMajorMatrixViewMut};

/// Powers of the generator, which look random and lie in no subfield.
fn matrix<F: TwoAdicField>(rows: usize, width: usize) -> RowMajorMatrix<F> {
    let powers = F::GENERATOR.exp_u64(0x9E37_79B9_7F4A_7C15).powers();
    RowMajorMatrix::new(
        powers.take(rows * width).map(|power| (power + F::ONE).cube()).collect(),
        width,
    )
}

fn results<F: TwoAdicField>(
    dft: &impl TwoAdicSubgroupDft<F>,
    input: &RowMajorMatrix<F>,
) -> Vec<RowMajorMatrix<F>> {
    let (input, shift) = (|| input.clone(), F::GENERATOR);
    let mut roomy = input();
    roomy.values.reserve(3 * roomy.values.len());
    // The last row holds the leading coefficients in either layout.
    let drop_leading = |coefficients: &mut RowMajorMatrixViewMut<F>, _: Layout| {
        coefficients.row_mut(coefficients.height() - 1).fill(F::ZERO)
    };
    let evaluations = [
        dft.dft_batch(input()),
        dft.coset_dft_batch(input(), shift),
        dft.coset_dft_batch(input(), F::ZERO),
        dft.lde_batch(input(), 1),
        dft.coset_lde_batch(input(), 0, shift),
        dft.coset_lde_batch(input(), 3, shift),
        dft.coset_lde_batch(roomy, 2, shift),
        dft.coset_lde_batch_with_transform(input(), 1, shift, drop_leading),
    ];
    let coefficients = [dft.idft_batch(input()), dft.coset_idft_batch(input(), shift)];
    evaluations.map(Matrix::to_row_major_matrix).into_iter().chain(coefficients).collect()
}

fn check<F: TwoAdicField>(input: &RowMajorMatrix<F>) {
    let found = results(&FastDft::default(), input);
    let expected = match input.height() {
        ..=8 => results(&NaiveDft, input),
        _ => results(&Radix2Dit::default(), input),
    };
    for (method, (found, expected)) in found.iter().zip(&expected).enumerate() {
        assert!(found == expected, "method {method} on {}", input.dimensions());
    }
}

fn check_small_sizes<F: TwoAdicField>(widths: &[usize]) {
    for log_rows in 0..=6 {
        widths.iter().for_each(|&width| check(&matrix::<F>(1 << log_rows, width)));
    }
}

#[test]
fn from_one_row_and_one_column_up() {
    let widths = [1, 2, 3, 4, 7, 8, 9, 15, 16, 17, 33, 100];
    check_small_sizes::<KoalaBear>(&widths);
    check_small_sizes::<BabyBear>(&widths);
    check_small_sizes::<Goldilocks>(&widths);
}

#[test]
fn other_fields() {
    check_small_sizes::<p3_bn254::Bn254>(&[1, 9]);
    check_small_sizes::<Complex<p3_mersenne_31::Mersenne31>>(&[1, 9]);
}

#[test]
fn large_matrices_on_several_threads() {
    rayon::ThreadPoolBuilder::new().num_threads(3).build().unwrap().install(|| {
        check(&matrix::<KoalaBear>(1 << 12, 37));
        check(&matrix::<BabyBear>(1 << 14, 4));
        check(&matrix::<KoalaBear>(1 << 5, 2633));
        check(&matrix::<Goldilocks>(1 << 11, 21));
    });
}

#[test]
fn goldilocks_words_past_the_prime() {
    let mut input = matrix::<Goldilocks>(16, 11);
    for (value, below_the_top) in input.values.iter_mut().step_by(3).zip(0..) {
        *value = Goldilocks::from_u64(u64::MAX - below_the_top);
    }
    input.values[1] = Goldilocks::NEG_ONE + Goldilocks::ONE;
    check(&input);
}

#[test]
fn a_blowup_of_many_blocks() {
    let input = matrix::<KoalaBear>(4, 19);
    let found = FastDft::default().lde_batch(input.clone(), 7).to_row_major_matrix();
    assert_eq!(found, Radix2Dit::default().lde_batch(input, 7));
}

#[test]
fn values_in_an_extension() {
    let values = matrix::<BinomialExtensionField<KoalaBear, 4>>(32, 5);
    let expected = NaiveDft.idft_batch(values.clone());
    assert_eq!(FastDft::<KoalaBear>::default().idft_algebra_batch(values), expected);
}

#[test]
#[should_panic(expected = "power of two")]
fn a_height_that_is_no_power_of_two_panics() {
    FastDft::default().dft_batch(matrix::<KoalaBear>(3, 2));
}

//! Every backend against ark-ff, on the inputs that strain its bounds.

use ark_ff::PrimeField;
use ark_std::rand::Rng;
use num_bigint::BigUint;

use super::{Backend, Grid, GridMut, Kernel, Order, backend};
use crate::EcfftField;
use crate::field::characteristic;

fn kernels<F: EcfftField>() -> Vec<Kernel<F>> {
    let limits = [Backend::Generic, Backend::Portable, Backend::Avx2, Backend::Avx512Ifma];
    let mut kernels = limits.map(Kernel::at_most).to_vec();
    kernels.dedup_by_key(|kernel| kernel.backend());
    let emulated = backend::emulated_ifma::<F>();
    kernels.extend(emulated.map(|engine| Kernel::with_engine(Backend::Avx512Ifma, engine)));
    kernels
}

/// The integer that stores 1: the Montgomery radix.
fn stored_one<F: PrimeField>() -> F {
    F::from(BigUint::from(1u8) << (8 * size_of::<F>()))
}

/// Elements whose *stored* integers are extreme: 0, 1, `p − 1`, runs of ones, lone bits.
fn extremes<F: EcfftField + PrimeField>() -> Vec<F> {
    let (p, one) = (characteristic::<F>(), BigUint::from(1u8));
    let boundaries = (1..p.bits()).filter(|bit| bit % 52 == 0 || bit % 64 == 0 || bit % 29 == 0);
    let powers = boundaries.chain([0, p.bits() - 1]).map(|bit| &one << bit);
    let integers = powers.flat_map(|power| [&power - 1u8, &p - &power, power]);
    let radix = stored_one::<F>();
    integers.map(|integer| F::from(integer) / radix).chain([F::ONE, -F::ONE]).collect()
}

/// The oracle: the network of the definition, on ark's arithmetic.
fn naive<F: EcfftField>(values: &mut [F], twiddles: &[F], forward: bool) {
    let mut distances: Vec<usize> = (0..values.len().ilog2()).map(|layer| 1 << layer).collect();
    if !forward {
        distances.reverse();
    }
    for d in distances {
        for i in (0..values.len()).filter(|i| i & d == 0) {
            let (u, v, t) = (values[i], values[i + d], twiddles[d + i % d]);
            (values[i], values[i + d]) =
                if forward { (u + t * v, u - t * v) } else { (u + v, (u - v) * t) };
        }
    }
}

/// Runs the two networks with weights and a scale, keeping the coefficients, on `width` columns.
/// `==` on ark's types compares stored integers, so it also shows that outputs are fully reduced.
fn check_transform<F: EcfftField>(
    kernels: &[Kernel<F>],
    input: &[F],
    tables: [&[F]; 2],
    order: Order,
) {
    let ([twiddles, weights], scale) = (tables, F::from(3u8));
    let (rows, width) = (twiddles.len(), input.len() / twiddles.len());
    let row_of = |i: usize| match order {
        Order::Mirrored if rows > 1 && i >= rows / 2 => 2 * rows - 1 - 2 * i,
        Order::Mirrored => 2 * i,
        Order::Natural => i,
    };
    let (mut coefficients, mut expected) = (Vec::new(), input.to_vec());
    for (index, column) in input.chunks(rows).enumerate() {
        let mut values: Vec<F> = (0..rows).map(|i| column[row_of(i)] * weights[i]).collect();
        naive(&mut values, twiddles, false);
        values.iter_mut().for_each(|value| *value *= scale);
        coefficients.extend_from_slice(&values);
        naive(&mut values, twiddles, true);
        (0..rows).for_each(|i| expected[row_of(i) * width + index] = values[i] * weights[i]);
    }
    for kernel in kernels {
        let network = kernel.network(twiddles, Some(weights));
        let (mut kept, mut out) = (input.to_vec(), input.to_vec());
        let targets = vec![
            (GridMut::column_major(&mut kept, rows), None),
            (GridMut::row_major(&mut out, width).part(0, 1, order), Some(&network)),
        ];
        let source = Grid::column_major(input, rows).part(0, 1, order);
        kernel.transform(Some(source), Some(&network), Some(scale), targets);
        assert!(kept == coefficients && out == expected, "{} {rows}x{width}", kernel.backend());
    }
}

/// Without weights or a scale, nothing but the passes' own reductions keeps values in bounds.
fn check_bare_networks<F: EcfftField>(kernels: &[Kernel<F>], input: &[F], twiddles: &[F]) {
    let mut expected = [input.to_vec(), input.to_vec(), input.to_vec()];
    for (values, directions) in expected.iter_mut().zip([&[true][..], &[false], &[false, true]]) {
        for column in values.chunks_mut(twiddles.len()) {
            directions.iter().for_each(|&forward| naive(column, twiddles, forward));
        }
    }
    for kernel in kernels {
        let network = kernel.network(twiddles, None);
        let network = Some(&network);
        let runs = [(None, network), (network, None), (network, network)];
        for (expected, (inverse, forward)) in expected.iter().zip(runs) {
            let mut values = input.to_vec();
            let target = (GridMut::column_major(&mut values, twiddles.len()), forward);
            kernel.transform(None, inverse, None, vec![target]);
            assert!(&values == expected, "{}", kernel.backend());
        }
    }
}

pub(super) fn check_field<F: EcfftField + PrimeField>() {
    let (kernels, extremes, rng) = (kernels::<F>(), extremes::<F>(), &mut ark_std::test_rng());
    let (left, right): (Vec<F>, Vec<F>) =
        extremes.iter().flat_map(|&a| extremes.iter().map(move |&b| (a, b))).unzip();
    for kernel in &kernels {
        let mut results = [left.clone(), left.clone(), left.clone()];
        let outputs = results.each_mut().map(|result| GridMut::column(result));
        kernel.map([Grid::column(&left), Grid::column(&right)], outputs, |[a, b]| {
            [a + b, a - b, a * b]
        });
        for (i, (&a, &b)) in left.iter().zip(&right).enumerate() {
            let computed = results.each_ref().map(|result| result[i]);
            assert_eq!(computed, [a + b, a - b, a * b], "{} on {a}, {b}", kernel.backend());
        }
    }

    // Eight columns of a whole tile make the longest run of lazy steps.
    let rows = 1 << super::network::plan::MAX_LOG_TILE;
    let largest = -F::ONE / stored_one::<F>();
    let mut cell = |column: usize, row: usize| match column {
        0 => F::ZERO,
        1 => largest,
        2 => -F::ONE,
        3 => [largest, F::ZERO][row % 2],
        4 => [F::ZERO, largest][row.count_ones() as usize % 2],
        5 => extremes[0],
        6 => extremes[rng.gen_range(0..extremes.len())],
        _ => F::rand(rng),
    };
    let input: Vec<F> = (0..8 * rows).map(|i| cell(i / rows, i % rows)).collect();
    check_bare_networks(&kernels, &input, &vec![F::ONE; rows]);
    check_bare_networks(&kernels, &input, &input[7 * rows..]);
    for kernel in &kernels {
        // A table stores `t/drift`, so these twiddles are extreme as this kernel stores them.
        for stored in [&[largest][..], &extremes] {
            let twiddles: Vec<F> =
                stored.iter().cycle().take(rows).map(|&t| t * kernel.drift.0).collect();
            check_bare_networks(core::slice::from_ref(kernel), &input, &twiddles);
        }
    }
    check_transform(
        &kernels,
        &input[6 * rows..][..128],
        [&input[7 * rows..][..128]; 2],
        Order::Natural,
    );
}

#[test]
fn named_fields() {
    ark_ff::define_field!(modulus = "2147483647", generator = "7", name = M31);
    ark_ff::define_field!(modulus = "2305843009213693951", generator = "37", name = M61);
    check_field::<ark_secp256k1::Fq>();
    check_field::<ark_secp256r1::Fq>();
    check_field::<ark_bn254::Fq>();
    check_field::<ark_bls12_381::Fq>();
    check_field::<M31>();
    check_field::<M61>();
    assert_eq!(Kernel::<M31>::at_most(Backend::Portable).backend(), Backend::Portable);
}

#[test]
fn every_plan_and_layout() {
    type F = ark_secp256k1::Fq;
    let (kernels, rng) = (kernels::<F>(), &mut ark_std::test_rng());
    let mut random =
        |len: usize| (0..len).map(|_| ark_ff::UniformRand::rand(rng)).collect::<Vec<F>>();
    for log_rows in 0..=12 {
        let tables = [random(1 << log_rows), random(1 << log_rows)];
        for (width, order) in
            [(1, Order::Natural), (3, Order::Mirrored), (8, Order::Mirrored), (9, Order::Natural)]
        {
            check_transform(&kernels, &random(width << log_rows), [&tables[0], &tables[1]], order);
        }
    }
}

#[test]
fn inversion_on_both_sides_of_its_threshold() {
    type F = ark_bn254::Fq;
    for kernel in kernels::<F>() {
        for (len, first) in [(0, 1), (255, 1), (256, 1), (2059, 1), (300, 0)] {
            let values: Vec<F> = (first..first + len).map(F::from).collect();
            let expected = values.iter().map(|v| ark_ff::Field::inverse(v).unwrap_or_default());
            assert!(expected.eq(kernel.inverses(values.clone())));
        }
    }
}

//! Every backend against num-bigint, on the inputs that strain its bounds.
//!
//! A run-time prime stores each element as itself, so an extreme element is an extreme cell, and
//! comparing cells also shows that outputs are fully reduced.

use num_bigint::BigUint;

use super::network::plan::MAX_LOG_TILE;
use super::simd::WITH_STAND_INS;
use super::{Backend, Kernel, backend};
use crate::field::{Column, Field, Grid, GridMut, Order, Sampler, is_prime};

/// The widths of the backends' limbs, and of a word. Short limbs have tests of their own.
const LIMB_BITS: [u64; 3] = [44, 52, 64];

fn kernels(field: &Field) -> Vec<Kernel> {
    let fastest = Kernel::new(field);
    let mut kernels = Backend::ALL.map(|limit| fastest.with_backend(limit)).to_vec();
    // On ARM, a higher limit than NEON may select the portable kernel again.
    kernels.sort_by_key(Kernel::backend);
    kernels.dedup_by_key(|kernel| kernel.backend());
    let stand_ins = if WITH_STAND_INS { backend::stand_ins(field) } else { Vec::new() };
    // SAFETY: each engine is made for this field.
    let kernel = |(backend, engine)| unsafe { Kernel::with_engine(field, backend, engine) };
    kernels.extend(stand_ins.into_iter().map(kernel));
    kernels
}

fn column(field: &Field, values: &[BigUint]) -> Column {
    let scalar = |value| field.element(core::slice::from_ref(value)).unwrap();
    field.list(&values.iter().map(scalar).collect::<Vec<_>>())
}

fn random(field: &Field, len: usize, sampler: &mut Sampler) -> Vec<BigUint> {
    (0..len).map(|_| sampler.element(field).components().remove(0)).collect()
}

/// Elements whose stored integers are extreme: 0, 1, `p − 1`, runs of ones, lone bits.
fn extremes(field: &Field) -> Vec<BigUint> {
    let (p, one) = (field.characteristic(), BigUint::from(1u8));
    let boundaries = (1..p.bits()).filter(|bit| LIMB_BITS.iter().any(|limb| bit % limb == 0));
    let powers = [0, p.bits() - 1].into_iter().chain(boundaries).map(|bit| &one << bit);
    let integers = powers.flat_map(|power| [&power - 1u8, p - &power, power]);
    let inverse_radix = field.radix().unwrap().inverted().components().remove(0);
    integers.map(|integer| integer * &inverse_radix % p).collect()
}

/// The oracle: the network of the definition.
fn naive(p: &BigUint, values: &mut [BigUint], twiddles: &[BigUint], forward: bool) {
    let mut distances: Vec<usize> = (0..values.len().ilog2()).map(|layer| 1 << layer).collect();
    if !forward {
        distances.reverse();
    }
    for d in distances {
        for i in (0..values.len()).filter(|i| i & d == 0) {
            let (u, v, t) = (&values[i], &values[i + d], &twiddles[d + i % d]);
            (values[i], values[i + d]) = if forward {
                let product = t * v % p;
                ((u + &product) % p, (u + p - product) % p)
            } else {
                ((u + v) % p, (u + p - v) * t % p)
            };
        }
    }
}

/// Runs the two networks with weights and a scale, keeping the coefficients, on `width` columns.
fn check_transform(kernels: &[Kernel], input: &[BigUint], tables: [&[BigUint]; 2], order: Order) {
    let ([twiddles, weights], field) = (tables, kernels[0].field());
    let (p, rows, width) = (field.characteristic(), twiddles.len(), input.len() / twiddles.len());
    let row_of = |i: usize| match order {
        Order::Mirrored if rows > 1 && i >= rows / 2 => 2 * rows - 1 - 2 * i,
        Order::Mirrored => 2 * i,
        Order::Natural => i,
    };
    let (mut coefficients, mut expected) = (Vec::new(), input.to_vec());
    for (index, column) in input.chunks(rows).enumerate() {
        let mut values: Vec<_> = (0..rows).map(|i| &column[row_of(i)] * &weights[i] % p).collect();
        naive(p, &mut values, twiddles, false);
        values.iter_mut().for_each(|value| *value = &*value * 3u8 % p);
        coefficients.extend_from_slice(&values);
        naive(p, &mut values, twiddles, true);
        (0..rows).for_each(|i| expected[row_of(i) * width + index] = &values[i] * &weights[i] % p);
    }
    let [input, twiddles, weights, coefficients, expected] =
        [input, twiddles, weights, &coefficients, &expected].map(|values| column(field, values));
    for kernel in kernels {
        let network = kernel.network(twiddles.cells(), Some(weights.cells())).unwrap();
        let [mut kept, mut out] = [(); 2].map(|()| input.cells().to_column().unwrap());
        let targets = vec![
            (GridMut::column_major(&mut kept, rows), None),
            (GridMut::row_major(&mut out, width).part(0, 1, order), Some(&network)),
        ];
        let source = Grid::column_major(&input, rows).part(0, 1, order);
        kernel.transform(Some(source), Some(&network), Some(&field.integer(3)), targets);
        let is_right = kept.cells() == coefficients.cells() && out.cells() == expected.cells();
        assert!(is_right, "{} {rows}x{width} modulo {p}", kernel.backend());
    }
}

/// Without weights or a scale, nothing but the passes' own reductions keeps values in bounds.
/// The oracle is the first kernel, which `check_transform` holds against num-bigint.
fn check_bare_networks(kernels: [&Kernel; 2], input: &Column, twiddles: &Column) {
    let [expected, found] = kernels.map(|kernel| {
        let network = kernel.network(twiddles.cells(), None).unwrap();
        let network = Some(&network);
        [(None, network), (network, None), (network, network)].map(|(inverse, forward)| {
            let mut values = input.cells().to_column().unwrap();
            let target = (GridMut::column_major(&mut values, twiddles.len()), forward);
            kernel.transform(None, inverse, None, vec![target]);
            values
        })
    });
    let is_right = expected.iter().zip(&found).all(|(a, b)| a.cells() == b.cells());
    assert!(is_right, "{} modulo {}", kernels[1].backend(), input.cells().field().characteristic());
}

fn check_formulas(kernels: &[Kernel], extremes: &[BigUint]) {
    let (field, p) = (kernels[0].field(), kernels[0].field().characteristic());
    let partners = extremes.iter().step_by(extremes.len().div_ceil(24));
    let pairs: Vec<_> = partners.flat_map(|a| extremes.iter().map(move |b| (a, b))).collect();
    let of_pairs = |f: &dyn Fn(&BigUint, &BigUint) -> BigUint| {
        column(field, &pairs.iter().map(|(a, b)| f(a, b) % p).collect::<Vec<_>>())
    };
    let (left, right) = (of_pairs(&|a, _| a.clone()), of_pairs(&|_, b| b.clone()));
    let expected = [
        of_pairs(&|a, b| a + b),
        of_pairs(&|a, b| a + p - b),
        of_pairs(&|a, b| a * b),
        of_pairs(&|a, b| (a * a + b) * (a + p - b) + 5u8),
    ];
    for kernel in kernels {
        let mut results = [(); 4].map(|()| field.zeros(pairs.len()).unwrap());
        let outputs = results.each_mut().map(GridMut::column);
        kernel.map([Grid::column(&left), Grid::column(&right)], outputs, |[a, b]| {
            [a + b, a - b, a * b, (a * a + b) * (a - b) + &field.integer(5)]
        });
        let is_right = results.iter().zip(&expected).all(|(a, b)| a.cells() == b.cells());
        assert!(is_right, "{} modulo {p}", kernel.backend());
    }
}

/// The quick check: formulas on extreme values, and one small transform.
fn check_field(field: &Field) -> Vec<Kernel> {
    let (kernels, sampler) = (kernels(field), &mut Sampler(1));
    check_formulas(&kernels, &extremes(field));
    let [input, twiddles, weights] = [(); 3].map(|()| random(field, 128, sampler));
    check_transform(&kernels, &input, [&twiddles, &weights], Order::Natural);
    kernels
}

/// Eight columns fill every backend's lanes, so they run as one tile of `2^log_rows` rows. Eight
/// layers reach the limit of any headroom but secp256k1's.
fn strain_field(field: &Field, log_rows: u32) {
    let (kernels, extremes, sampler) = (check_field(field), extremes(field), &mut Sampler(2));
    let (rows, [zero, largest]) = (1 << log_rows, [&extremes[0], &extremes[1]]);
    let noise = random(field, rows, sampler);
    let mut cell = |column: usize, row: usize| match column {
        0 => zero,
        1 => largest,
        2 => &extremes[3],
        3 => [largest, zero][row % 2],
        4 => [zero, largest][row.count_ones() as usize % 2],
        5 => [largest, zero][2 * row / rows],
        6 => &extremes[sampler.word() as usize % extremes.len()],
        _ => &noise[row],
    };
    let input =
        column(field, &(0..8 * rows).map(|i| cell(i / rows, i % rows).clone()).collect::<Vec<_>>());
    // The portable kernel is fully reduced at every step, and far quicker than the generic one.
    let Some((oracle, others)) = kernels[1..].split_first() else { return };
    for kernel in others {
        // A table stores `t/drift`, so these twiddles are extreme as this kernel stores them.
        let as_stored = |stored: &[BigUint]| {
            let stored =
                column(field, &stored.iter().cycle().take(rows).cloned().collect::<Vec<_>>());
            kernel.compute([stored.cells()], |[t]| t * &kernel.drift().0).unwrap()
        };
        let ones = kernel.repeat(&field.one(), rows).unwrap();
        for twiddles in [ones, as_stored(&extremes[1..2]), as_stored(&extremes)] {
            check_bare_networks([oracle, kernel], &input, &twiddles);
        }
    }
    let tile = [&noise[..], &extremes.iter().cycle().take(rows).cloned().collect::<Vec<_>>()];
    check_transform(&kernels[1..2], &[tile[1]; 8].concat(), tile, Order::Natural);
}

fn prime_near(start: BigUint, upwards: bool) -> Field {
    let step = |n: &BigUint| Some(if upwards { n + 2u8 } else { n - 2u8 });
    let mut odd_numbers = core::iter::successors(Some(start | BigUint::from(1u8)), step);
    Field::prime(&odd_numbers.find(is_prime).unwrap()).unwrap()
}

/// The primes on either side of `2^bits`.
fn neighbours(bits: u64) -> impl Iterator<Item = Field> {
    let power = BigUint::from(1u8) << bits;
    let above = (bits < 1024).then(|| prime_near(power.clone(), true));
    [prime_near(power - 1u8, false)].into_iter().chain(above)
}

#[test]
fn random_primes_on_both_sides_of_every_limb_and_word_boundary() {
    let sampler = &mut Sampler(3);
    let is_boundary = |bits: &u64| {
        LIMB_BITS.iter().chain(&[31, 32]).any(|limb| bits == limb)
            || LIMB_BITS.iter().any(|limb| bits.is_multiple_of(*limb))
    };
    for bits in (2..=1024)
        .filter(is_boundary)
        .flat_map(|bits| [bits, bits + 1])
        .filter(|&bits| bits <= 1024)
    {
        let noise = BigUint::new((0..32).map(|_| sampler.word() as u32).collect()) >> (1026 - bits);
        let field = prime_near(noise | BigUint::from(3u8) << (bits - 2), false);
        assert_eq!(field.characteristic().bits(), bits);
        check_field(&field);
    }
}

#[test]
fn extreme_primes_at_every_switch_of_limbs_or_method() {
    // Limbs are added after `52k − 4` and `44k − 3` bits. At 254, IFMA's headroom is at its least.
    let switches = [64, 85, 128, 192, 217, 254, 256, 320, 349, 384];
    switches.into_iter().flat_map(neighbours).for_each(|field| strain_field(&field, 8));
}

#[test]
fn named_fields() {
    ark_ff::define_field!(modulus = "2147483647", generator = "7", name = M31);
    ark_ff::define_field!(modulus = "2305843009213693951", generator = "37", name = M61);
    let fields = [
        Field::of::<ark_secp256k1::Fq>(),
        Field::of::<ark_secp256r1::Fq>(),
        Field::of::<ark_bn254::Fq>(),
        Field::of::<ark_bls12_381::Fq>(),
        Field::of::<M31>(),
        Field::of::<M61>(),
    ];
    for (field, log_rows) in fields.into_iter().zip([MAX_LOG_TILE, 8, 8, 8, 8, 8]) {
        strain_field(&field.unwrap(), log_rows);
    }
    // These have the least headroom, and reach its limit in fewer layers.
    for bits in [521u32, 1024] {
        strain_field(&prime_near((BigUint::from(1u8) << bits) - 1u8, false), 5);
    }
    let portable = Kernel::of::<M31>().unwrap().with_backend(Backend::Portable);
    assert_eq!(portable.backend(), Backend::Portable);
}

#[test]
fn every_plan_and_layout() {
    let field = Field::of::<ark_secp256k1::Fq>().unwrap();
    let (kernels, sampler) = (kernels(&field), &mut Sampler(4));
    for log_rows in 0..=12 {
        let tables = [(); 2].map(|()| random(&field, 1 << log_rows, sampler));
        for (width, order) in
            [(1, Order::Natural), (3, Order::Mirrored), (8, Order::Mirrored), (9, Order::Natural)]
        {
            let input = random(&field, width << log_rows, sampler);
            check_transform(&kernels, &input, [&tables[0], &tables[1]], order);
        }
    }
}

/// A large table keeps the multiples of several stages, whose number and sizes follow the width.
#[test]
fn tables_with_the_multiples_of_several_stages() {
    let sampler = &mut Sampler(5);
    for field in [Field::of::<ark_secp256k1::Fq>(), Field::of::<ark_bls12_381::Fq>()] {
        let field = field.unwrap();
        let [input, twiddles] = [(); 2].map(|()| column(&field, &random(&field, 1 << 13, sampler)));
        let kernels = kernels(&field);
        for kernel in &kernels[2..] {
            check_bare_networks([&kernels[1], kernel], &input, &twiddles);
        }
    }
}

/// Short columns are taken several at a time, and neighbouring columns of a wide matrix together.
#[test]
fn formulas_on_short_columns_and_on_wide_rows() {
    let field = Field::of::<ark_secp256k1::Fq>().unwrap();
    let (p, values) = (field.characteristic(), random(&field, 7 * 203, &mut Sampler(6)));
    let input = column(&field, &values);
    let squared = |x: &BigUint| x.modpow(&8u8.into(), p);
    for kernel in kernels(&field) {
        for rows in [1, 2, 3, 4, 8, 16, 32, 64] {
            let len = 384 + rows * (128 / rows / 2);
            let (matrix, mut out) = (input.range(..len), field.zeros(len).unwrap());
            let inputs = [Grid::column_major(matrix, rows), Grid::column(input.range(..rows))];
            let output = GridMut::row_major(&mut out, len / rows);
            kernel.map(inputs, [output], |[x, y]| [x.pow(&[8]) + y]);
            let cell = |i: usize| (i / (len / rows), i % (len / rows));
            let sum = |(row, column): (usize, usize)| {
                (squared(&values[column * rows + row]) + &values[row]) % p
            };
            let expected: Vec<_> = (0..len).map(cell).map(sum).collect();
            assert!(
                out.cells() == column(&field, &expected).cells(),
                "{} {rows}",
                kernel.backend()
            );
        }
        let (wide, mut out) = (Grid::row_major(&input, 7).each_column(), field.zeros(203).unwrap());
        let inputs = [0, 1, 2, 6, 4, 5].map(|index| wide[index].clone());
        kernel.map(inputs, [GridMut::column(&mut out)], |[a, b, c, g, e, f]| {
            [(a * b - c) * g + e * f]
        });
        let of_row = |x: &[BigUint]| ((&x[0] * &x[1] + p - &x[2]) * &x[6] + &x[4] * &x[5]) % p;
        let expected: Vec<_> = values.chunks(7).map(of_row).collect();
        assert!(out.cells() == column(&field, &expected).cells(), "{}", kernel.backend());
    }
}

#[test]
fn inversion_on_both_sides_of_its_threshold() {
    let field = Field::of::<ark_bn254::Fq>().unwrap();
    let p = field.characteristic();
    for (len, first) in [(0, 1u32), (23, 1), (24, 1), (64, 1), (2059, 1), (300, 0), (5, 0)] {
        let values: Vec<BigUint> = (first..first + len).map(BigUint::from).collect();
        let expected: Vec<_> = values.iter().map(|value| value.modpow(&(p - 2u8), p)).collect();
        for kernel in kernels(&field) {
            let inverses = kernel.inverses(column(&field, &values)).unwrap();
            assert_eq!(inverses.cells(), column(&field, &expected).cells());
        }
    }
}

/// Each column starts one row after the one before, in the same vector. So neighbouring columns have
/// adjacent cells, although no pointer into one column's slice may reach all of the next.
#[test]
fn input_columns_that_overlap() {
    for field in [(1u64 << 31) - 1, (1 << 61) - 1].map(|p| Field::prime(&p.into()).unwrap()) {
        let (rows, width, sampler) = (64, 19, &mut Sampler(7));
        let [values, twiddles] = [rows + width, rows].map(|len| random(&field, len, sampler));
        let mut expected = vec![BigUint::ZERO; rows * width];
        for first in 0..width {
            let mut window = values[first..first + rows].to_vec();
            naive(field.characteristic(), &mut window, &twiddles, true);
            expected[first..].iter_mut().step_by(width).zip(window).for_each(|(to, x)| *to = x);
        }
        let [values, twiddles, expected] = [values, twiddles, expected].map(|x| column(&field, &x));
        for kernel in kernels(&field) {
            let source =
                Grid::of_columns((0..width).map(|first| values.range(first..first + rows)));
            let network = kernel.network(twiddles.cells(), None).unwrap();
            let mut out = field.zeros(rows * width).unwrap();
            let target = (GridMut::row_major(&mut out, width), Some(&network));
            kernel.transform(Some(source), None, None, vec![target]);
            assert!(out.cells() == expected.cells(), "{}", kernel.backend());
        }
    }
}

//! The tables against their definitions, and blocks against whole columns.

use super::{Contents, Tables};
use crate::Backend;
use crate::curve::{Curve, Point};
use crate::field::{Column, Field, GridMut, Scalar};
use crate::kernel::{Kernel, Network};

const CONTENTS: [Contents; 3] = [Contents::Twiddles, Contents::Weighted, Contents::Trace];

/// Primes for each engine and each kind of product, on every backend.
fn curves() -> Vec<Curve> {
    let word = |prime: u64| Kernel::new(&Field::prime(&prime.into()).unwrap());
    let kernels = [
        Kernel::of::<ark_secp256k1::Fq>().unwrap(),
        Kernel::of::<ark_bn254::Fq>().unwrap(),
        word((1 << 31) - 1),
        word((1 << 61) - 1),
    ];
    let curves = kernels.map(|kernel| Curve::builtin(&kernel).unwrap());
    let backends = [Backend::Portable, Backend::Avx2, Backend::Avx512Ifma];
    curves.iter().flat_map(|curve| backends.map(|backend| curve.with_backend(backend))).collect()
}

/// The weight, and the twiddles from the widest layer's on, of one row of a forward network.
fn definitions(curve: &Curve, k: u32, row: usize) -> (Scalar, Point, Vec<Scalar>) {
    let point = curve.walk(curve.offset(), k, row);
    let fractions = curve.twiddle_fractions(&point.x, k);
    let weight = fractions.iter().fold(curve.field().one(), |product, (d, _)| product * d);
    (weight, point, fractions.iter().map(|(d, n)| n * d.inverted()).collect())
}

#[test]
fn columns_match_the_definitions() {
    for (curve, log_size) in curves().iter().flat_map(|c| [1, 2, 3, 6].map(|size| (c, size))) {
        for (contents, inverse) in CONTENTS.into_iter().flat_map(|c| [(c, false), (c, true)]) {
            let tables = Tables::new(curve, curve.offset(), log_size, contents, inverse).unwrap();
            let (twiddles, weights) = tables.columns().unwrap();
            let k = log_size - u32::from(contents == Contents::Trace);
            let directed = |value: Scalar| if inverse { value.inverted() } else { value };
            for row in 0..1 << k {
                let (weight, Point { x, y }, mut expected) = definitions(curve, k, row);
                if contents == Contents::Trace {
                    expected.insert(0, y * x.inverted());
                }
                let distances = (0..log_size).rev().map(|layer| 1 << layer);
                for (distance, twiddle) in distances.zip(expected).filter(|(d, _)| row < *d) {
                    assert_eq!(twiddles.get(distance + row), directed(twiddle));
                }
                if let Some(weights) = &weights {
                    let scale = curve.field().integer(if inverse { 1 << k } else { 1 });
                    assert_eq!(weights.get(row), directed(weight * scale));
                }
            }
        }
    }
}

#[test]
fn blocks_give_the_network_that_columns_do() {
    const LOG_SIZE: u32 = 14;
    for (index, curve) in curves().iter().enumerate() {
        let kernel = curve.kernel();
        assert!(kernel.blocking(LOG_SIZE).is_some());
        let input = super::coset_xs(curve, curve.offset(), LOG_SIZE, LOG_SIZE).unwrap();
        let output = |network: Network| {
            let mut values = input.cells().to_column().unwrap();
            let target = (GridMut::column(&mut values), Some(&network));
            kernel.transform(None, None, None, vec![target]);
            values
        };
        for contents in [Contents::Weighted, Contents::Trace] {
            let tables = Tables::new(curve, curve.offset(), LOG_SIZE, contents, index % 2 == 1);
            let (tables, (twiddles, weights)) =
                tables.and_then(|t| t.columns().map(|c| (t, c))).unwrap();
            let whole = kernel.network(twiddles.cells(), weights.as_ref().map(Column::cells));
            assert!(output(tables.network().unwrap()).cells() == output(whole.unwrap()).cells());
        }
    }
}

//! The trace domain against the definition of its functions.

mod common;

use ark_ff::Zero;
use common::*;
use ecfft_lde::{Curve, Error, Lde, TraceDomain};

#[test]
fn every_size_on_every_backend_matches_the_definition() {
    let curve = Curve::<Secp>::builtin().unwrap();
    for log_size in 0..=12 {
        let (size, column) = (1 << log_size, random(1 << log_size, log_size));
        let (oracle, lde_points) =
            (TraceOracle::new(&curve, size), TraceDomain::new(4 * size).unwrap());
        let results = BACKENDS.map(|backend| {
            TraceDomain::with_curve(&curve.with_backend(backend), size)
                .unwrap()
                .lde(&column, 4)
                .unwrap()
        });
        assert!(results.iter().all(|result| *result == results[0]));
        for position in (0..4 * size).step_by(size / 16 * 2 + 1) {
            assert_eq!(results[0][position], oracle.value_at(&column, lde_points.point(position)));
        }
    }
}

#[test]
fn every_shape_agrees_and_the_next_row_is_blowup_positions_on() {
    for (size, blowup, width) in [(1, 4, 1), (2, 256, 2), (8, 1, 3), (64, 8, 9), (2048, 2, 17)] {
        let domain = TraceDomain::<Secp>::new(size).unwrap();
        let mut columns: Vec<_> =
            (0..width).map(|seed| random::<Secp>(size, seed as u64)).collect();
        let (rows, oracle) =
            (domain.lde_rows(&columns, blowup).unwrap(), TraceOracle::new(domain.curve(), size));
        let last = domain.lde_domain(blowup).unwrap().point(size * blowup - 1);
        assert_eq!(rows[rows.len() - 1], oracle.value_at(&columns[width - 1], last));

        let (cosets, mut out) =
            (domain.lde_cosets(&columns, blowup).unwrap(), random(size * width, 0));
        for coset in 0..blowup {
            cosets.write(coset, &mut out).unwrap();
            for (position, row) in cosets.positions(coset).unwrap().zip(out.chunks(width)) {
                assert_eq!(row, &rows[position * width..][..width]);
            }
        }

        columns.iter_mut().for_each(|column| column.rotate_left(1));
        for (index, next) in domain.lde_columns(&columns, blowup).unwrap().iter().enumerate() {
            let shifted = (0..next.len()).map(|i| rows[(i + blowup) % next.len() * width + index]);
            assert!(shifted.eq(next.iter().copied()));
        }
    }
}

#[test]
fn points_and_values_anywhere() {
    for size in [1, 2, 32, 2048] {
        let domain = TraceDomain::<Secp>::new(size).unwrap();
        let (oracle, mut column) = (TraceOracle::new(domain.curve(), size), random(size, 1));
        assert!((0..size.min(40)).all(|row| domain.point(row) == oracle.points[row]));
        assert_eq!(
            domain.evaluate_at(&[&column], domain.point(size - 1)).unwrap(),
            [column[size - 1]]
        );

        let z = random_point(domain.curve(), 2);
        assert_eq!(domain.evaluate_at(&[&column], z).unwrap(), [oracle.value_at(&column, z)]);
        let next = domain.evaluate_at(&[&column], domain.next_point(z).unwrap()).unwrap();
        column.rotate_left(1);
        assert_eq!(next, [oracle.value_at(&column, z)]);
    }
}

#[test]
fn the_vanishing_function_is_zero_on_the_rows_alone() {
    let (domain, larger) = (TraceDomain::<Secp>::new(16).unwrap(), TraceDomain::new(32).unwrap());
    let vanishes = |point| domain.evaluate_vanishing_function(point).unwrap().is_zero();
    assert!((0..16).all(|row| vanishes(domain.point(row))));
    assert!(!(0..32).any(|row| vanishes(larger.point(row))));
}

#[test]
fn bad_input_is_a_clear_error() {
    for size in [0, 3] {
        assert_eq!(TraceDomain::<Secp>::new(size), Err(Error::NotPowerOfTwo { size }));
    }
    assert!(matches!(TraceDomain::<Secp>::new(1 << 36), Err(Error::DomainTooLarge { .. })));
    let (domain, column) = (TraceDomain::<Secp>::new(8).unwrap(), random(8, 0));
    let off_curve = ecfft_lde::Point::new(1.into(), 1.into());
    assert_eq!(domain.evaluate_at(&[&column], off_curve), Err(Error::NotOnCurve));
    for smaller in [1, 2, 4] {
        let pole = TraceDomain::new(smaller).unwrap().point(0);
        assert_eq!(domain.evaluate_at(&[&column], pole), Err(Error::Pole));
    }
}

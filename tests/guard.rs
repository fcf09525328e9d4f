//! The memory guard, and tables under many threads. The allocator's counters and the limit are
//! global, so this is a single test.

mod common;

use std::process::Command;

use ark_poly::DenseUVPolynomial;
use ark_poly::univariate::DensePolynomial;
use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};
use common::*;
use ecfft_lde::*;
use peak_alloc::PeakAlloc;
use rayon::prelude::*;

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

const SIZE: usize = 1 << 15;

/// Tiles and registers, which the estimates leave out.
const TILES: usize = 1 << 20;

/// Set in a copy of this program that runs under `ulimit`.
const CHILD: &str = "ECFFT_LDE_TEST_ULIMIT";

type Work<'a, T> = &'a dyn Fn(&T) -> Result<(), Error>;

/// The least limit under which `work` runs must be close to its true peak, with tables and without.
fn check_estimate<T>(name: &str, fresh: &dyn Fn() -> T, work: Work<T>) {
    let mut subject = fresh();
    for is_cold in [true, false] {
        let mut estimate = 0;
        let used = loop {
            set_memory_limit(Some(estimate as u64));
            let before = ALLOCATOR.current_usage();
            ALLOCATOR.reset_peak_usage();
            let outcome = work(&subject);
            set_memory_limit(None);
            match outcome {
                Ok(()) => break ALLOCATOR.peak_usage() - before,
                Err(Error::OutOfMemory { bytes }) => estimate = bytes as usize,
                Err(other) => panic!("{name}: {other}"),
            }
            if is_cold {
                subject = fresh();
            }
        };
        let is_close = 4 * used <= 5 * estimate + 4 * TILES && 4 * estimate <= 5 * used + 4 * TILES;
        assert!(is_close, "{name}, cold {is_cold}: estimated {estimate}, used {used}");
    }
}

fn estimates_are_true() {
    let (values, z) = (&random::<Secp>(SIZE, 0), Secp::from(7));
    let half = &DensePolynomial::from_coefficients_slice(&values[..SIZE / 2]);
    let on_domain = |name, work: Work<PolyDomain<Secp>>| {
        check_estimate(name, &|| PolyDomain::new(SIZE).unwrap(), work)
    };
    on_domain("lde", &|d| d.lde(values, 8).map(drop));
    on_domain("extend", &|d| d.extend(values, &d.lde_domain(2)?.moieties().unwrap()[1]).map(drop));
    on_domain("fft", &|d| d.fft(values).map(drop));
    on_domain("short fft", &|d| d.fft(&values[..SIZE / 8]).map(drop));
    on_domain("ifft", &|d| d.ifft(values).map(drop));
    on_domain("degree", &|d| d.degree(values).map(drop));
    on_domain("lagrange", &|d| d.evaluate_all_lagrange_coefficients(z).map(drop));
    on_domain("modulus", &|d| Modulus::new(d, half).map(drop));
    check_estimate("trace", &|| TraceDomain::new(SIZE).unwrap(), &|d| {
        d.lde_rows(&[values; 3], 4).map(drop)
    });
    check_estimate("staged", &|| TraceDomain::new(8).unwrap(), &|d| {
        d.lde(&values[..8], SIZE).map(drop)
    });
    let on_roots = random::<ark_bn254::Fr>(4 * SIZE, 0);
    check_estimate("radix 2", &|| Radix2Domain::new(4 * SIZE).unwrap(), &|d| {
        d.fft(&on_roots).map(drop)
    });

    let on_ring =
        |name, work: Work<PolyRing<Secp>>| check_estimate(name, &|| PolyRing::new().unwrap(), work);
    on_ring("product", &|ring| ring.mul(half, half).map(drop));
    on_ring("roots", &|ring| ring.polynomial_from_roots(values).map(drop));
    on_ring("point set", &|ring| PointSet::new(ring, values).map(drop));
    let whole = &DensePolynomial::from_coefficients_slice(values);
    on_ring("division", &|ring| ring.div_rem(whole, half).map(drop));
    let [a, b] = [1, 2].map(|seed| DensePolynomial::from_coefficients_vec(random(SIZE / 4, seed)));
    on_ring("gcd", &|ring| ring.gcd(&a, &b).map(drop));
    let scalars = &random::<ark_bn254::Fr>(SIZE, 0);
    let curveless = || PointSet::new(&PolyRing::new().unwrap(), scalars).unwrap();
    check_estimate("set without a curve", &|| (), &|()| {
        PointSet::new(&PolyRing::new()?, scalars).map(drop)
    });
    check_estimate("interpolation", &curveless, &|set| set.interpolate(scalars).map(drop));
    let on_integers = || ReedSolomon::on_integers(z, SIZE, 4 * SIZE).unwrap();
    check_estimate("integers", &on_integers, &|code| code.encode(values).map(drop));
    let on_code = |name, work: Work<ReedSolomon<Secp>>| {
        check_estimate(name, &|| ReedSolomon::new(SIZE, 4 * SIZE).unwrap(), work)
    };
    on_code("encode", &|code| code.encode(values).map(drop));
    on_code("decoder", &|code| code.decoder(&(SIZE..2 * SIZE).collect::<Vec<_>>()).map(drop));
}

fn racing_workers_build_each_table_once() {
    let (values, domain) = (random::<Secp>(SIZE, 0), PolyDomain::<Secp>::new(SIZE).unwrap());
    let mut outputs = vec![vec![Secp::from(0); 4 * SIZE]; 8];
    let before = ALLOCATOR.current_usage();
    let mut run = || {
        ALLOCATOR.reset_peak_usage();
        outputs.par_iter_mut().for_each(|out| domain.lde_into(&values, 4, out).unwrap());
        ALLOCATOR.peak_usage() - before + 8 * 4 * 32 * SIZE
    };
    let (cold, warm) = on_threads(8, || (run(), run()));
    assert!(100 * cold <= 115 * warm, "{cold} against {warm}");
    // EXIT's tables are built from one another.
    on_threads(8, || (0..16).into_par_iter().for_each(|_| drop(domain.ifft(&values).unwrap())));
}

fn deserializing_keeps_nothing() {
    let stored = |seed| {
        let mut bytes = Vec::new();
        (Curve::<M61>::search(3, seed).unwrap(), 2 + 60 * (seed as u32 % 2))
            .serialize_compressed(&mut bytes)
            .unwrap();
        bytes
    };
    let inputs: Vec<_> = (0..100).map(stored).collect();
    let before = ALLOCATOR.current_usage();
    let accepted =
        inputs.iter().filter(|bytes| ArkDomain::<M61>::deserialize_compressed(&bytes[..]).is_ok());
    assert_eq!(accepted.count(), 50);
    assert!(ALLOCATOR.current_usage() <= before + 4096);
}

/// Each request is below the limit, but not beside what the process holds.
fn ask_for_too_much() {
    let held = std::hint::black_box(Vec::<u8>::with_capacity(200 << 20));
    let (column, domain) =
        (vec![Secp::from(1); 1 << 14], TraceDomain::<Secp>::new(1 << 14).unwrap());
    for limit in [None, Some(u64::MAX)] {
        set_memory_limit(limit);
        assert!(matches!(domain.lde_rows(&[&column; 64], 8), Err(Error::OutOfMemory { .. })));
        assert_eq!(domain.lde(&column, 8).unwrap()[5], Secp::from(1));
    }
    drop(held);
}

fn ulimits_give_errors() {
    for flag in ["-v", "-d"].into_iter().filter(|_| cfg!(target_os = "linux")) {
        let mut child = Command::new("sh");
        child.args(["-c", &format!("ulimit {flag} 440000 && exec \"$0\"")]);
        child.arg(std::env::current_exe().unwrap());
        let output = child
            .envs([(CHILD, "1"), ("RAYON_NUM_THREADS", "1"), ("MALLOC_ARENA_MAX", "1")])
            .output()
            .unwrap();
        assert!(
            output.status.success() && String::from_utf8_lossy(&output.stdout).contains("1 passed"),
            "{output:?}"
        );
    }
}

#[test]
fn the_guard_tells_the_truth() {
    if std::env::var_os(CHILD).is_some() {
        return ask_for_too_much();
    }
    on_threads(1, estimates_are_true);
    racing_workers_build_each_table_once();
    on_threads(1, deserializing_keeps_nothing);
    ulimits_give_errors();
}

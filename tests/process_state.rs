//! The library in a process that has changed its floating-point mode, forks, or cannot start threads.
//!
//! Pools and static tables are made once in a process, so each case runs in a new one.
#![cfg(all(
    target_os = "linux",
    target_env = "gnu",
    any(target_arch = "x86_64", target_arch = "aarch64")
))]

use std::process::Command;
use std::time::Duration;

use ecfft_lde::Backend;
use ecfft_lde::dynamic::{BigUint, Column, Domain, Field, PolyDomain, PolyRing};

unsafe extern "C" {
    safe fn fesetround(direction: i32) -> i32;
    safe fn fegetround() -> i32;
}

/// Downward, upward and toward zero, in some order.
const DIRECTIONS: [i32; 3] = if cfg!(target_arch = "x86_64") {
    [1 << 10, 2 << 10, 3 << 10]
} else {
    [1 << 22, 2 << 22, 3 << 22]
};

/// Calls `case` with each of `0..count`, in a process of its own that has these variables set.
fn in_new_processes(count: usize, variables: &[(&str, &str)], case: fn(usize)) {
    if let Ok(index) = std::env::var("PROCESS_STATE_CASE") {
        return case(index.parse().unwrap());
    }
    for index in 0..count {
        let output = Command::new(std::env::current_exe().unwrap())
            .args(["--exact", std::thread::current().name().unwrap(), "--nocapture"])
            .env("PROCESS_STATE_CASE", index.to_string())
            .envs(variables.iter().copied())
            .output()
            .unwrap();
        let [out, errors] =
            [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
        assert!(out.contains("1 passed") && errors.is_empty(), "case {index}: {out}{errors}");
    }
}

/// `(Σ c·x^i)²` has the coefficients `c², 2c², …, len·c², …, c²`.
fn check_square(ring: &PolyRing, len: usize) {
    let (field, p) = (ring.field(), ring.field().modulus());
    let c = p / 3u8;
    let factor = Column::from_integers(field, vec![c.clone(); len]).unwrap();
    let square = &c * &c % p;
    let expected = (1..2 * len).map(|i| &square * i.min(2 * len - i) % p);
    assert!(ring.mul(&factor, &factor).unwrap().integers().eq(expected), "{}", field.backend());
}

/// The values of a cubic extend to its values on the other half of a domain.
fn check_extend(field: &Field, size: usize) {
    let cubic_on = |domain: &PolyDomain| {
        let cubic = |x: BigUint| (x.pow(3) + 5u8) % field.modulus();
        Column::from_integers(field, domain.points().unwrap().integers().map(cubic)).unwrap()
    };
    let [even, odd] = PolyDomain::new(field, 2 * size).unwrap().moieties().unwrap();
    assert!(even.extend(&cubic_on(&even), &odd).unwrap() == cubic_on(&odd), "{}", field.backend());
}

#[test]
fn every_rounding_direction_on_every_thread() {
    in_new_processes(6, &[("RAYON_NUM_THREADS", "3")], |case| {
        let direction = DIRECTIONS[case % 3];
        assert_eq!(fesetround(direction), 0);
        // The pool's threads inherit the mode. In half of the cases the caller then leaves it.
        rayon::ThreadPoolBuilder::new().build_global().unwrap();
        let own = if case < 3 { direction } else { 0 };
        fesetround(own);
        for name in ["secp256k1", "bn254"] {
            for backend in [Backend::Portable, Backend::Avx2, Backend::Avx512] {
                let field = name.parse::<Field>().unwrap().with_backend(backend);
                for size in [4, 1 << 12] {
                    check_extend(&field, size);
                    check_square(&PolyRing::new(&field), 100.max(size));
                }
            }
        }
        // `fegetround` may read another register than the one that arithmetic obeys.
        let tenth = |sign: f64| std::hint::black_box(sign) / std::hint::black_box(10.0);
        let after = std::hint::black_box([tenth(1.0), tenth(-1.0)]);
        assert_eq!(fegetround(), own);
        assert_eq!(after == [0.1, -0.1], own == 0);
    });
}

#[test]
fn a_child_that_is_forked_during_the_first_product() {
    in_new_processes(1, &[], |_| {
        let field: Field = "2^1024-105".parse().unwrap();
        let (start, started) = std::sync::mpsc::channel();
        let worker = std::thread::spawn({
            let ring = PolyRing::new(&field);
            move || {
                start.send(()).unwrap();
                check_square(&ring, 600)
            }
        });
        // `std` holds a lock while a thread starts, which a child's threads would wait for.
        started.recv().unwrap();
        let mut children = Vec::new();
        while children.is_empty() || !worker.is_finished() && children.len() < 16 {
            // SAFETY: the child only computes, and exits without returning.
            match unsafe { libc::fork() } {
                0 => unsafe {
                    libc::alarm(60);
                    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
                        check_square(&PolyRing::new(&field), 600)
                    }));
                    libc::_exit(outcome.is_err().into())
                },
                child => children.push(child),
            }
            std::thread::sleep(Duration::from_micros(300));
        }
        for child in children {
            let mut status = -1;
            // SAFETY: it writes only to `status`.
            unsafe { libc::waitpid(child, &mut status, 0) };
            assert_eq!(status, 0);
        }
        worker.join().unwrap();
    });
}

fn limit(resource: libc::__rlimit_resource_t, bytes: u64) {
    // SAFETY: it only reads the limit.
    assert_eq!(
        unsafe { libc::setrlimit(resource, &libc::rlimit { rlim_cur: bytes, rlim_max: bytes }) },
        0
    );
}

#[test]
fn more_threads_than_the_address_space_holds() {
    in_new_processes(1, &[("RAYON_NUM_THREADS", "600")], |_| {
        limit(libc::RLIMIT_AS, 1 << 30);
        check_extend(&"secp256k1".parse().unwrap(), 1 << 13);
        assert!((2..16).contains(&rayon::current_num_threads()));
    });
}

/// With stacks of 1 GiB, the limits let no thread start, and some but not all.
#[test]
fn threads_that_cannot_start() {
    let variables = [("RAYON_NUM_THREADS", "16"), ("RUST_MIN_STACK", "1073741824")];
    in_new_processes(2, &variables, |case| {
        limit(libc::RLIMIT_DATA, [3 << 29, 15 << 29][case]);
        check_extend(&"secp256k1".parse().unwrap(), 1 << 13);
    });
}

#[test]
fn a_program_may_build_the_global_pool_after_a_small_call() {
    in_new_processes(1, &[], |_| {
        let field = "secp256k1".parse().unwrap();
        check_extend(&field, 4);
        rayon::ThreadPoolBuilder::new().num_threads(5).build_global().unwrap();
        check_extend(&field, 1 << 13);
        assert_eq!(rayon::current_num_threads(), 5);
    });
}

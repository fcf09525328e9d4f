//! EXTEND and the LDEs, against ark-poly's ifft and coset fft over BN254 Fr.

use ark_bn254::Fr;
use ecfft_lde::{Backend, Curve, Domain, EcfftField, Lde, PolyDomain, Radix2Domain, TraceDomain};
use support::radix2::Radix2Lde;
use support::timing::{compare, random};

use crate::{Secp, Times};

/// The values of `(x + c)^(n − 1)`: a dense polynomial of full degree that is cheap to evaluate.
pub struct Sample<F> {
    shift: F,
    pub values: Vec<F>,
}

impl<F: EcfftField> Sample<F> {
    pub fn new(domain: &PolyDomain<F>) -> Self {
        let shift = random::<F>(1, 0)[0];
        Self {
            shift,
            values: domain
                .elements()
                .map(|x| (x + shift).pow([domain.size() as u64 - 1]))
                .collect(),
        }
    }

    pub fn check(&self, target: &PolyDomain<F>, extended: &[F]) {
        for index in (0..target.size()).step_by(target.size() / 64 + 1) {
            assert_eq!(
                extended[index],
                (target.element(index) + self.shift).pow([self.values.len() as u64 - 1])
            );
        }
    }
}

pub fn moieties<F: EcfftField>(log_size: u32, backend: Option<Backend>) -> [PolyDomain<F>; 2] {
    let curve = Curve::builtin().unwrap();
    let curve = backend.map_or(curve.clone(), |backend| curve.with_backend(backend));
    PolyDomain::with_curve(&curve, 2 << log_size).unwrap().moieties().unwrap()
}

pub fn extend_against<F: EcfftField>(
    [even, odd]: [PolyDomain<F>; 2],
    baseline: impl FnMut(),
) -> Times {
    let (sample, mut out) = (Sample::new(&even), vec![F::ZERO; even.size()]);
    let times = compare(|| even.extend_into(&sample.values, &odd, &mut out).unwrap(), baseline);
    sample.check(&odd, &out);
    times
}

pub fn extend<F: EcfftField>(log_size: u32, backend: Option<Backend>) -> Times {
    let mut baseline = Radix2Lde::new(1 << log_size, 1, 1);
    extend_against(moieties::<F>(log_size, backend), || baseline.run())
}

/// Here the baseline is our own bare butterfly, once for each of EXTEND's `n·log n + 2n` products.
pub fn butterfly_limit() -> Times {
    extend_against(moieties::<Secp>(20, None), || ecfft_lde::__bare_butterflies::<Secp>(22 << 20))
}

pub fn cold_extend() -> Times {
    let mut baseline = Radix2Lde::new(1 << 20, 1, 1);
    cold_extend_against(|| baseline.run())
}

/// Here the baseline is our own EXTEND with its tables built.
pub fn tables() -> Times {
    let [even, odd] = moieties::<Secp>(20, None);
    let (values, mut out) = (random::<Secp>(1 << 20, 0), vec![Secp::from(0); 1 << 20]);
    cold_extend_against(|| even.extend_into(&values, &odd, &mut out).unwrap())
}

fn cold_extend_against(baseline: impl FnMut()) -> Times {
    let [even, odd] = moieties::<Secp>(20, None);
    let (sample, mut out) = (Sample::new(&even), vec![Secp::from(0); 1 << 20]);
    let cold = || {
        let [even, odd] = moieties::<Secp>(20, None);
        even.extend_into(&sample.values, &odd, &mut out).unwrap();
    };
    let times = compare(cold, baseline);
    sample.check(&odd, &out);
    times
}

pub fn blowup_8() -> Times {
    let (domain, mut baseline) =
        (PolyDomain::<Secp>::new(1 << 20).unwrap(), Radix2Lde::new(1 << 20, 1, 8));
    let (sample, mut out) = (Sample::new(&domain), vec![Secp::from(0); 8 << 20]);
    let times =
        compare(|| domain.lde_into(&sample.values, 8, &mut out).unwrap(), || baseline.run());
    sample.check(&domain.lde_domain(8).unwrap(), &out);
    times
}

pub fn wide_trace<F: EcfftField>() -> Vec<Vec<F>> {
    (0..32).map(|column| random(1 << 16, column)).collect()
}

/// Our output is row by row, as a prover hashes it.
fn trace_against<F: EcfftField>(baseline: impl FnMut()) -> Times {
    let (domain, columns, mut out) =
        (TraceDomain::<F>::new(1 << 16).unwrap(), wide_trace::<F>(), vec![F::ZERO; 32 << 19]);
    let times = compare(|| domain.lde_rows_into(&columns, 8, &mut out).unwrap(), baseline);
    check_trace(&domain, &columns, &out);
    times
}

pub fn check_trace<F: EcfftField>(domain: &TraceDomain<F>, columns: &[Vec<F>], out: &[F]) {
    for position in [0, 12_345, (1 << 19) - 1] {
        let point = domain.lde_domain(8).unwrap().point(position);
        assert_eq!(out[32 * position..][..32], domain.evaluate_at(columns, point).unwrap());
    }
}

pub fn trace() -> Times {
    let mut baseline = Radix2Lde::new(1 << 16, 32, 8);
    trace_against::<Secp>(|| baseline.run())
}

/// Here the baseline is our own kernel on roots of unity, onto a disjoint coset as a trace needs.
pub fn same_kernel() -> Times {
    let (domain, columns, mut out) = (
        Radix2Domain::new(1 << 16).unwrap().with_lde_offset(Fr::from(5)).unwrap(),
        wide_trace::<Fr>(),
        vec![Fr::from(0); 32 << 19],
    );
    trace_against::<ark_bn254::Fq>(|| domain.lde_rows_into(&columns, 8, &mut out).unwrap())
}

//! EXTEND through the run-time API.

use ecfft_lde::dynamic::{Column, Domain, Field, Lde, PolyDomain};
use num_bigint::BigUint;
use support::radix2::Radix2Lde;
use support::timing::compare;

use crate::lde::{Sample, moieties};
use crate::{Secp, Times};

/// The values are those of `(x + 7)^(n − 1)`, which is dense and of full degree.
fn extend_against(name: &str, log_size: u32, baseline: impl FnMut()) -> Times {
    let field: Field = name.parse().unwrap();
    let [even, odd] = PolyDomain::new(&field, 2 << log_size).unwrap().moieties().unwrap();
    let value = |x: BigUint| {
        let base = x + 7u8;
        (1..log_size).fold(base.clone(), |power, _| &power * &power * &base % field.modulus())
    };
    let values = Column::from_integers(&field, even.elements().map(value)).unwrap();
    let mut out = Column::zeros(&field, even.size()).unwrap();
    let times = compare(|| even.extend_into(&values, &odd, &mut out).unwrap(), baseline);
    for index in (0..odd.size()).step_by(odd.size() / 64 + 1) {
        assert_eq!(out.get(index), Some(value(odd.element(index))));
    }
    times
}

/// Here the baseline is our own typed API.
pub fn against_typed() -> Times {
    let [even, odd] = moieties::<Secp>(20, None);
    let (sample, mut out) = (Sample::new(&even), vec![Secp::from(0); 1 << 20]);
    let typed = || ecfft_lde::Domain::extend_into(&even, &sample.values, &odd, &mut out).unwrap();
    extend_against("secp256k1", 20, typed)
}

pub fn p521() -> Times {
    let mut baseline = Radix2Lde::new(1 << 16, 1, 1);
    extend_against("p521", 16, || baseline.run())
}

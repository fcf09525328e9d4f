//! Whole proofs with the two plug-ins, against the defaults' and the stock verifier.

use ecfft_lde::winter::clear_table_cache;
use support::cubes::power_trace;
use support::stock_prover::*;
use winterfell::crypto::hashers::Blake3_256;
use winterfell::math::FieldElement;
use winterfell::math::fields::{CubeExtension, QuadExtension, f62, f64, f128};
use winterfell::{FieldExtension, Prover};

use crate::common::on_threads;

/// `prove` would compile a prover for each of the three extensions.
fn check<E: FieldElement<BaseField: ProverField>>(extension: FieldExtension) {
    type Hash<E> = Blake3_256<<E as FieldElement>::BaseField>;
    for (rows, width, with_aux, partitions) in
        [(8, 1, false, (1, 1)), (64, 9, true, (4, 2)), (1024, 33, true, (1, 1))]
    {
        let options = options_over(extension, 20, 4, 0).with_partitions(partitions.0, partitions.1);
        let trace = || PowersTrace::new(power_trace::<E::BaseField, 3>(rows, width), with_aux);
        let stock = DefaultProver::<_, Hash<E>, 3>::new(options.clone());
        let plugged = PluggedProver::<_, Hash<E>, 3>::new(options);
        let stock = on_threads(1, || stock.generate_proof::<E>(trace()).unwrap());
        let prove = || on_threads(1, || plugged.generate_proof::<E>(trace()).unwrap());
        // With new tables, then with the ones that stayed.
        clear_table_cache();
        assert!(prove().to_bytes() == stock.to_bytes());
        assert!(prove().to_bytes() == stock.to_bytes());
        verify_powers::<_, Hash<E>, 3>(prove(), trace().result()).unwrap();
    }
}

#[test]
fn proofs_with_both_plug_ins_are_the_defaults() {
    check::<QuadExtension<f64::BaseElement>>(FieldExtension::Quadratic);
    check::<CubeExtension<f62::BaseElement>>(FieldExtension::Cubic);
    check::<f128::BaseElement>(FieldExtension::None);
}

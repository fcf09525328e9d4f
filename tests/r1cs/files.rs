//! circom's files: what is read, and what is refused.

use ecfft_lde::r1cs::{Circuit, FileDefect, R1csError};
use ecfft_lde::{Error, ModulusDefect};

use crate::circuits::{Sample, file};

type Sections = Vec<(u32, Vec<u8>)>;

fn sample() -> Sample {
    Sample::chain("bn254-scalar", 3)
}

/// Section 0 is the constraints, and 1 the header.
fn read_changed(change: impl FnOnce(&mut Sections)) -> Result<Circuit, R1csError> {
    let mut sections = sample().sections();
    change(&mut sections);
    Circuit::from_bytes(&file(b"r1cs", 1, &sections))
}

fn refusal_with(section: usize, offset: usize, number: u32) -> R1csError {
    read_changed(|sections| {
        sections[section].1[offset..][..4].copy_from_slice(&number.to_le_bytes())
    })
    .unwrap_err()
}

fn invalid(kind: &'static str, defect: FileDefect) -> R1csError {
    R1csError::InvalidFile { kind, defect }
}

#[test]
fn sections_come_in_any_order_and_labels_may_be_missing() {
    let circuit = sample().circuit();
    assert_eq!(
        (circuit.constraints(), circuit.wires(), circuit.public_count(), circuit.terms()),
        (3, 5, 1, 12)
    );
    assert_eq!(read_changed(|sections| sections.reverse()).unwrap().digest(), circuit.digest());
    assert_eq!(read_changed(|sections| sections.truncate(2)).unwrap().digest(), circuit.digest());
    assert_eq!(circuit.read_witness(&sample().wtns()), Ok(sample().witness()));
}

#[test]
fn a_damaged_circuit_is_refused_with_its_cause() {
    let defect = |defect| invalid("r1cs", defect);
    for kind in [4, 5] {
        assert_eq!(
            read_changed(|s| s.push((kind, vec![0; 4]))).unwrap_err(),
            R1csError::CustomGates
        );
    }
    assert_eq!(
        read_changed(|s| s.push((9, vec![]))).unwrap_err(),
        defect(FileDefect::UnknownSection(9))
    );
    assert_eq!(
        read_changed(|s| s.push(s[0].clone())).unwrap_err(),
        defect(FileDefect::RepeatedSection(2))
    );
    assert_eq!(
        read_changed(|s| drop(s.remove(1))).unwrap_err(),
        defect(FileDefect::MissingSection(1))
    );
    assert_eq!(read_changed(|s| s[0].1.push(0)).unwrap_err(), defect(FileDefect::TrailingBytes));
    assert_eq!(Circuit::from_bytes(&sample().wtns()).unwrap_err(), defect(FileDefect::WrongMagic));
    let later = file(b"r1cs", 2, &sample().sections());
    assert_eq!(Circuit::from_bytes(&later).unwrap_err(), defect(FileDefect::UnknownVersion(2)));

    let impossible = |what| defect(FileDefect::ImpossibleCount { what, count: 1 << 27 });
    assert_eq!(refusal_with(1, 36, 1 << 27), impossible("wires"));
    assert_eq!(refusal_with(1, 60, 1 << 27), impossible("constraints"));
    assert_eq!(refusal_with(0, 0, 1 << 27), impossible("terms in a constraint"));
    // Fewer constraints than the body holds would drop the last.
    assert_eq!(refusal_with(1, 60, 2), defect(FileDefect::TrailingBytes));
    assert_eq!(refusal_with(1, 0, 0), defect(FileDefect::ElementWidth(0)));
    assert_eq!(refusal_with(1, 4, 2), Error::InvalidModulus(ModulusDefect::NotPrime).into());
    assert_eq!(refusal_with(1, 40, u32::MAX), R1csError::TooFewWires { wires: 5, public: 1 << 32 });
    assert_eq!(
        refusal_with(0, 4, 5),
        R1csError::WireOutOfRange { constraint: 0, wire: 5, wires: 5 }
    );
    assert_eq!(refusal_with(0, 36, u32::MAX), R1csError::UnreducedCoefficient { constraint: 0 });
}

#[test]
fn a_damaged_witness_is_refused_with_its_cause() {
    let (circuit, mut unreduced, mut counted) = (sample().circuit(), sample(), sample().wtns());
    unreduced.witness[3] = sample().field.modulus().clone();
    assert_eq!(
        circuit.read_witness(&unreduced.wtns()),
        Err(Error::UnreducedValue { position: 3 }.into())
    );
    let other = circuit.read_witness(&Sample::chain("p256", 3).wtns());
    assert!(matches!(other, Err(R1csError::OtherPrime { .. })));
    assert_eq!(
        circuit.read_witness(&sample().r1cs()),
        Err(invalid("wtns", FileDefect::WrongMagic))
    );
    counted[63] = 1;
    let impossible = FileDefect::ImpossibleCount { what: "values", count: (1 << 24) + 5 };
    assert_eq!(circuit.read_witness(&counted), Err(invalid("wtns", impossible)));
}

#[test]
fn every_truncation_is_refused_and_no_changed_byte_panics() {
    let (circuit, r1cs, wtns) = (sample().circuit(), sample().r1cs(), sample().wtns());
    let changed = |bytes: &[u8], index: usize| {
        [&bytes[..index], &[!bytes[index]], &bytes[index + 1..]].concat()
    };
    for index in 0..r1cs.len() {
        assert_eq!(
            Circuit::from_bytes(&r1cs[..index]).unwrap_err(),
            invalid("r1cs", FileDefect::Truncated)
        );
        // The counts of private inputs and of labels, and the labels, are not part of the circuit.
        let is_ignored =
            (r1cs.len() - 68..r1cs.len() - 56).contains(&index) || index >= r1cs.len() - 40;
        let is_same = Circuit::from_bytes(&changed(&r1cs, index))
            .is_ok_and(|c| c.digest() == circuit.digest());
        assert_eq!(is_same, is_ignored, "byte {index}");
    }
    for index in 0..wtns.len() {
        assert_eq!(
            circuit.read_witness(&wtns[..index]),
            Err(invalid("wtns", FileDefect::Truncated))
        );
        assert_ne!(circuit.read_witness(&changed(&wtns, index)), Ok(sample().witness()));
    }
}

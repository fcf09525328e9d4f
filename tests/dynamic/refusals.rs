//! Bad moduli, buffers and operands.

use ecfft_lde::Error;
use ecfft_lde::ModulusDefect::*;
use ecfft_lde::dynamic::*;

use crate::oracle::*;

#[test]
fn a_modulus_is_read_as_people_write_it() {
    let goldilocks =
        ["0XFFFF_FFFF_0000_0001", " 2**64 - 2**32 + 1\n", "2^32*(2^32−1)+1", "2^2^6-4^16+1"];
    for text in goldilocks {
        assert_eq!(field(text).modulus(), &number("18446744069414584321"), "{text}");
    }
    assert_eq!(field("15*2^27+1").modulus(), &number("2013265921"));
    assert_eq!(field(" M31 "), field("2^31-1"));
    assert_eq!(field("2^1024 - 105").words(), 16);
}

#[test]
fn a_bad_modulus_is_named() {
    let (deep, long) = ("(".repeat(100_000), "9".repeat(1_000_000));
    let cases = [
        (NotPrime, &["561", "3215031751", "0", "1", "2 - 5", "2^256"][..]),
        (Two, &["2"]),
        (TooWide, &["2^1279 - 1", "2^1024 + 643", "9^999999999999", "9^9^9^9", "3^4000", &long]),
        (
            Malformed,
            &["", "secp256", "0x", "7 7", "2^", "(7", "7.0", "ff", "2^(1-2)", "2***3", &deep],
        ),
    ];
    for (defect, texts) in cases {
        for text in texts {
            assert_eq!(text.parse::<Field>(), Err(defect.into()), "{text:.40}");
        }
    }
}

#[test]
fn a_bad_buffer_is_named() {
    let field = field("2^127 - 1");
    let unreduced = |position| Some(Error::UnreducedValue { position });
    let top = u64::MAX >> 1;
    assert_eq!(Column::from_words(&field, [u64::MAX - 1, top, u64::MAX, top]).err(), unreduced(1));
    assert_eq!(Column::from_integers(&field, [0, 1, u128::MAX]).err(), unreduced(2));
    let mut wide = [0; 34];
    wide[33] = 1;
    assert_eq!(Column::from_le_bytes(&field, &wide, 17).err(), unreduced(1));
    assert_eq!(Column::from_le_bytes(&field, &[255; 16], 16).err(), unreduced(0));
    let narrow = Column::from_le_bytes(&field, &[1, 2, 3, 4, 5, 6], 3).unwrap();
    assert_eq!(narrow.words(), [0x030201, 0, 0x060504, 0]);

    let partial = |bytes, width| Some(Error::PartialElement { bytes, width });
    assert_eq!(Column::from_words(&field, [0; 3]).err(), partial(24, 16));
    assert_eq!(Column::from_le_bytes(&field, &wide, 0).err(), partial(34, 0));
    assert_eq!(Column::from_bytes(&field, &wide).err(), partial(34, 16));
    let start = wide.as_ptr().align_offset(8) + 1;
    assert_eq!(
        Column::from_bytes(&field, &wide[start..][..16]).err(),
        Some(Error::MisalignedBuffer)
    );
    assert!(Column::from_bytes(&field, &wide[start..start]).unwrap().is_empty());
    assert!(matches!(Column::zeros(&field, usize::MAX), Err(Error::OutOfMemory { .. })));
}

#[test]
fn operands_of_two_fields_are_refused() {
    let [own, other] = ["m61", "m31"].map(field);
    let [domain, foreign] = [&own, &other].map(|field| PolyDomain::new(field, 4).unwrap());
    let (ours, mut theirs) = (random(&own, 4, 1), random(&other, 4, 1));
    let [ring, foreign_ring] = [&own, &other].map(PolyRing::new);
    let foreign_points = PointSet::new(&foreign_ring, &theirs).unwrap();
    let errors = [
        domain.lde(&theirs, 2).err(),
        domain.lde_columns(&[ours.view(), theirs.view()], 2).err(),
        domain.lde_into(&ours, 1, &mut theirs).err(),
        domain.extend(&ours, &foreign).err(),
        domain.extend_into(&ours, &foreign, &mut ours.clone()).err(),
        domain.extend_monic(&ours, &foreign).err(),
        domain.fft_in_place(&mut theirs).err(),
        Modulus::new(&domain, &theirs).err(),
        ring.mul(&ours, &theirs).err(),
        PointSet::new(&ring, &ours).unwrap().extend(&ours, &foreign_points).err(),
        ReedSolomon::new(&own, 4, 6).unwrap().encode(&theirs).err(),
    ];
    assert_eq!(errors, [const { Some(Error::DifferentFields) }; 11]);
    assert_eq!(theirs, random(&other, 4, 1));
    assert!(domain.lde(&random(&field("2^61 - 1"), 4, 1), 2).is_ok());
}

#[test]
fn bad_points_and_arguments_are_refused() {
    let field = field("m61");
    let (domain, off) = (PolyDomain::new(&field, 4).unwrap(), Point::new(number("1"), number("1")));
    assert_eq!(domain.coset(&off), Err(Error::NotOnCurve));
    assert_eq!(domain.curve().add(&off, &domain.offset()), Err(Error::NotOnCurve));
    assert_eq!(TraceDomain::new(&field, 4).unwrap().next_point(&off), Err(Error::NotOnCurve));
    let unreduced = domain.evaluate_vanishing_polynomial(field.modulus());
    assert_eq!(unreduced, Err(Error::UnreducedArgument { name: "the point" }));
    let short = domain.fft_in_place(&mut random(&field, 3, 1));
    assert_eq!(short, Err(Error::LengthMismatch { expected: 4, actual: 3 }));
    for square in ["0", "4"] {
        assert_eq!(Radix2Domain::new(&field, &number(square), 2), Err(Error::WrongRootOfUnity));
    }
}

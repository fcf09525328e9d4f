//! Default, built-in and imported curves.

use std::ops::ControlFlow;

use ecfft_lde::dynamic::*;
use ecfft_lde::{CurveDefect, Error};

use crate::oracle::*;

#[test]
fn a_small_primes_default_curve_carries_twice_its_root() {
    for p in (3..600u32).chain([4093, 4099, 65521, 65537]) {
        let Ok(field) = Field::new(&p.into()) else { continue };
        match Curve::default_for(&field) {
            Ok(curve) if p >= 23 => assert_eq!(curve.max_log_size(), (4 * p).isqrt().ilog2()),
            Ok(_) => (),
            Err(error) => assert!(p < 23 && matches!(error, Error::FieldTooSmall { .. }), "{p}"),
        }
    }
}

/// The curve of the `dv-pari` prover: `p`, `a`, `b`, a generator of order 2^28, and the offset.
const DV_PARI: [&str; 7] = [
    "3450873173395281893717377931138512760570940988862252126328087024741343",
    "2125753088427212854352924174339172498722499297750753614229533284661082",
    "3303427382072851929105738691313541325219445842218525662544269869787589",
    "1969398527398874941115360315313056361667745675958024267654083765592400",
    "917696706299601920847965073366118878832337776859300472447868491055982",
    "1557215852494830750811239888869886110709986867282698163663807961412586",
    "2302954593454110051167704558708330032236229062988890422530712548754008",
];

#[test]
fn an_imported_curve_extends_its_owners_tables() {
    let [p, a, b, x, y, offset_x, offset_y] = DV_PARI.map(number);
    let field = Field::new(&p).unwrap();
    let (generator, offset) = ([x, y], [offset_x, offset_y]);
    let step = (6..28).fold(generator.clone(), |g, _| chord(&p, &a, &g, &g));
    let walk = core::iter::successors(Some(offset.clone()), |q| Some(chord(&p, &a, q, &step)));
    let points: Vec<_> = walk.take(64).map(|[x, _]| x).collect();
    let polynomial = random(&field, 32, 1);
    let [known, between] =
        [0, 1].map(|first| horner_on(&polynomial, points[first..].iter().step_by(2).cloned()));

    let [generator, offset] = [generator, offset].map(|[x, y]| Point::new(x, y));
    let (curve, shift) = Curve::import(&field, &a, &b, &generator, Some(&offset)).unwrap();
    assert_eq!(curve.log_order(), 28);
    let domain = PolyDomain::with_curve(&curve, 64).unwrap();
    assert!(domain.elements().map(|x| (x + &shift) % &p).eq(points));
    let [even, odd] = domain.moieties().unwrap();
    assert_eq!(even.extend(&known, &odd).unwrap(), between);

    let (found, same_shift) = Curve::import(&field, &a, &b, &generator, None).unwrap();
    assert_eq!((found.generator(), same_shift), (curve.generator(), shift));
    let domain = PolyDomain::with_curve(&found, 32).unwrap();
    assert_eq!(domain.fft(&polynomial).unwrap(), horner_on(&polynomial, domain.elements()));

    let defect =
        |b: &BigUint, generator, offset| Curve::import(&field, &a, b, generator, offset).err();
    let off = Point::new(number("1"), number("1"));
    assert_eq!(
        defect(&(&b + 1u8), &generator, None),
        Some(CurveDefect::GeneratorNotOnCurve.into())
    );
    assert_eq!(defect(&b, &generator, Some(&off)), Some(CurveDefect::OffsetNotOnCurve.into()));
    assert_eq!(defect(&b, &offset, None), Some(CurveDefect::OrderNotPowerOfTwo.into()));
    assert_eq!(defect(&b, &generator, Some(&generator)), Some(CurveDefect::CollidingOffset.into()));
}

#[test]
fn an_import_without_room_or_with_a_cusp_is_refused() {
    let (field, [zero, one]) = (field("7"), ["0", "1"].map(number));
    // `y² = x³ + x` has 8 points, all multiples of this one.
    let generator = Point::new(number("3"), number("3"));
    let import = |a| Curve::import(&field, a, &zero, &generator, None).err();
    assert_eq!(import(&one), Some(CurveDefect::NoOffset.into()));
    assert_eq!(import(&zero), Some(CurveDefect::ZeroDiscriminant.into()));
}

#[test]
fn both_faces_import_alike() {
    use ark_secp256k1::Fq;
    let known = ecfft_lde::Curve::<Fq>::builtin().unwrap();
    let shift = known.a2() / Fq::from(3);
    let a = known.a4() - known.a2() * shift;
    let b = -(shift * shift + a) * shift;
    let moved = |point: ecfft_lde::Point<Fq>| ecfft_lde::Point::new(point.x() + shift, point.y());
    let imported =
        ecfft_lde::Curve::import(a, b, moved(known.generator()), Some(moved(known.offset())));
    assert_eq!(imported, Ok((known.clone(), shift)));
    assert_eq!(ecfft_lde::Curve::default_for_field(), Ok(known));
}

/// Stored tables depend on these. A line has a prime, its default curve's `log_order`, and point 1
/// of its largest domain, or of that of 2^30 points.
#[test]
fn default_curves_never_change() {
    for line in include_str!("../data/default-curves.txt").lines() {
        let prime = line.split(' ').next().unwrap();
        let curve = Curve::default_for(&field(prime)).unwrap();
        let size = 1 << curve.max_log_size().min(30);
        let point = PolyDomain::with_curve(&curve, size).unwrap().element(1);
        assert_eq!(format!("{prime} {} {point}", curve.log_order()), line);
    }
}

#[test]
fn default_curves_are_what_seed_0_finds() {
    for (prime, log_size) in [("p521", 35), ("2^64 - 59", 16), ("2^30 + 3", 16), ("2^30 - 35", 15)]
    {
        let field = field(prime);
        assert_eq!(Curve::default_for(&field), Curve::search(&field, log_size, 0), "{prime}");
    }
}

#[test]
fn a_programs_own_default_outranks_a_later_built_in_curve() {
    use ark_poly::EvaluationDomain;
    use ark_secp256r1::Fr;
    use ecfft_lde::{ArkDomain, Curve};
    let default = || ArkDomain::<Fr>::new(4).unwrap().to_poly_domain().curve().clone();
    assert_eq!(default(), Curve::builtin().unwrap());
    let own = Curve::search(4, 1).unwrap();
    ArkDomain::set_default_curve(&own).unwrap();
    assert_eq!(default(), own);
}

#[test]
fn the_scalar_fields_have_names_and_keep_their_searched_curves() {
    use ark_ff::PrimeField;
    let primes = [ark_bn254::Fr::MODULUS, ark_bls12_381::Fr::MODULUS].map(BigUint::from);
    let names: Vec<_> = Field::all_names().skip(Field::names().count()).collect();
    assert_eq!(names, ["bn254-scalar", "bls12-381-scalar"]);
    for (name, prime) in names.into_iter().zip(primes) {
        let field = field(&name.to_uppercase());
        assert_eq!(field.modulus(), &prime);
        assert!(matches!(Curve::builtin(&field), Err(Error::NoBuiltinCurve { .. })));
        assert_eq!(Curve::default_for(&field), Curve::search(&field, 16, 0));
    }
}

#[test]
fn the_default_curves_size_is_known_before_its_search() {
    let small = (3..300u32).chain([65537, (1 << 30) - 35, (1 << 30) + 3]);
    let small = small.filter_map(|p| Field::new(&p.into()).ok());
    for field in small.chain(Field::names().chain(["2^64 - 59", "2^127 - 1"]).map(field)) {
        let predicted = Curve::default_max_log_size(&field);
        assert_eq!(predicted, Curve::default_for(&field).map(|curve| curve.max_log_size()));
    }
}

#[test]
fn a_bad_size_is_refused_before_the_default_curves_search() {
    let field = field("2^1024 - 105");
    let too_large = Some(Error::DomainTooLarge { log_size: 17, max_log_size: 16 });
    assert_eq!(PolyDomain::new(&field, 65537).err(), too_large);
    assert_eq!(TraceDomain::new(&field, 1 << 17).err(), too_large);
    assert_eq!(ReedSolomon::new(&field, 4, 65537).err(), too_large);
    assert_eq!(TraceDomain::new(&field, 65537).err(), Some(Error::NotPowerOfTwo { size: 65537 }));
    let invalid = Error::InvalidCode { message_size: 0, size: 65537 };
    assert_eq!(ReedSolomon::new(&field, 0, 65537).err(), Some(invalid));
    // Had one of those searched, the field would have its curve, and there would be no report.
    let cancelled = Curve::default_with(&field, |_| ControlFlow::Break(()));
    assert_eq!(cancelled, Err(Error::SearchCancelled));
}

#[test]
fn a_cancelled_search_for_the_default_curve_can_be_run_again() {
    let field = field("2^64 - 59");
    let cancel = || Curve::default_with(&field, |_| ControlFlow::Break(()));
    assert_eq!(cancel(), Err(Error::SearchCancelled));
    let found = Curve::search(&field, 16, 0);
    assert_eq!(Curve::default_for(&field), found);
    assert_eq!(cancel(), found);
}

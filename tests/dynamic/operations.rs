//! Every operation, on primes at both sides of the words' and the limbs' boundaries.

use ark_ff::{FftField, PrimeField};
use ark_poly::{EvaluationDomain, Radix2EvaluationDomain};
use ecfft_lde::Backend;
use ecfft_lde::dynamic::*;

use crate::oracle::*;

#[test]
fn random_primes_agree_with_horner_on_every_backend() {
    let boundaries = [29, 32, 52, 58, 64, 104, 128, 256, 260, 384, 448, 512, 768];
    for bits in boundaries.into_iter().flat_map(|bits| [bits, bits + 1]).chain([1024]) {
        let (field, mut seen) = (random_field(bits), Vec::new());
        let found = Curve::search(&field, 6, 0).unwrap();
        let coefficients = random(&field, 16, bits);
        let points = PolyDomain::with_curve(&found, 64).unwrap().points().unwrap();
        let expected = horner_on(&coefficients, points.integers());
        let square = product(&expected, &expected);
        for limit in [Backend::Generic, Backend::Portable, Backend::Avx2, Backend::Avx512Ifma] {
            let field = field.with_backend(limit);
            if seen.contains(&field.backend()) {
                continue;
            }
            seen.push(field.backend());
            let (a2, a4, generator) = (found.a2(), found.a4(), found.generator());
            let curve = Curve::new(&field, &a2, &a4, 7, &generator, &found.offset()).unwrap();
            let domain = PolyDomain::with_curve(&curve, 16).unwrap();
            let values = domain.fft(&coefficients).unwrap();
            assert_eq!(domain.lde(&values, 4).unwrap(), expected, "{bits} bits, {limit}");
            assert_eq!(domain.ifft(&values).unwrap(), coefficients, "{bits} bits, {limit}");
            assert_eq!(PolyRing::new(&field).mul(&expected, &expected).unwrap(), square);
        }
    }
}

#[test]
fn every_form_of_the_lde_fills_borrowed_buffers() {
    let field = field("2^127 - 1");
    let domain = PolyDomain::new(&field, 8).unwrap();
    let large = domain.lde_domain(4).unwrap();
    let polynomials = [1, 2].map(|seed| random(&field, 8, seed));
    let columns = polynomials.each_ref().map(|p| horner_on(p, domain.elements()));
    let expected = polynomials.each_ref().map(|p| horner_on(p, large.elements()));
    let views = columns.each_ref().map(Column::view);
    assert_eq!(domain.lde_columns(&views, 4).unwrap(), expected);

    let mut words = [[0; 64]; 2];
    let mut out = words.each_mut().map(|words| Column::from_words(&field, words).unwrap());
    domain.lde_columns_into(&views, 4, &mut out).unwrap();
    assert_eq!(out, expected);
    domain.lde_into(&views[1], 4, &mut out[0]).unwrap();
    assert_eq!(words[0], expected[1].words());

    let rows = (0..64).map(|cell| expected[cell % 2].get(cell / 2).unwrap()).collect::<Vec<_>>();
    assert_eq!(integers(&domain.lde_rows(&views, 4).unwrap()), rows);
    let mut storage = [0u8; 64 * 16 + 7];
    let skip = storage.as_ptr().align_offset(8);
    let bytes = &mut storage[skip..][..64 * 16];
    domain.lde_rows_into(&views, 4, &mut Column::from_bytes_mut(&field, bytes).unwrap()).unwrap();
    assert!(bytes.chunks(16).map(BigUint::from_bytes_le).eq(rows.clone()));
    assert_eq!(Column::from_bytes(&field, bytes).unwrap().to_le_bytes().unwrap(), bytes);
    assert_eq!(integers(&Column::from_le_bytes(&field, bytes, 16).unwrap()), rows);

    let (cosets, mut out) =
        (domain.lde_cosets(&views, 4).unwrap(), Column::zeros(&field, 16).unwrap());
    for coset in 0..cosets.count() {
        cosets.write(coset, &mut out).unwrap();
        let positions = cosets.positions(coset).unwrap();
        assert!(positions.flat_map(|row| rows[2 * row..][..2].to_vec()).eq(out.integers()));
    }
}

#[test]
fn the_papers_algorithms_agree_with_horner() {
    let field = field("p521");
    let (p, z) = (field.modulus(), number("123456789"));
    let domain = PolyDomain::new(&field, 16).unwrap();
    let [even, odd] = domain.moieties().unwrap();
    let table = |polynomial: &Column| horner_on(polynomial, domain.elements());
    let (a, b) = (random(&field, 8, 1), random(&field, 5, 2));
    let [on_even, on_odd] = [&even, &odd].map(|moiety| horner_on(&a, moiety.elements()));
    assert_eq!(even.extend(&on_even, &odd).unwrap(), on_odd);
    let mut out = Column::zeros(&field, 8).unwrap();
    odd.extend_into(&on_odd, &even, &mut out).unwrap();
    assert_eq!(out, on_even);
    even.ifft_in_place(&mut out).unwrap();
    assert_eq!(out, a);
    odd.fft_in_place(&mut out).unwrap();
    assert_eq!(out, on_odd);
    assert_eq!(even.evaluate_at(&on_even, &z).unwrap(), horner(&a, &z));
    assert_eq!(domain.degree(&table(&b)).unwrap(), Some(4));
    let ab = product(&a, &b);
    assert_eq!(even.mul(&on_even, &horner_on(&b, even.elements())).unwrap(), table(&ab));

    let vanishing = even.vanishing_polynomial().unwrap();
    let zeros = horner_on(&vanishing, even.elements());
    assert_eq!((vanishing.len(), &zeros), (9, &Column::zeros(&field, 8).unwrap()));
    assert_eq!(even.extend_monic(&zeros, &odd).unwrap(), horner_on(&vanishing, odd.elements()));
    assert_eq!(even.evaluate_vanishing_polynomial(&z).unwrap(), horner(&vanishing, &z));
    let multiple = even.mul_by_vanishing_polynomial(&b).unwrap();
    assert_eq!(multiple, product(&vanishing, &b));
    let (quotient, remainder) = even.divide_by_vanishing_polynomial(&multiple).unwrap();
    assert_eq!((&quotient, remainder.len()), (&b, 0));
    let weights = even.evaluate_all_lagrange_coefficients(&z).unwrap();
    let terms = weights.integers().zip(on_even.integers()).map(|(weight, value)| weight * value);
    assert_eq!(terms.sum::<BigUint>() % p, horner(&a, &z));

    let (modulus, small) = (Modulus::new(&domain, &a).unwrap(), random(&field, 4, 3));
    assert_eq!(modulus.quotient(&table(&ab)).unwrap(), table(&b));
    assert_eq!(modulus.remainder(&table(&b)).unwrap(), table(&b));
    assert_eq!(modulus.radix(), &even);
    let scaled = table(&product(&vanishing, &small));
    assert_eq!(modulus.montgomery_reduce(&scaled).unwrap(), table(&small));
    let (crt, long) =
        (ChineseRemainder::new(&domain, &a, &b).unwrap(), table(&random(&field, 11, 4)));
    assert_eq!(crt.combine(&modulus.remainder(&long).unwrap(), &long).unwrap(), long);
}

#[test]
fn rings_points_and_codes_agree_with_horner() {
    let field = field("2^89 - 1");
    let (ring, a, b) = (PolyRing::new(&field), random(&field, 90, 1), random(&field, 70, 2));
    let (quotient, remainder) = ring.div_rem(&product(&a, &b), &b).unwrap();
    assert_eq!((&quotient, remainder.len()), (&a, 0));
    let small = |values: &[u8]| Column::from_integers(&field, values.iter().copied()).unwrap();
    assert_eq!(ring.elementary_symmetric(&small(&[2, 3, 4])).unwrap(), small(&[1, 9, 26, 24]));
    let from_roots = ring.polynomial_from_roots(&b).unwrap();
    assert_eq!((from_roots.len(), horner_on(&from_roots, b.integers())), (71, small(&[0; 70])));

    let [here, there] = [&b, &a].map(|points| PointSet::new(&ring, points).unwrap());
    assert_eq!(here.points(), b);
    assert_eq!(here.evaluate(&a).unwrap(), horner_on(&a, b.integers()));
    let values = horner_on(&b, b.integers());
    assert_eq!(here.interpolate(&values).unwrap(), b);
    assert_eq!(here.extend(&values, &there).unwrap(), horner_on(&b, a.integers()));

    let code = ReedSolomon::new(&field, 70, 150).unwrap();
    let codeword = horner_on(&b, (0..150).map(|position| code.point(position).unwrap()));
    let message = Column::from_words(&field, &codeword.words()[..2 * 70]).unwrap();
    assert_eq!(code.encode(&message).unwrap(), codeword);
    assert!(code.is_codeword(&codeword).unwrap());
    let received = codeword.integers().enumerate().map(|(i, value)| (i % 2 == 1).then_some(value));
    assert_eq!(code.decode(&received.collect::<Vec<_>>()).unwrap(), message);
}

/// `y/x` is in every trace domain's space.
#[test]
fn a_trace_extends_as_a_function_on_the_curve() {
    let field = field("m61");
    let (p, domain) = (field.modulus(), TraceDomain::new(&field, 8).unwrap());
    let ratio = |point: Point| point.y() * point.x().modpow(&(p - 2u8), p) % p;
    let table = |domain: &TraceDomain| {
        let values = (0..domain.size()).map(|row| ratio(domain.point(row)));
        Column::from_integers(&field, values).unwrap()
    };
    let large = domain.lde_domain(4).unwrap();
    assert_eq!(domain.lde(&table(&domain), 4).unwrap(), table(&large));
    let z = domain.curve().offset();
    assert_eq!(domain.evaluate_at(&[table(&domain)], &z).unwrap().get(0), Some(ratio(z.clone())));
    assert_eq!(domain.twiddles_at(&z).unwrap().get(0), Some(ratio(z.clone())));
    let weights = domain.evaluate_all_lagrange_coefficients(&z).unwrap();
    assert_eq!(weights.integers().sum::<BigUint>() % p, 1u8.into());
    assert_eq!(domain.next_point(&large.point(1)).unwrap(), large.point(5));
    assert_eq!(domain.evaluate_vanishing_function(&domain.point(3)).unwrap(), BigUint::ZERO);
}

#[test]
fn roots_of_unity_come_in_arks_order() {
    use ark_bn254::Fr;
    let field = Field::new(&Fr::MODULUS.into()).unwrap();
    let domain = Radix2Domain::new(&field, &Fr::GENERATOR.into(), 8).unwrap();
    let theirs = Radix2EvaluationDomain::<Fr>::new(8).unwrap();
    assert!(theirs.elements().map(BigUint::from).eq(domain.elements()));
    let (coefficients, five) = (random(&field, 8, 1), number("5"));
    let (values, coset) = (domain.fft(&coefficients).unwrap(), domain.coset(&five).unwrap());
    assert_eq!(values, horner_on(&coefficients, domain.elements()));
    assert_eq!(domain.extend(&values, &coset).unwrap(), horner_on(&coefficients, coset.elements()));
    let points = coset.lde_domain(2).unwrap().elements();
    let extended = domain.with_lde_offset(&five).unwrap().lde(&values, 2).unwrap();
    assert_eq!(extended, horner_on(&coefficients, points));
}

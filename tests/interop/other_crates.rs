//! Other crates' field types through the run-time API, against Horner's rule in their own arithmetic.

use core::ops::{Add, Mul};

use ecfft_lde::Error;
use ecfft_lde::dynamic::{Column, Domain, FfField, Field, Lde, PolyDomain, Radix2Domain};

fn samples<F: Copy + From<u64> + Add<Output = F> + Mul<Output = F>>() -> Vec<F> {
    core::iter::successors(Some(F::from(u64::MAX)), |&x| Some(x * x + F::from(1)))
        .take(16)
        .collect()
}

fn horner<F: Copy + From<u64> + Add<Output = F> + Mul<Output = F>>(points: &[F]) -> Vec<F> {
    let coefficients = samples::<F>();
    points.iter().map(|&x| coefficients.iter().rfold(F::from(0), |sum, &c| sum * x + c)).collect()
}

fn check<F, V>(name: &str)
where
    F: FfField<V> + Copy + From<u64> + Add<Output = F> + Mul<Output = F> + PartialEq,
{
    let field = Field::of_ff::<F, V>().unwrap();
    assert_eq!(field, name.parse().unwrap());
    assert_eq!(Column::from_ff(&field, &[F::from(258)]).unwrap().words(), [258, 0, 0, 0]);
    let domain = PolyDomain::new(&field, 16).unwrap();
    let table = |domain: &PolyDomain| horner::<F>(&domain.points().unwrap().to_ff().unwrap());
    let values = Column::from_ff(&field, &table(&domain)).unwrap();
    let extended: Vec<F> = domain.lde(&values, 4).unwrap().to_ff().unwrap();
    assert!(extended == table(&domain.lde_domain(4).unwrap()), "{name}");
    assert!(domain.ifft(&values).unwrap().to_ff::<F, V>().unwrap() == samples::<F>(), "{name}");
}

#[test]
fn both_byte_orders_and_both_versions_of_ff() {
    check::<k256::Scalar, _>("secp256k1-scalar");
    check::<p256::Scalar, _>("p256-scalar");
    check::<curve25519_dalek::Scalar, _>("ed25519-scalar");
    check::<halo2curves::bn256::Fq, _>("bn254");
    check::<halo2curves::secp256k1::Fp, _>("secp256k1");
    check::<halo2curves::secp256r1::Fp, _>("p256");
}

#[test]
fn a_type_of_another_prime_is_refused() {
    let field = Field::of_ff::<k256::Scalar, _>().unwrap();
    assert_eq!(Column::from_ff(&field, &[p256::Scalar::ONE]), Err(Error::DifferentFields));
    let zeros = Column::zeros(&field, 1).unwrap();
    assert_eq!(zeros.to_ff::<p256::Scalar, _>(), Err(Error::DifferentFields));
}

#[test]
fn an_extension_field_is_refused() {
    use halo2curves::bn256::{Fq, Fq2};
    let field = Field::of_ff::<Fq, _>().unwrap();
    let value = Fq2::new(Fq::from(3), Fq::from(5));
    assert_eq!(Field::of_ff::<Fq2, _>(), Err(Error::NotAPrimeField));
    assert_eq!(Column::from_ff(&field, &[value]), Err(Error::NotAPrimeField));
    assert_eq!(Column::zeros(&field, 1).unwrap().to_ff::<Fq2, _>(), Err(Error::NotAPrimeField));
    assert_eq!(Field::of_ff::<halo2curves::bls12381::Fq2, _>(), Err(Error::NotAPrimeField));
}

#[test]
fn roots_of_unity_come_in_halo2s_order() {
    use halo2curves::bn256::Fr;
    use halo2curves::ff::{Field as _, PrimeField};
    let field = Field::of_ff::<Fr, _>().unwrap();
    let generator = Column::from_ff(&field, &[Fr::MULTIPLICATIVE_GENERATOR]).unwrap();
    let domain = Radix2Domain::new(&field, &generator.get(0).unwrap(), 16).unwrap();
    let root = Fr::ROOT_OF_UNITY.pow([1 << (Fr::S - 4)]);
    let points: Vec<_> = (0..16).map(|index| root.pow([index])).collect();
    let values = domain.fft(&Column::from_ff(&field, &samples::<Fr>()).unwrap()).unwrap();
    assert_eq!(values.to_ff(), Ok(horner(&points)));
}

/// The manual's recipe.
#[test]
fn ark_0_5_is_extended_in_its_montgomery_form() -> Result<(), Error> {
    use ark_bn254_0_5::Fq;
    use ark_ff_0_5::{BigInt, PrimeField};

    let field = Field::new(&Fq::MODULUS.into())?;
    let domain = PolyDomain::new(&field, 16)?;
    let table = |domain: &PolyDomain| horner(&domain.elements().map(Fq::from).collect::<Vec<_>>());
    let values = table(&domain);

    let limbs: Vec<u64> = values.iter().flat_map(|value| value.0.0).collect();
    let extended = domain.lde(&Column::from_words(&field, &limbs)?, 8)?;
    let (elements, _) = extended.words().as_chunks();
    let extended: Vec<Fq> =
        elements.iter().map(|&limbs| Fq::new_unchecked(BigInt(limbs))).collect();

    assert_eq!(extended, table(&domain.lde_domain(8)?));
    Ok(())
}

//! One quotient check, `(a·b − c) / Z`, written once and run with and without roots of unity.

use std::io::{Write, stdout};

use ark_poly::univariate::DensePolynomial;
use ark_poly::{DenseUVPolynomial, Polynomial};
use ecfft_lde::{Domain, EcfftField, Error, PolyDomain, Radix2Domain};

/// Whether `a·b = c` on the whole domain, checked as a SNARK would: at one random point.
fn products_hold<F: EcfftField>(
    domain: &impl Domain<F>,
    columns: &[Vec<F>; 3],
) -> Result<bool, Error> {
    let wide = domain.lde_columns(columns, 2)?;
    let numerator: Vec<F> =
        (0..2 * domain.size()).map(|i| wide[0][i] * wide[1][i] - wide[2][i]).collect();
    let numerator = DensePolynomial::from_coefficients_vec(domain.lde_domain(2)?.ifft(&numerator)?);
    let (quotient, _) = domain.divide_by_vanishing_polynomial(&numerator)?;

    let z = domain.sample_element_outside_domain(&mut ark_std::test_rng());
    let at_z = |index: usize| domain.evaluate_at(&columns[index], z);
    Ok(at_z(0)? * at_z(1)? - at_z(2)?
        == quotient.evaluate(&z) * domain.evaluate_vanishing_polynomial(z))
}

fn demonstrate<F: EcfftField, D: Domain<F>>(name: &str) -> Result<(), Box<dyn std::error::Error>> {
    let column = |cell: fn(u64) -> u64| (0..1024).map(|i| F::from(cell(i))).collect();
    let (domain, mut columns) =
        (D::new(1024)?, [column(|i| i), column(|i| i + 1), column(|i| i * (i + 1))]);
    assert!(products_hold(&domain, &columns)?);
    columns[2][500] += F::ONE;
    assert!(!products_hold(&domain, &columns)?);
    writeln!(stdout(), "{name}: true products pass, and one wrong product fails")?;
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    demonstrate::<_, PolyDomain<ark_secp256k1::Fq>>("secp256k1, on a curve")?;
    demonstrate::<_, Radix2Domain<ark_bn254::Fr>>("BN254 Fr, on roots of unity")
}

//! The paper's algorithms over secp256k1's field: first on coefficients, then on tables of values.

use std::io::{Write, stdout};

use ark_poly::univariate::DensePolynomial;
use ark_poly::{DenseUVPolynomial, Polynomial};
use ark_secp256k1::Fq;
use ecfft_lde::{ChineseRemainder, Domain, Modulus, PointSet, PolyDomain, PolyRing};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let ring = PolyRing::<Fq>::new()?;
    let integers: Vec<Fq> = (0..1000u64).map(Fq::from).collect();
    let a = ring.polynomial_from_roots(&integers[..400])?;
    let b = ring.polynomial_from_roots(&integers[400..])?;
    let product = ring.mul(&a, &b)?;
    assert_eq!(ring.div_rem(&product, &a)?.0, b);
    writeln!(
        stdout(),
        "degrees {} and {} multiply to {}",
        a.degree(),
        b.degree(),
        product.degree()
    )?;
    writeln!(stdout(), "0 + 1 + … + 999 = {}", ring.elementary_symmetric(&integers)?[1])?;

    let points = PointSet::new(&ring, &integers)?;
    let p = DensePolynomial::from_coefficients_slice(&integers);
    let values = points.evaluate(&p)?;
    assert_eq!(values[7], p.evaluate(&integers[7]));
    assert_eq!(points.interpolate(&values)?, p);
    writeln!(stdout(), "evaluated at 1000 points, and interpolated back")?;

    // A table is a polynomial's values on a domain. Everything on tables takes O(n·log n).
    let domain = PolyDomain::<Fq>::new(2048)?;
    let table = domain.fft(&p)?;
    let by_a = Modulus::new(&domain, &a)?.remainder(&table)?;
    let by_b = Modulus::new(&domain, &b)?.remainder(&table)?;
    writeln!(
        stdout(),
        "the remainders have degrees {:?} and {:?}",
        domain.degree(&by_a)?,
        domain.degree(&by_b)?
    )?;
    assert_eq!(ChineseRemainder::new(&domain, &a, &b)?.combine(&by_a, &by_b)?, table);
    writeln!(stdout(), "and combine to the polynomial again")?;
    Ok(())
}

//! A domain over a prime of your own: define the field, search for a curve, keep the curve.

use std::io::{Write, stdout};

use ark_ff::{Field, Fp192, MontBackend, MontConfig};
use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};
use ecfft_lde::{Curve, Domain, Lde, PolyDomain};

// ark asks for a generator of the multiplicative group, and proving one takes the factors of p − 1.
// If you cannot factor it, write any quadratic non-residue: the first g of 2, 3, 5, … with
// pow(g, (p − 1) / 2, p) = p − 1. That is all that ark's square roots and radix-2 domains need, and
// this crate's curves never read the attribute.
#[derive(MontConfig)]
#[modulus = "1361129467683753853853498429727072845819"] // 2^130 − 5
#[generator = "2"]
struct Poly1305Config;
type F = Fp192<MontBackend<Poly1305Config, 3>>;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    if let Err(error) = PolyDomain::<F>::new(1024) {
        writeln!(stdout(), "without a curve: {error}")?;
    }

    let values: Vec<F> = (0..1024u64).map(F::from).collect();
    let curve = Curve::<F>::search(16, 0)?; // up to 2^16 points, seed 0
    let domain = PolyDomain::with_curve(&curve, 1024)?;
    let extended = domain.lde(&values, 8)?;
    writeln!(
        stdout(),
        "extended {} values to {} on the {} kernel",
        values.len(),
        extended.len(),
        curve.backend()
    )?;

    let cubes = |domain: &PolyDomain<F>| domain.elements().map(|x| x.pow([3])).collect::<Vec<_>>();
    assert_eq!(domain.lde(&cubes(&domain), 8)?, cubes(&domain.lde_domain(8)?));

    // Each doubling of the size doubles the search, so save a large curve. serde works too.
    let mut saved = Vec::new();
    curve.serialize_compressed(&mut saved)?;
    assert_eq!(Curve::<F>::deserialize_compressed(&saved[..])?, curve);
    writeln!(stdout(), "the curve takes {} bytes", saved.len())?;
    Ok(())
}

//! Circuits and circom's files, made with num-bigint alone.

use ark_std::rand::rngs::StdRng;
use ark_std::rand::{Rng, RngCore, SeedableRng};
use ecfft_lde::dynamic::{BigUint, Column, Field};
use ecfft_lde::r1cs::Circuit;

pub type Sum = Vec<(usize, BigUint)>;

#[derive(Clone)]
pub struct Sample {
    pub field: Field,
    pub public: usize,
    pub constraints: Vec<[Sum; 3]>,
    pub witness: Vec<BigUint>,
}

pub fn random_below(modulus: &BigUint, rng: &mut StdRng) -> BigUint {
    let mut bytes = vec![0; modulus.bits() as usize / 8 + 9];
    rng.fill_bytes(&mut bytes);
    BigUint::from_bytes_le(&bytes) % modulus
}

/// A file of these sections, in this order.
pub fn file(magic: &[u8], version: u32, sections: &[(u32, Vec<u8>)]) -> Vec<u8> {
    let mut bytes =
        [magic, &version.to_le_bytes(), &(sections.len() as u32).to_le_bytes()].concat();
    for (kind, contents) in sections {
        bytes.extend(
            [&kind.to_le_bytes()[..], &(contents.len() as u64).to_le_bytes(), contents].concat(),
        );
    }
    bytes
}

impl Sample {
    /// Each constraint multiplies two sums of earlier wires into a new wire. Wires and coefficients
    /// are a mix of bits, −1 and random elements, unsorted and with repeats.
    pub fn random(field: &str, public: usize, constraints: usize) -> Self {
        let (field, rng) =
            (field.parse::<Field>().unwrap(), &mut StdRng::seed_from_u64(constraints as u64));
        let p = field.modulus().clone();
        let element = |rng: &mut StdRng| match rng.gen_range(0..5) {
            bit @ 0..2 => BigUint::from(bit as u8),
            2 => &p - 1u8,
            _ => random_below(&p, rng),
        };
        let mut witness = vec![BigUint::from(1u8)];
        witness.extend((0..public + 2).map(|_| element(rng)));
        let constraint = |_| {
            let [a, b, mut c] = [(); 3].map(|()| -> Sum {
                (0..rng.gen_range(0..4))
                    .map(|_| (rng.gen_range(0..witness.len()), element(rng)))
                    .collect()
            });
            let value =
                |sum: &Sum| sum.iter().map(|(wire, x)| &witness[*wire] * x).sum::<BigUint>() % &p;
            witness.push((value(&a) * value(&b) + &p - value(&c)) % &p);
            c.insert(0, (witness.len() - 1, 1u8.into()));
            [a, b, c]
        };
        let constraints = (0..constraints).map(constraint).collect();
        Self { field, public, constraints, witness }
    }

    /// `x → x² + i`, from 3 on. The last value is public. No generator decides it, so golden files can.
    pub fn chain(field: &str, steps: usize) -> Self {
        let field: Field = field.parse().unwrap();
        let (mut witness, one) =
            (vec![1u8.into(), 0u8.into(), BigUint::from(3u8)], BigUint::from(1u8));
        let constraint = |step: usize| {
            let (x, wire) =
                (vec![(step + 2, one.clone())], if step + 1 < steps { step + 3 } else { 1 });
            let next = (witness[step + 2].pow(2) + step + 1u8) % field.modulus();
            if wire == 1 {
                witness[1] = next
            } else {
                witness.push(next)
            }
            [x.clone(), x, vec![(wire, one.clone()), (0, field.modulus() - step - 1u8)]]
        };
        let constraints = (0..steps).map(constraint).collect();
        Self { field, public: 1, constraints, witness }
    }

    fn element(&self, value: &BigUint) -> Vec<u8> {
        let mut bytes = value.to_bytes_le();
        bytes.resize(8 * self.field.words(), 0);
        bytes
    }

    fn prime(&self) -> Vec<u8> {
        [&(8 * self.field.words() as u32).to_le_bytes()[..], &self.element(self.field.modulus())]
            .concat()
    }

    /// In circom's order: the constraints, the header, the labels. Half of the public values are outputs.
    pub fn sections(&self) -> Vec<(u32, Vec<u8>)> {
        let (wires, outputs) = (self.witness.len(), self.public / 2);
        let counts = [wires, outputs, self.public - outputs, 2, wires, 0, self.constraints.len()];
        let header =
            [self.prime(), counts.map(|count| (count as u32).to_le_bytes()).concat()].concat();
        let mut body = Vec::new();
        for sum in self.constraints.iter().flatten() {
            body.extend((sum.len() as u32).to_le_bytes());
            for (wire, coefficient) in sum {
                body.extend(
                    (*wire as u32).to_le_bytes().into_iter().chain(self.element(coefficient)),
                );
            }
        }
        vec![(2, body), (1, header), (3, (0..wires as u64).flat_map(u64::to_le_bytes).collect())]
    }

    pub fn r1cs(&self) -> Vec<u8> {
        file(b"r1cs", 1, &self.sections())
    }

    pub fn wtns(&self) -> Vec<u8> {
        let header = [&self.prime()[..], &(self.witness.len() as u32).to_le_bytes()].concat();
        file(
            b"wtns",
            2,
            &[(1, header), (2, self.witness.iter().flat_map(|x| self.element(x)).collect())],
        )
    }

    pub fn circuit(&self) -> Circuit {
        Circuit::from_bytes(&self.r1cs()).unwrap()
    }

    pub fn column(&self, values: &[BigUint]) -> Column {
        Column::from_integers(&self.field, values.iter().cloned()).unwrap()
    }

    pub fn witness(&self) -> Column {
        self.column(&self.witness)
    }

    pub fn public(&self) -> Column {
        self.column(&self.witness[1..=self.public])
    }
}

/// A generator that gives one byte over and over, so that a proof can be made again.
pub struct Constant(pub u8);

impl RngCore for Constant {
    fn next_u32(&mut self) -> u32 {
        u32::from_le_bytes([self.0; 4])
    }

    fn next_u64(&mut self) -> u64 {
        u64::from_le_bytes([self.0; 8])
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        bytes.fill(self.0);
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), ark_std::rand::Error> {
        bytes.fill(self.0);
        Ok(())
    }
}

impl ark_std::rand::CryptoRng for Constant {}

pub fn seeded_proof(circuit: &Circuit, witness: &Column, context: &[u8]) -> Vec<u8> {
    let report = |_| core::ops::ControlFlow::Continue(());
    circuit.prove_with_rng(witness, context, &mut Constant(7), report).unwrap().0
}

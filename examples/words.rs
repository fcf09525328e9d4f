//! 32-bit additions and XORs, from two gadgets and a table of bytes.
//!
//! It proves that the prover knows two words which 500 rounds of `a += b; b ^= a` take to a public
//! pair, and reveals nothing else. These rounds can be run backwards from that pair, so a real secret
//! needs a one-way function, such as a hash built from the same gadgets.

use std::error::Error;
use std::io::{self, Write};

use ecfft_lde::stark::builder::{AirBuilder, Column, Expr, Table, Trace, VerifyingKey};
use ecfft_lde::stark::{Proof, ProofOptions, Security, StarkError};

const ROUNDS: usize = 500;

/// The bits of a byte as digits in base 4. In a sum of two such numbers nothing carries, so
/// `spread(a) + spread(b) = spread(a ^ b) + 2·spread(a & b)`, and no other two bytes fit there.
fn spread(byte: u8) -> u32 {
    (0..8).map(|bit| u32::from(byte >> bit & 1) << (2 * bit)).sum()
}

/// Four bytes, lowest first, each beside its spread form.
struct Word([[Column; 2]; 4]);

impl Word {
    fn new(air: &mut AirBuilder, name: &str, bytes: Table) -> Self {
        Self([0, 1, 2, 3].map(|index| {
            air.scope(&format!("{name}.{index}"), |air| {
                let pair = [air.column("byte"), air.column("spread")];
                air.lookup("is a byte", bytes, pair);
                pair
            })
        }))
    }

    /// The word on the row `offset` rows on.
    fn value(&self, offset: isize) -> Expr {
        (0..4).map(|index| self.0[index][0].at(offset) * (1u64 << (8 * index))).sum()
    }

    fn spread(&self) -> Expr {
        (0..4).map(|index| self.0[index][1] * (1u64 << (16 * index))).sum()
    }

    fn fill(&self, trace: &mut Trace, row: usize, word: u32) -> Result<u32, StarkError> {
        for ([byte, spread_byte], value) in self.0.into_iter().zip(word.to_le_bytes()) {
            trace.set(byte, row, value)?;
            trace.set(spread_byte, row, spread(value))?;
        }
        Ok(word)
    }
}

/// `sum = a + b` modulo 2^32.
struct Addition {
    sum: Word,
    carry: Column,
}

impl Addition {
    fn new(air: &mut AirBuilder, a: &Word, b: &Word, bytes: Table) -> Self {
        let (sum, carry) = (Word::new(air, "sum", bytes), air.column("carry"));
        air.every_row("carry is a bit", carry * (carry - 1));
        air.every_row("adds up", a.value(0) + b.value(0) - sum.value(0) - carry * (1u64 << 32));
        Self { sum, carry }
    }

    fn fill(&self, trace: &mut Trace, row: usize, a: u32, b: u32) -> Result<u32, StarkError> {
        let (sum, carry) = a.overflowing_add(b);
        trace.set(self.carry, row, carry)?;
        self.sum.fill(trace, row, sum)
    }
}

/// `xor = a ^ b`.
struct Xor {
    xor: Word,
    and: Word,
}

impl Xor {
    fn new(air: &mut AirBuilder, a: &Word, b: &Word, bytes: Table) -> Self {
        let (xor, and) = (Word::new(air, "xor", bytes), Word::new(air, "and", bytes));
        air.every_row("adds up", a.spread() + b.spread() - xor.spread() - 2 * and.spread());
        Self { xor, and }
    }

    fn fill(&self, trace: &mut Trace, row: usize, a: u32, b: u32) -> Result<u32, StarkError> {
        self.and.fill(trace, row, a & b)?;
        self.xor.fill(trace, row, a ^ b)
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut air = AirBuilder::new("add and xor", &"secp256k1".parse()?);
    let bytes = air.fixed_table("bytes", (0..=255).map(|byte| [byte.into(), spread(byte)]));
    let [a, b] = ["a", "b"].map(|name| Word::new(&mut air, name, bytes));
    let addition = air.scope("addition", |air| Addition::new(air, &a, &b, bytes));
    let xor = air.scope("xor", |air| Xor::new(air, &addition.sum, &b, bytes));
    for (name, input, output) in [("a", &a, &addition.sum), ("b", &b, &xor.xor)] {
        let result = air.public(&format!("final {name}"));
        air.between_rows(&format!("next {name}"), input.value(1) - output.value(0));
        air.last_row(&format!("last {name}"), output.value(0) - result);
    }
    let security = Security::proven(100).and_hiding().and_bound_assertions();
    let key = air.build(ROUNDS, air.options_meeting(ProofOptions::default(), security, ROUNDS)?)?;

    let (mut trace, mut words) = (key.new_trace()?, [0xdead_beef, 0x0123_4567]);
    for row in 0..ROUNDS {
        let [x, y] = [a.fill(&mut trace, row, words[0])?, b.fill(&mut trace, row, words[1])?];
        let sum = addition.fill(&mut trace, row, x, y)?;
        words = [sum, xor.fill(&mut trace, row, sum, y)?];
    }
    let public = words.map(Into::into);
    let proof = key.prove(&trace, &public)?;

    // The verifier needs only its key, which is the same for every pair of words.
    let (mut out, verifier) =
        (io::stdout().lock(), VerifyingKey::from_bytes(key.verifying_key().as_bytes())?);
    verifier.verify(&Proof::from_bytes(proof.as_bytes())?, &public, security)?;
    writeln!(out, "verified: {ROUNDS} rounds lead to {:#010x} and {:#010x}", words[0], words[1])?;
    writeln!(out, "{} columns of {} rows", verifier.committed_columns(), verifier.height())?;
    let (key_bytes, expected) = (verifier.as_bytes().len(), verifier.expected_proof_bytes());
    writeln!(
        out,
        "key: {key_bytes} bytes; proof: {} bytes, {expected} on average",
        proof.as_bytes().len()
    )?;

    trace.set(addition.carry, 123, 2)?;
    writeln!(out, "with a wrong cell, {}", key.check(&trace, &public).unwrap_err())?;
    Ok(())
}

//! A constraint system in canonical form, and its digest.
//!
//! Each linear combination is sorted by wire, with repeated wires merged and zeros dropped. So two
//! ways of writing one circuit give the same matrices, and share their proofs.

use super::R1csError;
use super::sparse::{Coefficients, Entry, Numbering, SparseMatrix, make_room};
use crate::commit::Digest;
use crate::dynamic::{BigUint, Field};
use crate::field::{MAX_WORDS, Operator};

/// The most constraints, and the most wires, that a circuit may have.
pub(super) const MAX_COUNT: u64 = 1 << 28;
const MAX_TERMS: u64 = u32::MAX as u64 - 2;

/// `A·z ∘ B·z = C·z`, where `z` is 1, the public values, and then the private ones.
pub(super) struct System {
    pub field: Field,
    pub public: usize,
    pub wires: usize,
    pub matrices: [SparseMatrix; 3],
    pub coefficients: Coefficients,
    pub digest: Digest,
}

impl System {
    pub fn constraints(&self) -> usize {
        self.matrices[0].rows()
    }

    pub fn terms(&self) -> usize {
        self.matrices.iter().map(SparseMatrix::terms).sum()
    }

    /// The wire of the first private value.
    pub fn first_private(&self) -> usize {
        1 + self.public
    }

    /// Coefficients are numbered in order of first use, so their numbers are canonical too.
    fn compute_digest(&self) -> Digest {
        let mut hasher = blake3::Hasher::new_derive_key("ecfft-lde R1CS circuit");
        let mut buffer = Vec::new();
        let mut write = |word: u64| {
            buffer.extend_from_slice(&word.to_le_bytes());
            if buffer.len() >= 1 << 16 {
                hasher.update(&buffer);
                buffer.clear();
            }
        };
        let coefficients = self.coefficients.len();
        let counts =
            [self.field.words(), self.public, self.wires, self.constraints(), coefficients];
        counts.into_iter().for_each(|count| write(count as u64));
        self.field.modulus().iter_u64_digits().for_each(&mut write);
        for number in 0..coefficients as u32 {
            self.coefficients.integer(number).iter().for_each(|&word| write(word));
        }
        for matrix in &self.matrices {
            for row in (0..matrix.rows()).map(|row| matrix.row(row)) {
                write(row.len() as u64);
                for entry in row {
                    write(u64::from(entry.column) | u64::from(entry.coefficient) << 32);
                }
            }
        }
        hasher.update(&buffer).finalize().into()
    }
}

pub(super) fn check_count(what: &'static str, count: u64, limit: u64) -> Result<(), R1csError> {
    if count <= limit { Ok(()) } else { Err(R1csError::TooLarge { what, count, limit }) }
}

/// Takes a system's terms one by one.
pub(super) struct Assembler {
    field: Field,
    modulus: Vec<u64>,
    public: usize,
    wires: usize,
    matrices: [SparseMatrix; 3],
    numbering: Numbering,
    /// For each side of the present constraint: each term's wire, and where its coefficient begins
    /// in `words`.
    pending: [Vec<(u32, usize)>; 3],
    words: Vec<u64>,
    rows: [Vec<Entry>; 3],
}

impl Assembler {
    pub fn new(field: &Field, public: u64, wires: u64) -> Result<Self, R1csError> {
        check_count("wires", wires, MAX_COUNT)?;
        if public >= wires {
            return Err(R1csError::TooFewWires { wires, public });
        }
        Ok(Self {
            field: field.clone(),
            modulus: field.modulus().to_u64_digits(),
            public: public as usize,
            wires: wires as usize,
            matrices: core::array::from_fn(|_| SparseMatrix::new()),
            numbering: Numbering::new(field.handle())?,
            pending: Default::default(),
            words: Vec::new(),
            rows: Default::default(),
        })
    }

    pub fn constraints(&self) -> usize {
        self.matrices[0].rows()
    }

    /// Forgets the terms since the last whole constraint.
    pub fn begin_constraint(&mut self) {
        self.pending.iter_mut().for_each(Vec::clear);
        self.words.clear();
    }

    /// Adds a term to side 0, 1 or 2. `coefficient` is an integer's words, lowest first, with any
    /// number of zeros on top.
    pub fn add_term(
        &mut self,
        side: usize,
        wire: usize,
        coefficient: &[u64],
    ) -> Result<(), R1csError> {
        let (constraint, words) = (self.constraints(), self.modulus.len());
        if wire >= self.wires {
            return Err(R1csError::WireOutOfRange { constraint, wire, wires: self.wires });
        }
        make_room(&mut self.words, words)?;
        make_room(&mut self.pending[side], 1)?;
        let (start, (low, excess)) =
            (self.words.len(), coefficient.split_at(words.min(coefficient.len())));
        self.words.extend_from_slice(low);
        self.words.resize(start + words, 0);
        let is_reduced = self.words[start..].iter().rev().lt(self.modulus.iter().rev());
        if !is_reduced || excess.iter().any(|&word| word != 0) {
            return Err(R1csError::UnreducedCoefficient { constraint });
        }
        self.pending[side].push((wire as u32, start));
        Ok(())
    }

    pub fn add_integer_term(
        &mut self,
        side: usize,
        wire: usize,
        coefficient: &BigUint,
    ) -> Result<(), R1csError> {
        self.add_term(
            side,
            wire,
            &smallvec::SmallVec::<[_; 6]>::from_iter(coefficient.iter_u64_digits()),
        )
    }

    pub fn end_constraint(&mut self) -> Result<(), R1csError> {
        check_count("constraints", self.constraints() as u64 + 1, MAX_COUNT)?;
        let terms =
            self.matrices.iter().map(SparseMatrix::terms).chain(self.pending.iter().map(Vec::len));
        check_count("terms", terms.map(|count| count as u64).sum(), MAX_TERMS)?;
        let words = self.modulus.len();
        for ((pending, row), matrix) in
            self.pending.iter_mut().zip(&mut self.rows).zip(&mut self.matrices)
        {
            pending.sort_unstable();
            row.clear();
            make_room(row, pending.len())?;
            matrix.make_room(pending.len())?;
            for same_wire in pending.chunk_by(|a, b| a.0 == b.0) {
                let sum = &mut [0; MAX_WORDS][..words];
                for &(_, start) in same_wire {
                    self.field.handle().apply(Operator::Add, sum, &self.words[start..]);
                }
                if sum.iter().any(|&word| word != 0) {
                    row.push(Entry {
                        column: same_wire[0].0,
                        coefficient: self.numbering.number(sum)?,
                    });
                }
            }
        }
        self.matrices.iter_mut().zip(&self.rows).for_each(|(matrix, row)| matrix.push_row(row));
        Ok(())
    }

    pub fn finish(self) -> System {
        let Self { field, public, wires, mut matrices, numbering, .. } = self;
        matrices.iter_mut().for_each(SparseMatrix::shrink_to_fit);
        let (coefficients, digest) = (numbering.coefficients, Digest::default());
        let system = System { field, public, wires, matrices, coefficients, digest };
        System { digest: system.compute_digest(), ..system }
    }
}

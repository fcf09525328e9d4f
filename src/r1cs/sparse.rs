//! Sparse matrices over a prime field, and their products with a vector.
//!
//! A circuit has few distinct coefficients, so a term holds only its coefficient's number. Most are
//! ±1, and in many circuits most wires are bits. Neither case needs a multiplication.

use core::ops::Range;
use std::collections::HashMap;

use crate::Error;
use crate::field::{Cells, CellsMut, Field, MAX_WORDS, Operator};
use crate::memory::{filled, prefetch, reserve, with_capacity};

const ONE: u32 = 0;
const MINUS_ONE: u32 = 1;

/// A product reads its vector out of order, so it prefetches the value this many entries ahead.
const PREFETCH_DISTANCE: usize = 32;

/// The distinct coefficients of a circuit: 1, −1, and then the others in order of first use.
pub(super) struct Coefficients {
    field: Field,
    /// Each as an integer, and then as a scalar's words, which are ready to multiply by.
    words: Vec<u64>,
}

impl Coefficients {
    pub fn len(&self) -> usize {
        self.words.len() / (2 * self.field.scalar_words())
    }

    pub fn integer(&self, number: u32) -> &[u64] {
        let words = self.field.scalar_words();
        &self.words[2 * words * number as usize..][..words]
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.words[..])
    }
}

/// Gives each distinct coefficient its number.
pub(super) struct Numbering {
    pub coefficients: Coefficients,
    /// From a hash of the integer. If that is another integer's, the next hash is tried.
    numbers: HashMap<u64, u32>,
}

impl Numbering {
    pub fn new(field: &Field) -> Result<Self, Error> {
        let coefficients = Coefficients { field: field.clone(), words: Vec::new() };
        let mut numbering = Self { coefficients, numbers: HashMap::new() };
        for unit in field.list(&[field.one(), -field.one()]).cells().chunks(1) {
            numbering.push(unit.as_slice())?;
        }
        Ok(numbering)
    }

    /// `integer` must be below the prime.
    pub fn number(&mut self, integer: &[u64]) -> Result<u32, Error> {
        let is_it = |&number: &u32| self.coefficients.integer(number) == integer;
        if let Some(unit) = [ONE, MINUS_ONE].into_iter().find(is_it) {
            return Ok(unit);
        }
        let mut hash = core::hash::BuildHasher::hash_one(self.numbers.hasher(), integer);
        while let Some(number) = self.numbers.get(&hash) {
            if is_it(number) {
                return Ok(*number);
            }
            hash = hash.wrapping_add(1);
        }
        let bytes = 2 * size_of::<(u64, u32)>() as u128 * self.numbers.len() as u128;
        self.numbers.try_reserve(1).map_err(|_| Error::OutOfMemory { bytes })?;
        let number = self.push(integer)?;
        self.numbers.insert(hash, number);
        Ok(number)
    }

    fn push(&mut self, integer: &[u64]) -> Result<u32, Error> {
        let Coefficients { field, words } = &mut self.coefficients;
        make_room(words, 2 * integer.len())?;
        words.extend_from_slice(integer);
        words.extend_from_slice(Cells::new(field, integer).get(0).words());
        Ok(self.coefficients.len() as u32 - 1)
    }
}

/// Room for `more` values, by doubling.
pub(super) fn make_room<T>(vector: &mut Vec<T>, more: usize) -> Result<(), Error> {
    let needed = vector.len().saturating_add(more);
    if needed <= vector.capacity() { Ok(()) } else { reserve(vector, needed.max(2 * vector.len())) }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub column: u32,
    pub coefficient: u32,
}

/// Compressed rows. There are fewer than 2^32 entries.
pub(super) struct SparseMatrix {
    /// Row `i` has the entries from `starts[i]` to `starts[i + 1]`.
    starts: Vec<u32>,
    entries: Vec<Entry>,
}

impl SparseMatrix {
    pub fn new() -> Self {
        Self { starts: vec![0], entries: Vec::new() }
    }

    /// After this, a row of up to `entries` entries can be pushed.
    pub fn make_room(&mut self, entries: usize) -> Result<(), Error> {
        make_room(&mut self.starts, 1).and_then(|()| make_room(&mut self.entries, entries))
    }

    pub fn push_row(&mut self, entries: &[Entry]) {
        self.entries.extend_from_slice(entries);
        self.starts.push(self.entries.len() as u32);
    }

    pub fn shrink_to_fit(&mut self) {
        self.starts.shrink_to_fit();
        self.entries.shrink_to_fit();
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn row(&self, row: usize) -> &[Entry] {
        &self.entries[self.starts[row] as usize..self.starts[row + 1] as usize]
    }

    pub fn terms(&self) -> usize {
        self.entries.len()
    }

    /// The bytes of a matrix of this size.
    pub fn memory(rows: usize, terms: usize) -> u128 {
        (size_of::<u32>() * rows) as u128 + size_of::<Entry>() as u128 * terms as u128
    }

    /// The transpose of the matrices stacked `stride` rows apart. Each has `columns` columns.
    pub fn transpose_of(matrices: &[Self], stride: usize, columns: usize) -> Result<Self, Error> {
        let mut starts = filled(columns + 1, 0u32)?;
        for entry in matrices.iter().flat_map(|matrix| &matrix.entries) {
            starts[entry.column as usize + 1] += 1;
        }
        (0..columns).for_each(|column| starts[column + 1] += starts[column]);
        let mut entries = filled(starts[columns] as usize, Entry::default())?;
        let mut ends = with_capacity(columns)?;
        ends.extend_from_slice(&starts[..columns]);
        for (index, matrix) in matrices.iter().enumerate() {
            for row in 0..matrix.rows() {
                for &Entry { column, coefficient } in matrix.row(row) {
                    let end = &mut ends[column as usize];
                    entries[*end as usize] =
                        Entry { column: (index * stride + row) as u32, coefficient };
                    *end += 1;
                }
            }
        }
        Ok(Self { starts, entries })
    }

    /// Writes these rows of the product with `vector`.
    pub fn multiply(
        &self,
        coefficients: &Coefficients,
        rows: Range<usize>,
        vector: Cells,
        product: CellsMut,
    ) {
        let (vector, product) = (vector.as_slice::<u64>(), product.into_slice::<u64>());
        coefficients.field.with_residues(
            #[inline(always)]
            |residues| {
                let words = residues.words();
                for (row, result) in rows.clone().zip(product.chunks_exact_mut(words)) {
                    let (sum, addend) =
                        (&mut [0; MAX_WORDS][..words], &mut [0; MAX_WORDS][..words]);
                    for index in self.starts[row] as usize..self.starts[row + 1] as usize {
                        if let Some(later) = self.entries.get(index + PREFETCH_DISTANCE) {
                            let value = vector.as_ptr().wrapping_add(later.column as usize * words);
                            [value, value.wrapping_add(words - 1)]
                                .into_iter()
                                .for_each(|end| prefetch(end.cast()));
                        }
                        let Entry { column, coefficient } = self.entries[index];
                        let value = &vector[column as usize * words..][..words];
                        let forms =
                            &coefficients.words[coefficient as usize * 2 * words..][..2 * words];
                        if value[1..].iter().fold(value[0] >> 1, |high, word| high | word) == 0 {
                            // A bit selects the coefficient or 0, with no branch to mispredict.
                            let mask = value[0].wrapping_neg();
                            addend.iter_mut().zip(forms).for_each(|(to, word)| *to = word & mask);
                            residues.apply(Operator::Add, sum, addend);
                        } else if coefficient == ONE {
                            residues.apply(Operator::Add, sum, value);
                        } else if coefficient == MINUS_ONE {
                            residues.apply(Operator::Sub, sum, value);
                        } else {
                            addend.copy_from_slice(value);
                            residues.apply(Operator::Mul, addend, &forms[words..]);
                            residues.apply(Operator::Add, sum, addend);
                        }
                    }
                    result.copy_from_slice(sum);
                }
            },
        );
    }
}

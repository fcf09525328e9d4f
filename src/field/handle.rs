//! The handle of a field, and the arithmetic on words beneath its scalars.

use core::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigUint;

use super::foreign::Foreign;
use super::montgomery::{Montgomery, Residues};
use super::primality::is_prime;
use super::scalar::Words;
use super::storage::IntegerFormat;
use super::{Cells, CellsMut, Column, Format, Operator, Scalar};
use crate::{Error, ModulusDefect};

/// The widest prime that the library's own arithmetic serves.
pub(crate) const MAX_MODULUS_BITS: u64 = 1024;

/// A finite field of odd characteristic, with the way that its elements are stored.
#[derive(Clone)]
pub(crate) struct Field(Arc<Description>);

struct Description {
    characteristic: BigUint,
    degree: usize,
    format: Format,
    /// The words of one component of a scalar.
    component_words: usize,
    one: Words,
    kind: Kind,
}

#[allow(clippy::large_enum_variant, reason = "there is one for each field, behind its handle")]
enum Kind {
    /// Cells are plain integers `x·R mod p`: they have no padding, and any bytes make a valid one.
    /// A scalar's words are in `Montgomery`'s form. Where that has another `R`, the two factors
    /// convert a stored integer to a scalar's words, and back.
    Integers { arithmetic: Montgomery, factors: Option<[Words; 2]> },
    /// Only the type's own code knows its cells. A scalar's words are its components' integers.
    Foreign(Box<dyn Foreign>),
}

impl Field {
    /// The integers modulo `modulus`, each stored as itself in little-endian `u64` words.
    pub fn prime(modulus: &BigUint) -> Result<Self, ModulusDefect> {
        if modulus.bits() > MAX_MODULUS_BITS {
            return Err(ModulusDefect::TooWide);
        } else if !is_prime(modulus) {
            return Err(ModulusDefect::NotPrime);
        } else if !modulus.bit(0) {
            return Err(ModulusDefect::Two);
        }
        Ok(Self::of_integers(
            modulus,
            IntegerFormat::words(modulus.iter_u64_digits().len()),
            &1u8.into(),
        ))
    }

    /// The same prime field with each element stored as itself in a `u32`, if the prime fits one.
    pub fn in_half_words(&self) -> Option<Self> {
        let (modulus, one) = (self.characteristic(), 1u8.into());
        (self.degree() == 1 && modulus.bits() <= 32)
            .then(|| Self::of_integers(modulus, IntegerFormat::half_word(), &one))
    }

    /// The integer `stored_one` stands for 1.
    pub(super) fn of_integers(
        modulus: &BigUint,
        format: IntegerFormat,
        stored_one: &BigUint,
    ) -> Self {
        let format = format.format();
        let component_words = format.size().div_ceil(8);
        let arithmetic = Montgomery::new(modulus, component_words);
        let (one, mut to_stored) = (arithmetic.one(), Words::from_vec(stored_one.to_u64_digits()));
        to_stored.resize(component_words, 0);
        let factors = (to_stored != one).then(|| {
            let mut to_scalar = to_stored.clone();
            arithmetic.invert(&mut to_scalar);
            [to_scalar, to_stored]
        });
        let (characteristic, kind) = (modulus.clone(), Kind::Integers { arithmetic, factors });
        Self(Arc::new(Description {
            characteristic,
            degree: 1,
            format,
            component_words,
            one,
            kind,
        }))
    }

    pub(super) fn of_foreign(
        characteristic: BigUint,
        degree: usize,
        code: Box<dyn Foreign>,
    ) -> Self {
        let (format, component_words) = (code.format(), characteristic.iter_u64_digits().len());
        let one = (0..degree * component_words).map(|index| u64::from(index == 0)).collect();
        let kind = Kind::Foreign(code);
        Self(Arc::new(Description { characteristic, degree, format, component_words, one, kind }))
    }

    pub fn characteristic(&self) -> &BigUint {
        &self.0.characteristic
    }

    /// The degree over the prime field.
    pub fn degree(&self) -> usize {
        self.0.degree
    }

    /// The number of elements.
    pub fn order(&self) -> BigUint {
        self.characteristic().pow(self.degree() as u32)
    }

    /// The largest `s` for which `2^s` divides `q − 1`, in a field of `q` elements. The field has
    /// roots of unity of each power of two up to `2^s`.
    pub fn two_adicity(&self) -> u32 {
        (self.order() - 1u8).trailing_zeros().expect("a field has two elements or more") as u32
    }

    pub fn format(&self) -> Format {
        self.0.format
    }

    /// Whether a cell is one integer `x·R mod p`: a primitive one, or `u64` words, lowest first.
    pub fn has_integer_cells(&self) -> bool {
        matches!(self.0.kind, Kind::Integers { .. })
    }

    /// The bytes that `cells` elements take.
    pub fn bytes(&self, cells: usize) -> u128 {
        cells as u128 * self.format().size() as u128
    }

    #[inline(never)]
    pub fn zeros(&self, len: usize) -> Result<Column, Error> {
        match &self.0.kind {
            Kind::Integers { .. } => Column::zeroed(self, len),
            Kind::Foreign(code) => code.zeros(self, len),
        }
    }

    #[inline(never)]
    pub fn zero(&self) -> Scalar {
        Scalar::new(self, self.zero_words())
    }

    #[inline(never)]
    pub fn one(&self) -> Scalar {
        Scalar::new(self, self.0.one.clone())
    }

    /// `value` modulo the characteristic.
    #[inline(never)]
    pub fn integer(&self, value: u64) -> Scalar {
        let mut words = self.zero_words();
        words[0] = u64::try_from(self.characteristic()).map_or(value, |modulus| value % modulus);
        self.scalar_of_integers(words)
    }

    /// The element with these components over the prime field, if they are as many as the degree
    /// and each is below the characteristic.
    pub fn element(&self, components: &[BigUint]) -> Option<Scalar> {
        if components.len() != self.degree()
            || components.iter().any(|c| c >= self.characteristic())
        {
            return None;
        }
        let mut words = self.zero_words();
        for (words, component) in words.chunks_mut(self.0.component_words).zip(components) {
            words.iter_mut().zip(component.iter_u64_digits()).for_each(|(to, from)| *to = from);
        }
        Some(self.scalar_of_integers(words))
    }

    fn scalar_of_integers(&self, mut words: Words) -> Scalar {
        if let Kind::Integers { arithmetic, .. } = &self.0.kind {
            arithmetic.enter(&mut words);
        }
        Scalar::new(self, words)
    }

    pub(super) fn components(&self, scalar: &[u64]) -> Vec<BigUint> {
        let mut words = Words::from_slice(scalar);
        if let Kind::Integers { arithmetic, .. } = &self.0.kind {
            arithmetic.leave(&mut words);
        }
        words.chunks(self.0.component_words).map(integer_of).collect()
    }

    pub(super) fn zero_words(&self) -> Words {
        Words::from_elem(0, self.0.one.len())
    }

    pub(super) fn one_words(&self) -> &[u64] {
        &self.0.one
    }

    /// The number of words that `apply`, `read` and `write` work on.
    pub fn scalar_words(&self) -> usize {
        self.0.one.len()
    }

    /// `a = a ∘ b`. Stored words may stand for a scalar's in both addends, or in one factor.
    pub fn apply(&self, operator: Operator, a: &mut [u64], b: &[u64]) {
        match &self.0.kind {
            Kind::Integers { arithmetic, .. } => arithmetic.apply(operator, a, b),
            Kind::Foreign(code) => code.apply(operator, a, b),
        }
    }

    /// [`apply`](Self::apply) inlined into a loop: see [`Montgomery::with_residues`]. It panics
    /// unless the cells are integers.
    #[inline(always)]
    pub fn with_residues(&self, work: impl FnMut(Residues)) {
        let Kind::Integers { arithmetic, .. } = &self.0.kind else {
            panic!("cells are no integers")
        };
        arithmetic.with_residues(work);
    }

    /// Returns false if there is no inverse.
    pub(super) fn invert(&self, a: &mut [u64]) -> bool {
        match &self.0.kind {
            Kind::Integers { arithmetic, .. } => arithmetic.invert(a),
            Kind::Foreign(code) => code.invert(a),
        }
    }

    /// ark's order, which for a prime field is that of the integers.
    pub(super) fn compare(&self, a: &[u64], b: &[u64]) -> Ordering {
        match &self.0.kind {
            Kind::Integers { .. } => self.components(a).cmp(&self.components(b)),
            Kind::Foreign(code) => code.compare(a, b),
        }
    }

    /// The stored words of one cell.
    pub fn read(&self, cell: Cells, words: &mut [u64]) {
        if let Kind::Foreign(code) = &self.0.kind {
            return code.read(cell, words);
        }
        match *cell.integer_bytes().expect("the cell is this field's") {
            [a] => words[0] = a.into(),
            [a, b] => words[0] = u16::from_ne_bytes([a, b]).into(),
            [a, b, c, d] => words[0] = u32::from_ne_bytes([a, b, c, d]).into(),
            ref bytes => (words.iter_mut().zip(bytes.as_chunks().0))
                .for_each(|(word, &bytes)| *word = u64::from_ne_bytes(bytes)),
        }
    }

    pub fn write(&self, cell: CellsMut, words: &[u64]) {
        if let Kind::Foreign(code) = &self.0.kind {
            return code.write(cell, words);
        }
        let bytes = cell.into_integer_bytes().expect("the cell is this field's");
        match bytes.len() {
            1 => bytes[0] = words[0] as u8,
            2 => bytes.copy_from_slice(&(words[0] as u16).to_ne_bytes()),
            4 => bytes.copy_from_slice(&(words[0] as u32).to_ne_bytes()),
            _ => (bytes.as_chunks_mut().0.iter_mut().zip(words))
                .for_each(|(bytes, word)| *bytes = word.to_ne_bytes()),
        }
    }

    fn rescale(&self, words: &mut [u64], direction: usize) {
        if let Kind::Integers { arithmetic, factors: Some(factors) } = &self.0.kind {
            arithmetic.apply(Operator::Mul, words, &factors[direction]);
        }
    }

    #[inline(never)]
    pub(super) fn scalar_of_stored(&self, mut words: Words) -> Scalar {
        self.rescale(&mut words, 0);
        Scalar::new(self, words)
    }

    #[inline(never)]
    pub(super) fn stored_of_scalar(&self, scalar: &Scalar) -> Words {
        let mut words = Words::from_slice(scalar.words());
        self.rescale(&mut words, 1);
        words
    }

    /// `R`, the integer that stores 1, as an element; `None` unless the cells are integers.
    pub fn radix(&self) -> Option<Scalar> {
        self.has_integer_cells()
            .then(|| self.scalar_of_integers(self.stored_of_scalar(&self.one())))
    }
}

pub(crate) fn integer_of(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

/// Fields are equal when their elements are, and are stored alike.
impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.format() == other.format() && self.characteristic() == other.characteristic())
    }
}

impl Eq for Field {}

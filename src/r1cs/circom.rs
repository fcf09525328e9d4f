//! circom's binary files: `.r1cs` for a circuit and `.wtns` for a witness.
//!
//! Both are 4 bytes of magic, a version, a count of sections, and then sections in any order, each
//! with a 32-bit type and a 64-bit length. All is little-endian, and elements are plain integers.
//!
//! | file | section | holds |
//! |---|---|---|
//! | `.r1cs` | 1 | an element's bytes, the prime; wires, outputs, public inputs, private inputs, labels (64 bits), constraints |
//! | | 2 | for `A`, `B` and `C` of each constraint: a count, then pairs of a wire and a coefficient |
//! | | 3 | a 64-bit label for each wire |
//! | | 4, 5 | custom gates |
//! | `.wtns` | 1 | an element's bytes, the prime, the number of values |
//! | | 2 | the values |

use super::system::{Assembler, MAX_COUNT, System, check_count};
use super::{FileDefect, R1csError};
use crate::dynamic::{BigUint, Column, Field};
use crate::field::MAX_WORDS;
use crate::memory::{ensure_room, with_capacity};

const HEADER: u32 = 1;
const BODY: u32 = 2;
const LABELS: u32 = 3;
const CUSTOM_GATES: [u32; 2] = [4, 5];

/// The unread part of a file or of a section.
#[derive(Clone, Copy)]
struct Reader<'a> {
    /// The file's magic, which is also its extension.
    kind: &'static str,
    unread: &'a [u8],
}

impl<'a> Reader<'a> {
    fn refuse(&self, defect: FileDefect) -> R1csError {
        R1csError::InvalidFile { kind: self.kind, defect }
    }

    fn bytes(&mut self, len: usize) -> Result<&'a [u8], R1csError> {
        self.unread.split_off(..len).ok_or_else(|| self.refuse(FileDefect::Truncated))
    }

    fn u32(&mut self) -> Result<u32, R1csError> {
        self.bytes(4).map(|bytes| word_of(bytes) as u32)
    }

    fn u64(&mut self) -> Result<u64, R1csError> {
        self.bytes(8).map(word_of)
    }

    /// Fails unless `count` items of `bytes` each fit in what is left.
    fn check_holds(&self, what: &'static str, count: u32, bytes: usize) -> Result<(), R1csError> {
        match u64::from(count) * bytes as u64 <= self.unread.len() as u64 {
            true => Ok(()),
            false => Err(self.refuse(FileDefect::ImpossibleCount { what, count: count.into() })),
        }
    }

    /// The bytes of an element, and the prime.
    fn prime(&mut self) -> Result<(usize, BigUint), R1csError> {
        let width = self.u32()?;
        if !(1..=8 * MAX_WORDS as u32).contains(&width) {
            return Err(self.refuse(FileDefect::ElementWidth(width)));
        }
        Ok((width as usize, BigUint::from_bytes_le(self.bytes(width as usize)?)))
    }

    fn finish(self) -> Result<(), R1csError> {
        if self.unread.is_empty() { Ok(()) } else { Err(self.refuse(FileDefect::TrailingBytes)) }
    }

    /// Reads a whole file, and returns its header and its body. `check_other` sees each other
    /// section's type.
    fn sections(
        mut self,
        last_version: u32,
        check_other: &dyn Fn(u32) -> Result<(), R1csError>,
    ) -> Result<[Self; 2], R1csError> {
        if !self.unread.iter().zip(self.kind.as_bytes()).all(|(byte, expected)| byte == expected) {
            return Err(self.refuse(FileDefect::WrongMagic));
        }
        self.bytes(self.kind.len())?;
        let version = self.u32()?;
        if !(1..=last_version).contains(&version) {
            return Err(self.refuse(FileDefect::UnknownVersion(version)));
        }
        let (mut header, mut body) = (None, None);
        for _ in 0..self.u32()? {
            let (kind, len) = (self.u32()?, self.u64()?);
            let section =
                Self { unread: self.bytes(len.try_into().unwrap_or(usize::MAX))?, ..self };
            let earlier = match kind {
                HEADER => header.replace(section),
                BODY => body.replace(section),
                _ => check_other(kind).map(|()| None)?,
            };
            if earlier.is_some() {
                return Err(self.refuse(FileDefect::RepeatedSection(kind)));
            }
        }
        self.finish()?;
        let missing = |kind| self.refuse(FileDefect::MissingSection(kind));
        Ok([header.ok_or_else(|| missing(HEADER))?, body.ok_or_else(|| missing(BODY))?])
    }
}

/// Up to 8 little-endian bytes.
fn word_of(bytes: &[u8]) -> u64 {
    match bytes.try_into() {
        Ok(whole) => u64::from_le_bytes(whole),
        Err(_) => bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

pub(super) fn read_system(bytes: &[u8]) -> Result<System, R1csError> {
    let file = Reader { kind: "r1cs", unread: bytes };
    let [mut header, mut body] = file.sections(1, &|kind| match kind {
        LABELS => Ok(()),
        _ if CUSTOM_GATES.contains(&kind) => Err(R1csError::CustomGates),
        _ => Err(file.refuse(FileDefect::UnknownSection(kind))),
    })?;
    let (width, prime) = header.prime()?;
    let (wires, outputs, public_inputs) = (header.u32()?, header.u32()?, header.u32()?);
    // The counts of private inputs and of labels include signals that circom optimised away.
    let (_private_inputs, _labels, constraints) = (header.u32()?, header.u64()?, header.u32()?);
    header.finish()?;

    body.check_holds("constraints", constraints, 3 * size_of::<u32>())?;
    check_count("constraints", constraints.into(), MAX_COUNT)?;
    // circom spends 8 bytes on each wire's label, but other tools leave the labels out.
    file.check_holds("wires", wires, 1)?;
    let public = u64::from(outputs) + u64::from(public_inputs);
    let mut assembler = Assembler::new(&Field::new(&prime)?, public, wires.into())?;
    for _ in 0..constraints {
        assembler.begin_constraint();
        for side in 0..3 {
            let terms = body.u32()?;
            body.check_holds("terms in a constraint", terms, size_of::<u32>() + width)?;
            for _ in 0..terms {
                let (wire, coefficient) = (body.u32()?, &mut [0; MAX_WORDS][..width.div_ceil(8)]);
                let words = coefficient.iter_mut().zip(body.bytes(width)?.chunks(8));
                words.for_each(|(word, bytes)| *word = word_of(bytes));
                assembler.add_term(side, wire as usize, coefficient)?;
            }
        }
        assembler.end_constraint()?;
    }
    body.finish().map(|()| assembler.finish())
}

/// Those of sections 1, 2 and 3.
fn section_bytes(system: &System) -> [u64; 3] {
    let width = 8 * system.field.words() as u64;
    let body = 12 * system.constraints() as u64 + (4 + width) * system.terms() as u64;
    [32 + width, body, 8 * system.wires as u64]
}

pub(super) fn file_bytes(system: &System) -> u64 {
    12 + section_bytes(system).iter().map(|len| 12 + len).sum::<u64>()
}

/// The system as a `.r1cs` file, in which every public value is an input, and each wire its own label.
pub(super) fn write_system(system: &System) -> Result<Vec<u8>, R1csError> {
    let (lengths, total, wires) = (section_bytes(system), file_bytes(system), system.wires as u64);
    ensure_room(total.into())?;
    let mut file = with_capacity(total as usize)?;
    let write_u32 = |file: &mut Vec<u8>, number: usize| file.extend((number as u32).to_le_bytes());
    let write_u64 = |file: &mut Vec<u8>, number: u64| file.extend(number.to_le_bytes());
    let begin = |file: &mut Vec<u8>, kind: u32| {
        write_u32(file, kind as usize);
        write_u64(file, lengths[kind as usize - 1]);
    };
    file.extend(b"r1cs");
    [1, lengths.len()].into_iter().for_each(|number| write_u32(&mut file, number));

    begin(&mut file, HEADER);
    write_u32(&mut file, 8 * system.field.words());
    system.field.modulus().iter_u64_digits().for_each(|word| write_u64(&mut file, word));
    [system.wires, 0, system.public, 0].into_iter().for_each(|count| write_u32(&mut file, count));
    write_u64(&mut file, wires);
    write_u32(&mut file, system.constraints());

    begin(&mut file, BODY);
    for row in (0..system.constraints()).flat_map(|i| system.matrices.iter().map(move |m| m.row(i)))
    {
        write_u32(&mut file, row.len());
        for entry in row {
            write_u32(&mut file, entry.column as usize);
            let coefficient = system.coefficients.integer(entry.coefficient);
            coefficient.iter().for_each(|&word| write_u64(&mut file, word));
        }
    }

    begin(&mut file, LABELS);
    (0..wires).for_each(|label| write_u64(&mut file, label));
    Ok(file)
}

pub(super) fn read_witness(field: &Field, bytes: &[u8]) -> Result<Column, R1csError> {
    let file = Reader { kind: "wtns", unread: bytes };
    let [mut header, mut body] =
        file.sections(2, &|kind| Err(file.refuse(FileDefect::UnknownSection(kind))))?;
    let ((width, prime), count) = (header.prime()?, header.u32()?);
    header.finish()?;
    check_prime(field, &prime)?;
    body.check_holds("values", count, width)?;
    let values = body.bytes(count as usize * width)?;
    body.finish()?;
    Ok(Column::from_le_bytes(field, values, width)?)
}

pub(super) fn check_prime(field: &Field, prime: &BigUint) -> Result<(), R1csError> {
    if prime == field.modulus() {
        return Ok(());
    }
    Err(R1csError::OtherPrime { circuit: field.modulus().to_string(), values: prime.to_string() })
}

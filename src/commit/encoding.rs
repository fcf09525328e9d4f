//! Elements of a prime field as bytes: the canonical integer, little-endian, as wide as a cell.

use num_bigint::BigUint;

use crate::Error;
use crate::field::{Cells, Column, Field, Grid, GridMut, Scalar};
use crate::kernel::{Formula, Kernel, Program};

/// `R`, if a cell's bytes are those of the little-endian integer `x·R mod p`.
fn radix(field: &Field) -> Option<Scalar> {
    field.radix().filter(|_| cfg!(target_endian = "little"))
}

fn encode_integer(field: &Field, integer: &BigUint) -> Vec<u8> {
    let mut bytes = integer.to_bytes_le();
    bytes.resize(field.format().size(), 0);
    bytes
}

/// Tells whether an encoded integer is below the modulus.
pub(super) fn reduction_test(field: &Field) -> impl Fn(&[u8]) -> bool + use<> {
    let modulus = encode_integer(field, field.characteristic());
    move |integer| integer.iter().rev().lt(modulus.iter().rev())
}

/// For a few elements; [`encode`] is faster for many.
pub(crate) fn encode_scalars(scalars: &[Scalar]) -> Vec<u8> {
    scalars.iter().flat_map(|x| encode_integer(x.field(), &x.components()[0])).collect()
}

/// For a few elements; [`decode`] is faster for many. `None` if one is not below the modulus.
pub(crate) fn decode_scalars(field: &Field, bytes: &[u8]) -> Option<Vec<Scalar>> {
    let scalar = |bytes| field.element(&[BigUint::from_bytes_le(bytes)]);
    bytes.chunks_exact(field.format().size()).map(scalar).collect()
}

/// For a message. Like a `Vec` of its size, it takes its memory for granted.
pub(crate) fn encode(kernel: &Kernel, cells: Cells) -> Vec<u8> {
    let mut scratch = Scratch::default();
    Encoder::new(kernel).bytes(cells, &mut scratch).expect("a message fits in memory").to_vec()
}

/// The inverse of [`encode`]. `None` if an integer is not below the modulus.
pub(crate) fn decode(kernel: &Kernel, bytes: &[u8]) -> Option<Column> {
    let size = kernel.field().format().size();
    bytes.chunks_exact(size).all(reduction_test(kernel.field())).then(|| {
        column_of_bytes(kernel, bytes.len() / size, &mut |cells| cells.copy_from_slice(bytes))
            .expect("a message fits in memory")
    })
}

/// The `len` elements whose encoding `write` writes. Each must be below the modulus.
pub(super) fn column_of_bytes(
    kernel: &Kernel,
    len: usize,
    write: &mut dyn FnMut(&mut [u8]),
) -> Result<Column, Error> {
    let field = kernel.field();
    let Some(radix) = radix(field) else {
        let mut bytes = crate::memory::filled(len * field.format().size(), 0)?;
        write(&mut bytes);
        return Ok(field.list(&decode_scalars(field, &bytes).expect("they are reduced")));
    };
    let mut column = field.zeros(len)?;
    write(column.cells_mut().into_integer_bytes().expect("only integers have a radix"));
    if !radix.is_one() && len > 0 {
        kernel.update([GridMut::column(&mut column)], [], |[x], []| [x * &radix]);
    }
    Ok(column)
}

/// Turns cells into bytes, one batch after another.
pub(super) struct Encoder<'a> {
    kernel: &'a Kernel,
    method: Method,
}

enum Method {
    AsStored,
    /// Dividing by `R` leaves each element stored as its canonical integer.
    Divided(Program),
    OneByOne,
}

#[derive(Default)]
pub(super) struct Scratch {
    cells: Option<Column>,
    bytes: Vec<u8>,
}

impl<'k> Encoder<'k> {
    pub fn new(kernel: &'k Kernel) -> Self {
        let method = match radix(kernel.field()) {
            Some(radix) if radix.is_one() => Method::AsStored,
            Some(radix) => {
                let factor = radix.inverted();
                let formula = Formula::record(kernel.field(), 1, &mut |x| vec![x[0] * &factor]);
                Method::Divided(kernel.compile(&formula))
            }
            None => Method::OneByOne,
        };
        Self { kernel, method }
    }

    pub fn bytes<'a>(&self, cells: Cells<'a>, scratch: &'a mut Scratch) -> Result<&'a [u8], Error> {
        let canonical = match &self.method {
            Method::Divided(program) if !cells.is_empty() => {
                let column = match scratch.cells.take() {
                    Some(column) if column.len() == cells.len() => column,
                    _ => self.kernel.field().zeros(cells.len())?,
                };
                let column = scratch.cells.insert(column);
                let output = GridMut::column(&mut *column);
                self.kernel.run(program, &[Grid::column(cells)], &mut [output]);
                column.cells()
            }
            Method::AsStored | Method::Divided(_) => cells,
            Method::OneByOne => {
                scratch.bytes = encode_scalars(&cells.iter().collect::<Vec<_>>());
                return Ok(&scratch.bytes);
            }
        };
        Ok(canonical.integer_bytes().expect("only integers have a radix"))
    }
}

//! What a matrix's columns hold.

use crate::Error;

/// How the columns of a matrix stand for polynomials. `X` is the type of a field element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form<X> {
    /// `None` for coefficients.
    pub(super) offset: Option<X>,
    pub(super) is_bit_reversed: bool,
}

impl<X> Form<X> {
    /// Row `i` holds the coefficients of `x^i`.
    pub const fn coefficients() -> Self {
        Self { offset: None, is_bit_reversed: false }
    }

    /// Row `i` of `n` holds the values at `offset·ω^i`, where `ω` is the root of unity of order `n`.
    pub const fn values(offset: X) -> Self {
        Self { offset: Some(offset), is_bit_reversed: false }
    }

    /// The same, with row `i` of `n` stored at the index that reverses the `log n` bits of `i`.
    #[must_use]
    pub fn bit_reversed(self) -> Self {
        Self { is_bit_reversed: true, ..self }
    }

    pub(crate) fn try_map<Y>(
        &self,
        convert: impl FnOnce(&X) -> Result<Y, Error>,
    ) -> Result<Form<Y>, Error> {
        let offset = self.offset.as_ref().map(convert).transpose()?;
        Ok(Form { offset, is_bit_reversed: self.is_bit_reversed })
    }

    pub(super) fn has_values(&self) -> bool {
        self.offset.is_some()
    }

    /// Whether the coefficients that are nearest to this form are in bit-reversed order. A network
    /// turns one order into the other.
    pub(super) fn has_reversed_coefficients(&self) -> bool {
        self.is_bit_reversed != self.has_values()
    }
}

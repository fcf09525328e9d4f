//! The binary form of a curve, for ark-serialize.
//!
//! Version 1 is, in little-endian order: the version (`u32`), the extension degree (`u32`), the
//! characteristic's length (`u32`) and bytes, `log_order` (`u32`), then `a2`, `a4` and the
//! coordinates of the generator and of the offset as ark writes field elements.

use ark_serialize::{
    CanonicalDeserialize, CanonicalSerialize, Compress, Read, SerializationError, Valid, Validate,
    Write,
};

use super::{Curve, Point};
use crate::field::characteristic;
use crate::{CurveDefect, EcfftField, Error};

pub(super) const VERSION: u32 = 1;

fn field_identity<F: EcfftField>() -> Vec<u8> {
    let modulus = characteristic::<F>().to_bytes_le();
    let (degree, len) = (F::extension_degree() as u32, modulus.len() as u32);
    [&degree.to_le_bytes()[..], &len.to_le_bytes(), &modulus].concat()
}

impl<F: EcfftField> Curve<F> {
    pub(crate) fn numbers(&self) -> [F; 6] {
        let (generator, offset) = (self.generator(), self.offset());
        [self.a2(), self.a4(), generator.x(), generator.y(), offset.x(), offset.y()]
    }

    pub(super) fn from_numbers(log_order: u32, numbers: [F; 6]) -> Result<Self, Error> {
        let [a2, a4, x, y, offset_x, offset_y] = numbers;
        Self::new(a2, a4, log_order, Point::new(x, y), Point::new(offset_x, offset_y))
    }
}

impl<F: EcfftField> CanonicalSerialize for Curve<F> {
    fn serialize_with_mode<W: Write>(
        &self,
        mut writer: W,
        _: Compress,
    ) -> Result<(), SerializationError> {
        VERSION.serialize_compressed(&mut writer)?;
        writer.write_all(&field_identity::<F>())?;
        (self.log_order(), self.numbers()).serialize_compressed(writer)
    }

    fn serialized_size(&self, _: Compress) -> usize {
        2 * size_of::<u32>() + field_identity::<F>().len() + self.numbers().compressed_size()
    }
}

impl<F: EcfftField> Valid for Curve<F> {
    fn check(&self) -> Result<(), SerializationError> {
        Ok(())
    }
}

/// Validates even when asked not to. A defect comes back as an I/O error of the kind `InvalidData`
/// that wraps the [`Error`].
impl<F: EcfftField> CanonicalDeserialize for Curve<F> {
    fn deserialize_with_mode<R: Read>(
        mut reader: R,
        _: Compress,
        _: Validate,
    ) -> Result<Self, SerializationError> {
        let invalid = |error: Error| std::io::Error::new(std::io::ErrorKind::InvalidData, error);
        let version = u32::deserialize_compressed(&mut reader)?;
        if version != VERSION {
            return Err(invalid(CurveDefect::UnknownVersion(version).into()).into());
        }
        for expected in field_identity::<F>() {
            if u8::deserialize_compressed(&mut reader)? != expected {
                return Err(invalid(CurveDefect::WrongField.into()).into());
            }
        }
        let log_order = u32::deserialize_compressed(&mut reader)?;
        let mut numbers = [F::ZERO; 6];
        for number in &mut numbers {
            *number = F::deserialize_compressed(&mut reader)?;
        }
        Ok(Self::from_numbers(log_order, numbers).map_err(invalid)?)
    }
}

//! A curve under serde, and its binary form for ark-serialize.
//!
//! Version 1 of the binary form is, in little-endian order: the version (`u32`), the extension degree (`u32`), the
//! characteristic's length (`u32`) and bytes, `log_order` (`u32`), then `a2`, `a4` and the
//! coordinates of the generator and of the offset as ark writes field elements.

use ark_serialize::{
    CanonicalDeserialize, CanonicalSerialize, Compress, Read, SerializationError, Valid, Validate,
    Write,
};

use super::Curve;
#[cfg(feature = "serde")]
use crate::curve::CurveFile;
use crate::curve::FORMAT_VERSION;
use crate::field::characteristic;
use crate::{CurveDefect, EcfftField, Error};

fn field_identity<F: EcfftField>() -> Vec<u8> {
    let modulus = characteristic::<F>().to_bytes_le();
    let (degree, len) = (F::extension_degree() as u32, modulus.len() as u32);
    [&degree.to_le_bytes()[..], &len.to_le_bytes(), &modulus].concat()
}

impl<F: EcfftField> CanonicalSerialize for Curve<F> {
    fn serialize_with_mode<W: Write>(
        &self,
        mut writer: W,
        _: Compress,
    ) -> Result<(), SerializationError> {
        FORMAT_VERSION.serialize_compressed(&mut writer)?;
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
        if version != FORMAT_VERSION {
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

#[cfg(feature = "serde")]
impl<F: EcfftField> serde::Serialize for Curve<F> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        CurveFile::new(&self.inner).serialize(serializer)
    }
}

#[cfg(feature = "serde")]
impl<'de, F: EcfftField> serde::Deserialize<'de> for Curve<F> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let file = CurveFile::deserialize(deserializer)?;
        let curve = crate::kernel::Kernel::of::<F>().and_then(|kernel| file.validate(&kernel));
        curve.map(Self::typed).map_err(serde::de::Error::custom)
    }
}

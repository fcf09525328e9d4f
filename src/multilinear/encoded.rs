//! A proof or a commitment, as arkworks' traits need it.

use std::io::{Read, Write};

use ark_serialize::{
    CanonicalDeserialize, CanonicalSerialize, Compress, SerializationError, Valid, Validate,
};

/// The bytes of a proof or a commitment, with ark's serialization: a 64-bit length, and then the
/// bytes. They are the same bytes as without arkworks, and only the verifier looks into them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Encoded(Vec<u8>);

impl From<Vec<u8>> for Encoded {
    fn from(bytes: Vec<u8>) -> Self {
        Self(bytes)
    }
}

impl AsRef<[u8]> for Encoded {
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}

impl CanonicalSerialize for Encoded {
    fn serialize_with_mode<W: Write>(
        &self,
        mut writer: W,
        _: Compress,
    ) -> Result<(), SerializationError> {
        writer.write_all(&(self.0.len() as u64).to_le_bytes())?;
        Ok(writer.write_all(&self.0)?)
    }

    fn serialized_size(&self, _: Compress) -> usize {
        size_of::<u64>() + self.0.len()
    }
}

impl Valid for Encoded {
    fn check(&self) -> Result<(), SerializationError> {
        Ok(())
    }
}

impl CanonicalDeserialize for Encoded {
    /// Memory grows only as bytes arrive, whatever length is stated.
    fn deserialize_with_mode<R: Read>(
        mut reader: R,
        _: Compress,
        _: Validate,
    ) -> Result<Self, SerializationError> {
        let (len, mut bytes) = (u64::deserialize_uncompressed(&mut reader)?, Vec::new());
        match reader.take(len).read_to_end(&mut bytes)? as u64 == len {
            true => Ok(Self(bytes)),
            false => Err(std::io::Error::from(std::io::ErrorKind::UnexpectedEof).into()),
        }
    }
}

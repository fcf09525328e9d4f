//! The serde form of a curve. Numbers are strings: written in decimal, and read in `0x` hex too.

use core::fmt;

use num_bigint::BigUint;
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Curve, FORMAT_VERSION};
use crate::field::{Field, Scalar};
use crate::kernel::Kernel;
use crate::{CurveDefect, Error};

/// A stored curve, not yet checked.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Curve")]
pub(crate) struct CurveFile {
    #[serde(deserialize_with = "known_version")]
    version: u32,
    modulus: String,
    a2: Element,
    a4: Element,
    log_order: u32,
    generator: [Element; 2],
    offset: [Element; 2],
}

/// Checked as it is read, so that a later format is named as such, whatever fields it has.
fn known_version<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    match u32::deserialize(deserializer)? {
        FORMAT_VERSION => Ok(FORMAT_VERSION),
        other => Err(de::Error::custom(Error::from(CurveDefect::UnknownVersion(other)))),
    }
}

/// An element's components over the prime field. A text format writes a single one bare; a binary
/// format cannot tell a string from a list, so it always has the list.
struct Element(Vec<String>);

impl Element {
    fn new(value: &Scalar) -> Self {
        Self(value.components().iter().map(BigUint::to_string).collect())
    }

    fn parse(&self, field: &Field) -> Result<Scalar, CurveDefect> {
        let parse = |text: &String| parse_integer(text, field.characteristic().bits());
        let components: Option<Vec<_>> = self.0.iter().map(parse).collect();
        let components = components.ok_or(CurveDefect::BadNumber)?;
        if components.len() != field.degree() {
            return Err(CurveDefect::WrongField);
        }
        field.element(&components).ok_or(CurveDefect::BadNumber)
    }
}

/// `None` unless the text is a number. It may also be `None` for one of more than `bits` bits.
fn parse_integer(text: &str, bits: u64) -> Option<BigUint> {
    let text = text.trim();
    let hex = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
    let (digits, radix) = hex.map_or((text, 10), |digits| (digits, 16));
    // Three bits a digit overestimates the length, and keeps a huge string from the slow parser.
    let plausible = digits.trim_start_matches('0').len() as u64 <= bits / 3 + 1
        && digits.chars().all(|digit| digit.is_digit(radix));
    let significant = || &digits.as_bytes()[digits.len().saturating_sub(bits as usize)..];
    plausible.then(|| BigUint::parse_bytes(significant(), radix))?
}

impl Serialize for Element {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0[..] {
            [single] if serializer.is_human_readable() => single.serialize(serializer),
            list => list.serialize(serializer),
        }
    }
}

struct ElementVisitor;

impl<'de> Visitor<'de> for ElementVisitor {
    type Value = Element;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a decimal or 0x hex string in quotes, or a list of them")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Element, E> {
        Ok(Element(vec![text.to_owned()]))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, list: A) -> Result<Element, A::Error> {
        Vec::deserialize(de::value::SeqAccessDeserializer::new(list)).map(Element)
    }
}

impl<'de> Deserialize<'de> for Element {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        if deserializer.is_human_readable() {
            deserializer.deserialize_any(ElementVisitor)
        } else {
            deserializer.deserialize_seq(ElementVisitor)
        }
    }
}

impl CurveFile {
    pub fn new(curve: &Curve) -> Self {
        let [a2, a4, x, y, offset_x, offset_y] = curve.numbers().map(Element::new);
        Self {
            version: FORMAT_VERSION,
            modulus: curve.field().characteristic().to_string(),
            a2,
            a4,
            log_order: curve.log_order(),
            generator: [x, y],
            offset: [offset_x, offset_y],
        }
    }

    /// The characteristic of the field that the file names.
    pub fn modulus(&self) -> Result<BigUint, CurveDefect> {
        /// Far more than any field has.
        const MAX_BITS: u64 = 1 << 16;
        parse_integer(&self.modulus, MAX_BITS).ok_or(CurveDefect::BadModulus)
    }

    pub fn validate(&self, kernel: &Kernel) -> Result<Curve, Error> {
        let field = kernel.field();
        if self.modulus()? != *field.characteristic() {
            return Err(CurveDefect::WrongField.into());
        }
        let elements = [&self.a2, &self.a4].into_iter().chain(&self.generator).chain(&self.offset);
        let numbers: Vec<_> =
            elements.map(|element| element.parse(field)).collect::<Result<_, _>>()?;
        Curve::new(kernel, self.log_order, numbers.try_into().expect("there are six"))
    }
}

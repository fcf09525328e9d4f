//! The serde form of a curve, with numbers as decimal strings.

use core::fmt;

use num_bigint::BigUint;
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Curve;
use super::encoding::VERSION;
use crate::field::{characteristic, parse_decimal};
use crate::{CurveDefect, EcfftField, Error};

#[derive(Serialize, Deserialize)]
#[serde(rename = "Curve")]
struct Stored {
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
        VERSION => Ok(VERSION),
        other => Err(de::Error::custom(Error::from(CurveDefect::UnknownVersion(other)))),
    }
}

/// An element's components over the prime field. A text format writes a single one bare; a binary
/// format cannot tell a string from a list, so it always has the list.
struct Element(Vec<String>);

impl Element {
    fn new<F: EcfftField>(value: F) -> Self {
        let decimal = |component: F::BasePrimeField| Into::<BigUint>::into(component).to_string();
        Self(value.to_base_prime_field_elements().map(decimal).collect())
    }

    fn parse<F: EcfftField>(&self) -> Result<F, CurveDefect> {
        let components: Option<Vec<_>> = self.0.iter().map(|text| parse_decimal(text)).collect();
        F::from_base_prime_field_elems(components.ok_or(CurveDefect::BadNumber)?)
            .filter(|_| self.0.len() as u64 == F::extension_degree())
            .ok_or(CurveDefect::WrongField)
    }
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
        f.write_str("a decimal string in quotes, or a list of them")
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

impl Stored {
    fn validate<F: EcfftField>(self) -> Result<Curve<F>, Error> {
        if self.modulus != characteristic::<F>().to_string() {
            return Err(CurveDefect::WrongField.into());
        }
        let elements = [self.a2, self.a4].into_iter().chain(self.generator).chain(self.offset);
        let mut numbers = [F::ZERO; 6];
        for (number, element) in numbers.iter_mut().zip(elements) {
            *number = element.parse()?;
        }
        Curve::from_numbers(self.log_order, numbers)
    }
}

impl<F: EcfftField> Serialize for Curve<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let [a2, a4, x, y, offset_x, offset_y] = self.numbers().map(Element::new);
        let stored = Stored {
            version: VERSION,
            modulus: characteristic::<F>().to_string(),
            a2,
            a4,
            log_order: self.log_order(),
            generator: [x, y],
            offset: [offset_x, offset_y],
        };
        stored.serialize(serializer)
    }
}

impl<'de, F: EcfftField> Deserialize<'de> for Curve<F> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Stored::deserialize(deserializer)?.validate().map_err(de::Error::custom)
    }
}

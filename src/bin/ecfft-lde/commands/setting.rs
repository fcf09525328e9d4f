//! The field and the curve that the flags choose.

use std::io::{self, Write};
use std::path::Path;

use ecfft_lde::Error;
use ecfft_lde::dynamic::{Curve, Field};

use super::Result;
use crate::arguments::Arguments;
use crate::input::text;

const DEFAULT_FIELD: &str = "secp256k1";
const MAX_CURVE_BYTES: u64 = 1 << 20;

/// `find-curve` refuses a larger search unless it is given a budget.
const MAX_SEARCHED_LOG_SIZE: u32 = 38;

pub struct Setting {
    pub field: Field,
    /// From `--curve`.
    pub given_curve: Option<Curve>,
}

impl Setting {
    pub fn new(arguments: &Arguments) -> Result<Self> {
        let named: Option<Field> = match (&arguments.field, &arguments.modulus) {
            (Some(_), Some(_)) => return Err("give either --field or --modulus, not both".into()),
            (name, modulus) => {
                name.as_ref().or(modulus.as_ref()).map(|text| text.parse()).transpose()?
            }
        };
        let Some(file) = &arguments.curve else {
            let field = named.map_or_else(|| DEFAULT_FIELD.parse(), Ok)?;
            return Ok(Self { field, given_curve: None });
        };
        let curve = load(file)?;
        if named.is_some_and(|field| field != *curve.field()) {
            let file = file.display();
            return Err(format!(
                "the curve in {file} is over another field; leave out --field and --modulus to take its own"
            )
            .into());
        }
        Ok(Self { field: curve.field().clone(), given_curve: Some(curve) })
    }

    pub fn curve(&self) -> Result<Curve> {
        if let Some(curve) = self.given_curve.clone().or_else(|| Curve::builtin(&self.field).ok()) {
            return Ok(curve);
        }
        // This note does not wait for the end, since it explains a delay.
        let _ = writeln!(io::stderr(), "note: searching for this prime's default curve");
        Curve::default_for(&self.field).map_err(|error| match error {
            Error::FieldTooSmall { .. } => {
                "this prime is too small for a curve; use --points".into()
            }
            other => other.into(),
        })
    }

    pub fn name(&self) -> Option<&'static str> {
        Field::names().find(|name| name.parse().as_ref() == Ok(&self.field))
    }

    /// What to do about a domain that the curve does not carry.
    pub fn explain_limit(&self, log_size: u32, max_log_size: u32) -> String {
        let flag = match self.name() {
            Some(name) => format!("--field {name}"),
            None => format!("--modulus {}", self.field.modulus()),
        };
        let remedy = if u64::from(log_size) > self.field.modulus().bits().div_ceil(2) {
            "a curve carries about 2·sqrt(p) points at most, so use a smaller size, or --points"
                .into()
        } else if log_size > MAX_SEARCHED_LOG_SIZE {
            "use a smaller size".into()
        } else {
            format!(
                "run `ecfft-lde find-curve {flag} --log-size {log_size} > curve.json`, and pass --curve curve.json"
            )
        };
        format!(
            "a domain of 2^{log_size} points is past the limit of 2^{max_log_size} on this curve; {remedy}"
        )
    }
}

fn load(file: &Path) -> Result<Curve> {
    serde_json::from_str(&text::read(Some(file), MAX_CURVE_BYTES)?)
        .map_err(|error| format!("{} is no curve: {error}", file.display()).into())
}

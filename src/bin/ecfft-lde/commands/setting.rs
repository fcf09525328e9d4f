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

/// Base fields whose names often mean the scalar field, whose data always fits them too.
const MISTAKEN_FOR_SCALAR: [&str; 2] = ["bn254", "bls12-381"];

/// `find-curve` refuses a larger search unless it is given a budget.
const MAX_SEARCHED_LOG_SIZE: u32 = 38;

pub struct Setting {
    pub field: Field,
    /// Whether a flag chose the field.
    pub is_chosen: bool,
    /// From `--field`.
    given_name: Option<&'static str>,
    /// From `--curve`.
    pub given_curve: Option<Curve>,
}

impl Setting {
    pub fn new(arguments: &Arguments, notes: &mut Vec<String>) -> Result<Self> {
        let is_given = |name: &&str| {
            arguments.field.as_ref().is_some_and(|given| given.eq_ignore_ascii_case(name))
        };
        let given_name = Field::all_names().find(is_given);
        for (flag, given) in [("--field", &arguments.field), ("--modulus", &arguments.modulus)] {
            let given = given.as_deref().unwrap_or_default().trim();
            if let Some(name) =
                MISTAKEN_FOR_SCALAR.iter().find(|name| given.eq_ignore_ascii_case(name))
            {
                notes.push(format!(
                    "{flag} {name} is that curve's base field; for the scalar field, which circom's and Ethereum's data is in, pass {flag} {name}-scalar"
                ));
            }
        }
        let named: Option<Field> = match (&arguments.field, &arguments.modulus) {
            (Some(_), Some(_)) => return Err("give either --field or --modulus, not both".into()),
            (name, modulus) => {
                name.as_ref().or(modulus.as_ref()).map(|text| text.parse()).transpose()?
            }
        };
        let Some(file) = &arguments.curve else {
            let is_chosen = named.is_some();
            let field = named.map_or_else(|| DEFAULT_FIELD.parse(), Ok)?;
            return Ok(Self { field, is_chosen, given_name, given_curve: None });
        };
        let curve = load(file)?;
        if named.is_some_and(|field| field != *curve.field()) {
            let file = file.display();
            return Err(format!(
                "the curve in {file} is over another field; leave out --field and --modulus to take its own"
            )
            .into());
        }
        Ok(Self {
            field: curve.field().clone(),
            is_chosen: true,
            given_name,
            given_curve: Some(curve),
        })
    }

    /// The curve for a domain of at least `size` points, extended by `blowup`, a power of two.
    pub fn curve(&self, size: usize, blowup: usize) -> Result<Curve> {
        if let Some(curve) = self.given_curve.clone().or_else(|| Curve::builtin(&self.field).ok()) {
            return Ok(curve);
        }
        // The search can take many seconds, so it does not start for a domain that will be refused.
        let log_size = (size as u128).next_power_of_two().ilog2() + blowup.ilog2();
        let max_log_size = self.max_log_size()?;
        if log_size > max_log_size {
            return Err(Error::DomainTooLarge { log_size, max_log_size }.into());
        }
        // This note does not wait for the end, since it explains a delay.
        let _ = writeln!(io::stderr(), "note: searching for this prime's default curve");
        Ok(Curve::default_for(&self.field)?)
    }

    /// The base-2 logarithm of the largest domain. It needs no search.
    pub fn max_log_size(&self) -> Result<u32> {
        if let Some(curve) = &self.given_curve {
            return Ok(curve.max_log_size());
        }
        Curve::default_max_log_size(&self.field).map_err(|error| match error {
            Error::FieldTooSmall { .. } => {
                "this prime is too small for a curve; use --points".into()
            }
            other => other.into(),
        })
    }

    /// The name that was given, or else that of the prime's built-in curve.
    pub fn name(&self) -> Option<&'static str> {
        let builtin = || Field::names().find(|name| name.parse().as_ref() == Ok(&self.field));
        self.given_name.or_else(builtin)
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

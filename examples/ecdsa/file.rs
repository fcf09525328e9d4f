//! The file of signatures: one a line, as `KEY,DIGEST,SIGNATURE`.

use rayon::prelude::*;
use support::ecdsa::signature::Signature;
use support::ecdsa::signer::is_valid;
use support::signing::columns::{DIGEST, KEY, SIGNATURE};
use support::signing::key::{self, Key};
use support::signing::records::Records;
use support::signing::{Secp256k1, line, signature};

#[derive(Debug, Default)]
pub struct Listing {
    pub signatures: Vec<Signature>,
    /// Each signature's line.
    pub lines: Vec<usize>,
    /// What was skipped.
    pub notes: Vec<String>,
}

impl Listing {
    /// Verifies every signature directly, which takes a small part of the time to prove it.
    pub fn check(&self) -> Result<(), String> {
        let invalid = self.signatures.par_iter().position_first(|signature| !is_valid(signature));
        invalid.map_or(Ok(()), |index| {
            let line = self.lines[index];
            Err(format!("line {line}: the signature is not valid for its key and digest"))
        })
    }
}

fn parse_line(cells: &[&str]) -> Result<Signature, String> {
    let (key, rest) =
        cells.split_at(cells.first().map_or(0, |first| key::cell_count(first)).min(cells.len()));
    if !(2..=4).contains(&rest.len()) {
        return Err(
            "expected KEY,DIGEST,SIGNATURE, where KEY is x,y or SEC1; start any other line with #"
                .into(),
        );
    }
    let (key, digest) = (Key::from_cells(key)?, line::number("the digest", rest[0])?);
    let readings = signature::from_cells(&rest[1..])?;
    let key = key.point::<Secp256k1>()?;
    let assemble = |[r, s]: signature::Pair| Signature {
        public_x: key.x.into(),
        public_y: key.y.into(),
        digest: digest.clone(),
        r,
        s,
    };
    let after_header = readings.after_header.map(assemble).filter(is_valid);
    let signature = after_header.unwrap_or_else(|| assemble(readings.usual));
    signature.claim()?;
    Ok(signature)
}

pub fn parse(text: &str) -> Result<Listing, String> {
    let (mut listing, mut records) = (Listing::default(), Records::new(&[KEY, DIGEST, SIGNATURE]));
    for (number, text) in (1..).zip(text.lines()) {
        if let Some(data) = records.data(number, text) {
            let signature = parse_line(&line::cells(&data));
            listing.signatures.push(signature.map_err(|cause| format!("line {number}: {cause}"))?);
            listing.lines.push(number);
        }
    }
    Ok(Listing { notes: records.notes, ..listing })
}

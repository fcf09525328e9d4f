//! The lengths that a row may have, the code for each, and the number of columns that a proof opens.

use ark_ff::PrimeField;
use ark_poly_commit::Error;

use crate::{Curve, EcfftField, ReedSolomon};

/// A codeword's length fits a `usize` everywhere, so that parameters mean the same on every machine.
const MAX_LOG_CODEWORD: u32 = 30;

pub(super) struct RowCodes<F> {
    pub curve: Curve<F>,
    pub requested_bits: usize,
    pub inverse_rate: usize,
    /// One for each power of two in a range, shortest first. Each builds its tables on first use.
    codes: Vec<ReedSolomon<F>>,
}

pub(super) fn invalid(cause: impl ToString) -> Error {
    Error::InvalidParameters(cause.to_string())
}

impl<F: EcfftField + PrimeField> RowCodes<F> {
    pub fn new(curve: &Curve<F>, security_bits: usize, inverse_rate: usize) -> Result<Self, Error> {
        if inverse_rate < 2 || !inverse_rate.is_power_of_two() {
            return Err(invalid(format!("the inverse rate is {inverse_rate}; use 2, 4, 8, ...")));
        } else if !(2..=512).contains(&security_bits) {
            return Err(invalid(format!("{security_bits} bits of security; ask for 2 to 512")));
        }
        let mut rows = Self {
            curve: curve.clone(),
            requested_bits: security_bits,
            inverse_rate,
            codes: Vec::new(),
        };
        // The chance `length / p` of an unlucky challenge may take half of the error allowed.
        let field_limit = F::MODULUS_BIT_SIZE.saturating_sub(security_bits as u32 + 1);
        let longest = field_limit.min(curve.max_log_size()).min(MAX_LOG_CODEWORD);
        for length in (inverse_rate.ilog2()..=longest).map(|log_length| 1 << log_length) {
            // ark-poly-commit draws columns with repeats, but never more than there are. A shorter
            // codeword would get too few draws.
            if rows.opened_columns(length) <= length {
                let code = ReedSolomon::with_curve(curve, length / inverse_rate, length);
                rows.codes.push(code.map_err(invalid)?);
            }
        }
        if rows.codes.is_empty() {
            return Err(invalid(format!(
                "a prime of {} bits and a curve for 2^{} points cannot give {security_bits} bits of \
                 security at the rate 1/{inverse_rate}; give `Parameters::new` fewer bits or a larger curve",
                F::MODULUS_BIT_SIZE,
                curve.max_log_size(),
            )));
        }
        Ok(rows)
    }

    /// The least `t` with `2·(1 − distance/2)^t + length/p ≤ 2^−security`, rounded as
    /// ark-poly-commit rounds it.
    pub fn opened_columns(&self, length: usize) -> usize {
        // Prover and verifier must agree, whatever rounding mode their programs have set.
        crate::kernel::with_standard_floats(|| {
            let unlucky = length as f64 / 2f64.powi(F::MODULUS_BIT_SIZE as i32);
            let allowed = 2f64.powi(-(self.requested_bits as i32)) - unlucky;
            ((allowed.log2() - 1.0) / self.miss_chance().log2()).ceil() as usize
        })
    }

    /// The security that the opened columns and the challenges give for every length of row, in
    /// whole bits. ark's sponges draw a challenge from the integers of one bit fewer than the prime,
    /// so an unlucky one is up to twice as likely as [`opened_columns`](Self::opened_columns) counts.
    pub fn statistical_bits(&self) -> usize {
        let challenges = 2f64.powi(F::MODULUS_BIT_SIZE as i32 - 1);
        let error = |length: usize| {
            2.0 * self.miss_chance().powi(self.opened_columns(length) as i32)
                + length as f64 / challenges
        };
        let worst = self.codes.iter().map(|code| error(code.size())).fold(0.0, f64::max);
        (-worst.log2() as usize).min(self.requested_bits)
    }

    /// `1 − distance/2`, the chance that one opened column misses a cheat.
    fn miss_chance(&self) -> f64 {
        1.0 - (self.inverse_rate - 1) as f64 / self.inverse_rate as f64 / 2.0
    }

    pub fn code(&self, row_len: usize) -> Option<&ReedSolomon<F>> {
        self.codes.iter().find(|code| code.message_size() == row_len)
    }

    pub fn shortest_row(&self) -> usize {
        self.codes[0].message_size()
    }

    /// The number of rows and their length that give `len` values the smallest proof, which holds
    /// two rows and the opened columns.
    pub fn dimensions(&self, len: usize) -> (usize, usize) {
        let rows = |code: &ReedSolomon<F>| len.div_ceil(code.message_size()).max(1);
        let proof_len = |code: &&ReedSolomon<F>| {
            rows(code)
                .saturating_mul(self.opened_columns(code.size()))
                .saturating_add(2 * code.message_size())
        };
        let best = self.codes.iter().min_by_key(proof_len).expect("there is a code");
        (rows(best), best.message_size())
    }
}

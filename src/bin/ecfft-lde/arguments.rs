//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

const INPUT_HELP: &str = "\
Input is a table with one row a line and one polynomial a column, or a list in brackets: a flat
list is one column, and a list of lists is rows. Numbers are decimal or 0x hex, and -5 means p - 5.
Commas, semicolons, tabs or spaces separate them. Blank lines and # comments are skipped; so are a
header and a dataframe's index, with a note.
Limits: 4 GiB, 2^27 values, 2^16 columns, 1000 characters a number.

ECFFT_LDE_BACKEND=portable forces the scalar kernel; RAYON_NUM_THREADS sets the threads.";

/// Low-degree extension, polynomials and Reed-Solomon codes over primes without roots of unity.
#[derive(Parser)]
#[command(name = "ecfft-lde", version, after_help = INPUT_HELP)]
pub struct Arguments {
    /// The field to work in
    #[arg(
        long,
        global = true,
        value_name = "NAME",
        default_value = "secp256k1",
        ignore_case = true
    )]
    pub field: FieldName,

    /// A curve from `find-curve`, in place of the field's built-in one
    #[arg(long, global = true, value_name = "FILE")]
    pub curve: Option<PathBuf>,

    /// Print field elements in hexadecimal
    #[arg(long, global = true)]
    pub hex: bool,

    /// Read numbers without 0x as hexadecimal too
    #[arg(long, global = true)]
    pub input_hex: bool,

    #[command(subcommand)]
    pub command: Command,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum FieldName {
    Secp256k1,
    Secp256k1Scalar,
    P256,
    P384,
    Bn254,
    #[value(name = "bls12-381")]
    Bls12381,
    Curve25519,
    M31,
    M61,
}

#[derive(Args)]
pub struct Input {
    /// The table to read; standard input if absent or `-`
    pub file: Option<PathBuf>,
}

#[derive(Subcommand)]
pub enum Command {
    /// List each field's name, modulus, largest domain and kernel
    Fields,
    /// Print a domain's points, in order
    Points {
        /// The number of points, a power of two
        #[arg(long, value_name = "N")]
        size: usize,
    },
    /// Extend columns to the domain B times as large; row B*i is input row i
    Extend {
        /// A power of two
        #[arg(long, value_name = "B")]
        blowup: usize,
        #[command(flatten)]
        input: Input,
    },
    /// Values at the curve's points from coefficients, lowest first, zero-padded to a power of two
    Evaluate(Input),
    /// Coefficients, lowest first, from values at the points that `points --size ROWS` prints
    ///
    /// Row i is the value at point i of the curve's domain, not at the integer i. Every column is a
    /// polynomial of its own: two columns are not pairs x,y.
    Interpolate(Input),
    /// Each column's degree, from its values; -inf for zero
    Degree(Input),
    /// Reed-Solomon codes
    #[command(subcommand)]
    Rs(CodeCommand),
    /// Search for a curve, and print it as JSON
    FindCurve {
        /// The curve must carry 2^K points
        #[arg(long, value_name = "K")]
        log_size: u32,
        /// Chooses among the possible curves
        #[arg(long, value_name = "S", default_value_t = 0)]
        seed: u64,
        /// Give up after this many candidates
        #[arg(long, value_name = "COUNT")]
        budget: Option<u64>,
    },
}

#[derive(Subcommand)]
pub enum CodeCommand {
    /// Encode each column to N rows, of which the first are the message
    Encode {
        /// The rows of the codeword
        #[arg(long, value_name = "N")]
        size: usize,
        #[command(flatten)]
        input: Input,
    },
    /// Recover the message; ? marks a lost value, or alone a lost row
    Decode {
        /// The rows of the codeword
        #[arg(long, value_name = "N")]
        size: usize,
        /// The rows of the message
        #[arg(long, value_name = "K")]
        message_size: usize,
        #[command(flatten)]
        input: Input,
    },
}

//! The commands and their flags.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Args, Parser, Subcommand};
use ecfft_lde::dynamic::Field;

use crate::notation::ByteOrder;

const INPUT_HELP: &str = "\
Input is a table with one row a line and one polynomial a column, or a list in brackets: a flat
list is one column, and a list of lists is rows. Numbers are decimal or 0x hex, and -5 means p - 5.
Commas, semicolons, tabs or spaces separate them. Blank lines and # comments are skipped; so are a
header and a dataframe's index, with a note. The table may stand in Markdown.
Limits: 4 GiB, 2^27 values, 2^16 columns, 1000 characters a number.

ECFFT_LDE_BACKEND=portable forces the scalar kernel; RAYON_NUM_THREADS sets the threads.";

/// Low-degree extension, polynomials and Reed-Solomon codes over primes without roots of unity.
#[derive(Parser)]
#[command(name = "ecfft-lde", version, after_help = INPUT_HELP)]
pub struct Arguments {
    /// The field to work in; secp256k1 unless --modulus or --curve gives another. A bare bn254 or
    /// bls12-381 is the base field; circom's and Ethereum's data is in the -scalar one
    #[arg(long, global = true, value_name = "NAME", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(Field::all_names()))]
    pub field: Option<String>,

    /// Any odd prime of up to 1024 bits: decimal, 0x hex, or an expression such as 2^255-19
    #[arg(long, global = true, value_name = "P")]
    pub modulus: Option<String>,

    /// A curve from `find-curve` or `import-curve`, in place of the default one; it gives the prime
    #[arg(long, global = true, value_name = "FILE")]
    pub curve: Option<PathBuf>,

    /// Print field elements in hexadecimal
    #[arg(long, global = true)]
    pub hex: bool,

    /// Read numbers without 0x as hexadecimal too
    #[arg(long, global = true)]
    pub input_hex: bool,

    /// Values are byte strings in hex, in and out, all as wide as the input's; a single string of
    /// several elements is cut into a column
    #[arg(long, global = true, value_name = "ORDER", ignore_case = true)]
    pub bytes: Option<ByteOrder>,

    /// Read the points of a file, or of --pairs, as decimal even under --input-hex or --bytes
    #[arg(long, global = true)]
    pub decimal_points: bool,

    #[command(subcommand)]
    pub command: Command,
}

#[derive(Args)]
pub struct Input {
    /// The table to read; standard input if absent or `-`
    pub file: Option<PathBuf>,
}

#[derive(Args)]
pub struct InputAtPoints {
    /// Your own points, in place of the curve's: the integers from A (up to B - 1), a list such as
    /// 1,3,4, or a file with one a line. They are taken modulo the prime
    #[arg(long, value_name = "A..|A..B|LIST|FILE", allow_hyphen_values = true)]
    pub points: Option<PathBuf>,
    #[command(flatten)]
    pub table: Input,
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
    ///
    /// With --points nothing is padded, and A.. gives as many points as there are coefficients.
    Evaluate(InputAtPoints),
    /// Coefficients, lowest first, from values at the points that `points --size ROWS` prints
    ///
    /// Row i is the value at point i of the curve's domain; for the integer i, pass --points 0..
    /// instead. Every column is a polynomial of its own: two columns are pairs x,y only with --pairs.
    Interpolate(Interpolate),
    /// Each column's degree, from its values; -inf for zero
    Degree(Input),
    /// Reed-Solomon codes
    #[command(subcommand)]
    Rs(CodeCommand),
    /// Zero-knowledge proofs for circom's circuits, with no set-up
    #[command(subcommand)]
    R1cs(CircuitCommand),
    /// Search for a curve, and print it as JSON
    FindCurve(FindCurve),
    /// Print the JSON for a curve y^2 = x^3 + A*x + B, and on standard error the shift of its points
    ImportCurve(ImportCurve),
}

#[derive(Args)]
pub struct Interpolate {
    /// The first column holds the points
    #[arg(long, conflicts_with = "points")]
    pub pairs: bool,
    #[command(flatten)]
    pub input: InputAtPoints,
}

#[derive(Args)]
pub struct FindCurve {
    /// The curve must carry 2^K points
    #[arg(long, value_name = "K")]
    pub log_size: u32,
    /// Chooses among the possible curves
    #[arg(long, value_name = "S", default_value_t = 0)]
    pub seed: u64,
    /// Give up after this many candidates
    #[arg(long, value_name = "COUNT")]
    pub budget: Option<u64>,
}

#[derive(Args)]
pub struct ImportCurve {
    /// The coefficient of x
    #[arg(long, value_name = "A", allow_hyphen_values = true)]
    pub a: String,
    /// The constant term
    #[arg(long, value_name = "B", allow_hyphen_values = true)]
    pub b: String,
    /// A point whose order is a power of two
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    pub generator: String,
    /// The point at which every domain starts; one is found if it is absent
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    pub offset: Option<String>,
}

#[derive(Subcommand)]
pub enum CodeCommand {
    /// Encode each column to N rows, of which the first are the message
    Encode(Encode),
    /// Recover the message; ? marks a lost value, or alone a lost row
    Decode(Decode),
}

#[derive(Args)]
pub struct Encode {
    /// The rows of the codeword, unless --points counts them
    #[arg(long, value_name = "N", required_unless_present = "points")]
    pub size: Option<usize>,
    #[command(flatten)]
    pub input: InputAtPoints,
}

#[derive(Args)]
pub struct Decode {
    /// The rows of the codeword; it is optional with --points
    #[arg(long, value_name = "N", required_unless_present = "points")]
    pub size: Option<usize>,
    /// The rows of the message
    #[arg(long, value_name = "K")]
    pub message_size: usize,
    /// Also mend wrong values, and name their rows on standard error
    #[arg(long)]
    pub correct: bool,
    /// Print the whole mended codeword
    #[arg(long)]
    pub full: bool,
    #[command(flatten)]
    pub input: InputAtPoints,
}

#[derive(Subcommand)]
pub enum CircuitCommand {
    /// Print a circuit's prime and counts, and what a proof takes in bytes and memory
    Info(CircuitFile),
    /// Write a proof, and the public values as a JSON list
    Prove(Prove),
    /// Exit with 0 if the proof is valid, and else with 1 and the cause
    Verify(Verify),
}

#[derive(Args)]
pub struct CircuitFile {
    /// The proven bits to prove with, and the least to accept
    #[arg(long, value_name = "N", default_value_t = 100)]
    pub bits: u32,
    /// A .r1cs file, which gives the prime
    pub circuit: PathBuf,
}

#[derive(Args)]
pub struct Prove {
    #[command(flatten)]
    pub circuit: CircuitFile,
    /// The proof holds for this text only
    #[arg(long, value_name = "TEXT", default_value = "", allow_hyphen_values = true)]
    pub context: String,
    /// A .wtns file, or the list that `snarkjs wtns export json` writes
    pub witness: PathBuf,
    /// Where to write the proof
    pub proof: PathBuf,
    /// Where to write the public values, outputs first
    pub public: PathBuf,
}

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    pub circuit: CircuitFile,
    /// The text that the proof was made for
    #[arg(long, value_name = "TEXT", default_value = "", allow_hyphen_values = true)]
    pub context: String,
    /// The public values: a JSON list of decimal strings, outputs first
    pub public: PathBuf,
    /// The proof
    pub proof: PathBuf,
}

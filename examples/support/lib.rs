//! Code that the examples, tests, benchmarks and fuzz targets share. It is not published.

pub mod airs;
pub mod cubes;
pub mod ecdsa;
pub mod radix2;
pub mod ring;
pub mod signing;
pub mod stock_prover;
pub mod timing;

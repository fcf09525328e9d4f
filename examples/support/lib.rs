//! Code that the examples, tests, benchmarks and fuzz targets share. It is not published.

pub mod airs;
pub mod cubes;
pub mod radix2;
pub mod stock_prover;
pub mod timing;

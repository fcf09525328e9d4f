//! Fixtures that the examples, tests, benchmarks and fuzz targets share. It is not published.

pub mod airs;
pub mod batch_sample;
pub mod cubes;
pub mod radix2;
pub mod ring_sample;
pub mod stock_prover;
pub mod timing;

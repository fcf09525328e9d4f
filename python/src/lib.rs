//! The native half of the Python package. `ecfft_lde/` checks what users pass, turns it into the
//! tables that this half takes, and holds the public interface.
#![forbid(unsafe_code)]

mod circuit;
mod code;
mod columns;
mod field;
mod first_use;
mod integers;
mod points;
mod pointwise;
mod polynomials;
mod pool;
mod room;
mod work;

#[pyo3::pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        circuit::Circuit,
        code::Code,
        columns::{ResultWords, load_numpy},
        field::Field,
        integers::{pack, unpack},
        points::{PointSet, evaluate, interpolate, lagrange},
        pointwise::{add, dot, inverse, random, subtract, times, to_list, to_words},
        polynomials::{divmod, from_roots, gcd, inverse_series, multiply, powmod, roots, xgcd},
        pool::is_busy,
        work::{Interruption, watch},
    };

    #[pymodule_export]
    const SHORT_WORDS: usize = super::work::SHORT_WORDS;

    #[pymodule_init]
    fn prepare(module: &Bound<PyModule>) -> PyResult<()> {
        super::first_use::initialize_statics(module)
    }
}

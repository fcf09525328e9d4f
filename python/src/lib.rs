//! The native half of the Python package. `ecfft_lde/` turns lists and arrays into the columns of
//! words that it takes, and holds the public interface.
#![forbid(unsafe_code)]

mod circuit;
mod code;
mod columns;
mod field;
mod pool;
mod room;
mod work;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        circuit::Circuit,
        code::Code,
        columns::{ResultWords, load_numpy},
        field::Field,
        pool::is_busy,
        work::{Interruption, watch},
    };
}

//! The statics that dependencies initialize at their first use, under a lock.
//!
//! A child that is forked meanwhile would wait for that lock forever, so the import initializes
//! them all. The `numpy` crate's need numpy, and are left to `load_numpy` in `_process.py`.

use pyo3::prelude::*;

pub fn initialize_statics(module: &Bound<PyModule>) -> PyResult<()> {
    // rayon's workers use it when they first look for a job, in our pool and in the library's.
    crossbeam_epoch::default_collector();
    // PyO3 interns a name to describe a failed cast, and another to say which argument it was.
    // It gives up the GIL while it holds each one's lock.
    drop(module.call_method1("pack", ((), 1)));
    crate::integers::converters(module.py()).map(drop)
}

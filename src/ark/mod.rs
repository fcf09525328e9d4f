//! The adapter to ark-poly's `EvaluationDomain`.

mod evaluation_domain;
mod handle;

pub use handle::ArkDomain;

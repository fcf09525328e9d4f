//! The adapter to ark-poly's `EvaluationDomain`.

mod evaluation_domain;
mod handle;
mod module_valued;
mod registry;

pub use handle::ArkDomain;

//! The adapters to ark-poly's `EvaluationDomain`.

mod evaluation_domain;
mod handle;
mod module_valued;
mod radix2;
mod registry;

pub use handle::ArkDomain;
pub use radix2::ArkRadix2Domain;

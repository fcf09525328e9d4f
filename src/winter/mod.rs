//! Plug-ins for winterfell's prover, and winterfell's field traits for ark's fields.
//!
//! | your prover's field | use |
//! |---|---|
//! | `f64`, `f62`, `f128`, or any other `StarkField` | [`FastTraceLde`] and [`FastConstraintCommitment`] |
//! | an FFT-friendly ark field | the same on a [`Felt`]; [`EcfftTraceLde`] reads its rows sooner |
//! | an ark field without roots of unity | [`EcfftTraceLde::on_curve`] |
//!
//! In the first two cases the stock prover gives the same proofs, sooner. The last is for a prover
//! of your own: the stock one needs roots of unity in its constraint divisors and in FRI.

mod codec;
mod fast_constraints;
mod fast_trace;
mod felt;
mod felt_traits;
mod integer;
mod on_curve;
mod segment;
mod tables;
mod trace_lde;

pub use fast_constraints::FastConstraintCommitment;
pub use fast_trace::FastTraceLde;
pub use felt::Felt;
pub use integer::Uint;
pub use tables::clear_table_cache;
pub use trace_lde::EcfftTraceLde;

//! The run-time face, against num-bigint.

mod curves;
mod operations;
mod oracle;
mod own_points;
mod refusals;

//! What each command does. Nothing is printed until the whole result is known.

mod fields;
mod tables;
mod typed;

pub use fields::run;

/// Every error is a message for the user.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

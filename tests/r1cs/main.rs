//! R1CS proofs and their commitment, through the public interface.

#[cfg(feature = "snark")]
mod arkworks;
mod circuits;
#[cfg(feature = "cli")]
mod command_line;
mod files;
mod golden;
mod multilinear;
#[cfg(feature = "poly-commit")]
mod poly_commit;
mod proofs;

//! Proofs about ECDSA signatures.

//! The butterfly network for elements of several limbs. `docs/kernel.md` has pictures.
//! `kernel/arithmetic/mod.rs` explains magnitudes, multiples and drift.
//!
//! From the outside in, each file using only those after it:
//!
//! | file | its job |
//! |---|---|
//! | `transform` | runs the *passes* over a matrix, and deals their *lines* to *tiles* and threads |
//! | `short` | does the same for short columns, with no tiles |
//! | `pipeline` | loads, runs and stores one thread's tiles |
//! | `tile` | runs one tile, *stage* by stage and *group* by group |
//! | `schedule` | lists one group's butterflies, and places the reductions between them |
//! | `table` | stores twiddles and weights in the order that all this reads them |
//! | `cells` | finds a tile's rows in the matrix |
//! | `plan` | chooses the passes and the stages |

mod cells;
mod pipeline;
pub(super) mod plan;
mod schedule;
mod short;
pub(super) mod table;
pub(super) mod tile;
pub(super) mod transform;

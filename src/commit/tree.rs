//! The inner nodes of a BLAKE3 Merkle tree, in winterfell's order.

use crate::Error;
use crate::kernel::Backend;
use crate::kernel::hash::{Digest, hash_each};
use crate::kernel::threads::share_each;
use crate::memory::filled;

const TASK_NODES: usize = 1 << 10;

/// Node 1 is the root, and node `i` hashes the first `digest_bytes` of nodes `2i` and `2i + 1`,
/// counting on into the leaves. Those must be a power of two.
pub(crate) fn blake3_nodes(
    backend: Backend,
    leaves: &[Digest],
    digest_bytes: usize,
) -> Result<Vec<Digest>, Error> {
    let mut nodes = filled(leaves.len(), Digest::default())?;
    let (mut above, mut children) = (&mut nodes[..], leaves);
    while above.len() > 1 {
        let (rest, level) = above.split_at_mut(above.len() / 2);
        let tasks = level.chunks_mut(TASK_NODES).zip(children.chunks(2 * TASK_NODES));
        share_each(tasks, 2 * TASK_NODES, |(parents, children)| {
            merge_each(backend, children, digest_bytes, parents);
            Ok(())
        })?;
        (above, children) = (rest, level);
    }
    Ok(nodes)
}

/// Each parent is the hash of the first `digest_bytes` of each of its equally many children.
pub(super) fn merge_each(
    backend: Backend,
    children: &[Digest],
    digest_bytes: usize,
    parents: &mut [Digest],
) {
    let len = children.len() / parents.len() * digest_bytes;
    if digest_bytes == size_of::<Digest>() {
        return hash_each(backend, children.as_flattened(), len, len, parents);
    }
    let mut packed = Vec::with_capacity(children.len() * digest_bytes);
    children.iter().for_each(|child| packed.extend_from_slice(&child[..digest_bytes]));
    hash_each(backend, &packed, len, len, parents);
}

//! The algorithm and constants of the BLAKE3 specification, with one message in each 32-bit lane.

use crate::kernel::simd::HashLanes;

const BLOCK: usize = 64;
const CHUNK: usize = 1024;

const CHUNK_START: u32 = 1;
const CHUNK_END: u32 = 2;
const PARENT: u32 = 4;
const ROOT: u32 = 8;

const IV: [u32; 8] = [
    0x6a09e667, 0xbb67ae85, 0x3c6ef372, 0xa54ff53a, 0x510e527f, 0x9b05688c, 0x1f83d9ab, 0x5be0cd19,
];
const PERMUTATION: [usize; 16] = [2, 6, 3, 10, 7, 0, 4, 13, 1, 11, 12, 5, 9, 14, 15, 8];

/// The order in which each round takes the block's words.
const SCHEDULE: [[usize; 16]; 7] = {
    let (mut rounds, mut index) = ([[0; 16]; 7], 0);
    while index < 7 * 16 {
        let (round, word) = (index / 16, index % 16);
        rounds[round][word] = if round == 0 { word } else { rounds[round - 1][PERMUTATION[word]] };
        index += 1;
    }
    rounds
};

/// Hashes whole groups of `N`, and returns how many messages that was.
pub(super) fn hash_groups<V: HashLanes<N>, const N: usize>(
    bytes: &[u8],
    stride: usize,
    len: usize,
    digests: &mut [[u8; 32]],
) -> usize {
    if len == 0 || !len.is_multiple_of(4) {
        return 0;
    }
    let (groups, _) = digests.as_chunks_mut::<N>();
    for (index, group) in groups.iter_mut().enumerate() {
        let messages = core::array::from_fn(|lane| &bytes[(index * N + lane) * stride..][..len]);
        let root = subtree::<V, N>(&messages, 0, len, ROOT);
        V::enter(
            #[inline(always)]
            || V::write_digests(root, group),
        );
    }
    groups.len() * N
}

/// The chaining value of the bytes `start..end`, where `start` begins a chunk.
fn subtree<V: HashLanes<N>, const N: usize>(
    messages: &[&[u8]; N],
    start: usize,
    end: usize,
    root: u32,
) -> [V; 8] {
    V::enter(
        #[inline(always)]
        || {
            let mut chaining = [V::splat(0); 8];
            for (word, value) in chaining.iter_mut().zip(IV) {
                *word = V::splat(value.into());
            }
            if end - start > CHUNK {
                let (middle, mut children) =
                    (start + (1 << (end - start - 1).ilog2()), [V::splat(0); 16]);
                children[..8].copy_from_slice(&subtree(messages, start, middle, 0));
                children[8..].copy_from_slice(&subtree(messages, middle, end, 0));
                return compress(chaining, &children, 0, BLOCK, PARENT | root);
            }
            for offset in (start..end).step_by(BLOCK) {
                let len = BLOCK.min(end - offset);
                let first = if offset == start { CHUNK_START } else { 0 };
                let last = if offset + len == end { CHUNK_END | root } else { 0 };
                let block = V::read_block(messages, offset, len);
                chaining = compress(chaining, &block, (start / CHUNK) as u64, len, first | last);
            }
            chaining
        },
    )
}

#[inline(always)]
fn compress<V: HashLanes<N>, const N: usize>(
    mut chaining: [V; 8],
    block: &[V; 16],
    counter: u64,
    len: usize,
    flags: u32,
) -> [V; 8] {
    let tail =
        [IV[0], IV[1], IV[2], IV[3], counter as u32, (counter >> 32) as u32, len as u32, flags];
    let mut v = [chaining[0]; 16];
    for i in 0..8 {
        (v[i], v[i + 8]) = (chaining[i], V::splat(tail[i].into()));
    }
    for order in &SCHEDULE {
        // Half of the mixing function, on all four columns (`$turn` 0) or diagonals (1) together.
        macro_rules! mix {
            ($turn:literal, $half:literal, $first:literal, $second:literal) => {
                for a in 0..4 {
                    let [b, c, d] =
                        [4 + (a + $turn) % 4, 8 + (a + 2 * $turn) % 4, 12 + (a + 3 * $turn) % 4];
                    v[a] = v[a].add(block[order[8 * $turn + 2 * a + $half] % 16]).add(v[b]);
                    v[d] = v[d].xor(v[a]).rotate_right::<$first>();
                    v[c] = v[c].add(v[d]);
                    v[b] = v[b].xor(v[c]).rotate_right::<$second>();
                }
            };
        }
        mix!(0, 0, 16, 12);
        mix!(0, 1, 8, 7);
        mix!(1, 0, 16, 12);
        mix!(1, 1, 8, 7);
    }
    for (i, word) in chaining.iter_mut().enumerate() {
        *word = v[i].xor(v[i + 8]);
    }
    chaining
}

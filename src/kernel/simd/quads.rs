//! Transposing reads and writes for any register of four 32-bit words, on a little-endian machine.

use super::lanes::{Addresses, WordLanes};

/// Two perfect shuffles transpose a 4×4 square.
#[inline(always)]
fn transpose<V: WordLanes>([a, b, c, d]: [V; 4]) -> [V; 4] {
    const { assert!(V::WORD == 4 && V::COUNT == 4) };
    let ([ac_low, ac_high], [bd_low, bd_high]) = (a.interleave(c), b.interleave(d));
    let ([first, second], [third, fourth]) =
        (ac_low.interleave(bd_low), ac_high.interleave(bd_high));
    [first, second, third, fourth]
}

/// [`HashLanes::read_block`](super::HashLanes::read_block).
#[inline(always)]
pub(super) fn read_block<V: WordLanes>(
    messages: &[&[u8]; 4],
    offset: usize,
    len: usize,
) -> [V; 16] {
    let mut blocks = [[V::splat(0); 4]; 4];
    for (registers, message) in blocks.iter_mut().zip(messages) {
        let (mut block, mut padded) = (&message[offset..offset + len], [0; 64]);
        if len < padded.len() {
            padded[..len].copy_from_slice(block);
            block = &padded;
        }
        // SAFETY: `block` has the 64 bytes of four registers, and any bits are valid.
        *registers = unsafe { block.as_ptr().cast::<[V; 4]>().read_unaligned() };
    }
    let ([a, b, c, d], mut words) = (blocks, [V::splat(0); 16]);
    for (index, square) in words.as_chunks_mut().0.iter_mut().enumerate() {
        *square = transpose([a[index], b[index], c[index], d[index]]);
    }
    words
}

/// [`HashLanes::write_digests`](super::HashLanes::write_digests).
#[inline(always)]
pub(super) fn write_digests<V: WordLanes>(words: [V; 8], digests: &mut [[u8; 32]; 4]) {
    let [a, b, c, d, e, f, g, h] = words;
    let (first, second) = (transpose([a, b, c, d]), transpose([e, f, g, h]));
    for (lane, digest) in digests.iter_mut().enumerate() {
        // SAFETY: a digest has the 32 bytes of two registers.
        unsafe {
            digest.as_mut_ptr().cast::<[V; 2]>().write_unaligned([first[lane], second[lane]])
        };
    }
}

/// [`LimbLanes::read_four`](super::LimbLanes::read_four).
///
/// # Safety
/// As for that.
#[inline(always)]
pub(super) unsafe fn read_cells<V: WordLanes>(cells: &Addresses, offset: isize) -> [V; 4] {
    // SAFETY: the caller's contract.
    let read =
        |lane: usize| unsafe { cells[lane].wrapping_offset(offset).cast::<V>().read_unaligned() };
    transpose([read(0), read(1), read(2), read(3)])
}

/// [`LimbLanes::write_four`](super::LimbLanes::write_four).
///
/// # Safety
/// As for that.
#[inline(always)]
pub(super) unsafe fn write_cells<V: WordLanes>(cells: &Addresses, offset: isize, words: [V; 4]) {
    for (cell, quad) in cells.iter().zip(transpose(words)) {
        // SAFETY: the caller's contract.
        unsafe { cell.wrapping_offset(offset).cast::<V>().write_unaligned(quad) };
    }
}

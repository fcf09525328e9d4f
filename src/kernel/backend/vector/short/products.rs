//! Products of short limbs.
//!
//! A product of limbs fills two registers, and on x86 WebAssembly shuffles both operands for each.
//! With its addition to a column that makes eight instructions, where a sum of limbs takes one. So
//! both methods here trade half of their products for sums.
//!
//! A column's partial sums may wrap. Only its total must be within `±2^63`.

use super::montgomery::Montgomery;
use crate::kernel::backend::vector::limbs::{Scratch, Width, inlined};
use crate::kernel::simd::{Bits, Lanes, LimbLanes};

/// Calls `step` for each index below `len`, which is at most the width's limbs. For a fixed width
/// the calls are written out, since the optimiser will not unroll a loop around shorter loops.
#[inline(always)]
fn unrolled<W: Width>(len: usize, mut step: impl FnMut(usize)) {
    macro_rules! steps {
        ($($index:literal)*) => {{
            assert!(len <= [$($index),*].len());
            $(if const { $index < size_of::<W::Array<u8>>() } && $index < len {
                step($index);
            })*
        }};
    }
    if const { W::IS_FIXED && !cfg!(debug_assertions) } {
        steps!(0 1 2 3 4 5 6 7 8 9 10 11 12 13);
    } else {
        for index in 0..len {
            step(index);
        }
    }
}

impl<V: LimbLanes, W: Width> Montgomery<V, W> {
    /// The registers that hold one column.
    pub const COLUMN_REGISTERS: usize = size_of::<V::Columns>() / size_of::<V>();

    /// `(a·b + m·p)/R`, column by column, where limb `m_k` is chosen to clear column `k`. Karatsuba's
    /// identity gives two terms of a column for one product:
    ///
    /// ```text
    /// a_i·b_j + a_j·b_i = (a_i − a_j)·(b_j − b_i) + a_i·b_i + a_j·b_j
    /// ```
    ///
    /// So a column takes the *diagonal* product `a_i·b_i` of each limb that it uses, and those come
    /// from one running sum. The same goes for `m·p`, except for the terms with `m_0` or `p_0`.
    ///
    /// # Safety
    /// All three must be rows. `product` may be the same as either of the others.
    #[inline(never)]
    pub unsafe fn mul_rows(&self, a: *const V, b: *const V, product: *mut V) {
        let (len, p) = (self.width.limbs(), self.modulus());
        let (mut left, mut right) = (Scratch::<V, W>::new(), Scratch::<V, W>::new());
        let (mut digits, mut sums) = (Scratch::<V, W>::new(), Scratch::<V::Columns, W>::new());
        // SAFETY: the caller's contract.
        let (a, b) = unsafe {
            (left.fill(len, inlined!(|i| *a.add(i))), right.fill(len, inlined!(|i| *b.add(i))))
        };
        let (m, diagonals_to) = (digits.zeros(len), sums.zeros(len));
        let crossed = inlined!(|i: usize, j: usize| a[i].sub(a[j]).times(b[j].sub(b[i])));

        let mut diagonals = V::Columns::splat(Self::COLUMN_BIAS);
        let mut carry = V::Columns::splat(Self::CARRY_BIAS);
        unrolled::<W>(
            len,
            #[inline(always)]
            |k| {
                diagonals = diagonals.add(a[k].times(b[k]));
                let mut column = diagonals;
                if k > 0 {
                    column = column.add(crossed(0, k)).add(m[0].times(p(k)));
                }
                for i in 1..k.div_ceil(2) {
                    let j = k - i;
                    column = column.add(crossed(i, j)).add(m[i].sub(m[j]).times(p(j).sub(p(i))));
                }
                column = column.add(carry);
                m[k] = self.clearing(V::low_words(column));
                carry = column.add(m[k].times(p(0))).shr(Self::BITS);
                if k > 0 {
                    diagonals = diagonals.add(m[k].times(p(k)));
                }
                diagonals_to[k] = diagonals;
            },
        );

        // Column `L + k` uses the limbs above `k`.
        let diagonals = diagonals.add(Lanes::splat(Self::COLUMN_BIAS + Self::HALF));
        unrolled::<W>(
            len - 1,
            #[inline(always)]
            |k| {
                let mut column = diagonals.sub(diagonals_to[k]);
                for i in k + 1..(len + k).div_ceil(2) {
                    let j = len + k - i;
                    column = column.add(crossed(i, j)).add(m[i].sub(m[j]).times(p(j).sub(p(i))));
                }
                // SAFETY: the caller's contract.
                unsafe { product.add(k).write(Self::next_limb(column, &mut carry)) };
            },
        );
        // SAFETY: the caller's contract.
        unsafe { product.add(len - 1).write(V::low_words(carry)) };
    }

    /// The registers that a factor's multiples take for each limb.
    #[inline(always)]
    pub fn multiples_stride(&self) -> usize {
        self.width.limbs() + Self::COLUMN_REGISTERS
    }

    /// Writes the multiples `t_i = t/B^(L−1−i)` of a factor `t`, in the order that they are read:
    /// limb 0 of each and then column 0's constant, and so on. The constant is the column's bias,
    /// less those terms of Winograd's identity that do not depend on the operand.
    ///
    /// # Safety
    /// `to` must have room for `L` strides.
    #[inline(always)]
    pub unsafe fn write_multiples(&self, factor: &mut [V], to: *mut V) {
        let (len, stride, p) = (factor.len(), self.multiples_stride(), self.modulus());
        // SAFETY: the caller's contract. The limbs are written before they are read.
        unsafe {
            for i in (0..len).rev() {
                for j in 0..len {
                    to.add(j * stride + i).write(factor[j]);
                }
                if i > 0 {
                    self.divide(factor);
                }
            }
            for j in 0..len {
                let t = to.add(j * stride);
                let bias = if j == 0 { 1 << 63 } else { Self::COLUMN_BIAS + Self::HALF };
                let mut constant = V::Columns::splat(bias);
                for i in (1..len).step_by(2) {
                    constant = constant.sub(t.add(i - 1).read().times(*t.add(i)));
                }
                if len % 2 == 1 && j > 0 {
                    constant = constant.sub(p(j).times(*t.add(len - 1)));
                }
                t.add(len).cast::<V::Columns>().write(constant);
            }
        }
    }

    /// `(Σ a_i·t_i + m·p)/B`, for the multiples `t_i` of a factor and the `m` that clears column 0.
    /// It calls `emit` with each limb's index and value. Winograd's identity gives two terms of a
    /// column for one product, where `x` and `y` are that column's limbs of two multiples:
    ///
    /// ```text
    /// a·x + b·y = (a + y)·(b + x) − a·b − x·y
    /// ```
    ///
    /// Here `a·b` is the same in all columns, and `x·y` was computed with the multiples. If the
    /// number of limbs is odd, the last one pairs with `m`.
    ///
    /// All multiples but the factor itself are within about `±p/2`, and the operand's limbs within
    /// `±2B`. So the result is within `±((L − 1)·p + 2p + p/2)`, nearly.
    ///
    /// # Safety
    /// `entry` must be multiples: of one lane if `SHARED`, and else of all.
    #[inline(always)]
    pub unsafe fn mul_by_multiples<const SHARED: bool>(
        &self,
        a: &[V],
        entry: *const u8,
        mut emit: impl FnMut(usize, V),
    ) {
        let (len, stride, p) = (a.len(), self.multiples_stride(), self.modulus());
        let (last, is_odd) = (len - 1, len % 2 == 1);
        // SAFETY: the caller's contract.
        let multiple = inlined!(|i: usize, j: usize| unsafe {
            Self::limb_of::<SHARED>(entry, j * stride + i)
        });
        // A column's word is twice as wide as a limb, so a lane's is twice as far from the first.
        let constants =
            entry.wrapping_add(if const { SHARED } { entry.addr() % size_of::<V>() } else { 0 });
        let paired = inlined!(|j: usize, common: V::Columns| {
            // SAFETY: the caller's contract.
            let mut column = common.add(unsafe {
                let constant = constants.cast::<V>().add(j * stride + len);
                match SHARED {
                    true => Lanes::splat(constant.cast::<u64>().read()),
                    false => constant.cast::<V::Columns>().read(),
                }
            });
            for i in (0..len / 2).map(|pair| 2 * pair) {
                column =
                    column.add(a[i].add(multiple(i + 1, j)).times(a[i + 1].add(multiple(i, j))));
            }
            column
        });

        let mut common = V::Columns::splat(0);
        for i in (0..len / 2).map(|pair| 2 * pair) {
            common = common.sub(a[i].times(a[i + 1]));
        }
        let mut lowest = paired(0, common);
        if is_odd {
            lowest = lowest.add(a[last].times(Self::opaque::<SHARED>(multiple(last, 0))));
        }
        let m = self.clearing(V::low_words(lowest));
        let mut carry = lowest.add(m.times(p(0))).shr(Self::BITS);
        if is_odd {
            common = common.sub(a[last].times(m));
        }
        unrolled::<W>(
            last,
            #[inline(always)]
            |limb| {
                let (j, column) = (limb + 1, paired(limb + 1, common));
                let rest = match is_odd {
                    true => a[last].add(p(j)).times(m.add(multiple(last, j))),
                    false => m.times(p(j)),
                };
                emit(limb, Self::next_limb(column.add(rest), &mut carry));
            },
        );
        emit(last, V::low_words(carry));
    }

    /// Hides from the compiler that all lanes are equal. It would widen one lane, and multiply whole
    /// 64-bit lanes by it.
    #[inline(always)]
    fn opaque<const SHARED: bool>(limb: V) -> V {
        if const { SHARED } { super::montgomery::reload(&limb) } else { limb }
    }

    /// Register `index` of a table's entry. If `SHARED`, the entry is one lane, and serves all.
    ///
    /// # Safety
    /// The entry must have that register.
    #[inline(always)]
    pub unsafe fn limb_of<const SHARED: bool>(entry: *const u8, index: usize) -> V {
        // SAFETY: the caller's contract.
        unsafe {
            let limb = entry.cast::<V>().add(index);
            if const { SHARED } { V::splat(limb.cast::<i32>().read() as u64) } else { limb.read() }
        }
    }
}

//! Products of short limbs.
//!
//! A product of limbs fills two registers, and on x86 WebAssembly shuffles both operands for each.
//! With its addition to a column that makes eight instructions, where a sum of limbs takes one. So
//! both methods here trade half of their products for sums.
//!
//! A column's partial sums may wrap. Only its total must be within `±2^63`.

use super::montgomery::Montgomery;
use super::unroll::{each, invariant};
use crate::kernel::backend::vector::limbs::{Scratch, Width, inlined};
use crate::kernel::simd::{Bits, Lanes, LimbLanes, reload};

impl<V: LimbLanes, W: Width> Montgomery<V, W> {
    /// The registers that hold one column.
    pub const COLUMN_REGISTERS: usize = size_of::<V::Columns>() / size_of::<V>();

    /// The sparse primes in common use have about 256 bits, or 521. Other widths save the code.
    const HAS_SPARSE_PRODUCT: bool = !W::IS_FIXED || W::MAX_LIMBS == 9;

    /// `a·b/R` modulo `p`.
    ///
    /// # Safety
    /// All three must be rows. `product` may be the same as either of the others.
    #[inline(always)]
    pub unsafe fn mul_rows(&self, a: *const V, b: *const V, product: *mut V) {
        // SAFETY: the caller's contract.
        unsafe {
            if const { Self::HAS_SPARSE_PRODUCT } && self.is_sparse {
                self.mul_by_columns::<true>(a, b, product)
            } else {
                self.mul_by_columns::<false>(a, b, product)
            }
        }
    }

    /// `(a·b + m·p)/R`, column by column, where limb `m_k` is chosen to clear column `k`. Karatsuba's
    /// identity gives two terms of a column for one product:
    ///
    /// ```text
    /// a_i·b_j + a_j·b_i = (a_i − a_j)·(b_j − b_i) + a_i·b_i + a_j·b_j
    /// ```
    ///
    /// So a column takes the *diagonal* product `a_i·b_i` of each limb that it uses, and those come
    /// from one running sum. The same goes for `m·p`, except for the terms with `m_0` or `p_0`. If `p`
    /// is `SPARSE`, a column has at most three terms of `m·p`, and takes them as they are.
    ///
    /// # Safety
    /// As for `mul_rows`.
    #[inline(never)]
    unsafe fn mul_by_columns<const SPARSE: bool>(&self, a: *const V, b: *const V, product: *mut V) {
        let (len, last) = (self.width.limbs(), self.width.limbs() - 1);
        let (mut digits, mut sums) = (Scratch::<V, W>::new(), Scratch::<V::Columns, W>::new());
        let (digits, diagonals_up_to) = (digits.as_mut_ptr(), sums.as_mut_ptr());

        // SAFETY: the caller's contract, and every index is below `len`. Column `k` reads only the
        // digits and sums before `k`. Column `L + k` writes limb `k`, and reads only those above it.
        unsafe {
            let (a, b) = (inlined!(|i: usize| *a.add(i)), inlined!(|i: usize| *b.add(i)));
            let (m, p) = (inlined!(|i: usize| *digits.add(i)), inlined!(|i: usize| self.p(i)));
            let digit = inlined!(|i: usize| invariant::<W, V>(&*digits.add(i)));
            let crossed = inlined!(|i, j| a(i).sub(a(j)).times(b(j).sub(b(i))));
            // Adds the terms of column `k` whose lower index is `first` or more.
            let plus_pairs = inlined!(|mut column: V::Columns, k: usize, first: usize| {
                let pair = inlined!(|i: usize| {
                    column = column.add(crossed(i, k - i));
                    if const { !SPARSE } {
                        column = column.add(m(i).sub(m(k - i)).times(p(k - i).sub(p(i))));
                    }
                });
                each::<W>(first..k.div_ceil(2), pair);
                column
            });

            let mut diagonals = V::Columns::splat(Self::COLUMN_BIAS);
            let mut carry = V::Columns::splat(Self::CARRY_BIAS);
            each::<W>(
                0..len,
                #[inline(always)]
                |k| {
                    diagonals = diagonals.add(a(k).times(b(k)));
                    let mut column = plus_pairs(diagonals, k, 1);
                    if k > 0 {
                        column = column.add(crossed(0, k));
                    }
                    if k == last || !SPARSE && k > 0 {
                        column = column.add(digit(0).times(p(k)));
                    }
                    if SPARSE && k > 0 {
                        column = column.add(m(k - 1).times(p(1)));
                    }
                    column = column.add(carry);
                    digits.add(k).write(self.clearing(V::low_words(column)));
                    carry = column.add(digit(k).times(p(0))).shr(Self::BITS);
                    if !SPARSE && k > 0 {
                        diagonals = diagonals.add(digit(k).times(p(k)));
                    }
                    diagonals_up_to.add(k).write(diagonals);
                },
            );

            let diagonals = diagonals.add(Lanes::splat(Self::COLUMN_BIAS + Self::HALF));
            each::<W>(
                0..last,
                #[inline(always)]
                |k| {
                    let mut column =
                        plus_pairs(diagonals.sub(*diagonals_up_to.add(k)), len + k, k + 1);
                    if SPARSE {
                        column = column.add(m(k + 1).times(p(last)));
                    }
                    if SPARSE && k == 0 {
                        column = column.add(m(last).times(p(1)));
                    }
                    product.add(k).write(Self::next_limb(column, &mut carry));
                },
            );
            product.add(last).write(V::low_words(carry));
        }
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
    /// `factor` must be a row, and `to` have room for `L` strides.
    #[inline(always)]
    pub unsafe fn write_multiples(&self, factor: *const V, to: *mut V) {
        let (len, stride) = (self.width.limbs(), self.multiples_stride());
        // SAFETY: the caller's contract. The limbs are written before they are read.
        unsafe {
            each::<W>(0..len, inlined!(|j| to.add(j * stride + len - 1).write(*factor.add(j))));
            for i in (1..len).rev() {
                self.divide(to.add(i), to.add(i - 1), stride);
            }
            for j in 0..len {
                let t = to.add(j * stride);
                let bias = if j == 0 { 1 << 63 } else { Self::COLUMN_BIAS + Self::HALF };
                let mut constant = V::Columns::splat(bias);
                let product = inlined!(|i: usize| t.add(2 * i).read().times(*t.add(2 * i + 1)));
                each::<W>(0..len / 2, inlined!(|pair| constant = constant.sub(product(pair))));
                if len % 2 == 1 && j > 0 {
                    constant = constant.sub(self.p(j).times(*t.add(len - 1)));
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
    /// `±2B`. So the result is within about `±((L − 1)·p + 2p + p/2)`.
    ///
    /// # Safety
    /// `entry` must be multiples: of one lane if `SHARED`, and else of all. Their table must be
    /// aligned to a register's size.
    #[inline(always)]
    pub unsafe fn mul_by_multiples<const SHARED: bool>(
        &self,
        a: &[V],
        entry: *const u8,
        mut emit: impl FnMut(usize, V),
    ) {
        let (len, stride) = (self.width.limbs(), self.multiples_stride());
        // SAFETY: each index is below `len`.
        let p = inlined!(|j| unsafe { self.p(j) });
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
            let pair = inlined!(|i: usize| {
                a[i].add(multiple(i + 1, j)).times(a[i + 1].add(multiple(i, j)))
            });
            each::<W>(0..len / 2, inlined!(|index: usize| column = column.add(pair(2 * index))));
            column
        });

        let mut common = V::Columns::splat(0);
        let pair = inlined!(|i: usize| a[i].times(a[i + 1]));
        each::<W>(0..len / 2, inlined!(|index: usize| common = common.sub(pair(2 * index))));
        let mut lowest = paired(0, common);
        if is_odd {
            // If the compiler saw that a shared limb's lanes are equal, it would widen only one.
            let limb = multiple(last, 0);
            lowest = lowest.add(a[last].times(if SHARED { reload(&limb) } else { limb }));
        }
        let m = self.clearing(V::low_words(lowest));
        let mut carry = lowest.add(m.times(p(0))).shr(Self::BITS);
        if is_odd {
            common = common.sub(a[last].times(m));
        }
        each::<W>(
            0..last,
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

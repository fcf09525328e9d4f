//! Rows of one lane, from arithmetic on single elements.

use crate::kernel::arithmetic::{
    Arithmetic, Butterflies, Direction, Factors, Form, LaneCells, Rows, Spec, Transfer,
    prefetch_entry,
};

/// Arithmetic on one element at a time. Every result is reduced, so magnitudes never grow.
pub(in crate::kernel) trait OneLane: Send + Sync + 'static {
    type Value: Copy;

    /// How many values `fill_multiples` writes. With none, it is never called.
    const MULTIPLES: usize = 0;

    /// Runs `work` with the backend's instructions enabled. `work` must be `#[inline(always)]`.
    #[inline(always)]
    fn enter(work: impl FnOnce()) {
        work()
    }

    /// # Safety
    /// `from` must be readable as one element of the backend's field type.
    unsafe fn read(&self, from: *const u8) -> Self::Value;

    /// # Safety
    /// `to` must be writable as one element of the backend's field type.
    unsafe fn write(&self, to: *mut u8, canonical: Self::Value);

    fn sum(&self, a: Self::Value, b: Self::Value) -> Self::Value;

    fn difference(&self, a: Self::Value, b: Self::Value) -> Self::Value;

    fn product(&self, a: Self::Value, factor: Self::Value) -> Self::Value;

    #[inline(always)]
    fn canonical(&self, a: Self::Value) -> Self::Value {
        a
    }

    /// Whether `product_by_multiples` is correct for this prime.
    fn has_multiples(&self) -> bool {
        false
    }

    /// Calls `emit` with the number and value of each multiple.
    #[inline(always)]
    fn multiples(&self, _factor: Self::Value, _emit: impl FnMut(usize, Self::Value)) {}

    /// Congruent to `product` by the factor whose multiples these are.
    #[inline(always)]
    fn product_by_multiples(
        &self,
        a: Self::Value,
        multiple: impl Fn(usize) -> Self::Value,
    ) -> Self::Value {
        self.product(a, multiple(0))
    }
}

/// # Safety
/// `from` must hold `index + 1` values.
#[inline(always)]
unsafe fn get<S: OneLane>(from: *const u8, index: usize) -> S::Value {
    // SAFETY: the caller's contract.
    unsafe { from.cast::<S::Value>().add(index).read_unaligned() }
}

/// # Safety
/// `to` must have room for a value.
#[inline(always)]
unsafe fn set<S: OneLane>(to: *mut u8, value: S::Value) {
    // SAFETY: the caller's contract.
    unsafe { to.cast::<S::Value>().write_unaligned(value) }
}

/// # Safety
/// The weights must have this one.
#[inline(always)]
unsafe fn weight<S: OneLane>(
    weights: &Factors,
    index: usize,
    prefetch_distance: usize,
) -> S::Value {
    let entry = weights.base.wrapping_add(weights.entry(index) * size_of::<S::Value>());
    prefetch_entry(entry, prefetch_distance, size_of::<S::Value>());
    // SAFETY: the caller's contract.
    unsafe { get::<S>(entry, 0) }
}

/// # Safety
/// As for [`Arithmetic::butterflies`], with `product` multiplying by the factor at that address.
#[inline(always)]
unsafe fn butterflies<S: OneLane>(
    s: &S,
    &work: &Butterflies,
    product: impl Fn(S::Value, *const u8) -> S::Value,
) {
    // SAFETY: the list's rows hold values.
    unsafe {
        if work.direction == Direction::Forward {
            for index in 0..work.list.len() {
                let ([low, _], [high, _], [factor, _]) = work.addresses([index; 2]);
                let (v, u) = (product(get::<S>(high, 0), factor), get::<S>(low, 0));
                set::<S>(low, s.sum(u, v));
                set::<S>(high, s.difference(u, v));
            }
        } else {
            for index in 0..work.list.len() {
                let ([low, _], [high, _], [factor, _]) = work.addresses([index; 2]);
                let (u, v) = (get::<S>(low, 0), get::<S>(high, 0));
                set::<S>(low, s.sum(u, v));
                set::<S>(high, product(s.difference(u, v), factor));
            }
        }
    }
}

// With one lane and no packing, the plain forms of a factor coincide, and so do both forms of its
// multiples. Each `unsafe` block touches only the rows, cells and factors that the caller vouches
// for.
impl<S: OneLane> Arithmetic for S {
    fn spec(&self) -> Spec {
        Spec {
            lanes: 1,
            lane_bytes: size_of::<u64>(),
            row_bytes: size_of::<S::Value>(),
            packed_bytes: size_of::<S::Value>(),
            headroom: 1 << 16,
            multiples: if self.has_multiples() { S::MULTIPLES } else { 0 },
            min_uses: 4,
            max_plain_layers: u32::MAX,
        }
    }

    unsafe fn load(&self, from: LaneCells, to: Rows, count: usize) {
        for i in 0..count {
            from.prefetch_ends(i);
            // SAFETY: the caller's contract.
            unsafe { set::<S>(to.at(i), self.read(from.at(i))) }
        }
    }

    unsafe fn store(&self, from: Rows, to: LaneCells, count: usize, _is_canonical: bool) {
        for i in 0..count {
            to.prefetch_ends(i);
            // SAFETY: the caller's contract.
            unsafe { self.write(to.at(i), self.canonical(get::<S>(from.at(i), 0))) }
        }
    }

    unsafe fn load_weighted(&self, transfer: &Transfer) {
        let &Transfer { cells, rows, count, weights, prefetch_distance } = transfer;
        let Some(weights) = weights else {
            // SAFETY: the caller's contract.
            return unsafe { self.load(cells, rows, count) };
        };
        S::enter(
            #[inline(always)]
            move || {
                for i in 0..count {
                    cells.prefetch_ends(i);
                    // SAFETY: the caller's contract.
                    unsafe {
                        let weight = weight::<S>(&weights, i, prefetch_distance);
                        set::<S>(rows.at(i), self.product(self.read(cells.at(i)), weight));
                    }
                }
            },
        );
    }

    unsafe fn store_weighted(&self, transfer: &Transfer) {
        let &Transfer { cells, rows, count, weights, prefetch_distance } = transfer;
        let Some(weights) = weights else {
            // SAFETY: the caller's contract.
            return unsafe { self.store(rows, cells, count, false) };
        };
        S::enter(
            #[inline(always)]
            move || {
                for i in 0..count {
                    cells.prefetch_ends(i);
                    // SAFETY: the caller's contract.
                    unsafe {
                        let weight = weight::<S>(&weights, i, prefetch_distance);
                        let product = self.product(get::<S>(rows.at(i), 0), weight);
                        self.write(cells.at(i), self.canonical(product));
                    }
                }
            },
        );
    }

    unsafe fn add(&self, left: Rows, right: Rows, to: Rows, count: usize) {
        for i in 0..count {
            // SAFETY: the caller's contract.
            unsafe {
                set::<S>(to.at(i), self.sum(get::<S>(left.at(i), 0), get::<S>(right.at(i), 0)))
            }
        }
    }

    unsafe fn sub(&self, left: Rows, right: Rows, to: Rows, count: usize) {
        for i in 0..count {
            // SAFETY: the caller's contract.
            unsafe {
                let (a, b) = (get::<S>(left.at(i), 0), get::<S>(right.at(i), 0));
                set::<S>(to.at(i), self.difference(a, b));
            }
        }
    }

    unsafe fn mul(&self, from: Rows, factors: &Factors, to: Rows, count: usize) {
        let factors = *factors;

        S::enter(
            #[inline(always)]
            move || {
                for i in 0..count {
                    // SAFETY: the caller's contract.
                    unsafe {
                        let factor = get::<S>(factors.base, factors.entry(i));
                        set::<S>(to.at(i), self.product(get::<S>(from.at(i), 0), factor));
                    }
                }
            },
        );
    }

    unsafe fn butterflies(&self, work: &Butterflies) {
        // With one lane, a group's twiddles are few enough to prefetch all at once.
        prefetch_entry(
            work.factors,
            work.prefetch_distance,
            2 * work.layer_len * size_of::<S::Value>(),
        );

        S::enter(
            #[inline(always)]
            // SAFETY: the caller's contract.
            move || unsafe {
                if const { S::MULTIPLES > 0 }
                    && matches!(work.form, Form::Multiples | Form::SharedMultiples)
                {
                    return butterflies(
                        self,
                        work,
                        #[inline(always)]
                        |a, factor| self.product_by_multiples(a, |i| get::<S>(factor, i)),
                    );
                }
                butterflies(
                    self,
                    work,
                    #[inline(always)]
                    |a, factor| self.product(a, get::<S>(factor, 0)),
                );
            },
        );
    }

    unsafe fn fill_multiples(&self, factors: &Factors, to: *mut u8, count: usize) {
        let to = Rows { first: to, step: size_of::<S::Value>() };
        for i in 0..count {
            // SAFETY: the caller's contract.
            unsafe {
                let factor = get::<S>(factors.base, factors.entry(i));
                self.multiples(factor, |k, value| set::<S>(to.at(i * S::MULTIPLES + k), value));
            }
        }
    }

    unsafe fn reduce(&self, _rows: Rows, _count: usize) {}

    // `store` makes its values canonical itself, and a scalar product accepts any factor.
    unsafe fn make_canonical(&self, _rows: Rows, _count: usize) {}
}

//! Twiddles and weights in a backend's own form, in the order that the passes read them.

use super::butterflies::Factors;
use super::plan::{MAX_LOG_TILE, Pass, passes};
use crate::Error;
use crate::field::Layout;
use crate::kernel::arithmetic::{Addresses, Arithmetic, MAX_LANES};
use crate::kernel::threads::tabulate;
use crate::memory::{CACHE_LINE, prefetch};

/// A large table is read once, from memory, so its entries are requested this far ahead.
const PREFETCH_ENTRIES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::kernel) enum Role {
    /// Entry `d + j` is the twiddle of pair `j` in the layer of distance `d`.
    Twiddles,
    /// Entry `i` multiplies row `i`. Only the widest pass reads them.
    Weights,
}

/// A table that fits one tile keeps its natural order, and so serves any plan. A larger one has a
/// section for each pass, where the factors of `LANES` neighbouring phases are contiguous.
pub(in crate::kernel) struct Table<A: Arithmetic> {
    /// Indexed by `log_stride`; empty where no pass has that stride.
    sections: Vec<Vec<A::Packed>>,
    natural: bool,
}

impl<A: Arithmetic> Table<A> {
    /// Multiplies each entry by `conversion`.
    ///
    /// # Safety
    /// `entries` must be one readable column of `A`'s field type, a power of two long.
    pub unsafe fn new(
        a: &A,
        entries: &Layout,
        role: Role,
        conversion: A::Value,
    ) -> Result<Self, Error> {
        let log_n = entries.rows.ilog2();
        let natural = log_n <= MAX_LOG_TILE;
        let mut plan = if natural { vec![Pass::whole(log_n)] } else { passes(log_n) };
        if role == Role::Weights {
            plan.drain(..plan.len() - 1);
        }
        let mut sections = Vec::new();
        for pass in plan {
            let convert = |index: usize| {
                let first = match pass.log_stride {
                    0 => index * A::LANES,
                    _ => (index % pass.rows()) * pass.stride() + index / pass.rows() * A::LANES,
                };
                let mut from: Addresses = [core::ptr::null_mut(); MAX_LANES];
                for (lane, address) in from.iter_mut().enumerate().take(A::LANES) {
                    *address = entries.cell(0, (first + lane).min(entries.rows - 1)).0;
                }
                a.enter(
                    #[inline(always)]
                    // SAFETY: the addresses are cells of `entries`.
                    || a.pack(a.canonical(a.mul_canonical(unsafe { a.load(&from) }, conversion))),
                )
            };
            sections.resize_with(pass.log_stride as usize, Vec::new);
            sections.push(tabulate(pass.span().div_ceil(A::LANES), 2 * A::LANES, convert)?);
        }
        Ok(Self { sections, natural })
    }

    /// The factors of the lines of this phase.
    pub fn shared(&self, pass: Pass, phase: usize) -> Shared<'_, A> {
        if self.natural || pass.log_stride == 0 {
            return Shared { values: &self.sections[0], first: phase, step: pass.stride() };
        }
        let values = &self.sections[pass.log_stride as usize][phase / A::LANES * pass.rows()..];
        Shared { values, first: phase % A::LANES, step: A::LANES }
    }

    /// The factors of `LANES` phases from this one on, which is a multiple of `LANES`.
    pub fn per_lane(&self, pass: Pass, phase: usize) -> PerLane<'_, A> {
        let Shared { values, first, step } = self.shared(pass, phase);
        PerLane { values: &values[first / A::LANES..], step: step / A::LANES }
    }
}

/// Factors that are the same in every lane.
pub(in crate::kernel) struct Shared<'a, A: Arithmetic> {
    values: &'a [A::Packed],
    first: usize,
    step: usize,
}

impl<'a, A: Arithmetic> Shared<'a, A> {
    pub fn constant(value: &'a A::Packed) -> Self {
        Self { values: core::slice::from_ref(value), first: 0, step: 0 }
    }
}

impl<A: Arithmetic> Factors<A> for &Shared<'_, A> {
    #[inline(always)]
    fn get(self, a: &A, index: usize) -> A::Value {
        let entry = self.first + index * self.step;
        a.broadcast(&self.values[entry / A::LANES], entry % A::LANES)
    }
}

/// Factors that differ from lane to lane.
pub(in crate::kernel) struct PerLane<'a, A: Arithmetic> {
    values: &'a [A::Packed],
    step: usize,
}

impl<A: Arithmetic> Factors<A> for &PerLane<'_, A> {
    #[inline(always)]
    fn get(self, a: &A, index: usize) -> A::Value {
        let ahead = self.values.as_ptr().wrapping_add((index + PREFETCH_ENTRIES) * self.step);
        for offset in (0..size_of::<A::Packed>()).step_by(CACHE_LINE) {
            prefetch(ahead.cast::<u8>().wrapping_add(offset));
        }
        a.unpack(&self.values[index * self.step])
    }
}

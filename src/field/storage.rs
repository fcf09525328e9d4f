//! Untyped storage, and every cast between it and typed slices.
//!
//! One invariant makes the casts sound: **the bytes of a `Column`, `Cells` or `CellsMut` are
//! aligned, whole and valid cells of its field's `Format`.** The fields are private to this file,
//! which splits bytes only between cells, and copies them only between cells of one format.

use core::alloc::Layout;
use core::any::TypeId;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ops::{Bound, Range, RangeBounds};
use core::ptr::NonNull;
use core::slice;

use super::{EcfftField, Field, ValueOver};
use crate::Error;
use crate::memory::allocate_zeroed;

/// What a cell is made of. Being `Copy`, it needs no drop.
pub(crate) trait Part: Copy + Send + Sync + 'static {}

impl<T: Copy + Send + Sync + 'static> Part for T {}

/// How an element lies in memory: as one or more values of a type.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) struct Format {
    part: TypeId,
    cell: Layout,
}

impl Format {
    pub fn of<T: Part>() -> Self {
        const { assert!(size_of::<T>() > 0) };
        Self { part: TypeId::of::<T>(), cell: Layout::new::<T>() }
    }

    /// The bytes of a cell.
    pub fn size(self) -> usize {
        self.cell.size()
    }

    /// How many `T` make a cell. It panics if cells are of another type.
    fn parts<T: Part>(self) -> usize {
        assert!(self.part == TypeId::of::<T>(), "the cells are of another type");
        self.size() / size_of::<T>()
    }

    /// How many cells `count` values of `T` make. It panics unless they make whole ones.
    fn cells<T: Part>(self, count: usize) -> usize {
        assert!(count.is_multiple_of(self.parts::<T>()), "the last cell is cut short");
        count / self.parts::<T>()
    }
}

/// A format with no padding, in which any bytes make a valid cell. A field has integer cells only
/// if it was made from one of these.
#[derive(Clone, Copy)]
pub(super) struct IntegerFormat(Format);

impl IntegerFormat {
    pub fn of<F: EcfftField>() -> Option<Self> {
        F::is_one_integer().then(|| Self(Format::of::<F>()))
    }

    pub fn words(count: usize) -> Self {
        assert!(count > 0);
        Self(Format {
            cell: Layout::array::<u64>(count).expect("it is small"),
            ..Format::of::<u64>()
        })
    }

    pub fn half_word() -> Self {
        Self(Format::of::<u32>())
    }

    pub fn format(self) -> Format {
        self.0
    }
}

type Byte = MaybeUninit<u8>;

/// What `Vec` is to a known type.
pub(crate) struct Column {
    field: Field,
    /// From the global allocator, with the layout of `capacity` cells, unless that is 0.
    start: NonNull<u8>,
    len: usize,
    capacity: usize,
}

// SAFETY: a column owns its cells, which are made of `Part`s.
unsafe impl Send for Column {}
// SAFETY: as for `Send`.
unsafe impl Sync for Column {}

/// What `&[T]` is to a known type.
#[derive(Clone, Copy)]
pub(crate) struct Cells<'a> {
    field: &'a Field,
    bytes: &'a [Byte],
}

/// What `&mut [T]` is to a known type.
pub(crate) struct CellsMut<'a> {
    field: &'a Field,
    bytes: &'a mut [Byte],
}

impl Column {
    /// Cells of zero bytes. It panics unless the field's cells are plain integers.
    pub(super) fn zeroed(field: &Field, len: usize) -> Result<Self, Error> {
        assert!(field.has_integer_cells());
        let start = allocate_zeroed(field.format().cell, len)?;
        Ok(Self { field: field.clone(), start, len, capacity: len })
    }

    /// Takes over `values`. It panics unless they make cells of `field`.
    pub fn from_vec<T: Part>(field: &Field, values: Vec<T>) -> Self {
        let len = field.format().cells::<T>(values.len());
        let start = NonNull::from(Box::leak(values.into_boxed_slice())).cast();
        Self { field: field.clone(), start, len, capacity: len }
    }

    /// Hands the memory over. It panics unless the cells are made of `T`.
    pub fn into_vec<T: Part>(mut self) -> Vec<T> {
        let parts = self.field.format().parts::<T>();
        let (len, capacity) = (core::mem::take(&mut self.len), core::mem::take(&mut self.capacity));
        // SAFETY: the cells are valid `T`, and were allocated with the size and alignment of this
        // many. With no capacity left, the column frees nothing.
        unsafe { Vec::from_raw_parts(self.start.as_ptr().cast(), len * parts, capacity * parts) }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    pub fn cells(&self) -> Cells<'_> {
        let bytes = self.len * self.field.format().size();
        // SAFETY: the column owns these bytes, and is borrowed.
        let bytes = unsafe { slice::from_raw_parts(self.start.as_ptr().cast(), bytes) };
        Cells { field: &self.field, bytes }
    }

    pub fn cells_mut(&mut self) -> CellsMut<'_> {
        let bytes = self.len * self.field.format().size();
        // SAFETY: the column owns these bytes, and is borrowed exclusively.
        let bytes = unsafe { slice::from_raw_parts_mut(self.start.as_ptr().cast(), bytes) };
        CellsMut { field: &self.field, bytes }
    }
}

impl Drop for Column {
    #[inline(never)]
    fn drop(&mut self) {
        let cell = self.field.format().cell;
        if self.capacity > 0 {
            // SAFETY: this is the layout that the memory was allocated with.
            unsafe {
                let bytes = self.capacity * cell.size();
                let layout = Layout::from_size_align_unchecked(bytes, cell.align());
                std::alloc::dealloc(self.start.as_ptr(), layout);
            }
        }
    }
}

/// The bytes of these cells, out of `bytes` in all. Slicing checks that they are in range.
fn byte_range(field: &Field, cells: impl RangeBounds<usize>, bytes: usize) -> Range<usize> {
    let offset = |cells: usize| cells.saturating_mul(field.format().size());
    let start = match cells.start_bound() {
        Bound::Included(&first) => offset(first),
        Bound::Excluded(&before) => offset(before.saturating_add(1)),
        Bound::Unbounded => 0,
    };
    match cells.end_bound() {
        Bound::Included(&last) => start..offset(last.saturating_add(1)),
        Bound::Excluded(&end) => start..offset(end),
        Bound::Unbounded => start..bytes,
    }
}

impl<'a> Cells<'a> {
    /// It panics unless `values` make cells of `field`.
    pub fn new<T: Part>(field: &'a Field, values: &'a [T]) -> Self {
        field.format().cells::<T>(values.len());
        // SAFETY: any memory can be read as bytes that may be uninitialised.
        let bytes = unsafe { slice::from_raw_parts(values.as_ptr().cast(), size_of_val(values)) };
        Self { field, bytes }
    }

    /// # Safety
    /// `bytes` must be aligned, whole and valid cells of `field`.
    pub unsafe fn from_bytes(field: &'a Field, bytes: &'a [Byte]) -> Self {
        Self { field, bytes }
    }

    /// It panics unless the cells are made of `T`.
    pub fn as_slice<T: Part>(self) -> &'a [T] {
        self.field.format().parts::<T>();
        // SAFETY: by the invariant, the bytes are aligned and valid `T`.
        unsafe { slice::from_raw_parts(self.start().cast(), self.bytes.len() / size_of::<T>()) }
    }

    /// The stored integers in native byte order, if the cells are plain integers.
    pub fn integer_bytes(self) -> Option<&'a [u8]> {
        // SAFETY: a plain integer has no padding, so every byte is initialised.
        self.field.has_integer_cells().then(|| unsafe { self.bytes.assume_init_ref() })
    }

    pub fn field(self) -> &'a Field {
        self.field
    }

    pub fn len(self) -> usize {
        self.bytes.len() / self.field.format().size()
    }

    pub fn range(self, cells: impl RangeBounds<usize>) -> Self {
        Self { bytes: &self.bytes[byte_range(self.field, cells, self.bytes.len())], ..self }
    }

    pub(super) fn start(self) -> *const u8 {
        self.bytes.as_ptr().cast()
    }
}

impl<'a> CellsMut<'a> {
    /// It panics unless `values` make cells of `field`.
    pub fn new<T: Part>(field: &'a Field, values: &'a mut [T]) -> Self {
        field.format().cells::<T>(values.len());
        let (start, bytes) = (values.as_mut_ptr().cast(), size_of_val(values));
        // SAFETY: by the invariant, only valid cells are ever written here.
        Self { field, bytes: unsafe { slice::from_raw_parts_mut(start, bytes) } }
    }

    /// # Safety
    /// As for [`Cells::from_bytes`].
    pub unsafe fn from_bytes(field: &'a Field, bytes: &'a mut [Byte]) -> Self {
        Self { field, bytes }
    }

    /// It panics unless the cells are made of `T`.
    pub fn into_slice<T: Part>(mut self) -> &'a mut [T] {
        self.field.format().parts::<T>();
        // SAFETY: by the invariant, the bytes are aligned and valid `T`.
        unsafe { slice::from_raw_parts_mut(self.start().cast(), self.bytes.len() / size_of::<T>()) }
    }

    /// As [`Cells::integer_bytes`].
    pub fn into_integer_bytes(self) -> Option<&'a mut [u8]> {
        // SAFETY: a plain integer has no padding, and any bytes make a valid one.
        self.field.has_integer_cells().then(|| unsafe { self.bytes.assume_init_mut() })
    }

    pub fn field(&self) -> &'a Field {
        self.field
    }

    pub fn read(&self) -> Cells<'_> {
        Cells { field: self.field, bytes: self.bytes }
    }

    pub fn reborrow(&mut self) -> CellsMut<'_> {
        CellsMut { field: self.field, bytes: self.bytes }
    }

    pub fn range(self, cells: impl RangeBounds<usize>) -> Self {
        let range = byte_range(self.field, cells, self.bytes.len());
        Self { field: self.field, bytes: &mut self.bytes[range] }
    }

    pub fn split_at(self, middle: usize) -> [Self; 2] {
        let (low, high) = self.bytes.split_at_mut(byte_range(self.field, ..middle, 0).end);
        [low, high].map(|bytes| Self { field: self.field, bytes })
    }

    /// `source` must be as long.
    pub fn copy_from(&mut self, source: Cells) {
        assert!(self.field.format() == source.field.format());
        self.bytes.copy_from_slice(source.bytes);
    }

    /// Copies cell `from` of `source` to cell `to`, for each `(to, from)`.
    pub fn copy_each(&mut self, source: Cells, pairs: impl Iterator<Item = (usize, usize)>) {
        assert!(self.field.format() == source.field.format());
        let (size, len, source_len) = (self.field.format().size(), self.read().len(), source.len());
        for (to, from) in pairs {
            assert!(to < len && from < source_len);
            let (to, from) = (&mut self.bytes[to * size..], &source.bytes[from * size..]);
            with_known_size(size, |size| to[..size].copy_from_slice(&from[..size]));
        }
    }

    pub(super) fn start(&mut self) -> *mut u8 {
        self.bytes.as_mut_ptr().cast()
    }
}

/// Lets the compiler move the common sizes of cell without a call.
#[inline(always)]
fn with_known_size(size: usize, mut work: impl FnMut(usize)) {
    match size {
        4 => work(4),
        8 => work(8),
        16 => work(16),
        32 => work(32),
        _ => work(size),
    }
}

const fn assert_packed<F, E: ValueOver<F>>() {
    assert!(size_of::<E>() == E::COMPONENTS * size_of::<F>());
    assert!(align_of::<E>() == align_of::<F>());
}

/// The components of `values`, in an order that is unspecified but the same for every value.
pub(crate) fn components<F, E: ValueOver<F>>(values: &[E]) -> &[F] {
    const { assert_packed::<F, E>() };
    // SAFETY: the sealed trait says that `E` consists of `COMPONENTS` fields of type `F`, and the
    // assertion that they fill it without padding.
    unsafe { slice::from_raw_parts(values.as_ptr().cast(), values.len() * E::COMPONENTS) }
}

pub(crate) fn components_mut<F, E: ValueOver<F>>(values: &mut [E]) -> &mut [F] {
    const { assert_packed::<F, E>() };
    // SAFETY: as in `components`; any values of the components make a valid `E`.
    unsafe { slice::from_raw_parts_mut(values.as_mut_ptr().cast(), values.len() * E::COMPONENTS) }
}

/// The inverse of [`components`]. It panics unless they make whole values.
pub(crate) fn from_components<F, E: ValueOver<F>>(mut components: Vec<F>) -> Vec<E> {
    const { assert_packed::<F, E>() };
    assert!(components.len().is_multiple_of(E::COMPONENTS));
    if !components.capacity().is_multiple_of(E::COMPONENTS) {
        components = components.into_boxed_slice().into_vec();
    }
    let mut components = ManuallyDrop::new(components);
    let [len, capacity] = [components.len(), components.capacity()].map(|n| n / E::COMPONENTS);
    // SAFETY: as in `components_mut`. The allocation has exactly the size and alignment of
    // `capacity` values.
    unsafe { Vec::from_raw_parts(components.as_mut_ptr().cast(), len, capacity) }
}

/// Returns `values` as a vector of `F` if `T` is `F`.
pub(crate) fn same_vector_mut<F: EcfftField, T>(values: &mut Vec<T>) -> Option<&mut Vec<F>> {
    // SAFETY: `typeid::of` ignores lifetimes only, and the field types have no lifetime that could
    // differ: their parameters are `'static` by ark's own bounds. So the two types are one.
    (typeid::of::<T>() == typeid::of::<F>())
        .then(|| unsafe { &mut *core::ptr::from_mut(values).cast() })
}

/// Returns `values` as a slice of `F` if `T` is `F`.
pub(crate) fn same_slice<F: EcfftField, T>(values: &[T]) -> Option<&[F]> {
    // SAFETY: as in `same_vector_mut`.
    (typeid::of::<T>() == typeid::of::<F>())
        .then(|| unsafe { slice::from_raw_parts(values.as_ptr().cast(), values.len()) })
}

/// The bytes that `values` occupy, if `F` is a plain integer.
pub(crate) fn raw_bytes<F: EcfftField>(values: &[F]) -> Option<&[u8]> {
    // SAFETY: a plain integer has no padding, so every byte is initialised.
    F::is_one_integer()
        .then(|| unsafe { slice::from_raw_parts(values.as_ptr().cast(), size_of_val(values)) })
}

/// `bytes` as words, if they are aligned and whole ones.
#[cfg(target_endian = "little")]
pub(crate) fn words_in(bytes: &[u8]) -> Option<&[u64]> {
    // SAFETY: any bytes make a valid word.
    let (before, words, after) = unsafe { bytes.align_to() };
    (before.is_empty() && after.is_empty()).then_some(words)
}

#[cfg(target_endian = "little")]
pub(crate) fn words_in_mut(bytes: &mut [u8]) -> Option<&mut [u64]> {
    // SAFETY: any bytes make a valid word, and any word valid bytes.
    let (before, words, after) = unsafe { bytes.align_to_mut() };
    (before.is_empty() && after.is_empty()).then_some(words)
}

//! What a backend supplies: field arithmetic on one or several elements at a time.

/// The most lanes any backend has.
pub(super) const MAX_LANES: usize = 8;

/// Where each lane's element lies. A backend uses the first `LANES` entries.
pub(super) type Addresses = [*mut u8; MAX_LANES];

/// A factor times each power of the limbs' base, modulo `p`. A backend uses as many as it needs.
pub(super) type Multiples<A> = [<A as Arithmetic>::Value; 8];

/// Lazily reduced arithmetic modulo `p`.
///
/// A value is *canonical* when it is the integer in `[0, p)`, in the backend's limbs. Sums and
/// differences are not reduced, so callers keep to this contract, which `butterflies` shows it meets:
///
/// | operation | accepts | returns |
/// |---|---|---|
/// | `mul`, `mul_by_multiples` | `(−8p, 8p)` and a canonical factor | `[0, 2p)` |
/// | `mul_canonical` | two canonical values | `[0, 2p)` |
/// | `reduce` | `(−16p, 16p)` | `(−p/4, 5p/4)` |
/// | `canonical` | `(−16p, 16p)` | `[0, p)` |
///
/// An operand is a signed sum of at most 16 results of these operations, which bounds its limbs.
///
/// `mul` may divide by a constant of the backend's choosing, as Montgomery's method does. The
/// dispatcher measures that constant and cancels it in every table and program.
pub(super) trait Arithmetic: Send + Sync + 'static {
    /// `LANES` field elements.
    type Value: Copy + Send + Sync + 'static;

    /// A canonical value, as a table keeps it.
    type Packed: Copy + Send + Sync + 'static;

    const LANES: usize;

    /// False where only the limbs are bounded: products and the operands that need not be
    /// canonical may then have any value, and a forward pass can skip its reductions.
    const BOUNDED_VALUES: bool = true;

    /// Runs `work` with the backend's instructions enabled. `work` must be `#[inline(always)]`.
    fn enter<R>(&self, work: impl FnOnce() -> R) -> R;

    /// # Safety
    /// Each lane's address must be readable as one element of the backend's field type.
    unsafe fn load(&self, from: &Addresses) -> Self::Value;

    /// # Safety
    /// Each lane's address must be writable as one element of the backend's field type.
    unsafe fn store(&self, to: &Addresses, canonical: Self::Value);

    fn pack(&self, canonical: Self::Value) -> Self::Packed;

    fn unpack(&self, packed: &Self::Packed) -> Self::Value;

    /// Unpacks one lane into all lanes.
    #[inline(always)]
    fn broadcast(&self, packed: &Self::Packed, _lane: usize) -> Self::Value {
        self.unpack(packed)
    }

    fn add(&self, a: Self::Value, b: Self::Value) -> Self::Value;

    fn sub(&self, a: Self::Value, b: Self::Value) -> Self::Value;

    fn mul(&self, a: Self::Value, factor: Self::Value) -> Self::Value;

    /// `mul` for an `a` that is canonical too.
    #[inline(always)]
    fn mul_canonical(&self, a: Self::Value, factor: Self::Value) -> Self::Value {
        self.mul(a, factor)
    }

    /// Whether `mul_by_multiples` may be called, and is faster than `mul`. Each limb of its operand
    /// meets a multiple that is reduced already, which leaves little of the product to reduce.
    #[inline(always)]
    fn has_multiples(&self) -> bool {
        false
    }

    #[inline(always)]
    fn fill_multiples(&self, factor: Self::Value, multiples: &mut Multiples<Self>) {
        multiples[0] = factor;
    }

    /// Congruent to `mul` by the factor that `multiples` was filled from.
    #[inline(always)]
    fn mul_by_multiples(&self, a: Self::Value, multiples: &Multiples<Self>) -> Self::Value {
        self.mul(a, multiples[0])
    }

    #[inline(always)]
    fn reduce(&self, a: Self::Value) -> Self::Value {
        a
    }

    #[inline(always)]
    fn canonical(&self, a: Self::Value) -> Self::Value {
        a
    }
}

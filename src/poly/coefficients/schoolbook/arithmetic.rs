//! Arithmetic on single elements, with sums of products that are reduced only once.

use num_bigint::BigUint;
use smallvec::SmallVec;

use crate::field::{Field, Operator};

/// An element `x` is held as the words of `x·R`, for an `R` of the arithmetic's own.
pub(super) trait Arithmetic: Send + Sync + 'static {
    type Element: Clone + PartialEq + AsRef<[u64]> + AsMut<[u64]> + Send + Sync;
    /// A sum of products that has not been reduced.
    type Sum;

    fn zero(&self) -> Self::Element;

    /// 1, and the factor that turns a cell's stored words into the element that they stand for.
    fn constants(&self, field: &Field) -> [Self::Element; 2];

    fn add(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn sub(&self, a: &Self::Element, b: &Self::Element) -> Self::Element;

    fn empty_sum(&self) -> Self::Sum;

    /// The sum of one product.
    fn product(&self, a: &Self::Element, b: &Self::Element) -> Self::Sum;

    fn accumulate(&self, sum: &mut Self::Sum, a: &Self::Element, b: &Self::Element);

    fn reduce(&self, sum: Self::Sum) -> Self::Element;
}

/// Montgomery's arithmetic on `N` words, where a sum has `M = 2N + 1`.
///
/// `R = 2^(64·(N + 1))` is one word wider than the prime. So a sum of fewer than `2^64` products is
/// below `p·R`, and one subtraction ends its reduction.
pub(super) struct Limbs<const N: usize, const M: usize> {
    modulus: [u64; N],
    /// `−1/p mod 2^64`.
    negated_inverse: u64,
}

impl<const N: usize, const M: usize> Limbs<N, M> {
    /// The field must have integer cells of at most `N` words.
    pub fn new(field: &Field) -> Self {
        const { assert!(M == 2 * N + 1) };
        let modulus: [u64; N] = words_of(field.characteristic());
        // The odd words form a group in which every order divides 2^62.
        let inverse = (0..62).fold(1u64, |x, _| x.wrapping_mul(x).wrapping_mul(modulus[0]));
        Self { modulus, negated_inverse: inverse.wrapping_neg() }
    }

    /// Reduces `value + overflow·2^(64N)`, which is below `2p`.
    #[inline(always)]
    fn subtract_once(&self, mut value: [u64; N], overflow: bool) -> [u64; N] {
        let borrow = subtract(&mut value, &self.modulus);
        self.add_modulus_if(value, borrow & !overflow)
    }

    /// The condition is a coin toss, so a mask is quicker than a branch.
    #[inline(always)]
    fn add_modulus_if(&self, mut value: [u64; N], is_negative: bool) -> [u64; N] {
        let mask = core::hint::select_unpredictable(is_negative, u64::MAX, 0);
        add(&mut value, &core::array::from_fn(|i| self.modulus[i] & mask));
        value
    }
}

// On WebAssembly each product of words is a call anyway, so inlining the products would only
// lengthen the download.
impl<const N: usize, const M: usize> Arithmetic for Limbs<N, M> {
    type Element = [u64; N];
    type Sum = [u64; M];

    #[inline(always)]
    fn zero(&self) -> [u64; N] {
        [0; N]
    }

    fn constants(&self, field: &Field) -> [[u64; N]; 2] {
        let modulus = field.characteristic();
        let one = (BigUint::from(1u8) << (64 * (N + 1))) % modulus;
        let over_radix = field.radix().expect("the cells are integers").inverted().components();
        [words_of(&one), words_of(&(&one * &one * &over_radix[0] % modulus))]
    }

    #[inline(always)]
    fn add(&self, &(mut a): &[u64; N], b: &[u64; N]) -> [u64; N] {
        let overflow = add(&mut a, b);
        self.subtract_once(a, overflow)
    }

    #[inline(always)]
    fn sub(&self, &(mut a): &[u64; N], b: &[u64; N]) -> [u64; N] {
        let borrow = subtract(&mut a, b);
        self.add_modulus_if(a, borrow)
    }

    #[inline(always)]
    fn empty_sum(&self) -> [u64; M] {
        [0; M]
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn product(&self, a: &[u64; N], b: &[u64; N]) -> [u64; M] {
        let mut product = [0; M];
        for i in 0..N {
            product[i + N] = add_row(&mut product, i, a, b[i]);
        }
        product
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn accumulate(&self, sum: &mut [u64; M], a: &[u64; N], b: &[u64; N]) {
        add(sum, &self.product(a, b));
    }

    #[cfg_attr(not(target_family = "wasm"), inline(always))]
    fn reduce(&self, mut sum: [u64; M]) -> [u64; N] {
        let mut overflow = false;
        for i in 0..N + 1 {
            let multiple = sum[i].wrapping_mul(self.negated_inverse);
            let carry = add_row(&mut sum, i, &self.modulus, multiple);
            (sum[i + N], overflow) = sum[i + N].carrying_add(carry, overflow);
        }
        // The value exceeds `p` by at most a tiny part of it, so this branch is well predicted.
        let value: [u64; N] = core::array::from_fn(|i| sum[N + 1 + i]);
        if overflow || !subtract(&mut { value }, &self.modulus) {
            core::hint::cold_path();
            return self.subtract_once(value, overflow);
        }
        value
    }
}

fn words_of<const N: usize>(integer: &BigUint) -> [u64; N] {
    let mut digits = integer.iter_u64_digits();
    core::array::from_fn(|_| digits.next().unwrap_or(0))
}

/// Adds `a·factor` to the `N` words from `first` on, and returns the word that belongs above them.
#[inline(always)]
fn add_row<const N: usize>(sum: &mut [u64], first: usize, a: &[u64; N], factor: u64) -> u64 {
    let mut carry = 0;
    for i in 0..N {
        (sum[first + i], carry) = a[i].carrying_mul_add(factor, sum[first + i], carry);
    }
    carry
}

#[inline(always)]
fn add<const N: usize>(a: &mut [u64; N], b: &[u64; N]) -> bool {
    (0..N).fold(false, |mut carry, i| {
        (a[i], carry) = a[i].carrying_add(b[i], carry);
        carry
    })
}

#[inline(always)]
fn subtract<const N: usize>(a: &mut [u64; N], b: &[u64; N]) -> bool {
    (0..N).fold(false, |mut borrow, i| {
        (a[i], borrow) = a[i].borrowing_sub(b[i], borrow);
        borrow
    })
}

/// The field's own arithmetic on the words of its scalars. It reduces every product.
pub(super) struct AnyField(pub Field);

type Words = SmallVec<[u64; 6]>;

impl AnyField {
    #[inline(never)]
    fn apply(&self, operator: Operator, a: &[u64], b: &[u64]) -> Words {
        let mut result = Words::from_slice(a);
        self.0.apply(operator, &mut result, b);
        result
    }
}

impl Arithmetic for AnyField {
    type Element = Words;
    type Sum = Words;

    fn zero(&self) -> Words {
        Words::from_elem(0, self.0.scalar_words())
    }

    fn constants(&self, field: &Field) -> [Words; 2] {
        // Reading a cell as a scalar multiplies its words by the factor that is wanted.
        let (one, mut cell) = (field.one(), field.list(&[field.zero()]));
        field.write(cell.cells_mut(), one.words());
        [one, cell.get(0)].map(|scalar| Words::from_slice(scalar.words()))
    }

    fn add(&self, a: &Words, b: &Words) -> Words {
        self.apply(Operator::Add, a, b)
    }

    fn sub(&self, a: &Words, b: &Words) -> Words {
        self.apply(Operator::Sub, a, b)
    }

    fn empty_sum(&self) -> Words {
        self.zero()
    }

    fn product(&self, a: &Words, b: &Words) -> Words {
        self.apply(Operator::Mul, a, b)
    }

    #[inline(never)]
    fn accumulate(&self, sum: &mut Words, a: &Words, b: &Words) {
        self.0.apply(Operator::Add, sum, &self.product(a, b));
    }

    fn reduce(&self, sum: Words) -> Words {
        sum
    }
}

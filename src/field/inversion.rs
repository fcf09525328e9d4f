//! Modular inversion by Bernstein and Yang's division steps (ePrint 2019/266), in variable time.
//!
//! The steps take `(f, g) = (p, a)` to `(±1, 0)`, and the next 62 of them depend on the low 62 bits
//! alone. So they are found on single words, as a matrix, and applied to the whole numbers at once.
//! The same matrices modulo `p` keep `d·a ≡ f` and `e·a ≡ g`.

const LIMB_BITS: usize = 62;
const MASK: u64 = (1 << LIMB_BITS) - 1;

/// Limbs of 62 bits, lowest first. The top one is signed, and takes all that is left.
type Limbs = smallvec::SmallVec<[i64; 8]>;

pub(super) struct Inverter {
    modulus: Limbs,
    negated_inverse: u64,
}

impl Inverter {
    pub fn new(modulus: &[u64], negated_inverse: u64) -> Self {
        Self { modulus: limbs_of(modulus), negated_inverse }
    }

    /// `a` must be a unit below the modulus.
    pub fn invert(&self, a: &mut [u64]) {
        let len = self.modulus.len();
        let (mut f, mut g, mut delta) = (self.modulus.clone(), limbs_of(a), 1);
        let (mut d, mut e) = (Limbs::from_elem(0, len), Limbs::from_elem(0, len));
        e[0] = 1;
        while g.iter().any(|&limb| limb != 0) {
            let matrix = steps(&mut delta, f[0] as u64, g[0] as u64);
            self.transform(matrix, &mut f, &mut g);
            self.transform(matrix, &mut d, &mut e);
        }
        // Each round moved `d` by less than `p`, and there were fewer than 2^6 of them.
        let sign = if f[len - 1] < 0 { -1 } else { 1 };
        self.combine(&mut d, sign, 0);
        while d[len - 1] >= 0 {
            self.combine(&mut d, 1, -1);
        }
        while d[len - 1] < 0 {
            self.combine(&mut d, 1, 1);
        }
        for (index, word) in a.iter_mut().enumerate() {
            let (limb, shift) = (64 * index / LIMB_BITS, 64 * index % LIMB_BITS);
            *word = ((d[limb] as u128 | (d[limb + 1] as u128) << LIMB_BITS) >> shift) as u64;
        }
    }

    /// `(x, y) = matrix·(x, y)/2^62` modulo `p`. Where the division is exact, no `p` is added.
    fn transform(&self, matrix: [[i64; 2]; 2], x: &mut [i64], y: &mut [i64]) {
        let multiples = matrix.map(|[u, v]| {
            let low = u.wrapping_mul(x[0]).wrapping_add(v.wrapping_mul(y[0])) as u64;
            (low.wrapping_mul(self.negated_inverse) & MASK) as i64
        });
        let (mut sums, top) = ([0i128; 2], x.len() - 1);
        let product = |a: i64, b: i64| i128::from(a) * i128::from(b);
        for i in 0..=top {
            for ((sum, [u, v]), multiple) in sums.iter_mut().zip(matrix).zip(multiples) {
                *sum += product(u, x[i]) + product(v, y[i]) + product(multiple, self.modulus[i]);
            }
            if i > 0 {
                [x[i - 1], y[i - 1]] = sums.map(|sum| (sum as u64 & MASK) as i64);
            }
            sums = sums.map(|sum| sum >> LIMB_BITS);
        }
        [x[top], y[top]] = sums.map(|sum| sum as i64);
    }

    /// `x = sign·x + multiple·p`, for factors of at most 1 in size.
    fn combine(&self, x: &mut [i64], sign: i64, multiple: i64) {
        let mut carry = 0;
        for (limb, &modulus) in x.iter_mut().zip(&self.modulus) {
            let sum = sign * *limb + multiple * modulus + carry;
            (*limb, carry) = (sum & MASK as i64, sum >> LIMB_BITS);
        }
        x[x.len() - 1] += carry << LIMB_BITS;
    }
}

/// With at least 8 bits to spare in the top limb.
fn limbs_of(words: &[u64]) -> Limbs {
    let word = |index: usize| u128::from(words.get(index).copied().unwrap_or(0));
    let limb =
        |bit: usize| ((word(bit / 64) | word(bit / 64 + 1) << 64) >> (bit % 64)) as u64 & MASK;
    (0..64 * words.len() + 8).step_by(LIMB_BITS).map(|bit| limb(bit) as i64).collect()
}

/// The matrix of 62 steps, times `2^62`. The sizes of a row's entries add up to at most `2^62`.
fn steps(delta: &mut i64, mut f: u64, mut g: u64) -> [[i64; 2]; 2] {
    let ([mut u, mut v], [mut q, mut r], mut left) = ([1i64, 0], [0i64, 1], LIMB_BITS as u32);
    loop {
        let halvings = g.trailing_zeros().min(left);
        (g, u, v) = (g >> halvings, u << halvings, v << halvings);
        (*delta, left) = (*delta + i64::from(halvings), left - halvings);
        if left == 0 {
            return [[u, v], [q, r]];
        }
        if *delta > 0 {
            (*delta, f, g, u, v, q, r) = (-*delta, g, f.wrapping_neg(), q, r, -u, -v);
        }
        (g, q, r) = (g.wrapping_add(f), q + u, r + v);
    }
}

//! The FFT over the field's own roots of unity.
//!
//! The transform's matrix is symmetric, so each network runs transposed: coefficients stay in their
//! natural order, and only the values, whose order does not matter, are bit-reversed.

use crate::Error;
use crate::domain::{Blocks, Radix2Domain};
use crate::field::{Column, GridMut, Sampler};
use crate::kernel::Kernel;
use crate::kernel::fork::RaceCell;

pub(super) struct Fourier {
    kernel: Kernel,
    two_adicity: u32,
    /// The domain of one point, whose relatives share its tables.
    family: RaceCell<Radix2Domain>,
}

impl Fourier {
    pub fn new(kernel: &Kernel) -> Self {
        let two_adicity = kernel.field().two_adicity();
        Self { kernel: kernel.clone(), two_adicity, family: RaceCell::new() }
    }

    pub fn has_size(&self, log_size: u32) -> bool {
        log_size <= self.two_adicity.min(usize::BITS - 1)
    }

    fn domain(&self, size: usize) -> Radix2Domain {
        let family = self.family.get_or_init(|| {
            let (field, mut sampler) = (self.kernel.field(), Sampler(0));
            let odd_part = (field.order() >> self.two_adicity).to_u64_digits();
            // The power has the full order for every non-square.
            let candidates = core::iter::repeat_with(|| sampler.element(field).pow(&odd_part));
            let mut domains = candidates
                .filter_map(|root| Radix2Domain::new(&self.kernel, root, self.two_adicity, 1).ok());
            domains.next().expect("half of all elements are no squares")
        });
        family.grown(size.ilog2())
    }

    /// The bytes of the tables that this size still lacks.
    pub fn table_bytes(&self, size: usize) -> u128 {
        if self.domain(size).has_inverse() { 0 } else { 2 * self.kernel.table_bytes(size) }
    }

    pub fn evaluate(&self, mut coefficients: Column) -> Result<Column, Error> {
        let domain = self.domain(coefficients.len());
        let network = domain.network_onto(domain.offset(), true)?;
        let target = (GridMut::column(&mut coefficients), None);
        self.kernel.transform(None, Some(&network), None, vec![target]);
        Ok(coefficients)
    }

    pub fn interpolate(&self, mut values: Column) -> Result<Column, Error> {
        let inverse = self.domain(values.len()).inverse()?;
        let target = (GridMut::column(&mut values), Some(&*inverse.network));
        self.kernel.transform(None, None, inverse.scale.as_ref(), vec![target]);
        Ok(values)
    }
}

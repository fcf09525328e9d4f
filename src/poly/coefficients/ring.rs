//! The context for arithmetic on coefficients, and the operations that take linear time.

use std::sync::Arc;

use super::fourier::Fourier;
use super::schoolbook::{self, Limits, Schoolbook};
use crate::curve::Curve;
use crate::domain::{PolyDomain, ceil_log2};
use crate::field::{Cells, CellsMut, Column, Field, Grid, GridMut, Scalar};
use crate::kernel::convolution::Convolver;
use crate::kernel::fork::RaceCell;
use crate::kernel::{Kernel, Program};
use crate::memory::ensure_room;
use crate::poly::consecutive;
use crate::{Backend, Error};

/// Clones share their tables.
#[derive(Clone)]
pub(crate) struct PolyRing(Arc<Parts>);

struct Parts {
    kernel: Kernel,
    /// Any domain at the curve's offset; its relatives are the standard domains.
    family: RaceCell<Option<PolyDomain>>,
    convolver: RaceCell<Convolver>,
    fourier: RaceCell<Fourier>,
    schoolbook: RaceCell<Box<dyn Schoolbook>>,
    limits: Limits,
    /// The formulas for the leaves of a tree of coefficients, which are dear to compile.
    leaf_programs: [RaceCell<Program>; 3],
}

impl PolyRing {
    pub fn new(curve: &Curve) -> Self {
        Self::beside(&PolyDomain::new(curve, 1).expect("every curve carries one point"))
    }

    /// The ring that shares `domain`'s tables.
    pub fn beside(domain: &PolyDomain) -> Self {
        Self::of_parts(domain.kernel(), Some(domain.at_standard_offset()).into())
    }

    /// The ring over any field. It loads the built-in curve, if there is one, when it has a use for it.
    pub fn with_builtin(kernel: &Kernel) -> Self {
        Self::of_parts(kernel, RaceCell::new())
    }

    /// Over a prime field a curve pays only for a large point set that is used many times.
    pub fn without_curve(kernel: &Kernel) -> Self {
        Self::of_parts(kernel, None.into())
    }

    fn of_parts(kernel: &Kernel, family: RaceCell<Option<PolyDomain>>) -> Self {
        let (convolver, fourier, schoolbook, leaf_programs) = Default::default();
        let (kernel, limits) = (kernel.clone(), Limits::of(kernel.field()));
        Self(Arc::new(Parts {
            kernel,
            family,
            convolver,
            fourier,
            schoolbook,
            limits,
            leaf_programs,
        }))
    }

    fn family(&self) -> Option<&PolyDomain> {
        let builtin = || PolyDomain::new(&Curve::builtin(self.kernel()).ok()?, 1).ok();
        self.0.family.get_or_init(builtin).as_ref()
    }

    pub fn curve(&self) -> Option<&Curve> {
        self.family().map(PolyDomain::curve)
    }

    pub fn kernel(&self) -> &Kernel {
        &self.0.kernel
    }

    pub fn field(&self) -> &Field {
        self.kernel().field()
    }

    /// The smallest standard domain of at least `min_size` points, if a curve carries one.
    pub(in crate::poly) fn domain(&self, min_size: usize) -> Option<PolyDomain> {
        let (family, log_size) = (self.family()?, ceil_log2(min_size));
        family.check_size(log_size).is_ok().then(|| family.resized(log_size))
    }

    /// Whether the cells are integers that the word primes can take.
    pub(in crate::poly) fn has_convolver(&self) -> bool {
        self.field().has_integer_cells() && self.field().format().size() >= size_of::<u32>()
    }

    pub(super) fn convolver(&self) -> &Convolver {
        self.0.convolver.get_or_init(|| {
            let field = self.field();
            let factor = field.radix().expect("the cells are integers").inverted().components();
            let cell_size = field.format().size();
            Convolver::new(field.characteristic(), cell_size, &factor[0], Backend::allowed())
        })
    }

    pub(super) fn fourier(&self) -> &Fourier {
        self.0.fourier.get_or_init(|| Fourier::new(self.kernel()))
    }

    pub(in crate::poly) fn schoolbook(&self) -> &dyn Schoolbook {
        &**self.0.schoolbook.get_or_init(|| schoolbook::for_field(self.field()))
    }

    pub(in crate::poly) fn limits(&self) -> &Limits {
        &self.0.limits
    }

    pub(in crate::poly) fn leaf_programs(&self) -> &[RaceCell<Program>; 3] {
        &self.0.leaf_programs
    }

    pub(in crate::poly) fn constant(&self, value: Scalar) -> Column {
        self.field().list(&[value])
    }

    /// Adds `terms` to as many of the first cells.
    pub(super) fn add(&self, sums: CellsMut, terms: Cells) {
        if terms.len() <= self.limits().linear_len {
            return self.schoolbook().add_multiple(sums, terms, None);
        }
        let sums = GridMut::column(sums.range(..terms.len()));
        self.kernel().update([sums], [Grid::column(terms)], |[sum], [term]| [sum + term]);
    }

    /// Adds `factor·terms` to as many of the first cells.
    pub(super) fn add_multiple(&self, sums: CellsMut, terms: Cells, factor: &Scalar) {
        if terms.len() <= self.limits().linear_len {
            return self.schoolbook().add_multiple(sums, terms, Some(factor));
        }
        let sums = GridMut::column(sums.range(..terms.len()));
        self.kernel().update([sums], [Grid::column(terms)], |[sum], [term]| [sum + term * factor]);
    }

    pub(super) fn subtract(&self, sums: CellsMut, terms: Cells) {
        self.add_multiple(sums, terms, &-self.field().one());
    }

    pub(super) fn scaled(&self, polynomial: Cells, factor: &Scalar) -> Result<Column, Error> {
        let mut result = self.field().zeros(polynomial.len())?;
        self.add_multiple(result.cells_mut(), polynomial, factor);
        Ok(result)
    }

    /// The multiple with a leading 1, or 0 for 0.
    pub(super) fn monic(&self, polynomial: Cells) -> Result<Column, Error> {
        let polynomial = polynomial.trimmed();
        ensure_room(self.field().bytes(polynomial.len()))?;
        match polynomial.iter().next_back() {
            Some(leading) if !leading.is_one() => self.scaled(polynomial, &leading.inverted()),
            _ => polynomial.to_column(),
        }
    }

    /// Multiplies `values` by `factors`, cell by cell.
    pub(in crate::poly) fn multiply_each(&self, values: CellsMut, factors: Cells) {
        if factors.len() <= self.limits().linear_len {
            return self.schoolbook().multiply_each(values, factors);
        }
        self.kernel().multiply(values, factors);
    }

    /// The remainder by `X^len − 1`, with exactly `len` coefficients.
    pub(super) fn wrapped(&self, polynomial: Cells, len: usize) -> Result<Column, Error> {
        let mut sums = polynomial.range(..len.min(polynomial.len())).padded(len)?;
        polynomial.chunks(len).skip(1).for_each(|chunk| self.add(sums.cells_mut(), chunk));
        Ok(sums)
    }

    /// There must be a coefficient.
    pub fn derivative(&self, polynomial: Cells) -> Result<Column, Error> {
        let mut result = consecutive(self.kernel(), &self.field().one(), polynomial.len() - 1)?;
        self.multiply_each(result.cells_mut(), polynomial.range(1..));
        Ok(result.trimmed())
    }
}

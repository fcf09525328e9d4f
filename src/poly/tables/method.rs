//! The front of evaluation and interpolation on a curve's domain, which picks their method.

use super::enter::enter_in_place;
use super::exit::exit;
use super::{basis, power_sums};
use crate::domain::{Blocks, PolyDomain, ceil_log2, extend_blocks};
use crate::field::{Cells, CellsMut, Column, Grid, GridMut};
use crate::memory::ensure_room;
use crate::poly::Tables;
use crate::{Backend, Error};

/// On fewer points than this, ENTER is the faster way to evaluate over any field.
const MIN_LOG_TO_BASIS: u32 = 8;

/// On fewer points than this, the change of basis is the faster way to interpolate over any field.
const MIN_LOG_POWER_SUMS: u32 = 11;

/// The field's butterflies keep up with the word primes for cells of up to this many bytes: with
/// IFMA, and without.
const MAX_IFMA_CELL: usize = 48;
const MAX_PLAIN_CELL: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Direction {
    /// From coefficients to values, as the paper's ENTER.
    Evaluate,
    /// From values to coefficients, as the paper's EXIT.
    Interpolate,
}

/// An algorithm for one direction. All give the same result.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Method {
    Enter,
    Exit,
    /// [`basis::evaluate`].
    ToBasis,
    /// [`basis::interpolate`].
    FromBasis,
    /// [`power_sums::interpolate`].
    PowerSums,
}

impl Method {
    fn of_paper(way: Direction) -> Self {
        if way == Direction::Evaluate { Self::Enter } else { Self::Exit }
    }

    /// Converts each run of `domain.size()` cells, or fails before it writes.
    fn run(self, domain: &PolyDomain, mut columns: CellsMut) -> Result<(), Error> {
        match self {
            Self::Enter => enter_in_place(domain, columns),
            Self::Exit => {
                let coefficients = exit(domain, columns.read().to_column()?)?;
                columns.copy_from(coefficients.cells());
                Ok(())
            }
            Self::ToBasis => basis::evaluate(domain, columns),
            Self::FromBasis => basis::interpolate(domain, columns),
            Self::PowerSums => power_sums::interpolate(domain, columns),
        }
    }

    /// The peak bytes of [`run`](Self::run) on this many columns.
    fn bytes(self, domain: &PolyDomain, columns: usize) -> u128 {
        match self {
            Self::Enter => domain.bytes_needed(2 * columns, Tables::ENTER),
            Self::Exit => domain.bytes_needed(2 * columns, Tables::EXIT),
            Self::ToBasis => basis::evaluation_bytes(domain, columns),
            Self::FromBasis => basis::interpolation_bytes(domain, columns),
            Self::PowerSums => power_sums::interpolation_bytes(domain, columns),
        }
    }
}

/// One evaluation or interpolation on a domain.
pub(crate) struct Conversion<'a> {
    domain: &'a PolyDomain,
    /// Where the method runs. A short polynomial is evaluated on fewer points, and then extended.
    start: PolyDomain,
    method: Method,
}

impl<'a> Conversion<'a> {
    /// By the fastest method, for an input of `len` values or coefficients.
    pub fn fastest(domain: &'a PolyDomain, way: Direction, len: usize) -> Self {
        let start = Self::start(domain, way, len);
        Self { domain, method: fastest_method(&start, way), start }
    }

    /// By the paper's ENTER or EXIT.
    pub fn of_paper(domain: &'a PolyDomain, way: Direction, len: usize) -> Self {
        Self { domain, start: Self::start(domain, way, len), method: Method::of_paper(way) }
    }

    fn start(domain: &PolyDomain, way: Direction, len: usize) -> PolyDomain {
        match way {
            Direction::Evaluate => domain.resized(ceil_log2(len).min(domain.log_size())),
            Direction::Interpolate => domain.clone(),
        }
    }

    fn log_blowup(&self) -> u32 {
        self.domain.log_size() - self.start.log_size()
    }

    /// Fails unless there is room to convert this many columns, and for `copies` more of the result.
    pub fn ensure_room(&self, columns: usize, copies: usize) -> Result<(), Error> {
        let mut bytes = self.method.bytes(&self.start, columns);
        if columns > 1 || self.log_blowup() > 0 {
            bytes += self.start.bytes_needed(columns, &[]);
        }
        if self.log_blowup() > 0 {
            bytes += self.start.lde_table_bytes(self.log_blowup());
        }
        ensure_room(bytes + self.domain.bytes_needed(copies * columns, &[]))
    }

    /// Converts a row-major matrix with a row for each point. An error leaves it as it was.
    pub fn run(&self, values: CellsMut, width: usize) -> Result<(), Error> {
        if width == 1 && self.log_blowup() == 0 {
            return self.method.run(&self.start, values);
        }
        let (kernel, rows) = (self.domain.kernel(), self.start.size());
        let (mut columns, values) =
            (kernel.field().zeros(rows * width)?, GridMut::row_major(values, width));
        kernel.copy(values.read().row_range(0..rows), GridMut::column_major(&mut columns, rows));
        self.method.run(&self.start, columns.cells_mut())?;
        extend_blocks(&self.start, Grid::column_major(&columns, rows), values, None)
    }

    /// Converts a copy of one column, padded with zeros.
    pub fn run_on_copy(&self, input: Cells) -> Result<Column, Error> {
        self.ensure_room(1, 1)?;
        let mut values = input.padded(self.domain.size())?;
        self.run(values.cells_mut(), 1).map(|()| values)
    }
}

/// ENTER and the power sums spend their time in the field's own butterflies, and need two networks
/// for every level. The change of basis spends it in the word primes, and needs one network.
fn fastest_method(domain: &PolyDomain, way: Direction) -> Method {
    let (log_size, cell) = (domain.log_size(), domain.field().format().size());
    let has_ifma = domain.kernel().backend() == Backend::Avx512Ifma;
    let has_networks = || domain.bytes_needed(0, &[Tables::Upward]) == 0;
    if !domain.curveless_ring().has_convolver() {
        return Method::of_paper(way);
    }
    match way {
        Direction::Evaluate if log_size < MIN_LOG_TO_BASIS => Method::Enter,
        Direction::Evaluate if has_ifma && cell <= MAX_IFMA_CELL => Method::Enter,
        Direction::Evaluate if cell > MAX_PLAIN_CELL => Method::ToBasis,
        // Here the two are about level, so the tables decide.
        Direction::Evaluate if !has_networks() && basis::has_tree(domain) => Method::ToBasis,
        Direction::Evaluate => Method::Enter,
        Direction::Interpolate => {
            let is_faster = has_ifma && cell <= MAX_PLAIN_CELL && log_size >= MIN_LOG_POWER_SUMS;
            if is_faster && has_networks() { Method::PowerSums } else { Method::FromBasis }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::curve::Curve;
    use crate::field::Sampler;
    use crate::kernel::Kernel;

    fn domain(size: usize) -> PolyDomain {
        let kernel = Kernel::of::<ark_secp256k1::Fq>().unwrap();
        PolyDomain::new(&Curve::builtin(&kernel).unwrap(), size).unwrap()
    }

    #[test]
    fn every_method_matches_horner() {
        for log_size in 0..=9 {
            let [_, domain] = domain(2 << log_size).moieties().unwrap();
            let (field, size, mut sampler) = (domain.field(), domain.size(), Sampler(1));
            let random: Vec<_> = (0..2 * size).map(|_| sampler.element(field)).collect();
            let (coefficients, points) = (field.list(&random), domain.points().unwrap());
            let values: Vec<_> = (coefficients.cells().chunks(size))
                .flat_map(|column| points.cells().iter().map(move |x| column.evaluate_at(&x)))
                .collect();
            let values = field.list(&values);
            let check = |method: Method, input: &Column, expected: &Column| {
                let mut cells = input.cells().to_column().unwrap();
                method.run(&domain, cells.cells_mut()).unwrap();
                assert!(cells.cells() == expected.cells(), "{method:?} on {size} points");
            };
            for method in [Method::Enter, Method::ToBasis] {
                check(method, &coefficients, &values);
            }
            for method in [Method::Exit, Method::FromBasis, Method::PowerSums] {
                check(method, &values, &coefficients);
            }
        }
    }

    #[test]
    fn a_first_interpolation_builds_no_level_of_networks() {
        let domain = domain(1 << MIN_LOG_POWER_SUMS);
        assert_eq!(fastest_method(&domain, Direction::Interpolate), Method::FromBasis);
    }
}

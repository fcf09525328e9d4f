//! Butterflies and column arithmetic. All of the crate's `unsafe` code is in here.
//!
//! The kernel knows nothing of curves: it takes tables of twiddles. [`Kernel`] is its safe face.
#![allow(unsafe_code)]

mod arithmetic;
mod backend;
pub(crate) mod cast;
mod columns;
#[allow(dead_code, reason = "the polynomial algorithms do not call all of it")]
pub(crate) mod convolution;
mod engine;
pub(crate) mod formula;
mod grid;
#[cfg(feature = "winterfell")]
pub(crate) mod hash;
pub(crate) mod memory;
mod network;
#[cfg(test)]
mod test_fields;
#[cfg(test)]
mod tests;
mod threads;

use core::marker::PhantomData;
use std::sync::Arc;

pub use backend::Backend;
use engine::{AnySide, AnyTable, Engine};
use formula::Formula;
use formula::compiler::Drift;
pub(crate) use formula::compiler::Program;
pub(crate) use grid::{Grid, GridMut, Order};
use network::table::Role;

use crate::EcfftField;
use crate::field::invert;

/// One backend's arithmetic over `F`.
#[derive(Clone)]
#[allow(missing_debug_implementations, reason = "only sealed traits name it")]
pub struct Kernel<F> {
    /// Always made for `F`, which every `unsafe` call below relies on.
    engine: Arc<dyn Engine>,
    backend: Backend,
    drift: Drift<F>,
}

/// The tables of one direction of one domain.
///
/// Any network can run in either direction: forward with an inverse network's tables is the
/// transpose of that inverse network, and the other way round.
#[allow(missing_debug_implementations, reason = "only sealed traits name it")]
pub struct Network<F> {
    size: usize,
    twiddles: Box<AnyTable>,
    /// Applied before an inverse run, or after a forward one.
    weights: Option<Box<AnyTable>>,
    field: PhantomData<F>,
}

/// Values with their domain's network, or with `None` coefficients in bit-reversed order.
pub(crate) type Target<'a, F> = (GridMut<'a, F>, Option<&'a Network<F>>);

impl<F: EcfftField> Kernel<F> {
    /// The fastest kernel that the machine has and `ECFFT_LDE_BACKEND` allows.
    pub(crate) fn new() -> Self {
        Self::at_most(Backend::allowed())
    }

    pub(crate) fn at_most(limit: Backend) -> Self {
        let (backend, engine) = backend::select::<F>(limit);
        Self::with_engine(backend, engine)
    }

    fn with_engine(backend: Backend, engine: Arc<dyn Engine>) -> Self {
        let mut kernel = Self { engine, backend, drift: Drift(F::ONE, F::ONE) };
        let drift = kernel.compute([&[F::ONE]], |[one]| one * one)[0];
        kernel.drift = Drift(drift, invert(drift));
        kernel
    }

    pub(crate) fn backend(&self) -> Backend {
        self.backend
    }

    /// Entry `d + j` of `twiddles` belongs to pair `j` of the layer that pairs rows `d` apart.
    pub(crate) fn network(&self, twiddles: &[F], weights: Option<&[F]>) -> Network<F> {
        let size = twiddles.len();
        let table = |entries: &[F], role| {
            assert!(size.is_power_of_two() && entries.len() == size);
            let conversion = [self.drift.1.square()];
            let (entries, conversion) = (Grid::column(entries), Grid::column(&conversion));
            // SAFETY: both are columns of `F`, and the length was just checked.
            unsafe { self.engine.table(&entries.layout, role, &conversion.layout) }
        };
        Network {
            size,
            twiddles: table(twiddles, Role::Twiddles),
            weights: weights.map(|weights| table(weights, Role::Weights)),
            field: PhantomData,
        }
    }

    /// Runs `inverse` on every column of `source`, multiplies by `scale`, and runs each target's
    /// network forward into that target. Without a `source`, the last target holds the input.
    pub(crate) fn transform(
        &self,
        source: Option<Grid<F>>,
        inverse: Option<&Network<F>>,
        scale: Option<F>,
        targets: Vec<Target<F>>,
    ) {
        let Some((last, _)) = targets.last() else { return };
        let shape = (last.layout.rows, last.layout.columns);
        assert!(shape.0.is_power_of_two());
        let source = side(source.as_ref().map_or(&last.layout, |s| &s.layout), inverse, shape);
        let sides: Vec<_> =
            targets.iter().map(|(grid, network)| side(&grid.layout, *network, shape)).collect();
        let scale = scale.map(|scale| scale * self.drift.1);
        if shape.1 > 0 {
            // SAFETY: `side` checked the shapes. The targets are exclusive borrows, so they
            // overlap neither each other nor a separate source.
            unsafe {
                self.engine.transform(&source, &Grid::column(scale.as_slice()).layout, &sides);
            }
        }
    }

    pub(crate) fn compile(&self, formula: &Formula<F>) -> Program<F> {
        let mut program = formula::compiler::compile(formula, self.drift);
        // The interpreter fills its registers with the first constant.
        program.constants.push(F::ZERO);
        program
    }

    /// Runs `program` on every cell. Its inputs are `inputs`, then the outputs' present contents.
    /// An input with one column is repeated for every column of the outputs.
    pub(crate) fn run(&self, program: &Program<F>, inputs: &[Grid<F>], outputs: &mut [GridMut<F>]) {
        let outputs: Vec<_> = outputs.iter().map(|grid| &grid.layout).collect();
        let (rows, columns) = (outputs[0].rows, outputs[0].columns);
        let inputs: Vec<_> =
            inputs.iter().map(|grid| &grid.layout).chain(outputs.clone()).collect();
        assert!(outputs.iter().all(|layout| layout.columns == columns));
        assert!(inputs.iter().all(|l| l.rows == rows && (l.columns == columns || l.columns == 1)));
        assert!(program.product_drift == self.drift, "the program is another backend's");
        let constants = Grid::column(&program.constants);
        // SAFETY: the shapes were just checked. The outputs are exclusive borrows, so the only
        // inputs that overlap them are their own layouts.
        unsafe { self.engine.run(&program.code, &constants.layout, &inputs, &outputs) }
    }
}

/// Runs at least `count` butterflies on one tile that stays in cache, for the `butterfly-limit`
/// benchmark. It is no part of the library's interface.
#[doc(hidden)]
pub fn __bare_butterflies<F: EcfftField>(count: usize) {
    let (engine, rows) = (Kernel::<F>::new().engine, 1usize << network::plan::MAX_LOG_TILE);
    let tile: Vec<F> = (1..=rows as u64).map(F::from).collect();
    let rounds = count.div_ceil(engine.lanes() * rows * rows.ilog2() as usize);
    // SAFETY: the tile is a column of `F`.
    unsafe { engine.spin(&Grid::column(&tile).layout, rounds) }
}

fn side<'a, F>(
    layout: &'a grid::Layout,
    network: Option<&'a Network<F>>,
    shape: (usize, usize),
) -> AnySide<'a> {
    assert_eq!((layout.rows, layout.columns), shape);
    assert!(network.is_none_or(|network| network.size == layout.rows));
    AnySide {
        layout,
        twiddles: network.map(|network| &*network.twiddles),
        weights: network.and_then(|network| network.weights.as_deref()),
    }
}

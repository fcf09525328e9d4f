//! The safe face of an engine: it checks every view's format and dimensions before the engine sees
//! it.

use core::any::TypeId;
use std::sync::Arc;

use super::engine::Engine;
use super::fork::{RaceCell, RaceMap};
use super::formula::Formula;
use super::formula::compiler::{self, Drift, Program};
use super::network::plan::MAX_LOG_TILE;
use super::pass::{AnyTable, Role, Side};
use super::{Backend, backend, race, with_standard_floats};
use crate::field::{Cells, Field, Grid, GridMut, Layout, Scalar};
use crate::{EcfftField, Error};

/// One backend's arithmetic over one field.
#[derive(Clone)]
pub(crate) struct Kernel(Arc<Parts>);

struct Parts {
    field: Field,
    /// Always made for the field's format, which every `unsafe` call below relies on.
    engine: Arc<dyn Engine>,
    backend: Backend,
    hash_backend: Backend,
    drift: Drift,
    /// The two formulas of a batch inversion.
    inversion: RaceCell<[Program; 2]>,
}

/// The tables of one direction of one domain.
///
/// Any network can run in either direction. Running it in the other one gives the transpose of its
/// linear map.
pub(crate) struct Network {
    pub(super) size: usize,
    pub(super) twiddles: Box<AnyTable>,
    /// Applied before an inverse run, or after a forward one.
    pub(super) weights: Option<Box<AnyTable>>,
}

/// Where a transform writes: values, with their domain's network, or coefficients in bit-reversed
/// order, with `None`.
type Target<'a> = (GridMut<'a>, Option<&'a Network>);

impl Kernel {
    /// The fastest kernel that the machine has and `ECFFT_LDE_BACKEND` allows.
    pub fn new(field: &Field) -> Self {
        Self::at_most(field, Backend::allowed())
    }

    /// [`new`](Self::new) for an ark type, which is checked once.
    pub fn of<F: EcfftField>() -> Result<Self, Error> {
        Self::remembered(TypeId::of::<F>(), || {
            let field = Field::of::<F>()?;
            Ok(match F::IS_FOREIGN {
                // SAFETY: both are made for `F`.
                true => unsafe {
                    Self::with_engine(&field, Backend::Generic, backend::of_type::<F>())
                },
                false => Self::new(&field),
            })
        })
    }

    fn remembered(key: TypeId, make: fn() -> Result<Self, Error>) -> Result<Self, Error> {
        // A program has few field types.
        static KNOWN: RaceMap<TypeId, Kernel> = RaceMap::new();
        match KNOWN.get(&key) {
            Some(kernel) => Ok(kernel.clone()),
            None => Ok(KNOWN.get_or_insert(key, make()?).clone()),
        }
    }

    /// The kernel of the same field on `limit`, or on the next slower backend that serves it.
    pub fn with_backend(&self, limit: Backend) -> Self {
        if [self.backend(), self.hash_backend()] == [limit; 2] || !self.field().has_integer_cells()
        {
            return self.clone();
        }
        Self::at_most(self.field(), limit)
    }

    fn at_most(field: &Field, limit: Backend) -> Self {
        let (backend, engine) =
            with_standard_floats(|| backend::select(field, race::settle(field, limit)));
        // SAFETY: it was selected for this field.
        let mut kernel = unsafe { Self::with_engine(field, backend, engine) };
        if backend == Backend::Portable {
            Arc::get_mut(&mut kernel.0).expect("the kernel is new").hash_backend = limit;
        }
        kernel
    }

    /// # Safety
    /// `engine` must be made for `field`.
    pub(super) unsafe fn with_engine(
        field: &Field,
        backend: Backend,
        engine: Arc<dyn Engine>,
    ) -> Self {
        let with_drift = |drift: Scalar| {
            let drift = Drift(drift.clone(), drift.inverted());
            let (field, engine, inversion) = (field.clone(), engine.clone(), RaceCell::new());
            Self(Arc::new(Parts {
                field,
                engine,
                backend,
                hash_backend: backend,
                drift,
                inversion,
            }))
        };
        // The engine's product of 1 and 1, uncorrected, is its drift.
        let mut product = field.list(&[field.one()]);
        with_drift(field.one()).update([GridMut::column(&mut product)], [], |[x], []| [x * x]);
        with_drift(product.get(0))
    }

    pub fn field(&self) -> &Field {
        &self.0.field
    }

    pub fn backend(&self) -> Backend {
        self.0.backend
    }

    /// The limit for hashing. Vectors hash faster even where scalar arithmetic won the race.
    pub fn hash_backend(&self) -> Backend {
        self.0.hash_backend
    }

    pub(super) fn drift(&self) -> &Drift {
        &self.0.drift
    }

    pub(super) fn inversion(&self) -> &RaceCell<[Program; 2]> {
        &self.0.inversion
    }

    /// The bytes of `entries` twiddles or weights in a [`Network`].
    pub fn table_bytes(&self, entries: usize) -> u128 {
        entries as u128 * self.0.engine.entry_size() as u128
    }

    /// Every computation of the engine goes through here.
    pub(super) fn call<R>(&self, work: impl FnOnce(&dyn Engine) -> R) -> R {
        with_standard_floats(|| work(&*self.0.engine))
    }

    pub(super) fn layout<'a>(&self, grid: &'a Grid) -> &'a Layout {
        grid.layout(self.field().format())
    }

    /// Entry `d + j` of `twiddles` belongs to pair `j` of the layer that pairs rows `d` apart.
    pub fn network(&self, twiddles: Cells, weights: Option<Cells>) -> Result<Network, Error> {
        self.whole_network(twiddles, weights, Some(self.native_one().square()))
    }

    /// Adds the weights later, for a caller that wants its twiddles' memory back first.
    pub fn weighted(&self, network: Network, weights: Cells) -> Result<Network, Error> {
        self.with_weights(network, weights, Some(self.native_one().square()))
    }

    pub(super) fn whole_network(
        &self,
        twiddles: Cells,
        weights: Option<Cells>,
        conversion: Option<Scalar>,
    ) -> Result<Network, Error> {
        let size = twiddles.len();
        assert!(size.is_power_of_two());
        // SAFETY: these are all the entries.
        let twiddles =
            unsafe { self.table(twiddles, size.ilog2(), Role::Twiddles, conversion.clone()) }?;
        let network = Network { size, twiddles, weights: None };
        let Some(weights) = weights else { return Ok(network) };
        self.with_weights(network, weights, conversion)
    }

    fn with_weights(
        &self,
        network: Network,
        weights: Cells,
        conversion: Option<Scalar>,
    ) -> Result<Network, Error> {
        assert_eq!(weights.len(), network.size);
        // SAFETY: these are all the entries.
        let weights =
            unsafe { self.table(weights, network.size.ilog2(), Role::Weights, conversion) }?;
        Ok(Network { weights: Some(weights), ..network })
    }

    /// The backend multiplies each entry by `conversion`, which must leave it in native form.
    ///
    /// # Safety
    /// The number of entries must be as [`Engine::table`] says.
    pub(super) unsafe fn table(
        &self,
        entries: Cells,
        log_size: u32,
        role: Role,
        conversion: Option<Scalar>,
    ) -> Result<Box<AnyTable>, Error> {
        let conversion = self.field().list(conversion.as_slice());
        let (entries, conversion) = (Grid::column(entries), Grid::column(&conversion));
        // SAFETY: both are columns of the engine's format, and the caller answers for the length.
        self.call(|engine| unsafe {
            engine.table(self.layout(&entries), log_size, role, self.layout(&conversion))
        })
    }

    /// Runs `inverse` on every column of `source`, multiplies by `scale`, and runs each target's
    /// network forward into that target. Without a `source`, the last target holds the input.
    pub fn transform(
        &self,
        source: Option<Grid>,
        inverse: Option<&Network>,
        scale: Option<&Scalar>,
        targets: Vec<Target>,
    ) {
        let format = self.field().format();
        let Some(last) = targets.last().map(|(last, _)| last.layout(format)) else { return };
        let dimensions = (last.rows, last.columns);
        assert!(dimensions.0.is_power_of_two());
        let source =
            side(source.as_ref().map_or(last, |grid| grid.layout(format)), inverse, dimensions);
        let sides: Vec<_> = targets
            .iter()
            .map(|(grid, network)| side(grid.layout(format), *network, dimensions))
            .collect();
        let scale = self.field().list(scale.map(|scale| scale * &self.0.drift.1).as_slice());
        if dimensions.1 > 0 {
            // SAFETY: `layout` checked the formats, and `side` the dimensions. The targets are
            // exclusive borrows, so they overlap neither each other nor a separate source.
            self.call(|engine| unsafe {
                engine.transform(&source, self.layout(&Grid::column(&scale)), &sides)
            })
        }
    }

    pub fn compile(&self, formula: &Formula) -> Program {
        compiler::compile(formula, &self.0.drift, &self.field().one())
    }

    /// Runs `program` on every cell. Its inputs are `inputs`, then the outputs' present contents.
    /// An input with one column is repeated for every column of the outputs.
    pub fn run(&self, program: &Program, inputs: &[Grid], outputs: &mut [GridMut]) {
        let outputs: Vec<_> =
            outputs.iter().map(|grid| grid.layout(self.field().format())).collect();
        let (rows, columns) = (outputs[0].rows, outputs[0].columns);
        let inputs: Vec<_> =
            inputs.iter().map(|grid| self.layout(grid)).chain(outputs.clone()).collect();
        assert!(outputs.iter().all(|layout| layout.columns == columns));
        assert!(inputs.iter().all(|l| l.rows == rows && (l.columns == columns || l.columns == 1)));
        assert!(program.product_drift == self.0.drift.0, "the program is another kernel's");
        let constants = Grid::column(&program.constants);
        // SAFETY: the formats and dimensions were just checked. The outputs are exclusive borrows, so
        // the only inputs that overlap them are their own layouts.
        self.call(|engine| unsafe {
            engine.run(&program.code, self.layout(&constants), &inputs, &outputs)
        })
    }

    /// Runs at least `count` butterflies on one tile that stays in cache.
    pub fn spin(&self, count: usize) {
        let rows = 1usize << MAX_LOG_TILE;
        let tile: Vec<_> = (1..=rows as u64).map(|value| self.field().integer(value)).collect();
        let rounds = count.div_ceil(self.0.engine.lanes() * rows * rows.ilog2() as usize);
        // SAFETY: the tile is a column of the engine's format.
        self.call(|engine| unsafe {
            engine.spin(self.layout(&Grid::column(&self.field().list(&tile))), rounds)
        })
    }
}

fn side<'a>(
    layout: &'a Layout,
    network: Option<&'a Network>,
    dimensions: (usize, usize),
) -> Side<'a, AnyTable> {
    assert_eq!((layout.rows, layout.columns), dimensions);
    assert!(network.is_none_or(|network| network.size == layout.rows));
    Side {
        layout,
        twiddles: network.map(|network| &*network.twiddles),
        weights: network.and_then(|network| network.weights.as_deref()),
    }
}

//! Every kind of lanes against the networks' definition in `u128`, on the cells' own integers.

use std::sync::Arc;

use super::modular::GOLDILOCKS;
use super::{Engine, Job, Role, Side, WordPrime};
use crate::field::{Format, Grid, GridMut, Order, Sampler};
use crate::kernel::simd::{Backend, Plain32, Plain64, offer};

trait Cell: Copy + Default + Send + Sync + TryFrom<u64> + Into<u64> + 'static {}

impl Cell for u32 {}
impl Cell for u64 {}

fn cells<T: Cell>(values: &[u64]) -> Vec<T> {
    values.iter().map(|&value| T::try_from(value).ok().unwrap()).collect()
}

fn mul(a: u64, b: u64, p: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(p)) as u64
}

fn sub(a: u64, b: u64, p: u64) -> u64 {
    if a < b { p - (b - a) } else { a - b }
}

/// The base of the words that serve `p`, by which products are divided.
fn radix(p: u64) -> u64 {
    ((1u128 << if p < 1 << 31 { 32 } else { 64 }) % u128::from(p)) as u64
}

fn naive(values: &mut [u64], twiddles: &[u64], forward: bool, p: u64) {
    let (rows, layers) = (values.len(), values.len().ilog2());
    for d in (0..layers).map(|layer| if forward { 1 << layer } else { rows >> (layer + 1) }) {
        for i in (0..rows).filter(|i| i & d == 0) {
            let (u, t) = (values[i], twiddles[d + i % d]);
            let v = if forward { mul(values[i + d], t, p) } else { values[i + d] };
            let difference = if forward { sub(u, v, p) } else { mul(sub(u, v, p), t, p) };
            (values[i], values[i + d]) = (sub(u, p - v, p), difference);
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Lde {
    blowup: usize,
    order: Order,
    /// Whether the input is stored by rows, and whether the output is.
    by_rows: [bool; 2],
}

impl Lde {
    fn row(self, index: usize, rows: usize, part: usize, parts: usize) -> usize {
        match self.order {
            Order::Mirrored if rows > 1 && index >= rows / 2 => {
                rows * parts - 1 - part - 2 * parts * (index - rows / 2)
            }
            Order::Mirrored if rows > 1 => part + 2 * parts * index,
            _ => part + parts * index,
        }
    }

    /// Keeps the coefficients of `input`, and extends it. Table 0 has the weights, table 1 the
    /// inverse twiddles, and the others each block's.
    fn check<T: Cell>(self, p: u64, input: &[u64], tables: &[Vec<u64>]) {
        let (rows, blowup, scale) = (tables[0].len(), self.blowup, p - 2);
        let width = input.len() / rows;
        let place = |side: usize, column, row, rows| match self.by_rows[side] {
            true => row * width + column,
            false => column * rows + row,
        };
        let (mut coefficients, mut extended) = (Vec::new(), vec![0; input.len() * blowup]);
        for column in 0..width {
            let value = |i| input[place(0, column, self.row(i, rows, 0, 1), rows)];
            let mut values: Vec<_> =
                (0..rows).map(|i| mul(mul(value(i), tables[0][i], p), scale, p)).collect();
            naive(&mut values, &tables[1], false, p);
            coefficients.extend_from_slice(&values);
            for (part, twiddles) in tables[2..].iter().enumerate() {
                let mut values = values.clone();
                naive(&mut values, twiddles, true, p);
                for (i, value) in values.into_iter().enumerate() {
                    let row = self.row(i, rows, part, blowup);
                    extended[place(1, column, row, rows * blowup)] = mul(value, tables[0][i], p);
                }
            }
        }

        let [input, conversion, scale] =
            [input, &[mul(radix(p), radix(p), p)], &[mul(scale, radix(p), p)]].map(cells::<T>);
        let format = Format::of::<T>();
        for (index, engine) in engines(p, size_of::<T>()).enumerate() {
            let table = |(index, entries): (usize, &Vec<u64>)| {
                let (role, entries) =
                    (if index == 0 { Role::Weights } else { Role::Twiddles }, cells::<T>(entries));
                let [entries, conversion] = [&entries, &conversion].map(Grid::column);
                // SAFETY: both are columns of the engine's cells.
                unsafe {
                    engine.table(
                        entries.layout(format),
                        entries.rows().ilog2(),
                        role,
                        conversion.layout(format),
                    )
                }
                .unwrap()
            };
            let tables: Vec<_> = tables.iter().enumerate().map(table).collect();
            let side = |layout, twiddles: usize| Side {
                layout,
                twiddles: Some(&*tables[twiddles]),
                weights: Some(&*tables[0]),
            };
            let [mut kept, mut out] =
                [1, blowup].map(|times| vec![T::default(); input.len() * times]);
            let source = match self.by_rows[0] {
                true => Grid::row_major(&input, width),
                false => Grid::column_major(&input, rows),
            };
            let blocks = match self.by_rows[1] {
                true => GridMut::row_major(&mut out, width),
                false => GridMut::column_major(&mut out, rows * blowup),
            };
            let (source, blocks) =
                (source.part(0, 1, self.order), blocks.parts(blowup, self.order));
            let first = GridMut::column_major(&mut kept, rows);
            let mut targets =
                vec![Side { layout: first.layout(format), twiddles: None, weights: None }];
            targets.extend(
                blocks.iter().zip(2..).map(|(block, table)| side(block.layout(format), table)),
            );
            // SAFETY: the grids have equal dimensions, and borrow cells of the engine's size.
            unsafe {
                engine.transform(
                    &side(source.layout(format), 1),
                    Grid::column(&scale).layout(format),
                    &targets,
                );
            }
            let is = |found: &[T], expected: &[u64]| {
                found.iter().map(|&cell| cell.into()).eq(expected.iter().copied())
            };
            assert!(
                is(&kept, &coefficients) && is(&out, &extended),
                "lanes {index}, {rows}x{width} modulo {p}, {self:?}"
            );
        }
    }

    fn check_random<T: Cell>(self, p: u64, log_rows: u32, width: usize) {
        let mut sampler = Sampler(log_rows.into());
        let mut random = |len: usize| (0..len).map(|_| sampler.word() % p).collect::<Vec<_>>();
        let tables: Vec<_> = (0..self.blowup + 2).map(|_| random(1 << log_rows)).collect();
        self.check::<T>(p, &random(width << log_rows), &tables);
    }
}

fn engines(p: u64, cell_size: usize) -> impl Iterator<Item = Arc<dyn Engine>> {
    let mut prime = WordPrime { modulus: p, cell_size };
    let stand_in = prime.on_words::<Plain32, Plain64<1, true>>().filter(|_| p >> 31 > 0);
    Backend::ALL.into_iter().filter_map(move |backend| offer(backend, &mut prime)).chain(stand_in)
}

const PLAIN: Lde = Lde { blowup: 1, order: Order::Natural, by_rows: [false; 2] };

/// The moduli stand on both sides of each form's limit. They need only be odd.
#[test]
fn extreme_words_meet_extreme_factors() {
    let limits = [31, 32, 62, 63].into_iter().flat_map(|bits| [(1 << bits) - 1, (1 << bits) + 1]);
    let named = [3, 15 << 27 | 1, (1 << 61) - 1, (1 << 62) - (111 << 39) + 1, GOLDILOCKS];
    for p in limits.chain(named).chain([GOLDILOCKS + 2, u64::MAX - 58, u64::MAX]) {
        let small = [0, 1, 2, (1 << 31) - 1, 1 << 31, (1 << 32) - 1, 1 << 32, 1 << 63, p / 2];
        let extremes: Vec<_> = small.into_iter().flat_map(|n| [n % p, p - 1 - n % p]).collect();
        let pairs: Vec<_> =
            extremes.iter().flat_map(|&a| extremes.iter().flat_map(move |&b| [a, b])).collect();
        // Halving this often divides by the radix, so that the stored factor is extreme too.
        let halvings = if p < 1 << 31 { 32 } else { 64 };
        let unstored = |&n: &u64| (0..halvings).fold(n, |n, _| mul(n, p / 2 + 1, p));
        for factor in extremes.iter().map(unstored).chain(extremes.iter().copied()) {
            // The first row's weight keeps it extreme, and the second meets the factor at once.
            PLAIN.check::<u64>(p, &pairs, &[vec![1, factor], vec![1; 2], vec![factor; 2]]);
            PLAIN.check::<u64>(p, &pairs, &[vec![1; 2], vec![factor; 2], vec![1; 2]]);
        }
        PLAIN.check_random::<u64>(p, 8, 1);
    }
}

#[test]
fn every_layout_of_each_size_of_cell_and_word() {
    // The logarithm of the rows, the width and the blowup.
    let shapes = [
        (0, 5, 2),
        (1, 37, 1),
        (3, 16, 2),
        (4, 70, 1),
        (5, 1, 4),
        (6, 1, 1),
        (6, 32, 2),
        (7, 3, 8),
        (8, 1, 16),
        (9, 1, 32),
        (9, 9, 2),
        (10, 2, 4),
        (11, 1, 1),
        (11, 1, 8),
        (11, 19, 1),
        (5, 300, 2),
    ];
    for (log_rows, width, blowup) in shapes {
        let lde = |order, by_rows| Lde { blowup, order, by_rows };
        lde(Order::Mirrored, [false, true]).check_random::<u32>((1 << 31) - 1, log_rows, width);
        lde(Order::Natural, [true, false]).check_random::<u32>((1 << 32) - 5, log_rows, width);
        lde(Order::Natural, [true, true]).check_random::<u64>(15 << 27 | 1, log_rows, width);
        lde(Order::Mirrored, [false, false]).check_random::<u64>(GOLDILOCKS, log_rows, width);
    }
}

#[test]
fn three_passes() {
    Lde { order: Order::Mirrored, ..PLAIN }.check_random::<u32>((1 << 31) - 1, 21, 1);
}

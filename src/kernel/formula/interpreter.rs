//! Running compiled formulas over columns, a batch of cells at a time.

use super::Operator;
use crate::field::Layout;
use crate::kernel::arithmetic::{
    Arithmetic, Buffer, Factors, Form, Hints, LaneCells, MAX_LANES, Rows, Shape,
};
use crate::kernel::threads::share;
use crate::memory::{CACHE_LINE, prefetch};

/// Cells in a register: enough to hide the cost of decoding, few enough to stay in cache.
const BATCH: usize = 128;

/// Cells up to this many bytes apart are prefetched a batch ahead. Wider steps would crowd a few
/// sets of the cache, so those are prefetched only for the present batch.
const MAX_STREAMED_STEP: isize = 128;

#[derive(Clone, Copy)]
pub(in crate::kernel) enum Source {
    Register(usize),
    Constant(usize),
}

#[derive(Clone, Copy)]
pub(in crate::kernel) enum Instruction {
    Load(usize),
    Apply(Operator, Source, Source),
    /// A product that is only added or subtracted, and so need not be made canonical.
    LazyMul(Source, Source),
}

pub(in crate::kernel) struct Code {
    /// Each instruction with the register it writes.
    pub steps: Vec<(usize, Instruction)>,
    pub outputs: Vec<Source>,
    pub registers: usize,
}

impl Code {
    /// Drops unused instructions and reuses registers. On entry instruction `i` writes register `i`.
    pub fn new(instructions: Vec<Instruction>, outputs: Vec<Source>) -> Self {
        // Walking backwards, a value takes a register at its last use and frees it where it is made.
        let mut assigned = vec![None; instructions.len()];
        let (mut free, mut registers) = (Vec::new(), 0);
        let mut claim = |source, assigned: &mut [Option<usize>], free: &mut Vec<usize>| {
            let Source::Register(value) = source else { return source };
            Source::Register(*assigned[value].get_or_insert_with(|| {
                free.pop().unwrap_or_else(|| {
                    registers += 1;
                    registers - 1
                })
            }))
        };
        let mut must_be_canonical = vec![false; instructions.len()];
        let require = |flags: &mut [bool], source| {
            if let Source::Register(value) = source {
                flags[value] = true;
            }
        };
        outputs.iter().for_each(|&source| require(&mut must_be_canonical, source));
        let outputs = outputs.into_iter().map(|s| claim(s, &mut assigned, &mut free)).collect();
        let mut steps = Vec::new();
        for (value, mut instruction) in instructions.into_iter().enumerate().rev() {
            let Some(register) = assigned[value] else { continue };
            free.push(register);
            if let Instruction::Apply(operator, left, right) = instruction {
                if operator == Operator::Mul {
                    require(&mut must_be_canonical, left);
                    require(&mut must_be_canonical, right);
                }
                let [left, right] = [left, right].map(|s| claim(s, &mut assigned, &mut free));
                instruction = match operator {
                    Operator::Mul if !must_be_canonical[value] => Instruction::LazyMul(left, right),
                    _ => Instruction::Apply(operator, left, right),
                };
            }
            steps.push((register, instruction));
        }
        steps.reverse();
        Self { steps, outputs, registers }
    }
}

/// Cells numbered column by column.
struct Batch {
    rows: usize,
    first: (usize, usize),
    count: usize,
    lanes: usize,
}

impl Batch {
    /// Calls `visit` with cells of the layout, the number of the register's rows before them, and
    /// their count. The last cell is repeated to fill the lanes. A layout of one column stands for
    /// that column repeated.
    fn each_stretch(&self, layout: &Layout, visit: &mut dyn FnMut(LaneCells, usize, usize)) {
        let (mut column, mut row) = self.first;
        let (mut addresses, mut filled) = ([core::ptr::null_mut(); MAX_LANES], 0);
        let (mut left, mut done, log_lanes) = (self.count, 0, self.lanes.ilog2());
        while left > 0 {
            let (start, step) = layout.cell(column.min(layout.columns - 1), row);
            let mut len = left.min(layout.run_end(row) - row);
            if filled == 0 && len >= self.lanes {
                len = len >> log_lanes << log_lanes;
                prefetch_run(start, step, len);
                let lanes = core::array::from_fn(|i| start.wrapping_offset(i as isize * step));
                visit(
                    LaneCells { lanes: &lanes, offset: 0, step: step << log_lanes },
                    done,
                    len >> log_lanes,
                );
                done += len >> log_lanes;
            } else {
                len = len.min(self.lanes - filled);
                for (i, address) in addresses[filled..filled + len].iter_mut().enumerate() {
                    *address = start.wrapping_offset(i as isize * step);
                }
                filled += len;
                if filled == self.lanes || len == left {
                    let last = addresses[filled - 1];
                    addresses[filled..].fill(last);
                    visit(LaneCells { lanes: &addresses, offset: 0, step: 0 }, done, 1);
                    (done, filled) = (done + 1, 0);
                }
            }
            (left, row) = (left - len, row + len);
            if row == self.rows {
                (column, row) = (column + 1, 0);
            }
        }
    }
}

fn prefetch_run(start: *const u8, step: isize, len: usize) {
    let ahead = if step.abs() > MAX_STREAMED_STEP { 0 } else { BATCH as isize * step };
    let (step, count) = match step.unsigned_abs() {
        size @ ..CACHE_LINE => {
            (step.signum() * CACHE_LINE as isize, (len * size).div_ceil(CACHE_LINE))
        }
        _ => (step, len),
    };
    (0..count as isize).for_each(|index| prefetch(start.wrapping_offset(ahead + index * step)));
}

/// The weight of a register that is canonical. Any other is the number of terms that it sums.
const CANONICAL: u32 = 0;

/// One thread's registers. A value is reduced only when an instruction needs it to be.
struct Machine<'a> {
    arithmetic: &'a dyn Arithmetic,
    shape: Shape,
    constants: &'a Buffer,
    registers: Buffer,
    weights: Vec<u32>,
    /// The rows in a register, and those that the present batch uses.
    width: usize,
    used: usize,
}

impl Machine<'_> {
    fn rows(&self, source: Source) -> Rows {
        match source {
            Source::Register(index) => self.registers.rows(self.shape).skip(index * self.width),
            Source::Constant(index) => self.constants.rows(self.shape).skip(index).every(0),
        }
    }

    fn weight(&self, source: Source) -> u32 {
        match source {
            Source::Register(index) => self.weights[index],
            Source::Constant(_) => CANONICAL,
        }
    }

    /// # Safety
    /// The sources must hold values of the present batch.
    unsafe fn apply(&mut self, operator: Operator, left: Source, right: Source, to: usize) {
        let (a, result) = (self.arithmetic, self.rows(Source::Register(to)));
        let [lighter, heavier] =
            if self.weight(right) <= self.weight(left) { [right, left] } else { [left, right] };
        // SAFETY: registers are the same rows or have none in common, and the weights are tracked.
        unsafe {
            if operator == Operator::Mul {
                if let Source::Register(index) = lighter
                    && self.weights[index] != CANONICAL
                {
                    a.make_canonical(self.rows(lighter), self.used);
                    self.weights[index] = CANONICAL;
                }
                let Rows { first: base, step } = self.rows(lighter);
                let factors = Factors { form: Form::Rows, base, first: 0, step: step.min(1) };
                a.mul(self.rows(heavier), &factors, result, self.used, &Hints::default());
                self.weights[to] = 1;
                return;
            }
            let sum = |machine: &Self| machine.weight(left).max(1) + machine.weight(right).max(1);
            for source in [heavier, lighter] {
                if let Source::Register(index) = source
                    && sum(self) > self.shape.headroom
                {
                    a.reduce(self.rows(source), self.used);
                    self.weights[index] = 1;
                }
            }
            match operator {
                Operator::Add => a.add(self.rows(left), self.rows(right), result, self.used),
                _ => a.sub(self.rows(left), self.rows(right), result, self.used),
            }
            self.weights[to] = sum(self);
        }
    }
}

/// A batch stores only after all its loads, so an input may be exactly one of the outputs.
///
/// # Safety
/// The layouts must be of the arithmetic's field type and have the first output's shape, except
/// that an input may have one column. Inputs must be readable, and outputs writable and disjoint.
/// An input that overlaps an output must be that same layout. `constants` must hold a canonical row
/// for each of the code's.
pub(in crate::kernel) unsafe fn run(
    a: &dyn Arithmetic,
    code: &Code,
    constants: &Buffer,
    inputs: &[&Layout],
    outputs: &[&Layout],
) {
    let (shape, rows) = (a.shape(), outputs[0].rows);
    let total = rows * outputs[0].columns;
    let width = total.min(BATCH).div_ceil(shape.lanes);
    share(total.div_ceil(BATCH), BATCH * (code.steps.len() + outputs.len()), &|batches| {
        let registers = Buffer::new(code.registers * width * shape.row_bytes);
        let weights = vec![CANONICAL; code.registers];
        let mut machine =
            Machine { arithmetic: a, shape, constants, registers, weights, width, used: 0 };
        for first in batches.map(|batch| batch * BATCH) {
            let count = BATCH.min(total - first);
            let batch =
                Batch { rows, first: (first / rows, first % rows), count, lanes: shape.lanes };
            machine.used = count.div_ceil(shape.lanes);
            for &(register, instruction) in &code.steps {
                // SAFETY: the cells are an input's, and the code writes a register before it reads it.
                unsafe {
                    match instruction {
                        Instruction::Load(input) => {
                            let to = machine.rows(Source::Register(register));
                            batch.each_stretch(inputs[input], &mut |cells, before, count| {
                                a.load(cells, to.skip(before), count);
                            });
                            machine.weights[register] = CANONICAL;
                        }
                        Instruction::Apply(operator, left, right) => {
                            machine.apply(operator, left, right, register)
                        }
                        Instruction::LazyMul(left, right) => {
                            machine.apply(Operator::Mul, left, right, register)
                        }
                    }
                }
            }
            for (&source, output) in code.outputs.iter().zip(outputs) {
                let (from, is_canonical) =
                    (machine.rows(source), machine.weight(source) == CANONICAL);
                // SAFETY: these are cells of an output, and of this batch alone.
                batch.each_stretch(output, &mut |cells, before, count| unsafe {
                    a.store(from.skip(before), cells, count, is_canonical);
                });
            }
        }
    });
}

//! Running compiled formulas over columns, a batch of cells at a time.

use super::Operator;
use crate::field::Layout;
use crate::kernel::arithmetic::{Addresses, Arithmetic, MAX_LANES};
use crate::kernel::threads::share;
use crate::memory::prefetch;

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
struct Cells {
    rows: usize,
    first: usize,
    count: usize,
}

impl Cells {
    /// Lists the cells' addresses, repeating the last to fill the lanes. A layout of one column
    /// stands for that column repeated.
    #[inline(always)]
    fn locate(&self, layout: &Layout, addresses: &mut [*mut u8; BATCH + MAX_LANES]) {
        let (mut column, mut row) = (self.first / self.rows, self.first % self.rows);
        let mut rest = &mut addresses[..self.count];
        while !rest.is_empty() {
            let (start, step) = layout.cell(column.min(layout.columns - 1), row);
            let (run, tail) = rest.split_at_mut(rest.len().min(layout.run_end(row) - row));
            for (index, address) in run.iter_mut().enumerate() {
                *address = start.wrapping_offset(index as isize * step);
            }
            let ahead = if step.abs() > MAX_STREAMED_STEP { 0 } else { BATCH as isize * step };
            run.iter().for_each(|address| prefetch(address.wrapping_offset(ahead)));
            (rest, row) = (tail, row + run.len());
            if row == self.rows {
                (column, row) = (column + 1, 0);
            }
        }
        let last = addresses[self.count - 1];
        addresses[self.count..self.count + MAX_LANES].fill(last);
    }
}

#[inline(always)]
fn lanes_at(addresses: &[*mut u8], first: usize) -> &Addresses {
    addresses[first..].first_chunk().expect("the list has spare entries")
}

/// A batch stores only after all its loads, so an input may be exactly one of the outputs.
///
/// # Safety
/// The layouts must be of `A`'s field type and have the first output's shape, except that an input
/// may have one column. Inputs must be readable, and outputs writable and disjoint. An input that
/// overlaps an output must be that same layout.
pub(in crate::kernel) unsafe fn run<A: Arithmetic>(
    a: &A,
    code: &Code,
    constants: &[A::Value],
    inputs: &[&Layout],
    outputs: &[&Layout],
) {
    let rows = outputs[0].rows;
    let total = rows * outputs[0].columns;
    let width = total.min(BATCH).div_ceil(A::LANES);
    share(total.div_ceil(BATCH), BATCH * (code.steps.len() + outputs.len()), &|batches| {
        // The registers, then the constants. A constant is read with a step of 0.
        let mut file = vec![constants[0]; code.registers * width];
        file.extend_from_slice(constants);
        let place = |source| match source {
            Source::Register(register) => (register * width, 1),
            Source::Constant(index) => (code.registers * width + index, 0),
        };
        let mut addresses = [core::ptr::null_mut(); BATCH + MAX_LANES];
        a.enter(
            #[inline(always)]
            || {
                for batch in batches {
                    let first = batch * BATCH;
                    let cells = Cells { rows, first, count: BATCH.min(total - first) };
                    let used = cells.count.div_ceil(A::LANES);
                    for &(register, instruction) in &code.steps {
                        let to = register * width;
                        macro_rules! each {
                            (|$x:ident = $left:ident, $y:ident = $right:ident| $result:expr) => {{
                                let (left, right) = (place($left), place($right));
                                for i in 0..used {
                                    let $x = file[left.0 + i * left.1];
                                    let $y = file[right.0 + i * right.1];
                                    file[to + i] = $result;
                                }
                            }};
                        }
                        match instruction {
                            Instruction::Load(input) => {
                                cells.locate(inputs[input], &mut addresses);
                                for i in 0..used {
                                    let from = lanes_at(&addresses, i * A::LANES);
                                    // SAFETY: these are cells of an input.
                                    file[to + i] = unsafe { a.load(from) };
                                }
                            }
                            Instruction::Apply(Operator::Add, left, right) => {
                                each!(|x = left, y = right| a.canonical(a.add(x, y)))
                            }
                            Instruction::Apply(Operator::Sub, left, right) => {
                                each!(|x = left, y = right| a.canonical(a.sub(x, y)))
                            }
                            Instruction::Apply(Operator::Mul, left, right) => {
                                each!(|x = left, y = right| a.canonical(a.mul_canonical(x, y)))
                            }
                            Instruction::LazyMul(left, right) => {
                                each!(|x = left, y = right| a.mul_canonical(x, y))
                            }
                        }
                    }
                    for (&source, output) in code.outputs.iter().zip(outputs) {
                        let (from, step) = place(source);
                        cells.locate(output, &mut addresses);
                        for i in 0..used {
                            let to = lanes_at(&addresses, i * A::LANES);
                            // SAFETY: these are cells of an output, and of this batch alone.
                            unsafe { a.store(to, file[from + i * step]) };
                        }
                    }
                }
            },
        );
    });
}

//! Running compiled formulas over columns, a batch of cells at a time.

use super::Operator;
use super::batch::{BATCH, Bands, Batch};
use crate::field::Layout;
use crate::kernel::arithmetic::{Arithmetic, Buffer, Factors, Form, Rows, Spec};
use crate::kernel::threads::share;

#[derive(Clone, Copy)]
pub(in crate::kernel) enum Source {
    Register(usize),
    Constant(usize),
}

#[derive(Clone, Copy)]
pub(in crate::kernel) enum Instruction {
    Load(usize),
    Apply(Operator, Source, Source),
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
        let outputs = outputs.into_iter().map(|s| claim(s, &mut assigned, &mut free)).collect();
        let mut steps = Vec::new();
        for (value, mut instruction) in instructions.into_iter().enumerate().rev() {
            let Some(register) = assigned[value] else { continue };
            free.push(register);
            if let Instruction::Apply(operator, left, right) = instruction {
                let [left, right] = [left, right].map(|s| claim(s, &mut assigned, &mut free));
                instruction = Instruction::Apply(operator, left, right);
            }
            steps.push((register, instruction));
        }
        steps.reverse();
        Self { steps, outputs, registers }
    }
}

/// Marks a register that is canonical. It counts as magnitude 1 in a sum.
const CANONICAL: u32 = 0;

/// One thread's registers. A value is reduced only when an instruction needs it to be.
struct Machine<'a> {
    arithmetic: &'a dyn Arithmetic,
    spec: Spec,
    constants: &'a Buffer,
    registers: Buffer,
    magnitudes: Vec<u32>,
    /// The rows in a register, and those that the present batch uses.
    width: usize,
    used: usize,
}

impl Machine<'_> {
    fn rows(&self, source: Source) -> Rows {
        match source {
            Source::Register(index) => self.registers.rows(self.spec).skip(index * self.width),
            Source::Constant(index) => self.constants.rows(self.spec).skip(index).every(0),
        }
    }

    fn magnitude(&self, source: Source) -> u32 {
        match source {
            Source::Register(index) => self.magnitudes[index],
            Source::Constant(_) => CANONICAL,
        }
    }

    /// # Safety
    /// The sources must hold values of the present batch.
    unsafe fn apply(&mut self, operator: Operator, left: Source, right: Source, to: usize) {
        let (a, result) = (self.arithmetic, self.rows(Source::Register(to)));
        let [smaller, larger] = if self.magnitude(right) <= self.magnitude(left) {
            [right, left]
        } else {
            [left, right]
        };
        // SAFETY: registers are the same rows or have none in common, and the magnitudes are tracked.
        unsafe {
            if let (Operator::Mul, Source::Register(index), Source::Register(other)) =
                (operator, left, right)
                && index == other
                && self.magnitudes[index] <= 1
            {
                a.square(self.rows(left), result, self.used);
                self.magnitudes[to] = 1;
                return;
            }
            if operator == Operator::Mul {
                if let Source::Register(index) = smaller
                    && self.magnitudes[index] != CANONICAL
                {
                    a.make_canonical(self.rows(smaller), self.used);
                    self.magnitudes[index] = CANONICAL;
                }
                let Rows { first: base, step } = self.rows(smaller);
                let factors = Factors { form: Form::Rows, base, first: 0, step: step.min(1) };
                a.mul(self.rows(larger), &factors, result, self.used);
                self.magnitudes[to] = 1;
                return;
            }
            let sum =
                |machine: &Self| machine.magnitude(left).max(1) + machine.magnitude(right).max(1);
            for source in [larger, smaller] {
                if let Source::Register(index) = source
                    && sum(self) > self.spec.headroom
                {
                    a.reduce(self.rows(source), self.used);
                    self.magnitudes[index] = 1;
                }
            }
            match operator {
                Operator::Add => a.add(self.rows(left), self.rows(right), result, self.used),
                _ => a.sub(self.rows(left), self.rows(right), result, self.used),
            }
            self.magnitudes[to] = sum(self);
        }
    }
}

/// A batch stores only after all its loads, so an input may be exactly one of the outputs.
///
/// # Safety
/// The layouts must be of the arithmetic's field type and have the first output's dimensions,
/// except that an input may have one column. Inputs must be readable, and outputs writable and
/// disjoint. An input that overlaps an output must be that same layout. `constants` must hold a
/// canonical row for each of the code's.
pub(in crate::kernel) unsafe fn run(
    a: &dyn Arithmetic,
    code: &Code,
    constants: &Buffer,
    inputs: &[&Layout],
    outputs: &[&Layout],
) {
    let (spec, rows) = (a.spec(), outputs[0].rows);
    let total = rows * outputs[0].columns;
    let width = total.min(BATCH).div_ceil(spec.lanes);
    let loaded = code.steps.iter().filter_map(|step| match step.1 {
        Instruction::Load(input) => Some(input),
        _ => None,
    });
    let bands = Bands::new(inputs, loaded);
    share(total.div_ceil(BATCH), BATCH * (code.steps.len() + outputs.len()), &|batches| {
        let registers = Buffer::new(code.registers * width * spec.row_bytes);
        let staged = Buffer::new(bands.len() * width * spec.row_bytes);
        let magnitudes = vec![CANONICAL; code.registers];
        let mut machine =
            Machine { arithmetic: a, spec, constants, registers, magnitudes, width, used: 0 };
        for first in batches.map(|batch| batch * BATCH) {
            let count = BATCH.min(total - first);
            let batch =
                Batch { rows, first: (first / rows, first % rows), count, lanes: spec.lanes };
            machine.used = count.div_ceil(spec.lanes);
            // SAFETY: the cells are the inputs', and the buffer has room for the bands.
            unsafe { bands.load(a, inputs, &batch, staged.rows(spec), width) };
            for &(register, instruction) in &code.steps {
                // SAFETY: the cells are an input's, and the code writes a register before it reads it.
                unsafe {
                    match instruction {
                        Instruction::Load(input) => {
                            let to = machine.rows(Source::Register(register));
                            if let Some(place) = bands.place(input) {
                                let from = staged.rows(spec).skip(place * width);
                                to.first
                                    .copy_from_nonoverlapping(from.first, machine.used * to.step);
                            } else {
                                batch.each_stretch(inputs[input], to, &mut |cells, to, count| {
                                    a.load(cells, to, count)
                                });
                            }
                            machine.magnitudes[register] = CANONICAL;
                        }
                        Instruction::Apply(operator, left, right) => {
                            machine.apply(operator, left, right, register)
                        }
                    }
                }
            }
            for (&source, output) in code.outputs.iter().zip(outputs) {
                let (from, is_canonical) =
                    (machine.rows(source), machine.magnitude(source) == CANONICAL);
                // SAFETY: these are cells of an output, and of this batch alone.
                batch.each_stretch(output, from, &mut |cells, from, count| unsafe {
                    a.store(from, cells, count, is_canonical);
                });
            }
        }
    });
}

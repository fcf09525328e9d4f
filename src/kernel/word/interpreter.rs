//! Running compiled formulas over columns of words, a batch of cells at a time.

use super::WordEngine;
use super::cells::Way;
use super::tile::{Line, Operand};
use crate::field::Layout;
use crate::kernel::formula::interpreter::{Code, Instruction, Source};
use crate::kernel::threads::share;

/// Lines in a register: enough to hide the cost of decoding, few enough to stay in cache.
const REGISTER_LINES: usize = 32;

/// A batch stores only after all its loads, so an input may be exactly one of the outputs.
///
/// # Safety
/// As for `Engine::run`. Each constant fills its line.
pub(super) unsafe fn run(
    engine: &WordEngine,
    code: &Code,
    constants: &[Line],
    inputs: &[&Layout],
    outputs: &[&Layout],
) {
    let (total, lanes) = (outputs[0].rows * outputs[0].columns, engine.tiles.lanes());
    let (width, batch) = (total.div_ceil(lanes).min(REGISTER_LINES), REGISTER_LINES * lanes);
    share(total.div_ceil(batch), REGISTER_LINES * (code.steps.len() + outputs.len()), &|batches| {
        // The registers, one more to spread a constant output in, then the constants.
        let spare = code.registers * width;
        let mut file = vec![Line::default(); spare + width + constants.len()];
        file[spare + width..].copy_from_slice(constants);
        let place = |source| -> Operand {
            match source {
                Source::Register(register) => (register * width, 1),
                Source::Constant(index) => (spare + width + index, 0),
            }
        };
        for first in batches.map(|index| index * batch) {
            let count = batch.min(total - first);
            for &(register, instruction) in &code.steps {
                let to = register * width;
                let (operator, left, right) = match instruction {
                    Instruction::Apply(operator, left, right) => (operator, left, right),

                    Instruction::Load(input) => {
                        // SAFETY: these are cells of an input.
                        unsafe {
                            engine.mover(Way::Load).run(
                                inputs[input],
                                first,
                                count,
                                &mut file[to..],
                            )
                        };
                        continue;
                    }
                };
                let operands = [place(left), place(right)];
                engine.tiles.apply(operator, &mut file, operands, to, count.div_ceil(lanes));
            }
            for (&source, output) in code.outputs.iter().zip(outputs) {
                let mut from = place(source).0;
                if let Source::Constant(index) = source {
                    file[spare..spare + width].fill(constants[index]);
                    from = spare;
                }
                // SAFETY: these are cells of an output, and of this batch alone.
                unsafe { engine.mover(Way::Store).run(output, first, count, &mut file[from..]) };
            }
        }
    });
}

//! Running compiled formulas over columns of words, a batch of cells at a time.

use super::arithmetic::WordArithmetic;
use super::cells::Way;
use super::tile::{Place, Row};
use crate::field::Layout;
use crate::kernel::formula::interpreter::{Code, Instruction, Source};
use crate::kernel::threads::share;

/// Rows in a register: enough to hide the cost of decoding, few enough to stay in cache.
const REGISTER_ROWS: usize = 32;

/// A batch stores only after all its loads, so an input may be exactly one of the outputs.
///
/// # Safety
/// As for `Engine::run`. Each constant is in every lane of its row.
pub(super) unsafe fn run(
    arithmetic: &WordArithmetic,
    code: &Code,
    constants: &[Row],
    inputs: &[&Layout],
    outputs: &[&Layout],
) {
    let (total, lanes) = (outputs[0].rows * outputs[0].columns, arithmetic.tiles.lanes());
    let (width, batch) = (total.div_ceil(lanes).min(REGISTER_ROWS), REGISTER_ROWS * lanes);
    share(total.div_ceil(batch), REGISTER_ROWS * (code.steps.len() + outputs.len()), &|batches| {
        // The registers, one more to spread a constant output in, then the constants.
        let spare = code.registers * width;
        let mut file = vec![Row::default(); spare + width + constants.len()];
        file[spare + width..].copy_from_slice(constants);
        let place = |source| -> Place {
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
                            arithmetic.mover(Way::Load).run(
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
                arithmetic.tiles.apply(operator, &mut file, operands, to, count.div_ceil(lanes));
            }
            for (&source, output) in code.outputs.iter().zip(outputs) {
                let mut from = place(source).0;
                if let Source::Constant(index) = source {
                    file[spare..spare + width].fill(constants[index]);
                    from = spare;
                }
                // SAFETY: these are cells of an output, and of this batch alone.
                unsafe {
                    arithmetic.mover(Way::Store).run(output, first, count, &mut file[from..])
                };
            }
        }
    });
}

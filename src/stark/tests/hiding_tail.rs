//! The ranks of `hiding.rs` for a built AIR, whose random rows are a tail of the least length.

use super::hiding::{QUERIES, View, masks, shortfall, view_of};
use crate::field::{Cells, Column};
use crate::stark::ProofOptions;
use crate::stark::builder::{AirBuilder, ProvingKey};
use crate::stark::prover::{Mask, Prover};
use crate::stark::statement::Instance;

const HEIGHT: usize = 32;

/// The prover's columns are `x`, the table's count, a helper and the running sum. `x` is read at all
/// three offsets, of which none is another's negative, so it shows the most that a column can.
fn key() -> ProvingKey {
    let mut air = AirBuilder::new("tail", &"secp256k1".parse().unwrap());
    let (x, zero) = (air.column("x"), air.fixed_table("zero", [[0]]));
    air.between_rows("step", x.next() - x * x);
    air.lookup("difference", zero, [x - x.at(-2)]);
    let options = ProofOptions::new(QUERIES, 8, 0).unwrap().with_hiding(true);
    air.build(air.usable_rows(HEIGHT, options).unwrap(), options).unwrap()
}

fn view(key: &ProvingKey, varied: &[Mask], run: usize) -> View {
    let (statement, rows) = (key.verifying_key().statement(), key.verifying_key().rows());
    let (instance, transcript) = key.verifying_key().instance(&[]).unwrap();
    // `x` is 0, and so is the table. Its first row takes all the lookups.
    let (trace, field) = (key.new_trace().unwrap(), statement.field());
    let count: Column = field.list(&[field.integer(rows as u64 - 2)]).resized(rows).unwrap();
    let columns: Vec<Cells> = [key.declared_columns(&trace).unwrap(), vec![count.cells()]].concat();
    let aux =
        |instance: &mut Instance, _: &mut _| Ok(key.aux_columns(&columns, &instance.parameters)?);
    view_of(
        Prover::new(statement, &key.tables, instance, transcript, masks(varied, run)),
        &columns,
        &aux,
    )
}

#[test]
fn the_tail_makes_the_view_uniform_and_each_mask_is_needed() {
    let key = key();
    let (system, view) =
        (&key.verifying_key().statement().system, |varied: &[Mask], run| view(&key, varied, run));
    let (random_rows, at_one_offset) = (HEIGHT - system.usable_rows, 2 * QUERIES + 2);
    assert_eq!((system.width(), random_rows), (5, 3 * (at_one_offset + 1)));
    // Each mask, and the values that it hides. Column 0 is fixed.
    let shown = [random_rows - 1, at_one_offset, at_one_offset, 2 * at_one_offset + 1];
    let parts: [Vec<_>; 3] = [
        (1..).map(Mask::Rows).zip(shown).collect(),
        (0..2).map(|piece| (Mask::Piece(piece), at_one_offset)).collect(),
        vec![(Mask::Fri, HEIGHT)],
    ];
    for (part, masks) in parts.iter().enumerate() {
        let without =
            |left_out| Vec::from_iter(masks.iter().map(|m| m.0).filter(|&m| Some(m) != left_out));
        assert_eq!(shortfall(&view, part, &without(None)), 0, "part {part}");
        for &(mask, hidden) in masks {
            assert_eq!(shortfall(&view, part, &without(Some(mask))), hidden, "without {mask:?}");
        }
    }
}

#[test]
fn every_tree_but_the_fixed_one_has_salts_of_its_own() {
    let key = key();
    for segment in 0..4 {
        let [first, second] = [0, 1].map(|run| view(&key, &[Mask::Salts(segment)], run).roots);
        assert!((0..4).all(|tree| (first[tree] != second[tree]) == (tree == segment && tree > 0)));
    }
}

#[test]
fn the_masks_of_the_quotient_are_long_enough_with_one_offset() {
    let mut air = AirBuilder::new("one row", &"secp256k1".parse().unwrap());
    let x = air.column("x");
    air.every_row("zero", x);
    for queries in [1, 2, 6, 7, 57, 255] {
        let options = ProofOptions::new(queries, 2, 0).unwrap().with_hiding(true);
        assert!(air.build(1, options).unwrap().verifying_key().height() / 2 > 2 * queries + 2);
    }
}

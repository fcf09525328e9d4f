//! Between JavaScript's matrices, which are stored row by row, and the library's columns.

use ecfft_lde::Error;
use ecfft_lde::dynamic::{BigUint, Column, Field};
use wasm_bindgen::JsValue;

pub fn integer(words: &[u64]) -> BigUint {
    BigUint::new(words.iter().flat_map(|&word| [word as u32, (word >> 32) as u32]).collect())
}

pub fn split(field: &Field, matrix: Vec<u64>, width: usize) -> Result<Vec<Column>, Error> {
    if width == 1 {
        return Ok(vec![Column::from_words(field, matrix)?]);
    }
    let words = field.words();
    let rows = matrix.chunks_exact(width * words);
    let column = |index: usize| {
        let mut column = Column::zeros(field, rows.len())?.into_words();
        for (value, row) in column.chunks_exact_mut(words).zip(rows.clone()) {
            value.copy_from_slice(&row[index * words..][..words]);
        }
        Column::from_words(field, column)
    };
    (0..width).map(column).collect()
}

/// The matrix of `rows` rows with these columns. Short ones are padded with zeros.
pub fn join(field: &Field, rows: usize, mut columns: Vec<Column>) -> Result<Vec<u64>, Error> {
    let (width, words) = (columns.len(), field.words());
    if width == 1 && columns[0].len() == rows {
        return Ok(columns.remove(0).into_words());
    }
    let mut matrix = Column::zeros(field, rows.saturating_mul(width))?.into_words();
    for (index, column) in columns.iter().enumerate() {
        let targets = matrix.chunks_exact_mut(words).skip(index).step_by(width);
        targets
            .zip(column.words().chunks_exact(words))
            .for_each(|(to, from)| to.copy_from_slice(from));
    }
    Ok(matrix)
}

/// The matrix of `rows` rows that has `transform`'s result for each column.
pub fn map(
    field: &Field,
    columns: Vec<Column>,
    rows: usize,
    transform: &dyn Fn(&Column) -> Result<Column, Error>,
) -> Result<Vec<u64>, Error> {
    let results = columns.into_iter().map(|column| transform(&column));
    join(field, rows, results.collect::<Result<_, _>>()?)
}

/// A column as a `BigUint64Array`, for a call with several results.
pub fn to_array(column: Column) -> JsValue {
    column.into_words().into()
}

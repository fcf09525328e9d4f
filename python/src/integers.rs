//! Between lists of Python's integers and words, lowest first.

use ecfft_lde::check_memory;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyInt, PyList, PyString};

use crate::room::check_room;
use crate::work::exception;

/// What an integer in a list takes beside its words.
const OBJECT_BYTES: usize = 64;

/// A shorter list takes its memory for granted.
const MIN_CHECKED_LEN: usize = 1 << 12;

/// The stable ABI has no access to the words of a wide integer, so Python's own functions convert.
pub struct Converters {
    to_bytes: Py<PyAny>,
    little: Py<PyString>,
    loads: Py<PyAny>,
}

pub fn converters(py: Python<'_>) -> PyResult<&Converters> {
    static CONVERTERS: PyOnceLock<Converters> = PyOnceLock::new();
    CONVERTERS.get_or_try_init(py, || {
        Ok(Converters {
            to_bytes: py.get_type::<PyInt>().getattr("to_bytes")?.unbind(),
            little: PyString::intern(py, "little").unbind(),
            loads: py.import("pickle")?.getattr("loads")?.unbind(),
        })
    })
}

/// Writes `words` words for each item. It raises `TypeError` for an item that is no `int`, and
/// `OverflowError` for one that is negative or too wide, and names neither.
pub fn read_into<T>(
    list: &Bound<PyList>,
    words: usize,
    out: &mut [T],
    word_of: impl Fn([u8; 8]) -> T,
) -> PyResult<()> {
    if words == 1 {
        for (item, word) in list.iter().zip(out) {
            *word = word_of(item.cast::<PyInt>()?.extract::<u64>()?.to_le_bytes());
        }
        return Ok(());
    }
    let Converters { to_bytes, little, .. } = converters(list.py())?;
    let (to_bytes, width) = (to_bytes.bind(list.py()), (8 * words).into_pyobject(list.py())?);
    for (item, element) in list.iter().zip(out.chunks_exact_mut(words)) {
        let bytes = to_bytes.call1((item, &width, little))?.cast_into::<PyBytes>()?;
        let pairs = element.iter_mut().zip(bytes.as_bytes().as_chunks().0);
        pairs.for_each(|(word, &bytes)| *word = word_of(bytes));
    }
    Ok(())
}

/// The list of the integers that have `words` of these words each.
pub fn list<'py>(py: Python<'py>, elements: &[u64], words: usize) -> PyResult<Bound<'py, PyAny>> {
    list_of(py, elements, words, |word| word.to_le_bytes())
}

fn list_of<'py, T: Copy>(
    py: Python<'py>,
    elements: &[T],
    words: usize,
    bytes_of: impl Fn(T) -> [u8; 8],
) -> PyResult<Bound<'py, PyAny>> {
    // pyo3 panics where a list or an integer cannot be allocated.
    let len = elements.len() / words;
    if len >= MIN_CHECKED_LEN {
        let bytes = len.saturating_mul(2 * 8 * words + OBJECT_BYTES);
        check_memory(bytes as u64).and_then(|()| check_room(bytes)).map_err(exception)?;
    }
    if words == 1 {
        let integers = elements.iter().map(|&word| u64::from_le_bytes(bytes_of(word)));
        return Ok(PyList::new(py, integers)?.into_any());
    }
    // Loading one pickle takes a third of the time of a call to `int.from_bytes` for each integer.
    // It is written here, and holds only these opcodes: MARK, a LONG1 for each integer, LIST, STOP.
    // LONG1 is followed by a length, and a signed little-endian integer of that many bytes.
    let entry_len = 2 + 8 * words + 1;
    let pickle = PyBytes::new_with(py, 1 + len * entry_len + 2, |pickle| {
        let (mark, rest) = pickle.split_at_mut(1);
        let (entries, end) = rest.split_at_mut(len * entry_len);
        mark.copy_from_slice(b"(");
        end.copy_from_slice(b"l.");
        for (entry, element) in entries.chunks_exact_mut(entry_len).zip(elements.chunks(words)) {
            entry[..2].copy_from_slice(&[0x8a, (8 * words + 1) as u8]);
            let pairs = entry[2..].as_chunks_mut().0.iter_mut().zip(element);
            pairs.for_each(|(bytes, &word)| *bytes = bytes_of(word));
        }
        Ok(())
    })?;
    converters(py)?.loads.bind(py).call1((pickle,))
}

/// The little-endian bytes of the integers. It raises what [`read_into`] does.
#[pyfunction]
pub fn pack<'py>(list: &Bound<'py, PyList>, words: usize) -> PyResult<Bound<'py, PyBytes>> {
    PyBytes::new_with(list.py(), 8 * words * list.len(), |bytes| {
        read_into(list, words, bytes.as_chunks_mut().0, |bytes| bytes)
    })
}

#[pyfunction]
pub fn unpack<'py>(py: Python<'py>, packed: &[u8], words: usize) -> PyResult<Bound<'py, PyAny>> {
    list_of(py, packed.as_chunks().0, words, |bytes| bytes)
}

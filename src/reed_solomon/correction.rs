//! Error correction: find where the errors are, then treat them as erasures.
//!
//! Let `M` vanish on the `m` surviving points, and let `R` take the received values there. If `Λ`
//! vanishes at the wrong ones, `Λ·R ≡ Λ·P (mod M)` has a low degree. So `Λ` is a cofactor halfway
//! through Euclid's algorithm on the top `m − k` coefficients of `M` and `R`, as in Gao's decoder.
//!
//! Nothing rests on that being right. A result is a codeword that the erasure decoder has checked
//! against every survivor outside a set of at most `(m − k)/2` suspects.

use super::ReedSolomon;
use super::decoder::{Decoder, Survivor, Wanted};
use crate::Error;
use crate::domain::Once;
use crate::error::check_columns;
use crate::field::{Cells, Column};
use crate::memory::{collected, ensure_room};
use crate::poly::PointSet;

/// A codeword, and the increasing positions at which the received word differed from it.
type Corrected = (Column, Vec<usize>);

impl ReedSolomon {
    /// Each column has the values at `survivors`, and is corrected on its own.
    pub fn correct(&self, survivors: &[usize], columns: &[Cells]) -> Result<Vec<Corrected>, Error> {
        let survivors = self.sorted(survivors)?;
        check_columns(survivors.len(), columns.iter().map(|column| column.len()))?;
        ensure_room(self.field().bytes(self.size()).saturating_mul(columns.len() as u128))?;
        let mut work = Correction {
            code: self,
            survivors,
            columns,
            points: Once::default(),
            results: collected(columns.iter().map(|_| None))?,
        };
        // The columns still to do, last first. Most words have no errors at all.
        let mut pending = collected((0..columns.len()).rev())?;
        work.mend(&[], &mut pending, columns.len())?;
        while let Some(&column) = pending.last() {
            let limit = (work.survivors.len() - self.message_size()) / 2;
            let refusal = Error::TooManyErrors { column, limit };
            let Some(suspects) = work.locate(columns[column], limit)? else { return Err(refusal) };
            work.mend(&suspects, &mut pending, 1)?;
            if work.results[column].is_none() {
                return Err(refusal);
            }
        }
        Ok(work.results.into_iter().flatten().collect())
    }
}

struct Correction<'a> {
    code: &'a ReedSolomon,
    survivors: Vec<Survivor>,
    columns: &'a [Cells<'a>],
    /// Those of the survivors.
    points: Once<PointSet>,
    results: Vec<Option<Corrected>>,
}

impl Correction<'_> {
    /// The survivors at the roots of the error locator, unless it shows more errors than `limit`.
    fn locate(&self, column: Cells, limit: usize) -> Result<Option<Vec<Survivor>>, Error> {
        let (code, survivors, k) = (self.code, &self.survivors, self.code.message_size());
        let points = self.points.get_or_build(|| {
            let positions = collected(survivors.iter().map(|survivor| survivor.0))?;
            PointSet::new(&code.ring, code.points(&positions)?.cells())
        })?;
        let values = column.select(survivors.iter().map(|survivor| survivor.1))?;
        let received = points.interpolate(values.cells())?;
        drop(values);
        let tops =
            (points.vanishing_polynomial()?.range(k..), received.range(k.min(received.len())..));
        let locator = code.ring.halfway_cofactor(tops.0, tops.1)?;
        let values = points.evaluate(locator.cells())?;
        let roots = (0..values.len()).filter(|&index| values.cells().is_zero_at(index));
        let suspects = collected(roots.map(|index| survivors[index]))?;
        Ok((suspects.len() + 1 == locator.len() && suspects.len() <= limit).then_some(suspects))
    }

    /// Decodes the last pending columns without the suspects. Columns often share their wrong rows,
    /// so the batch doubles for as long as all of it succeeds.
    fn mend(
        &mut self,
        suspects: &[Survivor],
        pending: &mut Vec<usize>,
        mut batch: usize,
    ) -> Result<(), Error> {
        let trusted =
            self.survivors.iter().filter(|survivor| suspects.binary_search(survivor).is_err());
        let whole = Wanted::First(self.code.size());
        let decoder = Decoder::new(self.code, &collected(trusted.copied())?, whole)?;
        while !pending.is_empty() {
            let rest = pending.len().saturating_sub(batch);
            let tried = pending.split_off(rest);
            let words = decoder.recover(&collected(tried.iter().map(|&i| self.columns[i]))?)?;
            for (column, word) in tried.into_iter().zip(words) {
                let Some(word) = word else {
                    pending.push(column);
                    continue;
                };
                let is_wrong = |&&(position, index): &&Survivor| {
                    word.range(position..=position) != self.columns[column].range(index..=index)
                };
                let wrong = collected(suspects.iter().filter(is_wrong).map(|suspect| suspect.0))?;
                self.results[column] = Some((word, wrong));
            }
            if pending.len() > rest {
                break;
            }
            batch *= 2;
        }
        Ok(())
    }
}

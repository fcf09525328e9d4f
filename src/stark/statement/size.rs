//! The length of a proof, on average over its queries.

use super::Statement;
use crate::commit::{Digest, Salt};
use crate::kernel::with_standard_floats;

impl Statement {
    /// How many field elements are sent for the random point and its shifts.
    pub fn opened_parts(&self) -> usize {
        2 * (self.opened_width() + self.system.frame_cell_count() - self.system.width())
    }

    pub fn expected_proof_bytes(&self) -> usize {
        let (options, element, digest) =
            (self.options(), self.field().format().size(), size_of::<Digest>());
        let (rounds, log_remainder) = options.fri_schedule(self.log_size());
        let (segments, mut depth) = (self.segments(), self.pair_count().ilog2());
        let roots = segments.len() - usize::from(self.system.fixed_width > 0) + rounds.len();
        let elements = self.sent_exempt_values() + self.opened_parts() + (1 << log_remainder);
        let sent =
            self.header.to_bytes().len() + roots * digest + elements * element + size_of::<u64>();

        // The depth of each tree, and the bytes of one opened leaf.
        let salt = |is_salted| if is_salted { size_of::<Salt>() } else { 0 };
        let mut trees: Vec<_> =
            segments.iter().map(|s| (depth, 2 * s.width * element + salt(s.is_salted))).collect();
        for folds in rounds {
            depth -= folds;
            trees.push((depth, element << folds));
        }
        with_standard_floats(|| {
            // The queries' paths pass through this many of a level's nodes. Their parents have twice
            // as many children, and those that are on no path are sent.
            let on_paths = |level: u32| {
                let nodes = 2f64.powi(level as i32);
                nodes * (1.0 - (1.0 - 1.0 / nodes).powi(options.num_queries() as i32))
            };
            let opening = |&(depth, leaf): &(u32, usize)| {
                let siblings: f64 =
                    (1..=depth).map(|level| 2.0 * on_paths(level - 1) - on_paths(level)).sum();
                on_paths(depth) * leaf as f64 + siblings * digest as f64
            };
            sent + trees.iter().map(opening).sum::<f64>().round() as usize
        })
    }
}

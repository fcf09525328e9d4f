//! The race that decides between NEON and scalar code, for primes of more than 31 bits.
//!
//! NEON multiplies only words of 32 bits, so it needs four products for each one of the scalar
//! multiplier. Which is faster depends on the core. Both give the same results, so the first use of
//! each kind of prime times a few butterflies on both.

use std::time::{Duration, Instant};

use super::fork::RaceMap;
use super::word::modular::GOLDILOCKS;
use super::{Backend, backend};
use crate::field::{Field, Grid};

/// Each contender's best time of this many counts. That discards cold caches and interruptions.
const HEATS: usize = 3;

/// A heat runs about this many products of words, which is meant to take several microseconds.
const WORD_PRODUCTS_PER_HEAT: usize = 4096;

const TILE_ROWS: usize = 8;

/// A round is an inverse and a forward network.
const BUTTERFLIES_PER_ROUND: usize = TILE_ROWS * TILE_ROWS.ilog2() as usize;

/// Returns `limit`, or `Portable` if that beats NEON on this field. A limit of exactly
/// [`Backend::Neon`] asks for NEON, and so starts no race.
pub(super) fn settle(field: &Field, limit: Backend) -> Backend {
    static WINNERS: Winners = Winners::new();
    let stopwatch = &mut |heat: Heat| {
        let start = Instant::now();
        (heat.run)();
        start.elapsed()
    };
    if cfg!(target_arch = "aarch64") && is_in_doubt(field, limit) {
        return WINNERS.of(field, [Backend::Portable, Backend::Neon], stopwatch);
    }
    limit
}

fn is_in_doubt(field: &Field, limit: Backend) -> bool {
    limit > Backend::Neon && field.has_integer_cells() && field.characteristic().bits() > 31
}

/// Primes of one kind cost about the same, and so share a race.
#[derive(PartialEq)]
struct Kind {
    bits: u64,
    cell_size: usize,
    /// Whether the prime is within `2^33` of `2^bits`, as those with a reduction of their own are.
    is_near_power: bool,
    is_goldilocks: bool,
}

impl Kind {
    fn of(field: &Field) -> Self {
        let (prime, cell_size) = (field.characteristic(), field.format().size());
        let is_near_power = (33..prime.bits()).all(|bit| prime.bit(bit));
        let is_goldilocks = u64::try_from(prime) == Ok(GOLDILOCKS);
        Self { bits: prime.bits(), cell_size, is_near_power, is_goldilocks }
    }
}

/// Work for a stopwatch to time. A test's stopwatch computes a time from the other fields instead.
#[cfg_attr(not(test), allow(dead_code))]
struct Heat<'a> {
    run: &'a dyn Fn(),
    backend: Backend,
    butterflies: usize,
}

type Stopwatch<'a> = dyn FnMut(Heat) -> Duration + 'a;

/// Threads that start the same race at once all take the first result, so a process keeps to one
/// winner. A forked child inherits the results, and never waits for a race.
struct Winners(RaceMap<Kind, Backend>);

impl Winners {
    const fn new() -> Self {
        Self(RaceMap::new())
    }

    fn of(&self, field: &Field, contenders: [Backend; 2], stopwatch: &mut Stopwatch) -> Backend {
        let kind = Kind::of(field);
        match self.0.get(&kind) {
            Some(&winner) => winner,
            None => *self.0.get_or_insert(kind, race(field, contenders, stopwatch)),
        }
    }
}

/// The contender with the least time for a butterfly, or the first on a tie.
fn race(field: &Field, contenders: [Backend; 2], stopwatch: &mut Stopwatch) -> Backend {
    let values: Vec<_> = (0..TILE_ROWS as u64).map(|row| field.integer(row + 2)).collect();
    let values = field.list(&values);
    let tile = Grid::column(&values);
    let words = field.format().size().div_ceil(8);

    let mut runners = contenders.map(|limit| {
        let (backend, engine) = backend::select(field, limit);
        let per_round = engine.lanes() * BUTTERFLIES_PER_ROUND;
        // `spin` runs half of its rounds with each form of twiddles.
        let rounds = WORD_PRODUCTS_PER_HEAT.div_ceil(per_round * words * words).next_multiple_of(2);
        (backend, engine, rounds, [Duration::MAX; 2])
    });
    for _ in 0..HEATS {
        for (backend, engine, rounds, best) in &mut runners {
            // A run of no rounds times the set-up, which a real transform would not notice.
            for (rounds, best) in [0, *rounds].into_iter().zip(best) {
                // SAFETY: the tile is a column of the field that the engine was selected for.
                let run = &|| unsafe { engine.spin(tile.layout(field.format()), rounds) };
                let butterflies = rounds * engine.lanes() * BUTTERFLIES_PER_ROUND;
                *best = stopwatch(Heat { run, backend: *backend, butterflies }).min(*best);
            }
        }
    }
    let [first, second] = runners.map(|(backend, engine, rounds, [set_up, whole])| {
        (backend, whole.saturating_sub(set_up).as_secs_f64() / (rounds * engine.lanes()) as f64)
    });
    if second.1 < first.1 { second.0 } else { first.0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// These two exist on every machine. For a prime of one word they differ in their lanes.
    const CONTENDERS: [Backend; 2] = [Backend::Generic, Backend::Portable];

    fn field(prime: u128) -> Field {
        Field::prime(&prime.into()).unwrap()
    }

    /// Charges each contender its nanoseconds for a butterfly. The second also pays for a long
    /// set-up, and one of its heats is interrupted.
    fn charging(costs: [usize; 2]) -> impl FnMut(Heat) -> Duration {
        let mut count = 0;
        move |heat| {
            (heat.run)();
            count += 1;
            let index = usize::from(heat.backend == CONTENDERS[1]);
            let delays = index * 100_000 + usize::from(count == 4 * HEATS) * 5_000_000;
            Duration::from_nanos((costs[index] * heat.butterflies + delays) as u64)
        }
    }

    #[test]
    fn the_cheaper_butterfly_wins_whatever_the_lanes_and_the_set_up() {
        for field in [(1 << 61) - 1, (1 << 127) - 1].map(field) {
            for (costs, winner) in [([10, 11], 0), ([11, 10], 1), ([0, 0], 0)] {
                assert_eq!(race(&field, CONTENDERS, &mut charging(costs)), CONTENDERS[winner]);
            }
        }
    }

    #[test]
    fn each_kind_of_prime_races_once() {
        let winners = Winners::new();
        let winner = |prime, costs| winners.of(&field(prime), CONTENDERS, &mut charging(costs));
        assert_eq!(winner((1 << 64) - 59, [2, 1]), Backend::Portable);
        assert_eq!(winner((1 << 64) - 83, [1, 2]), Backend::Portable);
        assert_eq!(winner(GOLDILOCKS.into(), [1, 2]), Backend::Generic);
        assert_eq!(winner((1 << 61) - 1, [1, 2]), Backend::Generic);
    }

    #[test]
    fn an_explicit_limit_or_a_narrow_prime_needs_no_race() {
        let (narrow, wide) = (field((1 << 31) - 1), field((1 << 127) - 1));
        for limit in Backend::ALL {
            assert_eq!(settle(&narrow, limit), limit);
            assert_eq!(is_in_doubt(&wide, limit), limit >= Backend::Avx2);
        }
        assert_eq!(settle(&wide, Backend::Neon), Backend::Neon);
    }
}

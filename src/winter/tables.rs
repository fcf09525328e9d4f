//! The tables that outlive a proof, since winterfell's `Prover` has no place for them.

use core::any::TypeId;

use num_bigint::BigUint;
use winter_prover::StarkDomain;
use winter_prover::math::StarkField;

use super::codec::{Codec, Integers};
use crate::Error;
use crate::domain::kept::{self, kept_tables};
use crate::domain::{Blocks, Radix2Domain};
use crate::error::check_log_size;
use crate::field::{Cells, Field};
use crate::kernel::Kernel;

/// All that the tables of a domain depend on.
#[derive(PartialEq)]
pub(super) struct DomainKey {
    /// It stands for the field, its roots of unity and its cells.
    codec: TypeId,
    offset: Vec<u8>,
    rows: usize,
    blowup: usize,
}

impl DomainKey {
    pub fn of<C: Codec>(domain: &StarkDomain<C::Element>) -> Self {
        let offset = winter_utils::Serializable::to_bytes(&domain.offset());
        let (rows, blowup) = (domain.trace_length(), domain.trace_to_lde_blowup());
        Self { codec: typeid::of::<C>(), offset, rows, blowup }
    }
}

impl kept::Key for DomainKey {
    type Tables = Radix2Domain;

    const MAX_KEPT: usize = 8;
}

/// Frees the tables that the plug-ins keep between proofs, and returns about how many bytes they took.
///
/// A *shape* is a field, a trace length, a blowup and a domain offset. Its tables hold about as much
/// as one or two columns of its LDE. The cache keeps the shape last used, and up to seven earlier
/// ones within 256 MiB. A proof that is under way keeps the tables that it has.
///
/// All plug-ins share that cache, so this is [`ntt::clear_table_cache`](crate::ntt::clear_table_cache).
pub fn clear_table_cache() -> u64 {
    kept::clear_table_cache()
}

/// The domain for a key. `make` builds no table, so it may run under the lock.
pub(super) fn cached_domain(
    key: DomainKey,
    make: &dyn Fn() -> Result<Radix2Domain, Error>,
) -> Result<Radix2Domain, Error> {
    // One table for the inverse network, and one for each block.
    let tables = key.blowup as u128 + 1;
    kept_tables(key, &|| {
        let domain = make()?;
        let bytes = domain.kernel().table_bytes(domain.size()) * tables;
        Ok((domain, bytes))
    })
}

/// The trace's rows, on winterfell's own root of unity, with its offset for their LDE.
pub(super) fn integer_domain<B: StarkField>(
    codec: &Integers<B>,
    domain: &StarkDomain<B>,
) -> Result<Radix2Domain, Error> {
    let log_order = domain.lde_domain_size().ilog2();
    check_log_size(log_order, B::TWO_ADICITY)?;
    let mut words = vec![0; 2 * codec.parts()];
    codec.encode_all(&[B::get_root_of_unity(log_order), domain.offset()], &mut words);
    let (modulus, rows) = (Integers::<B>::modulus(), domain.trace_length());
    let make = || new_domain(&modulus, &words, log_order, rows);
    cached_domain(DomainKey::of::<Integers<B>>(domain), &make)
}

fn new_domain(
    modulus: &BigUint,
    root_and_offset: &[u64],
    log_order: u32,
    rows: usize,
) -> Result<Radix2Domain, Error> {
    let field = Field::prime(modulus)?;
    let [root, offset] = [0, 1].map(|index| Cells::new(&field, root_and_offset).get(index));
    Radix2Domain::new(&Kernel::new(&field), root, log_order, rows)?.with_lde_offset(offset)
}

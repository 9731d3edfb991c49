//! The bound on each table that a stage allocates. Steps bound how many tables a job builds, and
//! this bounds their size, so that a job stays within 512 MB whatever its budget.

use tsinv_model::internal::Limit;

/// The most that one table may take.
const MAX_MEGABYTES: usize = 32;

/// Refuses a table of `count` items of type `T` if it is too large. Ask before allocating.
pub fn room_for<T>(count: usize) -> Result<(), Limit> {
    let fits = count.saturating_mul(size_of::<T>()) <= MAX_MEGABYTES << 20;
    if fits { Ok(()) } else { Err(Limit::Memory(MAX_MEGABYTES)) }
}

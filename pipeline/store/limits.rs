//! The limits on the size of a database. A file may come from anywhere, and a few bytes can ask for
//! gigabytes, so each reader checks a size before it takes the memory. The writer keeps to the same
//! limits, so all that it writes can be read.

pub const MIB: usize = 1 << 20;

/// The most bytes in a shard, or in any other file.
pub const MAX_FILE_BYTES: usize = 64 * MIB;
/// The most that one job's description, or one shard's index, may decode to. An integer or the
/// length of a list counts 8 bytes, and a letter 1.
pub const MAX_DECODED_BYTES: usize = 16 * MIB;

pub const MAX_MANIFEST_BYTES: usize = 32 * MIB;
/// The most JSON values in a manifest. Parsing takes up to 400 bytes for each.
pub const MAX_MANIFEST_VALUES: usize = 1_000_000;
pub const MAX_CONSTRAINTS: usize = 10_000;
pub const MAX_SHARDS: u64 = 500_000;
/// The most bytes in the name of a constraint, and in that of a shard: what file systems take.
pub const MAX_NAME_BYTES: usize = 255;

/// The most that an archive may unpack to. A real one grows about five times, since the keys of its
/// jobs do not compress.
pub fn max_unpacked_bytes(packed_bytes: u64) -> u64 {
    const MAX_GROWTH: u64 = 32;
    packed_bytes.saturating_mul(MAX_GROWTH).clamp(16 * MIB as u64, 128 * MIB as u64)
}

/// The end of a message about something of more than `limit` bytes.
pub fn past(limit: usize) -> String {
    format!("more than {} MiB, which is the limit", limit / MIB)
}

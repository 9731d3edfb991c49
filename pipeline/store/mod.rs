//! The database on disk: a manifest that says what is to be built, and shards that hold it.
//!
//! The manifest determines the name and the key of every shard. A shard counts only if its
//! checksum is right and its key is the one that the manifest asks for, so no crash, damage or
//! change of settings can make old results pass for new ones.

mod archive;
mod audit;
pub mod codec;
mod database;
mod disk;
#[cfg(test)]
pub mod faulty;
mod manifest;
mod memory;
mod merge;
mod plan;
mod shard;
mod survey;
#[cfg(test)]
mod tests;
mod totals;
mod writer;

pub use audit::audit;
pub use database::Database;
pub use disk::{Disk, Folder};
pub use manifest::{DamagedManifest, Manifest};
pub use memory::Memory;
pub use merge::merge;
pub use plan::{Group, Part, SIZES};
pub use shard::Record;
pub use survey::Survey;
pub use totals::Totals;
pub use writer::Writer;

/// The newest format that this release reads. It is that of a database with values or rules, which
/// an earlier release must refuse, since it would take the invariants for true of every series.
const FORMAT_VERSION: u32 = 2;
/// The format of a database that assumes nothing, and of the shards of any.
const PLAIN_FORMAT: u32 = 1;

const MANIFEST: &str = "manifest.json";
/// The folder of whole shards.
const SHARDS: &str = "shards";
/// The folder of the finished jobs of shards that a run could not complete.
const PARTIAL: &str = "partial";
/// The file that is written and synced before it gets its real name.
const INCOMING: &str = "tsinv.incoming";
const LOCK: &str = "tsinv.lock";

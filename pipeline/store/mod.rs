//! The database on disk: a manifest that says what is to be built, and shards that hold it.
//!
//! The manifest determines the name and the key of every shard. A shard counts only if its
//! checksum is right and its key is the one that the manifest asks for, so no crash, damage or
//! change of settings can make old results pass for new ones.
//!
//! | Layer, from the bottom | Modules |
//! |---|---|
//! | Files | `disk`, which `folder` and `memory` implement; `archive` and `gzip`; `limits` |
//! | Formats | `manifest` and its `changes`; `shard`, its `records`, `totals` and their `codec` |
//! | Which job goes where | `plan`, `part` |
//! | Reading | `database`, with `inspect`, `contents` and `fault`; `survey` |
//! | Checking | `confirm` what is read, with `constraints`; `audit` it all |
//! | Writing | `writer`, `merge` |

mod archive;
mod audit;
mod changes;
pub mod codec;
mod confirm;
mod constraints;
mod contents;
mod database;
mod disk;
mod fault;
mod folder;
mod gzip;
mod inspect;
mod limits;
mod manifest;
mod memory;
mod merge;
mod part;
mod plan;
pub mod records;
mod shard;
mod survey;
mod totals;
mod writer;

pub use audit::audit;
pub use changes::SettingChange;
pub use database::Database;
pub use disk::{Disk, Guard};
pub use fault::{Failure, Fault};
pub use folder::Folder;
pub use manifest::{DamagedManifest, Manifest};
pub use memory::{Files, Memory};
pub use merge::merge;
pub use part::Part;
pub use plan::{Group, Plan, subsets};
pub use shard::{Done, Record, Shard};
pub use survey::{Survey, impossible_lengths};
pub use totals::{SIZES, Totals};
pub use writer::{Results, Writer};

/// The format of a database that assumes nothing, and of the shards of any.
const PLAIN_FORMAT: u32 = 1;
/// That of one with values or rules. An earlier release must refuse it, since it would take the
/// invariants for true of every series.
const ASSUMING_FORMAT: u32 = 2;
/// That of one with anything that 0.2 cannot read or check. It is the newest that this release reads.
const FORMAT_VERSION: u32 = 3;

const MANIFEST: &str = "manifest.json";
/// The folder of whole shards.
const SHARDS: &str = "shards";
/// The folder of the finished jobs of shards that a run could not complete.
const PARTIAL: &str = "partial";
/// The ending of the file there that says why the other jobs failed.
const FAILED: &str = ".failed";
/// The file that is written and synced before it gets its real name.
const INCOMING: &str = "tsinv.incoming";
const LOCK: &str = "tsinv.lock";

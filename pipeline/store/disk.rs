//! The one narrow layer through which a database is read and written, so that a test can fail
//! each operation in turn.

use std::io;
use std::path::Path;

/// A lock that lasts until it is dropped or the process ends.
pub type Guard = Box<dyn Send>;

/// The files of one database. Paths are relative to it, with `/`, and `""` is the folder itself.
/// A new, changed or removed name may be lost in a crash until its folder is synced.
pub trait Disk: Send + Sync {
    /// Where it is, for messages.
    fn root(&self) -> &Path;
    /// It fails with `FileTooLarge`, and reads nothing, if `file` has more than `limit` bytes.
    fn read(&self, file: &str, limit: usize) -> io::Result<Vec<u8>>;
    /// The names in `folder`, sorted.
    fn list(&self, folder: &str) -> io::Result<Vec<String>>;
    /// Creates `folder` unless it exists.
    fn create_folder(&self, folder: &str) -> io::Result<()>;
    /// Creates or replaces `file`. Unless it fails, the bytes are durable.
    fn write(&self, file: &str, bytes: &[u8]) -> io::Result<()>;
    /// Makes the names in `folder` durable.
    fn sync_folder(&self, folder: &str) -> io::Result<()>;
    /// Atomically replaces `to`.
    fn rename(&self, from: &str, to: &str) -> io::Result<()>;
    /// Removes a file or an empty folder.
    fn remove(&self, path: &str) -> io::Result<()>;
    /// Locks `file` and writes `holder` in it. It fails with `WouldBlock` if another holds it, and
    /// with `Unsupported` if the file system has no locks.
    fn lock(&self, file: &str, holder: &str) -> io::Result<Guard>;
}

/// `None` for a path that does not exist.
pub fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}

/// The error of [`Disk::read`] if `size` is past its `limit`.
pub fn check_size(size: u64, limit: usize) -> io::Result<()> {
    if size <= limit as u64 {
        return Ok(());
    }
    let problem = format!("it has {}", super::limits::past(limit));
    Err(io::Error::new(io::ErrorKind::FileTooLarge, problem))
}

//! The one narrow layer through which a database is read and written, so that a test can fail
//! each operation in turn.

use std::fs::{self, File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// A lock that lasts until it is dropped or the process ends.
pub type Guard = Box<dyn Send>;

/// The files of one database. Paths are relative to it, with `/`, and `""` is the folder itself.
/// A change may be lost in a crash until the file, or for a name its folder, is synced.
pub trait Disk: Send + Sync {
    /// Where it is, for messages.
    fn root(&self) -> &Path;
    fn read(&self, file: &str) -> io::Result<Vec<u8>>;
    /// The names in `folder`, sorted.
    fn list(&self, folder: &str) -> io::Result<Vec<String>>;

    /// Creates `folder` unless it exists.
    fn create_folder(&self, _folder: &str) -> io::Result<()> {
        read_only()
    }
    fn write(&self, _file: &str, _bytes: &[u8]) -> io::Result<()> {
        read_only()
    }
    /// Makes the bytes of a file, or the names in a folder, durable.
    fn sync(&self, _path: &str) -> io::Result<()> {
        read_only()
    }
    /// Atomically replaces `to`.
    fn rename(&self, _from: &str, _to: &str) -> io::Result<()> {
        read_only()
    }
    /// Removes a file or an empty folder.
    fn remove(&self, _path: &str) -> io::Result<()> {
        read_only()
    }
    /// Locks `file` and writes `holder` in it. It fails with `WouldBlock` if another holds it, and
    /// with `Unsupported` if the file system has no locks.
    fn lock(&self, _file: &str, _holder: &str) -> io::Result<Guard> {
        read_only()
    }
}

fn read_only<T>() -> io::Result<T> {
    Err(io::ErrorKind::ReadOnlyFilesystem.into())
}

/// `None` for a path that does not exist.
pub fn if_present<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        result => result.map(Some),
    }
}

/// A folder of the real file system.
pub struct Folder(PathBuf);

impl Folder {
    pub fn new(path: &Path) -> Self {
        Self(path.into())
    }

    fn path(&self, relative: &str) -> PathBuf {
        if relative.is_empty() { self.0.clone() } else { self.0.join(relative) }
    }
}

impl Disk for Folder {
    fn root(&self) -> &Path {
        &self.0
    }

    fn read(&self, file: &str) -> io::Result<Vec<u8>> {
        fs::read(self.path(file))
    }

    fn list(&self, folder: &str) -> io::Result<Vec<String>> {
        let name = |entry: io::Result<fs::DirEntry>| Ok(entry?.file_name().display().to_string());
        let mut names =
            fs::read_dir(self.path(folder))?.map(name).collect::<io::Result<Vec<_>>>()?;
        names.sort();
        Ok(names)
    }

    fn create_folder(&self, folder: &str) -> io::Result<()> {
        fs::create_dir_all(self.path(folder))
    }

    fn write(&self, file: &str, bytes: &[u8]) -> io::Result<()> {
        fs::write(self.path(file), bytes)
    }

    fn sync(&self, path: &str) -> io::Result<()> {
        let path = self.path(path);
        if !path.is_dir() {
            return File::options().write(true).open(path)?.sync_all();
        }
        // Some systems cannot sync a folder. A name lost there costs a shard, which is redone.
        use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
        match File::open(path).and_then(|folder| folder.sync_all()) {
            Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
                Ok(())
            }
            result => result,
        }
    }

    fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        fs::rename(self.path(from), self.path(to))
    }

    fn remove(&self, path: &str) -> io::Result<()> {
        let path = self.path(path);
        if path.is_dir() { fs::remove_dir(path) } else { fs::remove_file(path) }
    }

    fn lock(&self, file: &str, holder: &str) -> io::Result<Guard> {
        let mut file =
            File::options().create(true).write(true).truncate(false).open(self.path(file))?;
        file.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => io::ErrorKind::WouldBlock.into(),
            TryLockError::Error(cause) => io::Error::new(io::ErrorKind::Unsupported, cause),
        })?;
        file.set_len(0)?;
        file.write_all(holder.as_bytes())?;
        Ok(Box::new(file))
    }
}

//! A folder of the real file system, as a [`Disk`].

use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::disk::{Disk, Guard, check_size};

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

    fn read(&self, file: &str, limit: usize) -> io::Result<Vec<u8>> {
        // A pipe could block for ever, and a device never end.
        if !fs::metadata(self.path(file))?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let file = File::open(self.path(file))?;
        let size = file.metadata()?.len();
        check_size(size, limit)?;
        let mut bytes = Vec::with_capacity(size as usize);
        file.take(size).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn list(&self, folder: &str) -> io::Result<Vec<String>> {
        let mut names = Vec::new();
        for entry in fs::read_dir(self.path(folder))? {
            names.push(entry?.file_name().display().to_string());
        }
        names.sort();
        Ok(names)
    }

    fn create_folder(&self, folder: &str) -> io::Result<()> {
        fs::create_dir_all(self.path(folder))
    }

    /// NFS holds writes back, and tells of a full disk only the handle that made them, when that is
    /// synced or closed.
    fn write(&self, file: &str, bytes: &[u8]) -> io::Result<()> {
        let mut file = File::create(self.path(file))?;
        file.write_all(bytes)?;
        file.sync_all()?;
        close(file)
    }

    fn sync_folder(&self, folder: &str) -> io::Result<()> {
        // Some systems cannot sync a folder. A name lost there costs a shard, which is redone.
        use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
        match File::open(self.path(folder)).and_then(|folder| folder.sync_all()) {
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

/// Closes `file`. Dropping it would do that too, and lose the error.
#[cfg(unix)]
fn close(file: File) -> io::Result<()> {
    Ok(nix::unistd::close(file)?)
}

#[cfg(not(unix))]
fn close(_file: File) -> io::Result<()> {
    Ok(())
}

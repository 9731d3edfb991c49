//! A disk in memory. It holds an unpacked archive, or a database that answers one question.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::disk::{Disk, Guard, check_size};

/// The bytes of each file, by its path. A folder exists as long as it has a file.
pub type Files = BTreeMap<String, Vec<u8>>;

pub struct Memory {
    root: PathBuf,
    files: Mutex<Files>,
}

impl Memory {
    /// A disk with these `files`, which messages call `root`.
    pub fn new(root: impl Into<PathBuf>, files: Files) -> Self {
        Self { root: root.into(), files: Mutex::new(files) }
    }

    pub fn files(&self) -> MutexGuard<'_, Files> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Default for Memory {
    fn default() -> Self {
        Self::new("the database in memory", Files::new())
    }
}

impl Disk for Memory {
    fn root(&self) -> &Path {
        &self.root
    }

    fn read(&self, file: &str, limit: usize) -> io::Result<Vec<u8>> {
        let files = self.files();
        let bytes = files.get(file).ok_or(ErrorKind::NotFound)?;
        check_size(bytes.len() as u64, limit)?;
        Ok(bytes.clone())
    }

    fn list(&self, folder: &str) -> io::Result<Vec<String>> {
        let mut names = BTreeSet::new();
        for path in self.files().keys() {
            if let Ok(inside) = Path::new(path).strip_prefix(folder) {
                names.extend(inside.iter().next().map(|name| name.display().to_string()));
            }
        }
        Ok(names.into_iter().collect())
    }

    fn create_folder(&self, _folder: &str) -> io::Result<()> {
        Ok(())
    }

    fn write(&self, file: &str, bytes: &[u8]) -> io::Result<()> {
        self.files().insert(file.into(), bytes.into());
        Ok(())
    }

    fn sync_folder(&self, _folder: &str) -> io::Result<()> {
        Ok(())
    }

    fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        let mut files = self.files();
        let bytes = files.remove(from).ok_or(ErrorKind::NotFound)?;
        files.insert(to.into(), bytes);
        Ok(())
    }

    fn remove(&self, path: &str) -> io::Result<()> {
        self.files().remove(path).ok_or(ErrorKind::NotFound)?;
        Ok(())
    }

    fn lock(&self, file: &str, holder: &str) -> io::Result<Guard> {
        self.write(file, holder.as_bytes())?;
        Ok(Box::new(()))
    }
}

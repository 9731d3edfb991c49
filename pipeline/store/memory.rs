//! A disk in memory, for a database that answers one question and is then dropped.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::disk::{Disk, Guard};

#[derive(Default)]
pub struct Memory(Mutex<BTreeMap<String, Vec<u8>>>);

impl Memory {
    fn files(&self) -> MutexGuard<'_, BTreeMap<String, Vec<u8>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Disk for Memory {
    fn root(&self) -> &Path {
        Path::new("the database in memory")
    }

    fn read(&self, file: &str) -> io::Result<Vec<u8>> {
        self.files().get(file).cloned().ok_or(ErrorKind::NotFound.into())
    }

    fn list(&self, folder: &str) -> io::Result<Vec<String>> {
        let name = |path: &String| {
            let (parent, name) = path.rsplit_once('/').unwrap_or(("", path));
            (parent == folder).then(|| name.to_string())
        };
        Ok(self.files().keys().filter_map(name).collect())
    }

    fn create_folder(&self, _folder: &str) -> io::Result<()> {
        Ok(())
    }

    fn write(&self, file: &str, bytes: &[u8]) -> io::Result<()> {
        self.files().insert(file.into(), bytes.into());
        Ok(())
    }

    fn sync(&self, _path: &str) -> io::Result<()> {
        Ok(())
    }

    fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        let bytes = self.files().remove(from).ok_or(ErrorKind::NotFound)?;
        self.files().insert(to.into(), bytes);
        Ok(())
    }

    fn remove(&self, path: &str) -> io::Result<()> {
        self.files().remove(path);
        Ok(())
    }

    fn lock(&self, _file: &str, _holder: &str) -> io::Result<Guard> {
        Ok(Box::new(()))
    }
}

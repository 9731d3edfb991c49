//! For tests: a disk in memory that fails on request and can lose power.

use std::collections::BTreeSet;
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use tsinv::internal::store::{Disk, Files, Guard, Memory};

/// Which operations fail, by their number.
#[derive(Clone, Copy, Debug, Default)]
pub enum Failing {
    #[default]
    Never,
    Once(usize),
    From(usize),
    /// Writes fail once this many bytes are stored.
    Full(usize),
    /// The file system has no locks.
    Locks,
    ReadOnly,
}

#[derive(Default)]
pub struct FaultyDisk {
    live: Memory,
    /// The files as they were when their folder was last synced.
    durable: Memory,
    failing: Failing,
    operations: AtomicUsize,
}

fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

impl FaultyDisk {
    fn holding(live: Files, durable: Files, failing: Failing) -> Arc<Self> {
        let [live, durable] = [live, durable].map(|files| Memory::new("db", files));
        Arc::new(Self { live, durable, failing, operations: AtomicUsize::new(0) })
    }

    /// A copy of this disk that fails as told.
    pub fn copy(&self, failing: Failing) -> Arc<Self> {
        Self::holding(self.live.files().clone(), self.durable.files().clone(), failing)
    }

    /// This disk after a power cut: each unsynced change of a name is kept or lost.
    pub fn after_power_cut(&self, random: &mut fastrand::Rng) -> Arc<Self> {
        let (live, durable) = (self.live.files(), self.durable.files());
        let mut files = Files::new();
        for path in live.keys().chain(durable.keys()).collect::<BTreeSet<_>>() {
            let version = if random.bool() { &live } else { &durable };
            files.extend(version.get(path).map(|bytes| (path.clone(), bytes.clone())));
        }
        Self::holding(files.clone(), files, Failing::Never)
    }

    pub fn operations(&self) -> usize {
        self.operations.load(Ordering::SeqCst)
    }

    /// The files whose paths start with `prefix`.
    pub fn files(&self, prefix: &str) -> Files {
        let mut files = self.live.files().clone();
        files.retain(|path, _| path.starts_with(prefix));
        files
    }

    /// Counts an operation, and gives the disk to do it on unless it is to fail.
    fn reading(&self) -> io::Result<&Memory> {
        let number = self.operations.fetch_add(1, Ordering::SeqCst);
        match self.failing {
            Failing::Once(at) if number == at => Err(io::Error::other("injected")),
            Failing::From(at) if number >= at => Err(io::Error::other("injected")),
            _ => Ok(&self.live),
        }
    }

    fn changing(&self) -> io::Result<&Memory> {
        match self.failing {
            Failing::ReadOnly => Err(ErrorKind::ReadOnlyFilesystem.into()),
            _ => self.reading(),
        }
    }
}

impl Disk for FaultyDisk {
    fn root(&self) -> &Path {
        Path::new("db")
    }

    fn read(&self, file: &str, limit: usize) -> io::Result<Vec<u8>> {
        self.reading()?.read(file, limit)
    }

    fn list(&self, folder: &str) -> io::Result<Vec<String>> {
        self.reading()?.list(folder)
    }

    fn create_folder(&self, folder: &str) -> io::Result<()> {
        self.changing()?.create_folder(folder)
    }

    /// It takes two operations, and leaves half the bytes if the second fails.
    fn write(&self, file: &str, bytes: &[u8]) -> io::Result<()> {
        let used: usize = self.live.files().values().map(Vec::len).sum();
        self.changing()?.write(file, &bytes[..bytes.len() / 2])?;
        if matches!(self.failing, Failing::Full(size) if used + bytes.len() > size) {
            return Err(ErrorKind::StorageFull.into());
        }
        self.changing()?.write(file, bytes)
    }

    fn sync_folder(&self, folder: &str) -> io::Result<()> {
        let live = self.changing()?.files().clone();
        let mut durable = self.durable.files();
        durable.retain(|path, _| folder_of(path) != folder);
        durable.extend(live.into_iter().filter(|(path, _)| folder_of(path) == folder));
        Ok(())
    }

    fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        self.changing()?.rename(from, to)
    }

    fn remove(&self, path: &str) -> io::Result<()> {
        self.changing()?.remove(path)
    }

    fn lock(&self, file: &str, holder: &str) -> io::Result<Guard> {
        match self.failing {
            Failing::Locks => Err(ErrorKind::Unsupported.into()),
            _ => self.changing()?.lock(file, holder),
        }
    }
}

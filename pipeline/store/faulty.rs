//! A disk in memory, for tests, that fails on request and can lose power.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard};

use super::Disk;
use super::disk::Guard;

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

#[derive(Clone)]
struct File {
    bytes: Vec<u8>,
    synced: bool,
}

#[derive(Clone, Default)]
struct State {
    files: BTreeMap<String, File>,
    /// The files as they were when their folder was last synced.
    durable: BTreeMap<String, File>,
    failing: Failing,
    operations: usize,
}

#[derive(Default)]
pub struct FaultyDisk(Mutex<State>);

fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(folder, _)| folder)
}

impl FaultyDisk {
    /// A copy of this disk that fails as told.
    pub fn copy(&self, failing: Failing) -> Arc<Self> {
        Arc::new(Self(Mutex::new(State {
            failing,
            operations: 0,
            ..self.0.lock().unwrap().clone()
        })))
    }

    /// This disk after a power cut: each unsynced change of a name is kept or lost, and unsynced
    /// bytes are cut short and garbled.
    pub fn after_power_cut(&self, random: &mut fastrand::Rng) -> Arc<Self> {
        let state = self.0.lock().unwrap();
        let mut files = BTreeMap::new();
        for path in state.files.keys().chain(state.durable.keys()).collect::<BTreeSet<_>>() {
            let version = if random.bool() { &state.files } else { &state.durable };
            let Some(File { mut bytes, synced }) = version.get(path).cloned() else { continue };
            if !synced {
                bytes.truncate(random.usize(..=bytes.len()));
                bytes.iter_mut().step_by(7).for_each(|byte| *byte ^= random.u8(..));
            }
            files.insert(path.clone(), File { bytes, synced: true });
        }
        Arc::new(Self(Mutex::new(State { durable: files.clone(), files, ..State::default() })))
    }

    pub fn operations(&self) -> usize {
        self.0.lock().unwrap().operations
    }

    /// The bytes of each file whose path starts with `prefix`.
    pub fn files(&self, prefix: &str) -> BTreeMap<String, Vec<u8>> {
        let state = self.0.lock().unwrap();
        let chosen = state.files.iter().filter(|(path, _)| path.starts_with(prefix));
        chosen.map(|(path, file)| (path.clone(), file.bytes.clone())).collect()
    }

    fn begin(&self) -> io::Result<MutexGuard<'_, State>> {
        let mut state = self.0.lock().unwrap();
        state.operations += 1;
        match state.failing {
            Failing::Once(at) if state.operations == at + 1 => Err(io::Error::other("injected")),
            Failing::From(at) if state.operations > at => Err(io::Error::other("injected")),
            _ => Ok(state),
        }
    }

    fn change(&self) -> io::Result<MutexGuard<'_, State>> {
        let state = self.begin()?;
        match state.failing {
            Failing::ReadOnly => Err(ErrorKind::ReadOnlyFilesystem.into()),
            _ => Ok(state),
        }
    }
}

impl Disk for FaultyDisk {
    fn root(&self) -> &Path {
        Path::new("db")
    }

    fn read(&self, file: &str) -> io::Result<Vec<u8>> {
        Ok(self.begin()?.files.get(file).ok_or(ErrorKind::NotFound)?.bytes.clone())
    }

    fn list(&self, folder: &str) -> io::Result<Vec<String>> {
        let state = self.begin()?;
        let inside =
            state.files.keys().filter_map(|path| Path::new(path).strip_prefix(folder).ok());
        let names = inside.filter_map(|path| Some(path.iter().next()?.display().to_string()));
        Ok(names.collect::<BTreeSet<_>>().into_iter().collect())
    }

    fn create_folder(&self, _folder: &str) -> io::Result<()> {
        self.change().map(drop)
    }

    fn write(&self, file: &str, bytes: &[u8]) -> io::Result<()> {
        let mut state = self.change()?;
        let used: usize = state.files.values().map(|file| file.bytes.len()).sum();
        let room = match state.failing {
            Failing::Full(size) => size.saturating_sub(used).min(bytes.len()),
            _ => bytes.len(),
        };
        state.files.insert(file.into(), File { bytes: bytes[..room].into(), synced: false });
        if room < bytes.len() { Err(ErrorKind::StorageFull.into()) } else { Ok(()) }
    }

    fn sync(&self, path: &str) -> io::Result<()> {
        let State { files, durable, .. } = &mut *self.change()?;
        if let Some(file) = files.get_mut(path) {
            file.synced = true;
        }
        durable.retain(|name, _| folder_of(name) != path);
        durable.extend(files.clone().into_iter().filter(|(name, _)| folder_of(name) == path));
        Ok(())
    }

    fn rename(&self, from: &str, to: &str) -> io::Result<()> {
        let mut state = self.change()?;
        let file = state.files.remove(from).ok_or(ErrorKind::NotFound)?;
        state.files.insert(to.into(), file);
        Ok(())
    }

    fn remove(&self, path: &str) -> io::Result<()> {
        Ok(self.change()?.files.remove(path).map(drop).ok_or(ErrorKind::NotFound)?)
    }

    fn lock(&self, file: &str, holder: &str) -> io::Result<Guard> {
        let mut state = self.change()?;
        if let Failing::Locks = state.failing {
            return Err(ErrorKind::Unsupported.into());
        }
        state.files.insert(file.into(), File { bytes: holder.into(), synced: false });
        Ok(Box::new(()))
    }
}

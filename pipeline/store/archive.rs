//! A released database: a .tar.gz of its folder, read into memory and never unpacked to disk.
//!
//! An archive can ask for memory in three ways: by what its stream unpacks to, by links and the holes
//! of a sparse entry, which are not in the stream, and by headers that the tar reader gathers, such
//! as a long name. Each is measured before it is taken.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Component, Path};

use anyhow::{Context, Result, bail, ensure};
use tar::EntryType;

use super::MANIFEST;
use super::gzip::Gunzip;
use super::limits::{self, MIB};
use super::memory::{Files, Memory};

/// The name of the archive in the folder of a release.
pub const RELEASE: &str = "catalogue.tar.gz";
/// The most bytes of headers before one entry.
const MAX_HEADER_BYTES: u64 = MIB as u64;

/// The database in the archive at `path`.
pub fn open(path: &Path) -> Result<Memory> {
    let problem =
        || format!("{} is neither a database's folder nor a .tar.gz of one", path.display());
    match unpack(path).and_then(beside_manifest) {
        Ok(files) => Ok(Memory::new(path, files)),
        Err(error) if error.is::<TooLarge>() => bail!("{} {error}", path.display()),
        Err(error) => Err(error).with_context(problem),
    }
}

#[derive(Debug, thiserror::Error)]
#[error(
    "unpacks to {} for an archive of its size. If you trust it, unpack it and give its folder",
    limits::past(*.0 as usize)
)]
struct TooLarge(u64);

/// A stream that counts the bytes that it has `given`, and fails once they reach the `stop`.
struct Metered<'a, R> {
    stream: R,
    given: &'a Cell<u64>,
    stop: &'a Cell<u64>,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.given.get() >= self.stop.get() {
            let past = limits::past(MAX_HEADER_BYTES as usize);
            return Err(io::Error::other(format!("the headers of an entry have {past}")));
        }
        let room = self.stop.get() - self.given.get();
        let count = self.stream.by_ref().take(room).read(buffer)?;
        self.given.set(self.given.get() + count as u64);
        Ok(count)
    }
}

fn unpack(path: &Path) -> Result<Files> {
    let file = File::open(path)?;
    let limit = limits::max_unpacked_bytes(file.metadata()?.len());
    let (given, stop) = (&Cell::new(0), &Cell::new(MAX_HEADER_BYTES));
    let stream = Gunzip::new(BufReader::new(file));
    let mut archive = tar::Archive::new(Metered { stream, given, stop });
    let (mut files, mut links, mut holes) = (Files::new(), Vec::new(), 0);
    for entry in archive.entries()? {
        let mut entry = entry?;
        // For a sparse entry this is the size with its holes.
        let (size, start) = (entry.size(), given.get());
        ensure!(size.saturating_add(start + holes) <= limit, TooLarge(limit));
        stop.set(start + size + MAX_HEADER_BYTES);
        let mut bytes = Vec::with_capacity(size as usize);
        entry.read_to_end(&mut bytes)?;
        holes += (bytes.len() as u64).saturating_sub(given.get() - start);
        let path = plain(&entry.path()?);
        match (entry.header().entry_type(), entry.link_name()?) {
            (EntryType::Link, Some(target)) => links.push((path, plain(&target))),
            (EntryType::Symlink, Some(target)) => {
                let target = plain(&Path::new(&path).with_file_name("").join(target));
                links.push((path, target));
            }
            _ => _ = files.insert(path, bytes),
        }
    }
    // A link is a copy of its target. One that leads out of the archive is a missing file.
    let mut unpacked = given.get() + holes;
    for (path, target) in links {
        let Some(bytes) = files.get(&target) else { continue };
        unpacked += bytes.len() as u64;
        ensure!(unpacked <= limit, TooLarge(limit));
        files.insert(path, bytes.clone());
    }
    // The checksum of gzip comes after the last entry.
    let rest = io::copy(&mut archive.into_inner().stream.take(limit), &mut io::sink())?;
    ensure!(rest < limit, TooLarge(limit));
    Ok(files)
}

/// `path` from the top of the archive, with no `.` or `..` in it.
fn plain(path: &Path) -> String {
    let mut names = Vec::new();
    for component in path.components() {
        match component {
            Component::Normal(name) => names.push(name.to_string_lossy()),
            Component::ParentDir => _ = names.pop(),
            _ => {}
        }
    }
    names.join("/")
}

/// The files in the folder that holds the manifest, by their paths from there.
fn beside_manifest(files: Files) -> Result<Files> {
    let manifests: Vec<_> = files.keys().map(Path::new).filter(|f| f.ends_with(MANIFEST)).collect();
    let [manifest] = manifests[..] else { bail!("it must hold exactly one {MANIFEST}") };
    let top = manifest.with_file_name("");
    let mut inside = Files::new();
    for (path, bytes) in files {
        if let Ok(path) = Path::new(&path).strip_prefix(&top) {
            inside.insert(plain(path), bytes);
        }
    }
    Ok(inside)
}

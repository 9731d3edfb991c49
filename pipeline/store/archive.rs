//! A released database: a .tar.gz of its folder, read into memory and never unpacked to disk.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::{Disk, MANIFEST};

/// The name of the archive in the folder of a release.
pub const RELEASE: &str = "catalogue.tar.gz";
/// The most bytes that an archive may unpack to.
const MAX_BYTES: u64 = 2 << 30;

pub struct Archive {
    path: PathBuf,
    files: BTreeMap<PathBuf, Vec<u8>>,
    /// The folder in the archive that holds the manifest.
    top: PathBuf,
}

impl Archive {
    pub fn open(path: &Path) -> io::Result<Self> {
        let unpacked = flate2::read::GzDecoder::new(File::open(path)?).take(MAX_BYTES);
        let (mut archive, mut files) = (tar::Archive::new(unpacked), BTreeMap::new());
        for entry in archive.entries()? {
            let (mut entry, mut bytes) = (entry?, Vec::new());
            entry.read_to_end(&mut bytes)?;
            files.insert(entry.path()?.into_owned(), bytes);
        }
        // The checksum of gzip comes after the last entry.
        io::copy(&mut archive.into_inner(), &mut io::sink())?;
        let manifests: Vec<_> = files.keys().filter(|file| file.ends_with(MANIFEST)).collect();
        let [manifest] = manifests[..] else {
            return Err(io::Error::other(format!("it must hold exactly one {MANIFEST}")));
        };
        Ok(Self { path: path.into(), top: manifest.with_file_name(""), files })
    }
}

impl Disk for Archive {
    fn root(&self) -> &Path {
        &self.path
    }

    fn read(&self, file: &str) -> io::Result<Vec<u8>> {
        self.files.get(&self.top.join(file)).cloned().ok_or(io::ErrorKind::NotFound.into())
    }

    fn list(&self, folder: &str) -> io::Result<Vec<String>> {
        let folder = self.top.join(folder);
        let inside = self.files.keys().filter(|file| file.parent() == Some(&folder));
        Ok(inside.filter_map(|file| Some(file.file_name()?.display().to_string())).collect())
    }
}

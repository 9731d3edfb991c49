//! The folder of an atlas: the fixed files of the site, and the scripts that hold its data.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

const FRONT_PAGE: &str = include_str!("site/index.html");
/// What tells the front page of an atlas from a user's own.
const MARK: &str = r#"<meta name="generator" content="tsinv atlas""#;
/// The folders under assets/ that hold data, and nothing else.
const DATA_FOLDERS: [&str; 3] = ["constraints", "pairs", "automata"];
/// Where the data is until all of it has been written.
const INCOMING: &str = ".tsinv-atlas-incoming";
const STAMP_DIGITS: usize = 16;

macro_rules! assets {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("site/", $name)))),*] };
}

const ASSETS: &[(&str, &str)] = assets![
    "page.css",
    "matrix.css",
    "figures.css",
    "elements.js",
    "data.js",
    "formula.js",
    "evaluate.js",
    "terms.js",
    "automata.js",
    "points.js",
    "hull.js",
    "marks.js",
    "plot.js",
    "save.js",
    "series.js",
    "search.js",
    "matrix.js",
    "front.js",
    "pair.js",
    "constraint.js",
    "router.js"
];

/// An atlas that is being written. An earlier one stays as it is until this one is finished.
pub struct Folder {
    front_page: PathBuf,
    assets: PathBuf,
    incoming: PathBuf,
    digest: blake3::Hasher,
}

impl Folder {
    /// Starts an atlas in `folder`, unless that would replace files of the user's.
    pub fn start(folder: &Path) -> Result<Self> {
        let (front_page, assets) = (folder.join("index.html"), folder.join("assets"));
        if !fs::read_to_string(&front_page).is_ok_and(|page| page.contains(MARK)) {
            for path in [&front_page, &assets] {
                let path_text = path.display();
                ensure!(
                    !path.exists(),
                    "{path_text} is not part of an atlas; choose another --out"
                );
            }
        }
        let incoming = folder.join(INCOMING);
        remove(&incoming)?;
        for data in DATA_FOLDERS.map(|name| incoming.join(name)) {
            fs::create_dir_all(data).with_context(|| cannot_write(folder))?;
        }
        Ok(Self { front_page, assets, incoming, digest: blake3::Hasher::new() })
    }

    /// Writes the script from which the pages get `content` with `load(name)`.
    pub fn add(&mut self, name: &str, content: &Value) -> Result<()> {
        let text = script(name, content);
        self.digest.update(text.as_bytes());
        write(&self.incoming.join(format!("{name}.js")), &text)
    }

    /// Puts the atlas in its place with this `catalogue`, and returns the path of its front page.
    pub fn finish(mut self, mut catalogue: Value) -> Result<PathBuf> {
        for text in ASSETS.iter().map(|asset| asset.1).chain([&catalogue.to_string()[..]]) {
            self.digest.update(text.as_bytes());
        }
        catalogue["stamp"] = self.digest.finalize().to_hex()[..STAMP_DIGITS].into();

        // The front page goes first, so that an interrupted atlas is known for one. The stamp is
        // away meanwhile, so a page that still finds its own has loaded nothing of another atlas.
        write(&self.front_page, FRONT_PAGE)?;
        let (assets, stamp) = (&self.assets, self.assets.join("stamp.js"));
        fs::create_dir_all(assets).with_context(|| cannot_write(assets))?;
        remove(&stamp)?;
        for name in DATA_FOLDERS {
            let data = assets.join(name);
            remove(&data)?;
            fs::rename(self.incoming.join(name), &data).with_context(|| cannot_write(&data))?;
        }
        ASSETS.iter().try_for_each(|(name, text)| write(&assets.join(name), text))?;
        write(&assets.join("catalogue.js"), &format!("const CATALOGUE = {catalogue};\n"))?;
        write(&stamp, &script("stamp", &catalogue["stamp"]))?;
        Ok(self.front_page.clone())
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // What cannot be removed now is removed by the next atlas.
        let _ = remove(&self.incoming);
    }
}

fn script(name: &str, content: &Value) -> String {
    format!("receive({name:?}, {content});\n")
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

fn write(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text).with_context(|| cannot_write(path))
}

/// Removes the file or the folder at `path`, if there is one.
fn remove(path: &Path) -> Result<()> {
    let removed = match path.symlink_metadata() {
        Ok(found) if found.is_dir() => fs::remove_dir_all(path),
        Ok(_) => fs::remove_file(path),
        Err(_) => Ok(()),
    };
    removed.with_context(|| cannot_write(path))
}
